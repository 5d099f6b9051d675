"""This module gives P, Q and f of a life whose density was found numerically."""

import math
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from relgui.laws.base import ApproximationErrors, Array, LifeDistribution, cumulative_hazard_of
from relgui.renewal.densities import Density
from relgui.renewal.log_curve import tail_factor
from relgui.value import ReliabilityValue

_NODES, _WEIGHTS = legendre.leggauss(10)


class IntegratedDensity(LifeDistribution):
    """Q is the density's integral up to t, and P its integral from t on, so both keep their digits.

    A life that is `endless` may last for ever, with the probability that the density lacks. For any
    other the density must add up to 1, which checks the whole calculation.
    """

    def __init__(self, density: Density, endless: bool) -> None:
        self._curve = density.curve
        self._peaks = density.peaks.times
        self._edges = self._short_panels()
        areas = self._areas(self._edges[:-1], self._edges[1:])
        lacking = 1 - areas.sum()
        self._area_before = np.r_[0, areas.cumsum()]
        self._area_after = np.r_[areas[::-1].cumsum()[::-1], 0]
        self._relative_error = density.relative_error
        self._absolute_error = density.lost_probability
        if endless and lacking > 10 * self._relative_error:
            self._area_after += lacking
            self._absolute_error += 10 * self._relative_error
        elif abs(lacking) > self._relative_error:
            self._absolute_error += abs(lacking)

    @property
    def error(self) -> float:
        return 1.5 * self._relative_error + self._absolute_error

    def errors(self, t: Array) -> ApproximationErrors:
        P, Q, f = self.value(t, True)
        assert f is not None
        smaller = np.minimum(P, Q)
        P_error = (
            self._relative_error * tail_factor(np.log(smaller)) * smaller + self._absolute_error
        )
        f_error = 4 * self._relative_error * tail_factor(np.log(t * f)) * f
        # Probability that was lost moves f as if it lay within a thousandth of t.
        f_error += 1000 * self._absolute_error / t
        return ApproximationErrors(np.where(t > 0, P_error, 0), np.where(t > 0, f_error, 0))

    def time_scales(self) -> list[float]:
        return [float(self._peaks.min()), float(np.exp(self._edges[-1]))]

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        log_time = np.log(t).clip(self._edges[0], self._edges[-1])
        panel = (np.searchsorted(self._edges, log_time) - 1).clip(0)
        early = self._area_before[panel] < 0.5
        edge = np.where(early, panel, panel + 1)
        smaller = np.where(early, self._area_before[edge], self._area_after[edge])
        smaller = np.minimum(smaller + abs(self._areas(self._edges[edge], log_time)), 1)
        P, Q = np.where(early, 1 - smaller, smaller), np.where(early, smaller, 1 - smaller)
        if density:
            return ReliabilityValue(P, Q, self._density(t))
        return ReliabilityValue(P, Q, None)

    def cumulative_hazard(self, t: Array) -> Array:
        P, Q, _f = self.value(t)
        return cumulative_hazard_of(P, Q)

    def hazard(self, t: Array) -> Array:
        P = self.value(t).P
        return np.where(P > 1e-50, self._density(t) / P, np.nan)  # not known beyond the curve

    def _density(self, t: Array) -> Array:
        log_time = np.log(t).clip(-1000)
        return np.where(t > 0, np.exp(self._curve(log_time) - log_time), self._density_at_zero)

    @cached_property
    def _density_at_zero(self) -> float:
        """Early on f is a power of t, which is read where the curve still has its digits."""
        log_times, logs = self._curve.samples()
        early = ((logs > min(-55, logs.max() - 1)) & (log_times > -590)).argmax()
        power = float(self._curve.derivative(log_times[early], 1)) - 1
        if abs(power) < 1e-4:
            return math.exp(logs[early] - log_times[early])
        if power > 0:
            return 0
        return math.inf

    def _short_panels(self) -> Array:
        """Return edges between which the density changes little enough for a Gauss rule."""
        edges = self._curve.edges
        samples = self._curve.samples().log_times
        slopes = abs(self._curve.derivative(samples, 1)).reshape(len(edges) - 1, -1).max(axis=1)
        pieces = np.ceil(slopes * np.diff(edges) / 3).clip(2, 1000).astype(int)
        parts = [np.linspace(*panel, endpoint=False) for panel in zip(edges, edges[1:], pieces)]
        return np.concatenate([*parts, edges[-1:]])

    def _areas(self, starts: Array, ends: Array) -> Array:
        half_widths = (ends - starts) / 2
        log_times = (starts + half_widths)[..., None] + half_widths[..., None] * _NODES
        return np.exp(self._curve(log_times)) @ _WEIGHTS * half_widths
