"""A decision diagram whose arcs skip levels is evaluated without the nodes that would pass through.

A fault tree's diagram has ten or a hundred times fewer nodes in this form.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relgui.progress import checkpoint
from relgui.structure.decision import (
    MAX_NODES,
    DecisionDiagram,
    DecisionLevel,
    Indices,
    LayeredDiagram,
    pivoted_rows,
    refuse_too_large,
    terminal_rows,
)
from relgui.structure.tail import PlainTail, constant_tails, pivot_tail
from relgui.value import Array, ReliabilityValue

# NumPy is slow over short rows, so a batch has many times; a piece of a level then fits the cache.
_BATCH_COLUMNS = 32
_BATCH_CELLS = 250_000
_PIECE_CELLS = 15_000
_KEPT_CELLS = 4_000_000
# In a smaller diagram the calls cost more than the products, so P and Q share one pass.
_MANY_NODES = 20_000
_NEARLY_FAILED = 0.875


class _LevelStep(NamedTuple):
    """The nodes that ask about one element read two slots each, and fill a third."""

    level: int
    fails: Indices
    works: Indices
    filled: Indices


class SparseDiagram(DecisionDiagram):
    """Node i asks about element `level_of[i]`, and leads to `fails[i]` or to `works[i]`.

    Nodes 0 and 1 are the terminals, at the level past the last. The others follow from the deepest
    level up, so the last node is the root.
    """

    def __init__(self, level_of: Indices, fails: Indices, works: Indices) -> None:
        self._level_of, self._fails, self._works = level_of, fails, works
        self._depth = int(level_of[0])
        # The level of each node's highest parent, after which its value is not needed.
        self._last_use = np.full_like(level_of, self._depth)
        for targets in (fails, works):
            np.minimum.at(self._last_use, targets, level_of)
        self._last_use[-1] = -1
        self.size = int((level_of[2:] - self._last_use[2:]).sum())
        starts = np.flatnonzero(np.diff(level_of)) + 1
        self._spans = [
            (int(level_of[start]), slice(start, stop))
            for start, stop in pairwise([*starts.tolist(), len(level_of)])
        ]

    @property
    def levels(self) -> list[DecisionLevel]:
        return self._layered.levels

    @property
    def root(self) -> int:
        return self._layered.root

    @cached_property
    def _layered(self) -> LayeredDiagram:
        if self.size > MAX_NODES:
            refuse_too_large()
        present = np.array([0, 1, len(self._level_of) - 1])
        levels = []
        for level in range(self._depth):
            checkpoint(level / self._depth)
            asked = self._level_of[present] == level  # the others pass through
            targets = [np.where(asked, to[present], present) for to in (self._fails, self._works)]
            present, numbers = np.unique(targets, return_inverse=True)
            levels.append(DecisionLevel(*numbers.reshape(2, -1).astype(np.int32)))
        return LayeredDiagram(levels)

    @cached_property
    def _steps(self) -> tuple[list[_LevelStep], int]:
        """These are the steps and the number of slots. A slot serves again after its last use."""
        by_last_use = np.argsort(self._last_use[2:], kind="stable") + 2
        bounds = np.searchsorted(self._last_use[by_last_use], np.arange(self._depth + 1)).tolist()
        slot = np.arange(len(self._level_of), dtype=np.int32)
        free, slot_count, steps = slot[:0], 2, []
        for level, nodes in self._spans:
            needed = nodes.stop - nodes.start
            if (lacking := needed - len(free)) > 0:
                new = np.arange(slot_count, slot_count + lacking, dtype=np.int32)
                free, slot_count = np.concatenate((free, new)), slot_count + lacking
            slot[nodes], free = free[:needed], free[needed:]
            fails, works = slot[self._fails[nodes]], slot[self._works[nodes]]
            steps.append(_LevelStep(level, fails, works, slot[nodes]))
            free = np.concatenate((slot[by_last_use[bounds[level] : bounds[level + 1]]], free))
        return steps, slot_count

    def _batches(self, columns: int) -> Iterator[slice]:
        _steps, slot_count = self._steps
        size = max(_BATCH_CELLS // slot_count, min(_BATCH_COLUMNS, 1 + _KEPT_CELLS // slot_count))
        for start in range(0, columns, size):
            yield slice(start, min(start + size, columns))

    def evaluate(
        self, p: Sequence[Array], q: Sequence[Array], f: Sequence[Array] | None
    ) -> ReliabilityValue:
        if f is None and len(self._level_of) > _MANY_NODES:
            p_rows, q_rows = np.array(p), np.array(q)
            if np.all(abs(p_rows + q_rows - 1) < 1e-15):
                return self._probabilities(p_rows, q_rows)
        steps, slot_count = self._steps
        rows, columns = 2 if f is None else 3, len(p[0])
        at_root = np.empty((rows, columns))
        for batch in self._batches(columns):
            width = batch.stop - batch.start
            slots = np.empty((slot_count, rows, width))
            slots[:2] = terminal_rows(rows, width).swapaxes(0, 1)
            piece_size = 1 + _PIECE_CELLS // (rows * width)
            for level, fails, works, filled in steps:
                checkpoint(batch.start / columns)
                own = p[level][batch], q[level][batch], None if f is None else f[level][batch]
                for start in range(0, len(filled), piece_size):
                    piece = slice(start, start + piece_size)
                    opened = slots.take(fails[piece], axis=0).swapaxes(0, 1)
                    shorted = slots.take(works[piece], axis=0).swapaxes(0, 1)
                    slots[filled[piece]] = pivoted_rows(opened, shorted, *own).swapaxes(0, 1)
            at_root[:, batch] = slots[filled[0]]
        if f is None:
            return ReliabilityValue(at_root[0], at_root[1], None)
        return ReliabilityValue(*at_root)

    def _probabilities(self, p: Array, q: Array) -> ReliabilityValue:
        """P is 1 − Q, and needs a pass of its own only in the columns where that loses digits."""
        Q = self._chance_of_terminal(0, p, q)
        P = 1 - Q
        if (late := Q > _NEARLY_FAILED).any():
            P[late] = self._chance_of_terminal(1, p[:, late], q[:, late])
        return ReliabilityValue(P, Q, None)

    def _chance_of_terminal(self, terminal: int, p: Array, q: Array) -> Array:
        steps, slot_count = self._steps
        at_root = np.empty(p.shape[1])
        for batch in self._batches(len(at_root)):
            width = batch.stop - batch.start
            slots = np.empty((slot_count, width))
            slots[terminal], slots[1 - terminal] = 1, 0
            piece_size = 1 + _PIECE_CELLS // width
            for level, fails, works, filled in steps:
                checkpoint(batch.start / len(at_root))
                own = p[level, batch], q[level, batch]
                for start in range(0, len(filled), piece_size):
                    piece = slice(start, start + piece_size)
                    opened = slots.take(fails[piece], axis=0)
                    shorted = slots.take(works[piece], axis=0)
                    slots[filled[piece]] = pivoted_rows(opened, shorted, *own, None)
            at_root[batch] = slots[filled[0]]
        return at_root

    def tail(self, inputs: Sequence[PlainTail]) -> PlainTail:
        steps, slot_count = self._steps
        tails = np.empty((2, len(inputs[0][0])))
        for batch in self._batches(tails.shape[1]):
            slots = np.empty((2, slot_count, batch.stop - batch.start))
            slots[:, :2] = constant_tails([False, True], slots.shape[2])
            for level, fails, works, filled in steps:
                checkpoint()
                H, h = inputs[level]
                slots[:, filled] = pivot_tail(
                    (H[batch], h[batch]), slots[:, works], slots[:, fails]
                )
            tails[:, batch] = slots[:, filled[0]]
        H, h = tails
        return H, h

    def partials(self, p: Sequence[Array], q: Sequence[Array]) -> list[Array]:
        p_rows, q_rows = np.array(p), np.array(q)
        size = max(1, _KEPT_CELLS // len(self._level_of))
        batches = (slice(start, start + size) for start in range(0, len(p[0]), size))
        return list(np.hstack([self._partials(p_rows[:, b], q_rows[:, b]) for b in batches]))

    def _partials(self, p: Array, q: Array) -> Array:
        # Differences of Q keep their digits, unless Q is close to 1; then those of P do.
        sign = np.full(p.shape[1], -1.0)
        values = self._node_values(p, q, sign)
        if (nearly_failed := values[-1] >= 0.99).any():
            sign[nearly_failed] = 1
            values = self._node_values(p, q, sign)
        reach, partials = self._reach(p, q), np.zeros_like(p)
        for level, nodes in self._spans:
            gain = values.take(self._works[nodes], axis=0) - values.take(self._fails[nodes], axis=0)
            partials[level] = np.einsum("ij,ij->j", reach[nodes], gain)
        return np.maximum(0, sign * partials)

    def likeliest(self, p: Array, q: Array, is_upper: bool, count: int) -> Indices:
        """Return the level and the two children of the root and the `count` nodes that matter most.

        Any other node is replaced by its `works` child if `is_upper`, and else by its `fails`
        child. The numbers are new, from 2 up. `p` and `q` have one column.
        """
        passed_to = self._works if is_upper else self._fails
        reach = self._reach(p, q)[:, 0]
        weights = reach * self._node_values(p, q, np.array([-1.0 if is_upper else 1.0]))[:, 0]
        weights[:2] = np.inf
        weights[-1] = np.inf
        kept = np.sort(np.argsort(-weights, kind="stable")[: count + 3])
        number = np.full(len(weights), -1, np.int32)
        number[kept] = np.arange(len(kept))
        for _level, nodes in self._spans:
            number[nodes] = np.where(number[nodes] < 0, number[passed_to[nodes]], number[nodes])
        columns = self._level_of[kept], number[self._fails[kept]], number[self._works[kept]]
        return np.column_stack(columns)[2:]

    def _reach(self, p: Array, q: Array) -> Array:
        """Return the chance that the way down from the root leads through each node."""
        columns = p.shape[1]
        reach = np.zeros((len(self._level_of), columns))
        reach[-1] = 1
        for level, nodes in reversed(self._spans):
            checkpoint()
            for targets, chance in ((self._fails[nodes], q[level]), (self._works[nodes], p[level])):
                cells = targets[:, None] * columns + np.arange(columns)
                np.add.at(reach.reshape(-1), cells.ravel(), (reach[nodes] * chance).ravel())
        return reach

    def _node_values(self, p: Array, q: Array, sign: Array) -> Array:
        """Return P of every node in the columns whose sign is positive, and Q in the others."""
        values = np.empty((len(self._level_of), len(sign)))
        values[:2] = sign < 0, sign > 0
        for level, nodes in self._spans:
            checkpoint()
            opened = values.take(self._fails[nodes], axis=0)
            shorted = values.take(self._works[nodes], axis=0)
            values[nodes] = p[level] * shorted + q[level] * opened
        return values
