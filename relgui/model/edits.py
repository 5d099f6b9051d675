"""The basic edits. Each takes a project or a diagram and returns a new one."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import count
from typing import Any

from msgspec.structs import replace

from relgui.model.flow import Flow
from relgui.model.hierarchy import Hierarchy
from relgui.model.project import (
    IN,
    MAX_COORDINATE,
    OUT,
    TERMINALS,
    Diagram,
    Link,
    Mirror,
    Node,
    Point,
    Project,
    Subsystem,
)


def fresh_ids(taken: Collection[str], prefix: str = "") -> Iterator[str]:
    return (id for n in count(1) if (id := f"{prefix}{n}") not in taken)


def with_diagram(project: Project, diagram: Diagram) -> Project:
    """Put the diagram in the place of its namesake, or add it."""
    if diagram.id not in project.diagram_by_id:
        return replace(project, diagrams=(*project.diagrams, diagram))
    return replace(
        project, diagrams=tuple(diagram if d.id == diagram.id else d for d in project.diagrams)
    )


def with_nodes(project: Project, nodes: Iterable[Node]) -> Project:
    """Put nodes in the places of their namesakes."""
    new = {node.id: node for node in nodes}
    for id in {project.home[id] for id in new}:
        diagram = project.diagram_by_id[id]
        changed = tuple(new.get(node.id, node) for node in diagram.nodes)
        project = with_diagram(project, replace(diagram, nodes=changed))
    return project


def changed(project: Project, ids: Iterable[str], **fields: Any) -> Project:
    return with_nodes(project, [replace(project.node_by_id[id], **fields) for id in ids])


def placed(diagram: Diagram, places: Mapping[str, Point]) -> Diagram:
    def within(at: Point) -> Point:
        x, y = at
        if abs(x) <= MAX_COORDINATE and abs(y) <= MAX_COORDINATE:
            return at
        return max(-MAX_COORDINATE, min(x, MAX_COORDINATE)), max(
            -MAX_COORDINATE, min(y, MAX_COORDINATE)
        )

    return replace(
        diagram,
        in_at=within(places[IN]) if IN in places else diagram.in_at,
        out_at=within(places[OUT]) if OUT in places else diagram.out_at,
        nodes=tuple(
            replace(n, at=within(places[n.id])) if n.id in places else n for n in diagram.nodes
        ),
    )


def unplaced(diagrams: Iterable[Diagram]) -> tuple[Diagram, ...]:
    return tuple(
        replace(d, in_at=None, out_at=None, nodes=tuple(replace(n, at=None) for n in d.nodes))
        for d in diagrams
    )


def shifted(diagram: Diagram, ids: Iterable[str], dx: float, dy: float) -> Diagram:
    at = diagram.positions
    return placed(diagram, {id: (at[id][0] + dx, at[id][1] + dy) for id in ids})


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


def replaced(diagram: Diagram, heirs: Mapping[str, Node]) -> Diagram:
    """Each of these nodes gives its place and its links to its heir. Several may share one."""

    def heir(id: str) -> str:
        return heirs[id].id if id in heirs else id

    nodes = {heir(node.id): heirs.get(node.id, node) for node in diagram.nodes}
    links = (Link(heir(link.source), heir(link.target), link.two_way) for link in diagram.links)
    return replace(
        diagram, nodes=tuple(nodes.values()), links=tuple(k for k in links if k.source != k.target)
    )


def made_two_way(diagram: Diagram, links: Collection[Link], two_way: bool = True) -> Diagram:
    return rewired(diagram, [replace(link, two_way=two_way) for link in links], links)


def deleted(
    project: Project, diagram_id: str, ids: Collection[str], links: Collection[Link] = ()
) -> Project:
    """Delete nodes and links. A chain closes over its gap; a mirror inherits its original."""
    diagram = project.diagram_by_id[diagram_id]
    gone = set(ids) - set(TERMINALS)
    attached = [link for link in diagram.links if link.source in gone or link.target in gone]
    kept = replace(diagram, nodes=tuple(node for node in diagram.nodes if node.id not in gone))
    healed = _healing(rewired(diagram, drop=links), gone)
    result = with_diagram(project, rewired(kept, healed, [*attached, *links]))
    inner = [n.diagram for id in gone if isinstance(n := project.node_by_id[id], Subsystem)]
    return without_unused(_inherited(project, result), inner)


def without_unused(project: Project, candidates: Iterable[str]) -> Project:
    """Drop those of these diagrams that nothing uses now, and whatever they alone used."""
    pending = list(candidates)
    while pending:
        users = Hierarchy(project).users
        unused = {id for id in pending if users.get(id) == [] and id != project.system.id}
        dropped = [project.diagram_by_id[id] for id in unused]
        kept = replace(project, diagrams=tuple(d for d in project.diagrams if d.id not in unused))
        project = _inherited(project, kept)
        pending = [n.diagram for d in dropped for n in d.nodes if isinstance(n, Subsystem)]
    return project


def _healing(diagram: Diagram, gone: set[str]) -> list[Link]:
    """Links across each deleted stretch that was the only way on from, or into, its neighbours.

    Healing a parallel branch would short the others, so it is not healed.
    """
    flow = Flow(diagram)
    healed = []
    left = set(gone)
    while left:
        stretch = [left.pop()]
        for id in stretch:
            fresh = (flow.inputs[id] | flow.outputs[id]) & left
            left -= fresh
            stretch += fresh
        before = {n for id in stretch for n in flow.inputs[id]} - gone
        after = {n for id in stretch for n in flow.outputs[id]} - gone
        only_way_on = all(flow.outputs[n] <= gone for n in before)
        only_way_in = all(flow.inputs[n] <= gone for n in after)
        if before == after and len(before) == 2:
            a, b = sorted(before)
            if any(len(flow.inputs[n] | flow.outputs[n]) == 2 for n in before):
                healed.append(Link(a, b, True))
        elif (
            (only_way_on or only_way_in)
            and before.isdisjoint(after)
            and (before, after) != ({IN}, {OUT})
        ):
            voted = any(getattr(diagram.by_id.get(id), "k", 1) > 1 for id in after)
            if not voted or (len(before) == 1 and only_way_on):
                healed += [Link(a, b) for a in before for b in after]
    return sorted(healed, key=lambda link: link.ends)


def _inherited(old: Project, new: Project) -> Project:
    """Where an original has gone, its first mirror becomes it, and lists forget what has gone."""
    mirrors = [node for node in new.node_by_id.values() if isinstance(node, Mirror)]
    for mirror in mirrors:
        if not new.original(mirror.id) and (was := old.original(mirror.id)):
            heir = (
                replace(mirror, of=was.id)
                if was.id in new.node_by_id
                else replace(was, at=mirror.at)
            )
            home = new.diagram_by_id[new.home[mirror.id]]
            new = with_diagram(new, replaced(home, {mirror.id: heir}))

    def surviving(ids: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(id for id in ids if id in new.node_by_id)

    return replace(
        new,
        overlay=surviving(new.overlay),
        failed=surviving(new.failed),
        compare=surviving(new.compare),
    )
