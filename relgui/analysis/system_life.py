"""The life of the whole system follows from its circuit and the lives of its elements."""

from collections.abc import Sequence

import numpy as np

from relgui.analysis.curves import Curves
from relgui.analysis.elements import reliability_of
from relgui.analysis.error_bounds import ErrorShift, ShiftedGroup, probability_error
from relgui.laws.base import ApproximationErrors, Array, LifeDistribution
from relgui.laws.exponential import Exponential
from relgui.laws.fixed import Fixed, fixed_values
from relgui.laws.many_rates import ManyRates
from relgui.model.project import Project, Standby
from relgui.structure.circuit import Circuit
from relgui.structure.terms import Item
from relgui.value import PlainValue, ReliabilityValue


class SystemLife(LifeDistribution):
    """The items fail independently and are not repaired.

    With a `shift`, each numerically solved group is moved by its error.
    """

    def __init__(self, circuit: Circuit, project: Project, shift: ErrorShift | None) -> None:
        self._circuit, self._project, self._shift = circuit, project, shift
        self.elements = {element.id: element for element in project.elements}
        self._members: dict[str, LifeDistribution] = {}

    def member(self, id: str) -> LifeDistribution:
        life = self._members.get(id)
        if life is None:
            element = self.elements[id]
            life = reliability_of(element)
            if self._shift and life.error and isinstance(element, Standby):
                life = ShiftedGroup(element, life, self._shift)
            self._members[id] = life
        return life

    def errors(self, t: Array) -> ApproximationErrors:
        if not any(self.member(item.id).error for item in self._circuit.items):
            return super().errors(t)
        own = Curves(t, self)
        worse, better, denser = (Curves(t, self._shifted(shift)) for shift in ErrorShift)
        f_error = np.maximum(abs(worse.f - own.f), abs(better.f - own.f)) + abs(denser.f - own.f)
        f_error[np.isnan(f_error)] = np.inf
        f_error[np.isinf(own.f)] = 0
        return ApproximationErrors(probability_error(own, worse, better), f_error)

    def _shifted(self, shift: ErrorShift) -> "SystemLife":
        return type(self)(self._circuit, self._project, shift)

    def time_scales(self) -> list[float]:
        return [t for item in self._circuit.items for t in self.member(item.id).time_scales()]

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        many_rates = ManyRates(t)

        def leaf(item: Item) -> PlainValue:
            return self.member(item.path[-1]).value(t, density)

        def leaves(items: Sequence[Item]) -> PlainValue:
            lives = [self.member(item.path[-1]) for item in items]
            rates = [life.constant_rate for life in lives if type(life) is Exponential]
            if len(rates) == len(lives):
                return many_rates.value(rates, density)
            fixed = [life for life in lives if type(life) is Fixed]
            if len(fixed) == len(lives):
                return fixed_values(fixed, len(t), density)
            P, Q, f = zip(*(life.value(t, density) for life in lives))
            return np.concatenate(P), np.concatenate(Q), np.concatenate(f) if density else None

        return self._circuit.evaluate_stacked(leaf, leaves, len(t), density)

    def hazard(self, t: Array) -> Array:
        def leaf(item: Item) -> tuple[Array, Array]:
            life = self.member(item.id)
            H = life.cumulative_hazard(t)
            if life.ages:
                return H, life.hazard(t)
            return H, np.where(np.inf > H, 0, H)

        _H, hazard = self._circuit.tail(leaf, len(t))
        return hazard
