"""P, Q, f and λ over time."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relgui.errors import InputError
from relgui.laws.base import Array, LifeDistribution, Value
from relgui.text.catalogue import _

# Below this, P or f has begun to lose digits to underflow.
SMALLEST_P = 1e-250

_BATCH = 4096


class CurveErrors(NamedTuple):
    """All 0 where the curves are exact. The error of P is also that of Q."""

    P: Array
    f: Array
    hazard: Array


class Curves:
    """Arrays over `times`: `P`, `Q`, `f` = −dP/dt and `hazard` = f/P.

    Each is computed when it is first read, so P alone does not pay for f. `hazard` holds also
    where P underflows to 0. It is infinite where P is truly 0, and NaN only where a standby group
    that was solved numerically is past the last time at which it is known.
    """

    def __init__(self, times: Array, source: LifeDistribution) -> None:
        self.times = times
        self._source = source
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
        return self._row(3)

    @cached_property
    def errors(self) -> CurveErrors:
        with np.errstate(all="ignore"):
            of_P, of_f = self._source.errors(self.times)
            if not (of_P.any() or of_f.any()):
                return CurveErrors(of_P, of_f, of_f)
            of_hazard = (of_f + self.hazard * of_P) / np.maximum(self.P - of_P, 0)
        is_exact = (of_P == 0) & (of_f == 0)
        of_hazard = np.where(np.isnan(of_hazard), np.inf, of_hazard)
        return CurveErrors(of_P, of_f, np.where(is_exact, 0, of_hazard))

    def _row(self, index: int) -> Array:
        if index >= len(self._rows):
            rows = np.empty((2 if index < 2 else 4, self.times.size))
            flat = self.times.ravel()
            for start in range(0, len(flat), _BATCH):
                part = slice(start, start + _BATCH)
                with np.errstate(all="ignore"):
                    rows[:, part] = (
                        self._source.value(flat[part])[:2] if index < 2 else self._all(flat[part])
                    )
            np.minimum(rows[:2], 1, out=rows[:2])
            self._rows = list(rows.reshape(len(rows), *self.times.shape))
        return self._rows[index]

    def _all(self, t: Array) -> tuple[Array, Array, Array, Array]:
        P, Q, f = self._source.value(t, True)
        assert f is not None
        if (undefined := np.isnan(f) & (t == 0)).any():
            f[undefined] = _limit_at_zero(self._source.value)
        hazard = f / P
        if (far := P < SMALLEST_P).any():
            hazard[far] = self._source.hazard(t[far])
        return P, Q, f, hazard


def _limit_at_zero(value: Callable[[Array, bool], Value]) -> float:
    """A block's f(0) may be ∞ and its significance 0. Near 0 their product is a power of t."""
    f = value(np.array([1e-200, 1e-150]), True)[2]
    assert f is not None
    earlier, later = f
    return (
        np.inf if earlier > later * (1 + 1e-6) else 0 if earlier < later * (1 - 1e-6) else earlier
    )


def computed(curves: Curves) -> Curves:
    """The curves with all the work done now, for a caller that hands them to another thread."""
    curves._row(3)
    return curves


def as_times(times: ArrayLike) -> Array:
    array = np.array(times, dtype=np.float64, ndmin=1)
    if not np.all(np.isfinite(array) & (array >= 0)):
        raise InputError(_("A time must be a finite number, 0 or more."))
    return array
