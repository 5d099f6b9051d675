"""The state graph of a whole diagram whose rates are all constant."""

from collections.abc import Iterator, Sequence
from typing import Any

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.markov.element_models import IdenticalUnitsModel, StandbyModel, has_constant_rates
from relgui.markov.state_graph import Move, StateGraph, StateModel, explore
from relgui.model.project import Element, Standby
from relgui.structure.logic import evaluate
from relgui.structure.terms import Item, Term

# The members that are not in their starting state, each with its state.
Changes = frozenset[tuple[int, Any]]


def state_model_of(element: Element, with_repair: bool) -> StateModel | None:
    """None unless every rate that matters is constant."""
    repair = element.repair.constant_rate if with_repair and element.repair else 0
    if repair is None:
        return None
    if isinstance(element, Standby):
        return StandbyModel(element, repair) if has_constant_rates(element) else None
    rate = unit_of(element).constant_rate
    if rate is None:
        return None
    return IdenticalUnitsModel(
        element.id, element.count, element.needed, rate, repair, element.crews
    )


def system_graph(analysis: Analysis, with_repair: bool, limit: int) -> StateGraph | None:
    """The working states and one failed state. None past the limit, or without constant rates."""
    items = analysis.items
    members = [m for item in items if (m := state_model_of(analysis.element_of(item), with_repair))]
    if not items or len(members) < len(items):
        return None
    return explore(_System(analysis.solved_structure.structure.system, items, members), True, limit)


class _System(StateModel):
    start: Changes = frozenset()

    def __init__(self, root: Term, items: list[Item], members: list[StateModel]) -> None:
        self._root, self._items, self._members = root, items, members

    def moves(self, state: Changes) -> Iterator[Move]:
        now = dict(state)
        for i, member in enumerate(self._members):
            others = state - {(i, now[i])} if i in now else state
            for after, rate in member.moves(now.get(i, member.start)):
                yield others if after == member.start else others | {(i, after)}, rate

    def work_all(self, states: Sequence[Changes]) -> list[bool]:
        """All at once, each state being one bit."""
        down: dict[Term, int] = {}
        for bit, state in enumerate(states):
            for i, inner in state:
                if not self._members[i].works(inner):
                    down[self._items[i]] = down.get(self._items[i], 0) | 1 << bit
        every = (1 << len(states)) - 1
        works = evaluate(self._root, lambda item: every ^ down.get(item, 0), every, 0)[self._root]
        return [bool(works >> bit & 1) for bit in range(len(states))]

    def label(self, state: Changes) -> str:
        now = dict(state)
        labels = (
            "".join(f"{step}/" for step in item.path[:-1]) + text
            for i, (item, member) in enumerate(zip(self._items, self._members))
            if (text := member.label(now.get(i, member.start)))
        )
        return ", ".join(labels)
