"""A picture of a structure part-way through its reduction."""

from collections.abc import Callable

from relgui.drawing.layout import tidy
from relgui.drawing.shapes import Picture, picture
from relgui.model.draft import Draft, Ends
from relgui.model.edits import rewired
from relgui.model.project import OUT, Block, Diagram, Mirror, Project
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


class _TooLarge(Exception):
    pass


def sketch(root: Term, caption: Caption, marked: Term | None = None) -> Picture | None:
    """None where there would be too many boxes to read, or a link with no room for its wire."""
    draft = _Sketch(caption)
    whole = Ends([OUT] * (root is WORKS), [])
    if root is not WORKS and (root.children or caption(root)):
        try:
            whole = draft.drawn(root)
        except _TooLarge:
            return None
    drawn = draft.diagram("sketch", whole)
    diagram = tidy(rewired(Diagram(drawn.id), drawn.links, nodes=drawn.nodes))
    project = Project(mission_time=0, diagrams=(diagram,))
    whole_picture = picture(project, diagram, draft.values, draft.boxes.get(marked or WORKS, []))
    return whole_picture if whole_picture.is_complete else None


class _Sketch(Draft):
    def __init__(self, caption: Caption) -> None:
        super().__init__(lambda: str(len(self.nodes)))
        self._caption = caption
        self._terms = 0
        self.values: dict[str, str] = {}
        self.boxes: dict[Term, list[str]] = {}

    def drawn(self, term: Term) -> Ends:
        self._terms += 1
        if len(self.values) > MAX_BOXES or self._terms > 4 * MAX_BOXES:
            raise _TooLarge
        if caption := self._caption(term):
            return self._box(term, *caption)
        if isinstance(term, Pivot | Decision):
            return self.drawn(term.problem)
        if isinstance(term, Mesh | Bridge):
            return self._network((term.as_mesh() if isinstance(term, Bridge) else term).network)
        if not term.children:
            return self.junction()
        parts = [self.drawn(child) for child in term.children]
        if isinstance(term, Vote):
            return self.vote(parts, term.k)
        return self.parallel(parts) if isinstance(term, Parallel) else self.series(parts)

    def _box(self, term: Term, title: str, value: str) -> Ends:
        id = str(len(self.nodes))
        twins = self.boxes.setdefault(term, [])
        ends = self.add(Mirror(id, of=twins[0]) if twins else Block(id, title))
        self.values[id] = value
        twins.append(id)
        return ends

    def _network(self, network: Network) -> Ends:
        parts = {
            node: self.junction(network.votes.get(node, 1)) if e is WORKS else self.drawn(e)
            for node, e in enumerate(network.elements)
            if node > EXIT
        }
        entries: list[str] = []
        exits: list[str] = []
        for source, target in network.arcs:
            if source == ENTRY:
                entries += parts[target].entries
            elif target == EXIT:
                exits += parts[source].exits
            else:
                ends = parts[source].exits
                self.wire(
                    self.gathered(ends) if target in network.votes else ends, parts[target].entries
                )
        if network.votes:  # whatever feeds the mesh must count as one input
            first = self.junction().exits
            self.wire(first, entries)
            return Ends(first, exits)
        return Ends(entries, exits)
