"""A positive function of time is held as ln y over ln t, so that its tails keep their digits."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from relgui.laws.base import Array
from relgui.progress import checkpoint

# The relative error of one fit near the curve's peak. See `tail_factor` for the rest.
TOLERANCE = 1e-9
LOG_ZERO = -1e6
EARLIEST, LATEST = -690.0, 690.0

_DEGREE = 12
_MAX_PANELS = 3000
_NEGLIGIBLE_LOG = -300
_NEGLIGIBLE_AREA = 1e-11

# The end nodes lie just inside the panel, on the near side of any jump at its edge.
_NODES = chebyshev.chebpts2(_DEGREE + 1) * (1 - 1e-9)
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_NODE_FRACTIONS = (_NODES + 1) / 2


def _power_series(degree: int) -> Array:
    """Return the coefficients, by powers, of a Chebyshev polynomial on 0…1."""
    series = np.zeros(_DEGREE + 1)
    series[0] = (-1) ** degree
    for k in range(degree):
        series[k + 1] = series[k] * 2 * (k * k - degree * degree) / ((k + 1) * (2 * k + 1))
    return series


_TO_POWERS = np.array([_power_series(degree) for degree in range(_DEGREE + 1)])


class TooRoughError(Exception):
    """The function cannot be followed with a bounded amount of work."""


def tail_factor(log_value: Array) -> Array:
    """Return the factor by which the tolerance is widened for so small a value.

    A value of 1e-26 keeps five digits, and one below 1e-54 only its order.
    """
    depth = -np.clip(log_value, -745, 0)
    return np.minimum((1 + depth) ** 2 * np.exp(np.maximum(depth - 60, 0) / 6), 1 / TOLERANCE)


class CurveSamples(NamedTuple):
    log_times: Array
    log_values: Array


@dataclass(frozen=True)
class LogCurve:
    """ln y is a polynomial in ln t on each panel between `edges`, and y is 0 outside them.

    At a jump, a kink or a zero no polynomial fits. Such a panel is halved until the area that it
    gets wrong is negligible; `lost_area` is the sum of those areas.
    """

    edges: Array
    lost_area: float
    _polynomials: Any

    def __call__(self, log_time: Array) -> Array:
        return self._polynomials(log_time)

    def derivative(self, log_time: Array, order: int) -> Array:
        return self._polynomials(log_time, order)

    def samples(self) -> CurveSamples:
        """Return the curve at rising times that are dense enough to show every peak."""
        log_times = (
            self.edges[:-1, None] + np.diff(self.edges)[:, None] * _NODE_FRACTIONS[:-1]
        ).ravel()
        return CurveSamples(log_times, self(log_times))

    def ceiling(self, log_time: Array) -> Array:
        """Estimate the greatest value on the panel that holds each time."""
        return self._ceilings[np.searchsorted(self.edges, log_time)]

    @cached_property
    def _ceilings(self) -> Array:
        values = self(self.edges[:-1, None] + np.diff(self.edges)[:, None] * _NODE_FRACTIONS)
        return np.r_[LOG_ZERO, values.max(axis=1), LOG_ZERO]


def fit_log_curve(function: Callable[[Array], Array], edges: Array, spread: float) -> LogCurve:
    """Halve the panels between `edges` until a Chebyshev series fits `function` on each.

    No peak may hide between the first edges. `spread` is the width in ln t of the narrowest one.
    """
    starts, ends = edges[:-1], edges[1:]
    kept_starts, kept_ends, kept_series = [], [], []
    lost_area, panels = 0.0, 0
    while len(starts):
        checkpoint()
        panels += len(starts)
        if panels > _MAX_PANELS:
            raise TooRoughError
        widths = ends - starts
        values = function((starts[:, None] + widths[:, None] * _NODE_FRACTIONS).ravel())
        values = np.fmax(values, LOG_ZERO).reshape(len(starts), -1)
        highest = values.max(axis=1)
        series = values @ _TO_CHEBYSHEV.T
        misfit = abs(series[:, -2:]).max(axis=1)
        fits = (misfit < TOLERANCE * tail_factor(highest)) & (highest > -745)
        areas = np.exp(np.minimum(highest, 700)) * widths
        narrow = widths < spread / 16
        nearly_fits = ~fits & narrow & (misfit < 0.01) & (misfit * areas < _NEGLIGIBLE_AREA)
        lost_area += (misfit * areas)[nearly_fits].sum()
        fits |= nearly_fits
        negligible = (highest < _NEGLIGIBLE_LOG) | (ends < EARLIEST + 90)
        negligible |= (narrow & (areas < _NEGLIGIBLE_AREA)) | (widths < 1e-12)
        lost_area += areas[negligible & ~fits].sum()
        kept_starts.append(starts[fits])
        kept_ends.append(ends[fits])
        kept_series.append(series[fits])
        rough = ~fits & ~negligible
        middles = (starts + widths / 2)[rough]
        starts = np.concatenate([starts[rough], middles])
        ends = np.concatenate([middles, ends[rough]])
    starts, ends, series = map(np.concatenate, (kept_starts, kept_ends, kept_series))
    return _assembled(starts, ends, series, lost_area)


def _assembled(starts: Array, ends: Array, series: Array, lost_area: float) -> LogCurve:
    from scipy.interpolate import PPoly

    edges = np.unique(np.concatenate([starts, ends]))
    if not len(edges):
        edges = np.array([0.0, 1.0])
    # The two outer panels are empty, and are what is extrapolated.
    padded = np.concatenate([edges[:1] - 1, edges, edges[-1:] + 1])
    powers = np.zeros((len(padded) - 1, _DEGREE + 1))
    powers[:, 0] = LOG_ZERO
    scales = (ends - starts)[:, None] ** np.arange(_DEGREE + 1)
    powers[np.searchsorted(padded, starts)] = series @ _TO_POWERS / scales
    polynomials = PPoly.construct_fast(np.ascontiguousarray(powers.T[::-1]), padded)
    return LogCurve(edges, lost_area + math.exp(_NEGLIGIBLE_LOG), polynomials)
