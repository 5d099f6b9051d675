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
                low, high = (values.take(arcs, axis=1) for arcs in self.levels[i])
                drop = None if f is None else gain(low[0], low[1], high[0], high[1]) * f[i][part]
                values = _mixed(low, high, p[i][part], q[i][part])
                if drop is not None:
                    values[2] += drop
            result[: len(values), part] = values[:, self.root]
        return result[0], result[1], result[2]

    def partials(self, p: Sequence[Array], q: Sequence[Array]) -> list[Array]:
        """∂P/∂pᵢ: how the outcome differs below the arcs `works` and `fails` of level i."""
        columns = zip(np.array(p).T.tolist(), np.array(q).T.tolist())
        return list(np.array([list(self._partials(*pair)) for pair in columns]).T)

    def _partials(self, p: list[float], q: list[float]) -> Iterator[float]:
        # Differences of Q keep their digits, unless Q is close to 1; then those of P do.
        for sign, ends in ((-1, [1.0, 0.0]), (1, [0.0, 1.0])):
            values = [np.array(ends)]
            for i, (fails, works) in reversed(list(enumerate(self.levels))):
                checkpoint()
                values.append(_mixed(values[-1].take(fails), values[-1].take(works), p[i], q[i]))
            if sign > 0 or values[-1][self.root] < 0.99:
                break
        reach = np.zeros(len(values.pop()))
        reach[self.root] = 1
        for i, (fails, works) in enumerate(self.levels):
            below = values.pop()
            low, high = (np.bincount(arcs, reach, len(below)) for arcs in (fails, works))
            yield max(0.0, sign * float(np.einsum("i,i", high - low, below)))
            reach = q[i] * low + p[i] * high


def gain(P0: Array, Q0: Array, P1: Array, Q1: Array) -> Array:
    """P₁ − P₀, which is also Q₀ − Q₁: the smaller pair keeps the digits."""
    return np.maximum(np.where(P1 < Q0, P1 - P0, Q0 - Q1), 0)


def _mixed(low: Array, high: Array, p: Array | float, q: Array | float) -> Array:
    high *= p
    low *= q
    high += low
    return high


def _terminals(rows: int, columns: int) -> Array:
    values = np.zeros((rows, 2, columns))
    values[0, 1] = values[1, 0] = 1
    return values
