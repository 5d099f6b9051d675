"""A mission whose length has the distribution W is survived with P = ∫P(t) dW(t).

The length does not depend on the system's life.
"""

from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.error_bounds import probability_error
from relgui.analysis.quadrature import integrate_in_log_time
from relgui.laws.base import Array, Law

# The variable is the log of the length's cumulative hazard H, in which dW = H·exp(−H)·d ln H is
# one smooth hump whatever the law. These are the edges of the first panels.
_CUMULATIVE_HAZARDS = np.exp(np.r_[-120:-20:5, -20:0:1, 0:6.6:0.5])
_LONGEST_TIME = 1e300


class MissionChances(NamedTuple):
    """`error` bounds that of P and Q. It is 0 unless a standby group was solved numerically."""

    P: float
    Q: float
    error: float


def random_mission(analysis: Analysis, length: Law) -> MissionChances:
    def integrands(H: Array) -> Array:
        curves = analysis.curves(length_at(length, H))
        return np.array([curves.P, curves.Q]) * H * np.exp(-H)

    def error_integrand(H: Array) -> Array:
        t = length_at(length, H)
        own, worse, better = (each.curves(t) for each in (analysis, *analysis.bounds))
        return np.array([probability_error(own, worse, better) * H * np.exp(-H)])

    error = 0.0
    if analysis.bounds:
        (error,) = integrate_in_log_time(
            error_integrand, _CUMULATIVE_HAZARDS, np.full(1, 1e-300), tolerance=0.01
        )
    P, Q = integrate_in_log_time(integrands, _CUMULATIVE_HAZARDS, np.zeros(2))
    return MissionChances(float(P / (P + Q)), float(Q / (P + Q)), float(error))


def length_at(length: Law, cumulative_hazard: Array) -> Array:
    """Return the length that the mission exceeds with the chance exp(−H)."""
    with np.errstate(all="ignore"):
        return np.minimum(length.time_at(cumulative_hazard), _LONGEST_TIME)
