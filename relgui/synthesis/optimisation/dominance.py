"""In Pareto's sense, a point is dominated, or beaten, by one that is no greater in any column."""

import numpy as np
from numpy.typing import NDArray

from relgui.laws.base import Array
from relgui.synthesis.optimisation.choices import IndexArray, SearchBudget

_FEW_PAIRS = 100_000
_KEPT_BITS = 44
_BATCH = 128


def non_dominated(points: Array) -> IndexArray:
    """Return the rows that no other dominates, by rising last column.

    Of equal rows the first stays. Among many points of three or more columns a few dominated ones
    stay too, which does no harm.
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
        ranked = ranked[~dominated(ranked, rivals)]
        # Fewer points get a finer grid.
        if count**2 <= _FEW_PAIRS or len(ranked) > 0.7 * count:
            return order[ranked[:, -1].astype(np.intp)]


def non_dominated_by_pairs(points: Array, max_rows: int, budget: SearchBudget) -> IndexArray | None:
    """Return the rows that no other dominates, where there are too many columns for a grid.

    The result is None if more than `max_rows` remain, or the budget runs out.
    """
    points = _rounded(points)
    order = np.lexsort(points.T[::-1])
    kept = order[:0]
    for start in range(0, len(order), _BATCH):
        batch = order[start : start + _BATCH]
        budget.spend(10_000 + points.shape[1] * len(batch) * len(kept) / 12)
        batch = batch[~_dominance_matrix(points[kept], points[batch]).any(axis=1)]
        dominated_within = np.tril(_dominance_matrix(points[batch], points[batch]), -1).any(axis=1)
        kept = np.r_[kept, batch[~dominated_within]]
        if len(kept) > max_rows or budget.exhausted:
            return None
    return kept


def dominated(points: Array, rivals: Array) -> NDArray[np.bool_]:
    """Tell for each point whether a rival is sure to dominate it.

    Many are compared on a grid, to which the rivals' resources are rounded up and the points' down.
    """
    resources = points.shape[1] - 1
    if len(points) * len(rivals) <= _FEW_PAIRS:
        return np.asarray(_dominance_matrix(rivals, points).any(axis=1))
    most_lines = int(min(16 * (len(points) + len(rivals)) + 20_000, 4e6) ** (1 / resources))
    shape, rival_cells, point_cells = [], [], []
    for column, rival_column in zip(points.T[:-1], rivals.T):
        lines = np.unique(rival_column)
        if len(lines) > most_lines:
            lines = lines[np.linspace(0, len(lines) - 1, most_lines).round().astype(np.intp)]
        shape.append(len(lines) + 1)
        rival_cells.append(np.searchsorted(lines, rival_column) + 1)
        point_cells.append(np.searchsorted(lines, column, side="right"))
    least = np.full(shape, np.inf)
    np.minimum.at(least.reshape(-1), np.ravel_multi_index(rival_cells, shape), rivals[:, -1])
    for axis in range(resources):
        np.minimum.accumulate(least, axis=axis, out=least)
    return np.asarray(least[tuple(point_cells)] <= points[:, -1])


def _dominance_matrix(rivals: Array, points: Array) -> NDArray[np.bool_]:
    """Return a matrix that is true where the column's rival dominates the row's point."""
    beats = np.ones((len(points), len(rivals)), bool)
    for column, rival_column in zip(points.T, np.ascontiguousarray(rivals.T)):
        beats &= rival_column <= column[:, None]
    return beats


def _rounded(points: Array) -> Array:
    """Drop the last bits, so that sums of the same terms in another order count as equal."""
    mantissa, exponent = np.frexp(points)
    return np.asarray(np.ldexp(np.rint(mantissa * 2.0**_KEPT_BITS), exponent - _KEPT_BITS))
