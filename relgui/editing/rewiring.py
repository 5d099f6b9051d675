"""Wiring existing blocks anew by a formula. Those that it does not name stay as they are."""

from collections import defaultdict
from collections.abc import Collection
from typing import NoReturn

from msgspec.structs import replace

from relgui.drawing.annotations import with_annotations_following
from relgui.drawing.folding import in_one_row
from relgui.drawing.geometry import COLUMN
from relgui.drawing.layout import tidy
from relgui.editing.copying import IdAllocator
from relgui.editing.groups import SelectedGroup, group_of, has_vote, spliced
from relgui.editing.shorthand import ParsedFormula
from relgui.editing.spacing import extent, is_tidy, laid_out, room_beside
from relgui.editing.structural import EditResult, in_series, without_nodes
from relgui.errors import InputError
from relgui.model.edits import deleted, rewired, with_diagram
from relgui.model.flow import DiagramFlow
from relgui.model.project import IN, OUT, Diagram, Junction, Link, Node, Project
from relgui.text.catalogue import _


def unnamed_items(project: Project, diagram: Diagram, formula: ParsedFormula) -> list[Node]:
    return [
        node
        for node in diagram.nodes
        if not isinstance(node, Junction)
        and (project.original(node.id) or node).id not in formula.named
    ]


def rewired_by_formula(project: Project, diagram: Diagram, formula: ParsedFormula) -> EditResult:
    """Put the formula in the place of the blocks that it names, and of their mirrors."""
    fragment = formula.fragment
    if unnamed := {node.id for node in unnamed_items(project, diagram, formula)}:
        items = {node.id for node in diagram.nodes if not isinstance(node, Junction)}
        result = _partly_rewired(project, diagram, items - unnamed, fragment)
        selection = set(fragment.by_id)
    else:
        bare = replace(diagram, nodes=fragment.nodes, links=fragment.links, notes=(), frames=())
        result = with_annotations_following(diagram, tidy(bare), snug=True)
        selection = set()
    order = {node.id: i for i, node in enumerate(diagram.nodes)}  # tables keep their order
    nodes = sorted(result.nodes, key=lambda node: order.get(node.id, len(order)))
    project = deleted(project, diagram.id, diagram.by_id.keys() - result.by_id.keys())
    return EditResult(with_diagram(project, replace(result, nodes=tuple(nodes))), selection)


def _partly_rewired(
    project: Project, diagram: Diagram, named: set[str], fragment: Diagram
) -> Diagram:
    flow = DiagramFlow(diagram)
    wired = {id for id in named if flow.inputs[id] or flow.outputs[id]}
    rest = without_nodes(diagram, named - wired)
    names = IdAllocator(project)
    names.reserve(fragment.by_id)
    if not wired:
        return in_series(project, rest, (), fragment).project.diagram_by_id[diagram.id]
    first, *others = _places_of(diagram, _with_own_junctions(diagram, flow, wired))
    for group in others:
        rest = _closed_over(rest, group, names)
    box = extent(diagram, first.ids)
    rest, fragment = room_beside(
        without_nodes(rest, first.ids),
        box.left - COLUMN,
        box.centre[1],
        tidy(fragment, in_one_row),
        box.centre,
    )
    # The project must know of the new junctions, so that no id is given twice.
    project = with_diagram(project, replace(rest, id=names.new(Diagram)))
    result = spliced(project, rest, fragment, first.before, first.after, first.two_way)
    return laid_out(result, is_tidy(diagram))


def _with_own_junctions(diagram: Diagram, flow: DiagramFlow, named: set[str]) -> set[str]:
    """Add the votes and other junctions that only these nodes feed."""
    ids = set(named)
    pending = list(named)
    while pending:
        for id in flow.outputs[pending.pop()] - ids:
            if isinstance(diagram.by_id.get(id), Junction) and flow.inputs[id] <= ids:
                ids.add(id)
                pending.append(id)
    return ids


def _places_of(diagram: Diagram, ids: set[str]) -> list[SelectedGroup]:
    """Return the one part that the nodes form, or else several, each in series with all the rest.

    Series parts commute, so bringing them together changes nothing for the other blocks.
    """
    if whole := _linked_group(diagram, ids):
        return [whole]
    flow, groups = DiagramFlow(diagram), []
    for piece in _pieces(flow, ids):
        group = _linked_group(diagram, piece)
        if not group or group.two_way or _has_way_around(flow, group.ids):
            _refuse_scattered()
        groups.append(group)
    return sorted(groups, key=lambda group: extent(diagram, group.ids).left)


def _linked_group(diagram: Diagram, ids: Collection[str]) -> SelectedGroup | None:
    try:
        group = group_of(diagram, ids)
    except InputError:
        return None
    return group if group.before and group.after else None


def _pieces(flow: DiagramFlow, ids: set[str]) -> list[list[str]]:
    """Split the nodes into sets that are linked to each other, or stand side by side."""
    side_by_side = defaultdict(set)
    for id in ids:
        side_by_side[frozenset(flow.inputs[id])].add(id)
    pieces, unvisited = [], set(ids)
    while unvisited:
        piece = [unvisited.pop()]
        for id in piece:
            near = flow.inputs[id] | flow.outputs[id] | side_by_side[frozenset(flow.inputs[id])]
            piece += near & unvisited
            unvisited -= near
        pieces.append(piece)
    return pieces


def _has_way_around(flow: DiagramFlow, ids: frozenset[str]) -> bool:
    reached, pending = {IN, *ids}, [IN]
    while pending:
        fresh = flow.outputs[pending.pop()] - reached
        reached |= fresh
        pending += fresh
    return OUT in reached


def _closed_over(diagram: Diagram, group: SelectedGroup, names: IdAllocator) -> Diagram:
    """Take a series part out, and join what it stood between."""
    before, after = group.before, group.after
    rest = without_nodes(diagram, group.ids)
    if len(before) == 1 or (len(after) == 1 and not has_vote(diagram, after)):
        return rewired(rest, [Link(source, target) for source in before for target in after])
    junction = Junction(names.new(Junction))
    links = [Link(id, junction.id) for id in before] + [Link(junction.id, id) for id in after]
    return rewired(rest, links, nodes=[junction])


def _refuse_scattered() -> NoReturn:
    raise InputError(
        _(
            "These blocks are not one part with one way in and one way out. "
            "Name the other blocks of their groups too."
        )
    )
