"""A whole diagram whose rates are all constant is a Markov chain, and has a state graph."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.markov.element_models import IdenticalUnitsModel, StandbyModel, has_constant_rates
from relgui.markov.state_graph import StateGraph, StateModel, Transition, explore_states
from relgui.model.project import Element, Standby
from relgui.structure.logic import evaluate
from relgui.structure.terms import Item, Term

# A system's state lists the members that are not in their starting state, each with its own.
SystemState = frozenset[tuple[int, Any]]


def state_model_of(
    element: Element, with_repair: bool
) -> IdenticalUnitsModel | StandbyModel | None:
    """Return the element's Markov model, or None unless every rate that matters is constant."""
    repair: float | None = 0
    if with_repair and element.repair:
        repair = element.repair.constant_rate
    if repair is None:
        return None
    if isinstance(element, Standby):
        if not has_constant_rates(element):
            return None
        return StandbyModel(element, repair)
    rate = unit_of(element).constant_rate
    if rate is None:
        return None
    return IdenticalUnitsModel(
        element.id, element.count, element.needed, rate, repair, element.crews
    )


def system_graph(
    analysis: Analysis,
    with_repair: bool,
    limit: int,
    element_of: Callable[[Item], Element] | None = None,
) -> StateGraph | None:
    """Return the graph of the system's working states and one absorbing failed state.

    The result is None if a rate is not constant, or if there are more than `limit` states.
    The states are labelled with the ids of the elements that `element_of` gives.
    """
    members: list[StateModel] = []
    for item in analysis.items:
        member = state_model_of((element_of or analysis.element_of)(item), with_repair)
        if member is None:
            return None
        members.append(member)
    if not members:
        return None
    model = _SystemModel(analysis.solved_structure.structure.system, analysis.items, members)
    return explore_states(model, True, limit)


class _SystemModel(StateModel):
    start: SystemState = frozenset()

    def __init__(self, root: Term, items: list[Item], members: list[StateModel]) -> None:
        self._root, self._items, self._members = root, items, members

    def moves(self, state: SystemState) -> Iterator[Transition]:
        changed = dict(state)
        for i, member in enumerate(self._members):
            others = state
            if i in changed:
                others = state - {(i, changed[i])}
            for after, rate in member.moves(changed.get(i, member.start)):
                if after == member.start:
                    yield others, rate
                else:
                    yield others | {(i, after)}, rate

    def works_in_each(self, states: Sequence[SystemState]) -> list[bool]:
        """Return whether the system works in each state. Each is one bit, so one pass does all."""
        down: dict[Term, int] = {}
        for bit, state in enumerate(states):
            for i, inner in state:
                if not self._members[i].works(inner):
                    down[self._items[i]] = down.get(self._items[i], 0) | 1 << bit
        all_states = (1 << len(states)) - 1
        works = evaluate(self._root, lambda item: all_states ^ down.get(item, 0), all_states, 0)[
            self._root
        ]
        return [bool(works >> bit & 1) for bit in range(len(states))]

    def label(self, state: SystemState) -> str:
        changed = dict(state)
        labels = []
        for i, member in enumerate(self._members):
            if text := member.label(changed.get(i, member.start)):
                labels.append(text)
        return ", ".join(labels)
