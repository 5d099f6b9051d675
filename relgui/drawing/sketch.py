"""A picture of a structure part-way through its reduction."""

from collections.abc import Callable
from itertools import pairwise

from relgui.drawing.layout import tidy
from relgui.drawing.shapes import Picture, picture
from relgui.model.edits import rewired
from relgui.model.project import IN, OUT, Block, Diagram, Junction, Link, Mirror, Node, Project
from relgui.structure.terms import (
    ENTRY,
    EXIT,
    WORKS,
    Bridge,
    Decision,
    Mesh,
    Network,
    Parallel,
    Pivot,
    Term,
    Vote,
)

MAX_BOXES = 40

# The title and the value of a term that is drawn as one box; None for one that is drawn open.
Caption = Callable[[Term], tuple[str, str] | None]
Ends = tuple[list[str], list[str]]


class _TooLarge(Exception):
    pass


def sketch(root: Term, caption: Caption, marked: Term | None = None) -> Picture | None:
    """None where there would be too many boxes to read."""
    draft = _Draft(caption)
    if root is WORKS:
        draft.wire([IN], [OUT])
    elif root.children or caption(root):
        try:
            entries, exits = draft.add(root)
        except _TooLarge:
            return None
        draft.wire([IN], entries)
        draft.wire(exits, [OUT])
    diagram = tidy(rewired(Diagram("sketch"), draft.links, nodes=draft.nodes))
    project = Project(mission_time=0, diagrams=(diagram,))
    return picture(project, diagram, draft.values, draft.boxes.get(marked or WORKS, []))


class _Draft:
    def __init__(self, caption: Caption) -> None:
        self._caption = caption
        self._terms = 0
        self.nodes: list[Node] = []
        self.links: list[Link] = []
        self.values: dict[str, str] = {}
        self.boxes: dict[Term, list[str]] = {}

    def wire(self, sources: list[str], targets: list[str]) -> None:
        self.links += [Link(source, target) for source in sources for target in targets]

    def add(self, term: Term) -> Ends:
        self._terms += 1
        if len(self.values) > MAX_BOXES or self._terms > 4 * MAX_BOXES:
            raise _TooLarge
        if caption := self._caption(term):
            return self._box(term, *caption)
        if isinstance(term, Pivot | Decision):
            return self.add(term.problem)
        if isinstance(term, Mesh | Bridge):
            return self._network((term.as_mesh() if isinstance(term, Bridge) else term).network)
        if not term.children:
            return self._junction()
        parts = [self.add(child) for child in term.children]
        entries = [id for part in parts for id in part[0]]
        if isinstance(term, Parallel):
            return entries, [id for part in parts for id in part[1]]
        if isinstance(term, Vote):
            voter = self._junction(term.k)[0]
            for _entries, exits in parts:
                self.wire(self._gathered(exits), voter)
            return entries, voter
        for (_entries, exits), (following, _exits) in pairwise(parts):
            self.wire(self._gathered(exits) if len(following) > 1 else exits, following)
        return parts[0][0], parts[-1][1]

    def _box(self, term: Term, title: str, value: str) -> Ends:
        id = str(len(self.nodes))
        twins = self.boxes.setdefault(term, [])
        self.nodes.append(Mirror(id, of=twins[0]) if twins else Block(id, title))
        self.values[id] = value
        twins.append(id)
        return [id], [id]

    def _junction(self, k: int = 1) -> Ends:
        id = str(len(self.nodes))
        self.nodes.append(Junction(id, k=k))
        return [id], [id]

    def _gathered(self, exits: list[str]) -> list[str]:
        if len(exits) == 1:
            return exits
        junction = self._junction()[0]
        self.wire(exits, junction)
        return junction

    def _network(self, network: Network) -> Ends:
        parts = {
            node: self._junction(network.votes.get(node, 1)) if e is WORKS else self.add(e)
            for node, e in enumerate(network.elements)
            if node > EXIT
        }
        entries: list[str] = []
        exits: list[str] = []
        for source, target in network.arcs:
            if source == ENTRY:
                entries += parts[target][0]
            elif target == EXIT:
                exits += parts[source][1]
            else:
                ends = parts[source][1]
                self.wire(
                    self._gathered(ends) if target in network.votes else ends, parts[target][0]
                )
        if network.votes:  # whatever feeds the mesh must count as one input
            first = self._junction()[0]
            self.wire(first, entries)
            return first, exits
        return entries, exits
