"""The chance that a random load exceeds a random strength."""

import math

import numpy as np
from scipy.integrate import quad
from scipy.special import ndtr, ndtri

from relgui.errors import InputError
from relgui.laws.ageing import Normal
from relgui.laws.base import TINY, Law
from relgui.text.catalogue import _

_CUMULATIVE_HAZARDS = 10.0 ** np.array(
    [-40, -25, -16, -12, -9, -6, -4, -2, -1, 0, 0.5, 1, 1.5, 2, 2.8]
)


def overload(strength: Law, load: Law) -> tuple[float, float]:
    """P and Q. Two normal laws are taken whole here, not truncated at 0."""
    if isinstance(strength, Normal) and isinstance(load, Normal):
        margin = (strength.mu - load.mu) / math.hypot(strength.sigma, load.sigma)
        return float(ndtr(margin)), float(ndtr(-margin))

    # ∫f_R·F_L, over the log of the strength's cumulative hazard: there each tail is smooth and wide.
    def chance(log_cumulative_hazard: float, fails: bool) -> float:
        cumulative_hazard = math.exp(log_cumulative_hazard)
        exceeds, stays, _f = load.value(strength.time_at(np.array([cumulative_hazard])))
        return (
            float((exceeds if fails else stays)[0])
            * cumulative_hazard
            * math.exp(-cumulative_hazard)
        )

    with np.errstate(all="ignore"):
        marks = np.log(
            [*_CUMULATIVE_HAZARDS, *strength.cumulative_hazard(load.time_at(_CUMULATIVE_HAZARDS))]
        )
        points = np.unique(marks[(marks > -700) & (marks < 6.6)])
        found = [
            quad(
                chance,
                -700,
                6.6,
                (fails,),
                points=points,
                epsabs=0,
                epsrel=1e-9,
                limit=300,
                full_output=1,
            )[:2]
            for fails in (False, True)
        ]
    if not all(error <= 1e-7 * value for value, error in found):
        raise InputError(_("The integral for these two laws cannot be taken to six digits."))
    return min(found[0][0], 1), min(found[1][0], 1)


def safety_factor(strength: Normal, load: Normal, required: float) -> float | None:
    """The ratio of the means that gives this P, at the same coefficients of variation.

    None where the strength scatters so widely that no ratio does.
    """
    if min(strength.mu, load.mu) < TINY:
        return None
    z = float(ndtri(required))
    a, b = (1 - (z * law.sigma / law.mu) ** 2 for law in (strength, load))
    return (1 + math.sqrt(1 - a * b)) / a if a > 0 and z >= 0 else None
