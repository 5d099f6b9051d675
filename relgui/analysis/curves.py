"""P, Q, f and λ over time."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from relgui.errors import InputError
from relgui.laws import counted
from relgui.laws.base import Array
from relgui.model.project import Block
from relgui.structure.gates import Value
from relgui.text.catalogue import _

# Below this, P or f has begun to lose digits to underflow.
SMALLEST_P = 1e-280

_BATCH = 4096


class Curves:
    """Arrays over `times`: `P`, `Q`, `f` = −dP/dt and `hazard` = f/P.

    Each is computed when it is first read, so P alone does not pay for f. `hazard` is NaN where
    P is zero or too small for a float.
    """

    def __init__(self, times: Array, evaluate: Callable[[Array, bool], Value]) -> None:
        self.times = times
        self._evaluate = evaluate
        self._rows: list[Array] = []

    @property
    def P(self) -> Array:
        return self._row(0)

    @property
    def Q(self) -> Array:
        return self._row(1)

    @property
    def f(self) -> Array:
        return self._row(2)

    @property
    def hazard(self) -> Array:
        f, P = self.f, self.P
        return np.divide(f, P, out=np.full_like(f, np.nan), where=P > SMALLEST_P)

    def _row(self, index: int) -> Array:
        if index >= len(self._rows):
            density = index == 2
            rows = np.empty((2 + density, self.times.size))
            flat = self.times.ravel()
            for start in range(0, len(flat), _BATCH):
                part = slice(start, start + _BATCH)
                rows[:, part] = self._evaluate(flat[part], density)[: len(rows)]
            np.minimum(rows[:2], 1, out=rows[:2])
            self._rows = list(rows.reshape(len(rows), *self.times.shape))
        return self._rows[index]


def computed(curves: Curves) -> Curves:
    """The curves with all the work done now, for a caller that hands them to another thread."""
    curves._row(2)
    return curves


def as_times(times: ArrayLike) -> Array:
    array = np.array(times, dtype=np.float64, ndmin=1)
    if not np.all(np.isfinite(array) & (array >= 0)):
        raise InputError(_("A time must be a finite number, 0 or more."))
    return array


def block_value(block: Block, t: Array, density: bool) -> Value:
    law = block.life
    assert law is not None
    p, q = law.probabilities(t)
    f = law.density(t, p) if density else None
    if block.count == 1:
        return p, q, f
    P, Q = counted.probabilities(p, q, block.count, block.needed)
    return P, Q, None if f is None else counted.density(p, q, f, block.count, block.needed)


def block_curves(block: Block, times: Array) -> Curves:
    return Curves(times, lambda t, density: block_value(block, t, density))
