"""The structure of a design, in which all that is built alike of like units is one pattern.

Copies then show as powers and binomial sums, as textbooks write them, and are worked only once.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.elements import reliability_of, unit_of
from relgui.analysis.probabilities import Probabilities
from relgui.model.edits import with_nodes
from relgui.model.project import Block, Element, Standby
from relgui.structure.circuit import Circuit
from relgui.structure.terms import (
    FAILS,
    WORKS,
    Assembly,
    Item,
    Parallel,
    Pivot,
    Series,
    Term,
    Vote,
    postorder,
)
from relgui.synthesis.pooling import shares_crews
from relgui.synthesis.steady_state import lone_availability
from relgui.value import PlainValue

PatternKind = Literal["unit", "group", "series", "parallel", "vote", "pivot", "constant", "other"]

_KINDS: dict[type, PatternKind] = {
    Series: "series",
    Parallel: "parallel",
    Vote: "vote",
    Pivot: "pivot",
}


@dataclass(eq=False)
class Pattern:
    """`members` come with how often each occurs; a pivot has its three in order.

    A unit or a group, whose units depend on each other, has its `element` instead.
    """

    kind: PatternKind
    chances: Callable[[], Probabilities]
    members: tuple[tuple["Pattern", int], ...] = ()
    needed: int = 0
    element: Element | None = None

    def __post_init__(self) -> None:
        self.leaves: int = sum(member.leaves for member, _times in self.members) or 1
        self.depth: int = 1 + max((member.depth for member, _times in self.members), default=0)

    @property
    def total(self) -> int:
        return sum(times for _member, times in self.members)


class PatternFinder:
    """One finder serves several designs, so that what they have in common is one pattern."""

    def __init__(self, with_repair: bool) -> None:
        self._with_repair = with_repair
        self.known: dict[Hashable, Pattern] = {}

    def of_system(self, analysis: Analysis) -> Pattern:
        elements = {each.id: self.of_element(analysis, each) for each in analysis.elements}
        patterns: dict[Term, Pattern] = {}
        for term in postorder(analysis.solved_structure.root):
            members = [patterns[child] for child in term.children]
            chances = partial(_chances_of_term, term, elements)
            if isinstance(term, Item):
                patterns[term] = elements[term.id]
            elif isinstance(term, Assembly):
                patterns[term] = members[0]
            elif term is WORKS or term is FAILS:
                patterns[term] = self._kept(term, Pattern("constant", chances))
            elif (kind := _KINDS.get(type(term), "other")) in ("pivot", "other"):
                ordered = tuple((member, 1) for member in members)
                key = term if kind == "other" else (kind, ordered)
                patterns[term] = self._kept(key, Pattern(kind, chances, ordered))
            else:
                patterns[term] = self._gate(kind, Counter(members), getattr(term, "k", 0), chances)
        return patterns[analysis.solved_structure.root]

    def of_element(self, analysis: Analysis, element: Element) -> Pattern:
        chances = partial(self._chances_of_element, analysis, element)
        if isinstance(element, Standby) or (self._with_repair and shares_crews(element)):
            return self._kept(self._data(element), Pattern("group", chances, element=element))
        if element.count == 1:
            return self._kept(self._data(element), Pattern("unit", chances, element=element))
        unit = self.of_element(analysis, replace(element, count=1, need=None, crews=None))
        kind: PatternKind = "vote"
        if element.needed == element.count:
            kind = "series"
        elif element.needed == 1:
            kind = "parallel"
        needed = element.needed if kind == "vote" else 0
        return self._gate(kind, Counter({unit: element.count}), needed, chances)

    def _gate(
        self,
        kind: PatternKind,
        members: Counter[Pattern],
        needed: int,
        chances: Callable[[], Probabilities],
    ) -> Pattern:
        """A chain of like units within a chain counts with the units beside it."""
        flat: Counter[Pattern] = Counter()
        for member, times in members.items():
            if member.kind == kind == "series" and len(member.members) == 1:
                ((inner, inner_times),) = member.members
                flat[inner] += times * inner_times
            else:
                flat[member] += times
        key = kind, needed, frozenset(flat.items())
        return self._kept(key, Pattern(kind, chances, tuple(flat.items()), needed))

    def _kept(self, key: Hashable, pattern: Pattern) -> Pattern:
        return self.known.setdefault(key, pattern)

    def _data(self, element: Element) -> Hashable:
        repair = None
        if self._with_repair:
            repair = element.repair, element.crews if shares_crews(element) else None
        if isinstance(element, Block):
            return unit_of(element), element.count, element.needed, repair
        units = tuple((unit.life, unit.idle, unit.count) for unit in element.units)
        return units, element.places, element.needed, element.switch, element.switching, repair

    def _chances_of_element(self, analysis: Analysis, element: Element) -> Probabilities:
        project = analysis.project
        if self._with_repair:
            alone = Analysis(with_nodes(project, [element]), analysis.solved_structure)
            return lone_availability(alone, element)
        curves = Curves(np.array([float(project.mission_time)]), reliability_of(element))
        return Probabilities(curves.P.item(), curves.Q.item())


def _chances_of_term(term: Term, elements: Mapping[str, Pattern]) -> Probabilities:
    known: dict[Pattern, Probabilities] = {}

    def leaf(item: Item) -> PlainValue:
        pattern = elements[item.id]
        if pattern not in known:
            known[pattern] = pattern.chances()
        p, q = known[pattern]
        return np.array([p], float), np.array([q], float), None

    P, Q, _f = Circuit(term).evaluate(leaf, 1)
    return Probabilities(P.item(), Q.item())
