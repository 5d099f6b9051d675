"""The mean, the standard deviation and the quantiles of a life follow from its P(t)."""

import math
import sys
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relgui.analysis.bracketed_root import bracketed_root
from relgui.analysis.curves import Curves
from relgui.analysis.quadrature import TOLERANCE, integrate_if_smooth, integrate_in_log_time
from relgui.laws.base import Array, LifeDistribution

_PANEL_WIDTH = 2.0  # in ln t
_EARLIEST_LOG_TIME = -700.0


class Moments(NamedTuple):
    """The standard deviation of a life is None where its mean is infinite."""

    mean: float
    deviation: float | None


class MomentErrors(NamedTuple):
    mean: float
    variance: float


class LifeIndices:
    """P is scanned once on a logarithmic grid, which then brackets roots and bounds integrals."""

    def __init__(self, source: LifeDistribution) -> None:
        self._source = source
        with np.errstate(all="ignore"):
            time_scales = source.time_scales() or [1]
        # By the last time every block's P has underflowed.
        first = max(math.log(min(time_scales)) - 50, _EARLIEST_LOG_TIME)
        last = min(math.log(min(max(time_scales), 1e300)) + 12, 700)
        self._scan(first, last)
        # Many units, a heavy load or early failures may end a system's life long before a unit's.
        if self._P[0] - self._P[1] > 1e-9 * self._P[0] and first > _EARLIEST_LOG_TIME:
            self._scan(_EARLIEST_LOG_TIME, last)

    def _scan(self, first: float, last: float) -> None:
        self._times = np.r_[0, np.exp(np.arange(first, last, _PANEL_WIDTH))]
        curves = self._curves(self._times)
        self._P, self._Q = curves.P, curves.Q

    def _curves(self, t: Array) -> Curves:
        return Curves(t, self._source)

    def moments(self) -> Moments:
        """Return the mean, ∫P dt, and the standard deviation, from the mean square ∫2t·P dt."""
        t, P = self._times, self._P
        if P[-1] > 0:
            return Moments(math.inf, None)
        if P[1] <= 1e-9 * P[0]:  # it fails at once, or before the least time that can be held
            return Moments(0, 0)
        scale = t[self._log_areas().argmax()]

        def powers(times: Array) -> Array:
            area = times / scale * (self._curves(times).P / P[0])
            return np.array([area, 2 * (times / scale) * area])

        times = self._span()
        earliest = self._log_areas().max() - math.log(P[0]) - 36
        integrals = integrate_if_smooth(powers, earliest, math.log(scale) - 1, math.log(times[-1]))
        if integrals is None:
            head = np.array([times[0] / scale, (times[0] / scale) ** 2])
            integrals = integrate_in_log_time(powers, times, head)
        mean, square = P[0] * integrals
        variance = square - mean**2
        if variance < 1e-4 * square:  # the difference has lost its digits
            return Moments(float(mean * scale), self._deviation_about(float(mean * scale)))
        return Moments(float(mean * scale), float(math.sqrt(variance) * scale))

    def moment_errors(self, mean: float, error_of_P: Callable[[Array], Array]) -> MomentErrors:
        """Return ∫e dt and ∫2|t − mean|·e dt, for an error e(t) that does not outlast this life."""
        if self._P[-1] > 0:
            return MomentErrors(math.inf, math.inf)

        def weighted(times: Array) -> Array:
            area = times / mean * error_of_P(times)
            return np.array([area, 2 * abs(times / mean - 1) * area])

        of_mean, of_variance = integrate_in_log_time(
            weighted, self._span_about(mean), np.full(2, 1e-300), tolerance=0.01
        )
        return MomentErrors(float(of_mean + TOLERANCE) * mean, float(of_variance) * mean * mean)

    def _deviation_about(self, mean: float) -> float:
        """The variance is ∫2(mean − t)·Q dt up to the mean, and ∫2(t − mean)·P dt from there on."""

        def both_sides(times: Array) -> Array:
            curves = self._curves(times)
            tail = np.where(times < mean, curves.Q, curves.P)
            return 2 * times / mean * abs(times / mean - 1) * tail

        (relative_variance,) = integrate_in_log_time(
            both_sides, self._span_about(mean), np.zeros(1), tolerance=1e-7
        )
        return mean * math.sqrt(relative_variance)

    def _span_about(self, mean: float) -> Array:
        """Return the span, with panels that crowd at the mean so that a sharp fall is seen."""
        near = mean * np.exp(np.r_[0, np.outer([-1, 1], 10.0 ** np.arange(-8, 1)).ravel()])
        return np.unique(np.r_[self._span(), near, mean * 1e-13])

    def _log_areas(self) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(self._times) + np.log(self._P)

    def _span(self) -> Array:
        """Return the times that matter: earlier, P is flat or too brief; later, it is gone."""
        t, P, log_areas = self._times, self._P, self._log_areas()
        peak = int(log_areas.argmax())
        with np.errstate(divide="ignore"):
            missed = np.log(t) + np.log(abs(P[0] - P))
            log_squares = log_areas + np.log(t)
        first = max(1, int(np.flatnonzero(missed[: peak + 1] <= log_areas[peak] - 30)[-1]))
        last = int(np.flatnonzero(log_squares > log_squares.max() - 40)[-1]) + 1
        return t[first : last + 1]

    def quantile(self, percent: float) -> float | None:
        return self._time_at(percent / 100, (100 - percent) / 100)

    def time_at(self, cumulative_hazard: float) -> float | None:
        return self._time_at(math.exp(-cumulative_hazard), -math.expm1(-cumulative_hazard))

    def _time_at(self, level: float, Q_level: float) -> float | None:
        """Return the time at which P falls to `level`, and so Q rises to `Q_level`.

        It is None if P starts below the level, and infinite if P never falls to it.
        """

        def excess(P: Array, Q: Array) -> Array:
            with np.errstate(all="ignore"):
                if level < 0.5:  # the smaller of P and Q has the digits
                    return np.where(level == P, 0, np.log(P / level))
                return np.where(Q_level == Q, 0, np.log(Q_level / Q))

        margins = excess(self._P, self._Q).tolist()
        if margins[0] < 0:
            return None
        if margins[0] == 0:
            return 0.0
        if margins[-1] >= 0:
            return math.inf
        after = next(i for i, margin in enumerate(margins) if margin < 0)
        early, late = max(self._times[after - 1], sys.float_info.min), self._times[after]

        def excess_at(log_share: float) -> float:
            curves = self._curves(np.array([late * math.exp(log_share)]))
            return excess(curves.P, curves.Q).item()

        ends = (math.log(early) - math.log(late), margins[after - 1]), (0, margins[after])
        return float(late * math.exp(bracketed_root(excess_at, *ends, tolerance=5e-13)))

    def horizon(self) -> float:
        """Return about the time by which P has made 97 % of its fall, or 0 if it never falls."""
        level = self._P[-1] + 0.03 * (self._P[0] - self._P[-1])
        after = int((level >= self._P).argmax())
        if after < 2:
            return 0
        t = np.geomspace(self._times[after - 1], self._times[after], 16)
        return float(t[min(15, int((level < self._curves(t).P).sum()))])
