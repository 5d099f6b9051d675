"""Diagrams for a structure function of series, parallel and k-of-n groups.

An item that comes again is a mirror. A group that comes again, or is too large to take in at a
glance, is a subsystem.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from msgspec.structs import replace

from relgui.editing.copying import Names
from relgui.model.project import (
    IN,
    OUT,
    TERMINALS,
    Block,
    Diagram,
    Junction,
    Link,
    Mirror,
    Node,
    Subsystem,
    new_project,
)
from relgui.progress import checkpoint
from relgui.structure.modules import uses
from relgui.structure.terms import Series, Term, Vote, postorder

_MAX_INLINE_NODES = 16


@dataclass
class _Piece:
    nodes: list[Node] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    entries: list[str] = field(default_factory=list)
    exits: list[str] = field(default_factory=list)

    def wire(self, sources: list[str], targets: list[str]) -> None:
        self.links += [Link(source, target) for source in sources for target in targets]

    def as_diagram(self, id: str) -> Diagram:
        self.wire([IN], self.entries)
        self.wire(self.exits, [OUT])
        return Diagram(id, nodes=tuple(self.nodes), links=tuple(self.links))


def diagrams_of(
    root: Term, blocks: Mapping[Term, Block], titles: Mapping[Term, tuple[str, str]]
) -> tuple[Diagram, ...]:
    """`blocks` stand for the items. `titles` are the ids and names wished for subsystems."""
    return _Builder(blocks, titles).diagrams(root)


class _Builder:
    def __init__(self, blocks: Mapping[Term, Block], titles: Mapping[Term, tuple[str, str]]):
        self._titles = titles
        self._names = Names(new_project())
        self._names.reserve(TERMINALS)
        self._originals: dict[Term, Node] = {
            item: replace(block, id=self._names.new(Block, block.id))
            for item, block in blocks.items()
        }
        self._drawn: set[Term] = set()
        self._pieces: dict[Term, _Piece] = {}

    def diagrams(self, root: Term) -> tuple[Diagram, ...]:
        order = postorder(root)
        used = uses(order, ())
        inner = []
        for group in (term for term in order if term.children):
            checkpoint()
            piece = self._joined(group)
            if group is not root and (used[group] > 1 or len(piece.nodes) > _MAX_INLINE_NODES):
                inner.append(piece.as_diagram(self._names.new(Diagram)))
                id, name = self._titles.get(group, ("", ""))
                self._originals[group] = Subsystem(
                    self._names.new(Subsystem, id), name, diagram=inner[-1].id
                )
            else:
                self._pieces[group] = piece
        return self._piece(root).as_diagram(new_project().system.id), *reversed(inner)

    def _piece(self, term: Term) -> _Piece:
        if term in self._pieces:
            return self._pieces.pop(term)
        node = self._originals[term]
        if term in self._drawn:
            node = Mirror(self._names.new(Mirror), of=node.id)
        self._drawn.add(term)
        return _Piece([node], [], [node.id], [node.id])

    def _joined(self, group: Term) -> _Piece:
        whole = _Piece()
        for part in map(self._piece, group.children):
            whole.nodes += part.nodes
            whole.links += part.links
            if isinstance(group, Series) and whole.exits:
                many = len(part.entries) > 1
                whole.wire(
                    self._gathered(whole, whole.exits) if many else whole.exits, part.entries
                )
                whole.exits = part.exits
            else:
                whole.entries += part.entries
                # A vote must count each member once.
                voted = isinstance(group, Vote)
                whole.exits += self._gathered(whole, part.exits) if voted else part.exits
        if isinstance(group, Vote):
            whole.exits = self._gathered(whole, whole.exits, group.k)
        return whole

    def _gathered(self, piece: _Piece, exits: list[str], k: int = 1) -> list[str]:
        if len(exits) == 1:
            return exits
        junction = Junction(self._names.new(Junction), k=k)
        piece.nodes.append(junction)
        piece.wire(exits, [junction.id])
        return [junction.id]
