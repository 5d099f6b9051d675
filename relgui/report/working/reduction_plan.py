"""The order in which a solved structure is worked by hand, with identical parts worked once."""

from dataclasses import dataclass, field
from typing import NamedTuple

from relgui.analysis.analysis import Analysis
from relgui.progress import checkpoint
from relgui.report.working.symbols import element_kind
from relgui.structure.terms import (
    Assembly,
    Item,
    Parallel,
    Pivot,
    Series,
    Term,
    Vote,
    postorder,
)


@dataclass(frozen=True)
class Reduction:
    """A gate is worked out, or (`opens`) a pivot begins, within `depth` pivots.

    `twins` are the identical groups of the same diagram, which share its working. A group that is
    identical to one of another diagram only names that one, as `same_as`.
    """

    term: Term
    depth: int
    opens: bool = False
    same_as: Term | None = None
    twins: list[Term] = field(default_factory=list)


class _Visit(NamedTuple):
    """The term is still to be broken into reductions. It stands in the diagram `scene`."""

    term: Term
    scene: Term
    depth: int


class ReductionPlan:
    """Terms of one `kind` are made of identical elements in the same way, so their P is equal."""

    def __init__(self, analysis: Analysis, with_repair: bool) -> None:
        self.root = unwrapped(analysis.solved_structure.root)
        self.order = postorder(analysis.solved_structure.root)
        self.kind = self._kinds(analysis, with_repair)
        self.reductions = self._reductions()

    def equal_members(self, gate: Term) -> list[list[Term]]:
        """Sort the gate's members by kind. A pivot's three stay apart, as each has its role."""
        members = list(map(unwrapped, gate.children))
        if isinstance(gate, Pivot):
            return [[member] for member in members]
        sets: dict[int, list[Term]] = {}
        for member in members:
            sets.setdefault(self.kind[member], []).append(member)
        return list(sets.values())

    def _kinds(self, analysis: Analysis, with_repair: bool) -> dict[Term, int]:
        kind: dict[Term, int] = {}
        known: dict[object, int] = {}
        for term in self.order:
            inner = [kind[child] for child in term.children]
            key: object = term
            if isinstance(term, Assembly):
                kind[term] = inner[0]
                continue
            if isinstance(term, Item):
                key = element_kind(analysis.element_of(term), with_repair)
            elif isinstance(term, Series | Parallel | Vote):
                key = type(term), getattr(term, "k", 0), tuple(sorted(inner))
            elif isinstance(term, Pivot):
                key = Pivot, tuple(inner)
            kind[term] = known.setdefault(key, len(known))
        return kind

    def _reductions(self) -> list[Reduction]:
        """List members before their group; for a pivot its elements, its opening, its branches."""
        reductions: list[Reduction] = []
        seen: set[Term] = set()
        first_of_kind: dict[int, tuple[Reduction, Term]] = {}
        pending: list[_Visit | Reduction] = [_Visit(self.root, self.root, 0)]
        while pending:
            entry = pending.pop()
            if isinstance(entry, Reduction):
                reductions.append(entry)
                continue
            term, scene, depth = unwrapped(entry.term), entry.scene, entry.depth
            if term in seen or not term.children:
                continue
            checkpoint()
            seen.add(term)
            if self.kind[term] in first_of_kind:
                first, its_scene = first_of_kind[self.kind[term]]
                if its_scene is scene:
                    first.twins.append(term)
                else:
                    reductions.append(Reduction(term, depth, same_as=first.term))
                continue
            reduction = Reduction(term, depth)
            first_of_kind[self.kind[term]] = reduction, scene
            pending.append(reduction)
            members = term.children
            if isinstance(term, Pivot):
                pending += [_Visit(branch, branch, depth + 1) for branch in reversed(members[1:])]
                pending.append(Reduction(term, depth, opens=True))
                relevant = set(postorder(term, term.elements))
                members = tuple(element for element in term.elements if element in relevant)
            pending += [_Visit(member, scene, depth) for member in reversed(members)]
        return reductions


def unwrapped(term: Term) -> Term:
    """Return the term within any subsystems that enclose it."""
    while isinstance(term, Assembly):
        term = term.children[0]
    return term
