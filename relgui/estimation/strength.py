"""A part fails if a random load exceeds its random strength. The two are independent."""

import math
from typing import NamedTuple

import numpy as np

from relgui.errors import InputError
from relgui.laws.ageing import Normal
from relgui.laws.base import TINY, Law
from relgui.text.catalogue import _

_CUMULATIVE_HAZARDS = 10.0 ** np.array(
    [-40, -25, -16, -12, -9, -6, -4, -2, -1, 0, 0.5, 1, 1.5, 2, 2.8]
)


class Interference(NamedTuple):
    """P is the probability that the strength exceeds the load, and Q is 1 − P."""

    P: float
    Q: float


def interference(strength: Law, load: Law) -> Interference:
    """Return P = ∫f_R·F_L dx and Q = ∫f_R·(1 − F_L) dx, for the strength R and the load L.

    Two normal laws give P = Φ(margin). They are taken whole here, and not truncated at 0.
    """
    from scipy.integrate import quad
    from scipy.special import ndtr

    if isinstance(strength, Normal) and isinstance(load, Normal):
        margin = (strength.mu - load.mu) / math.hypot(strength.sigma, load.sigma)
        return Interference(float(ndtr(margin)), float(ndtr(-margin)))

    # The variable is the log of the strength's cumulative hazard H: there each tail is smooth
    # and wide.
    def integrand(log_H: float, fails: bool) -> float:
        H = math.exp(log_H)
        load_above, load_below, _f = load.value(strength.time_at(np.array([H])))
        probability = load_above if fails else load_below
        return probability.item() * H * math.exp(-H)

    def integral(fails: bool) -> float:
        value, error, *_details = quad(
            integrand,
            -700,
            6.6,
            (fails,),
            points=breakpoints,
            epsabs=0,
            epsrel=1e-9,
            limit=300,
            full_output=1,
        )
        if not error <= 1e-7 * value:
            raise InputError(_("The integral for these two laws cannot be taken to six digits."))
        return min(value, 1)

    with np.errstate(all="ignore"):
        at_load_quantiles = strength.cumulative_hazard(load.time_at(_CUMULATIVE_HAZARDS))
        marks = np.log([*_CUMULATIVE_HAZARDS, *at_load_quantiles])
        breakpoints = np.unique(marks[(marks > -700) & (marks < 6.6)])
        return Interference(integral(fails=False), integral(fails=True))


def safety_factor(strength: Normal, load: Normal, required: float) -> float | None:
    """Return the ratio of the means that gives this P, at the same coefficients of variation.

    With z = Φ⁻¹(P) it is (1 + √(1 − ab))/a, where a and b are 1 − (zσ/μ)² of strength and load.
    The result is None where the strength scatters so widely that no ratio gives P.
    """
    from scipy.special import ndtri

    if min(strength.mu, load.mu) < TINY:
        return None
    z = float(ndtri(required))
    a, b = (1 - (z * law.sigma / law.mu) ** 2 for law in (strength, load))
    if a > 0 and z >= 0:
        return (1 + math.sqrt(1 - a * b)) / a
    return None
