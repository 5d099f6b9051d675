"""Pareto dominance: a point is beaten by one that is no greater in any column."""

import numpy as np
from numpy.typing import NDArray

from relgui.laws.base import Array
from relgui.synthesis.optimisation.choices import Effort, Picks

_FEW_PAIRS = 100_000
_KEPT_BITS = 44
_BATCH = 128


def unbeaten(points: Array) -> Picks:
    """The rows that no other beats, by rising last column. Of equal rows the first stays.

    Among many points of three or more columns a few beaten ones stay too, which does no harm.
    """
    if len(points) < 2:
        return np.arange(len(points))
    points = _rounded(points)
    order = np.lexsort((*points.T[-2::-1], points[:, -1]))
    uses = points[order, :-1]
    # In this order, a point can be beaten only by an earlier one.
    if uses.shape[1] == 1:
        keep = np.ones(len(order), bool)
        keep[1:] = uses[1:, 0] < np.minimum.accumulate(uses[:-1, 0])
        return order[keep]
    distinct = np.r_[True, (uses[1:] != uses[:-1]).any(axis=1)]
    ranked = np.c_[uses, np.arange(len(order))][distinct]
    while True:
        count = len(ranked)
        rivals = ranked.copy()
        rivals[:, -1] += 1
        ranked = ranked[~beaten(ranked, rivals)]
        # Fewer points get a finer grid.
        if count**2 <= _FEW_PAIRS or len(ranked) > 0.7 * count:
            return order[ranked[:, -1].astype(np.intp)]


def unbeaten_by_pairs(points: Array, most: int, effort: Effort) -> Picks | None:
    """The same for more columns than a grid can hold; None where more than `most` rows remain."""
    points = _rounded(points)
    order = np.lexsort(points.T[::-1])
    kept = order[:0]
    for start in range(0, len(order), _BATCH):
        batch = order[start : start + _BATCH]
        effort.spend(10_000 + points.shape[1] * len(batch) * len(kept) / 12)
        batch = batch[~_beats(points[kept], points[batch]).any(axis=1)]
        beaten_within = np.tril(_beats(points[batch], points[batch]), -1).any(axis=1)
        kept = np.r_[kept, batch[~beaten_within]]
        if len(kept) > most or effort.exhausted:
            return None
    return kept


def beaten(points: Array, rivals: Array) -> NDArray[np.bool_]:
    """Which points a rival is sure to beat.

    Many are compared on a grid, to which the rivals' resources are rounded up and the points' down.
    """
    resources = points.shape[1] - 1
    if len(points) * len(rivals) <= _FEW_PAIRS:
        return np.asarray(_beats(rivals, points).any(axis=1))
    most_lines = int(min(16 * (len(points) + len(rivals)) + 20_000, 4e6) ** (1 / resources))
    shape, rival_cells, own_cells = [], [], []
    for own, theirs in zip(points.T[:-1], rivals.T):
        lines = np.unique(theirs)
        if len(lines) > most_lines:
            lines = lines[np.linspace(0, len(lines) - 1, most_lines).round().astype(np.intp)]
        shape.append(len(lines) + 1)
        rival_cells.append(np.searchsorted(lines, theirs) + 1)
        own_cells.append(np.searchsorted(lines, own, side="right"))
    least = np.full(shape, np.inf)
    np.minimum.at(least.reshape(-1), np.ravel_multi_index(rival_cells, shape), rivals[:, -1])
    for axis in range(resources):
        np.minimum.accumulate(least, axis=axis, out=least)
    return np.asarray(least[tuple(own_cells)] <= points[:, -1])


def _beats(rivals: Array, points: Array) -> NDArray[np.bool_]:
    """A row for each point, and a column for each rival."""
    beats = np.ones((len(points), len(rivals)), bool)
    for own, theirs in zip(points.T, np.ascontiguousarray(rivals.T)):
        beats &= theirs <= own[:, None]
    return beats


def _rounded(points: Array) -> Array:
    """Sums of the same terms in another order must count as equal."""
    mantissa, exponent = np.frexp(points)
    return np.asarray(np.ldexp(np.rint(mantissa * 2.0**_KEPT_BITS), exponent - _KEPT_BITS))
