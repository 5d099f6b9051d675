"""Building by structure: in series, in parallel, redundancy, and subsystems."""

from collections.abc import Collection, Mapping, Sequence, Set
from typing import Any, NamedTuple

from msgspec.structs import replace

from relgui.drawing.annotations import annotations_of, held_by
from relgui.drawing.folding import in_one_row
from relgui.drawing.geometry import COLUMN, snapped
from relgui.drawing.layout import tidy
from relgui.editing.annotating import contents, with_annotations_of, without_annotations
from relgui.editing.copying import IdAllocator, copied, excerpt
from relgui.editing.groups import SelectedGroup, fragment_of, group_of, has_vote, spliced
from relgui.editing.spacing import extent, is_tidy, laid_out, place_among, room_below, room_beside
from relgui.editing.twins import one_copy_of_each, one_copy_of_whole
from relgui.errors import InputError
from relgui.model.annotations import AnnotationKey, TitledFrame
from relgui.model.edits import changed, deleted, rewired, with_diagram, without_unused
from relgui.model.flow import DiagramFlow
from relgui.model.hierarchy import DiagramHierarchy
from relgui.model.project import (
    IN,
    OUT,
    TERMINALS,
    Block,
    Diagram,
    Junction,
    Link,
    Mirror,
    Project,
    Subsystem,
)
from relgui.model.records import Point
from relgui.text.catalogue import _


class EditResult(NamedTuple):
    """An edit gives the new project, and the nodes to select in it."""

    project: Project
    selection: Collection[str]


def in_series(
    project: Project,
    diagram: Diagram,
    selected: Collection[str],
    fragment: Diagram,
    ahead: bool = False,
) -> EditResult:
    """Insert the fragment after the selection, or `ahead` of it; with none, at the end."""
    flow = DiagramFlow(diagram)
    two_way, beside = False, None
    if set(selected) - set(TERMINALS):
        group = group_of(diagram, selected)
        box, two_way = extent(diagram, group.ids), group.two_way
        _x, y = beside = box.centre
        if ahead:
            before, after = group.before, group.entries
            x = max((diagram.positions[id][0] for id in before), default=box.left - 2 * COLUMN)
            if x > box.right:  # the chain is folded here
                x = box.left - COLUMN
        else:
            before, after = group.exits, group.after
            x = box.right
    elif IN in selected or (ahead and OUT not in selected) or not flow.inputs[OUT]:
        before, after = [IN], sorted(flow.outputs[IN]) or [OUT]
        x, y = diagram.positions[IN]
    else:
        before, after = sorted(flow.inputs[OUT]), [OUT]
        x, y = extent(diagram, before).right, diagram.positions[OUT][1]
    return _inserted_between(project, diagram, fragment, before, after, (x, y), two_way, beside)


def with_block_data(
    project: Project,
    diagram: Diagram,
    selected: Collection[str],
    blocks: Sequence[Block],
    **fields: Any,
) -> EditResult:
    """Give the fields to these blocks or, if there are none, to a new one after the selection."""
    if blocks:
        return EditResult(changed(project, [block.id for block in blocks], **fields), selected)
    block = Block(IdAllocator(project).new(Block), **fields)
    fragment = Diagram("", nodes=(block,), links=(Link(IN, block.id), Link(block.id, OUT)))
    return in_series(project, diagram, selected, fragment)


def on_wire(project: Project, diagram: Diagram, link: Link, fragment: Diagram) -> EditResult:
    source, target = (diagram.positions[end] for end in link.ends)
    is_fold = not link.two_way and source[0] - target[0] > COLUMN and target[1] > source[1]
    spot = source if is_fold else min(source, target)
    return _inserted_between(
        project, diagram, fragment, [link.source], [link.target], spot, link.two_way
    )


def in_parallel(
    project: Project, diagram: Diagram, selected: Collection[str], fragment: Diagram
) -> EditResult:
    """Put the fragment in parallel with the selection or, with none, with the whole diagram."""
    if not diagram.nodes:
        return in_series(project, diagram, (), fragment)
    group = _whole_if_none(diagram, selected)
    if not group.before or not group.after:
        raise InputError(_("Link the selection on both sides first."))
    opened, fragment = room_below(diagram, extent(diagram, group.ids), tidy(fragment, in_one_row))
    result = spliced(project, opened, fragment, group.before, group.after, group.two_way)
    return EditResult(with_diagram(project, laid_out(result, is_tidy(diagram))), fragment.by_id)


def whole_redundancy(project: Project, diagram: Diagram, selected: Collection[str]) -> EditResult:
    """Add a hot copy of the selection as a whole. Several copies of one part gain one more."""
    ids = set(selected) - set(TERMINALS) or set(diagram.by_id)
    group = group_of(diagram, one_copy_of_whole(project, diagram, ids))
    if has_vote(diagram, group.after):  # the copy backs this branch up; it is no further vote
        junction = Junction(IdAllocator(project).new(Junction))
        fragment = Diagram(
            "", nodes=(junction,), links=(Link(IN, junction.id), Link(junction.id, OUT))
        )
        project = in_series(project, diagram, group.ids, fragment).project
        diagram = project.diagram_by_id[diagram.id]
    project, copy = copied(project, fragment_of(diagram, group))
    edit = in_parallel(project, diagram, group.ids, copy)
    return EditResult(edit.project, {*ids, *group.ids, *edit.selection})


def block_redundancy(project: Project, diagram: Diagram, selected: Collection[str]) -> EditResult:
    """Add a hot copy of each selected block, or of all. Copies side by side count as one."""
    ids = set(selected) - set(TERMINALS) or set(diagram.by_id)
    chosen = one_copy_of_each(project, diagram, ids)
    edit = with_hot_copies(project, diagram, dict.fromkeys(chosen, 1))
    if chosen == ids:
        return edit
    return EditResult(edit.project, {*ids, *edit.selection})


def with_hot_copies(project: Project, diagram: Diagram, more: Mapping[str, int]) -> EditResult:
    """Put `more[id]` further copies in parallel with each of these nodes."""
    twins = {
        node.id: [node.id]
        for node in diagram.nodes
        if node.id in more and type(node) not in (Junction, Mirror)
    }
    result = diagram
    for done in range(max((more[id] for id in twins), default=0)):
        originals = excerpt(diagram, {id for id in twins if more[id] > done})
        project, copies = copied(project, originals)
        for old, new in zip(originals.nodes, copies.nodes):
            twins[old.id].append(new.id)
        result = rewired(result, nodes=copies.nodes)
        project = with_diagram(project, result)
    names = IdAllocator(project)
    dropped = tuple(link for link in diagram.links if not twins.keys().isdisjoint(link.ends))
    arcs = set(diagram.arcs)
    added: list[Link] = []
    junctions: dict[str, Junction] = {}
    for source, target in replace(diagram, links=dropped).arcs:
        sources, targets = (twins.get(id, [id]) for id in (source, target))
        # A vote must count the copies once, and many-to-many wires read better with a dot.
        joins_stages = target in twins and (target, source) not in arcs
        if source in twins and (joins_stages or has_vote(diagram, [target])):
            if source not in junctions:
                junctions[source] = Junction(names.new(Junction))
                added += [Link(id, junctions[source].id) for id in sources]
            sources = [junctions[source].id]
        added += [Link(a, b) for a in sources for b in targets]
    result = rewired(result, added, dropped, junctions.values())
    return EditResult(
        with_diagram(project, tidy(result)), {id for ids in twins.values() for id in ids}
    )


def collapsed(project: Project, diagram: Diagram, selected: Collection[str]) -> EditResult:
    group = _require_one_way(group_of(diagram, selected))
    names = IdAllocator(project)
    box = extent(diagram, group.ids)
    _x, y = snapped(box.centre)
    keys = _annotations_within(diagram, group.ids)
    annotated = excerpt(diagram, group.ids, keys)
    inner = replace(
        with_annotations_of(fragment_of(diagram, group), annotated),
        id=names.new(Diagram),
        in_at=(box.left - 120, y),
        out_at=(box.right + 120, y),
    )
    node = Subsystem(names.new(Subsystem), at=place_among(diagram, group.ids), diagram=inner.id)
    links = [Link(id, node.id) for id in group.before] + [Link(node.id, id) for id in group.after]
    rest = without_annotations(without_nodes(diagram, group.ids), keys)
    outer = _in_old_order(diagram, rewired(rest, links, nodes=[node]))
    project = with_diagram(project, laid_out(outer, is_tidy(diagram)))
    return EditResult(with_diagram(project, inner), [node.id])


def expanded(project: Project, diagram: Diagram, node: Subsystem) -> EditResult:
    group = _require_one_way(group_of(diagram, [node.id]))
    hierarchy = DiagramHierarchy(project)
    if node.diagram not in hierarchy.users or hierarchy.self_containing():
        raise InputError(_("Mend the problems of this subsystem first."))
    mirrors = (mirror for of_one_node in hierarchy.mirrors.values() for mirror in of_one_node)
    if any(project.original(mirror.id) is node for mirror in mirrors):
        raise InputError(_("A mirror stands for this subsystem. Delete the mirror first."))
    fragment = project.diagram_by_id[node.diagram]
    if len(hierarchy.users[node.diagram]) > 1:
        project, fragment = copied(project, fragment)
    elif fragment.id != project.system.id:
        project = replace(
            project, diagrams=tuple(other for other in project.diagrams if other.id != fragment.id)
        )
    outer = without_nodes(diagram, group.ids)
    if fragment.nodes:
        x, y = diagram.positions[node.id]
        outer, fragment = room_beside(outer, x - COLUMN, y, fragment, (x, y))
        outer = with_annotations_of(
            outer, excerpt(fragment, fragment.by_id, annotations_of(fragment))
        )
    outer = _in_old_order(diagram, spliced(project, outer, fragment, group.before, group.after))
    project = with_diagram(project, laid_out(outer, is_tidy(diagram)))
    return EditResult(without_unused(project, [node.diagram]), fragment.by_id)


def removed(
    project: Project,
    diagram: Diagram,
    ids: Collection[str],
    links: Collection[Link],
    keys: Collection[AnnotationKey] = (),
) -> EditResult:
    """Delete nodes, links, notes and frames. A tidy drawing closes up if it is still one piece."""
    if keys:
        project = with_diagram(project, without_annotations(diagram, keys))
    project = deleted(project, diagram.id, ids, links)
    result = project.diagram_by_id.get(diagram.id)
    if result and ids and not links and is_tidy(diagram):
        flow = DiagramFlow(result)
        if flow.leading_out(flow.fed()).issuperset(result.by_id):
            project = with_diagram(project, tidy(result))
    return EditResult(project, ())


def _inserted_between(
    project: Project,
    diagram: Diagram,
    fragment: Diagram,
    before: list[str],
    after: list[str],
    spot: tuple[float, float],
    two_way: bool,
    beside: Point | None = None,
) -> EditResult:
    sources, targets = set(before), set(after)
    old = [
        link
        for link in diagram.links
        if (link.source in sources and link.target in targets)
        or (link.two_way and link.source in targets and link.target in sources)
    ]
    if len(before) > 1 and has_vote(diagram, after):
        raise InputError(_("Select a part that has one way in and one way out."))
    fragment = tidy(fragment, in_one_row)
    opened, fragment = room_beside(rewired(diagram, drop=old), *spot, fragment, beside)
    result = spliced(project, opened, fragment, before, after, two_way)
    return EditResult(with_diagram(project, laid_out(result, is_tidy(diagram))), fragment.by_id)


def _annotations_within(diagram: Diagram, ids: Set[str]) -> set[AnnotationKey]:
    """Return the frames that hold only a part of these nodes, and the notes in them."""
    blocks = {id for id, node in diagram.by_id.items() if type(node) is not Junction}
    frames = [
        key
        for key, frame in annotations_of(diagram).items()
        if isinstance(frame, TitledFrame)
        and set() < blocks.intersection(held_by(frame, diagram.positions)) < (blocks & ids)
    ]
    return contents(diagram, frames).keys


def _whole_if_none(diagram: Diagram, selected: Collection[str]) -> SelectedGroup:
    return group_of(diagram, set(selected) - set(TERMINALS) or diagram.by_id)


def _require_one_way(group: SelectedGroup) -> SelectedGroup:
    if group.two_way or not group.ids:
        raise InputError(_("Select a part that has one way in and one way out."))
    return group


def _in_old_order(old: Diagram, new: Diagram) -> Diagram:
    """List the new nodes where the old ones stood, so that tables keep their order."""
    place = {node.id: i for i, node in enumerate(old.nodes)}
    gap = min(i for id, i in place.items() if id not in new.by_id)
    return replace(new, nodes=tuple(sorted(new.nodes, key=lambda node: place.get(node.id, gap))))


def without_nodes(diagram: Diagram, ids: Set[str]) -> Diagram:
    return replace(
        diagram,
        nodes=tuple(node for node in diagram.nodes if node.id not in ids),
        links=tuple(link for link in diagram.links if ids.isdisjoint(link.ends)),
    )
