"""The curves of a life are P, Q, f and λ over time."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relgui.errors import InputError
from relgui.laws.base import Array, LifeDistribution
from relgui.text.catalogue import _

# Below this, P or f has begun to lose digits to underflow.
SMALLEST_P = 1e-250

_BATCH = 4096
# NumPy copies rows that are shorter than its buffer, which for long rows costs more than it saves.
_SHORT_ROW = 512


class CurveErrors(NamedTuple):
    """The errors are all 0 where the curves are exact. The error of P is also that of Q."""

    P: Array
    f: Array
    hazard: Array


class Curves:
    """`P`, `Q`, `f` = −dP/dt and `hazard` = f/P are arrays over `times`.

    Each is computed when it is first read, so P alone does not pay for f. `hazard` holds also
    where P underflows to 0. It is infinite where P is truly 0, and NaN only where a standby group
    that was solved numerically is past the last time at which it is known.
    """

    def __init__(self, times: Array, source: LifeDistribution) -> None:
        self.times = times
        self._source = source
        self._rows: dict[str, Array] = {}

    @property
    def P(self) -> Array:
        return self._row("P")

    @property
    def Q(self) -> Array:
        return self._row("Q")

    @property
    def f(self) -> Array:
        return self._row("f")

    @property
    def hazard(self) -> Array:
        return self._row("hazard")

    @cached_property
    def errors(self) -> CurveErrors:
        with np.errstate(all="ignore"):
            P_error, f_error = self._source.errors(self.times)
            if not (P_error.any() or f_error.any()):
                return CurveErrors(P_error, f_error, f_error)
            hazard_error = (f_error + self.hazard * P_error) / np.maximum(self.P - P_error, 0)
        is_exact = (P_error == 0) & (f_error == 0)
        hazard_error = np.where(np.isnan(hazard_error), np.inf, hazard_error)
        return CurveErrors(P_error, f_error, np.where(is_exact, 0, hazard_error))

    def _row(self, name: str) -> Array:
        if name not in self._rows:
            if name in ("P", "Q"):
                self._compute(("P", "Q"), self._probabilities)
            else:
                self._compute(("P", "Q", "f", "hazard"), self._all_curves)
        return self._rows[name]

    def _compute(self, names: Sequence[str], evaluate: Callable[[Array], Sequence[Array]]) -> None:
        rows = np.empty((len(names), self.times.size))
        times = self.times.ravel()
        for start in range(0, len(times), _BATCH):
            batch = slice(start, start + _BATCH)
            with np.errstate(all="ignore"):  # which also restores the size of the buffer
                if len(times) > _SHORT_ROW:
                    np.setbufsize(_SHORT_ROW)
                rows[:, batch] = evaluate(times[batch])
        probabilities = rows[:2]
        np.minimum(probabilities, 1, out=probabilities)
        self._rows = dict(zip(names, rows.reshape(len(names), *self.times.shape)))

    def _probabilities(self, t: Array) -> Sequence[Array]:
        P, Q, _f = self._source.value(t)
        return P, Q

    def _all_curves(self, t: Array) -> Sequence[Array]:
        P, Q, f = self._source.value(t, True)
        assert f is not None
        undefined = np.isnan(f) & (t == 0)
        if undefined.any():
            f[undefined] = _density_at_zero(self._source)
        hazard = f / P
        underflows = P < SMALLEST_P
        if underflows.any():
            hazard[underflows] = self._source.hazard(t[underflows])
        return P, Q, f, hazard


def _density_at_zero(life: LifeDistribution) -> float:
    """Return the limit of f at 0, where a block's own f may be ∞ and its significance 0.

    Near 0 their product is a power of t, so two early times show where it tends.
    """
    _P, _Q, f = life.value(np.array([1e-200, 1e-150]), True)
    assert f is not None
    earlier, later = f
    if earlier > later * (1 + 1e-6):
        return np.inf
    if earlier < later * (1 - 1e-6):
        return 0
    return earlier


def fully_computed(curves: Curves) -> Curves:
    """Do all of the curves' work now, for a caller that hands them to another thread."""
    curves._row("hazard")
    return curves


def as_times(times: ArrayLike) -> Array:
    array = np.array(times, dtype=np.float64, ndmin=1)
    if not np.all(np.isfinite(array) & (array >= 0)):
        raise InputError(_("A time must be a finite number, 0 or more."))
    return array
