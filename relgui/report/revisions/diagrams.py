"""Each diagram whose structure has changed is drawn as it was and as it is."""

from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from relgui.analysis.revisions.changes import RevisionChange, RevisionChanges
from relgui.analysis.revisions.comparison import RevisionComparison
from relgui.analysis.revisions.differences import Member
from relgui.drawing.layout import laid_out_for_page, with_missing_positions
from relgui.drawing.shapes import Picture, picture
from relgui.model.annotations import Colour
from relgui.model.distinct_names import with_distinct_names
from relgui.model.edits import with_diagram
from relgui.model.naming import diagram_title
from relgui.model.project import DesignItem, Project
from relgui.report.document.parts import PictureRow
from relgui.text.catalogue import N_, _

_MAX_DRAWN_NODES = 300


def changed_diagrams(comparison: RevisionComparison) -> Iterator[PictureRow]:
    found, ids = comparison.found, comparison.found.renumbering
    colours = _colours(found)
    old_colours = {old: colours[new] for old, new in ids.nodes.items() if new in colours}
    old_ids = {new: old for old, new in ids.diagrams.items()}
    before, after = map(with_distinct_names, (comparison.before.project, found.after))
    for id in _rebuilt_diagrams(found):
        for caption, project, own_id, own_colours in (
            (N_("{name}, before"), before, old_ids.get(id, ""), old_colours),
            (N_("{name}, after"), after, id, colours),
        ):
            diagram = project.diagram_by_id.get(own_id)
            if diagram and len(diagram.nodes) <= _MAX_DRAWN_NODES:
                drawn = [("", _coloured(project, own_id, own_colours))]
                yield PictureRow(drawn, caption=_(caption, name=diagram_title(project, diagram)))


def _nodes_of(change: RevisionChange) -> Iterator[str]:
    for path, _before, _after in change.differences:
        if path[0] == "nodes" and isinstance(path[1], Member):
            yield str(path[1].key)


def _colours(found: RevisionChanges) -> dict[str, Colour]:
    colours: dict[str, Colour] = {}
    for change in found.changes:
        if change.kind != "texts":
            colours |= dict.fromkeys(_nodes_of(change), "yellow")
    colours |= dict.fromkeys(found.before.home.keys() - found.after.home.keys(), "red")
    colours |= dict.fromkeys(found.after.home.keys() - found.before.home.keys(), "green")
    return colours


def _rebuilt_diagrams(found: RevisionChanges) -> list[str]:
    nodes: set[str] = set()
    diagrams: set[str | None] = set()
    for change in found.changes:
        if change.kind == "structure":
            nodes.update(_nodes_of(change))
        for path, removed, added in change.differences:
            if path == ("links",):
                nodes.update(each.target.id for each in removed + added)
                diagrams.update(each.target.diagram for each in removed + added)
    diagrams.update(side.home.get(id) for id in nodes for side in (found.before, found.after))
    return [id for id in found.after.diagram_by_id | found.before.diagram_by_id if id in diagrams]


def _coloured(project: Project, id: str, colours: Mapping[str, Colour]) -> Picture:
    """The user's own colours, notes and frames would be taken for marks of change."""
    diagram = laid_out_for_page(with_missing_positions(project.diagram_by_id[id]))
    nodes = tuple(
        replace(node, colour=colours.get(node.id)) if isinstance(node, DesignItem) else node
        for node in diagram.nodes
    )
    diagram = replace(diagram, nodes=nodes, notes=(), frames=())
    return picture(with_diagram(project, diagram), diagram, {})
