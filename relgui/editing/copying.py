"""Copies and mirrors of nodes, within a project or from another."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.model.edits import fresh_ids
from relgui.model.parameters import with_pasted_parameters
from relgui.model.project import (
    Block,
    Diagram,
    Junction,
    Link,
    Mirror,
    Node,
    Project,
    Standby,
    Subsystem,
)
from relgui.text.catalogue import _
from relgui.text.units import time_unit

_PREFIXES: dict[type, str] = {
    Block: "",
    Junction: "j",
    Mirror: "m",
    Subsystem: "S",
    Standby: "G",
    Diagram: "d",
}


def excerpt(diagram: Diagram, ids: Collection[str]) -> Diagram:
    """Return some nodes, and the links among them, as a fragment."""
    nodes = tuple(node for node in diagram.nodes if node.id in ids)
    kept = {node.id for node in nodes}
    return Diagram(
        "fragment",
        nodes=nodes,
        links=tuple(link for link in diagram.links if kept.issuperset(link.ends)),
    )


class IdAllocator:
    """This gives out unused ids, in the style of each kind of node."""

    def __init__(self, project: Project) -> None:
        self._taken = project.ids | set(project.diagram_by_id)
        self._series: dict[str, Iterator[str]] = {}

    def new(self, kind: type, wanted: str = "") -> str:
        if not wanted or wanted in self._taken:
            prefix = _PREFIXES[kind]
            wanted = next(self._series.setdefault(prefix, fresh_ids(self._taken, prefix)))
        self._taken.add(wanted)
        return wanted

    def reserve(self, ids: Collection[str]) -> None:
        self._taken.update(ids)


class CopiedFragment(NamedTuple):
    """The project has gained copies of the diagrams of the fragment's subsystems."""

    project: Project
    fragment: Diagram


def copied(
    project: Project, fragment: Diagram, source: Project | None = None, own: bool = True
) -> CopiedFragment:
    """Make an independent copy of a fragment.

    `source` is the project that it was taken from: an earlier state of this one if `own`. A mirror
    whose original is neither copied nor in this project becomes the item itself.
    """
    origin = source or project
    if origin.time_unit != project.time_unit:
        raise InputError(
            _(
                "The copied blocks count time in “{a}”, and this project in “{b}”.",
                a=time_unit(origin.time_unit),
                b=time_unit(project.time_unit),
            )
        )
    diagrams = [fragment]
    copied_ids = set(fragment.by_id)
    # The original that takes the place of each orphaned mirror.
    promoted: dict[str, Node] = {}
    # Mirrors come last, when it is known which originals are copied too.
    used_diagrams = {node.diagram for node in fragment.nodes if isinstance(node, Subsystem)}
    taken: set[str] = set()
    while True:
        while fresh := sorted(used_diagrams & origin.diagram_by_id.keys() - taken):
            taken.update(fresh)
            diagrams += [origin.diagram_by_id[id] for id in fresh]
            copied_ids.update(id for diagram in diagrams for id in diagram.by_id)
            used_diagrams |= {
                node.diagram
                for diagram in diagrams
                for node in diagram.nodes
                if isinstance(node, Subsystem)
            }
        orphans = []
        for mirror in (
            node for diagram in diagrams for node in diagram.nodes if isinstance(node, Mirror)
        ):
            original = origin.original(mirror.id)
            if not original or original.id in copied_ids:
                continue
            if not own or original.id not in project.node_by_id:
                orphans.append((mirror, original))
        if not orphans:
            break
        mirror, original = orphans[0]
        promoted[mirror.id] = original
        copied_ids.add(original.id)
        if isinstance(original, Subsystem):
            used_diagrams.add(original.diagram)

    names = IdAllocator(project)
    ids = {
        node.id: names.new(type(promoted.get(node.id, node)), node.id)
        for diagram in diagrams
        for node in diagram.nodes
    }
    ids |= {
        original.id: ids[mirror_id]
        for mirror_id, original in promoted.items()
        if original.id not in ids
    }
    diagram_ids = {diagram.id: names.new(Diagram) for diagram in diagrams[1:]}

    def copy(node: Node) -> Node:
        id = ids[node.id]
        if node.id in promoted:
            node = replace(promoted[node.id], at=node.at)
        if isinstance(node, Mirror):
            of = (origin.original(node.id) or node).id
            return replace(node, id=id, of=ids.get(of, of))
        if isinstance(node, Subsystem):
            return replace(node, id=id, diagram=diagram_ids.get(node.diagram, node.diagram))
        if isinstance(node, Standby):
            active, spares = (
                tuple(replace(unit, id=names.new(Block, unit.id)) for unit in units)
                for units in (node.active, node.spares)
            )
            return replace(node, id=id, active=active, spares=spares)
        return replace(node, id=id)

    copies = tuple(
        replace(
            diagram,
            id=diagram_ids.get(diagram.id, diagram.id),
            nodes=tuple(map(copy, diagram.nodes)),
            links=_relinked(diagram, ids),
        )
        for diagram in diagrams
    )
    if source:
        project, copies = with_pasted_parameters(project, copies, source)
    fragment, *inner_diagrams = copies
    return CopiedFragment(replace(project, diagrams=(*project.diagrams, *inner_diagrams)), fragment)


def mirrored(project: Project, fragment: Diagram) -> Diagram:
    """Return the fragment again, with a mirror for each block and subsystem."""
    names = IdAllocator(project)
    nodes: list[Node] = []
    for node in fragment.nodes:
        if isinstance(node, Junction):
            nodes.append(replace(node, id=names.new(Junction)))
        elif original := project.original(node.id):
            nodes.append(Mirror(names.new(Mirror), at=node.at, of=original.id))
        else:
            raise InputError(_("There is no block or subsystem “{id}” to mirror.", id=node.id))
    ids = {old.id: new.id for old, new in zip(fragment.nodes, nodes)}
    return replace(fragment, nodes=tuple(nodes), links=_relinked(fragment, ids))


def _relinked(diagram: Diagram, ids: dict[str, str]) -> tuple[Link, ...]:
    return tuple(
        Link(ids.get(link.source, link.source), ids.get(link.target, link.target), link.two_way)
        for link in diagram.links
    )
