"""Building by hand: dropping nodes, drawing links, pasting."""

import math
from collections.abc import Collection
from enum import Enum, auto
from typing import NamedTuple

from msgspec.structs import replace

from relgui.drawing.geometry import GRID, ROW, Rect
from relgui.drawing.nets import far_end
from relgui.editing.annotating import with_annotations_of
from relgui.editing.copying import IdAllocator
from relgui.editing.spacing import footprint, moved_by, moved_to
from relgui.editing.structural import EditResult
from relgui.model.edits import made_two_way, rewired, with_diagram
from relgui.model.flow import DiagramFlow
from relgui.model.project import (
    IN,
    OUT,
    TERMINALS,
    Block,
    Diagram,
    Junction,
    Link,
    Node,
    Project,
    Standby,
    Subsystem,
    Unit,
)
from relgui.model.records import Point


class NodeKind(Enum):
    BLOCK = auto()
    JUNCTION = auto()
    VOTE = auto()
    STANDBY = auto()
    SUBSYSTEM = auto()


class NewNode(NamedTuple):
    project: Project
    node: Node


def new_node(project: Project, kind: NodeKind, at: Point) -> NewNode:
    """Make a node that is in no diagram yet. For a subsystem, the project gains its diagram."""
    names = IdAllocator(project)
    if kind is NodeKind.BLOCK:
        return NewNode(project, Block(names.new(Block), at=at))
    if kind is NodeKind.STANDBY:
        active, spare = Unit(names.new(Block)), Unit(names.new(Block))
        return NewNode(
            project, Standby(names.new(Standby), at=at, active=(active,), spares=(spare,))
        )
    if kind is NodeKind.JUNCTION:
        return NewNode(project, Junction(names.new(Junction), at=at, k=1))
    if kind is NodeKind.VOTE:
        return NewNode(project, Junction(names.new(Junction), at=at, k=2))
    inner = Diagram(names.new(Diagram), in_at=(0, 0), out_at=(720, 0))
    subsystem = Subsystem(names.new(Subsystem), at=at, diagram=inner.id)
    return NewNode(with_diagram(project, inner), subsystem)


def inserted(diagram: Diagram, id: str, link: Link) -> Diagram:
    """Return the diagram with the link cut in two at one of its nodes."""
    halves = [replace(link, target=id), replace(link, source=id)]
    return rewired(diagram, halves, [link])


def linked(project: Project, diagram: Diagram, source: str, target: str) -> Diagram:
    """Link two nodes. What this makes into a cross-link between two branches is two-way."""
    if source == OUT or target == IN:
        source, target = target, source
    junctions = all(type(diagram.by_id.get(id)) is Junction for id in (source, target))
    two_way = junctions and DiagramFlow(diagram).are_parallel_branches(source, target)
    diagram = rewired(diagram, [Link(source, target, two_way)])
    flow = DiagramFlow(diagram)
    for id in (source, target):
        if (
            id not in TERMINALS
            and type(diagram.by_id[id]) is not Junction
            and flow.is_cross_link(id)
        ):
            return as_cross_link(project, diagram, id)
    return diagram


def as_cross_link(project: Project, diagram: Diagram, id: str) -> Diagram:
    """Make a cross-link conduct both ways.

    Where it was drawn from a block's output or into a block's input, the wires there are meant
    to be joined, and that takes a junction. A block straight above or below is tapped as it is.
    """
    names = IdAllocator(project)
    names.reserve(diagram.by_id)
    x, _y = diagram.positions[id]
    for link in [link for link in diagram.links if id in link.ends and not link.two_way]:
        end = far_end(link, id)
        end_x, end_y = diagram.positions[end]
        if type(diagram.by_id.get(end)) is Junction or abs(end_x - x) <= 40:
            continue
        if abs(end_x - x) >= 80:
            tap_x = x
        elif x > end_x:
            tap_x = end_x + 80
        else:
            tap_x = end_x - 80
        tap = Junction(names.new(Junction), at=(tap_x, end_y))
        if link.source == end:
            side, lead = "source", Link(end, tap.id)
        else:
            side, lead = "target", Link(tap.id, end)
        moved = [
            other for other in diagram.links if getattr(other, side) == end and not other.two_way
        ]
        from_tap = [replace(other, **{side: tap.id}) for other in moved]
        diagram = rewired(diagram, [lead, *from_tap], moved, [tap])
    return made_two_way(diagram, [link for link in diagram.links if id in link.ends])


def chained(project: Project, diagram: Diagram, ids: Collection[str]) -> Diagram:
    """Link nodes from left to right."""
    order = sorted(ids, key=lambda id: (id != IN, id == OUT, diagram.positions[id]))
    if len(order) == 2:
        return linked(project, diagram, *order)
    return rewired(diagram, map(Link, order, order[1:]))


def pasted(project: Project, diagram: Diagram, fragment: Diagram, at: Point | None) -> EditResult:
    """Paste the fragment unlinked, at `at` or where it was, and lower until it covers nothing."""
    if at:
        fragment = moved_to(fragment, at)
    box = Rect.covering(footprint(fragment))
    # Blocks may go into a frame, but a frame does not go over another.
    obstacles = footprint(diagram if fragment.frames else replace(diagram, frames=()))
    obstacles += [Rect(*at, *at) for at in (diagram.in_at, diagram.out_at) if at]
    column = [
        rect for rect in obstacles if rect.right > box.left - 110 and rect.left < box.right + 110
    ]
    drop = 0.0
    for rect in sorted(column, key=lambda rect: rect.top):
        if rect.bottom > box.top + drop - 60 and rect.top < box.bottom + drop + 60:
            drop = math.ceil((rect.bottom + ROW - box.top) / GRID) * GRID
    fragment = moved_by(fragment, 0, drop)
    result = with_annotations_of(rewired(diagram, fragment.links, nodes=fragment.nodes), fragment)
    return EditResult(with_diagram(project, result), fragment.by_id)
