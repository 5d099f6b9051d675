"""This module builds the densities of random times, and of their sums.

Each is held as the density of ln t, that is t·f(t). It is bounded even where f is not, and its
logarithm is smooth over the hundreds of decades that a heavy tail may span.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relgui.laws import Uniform
from relgui.laws.base import Array, Law
from relgui.laws.composite import simple_laws
from relgui.renewal.log_curve import (
    EARLIEST,
    LATEST,
    TOLERANCE,
    LogCurve,
    fit_log_curve,
    tail_factor,
)
from relgui.renewal.log_integrals import Indices, IntegrandValues, Panels, log_integrals

LogFunction = Callable[[Array], Array]

_MAX_CORNERS = 40
_LOG_HALF = math.log(0.5)


class Peaks(NamedTuple):
    """These are the times of a density's maxima, and their widths in units of time."""

    times: Array
    widths: Array


@dataclass(frozen=True)
class Density:
    """The density may add up to less than 1. `corners` are times at which it is not smooth.

    The errors of the densities from which it was made are carried in `relative_error`, which
    holds near the peak, and in `lost_probability`.
    """

    curve: LogCurve
    corners: Array
    relative_error: float
    lost_probability: float

    @cached_property
    def peaks(self) -> Peaks:
        log_times, logs = self.curve.samples()
        padded = np.r_[-np.inf, logs, -np.inf]
        is_peak = (logs > padded[:-2]) & (logs >= padded[2:])
        log_times = log_times[is_peak & (logs >= min(-400, logs.max()))]
        panels = np.searchsorted(self.curve.edges, log_times) - 1
        curvatures = abs(self.curve.derivative(log_times, 2))
        spreads = np.minimum(1 / np.sqrt(curvatures + 1e-6), self._width_with_neighbours(panels))
        return Peaks(np.exp(log_times), np.exp(log_times) * spreads)

    @property
    def is_one_sharp_peak(self) -> bool:
        times, widths = self.peaks
        return len(times) == 1 and bool(widths[0] < times[0] / 4)

    def _width_with_neighbours(self, panels: Array) -> Array:
        """Return the width in ln t of each of those panels together with its neighbours."""
        edges = self.curve.edges
        return edges[np.minimum(panels + 3, len(edges) - 1)] - edges[np.maximum(panels - 2, 0)]


def density_of(law: Law) -> Density:
    def log_density(log_time: Array) -> Array:
        time = np.exp(log_time)
        return np.log(law.hazard(time)) + log_time - law.cumulative_hazard(time)

    parts = list(dict.fromkeys([*simple_laws(law), law]))
    # These cumulative hazards are near Q = 0.2, 0.5 and 0.8, and past the underflow of P.
    quantiles = np.array([part.time_at(np.array([0.2, 0.7, 1.7, 800])) for part in parts])
    early, middle, late, final = quantiles.T
    mortal = np.isfinite(late)
    peaks = Peaks(middle[mortal], (late[mortal] - early[mortal]) / 2)
    corners = [end for part in parts if isinstance(part, Uniform) for end in (part.low, part.high)]
    last = math.log(final.clip(max=1e300).max())
    curve = _fit_around_peaks(log_density, peaks, np.unique(corners), EARLIEST, last)
    return Density(curve, np.unique(corners), TOLERANCE, curve.lost_area)


def density_of_mixture(log_density: LogFunction, sources: Sequence[Density]) -> Density:
    """Fit a density that is a weighted sum of `sources`, with weights of at most 1."""
    peaks = Peaks(*map(np.concatenate, zip(*(source.peaks for source in sources))))
    corners = _limited_corners(np.concatenate([source.corners for source in sources]))
    first = min(source.curve.edges[0] for source in sources)
    last = max(source.curve.edges[-1] for source in sources)
    curve = _fit_around_peaks(log_density, peaks, corners, first, last)
    relative_error = max(source.relative_error for source in sources) + TOLERANCE
    lost = sum(source.lost_probability for source in sources) + curve.lost_area
    return Density(curve, corners, relative_error, lost)


def density_of_sum(first: Density, second: Density) -> Density:
    def log_density(log_time: Array) -> Array:
        return log_convolution(first.curve, second.curve, log_time)

    return density_of_sequence(log_density, first, second, each_alone=False)


def density_of_sequence(
    log_density: LogFunction, before: Density, after: Density, each_alone: bool
) -> Density:
    """Fit the density of the time `before` plus the time `after`, or a part of that.

    With `each_alone`, it also has a share of each of the two times alone.
    """
    times = np.add.outer(before.peaks.times, after.peaks.times).ravel()
    widths = np.hypot.outer(before.peaks.widths, after.peaks.widths).ravel()
    corners = np.add.outer(before.corners, after.corners).ravel()
    corners = np.concatenate([corners, before.corners, after.corners])
    starts = before.curve.edges[0], after.curve.edges[0]
    first = np.logaddexp(*starts)
    if each_alone:
        times = np.concatenate([times, before.peaks.times, after.peaks.times])
        widths = np.concatenate([widths, before.peaks.widths, after.peaks.widths])
        first = min(starts)
    last = np.logaddexp(before.curve.edges[-1], after.curve.edges[-1])
    curve = _fit_around_peaks(
        log_density, Peaks(times, widths), _limited_corners(corners), first, last
    )
    relative_error = before.relative_error + after.relative_error + TOLERANCE
    lost = before.lost_probability + after.lost_probability + curve.lost_area
    return Density(curve, _limited_corners(corners), relative_error, lost)


def log_convolution(
    before: LogCurve, after: LogCurve, log_times: Array, log_age: LogFunction | None = None
) -> Array:
    """Return ln of t·∫g(u)·f(a(u) + t − u) du over 0…t, where g is `before` and f is `after`.

    Without `log_age`, a = 0. The range is cut at t/2, and each half is integrated in the logarithm
    of the distance from its own end, where a density may be infinite.
    """
    count = len(log_times)
    both = np.tile(log_times, 2)

    def integrand(owners: Indices, log_near: Array) -> IntegrandValues:
        log_time = both[owners, None]
        log_far = log_time + np.log1p(-np.exp(log_near - log_time))
        is_early = (owners < count)[:, None]
        log_called = np.where(is_early, log_near, log_far)
        log_worked = np.where(is_early, log_far, log_near)
        may_hide_peak: NDArray[np.bool_] | bool = False
        if log_age:
            log_worked = np.logaddexp(log_worked, log_age(log_called))
            first_panel = np.searchsorted(after.edges, log_worked.min(axis=1))
            last_panel = np.searchsorted(after.edges, log_worked.max(axis=1))
            may_hide_peak = last_panel - first_panel > 4
        logs = before(log_called) + after(log_worked)
        logs += log_time + log_near - log_called - log_worked
        return IntegrandValues(logs, may_hide_peak)

    if log_age:
        after_edges = np.r_[EARLIEST, after.edges, LATEST]  # an aged unit may fail at any time
        early = _half_panels(before.edges, after_edges, log_times)
        late = _half_panels(after_edges, before.edges, log_times)
    else:
        early = _significant_panels(before, after, log_times)
        late = _significant_panels(after, before, log_times)
    panels = Panels(
        np.r_[early.owners, late.owners + count],
        np.r_[early.starts, late.starts],
        np.r_[early.ends, late.ends],
    )
    halves = log_integrals(integrand, panels, 2 * count)
    return np.logaddexp(halves[:count], halves[count:])


def _half_panels(near_edges: Array, far_edges: Array, log_times: Array) -> Panels:
    """For each t, cut ln u up to t/2 into panels where near(u) and far(t − u) are smooth."""
    log_time = log_times[:, None]
    mirrored = log_time + np.log(-np.expm1(np.minimum(far_edges - log_time, 0)))
    lowest = np.maximum(near_edges[0], mirrored[:, -1:])
    highest = np.minimum(np.minimum(near_edges[-1], log_time + _LOG_HALF), mirrored[:, :1])
    near = np.broadcast_to(near_edges, (len(log_times), len(near_edges)))
    edges = np.sort(np.minimum(np.maximum(np.hstack([near, mirrored]), lowest), highest))
    owners, places = np.nonzero(edges[:, 1:] > edges[:, :-1])
    return Panels(owners, edges[owners, places], edges[owners, places + 1])


def _significant_panels(near: LogCurve, far: LogCurve, log_times: Array) -> Panels:
    """Return those of `_half_panels` that can matter. With many sharp peaks, few do."""
    owners, starts, ends = _half_panels(near.edges, far.edges, log_times)
    log_near, log_widths = (starts + ends) / 2, np.log(ends - starts)
    log_far = log_times[owners] + np.log1p(-np.exp(log_near - log_times[owners]))
    typical = np.full(len(log_times), -700.0)
    np.maximum.at(typical, owners, near(log_near) + far(log_far) + log_widths)
    least = typical + np.log(TOLERANCE * tail_factor(typical)) - 6
    significant = near.ceiling(log_near) + far.ceiling(log_far) + log_widths > least[owners]
    return Panels(owners[significant], starts[significant], ends[significant])


def _fit_around_peaks(
    log_density: LogFunction, peaks: Peaks, corners: Array, first: float, last: float
) -> LogCurve:
    """The first panels end at each peak and corner, and widen outwards from the outer peaks."""
    last = min(last, LATEST)
    order = np.argsort(peaks.times)
    centres, spreads = np.log(peaks.times[order]), (peaks.widths / peaks.times)[order].clip(max=1)
    if not len(centres):
        centres, spreads = np.zeros(1), np.ones(1)
    inner = [centres[0]]
    for centre, spread in zip(centres[1:], spreads[1:]):
        if centre - inner[-1] > spread:
            inner.append(centre)
    steps = 2.5 ** np.arange(1, 40)
    outer = np.r_[inner[0] - spreads[0] * steps, inner[-1] + spreads[-1] * steps]
    edges = np.r_[first, last, inner, outer, np.log(corners)].clip(first, last)
    return fit_log_curve(log_density, np.unique(edges), spreads.min())


def _limited_corners(corners: Array) -> Array:
    """Return the distinct corners, or only the outer two if there are many.

    A sum with many corners has many terms, and so is nearly smooth at each.
    """
    corners = np.unique([float(f"{corner:.14g}") for corner in corners])
    if len(corners) > _MAX_CORNERS:
        return corners[[0, -1]]
    return corners
