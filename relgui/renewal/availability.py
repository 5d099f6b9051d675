"""This module finds the unavailability U(t) of one unit that fails and is repaired by any laws.

It is down at t when it failed at some u and the repair outlasts t − u. The times of all its
failures are the first life plus any number of whole cycles, which is a geometric series under the
Fourier transform. Each time is answered on a grid of its own order of magnitude, and so does not
depend on which other times are asked for.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relgui.laws.base import Array, LifeDistribution
from relgui.progress import checkpoint

MAX_ERROR = 1e-6

_GRID_POWERS = range(10, 20)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


class Unavailability(NamedTuple):
    """Both are NaN at a time at which the error cannot be brought below `MAX_ERROR`."""

    values: Array
    errors: Array


class RenewalCycle(NamedTuple):
    """A cycle is one life plus one repair. These are its mean and its standard deviation."""

    mean: float
    deviation: float


class GridHistory(NamedTuple):
    """At each point of a grid, a unit is down with U and is expected to fail so many times.

    A failure counts to the two nearest points, in proportion to its nearness.
    """

    U: Array
    failures: Array


def unavailability(
    life: LifeDistribution, repair: LifeDistribution, cycle: RenewalCycle, t: Array
) -> Unavailability:
    values, errors = np.zeros_like(t), np.zeros_like(t)
    with np.errstate(all="ignore"):
        horizons = np.where(t > 0, 8 ** np.ceil(np.log2(t) / 3).clip(-300, 335), 0)
        for horizon in np.unique(horizons[t > 0]).tolist():
            within = horizons == horizon
            values[within], errors[within] = _within_horizon(
                horizon, life, repair, cycle, t[within]
            )
    return Unavailability(values, errors)


def _within_horizon(
    horizon: float, life: LifeDistribution, repair: LifeDistribution, cycle: RenewalCycle, t: Array
) -> Unavailability:
    """Each time takes the first grid that agrees with the coarser one all around it."""
    values, errors = np.full_like(t, np.nan), np.full_like(t, np.nan)
    # Cycles of nearly equal length make U swing, and a coarse grid would blur that away. The
    # swings die as exp(−2π²·n·σ²/mean²) over n cycles.
    still_swings = t / cycle.mean * (cycle.deviation / cycle.mean) ** 2 < 1
    coarse = None
    for power in _GRID_POWERS:
        checkpoint()
        grid = np.linspace(0, horizon, 2**power + 1)
        fine = history_on_grid(life, repair, grid).U
        if coarse is not None:
            difference = abs(fine - np.interp(grid, grid[::2], coarse))
            places = np.rint(t / grid[1]).astype(int)[:, None] + np.arange(-8, 9)
            error = 2 * difference[places.clip(0, len(grid) - 1)].max(axis=1) + 1e-15
            value = np.interp(t, grid, fine).clip(0, 1)
            if power == _GRID_POWERS[-1]:
                is_done = error < MAX_ERROR
            else:
                is_done = error < np.clip(1e-5 * value, 1e-12, MAX_ERROR / 5)
            is_done &= np.isnan(values) & ~(still_swings & (grid[1] > cycle.deviation))
            values[is_done], errors[is_done] = value[is_done], error[is_done]
            if not np.isnan(values).any():
                break
        coarse = fine
    return Unavailability(values, errors)


def history_on_grid(life: LifeDistribution, repair: LifeDistribution, grid: Array) -> GridHistory:
    """Solve the renewal equation on an even grid that starts at 0."""
    lives, repairs = (_mean_survival(law, grid) for law in (life, repair))
    # Damping keeps the endless series of cycles from wrapping round the transform.
    damping = 1e-4 ** (grid / grid[-1])
    size = 4 * (len(grid) - 1)

    def transform(values: Array) -> NDArray[np.complex128]:
        return np.fft.rfft(values * damping, size)

    # Each law's mass is shared between the two nearest grid points, which keeps its mean. Its
    # transform is 1 − difference·survival, and is never subtracted from 1, which would lose digits.
    exponents = math.log(damping[1]) - 2j * np.pi * np.arange(size // 2 + 1) / size
    difference = -np.expm1(exponents)
    working, repairing = transform(lives), transform(repairs)
    failing = 1 - difference * working
    cycles = 1 / (difference * (working + failing * repairing))
    still_down = repairing * (1 - difference / 2)
    transforms = failing * cycles * still_down, failing * cycles
    return GridHistory(*(np.fft.irfft(each, size)[: len(grid)] / damping for each in transforms))


def _mean_survival(law: LifeDistribution, grid: Array) -> Array:
    """Return the mean of P over the step after each grid point, however sharply it falls."""
    step, quantiles = grid[1], _quantiles(law)
    edges = np.union1d(np.r_[grid, grid[-1] + step], quantiles[quantiles < grid[-1]])
    half_widths = np.diff(edges) / 2
    times = (edges[:-1] + half_widths)[:, None] + half_widths[:, None] * _NODES
    areas = law.value(times.ravel()).P.reshape(times.shape) @ _WEIGHTS * half_widths
    return np.add.reduceat(areas, np.searchsorted(edges, grid)) / step


@lru_cache(maxsize=256)
def _quantiles(law: LifeDistribution) -> Array:
    """Return times between which P is smooth. They are found by bisection in ln t."""
    hazards = np.r_[np.geomspace(1e-14, 0.05, 100), np.geomspace(0.05, 100, 400)]
    low, high = np.full_like(hazards, -700), np.full_like(hazards, 700)
    for _step in range(55):
        middle = (low + high) / 2
        early = law.cumulative_hazard(np.exp(middle)) < hazards
        low, high = np.where(early, middle, low), np.where(early, high, middle)
    return np.exp(high)
