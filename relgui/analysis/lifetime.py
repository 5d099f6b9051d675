"""Indices of the whole life, from P(t): its mean, its spread and its quantiles."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relgui.analysis.curves import Curves
from relgui.errors import InputError
from relgui.laws.base import Array, LifeDistribution
from relgui.text.catalogue import _

TOLERANCE = 1e-10

# Lobatto's rule has nodes at a panel's ends, so a sharp fall of P cannot hide beside one.
_LEGENDRE = np.polynomial.Legendre.basis(12)
_NODES = np.r_[-1, _LEGENDRE.deriv().roots().real, 1]  # NumPy 2.5 gives roots as complex
_WEIGHTS = 2 / (13 * 12 * _LEGENDRE(_NODES) ** 2)
_PANEL = 2.0  # in ln t
_MAX_HALVINGS = 45
_EARLIEST = -700.0


class MomentErrors(NamedTuple):
    mean: float
    variance: float


class LifeIndices:
    """P is scanned once on a logarithmic grid, which then brackets roots and bounds integrals."""

    def __init__(self, source: LifeDistribution) -> None:
        self._source = source
        with np.errstate(all="ignore"):
            marks = source.time_scales() or [1]
        # By the last time every block's P has underflowed.
        first = max(math.log(min(marks)) - 50, _EARLIEST)
        last = min(math.log(min(max(marks), 1e300)) + 12, 700)
        self._scan(first, last)
        # Many units, a heavy load or early failures may end a system's life long before a unit's.
        if self._P[0] - self._P[1] > 1e-9 * self._P[0] and first > _EARLIEST:
            self._scan(_EARLIEST, last)

    def _scan(self, first: float, last: float) -> None:
        self._times = np.r_[0, np.exp(np.arange(first, last, _PANEL))]
        self._P, self._Q = self._probabilities(self._times)

    def _probabilities(self, t: Array) -> tuple[Array, Array]:
        curves = Curves(t, self._source)
        return curves.P, curves.Q

    def moments(self) -> tuple[float, float | None]:
        """∫P dt, and the standard deviation from ∫2t·P dt."""
        t, P = self._times, self._P
        if P[-1] > 0:
            return math.inf, None
        if P[1] <= 1e-9 * P[0]:  # it fails at once, or before the least time that can be held
            return 0, 0
        scale = t[self._log_areas().argmax()]

        def powers(times: Array) -> Array:
            area = times / scale * (self._probabilities(times)[0] / P[0])
            return np.array([area, 2 * (times / scale) * area])

        times = self._span()
        head = np.array([times[0] / scale, (times[0] / scale) ** 2])
        mean, square = P[0] * _integrate(powers, times, head)
        variance = square - mean**2
        if variance < 1e-4 * square:  # the difference has lost its digits
            return float(mean * scale), self._deviation_about(float(mean * scale))
        return float(mean * scale), float(math.sqrt(variance) * scale)

    def moment_errors(self, mean: float, error_of_P: Callable[[Array], Array]) -> MomentErrors:
        """∫e dt and ∫2|t − mean|·e dt, for an error e(t) that lasts no longer than this life."""
        if self._P[-1] > 0:
            return MomentErrors(math.inf, math.inf)

        def weighted(times: Array) -> Array:
            area = times / mean * error_of_P(times)
            return np.array([area, 2 * abs(times / mean - 1) * area])

        found = _integrate(weighted, self._span_about(mean), np.full(2, 1e-300), tolerance=0.01)
        return MomentErrors(float(found[0] + TOLERANCE) * mean, float(found[1]) * mean * mean)

    def _deviation_about(self, mean: float) -> float:
        """The variance is ∫2(mean − t)·Q dt up to the mean, and ∫2(t − mean)·P dt from there on."""

        def both_sides(times: Array) -> Array:
            P, Q = self._probabilities(times)
            return 2 * times / mean * abs(times / mean - 1) * np.where(times < mean, Q, P)

        return mean * math.sqrt(
            _integrate(both_sides, self._span_about(mean), np.zeros(1), 1e-7)[0]
        )

    def _span_about(self, mean: float) -> Array:
        """The span, with panels that crowd at the mean so that a sharp fall there is seen."""
        near = mean * np.exp(np.r_[0, np.outer([-1, 1], 10.0 ** np.arange(-8, 1)).ravel()])
        return np.unique(np.r_[self._span(), near, mean * 1e-13])

    def _log_areas(self) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(self._times) + np.log(self._P)

    def _span(self) -> Array:
        """The times that matter: before them P is flat or too brief, and after them it is gone."""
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

    def _time_at(self, level: float, rest: float) -> float | None:
        """When P falls to a level: None if it starts below, infinite if it never does."""
        from scipy.optimize import brentq

        def excess(P: Array, Q: Array) -> Array:
            return P - level if level < 0.5 else rest - Q

        margins = excess(self._P, self._Q)
        if margins[0] <= 0:
            return 0.0 if margins[0] == 0 else None
        if margins[-1] >= 0:
            return math.inf
        after = int((margins < 0).argmax())
        return float(
            brentq(
                lambda t: excess(*self._probabilities(np.array([t])))[0],
                self._times[after - 1] * (1 - 1e-9),
                self._times[after] * (1 + 1e-9),
                xtol=1e-300,
                rtol=1e-12,
                maxiter=2000,
            )
        )

    def horizon(self) -> float:
        """About the time by which P has made 97 % of its fall; 0 if it never falls."""
        level = self._P[-1] + 0.03 * (self._P[0] - self._P[-1])
        after = int((level >= self._P).argmax())
        if after < 2:
            return 0
        t = np.geomspace(self._times[after - 1], self._times[after], 16)
        return float(t[min(15, int((self._probabilities(t)[0] > level).sum()))])


def _integrate(
    integrands: Callable[[Array], Array], times: Array, total: Array, tolerance: float = TOLERANCE
) -> Array:
    """Add to `total` the integrals over ln t, on panels that are halved until they agree.

    All open panels go to the engine as one array, and the integrands share its answer: a call
    costs far more than a point, which rules out a general-purpose integrator.
    """
    starts, ends = np.log(times[:-1]), np.log(times[1:])
    whole = _panel_sums(integrands, starts, ends)
    for _halving in range(_MAX_HALVINGS):
        middles = (starts + ends) / 2
        starts, ends = np.r_[starts, middles], np.r_[middles, ends]
        halves = _panel_sums(integrands, starts, ends)
        refined = halves.reshape(len(total), 2, -1).sum(axis=1)
        allowed = tolerance * (total + refined.sum(axis=1))
        rough = (abs(refined - whole) > allowed[:, None]).any(axis=0)
        total = total + refined[:, ~rough].sum(axis=1)
        if not rough.any():
            return total
        rough = np.r_[rough, rough]
        starts, ends, whole = starts[rough], ends[rough], halves[:, rough]
    raise InputError(_("The integral for the mean life does not converge."))


def _panel_sums(integrands: Callable[[Array], Array], starts: Array, ends: Array) -> Array:
    half = (ends - starts) / 2
    times = np.exp((starts + half)[:, None] + half[:, None] * _NODES)
    return integrands(times.ravel()).reshape(-1, *times.shape) @ _WEIGHTS * half
