"""A decision diagram in arrays, evaluated a level at a time."""

from collections.abc import Iterator, Sequence
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from relgui.errors import TooComplexError
from relgui.progress import checkpoint
from relgui.text.catalogue import _

Array = NDArray[np.float64]
Indices = NDArray[np.int32]
Level = tuple[Indices, Indices]

MAX_LEVEL_NODES = 300_000
MAX_NODES = 30_000_000

# Times are taken in batches that keep a level's values in the processor's cache.
_BATCH_CELLS = 60_000


def refuse_size() -> NoReturn:
    raise TooComplexError(_("The diagram is too interwoven for the exact method's memory limit."))


class DecisionDiagram:
    """Level i asks about element i. For each node it holds where `fails` and `works` lead.

    On every level node 0 is "the structure fails" and node 1 is "it works", and both lead to
    themselves. Arcs go to the next level only, so evaluation keeps one level in memory.
    """

    def __init__(self, levels: Sequence[Level], root: int = 2) -> None:
        merged: list[Level] = []
        renumbered = np.arange(2, dtype=np.int64)
        for fails, works in reversed(levels):
            checkpoint()
            # The terminals' keys are put below all others, so they stay nodes 0 and 1.
            keys = renumbered[fails] << 32 | renumbered[works]
            keys[keys == 0] = -2
            keys[keys == (1 << 32 | 1)] = -1
            distinct, renumbered = np.unique(keys, return_inverse=True)
            distinct[:2] = 0, 1 << 32 | 1
            merged.append(((distinct >> 32).astype(np.int32), distinct.astype(np.int32)))
        self.levels = merged[::-1]
        self.root = int(renumbered[root])
        self.size = sum(len(fails) - 2 for fails, _works in merged)

    def evaluate(
        self, p: Sequence[Array], q: Sequence[Array], f: Sequence[Array] | None
    ) -> tuple[Array, Array, Array]:
        """P, Q and (if the elements' f is given, else zeros) f."""
        count = len(p[0])
        batch = max(8, _BATCH_CELLS // max(len(fails) for fails, _works in self.levels))
        result = np.zeros((3, count))
        for start in range(0, count, batch):
            part = slice(start, start + batch)
            values = _terminals(2 if f is None else 3, len(p[0][part]))
            for i in reversed(range(len(self.levels))):
                checkpoint(start / count)
                low, high = self._branches(i, values)
                drop = None if f is None else _gain(low, high) * f[i][part]
                values = _mixed(low, high, p[i][part], q[i][part])
                if drop is not None:
                    values[2] += drop
            result[: len(values), part] = values[:, self.root]
        return result[0], result[1], result[2]

    def partials(self, p: Sequence[Array], q: Sequence[Array]) -> list[Array]:
        """∂P/∂pᵢ: over level i's nodes, the chance to come there times what the answer gains."""
        columns = [
            list(self._partials([x[j] for x in p], [x[j] for x in q])) for j in range(len(p[0]))
        ]
        return list(np.array(columns).T)

    def _partials(self, p: Sequence[float], q: Sequence[float]) -> Iterator[float]:
        gains = []
        values = np.eye(2)[::-1]
        for i in reversed(range(len(self.levels))):
            checkpoint()
            low, high = self._branches(i, values)
            gains.append(_gain(low, high))
            values = _mixed(low, high, p[i], q[i])
        reach = np.zeros(values.shape[1])
        reach[self.root] = 1
        for i, (fails, works) in enumerate(self.levels):
            yield float((reach * gains.pop()).sum())
            size = len(gains[-1]) if gains else 2
            reach = q[i] * np.bincount(fails, reach, size) + p[i] * np.bincount(works, reach, size)

    def _branches(self, level: int, below: Array) -> tuple[Array, Array]:
        fails, works = self.levels[level]
        return below.take(fails, axis=1), below.take(works, axis=1)


def gain(P0: Array, Q0: Array, P1: Array, Q1: Array) -> Array:
    """P₁ − P₀, which is also Q₀ − Q₁: the smaller pair keeps the digits."""
    return np.maximum(np.where(P1 < Q0, P1 - P0, Q0 - Q1), 0)


def vote_diagram(k: int, n: int) -> DecisionDiagram:
    """k of n. Node j + 1 of a level still needs j working elements."""
    levels = []
    for left in range(n, 0, -1):
        needed = np.arange(1, k + 1, dtype=np.int32)
        fails = np.where(needed < left, needed + 1, 0)
        works = np.where(needed <= left, needed, 0)
        levels.append((np.r_[0, 1, fails], np.r_[0, 1, works]))
    return DecisionDiagram(levels, root=k + 1)


def _gain(low: Array, high: Array) -> Array:
    return gain(low[0], low[1], high[0], high[1])


def _mixed(low: Array, high: Array, p: Array | float, q: Array | float) -> Array:
    high *= p
    low *= q
    high += low
    return high


def _terminals(rows: int, columns: int) -> Array:
    values = np.zeros((rows, 2, columns))
    values[0, 1] = values[1, 0] = 1
    return values
