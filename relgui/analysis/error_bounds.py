"""The error of a numerically solved group is carried through to the system's indices.

A system never gets worse when a member gets better. So with every such group at the lower end of
its error, and then at the upper end, it gives the two ends of P, of MTTF and of any quantile.
"""

import math
from enum import Enum

import numpy as np

from relgui.analysis.curves import Curves
from relgui.laws.base import Array, LifeDistribution, cumulative_hazard_of
from relgui.model.project import Standby, Unit
from relgui.value import ReliabilityValue

# An index whose error is a larger share of it than this is withheld.
MAX_RELATIVE_ERROR = 0.2


class ErrorShift(Enum):
    LOWER_P = "lower P"
    HIGHER_P = "higher P"
    HIGHER_DENSITY = "higher density"


class ShiftedGroup(LifeDistribution):
    """This is a group's life with its P, or else its f, moved by its error."""

    def __init__(self, group: Standby, life: LifeDistribution, shift: ErrorShift) -> None:
        self._group, self._life, self._shift = group, life, shift
        self._lives_in_turn = 1 + sum(unit.count for unit in group.spares)

    def time_scales(self) -> list[float]:
        own = [t for unit in self._group.units if unit.life for t in unit.life.time_scales()]
        return [*self._life.time_scales(), max(own, default=1) * self._lives_in_turn]

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        P, Q, f = self._life.value(t, density)
        errors = self._life.errors(t)
        if self._shift is ErrorShift.HIGHER_DENSITY:
            return ReliabilityValue(P, Q, None if f is None else f + errors.f)
        if self._shift is ErrorShift.LOWER_P:
            change = -np.minimum(errors.P, P)
        else:
            change = np.minimum(np.minimum(errors.P, Q), self._ceiling(t))
        return ReliabilityValue(P + change, Q - change, f)

    def cumulative_hazard(self, t: Array) -> Array:
        P, Q, _f = self.value(t)
        return cumulative_hazard_of(P, Q)

    def hazard(self, t: Array) -> Array:
        return self._life.hazard(t)

    def _ceiling(self, t: Array) -> Array:
        """Return a bound on P that holds at any t: if n lives in turn last t, one lasts t/n."""

        def survival(unit: Unit) -> Array:
            assert unit.life
            P, _Q, _f = unit.life.value(t / self._lives_in_turn)
            return P

        def any_of(units: tuple[Unit, ...]) -> Array:
            return np.sum([unit.count * survival(unit) for unit in units], axis=0)

        group = self._group
        if group.needed < group.places:
            return any_of(group.units)
        return np.min([survival(unit) for unit in group.active], axis=0) + any_of(group.spares)


def probability_error(own: Curves, worse: Curves, better: Curves) -> Array:
    """Return the error of P and Q, from the smaller of the two, which has the digits."""
    by_P = np.maximum(own.P - worse.P, better.P - own.P)
    by_Q = np.maximum(worse.Q - own.Q, own.Q - better.Q)
    return np.where(own.P < own.Q, by_P, by_Q).clip(0)


def distance(value: float | None, others: list[float | None]) -> float:
    """Return the greatest distance from the value to another. A missing one is infinitely far."""
    if value is None:
        return 0
    if None in others:
        return math.inf
    return max(
        (abs(other - value) for other in others if other is not None and other != value), default=0
    )
