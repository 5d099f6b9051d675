"""Diagrams for a structure function of series, parallel and k-of-n groups.

An item that comes again is a mirror. A group that comes again, or is too large to take in at a
glance, is a subsystem.
"""

from collections.abc import Mapping
from typing import NamedTuple

from msgspec.structs import replace

from relgui.editing.copying import IdAllocator
from relgui.model.draft import DiagramDraft, GroupEnds
from relgui.model.project import (
    TERMINALS,
    Block,
    Diagram,
    Element,
    Junction,
    Mirror,
    Node,
    Standby,
    Subsystem,
    Unit,
    new_project,
)
from relgui.progress import checkpoint
from relgui.structure.modules import count_uses
from relgui.structure.terms import Series, Term, Vote, postorder

_MAX_INLINE_NODES = 16


class NodeTitle(NamedTuple):
    id: str
    name: str


class _InlineGroup(NamedTuple):
    """This group is drafted, and waits to be copied into the draft of the one that uses it."""

    draft: DiagramDraft
    ends: GroupEnds


def diagrams_of(
    root: Term, blocks: Mapping[Term, Element], titles: Mapping[Term, NodeTitle]
) -> tuple[Diagram, ...]:
    """Return the system's diagram, followed by those of its subsystems.

    `blocks` stand for the items. `titles` are the ids and names wished for subsystems.
    """
    return _DiagramBuilder(blocks, titles).diagrams(root)


class _DiagramBuilder:
    def __init__(self, blocks: Mapping[Term, Element], titles: Mapping[Term, NodeTitle]):
        self._titles = titles
        self._names = IdAllocator(new_project())
        self._names.reserve(TERMINALS)
        self._originals: dict[Term, Node] = {
            item: self._with_free_ids(block) for item, block in blocks.items()
        }
        self._drawn: set[Term] = set()
        self._inline_groups: dict[Term, _InlineGroup] = {}

    def diagrams(self, root: Term) -> tuple[Diagram, ...]:
        order = postorder(root)
        used = count_uses(order, ())
        inner = []
        for group in (term for term in order if term.children):
            checkpoint()
            piece = self._draft()
            ends = self._joined(piece, group)
            if group is not root and (used[group] > 1 or len(piece.nodes) > _MAX_INLINE_NODES):
                inner.append(piece.diagram(self._names.new(Diagram), ends))
                id, name = self._titles.get(group, ("", ""))
                self._originals[group] = Subsystem(
                    self._names.new(Subsystem, id), name, diagram=inner[-1].id
                )
            else:
                self._inline_groups[group] = _InlineGroup(piece, ends)
        system = self._draft()
        ends = self._drawn_into(system, root)
        return system.diagram(new_project().system.id, ends), *reversed(inner)

    def _with_free_ids(self, element: Element) -> Element:
        def renamed(units: tuple[Unit, ...]) -> tuple[Unit, ...]:
            return tuple(replace(unit, id=self._names.new(Block, unit.id)) for unit in units)

        if isinstance(element, Standby):
            element = replace(
                element, active=renamed(element.active), spares=renamed(element.spares)
            )
        return replace(element, id=self._names.new(type(element), element.id))

    def _drawn_into(self, draft: DiagramDraft, term: Term) -> GroupEnds:
        if term in self._inline_groups:
            piece, ends = self._inline_groups.pop(term)
            draft.nodes += piece.nodes
            draft.links += piece.links
            return ends
        node = self._originals[term]
        if term in self._drawn:
            node = Mirror(self._names.new(Mirror), of=node.id)
        self._drawn.add(term)
        return draft.add(node)

    def _joined(self, draft: DiagramDraft, group: Term) -> GroupEnds:
        parts = [self._drawn_into(draft, child) for child in group.children]
        if isinstance(group, Vote):
            return draft.vote(parts, group.k)
        if isinstance(group, Series):
            return draft.series(parts)
        return draft.parallel(parts)

    def _draft(self) -> DiagramDraft:
        return DiagramDraft(lambda: self._names.new(Junction))
