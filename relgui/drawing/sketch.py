"""A picture of a structure part-way through its reduction."""

from collections.abc import Callable

from relgui.drawing.folding import in_one_row
from relgui.drawing.layout import tidy
from relgui.drawing.shapes import Picture, picture
from relgui.model.draft import DiagramDraft, GroupEnds
from relgui.model.edits import rewired
from relgui.model.project import OUT, Block, Diagram, Link, Mirror, Project
from relgui.structure.terms import (
    ENTRY,
    EXIT,
    WORKS,
    Bridge,
    Decision,
    ElementNetwork,
    Item,
    Mesh,
    Parallel,
    Pivot,
    Series,
    Term,
    Vote,
    postorder,
)

MAX_BOXES = 40

# The title and the value of a term that is drawn as one box; None for one that is drawn open.
Caption = Callable[[Term], tuple[str, str] | None]


class _TooLarge(Exception):
    pass


def sketch(root: Term, caption: Caption, marked: Term | None = None) -> Picture | None:
    """Draw a structure, with each term that has a caption as one box.

    The result is None if there would be too many boxes to read, or a link with no room for its
    wire.
    """
    draft = _Sketch(caption)
    whole = GroupEnds([], [])
    if root is WORKS:
        whole = GroupEnds([OUT], [])
    elif root.children or caption(root):
        try:
            whole = draft.drawn(root)
        except _TooLarge:
            return None
    drawn = draft.diagram("sketch", whole)
    diagram = tidy(rewired(Diagram(drawn.id), drawn.links, nodes=drawn.nodes), in_one_row)
    project = Project(mission_time=0, diagrams=(diagram,))
    whole_picture = picture(project, diagram, draft.values, draft.boxes.get(marked or WORKS, []))
    if not whole_picture.is_complete:
        return None
    return whole_picture


class _Sketch(DiagramDraft):
    def __init__(self, caption: Caption) -> None:
        super().__init__(lambda: str(len(self.nodes)))
        self._caption = caption
        self._terms = 0
        self.values: dict[str, str] = {}
        self.boxes: dict[Term, list[str]] = {}

    def drawn(self, term: Term) -> GroupEnds:
        self._terms += 1
        if len(self.values) > MAX_BOXES or self._terms > 4 * MAX_BOXES:
            raise _TooLarge
        if caption := self._caption(term):
            return self._box(term, *caption)
        if isinstance(term, Pivot | Decision):
            return self.drawn(term.problem)
        if isinstance(term, Bridge):
            return self._network(term.as_mesh().network)
        if isinstance(term, Mesh):
            return self._network(term.network)
        if not term.children:
            return self.junction()
        parts = [self.drawn(child) for child in term.children]
        if isinstance(term, Vote):
            return self.vote(parts, term.k)
        if isinstance(term, Parallel):
            return self.parallel(parts)
        return self.series(parts)

    def _box(self, term: Term, title: str, value: str) -> GroupEnds:
        id = str(len(self.nodes))
        occurrences = self.boxes.setdefault(term, [])
        if occurrences:
            ends = self.add(Mirror(id, of=occurrences[0]))
        else:
            ends = self.add(Block(id, title))
        self.values[id] = value
        occurrences.append(id)
        return ends

    def _network(self, network: ElementNetwork) -> GroupEnds:
        parts: dict[int, GroupEnds] = {}
        # A cross-link of several boxes is met at its entries by one neighbour, which is kept here.
        first_neighbour: dict[int, int] = {}
        for node, element in enumerate(network.elements[EXIT + 1 :], EXIT + 1):
            start = len(self.links)
            if element is WORKS:
                parts[node] = self.junction(network.votes.get(node, 1))
            else:
                parts[node] = self.drawn(element)
            if len(self.links) > start and (neighbours := _two_way_neighbours(network, node)):
                first_neighbour[node] = min(neighbours)
                self.links[start:] = [Link(*link.ends, True) for link in self.links[start:]]

        def facing(node: int, other: int, usual: list[str]) -> list[str]:
            if node not in first_neighbour:
                return usual
            if first_neighbour[node] == other:
                return parts[node].entries
            return parts[node].exits

        entries: list[str] = []
        exits: list[str] = []
        for source, target in network.arcs:
            if source == ENTRY:
                entries += parts[target].entries
            elif target == EXIT:
                exits += parts[source].exits
            else:
                ends = facing(source, target, parts[source].exits)
                if target in network.votes:
                    ends = self.gathered(ends)
                self.wire(ends, facing(target, source, parts[target].entries))
        if network.votes:  # whatever feeds the mesh must count as one input
            first = self.junction().exits
            self.wire(first, entries)
            return GroupEnds(first, exits)
        return GroupEnds(entries, exits)


def _two_way_neighbours(network: ElementNetwork, node: int) -> set[int]:
    """Return the two nodes that a series-parallel group joins both ways, if it does only that."""
    inputs = {source for source, target in network.arcs if target == node}
    outputs = {target for source, target in network.arcs if source == node}
    if len(inputs) != 2 or inputs != outputs:
        return set()
    terms = postorder(network.elements[node])
    if all(isinstance(term, Series | Parallel | Item) for term in terms):
        return inputs
    return set()
