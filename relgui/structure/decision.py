"""A binary decision diagram is held in arrays, and evaluated a level at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from relgui.errors import TooComplexError
from relgui.progress import checkpoint
from relgui.text.catalogue import _
from relgui.value import Array, ReliabilityValue

Indices = NDArray[np.int32]

MAX_LEVEL_NODES = 300_000
MAX_NODES = 30_000_000

# Times are taken in batches that keep a level's values in the processor's cache.
_BATCH_CELLS = 60_000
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
    themselves. Arcs go to the next level only, so evaluation keeps one level in memory.
    """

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
        self.levels = merged[::-1]
        self.root = int(renumbered[root])
        self.size = sum(len(level.fails) - 2 for level in merged)

    def evaluate(
        self, p: Sequence[Array], q: Sequence[Array], f: Sequence[Array] | None
    ) -> ReliabilityValue:
        """Return P and Q for independent elements, and f if the elements' densities are given."""
        columns = len(p[0])
        batch_size = max(8, _BATCH_CELLS // max(len(level.fails) for level in self.levels))
        rows = 2 if f is None else 3  # P, Q and perhaps f
        at_root = np.zeros((3, columns))
        for start in range(0, columns, batch_size):
            batch = slice(start, start + batch_size)
            values = _terminals(rows, len(p[0][batch]))
            for i in reversed(range(len(self.levels))):
                checkpoint(start / columns)
                opened, shorted = (values.take(arcs, axis=1) for arcs in self.levels[i])
                if f is None:
                    values = _total_probability(opened, shorted, p[i][batch], q[i][batch])
                else:
                    own_density = (
                        pivot_gain(opened[_P], opened[_Q], shorted[_P], shorted[_Q]) * f[i][batch]
                    )
                    values = _total_probability(opened, shorted, p[i][batch], q[i][batch])
                    values[_F] += own_density
            at_root[:rows, batch] = values[:, self.root]
        if f is None:
            return ReliabilityValue(at_root[_P], at_root[_Q], None)
        return ReliabilityValue(*at_root)

    def partials(self, p: Sequence[Array], q: Sequence[Array]) -> list[Array]:
        """Return each ∂P/∂pᵢ: how the outcome differs below the two arcs of level i."""
        columns = zip(np.array(p).T.tolist(), np.array(q).T.tolist())
        return list(np.array([list(self._partials(*pair)) for pair in columns]).T)

    def _partials(self, p: list[float], q: list[float]) -> Iterator[float]:
        # Differences of Q keep their digits, unless Q is close to 1; then those of P do.
        for sign, terminals in ((-1, [1.0, 0.0]), (1, [0.0, 1.0])):
            values = [np.array(terminals)]
            for i, (fails, works) in reversed(list(enumerate(self.levels))):
                checkpoint()
                values.append(
                    _total_probability(values[-1].take(fails), values[-1].take(works), p[i], q[i])
                )
            if sign > 0 or values[-1][self.root] < 0.99:
                break
        reach = np.zeros(len(values.pop()))
        reach[self.root] = 1
        for i, (fails, works) in enumerate(self.levels):
            below = values.pop()
            after_failing, after_working = (
                np.bincount(arcs, reach, len(below)) for arcs in (fails, works)
            )
            yield max(0.0, sign * float(np.einsum("i,i", after_working - after_failing, below)))
            reach = q[i] * after_failing + p[i] * after_working


def pivot_gain(P0: Array, Q0: Array, P1: Array, Q1: Array) -> Array:
    """Return P₁ − P₀, which is also Q₀ − Q₁, from the smaller pair: that keeps the digits."""
    return np.maximum(np.where(P1 < Q0, P1 - P0, Q0 - Q1), 0)


def _total_probability(opened: Array, shorted: Array, p: Array | float, q: Array | float) -> Array:
    """Return p·shorted + q·opened. Both arrays are overwritten, to save allocations."""
    shorted *= p
    opened *= q
    shorted += opened
    return shorted


def _terminals(rows: int, columns: int) -> Array:
    values = np.zeros((rows, 2, columns))
    values[_P, 1] = values[_Q, 0] = 1
    return values
