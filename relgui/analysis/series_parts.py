"""A system is split into independent parts in series, and each part gets a small state graph."""

from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from relgui.analysis.repaired_element import RepairedElement
from relgui.laws.base import Array
from relgui.markov.element_models import IdenticalUnitsModel, StandbyModel
from relgui.markov.merged_models import MemberKind, MergedModel
from relgui.markov.state_graph import (
    StateGraph,
    StateModel,
    Transition,
    TransitionRate,
    explore_states,
)
from relgui.model.project import Block
from relgui.progress import checkpoint
from relgui.structure.logic import evaluate
from relgui.structure.modules import count_uses, independent_children, modules
from relgui.structure.terms import (
    Bridge,
    Item,
    Parallel,
    Series,
    Term,
    Vote,
    postorder,
    series,
    series_factors,
)
from relgui.structure.tied_parts import without_subsystems

# Each two levels of nesting at least double the working states, so a deeper part has too many.
_MAX_DEPTH = 40
_NEVER_FAILS = IdenticalUnitsModel("", 1, 1, 0)


class SeriesPart:
    """A part shares no item with the rest, and the system is down whenever it is.

    Parts with equal `signature` have the same state graph.
    """

    def __init__(
        self, root: Term, members: Mapping[str, RepairedElement], numbers: dict[Hashable, int]
    ) -> None:
        self.root, self._members = root, members
        self._order = postorder(root)
        # An item that is not among the members cannot matter, and is taken never to fail.
        self.members = [
            members[term.id]
            for term in self._order
            if isinstance(term, Item) and term.id in members
        ]
        self._modules = modules(self._order, ())
        self._uses = count_uses(self._order, ())
        self._signatures: dict[Term, int] = {}
        depths: dict[Term, int] = {}
        for term in self._order:
            self._signatures[term] = numbers.setdefault(self._shape(term), len(numbers))
            depths[term] = 1 + max((depths[child] for child in term.children), default=0)
        self.signature, self._depth = self._signatures[root], depths[root]

    @property
    def is_repaired(self) -> bool:
        return any(member.element.repair for member in self.members)

    @property
    def is_single(self) -> bool:
        """This is true of one block with no spare unit, whose first failure no repair can delay."""
        if not isinstance(self.root, Item) or not self.members:
            return False
        element = self.members[0].element
        return isinstance(element, Block) and element.needed == element.count

    @cached_property
    def graph(self) -> StateGraph | None:
        """This holds the working states and one failed state. It needs constant rates."""
        if self._depth > _MAX_DEPTH or not all(member.model for member in self.members):
            return None
        return explore_states(self._model, absorbing=True)

    @cached_property
    def steady_graph(self) -> StateGraph | None:
        """This also holds the working states that a group reaches only after a failure."""
        models = [member.model for member in self.members]
        groups = [model for model in models if isinstance(model, StandbyModel)]
        if self.graph is None or not groups:
            return self.graph
        if not all(group.steady_shares for group in groups):
            return None
        reached = explore_states(self._model_of(self.root, any_state=True), absorbing=True)
        if reached is None:
            return None
        return explore_states(self._model, absorbing=True, other_starts=reached.states[:-1])

    def steady_start(self, unavailability: float) -> Array:
        """Return the long-run probability of each state of the steady graph."""
        assert self.steady_graph
        working = self.steady_graph.states[:-1]
        return np.array([*map(self._model.steady_share, working), unavailability])

    @cached_property
    def _model(self) -> StateModel:
        return self._model_of(self.root, any_state=False)

    def _model_of(self, module: Term, any_state: bool) -> StateModel:
        if isinstance(module, Item):
            if module.id not in self._members:
                return _NEVER_FAILS
            model = self._members[module.id].model
            assert model
            if any_state and isinstance(model, StandbyModel):
                return _AnyStateModel(model)
            return model
        kinds = self._exchangeable(module)
        atoms = {atom for kind in kinds for atom in kind}

        def structure(down: dict[Term, int], all_states: int) -> int:
            return evaluate(
                module, lambda atom: all_states ^ down.get(atom, 0), all_states, 0, atoms
            )[module]

        return MergedModel(
            [MemberKind(self._model_of(kind[0], any_state), kind) for kind in kinds], structure
        )

    def _exchangeable(self, module: Term) -> list[list[Term]]:
        """Sort the largest modules within one into kinds: the equal children of a plain gate."""
        kinds: dict[Hashable, list[Term]] = {}
        gates, seen = [module], set()
        while gates:
            gate = gates.pop()
            for child in gate.children:
                if child in seen:
                    continue
                seen.add(child)
                if child not in self._modules:
                    gates.append(child)
                elif self._uses[child] == 1 and isinstance(gate, Series | Parallel | Vote):
                    kinds.setdefault((gate, self._signatures[child]), []).append(child)
                else:
                    kinds[child] = [child]
        return list(kinds.values())

    def _shape(self, term: Term) -> Hashable:
        """Return a key that is equal only for terms that fail and are repaired alike."""
        if isinstance(term, Item):
            if term.id not in self._members:
                return None
            return _element_shape(self._members[term.id])
        if not all(child in self._modules and self._uses[child] == 1 for child in term.children):
            return term
        children = [self._signatures[child] for child in term.children]
        if isinstance(term, Series | Parallel | Vote):
            return type(term).__name__, getattr(term, "k", 0), tuple(sorted(children))
        if isinstance(term, Bridge):
            return "Bridge", term.two_way, tuple(children)
        return term


class _AnyStateModel(StateModel):
    """This leads from a group's first state straight to each of its others, to list them all."""

    def __init__(self, group: StandbyModel) -> None:
        self._group, self.start = group, group.start

    def moves(self, state: Any) -> Iterator[Transition]:
        if state == self.start:
            for other in self._group.steady_shares or ():
                yield other, TransitionRate(1, "", "", 1)

    def works(self, state: Any) -> bool:
        return self._group.works(state)


def series_parts(system: Term, members: Mapping[str, RepairedElement]) -> list[SeriesPart]:
    """Split a structure through its subsystems. What a mirror ties together is one part."""
    factors = series_factors(without_subsystems(system))
    numbers: dict[Hashable, int] = {}
    parts = []
    for tied in independent_children(Series(factors), ()):
        checkpoint()
        parts.append(SeriesPart(series(tied), members, numbers))
    return parts


def _element_shape(member: RepairedElement) -> Hashable:
    element, model = member.element, member.model
    if model is None:
        return element.id
    if isinstance(model, IdenticalUnitsModel):
        return model.count, model.need, model.rate, model.repair_rate, model.crews
    assert not isinstance(element, Block)
    units = tuple((unit.life, unit.idle, unit.count) for unit in element.units)
    switch = element.switch, element.switching
    return units, len(element.active), element.needed, switch, element.repair, element.crews
