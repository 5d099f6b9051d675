"""Each of these basic edits takes a project or a diagram, and returns a new one."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import count
from typing import Any

from msgspec.structs import replace

from relgui.model.annotations import WireRoute
from relgui.model.flow import DiagramFlow
from relgui.model.hierarchy import DiagramHierarchy
from relgui.model.project import (
    IN,
    OUT,
    TERMINALS,
    DesignItem,
    Diagram,
    Link,
    Mirror,
    Node,
    Project,
    Question,
    Subsystem,
    design_fields,
)
from relgui.model.records import MAX_COORDINATE, Point


def fresh_ids(taken: Collection[str], prefix: str = "") -> Iterator[str]:
    for number in count(1):
        id = f"{prefix}{number}"
        if id not in taken:
            yield id


def with_diagram(project: Project, diagram: Diagram) -> Project:
    """Put the diagram in place of the one with the same id, or add it."""
    if diagram.id not in project.diagram_by_id:
        return replace(project, diagrams=(*project.diagrams, diagram))
    diagrams = tuple(diagram if old.id == diagram.id else old for old in project.diagrams)
    return replace(project, diagrams=diagrams)


def with_kept_design(project: Project, diagrams: tuple[Diagram, ...]) -> Project:
    """Put a design that a baseline or a variant has kept in place of the project's own."""
    fields = design_fields(diagrams[0])
    if any(fields.values()):
        diagrams = replace(diagrams[0], **design_fields(Diagram(""))), *diagrams[1:]
    return replace(project, diagrams=diagrams, pivots=(), **fields)


def with_nodes(project: Project, nodes: Iterable[Node]) -> Project:
    """Put the nodes in place of those with the same ids."""
    new = {node.id: node for node in nodes}
    for id in {project.home[id] for id in new}:
        diagram = project.diagram_by_id[id]
        changed = tuple(new.get(node.id, node) for node in diagram.nodes)
        project = with_diagram(project, replace(diagram, nodes=changed))
    return project


def changed(project: Project, ids: Iterable[str], **fields: Any) -> Project:
    """Set these fields in each of these nodes."""
    return with_nodes(project, [replace(project.node_by_id[id], **fields) for id in ids])


def placed(diagram: Diagram, places: Mapping[str, Point]) -> Diagram:
    """Move nodes and terminals to these places, within the limits of the canvas."""
    if diagram.routes:
        routes = (following(route, diagram.positions, places) for route in diagram.routes)
        diagram = replace(diagram, routes=tuple(filter(None, routes)))
    nodes = []
    for node in diagram.nodes:
        if node.id in places:
            node = replace(node, at=within_limits(places[node.id]))
        nodes.append(node)
    if IN in places:
        diagram = replace(diagram, in_at=within_limits(places[IN]))
    if OUT in places:
        diagram = replace(diagram, out_at=within_limits(places[OUT]))
    return replace(diagram, nodes=tuple(nodes))


def following(
    route: WireRoute, positions: Mapping[str, Point], places: Mapping[str, Point]
) -> WireRoute | None:
    """Return the route once nodes have moved from `positions` to `places`, or None if it is stale.

    It moves as a whole if both its ends do. Otherwise a detour keeps its stub at each end, and a
    route is stale when a node has passed its first corner.
    """
    if places.keys().isdisjoint(route.ends):
        return route
    if not route.via or not positions.keys() >= set(route.ends):
        return None
    moves = []
    for id in route.ends:
        (x, y), (new_x, new_y) = positions[id], places.get(id, positions[id])
        moves.append((new_x - x, new_y - y))
    via = list(route.via)
    if moves[0] == moves[1]:
        dx, dy = moves[0]
        via = [(x + dx, y + dy) for x, y in via]
    elif len(via) > 1:
        for id, (dx, dy), corner, onward in zip(route.ends, moves, (0, -1), (1, -2)):
            axis = 0 if route.via[corner][0] == route.via[onward][0] else 1
            reach = via[corner][axis] - positions[id][axis]
            if len(via) >= 4:
                for i in (corner, onward):
                    x, y = via[i]
                    via[i] = (x + dx, y) if axis == 0 else (x, y + dy)
            elif reach * (reach - (dx, dy)[axis]) < 0:
                return None
    return replace(route, via=tuple(map(within_limits, via)))


def within_limits(point: Point) -> Point:
    x, y = point
    if abs(x) <= MAX_COORDINATE and abs(y) <= MAX_COORDINATE:
        return point
    x = max(-MAX_COORDINATE, min(x, MAX_COORDINATE))
    y = max(-MAX_COORDINATE, min(y, MAX_COORDINATE))
    return x, y


def unplaced(diagrams: Iterable[Diagram]) -> tuple[Diagram, ...]:
    """Return the diagrams without what only their drawing needs: places, colours and notes."""
    bare = []
    for diagram in diagrams:
        nodes = tuple(
            replace(node, at=None, colour=None)
            if isinstance(node, DesignItem)
            else replace(node, at=None)
            for node in diagram.nodes
        )
        undrawn = replace(diagram, in_at=None, out_at=None, notes=(), frames=(), routes=())
        bare.append(replace(undrawn, nodes=nodes))
    return tuple(bare)


def shifted(diagram: Diagram, ids: Iterable[str], dx: float, dy: float) -> Diagram:
    places = {}
    for id in ids:
        x, y = diagram.positions[id]
        places[id] = x + dx, y + dy
    return placed(diagram, places)


def rewired(
    diagram: Diagram,
    add: Iterable[Link] = (),
    drop: Collection[Link] = (),
    nodes: Iterable[Node] = (),
) -> Diagram:
    """Add nodes and links, and drop links. A link that is there already is not added again."""
    dropped = set(drop)
    links = dict.fromkeys(link for link in diagram.links if link not in dropped)
    for link in add:
        source, target = link.ends
        if source == OUT or target == IN:
            if not link.two_way:
                continue
            source, target = target, source
        two_way = link.two_way and source != IN and target != OUT
        if (
            source == target
            or Link(source, target, True) in links
            or Link(target, source, True) in links
        ):
            continue
        if two_way or Link(target, source) in links:
            links.pop(Link(source, target), None)
            links.pop(Link(target, source), None)
            two_way = True
        links[Link(source, target, two_way)] = None
    return replace(diagram, nodes=(*diagram.nodes, *nodes), links=tuple(links))


def with_replacements(diagram: Diagram, replacements: Mapping[str, Node]) -> Diagram:
    """Give each node's place and links to its replacement. Several nodes may share one."""

    def new_id(id: str) -> str:
        return replacements[id].id if id in replacements else id

    nodes = {new_id(node.id): replacements.get(node.id, node) for node in diagram.nodes}
    links = (Link(new_id(link.source), new_id(link.target), link.two_way) for link in diagram.links)
    return replace(
        diagram,
        nodes=tuple(nodes.values()),
        links=tuple(link for link in links if link.source != link.target),
    )


def made_two_way(diagram: Diagram, links: Collection[Link], two_way: bool = True) -> Diagram:
    return rewired(diagram, [replace(link, two_way=two_way) for link in links], links)


def deleted(
    project: Project, diagram_id: str, ids: Collection[str], links: Collection[Link] = ()
) -> Project:
    """Delete nodes and links.

    A chain closes over its gap, and a mirror takes the place of its deleted original.
    """
    diagram = project.diagram_by_id[diagram_id]
    gone = set(ids) - set(TERMINALS)
    attached = [link for link in diagram.links if link.source in gone or link.target in gone]
    kept = replace(diagram, nodes=tuple(node for node in diagram.nodes if node.id not in gone))
    closing = _closing_links(rewired(diagram, drop=links), gone)
    result = with_diagram(project, rewired(kept, closing, [*attached, *links]))
    gone_nodes = [project.node_by_id[id] for id in gone]
    inner = [node.diagram for node in gone_nodes if isinstance(node, Subsystem)]
    return without_unused(without_dangling_references(project, result), inner)


def without_unused(project: Project, candidates: Iterable[str]) -> Project:
    """Drop those of these diagrams that nothing uses now, and whatever they alone used."""
    pending = list(candidates)
    while pending:
        users = DiagramHierarchy(project).users
        roots = {project.system.id, *(phase.diagram for phase in project.phases)}
        unused = {id for id in pending if users.get(id) == [] and id not in roots}
        dropped = [project.diagram_by_id[id] for id in unused]
        kept = replace(
            project,
            diagrams=tuple(diagram for diagram in project.diagrams if diagram.id not in unused),
        )
        project = without_dangling_references(project, kept)
        pending = [
            node.diagram
            for diagram in dropped
            for node in diagram.nodes
            if isinstance(node, Subsystem)
        ]
    return project


def _closing_links(diagram: Diagram, gone: set[str]) -> list[Link]:
    """Return links across each deleted stretch that was its neighbours' only way on, or in.

    A link across a parallel branch would short the other branches, so it gets none.
    """
    flow = DiagramFlow(diagram)
    closing = []
    unvisited = set(gone)
    while unvisited:
        stretch = [unvisited.pop()]
        for id in stretch:
            adjacent = (flow.inputs[id] | flow.outputs[id]) & unvisited
            unvisited -= adjacent
            stretch += adjacent
        before = {node for id in stretch for node in flow.inputs[id]} - gone
        after = {node for id in stretch for node in flow.outputs[id]} - gone
        only_way_on = all(flow.outputs[node] <= gone for node in before)
        only_way_in = all(flow.inputs[node] <= gone for node in after)
        if before == after and len(before) == 2:
            a, b = sorted(before)
            if any(len(flow.inputs[node] | flow.outputs[node]) == 2 for node in before):
                closing.append(Link(a, b, True))
        elif (
            (only_way_on or only_way_in)
            and before.isdisjoint(after)
            and (before, after) != ({IN}, {OUT})
        ):
            feeds_voter = any(getattr(diagram.by_id.get(id), "k", 1) > 1 for id in after)
            if not feeds_voter or (len(before) == 1 and only_way_on):
                closing += [Link(a, b) for a in before for b in after]
    return sorted(closing, key=lambda link: link.ends)


def without_dangling_references(old: Project, new: Project) -> Project:
    """Make the first mirror of a deleted original the original, and drop deleted ids from lists."""
    mirrors = [node for node in new.node_by_id.values() if isinstance(node, Mirror)]
    for mirror in mirrors:
        if not new.original(mirror.id) and (original := old.original(mirror.id)):
            replacement: Node
            if original.id in new.node_by_id:
                replacement = replace(mirror, of=original.id)
            else:
                replacement = replace(original, at=mirror.at)
            home = new.diagram_by_id[new.home[mirror.id]]
            new = with_diagram(new, with_replacements(home, {mirror.id: replacement}))

    def surviving(ids: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(id for id in ids if id in new.node_by_id)

    causes = (replace(cause, members=surviving(cause.members)) for cause in new.common_causes)
    phases = (
        replace(phase, loads={id: phase.loads[id] for id in surviving(tuple(phase.loads))})
        for phase in new.phases
    )
    return replace(
        new,
        common_causes=tuple(cause for cause in causes if cause.members),
        phases=tuple(phases),
        overlay=surviving(new.overlay),
        failed=surviving(new.failed),
        compare=surviving(new.compare),
    )


def with_question(project: Project, question: Question) -> Project:
    """Return the project with another question, which the optimiser and allocation follow."""
    optimization = project.optimization
    if optimization:
        measure = "availability" if question == "availability" else "P"
        optimization = replace(optimization, measure=measure)
    if question == "availability" and project.target_availability is not None:
        project = replace(project, allocate_for="availability")
    elif question == "mission" and project.allocate_for == "availability":
        project = replace(project, allocate_for="P")
    return replace(project, question=question, optimization=optimization)
