"""A binary decision diagram is held in arrays, and evaluated a level at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from relgui.errors import TooComplexError
from relgui.progress import checkpoint
from relgui.structure.tail import PlainTail, constant_tails, pivot_tail
from relgui.text.catalogue import _
from relgui.value import Array, ReliabilityValue

Indices = NDArray[np.int32]

MAX_LEVEL_NODES = 300_000
MAX_NODES = 30_000_000

# Times are taken in batches that keep a level's values in the processor's cache.
_BATCH_CELLS = 60_000
# The slopes need the values of all the levels at once.
_KEPT_CELLS = 4_000_000
# The rows of a level's values.
_P, _Q, _F = range(3)


def refuse_too_large() -> NoReturn:
    raise TooComplexError(_("The diagram is too interwoven for the exact method's memory limit."))


class DecisionLevel(NamedTuple):
    """Each node leads to one node of the next level if the element fails, and one if it works."""

    fails: Indices
    works: Indices


class DecisionDiagram:
    """Level i asks about element i. For each node it holds where `fails` and `works` lead.

    On every level node 0 is "the structure fails" and node 1 is "it works", and both lead to
    themselves. Arcs go to the next level only. `size` counts the other nodes of all the levels.
    """

    size: int

    @property
    def levels(self) -> list[DecisionLevel]:
        raise NotImplementedError

    @property
    def root(self) -> int:
        raise NotImplementedError

    def evaluate(
        self, p: Sequence[Array], q: Sequence[Array], f: Sequence[Array] | None
    ) -> ReliabilityValue:
        """Return P and Q for independent elements, and f if the elements' densities are given."""
        raise NotImplementedError

    def partials(self, p: Sequence[Array], q: Sequence[Array]) -> list[Array]:
        """Return each ∂P/∂pᵢ: how the outcome differs below the two arcs of level i."""
        raise NotImplementedError

    def tail(self, inputs: Sequence[PlainTail]) -> PlainTail:
        """Return −ln P and the hazard, given those of the elements."""
        raise NotImplementedError


class LayeredDiagram(DecisionDiagram):
    """This diagram is held as its levels, and evaluation keeps one of them in memory."""

    def __init__(self, levels: Sequence[DecisionLevel], root: int = 2) -> None:
        merged: list[DecisionLevel] = []
        renumbered = np.arange(2, dtype=np.int64)
        for fails, works in reversed(levels):
            checkpoint()
            # The terminals' keys are put below all others, so they stay nodes 0 and 1.
            keys = renumbered[fails] << 32 | renumbered[works]
            keys[keys == 0] = -2
            keys[keys == (1 << 32 | 1)] = -1
            distinct, renumbered = np.unique(keys, return_inverse=True)
            distinct[:2] = 0, 1 << 32 | 1
            merged.append(
                DecisionLevel((distinct >> 32).astype(np.int32), distinct.astype(np.int32))
            )
        self._levels = merged[::-1]
        self._root = int(renumbered[root])
        self.size = sum(len(level.fails) - 2 for level in merged)

    @property
    def levels(self) -> list[DecisionLevel]:
        return self._levels

    @property
    def root(self) -> int:
        return self._root

    def evaluate(
        self, p: Sequence[Array], q: Sequence[Array], f: Sequence[Array] | None
    ) -> ReliabilityValue:
        columns = len(p[0])
        batch_size = max(8, _BATCH_CELLS // max(len(level.fails) for level in self.levels))
        rows = 2 if f is None else 3  # P, Q and perhaps f
        at_root = np.zeros((3, columns))
        for start in range(0, columns, batch_size):
            batch = slice(start, start + batch_size)
            values = terminal_rows(rows, len(p[0][batch]))
            for i in reversed(range(len(self.levels))):
                checkpoint(start / columns)
                opened, shorted = (values.take(arcs, axis=1) for arcs in self.levels[i])
                own_f = None if f is None else f[i][batch]
                values = pivoted_rows(opened, shorted, p[i][batch], q[i][batch], own_f)
            at_root[:rows, batch] = values[:, self.root]
        if f is None:
            return ReliabilityValue(at_root[_P], at_root[_Q], None)
        return ReliabilityValue(*at_root)

    def tail(self, inputs: Sequence[PlainTail]) -> PlainTail:
        tails = np.empty((2, len(inputs[0][0])))
        for start in range(0, tails.shape[1], 8):
            batch = slice(start, start + 8)
            rows = constant_tails([False, True], tails[:, batch].shape[1])
            for (H, h), (fails, works) in zip(inputs[::-1], self.levels[::-1]):
                checkpoint()
                rows = np.array(pivot_tail((H[batch], h[batch]), rows[:, works], rows[:, fails]))
            tails[:, batch] = rows[:, self.root]
        H, h = tails
        return H, h

    def partials(self, p: Sequence[Array], q: Sequence[Array]) -> list[Array]:
        p_rows, q_rows = np.array(p), np.array(q)
        batch_size = max(1, _KEPT_CELLS // (self.size + 2 * len(self.levels)))
        batches = (slice(start, start + batch_size) for start in range(0, len(p[0]), batch_size))
        return list(np.hstack([list(self._partials(p_rows[:, b], q_rows[:, b])) for b in batches]))

    def _partials(self, p: Array, q: Array) -> Iterator[Array]:
        columns = p.shape[1]
        # Differences of Q keep their digits, unless Q is close to 1; then those of P do.
        sign = np.full(columns, -1.0)
        values = self._level_values(p, q, np.array([sign < 0, sign > 0], float))
        if (nearly_failed := values[-1][self.root] >= 0.99).any():
            sign[nearly_failed] = 1
            values = self._level_values(p, q, np.array([sign < 0, sign > 0], float))
        reach = np.zeros_like(values.pop())
        reach[self.root] = 1
        for i, level in enumerate(self.levels):
            below = values.pop()
            after_failing, after_working = (_summed(arcs, reach, len(below)) for arcs in level)
            yield np.maximum(0, sign * np.einsum("ij,ij->j", after_working - after_failing, below))
            reach = q[i] * after_failing + p[i] * after_working

    def _level_values(self, p: Array, q: Array, terminals: Array) -> list[Array]:
        """Return the values of the nodes of every level, from the terminals up."""
        values = [terminals]
        for i, (fails, works) in reversed(list(enumerate(self.levels))):
            checkpoint()
            opened, shorted = values[-1].take(fails, axis=0), values[-1].take(works, axis=0)
            values.append(_total_probability(opened, shorted, p[i], q[i]))
        return values


def _summed(arcs: Indices, reach: Array, nodes: int) -> Array:
    """Add up the rows of `reach` whose arcs lead to the same node."""
    columns = reach.shape[1]
    cells = arcs if columns == 1 else (arcs[:, None] * columns + np.arange(columns)).ravel()
    return np.bincount(cells, reach.ravel(), nodes * columns).reshape(nodes, columns)


def pivot_gain(P0: Array, Q0: Array, P1: Array, Q1: Array) -> Array:
    """Return P₁ − P₀, which is also Q₀ − Q₁, from the smaller pair: that keeps the digits."""
    return np.maximum(np.where(P1 < Q0, P1 - P0, Q0 - Q1), 0)


def pivoted_rows(opened: Array, shorted: Array, p: Array, q: Array, f: Array | None) -> Array:
    """Return the rows P, Q and perhaps f of nodes, from those of their two children."""
    if f is None:
        return _total_probability(opened, shorted, p, q)
    own_density = pivot_gain(opened[_P], opened[_Q], shorted[_P], shorted[_Q]) * f
    values = _total_probability(opened, shorted, p, q)
    values[_F] += own_density
    return values


def _total_probability(opened: Array, shorted: Array, p: Array | float, q: Array | float) -> Array:
    """Return p·shorted + q·opened. Both arrays are overwritten, to save allocations."""
    shorted *= p
    opened *= q
    shorted += opened
    return shorted


def terminal_rows(rows: int, columns: int) -> Array:
    values = np.zeros((rows, 2, columns))
    values[_P, 1] = values[_Q, 0] = 1
    return values
