"""Copies and mirrors of nodes, within a project or from another."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from relgui.editing.annotating import with_only_annotations
from relgui.editing.copy_names import CopyNames
from relgui.editing.dependence import with_copies_following
from relgui.editing.maintenance import with_resources_of
from relgui.errors import InputError
from relgui.model.annotations import AnnotationKey, WireRoute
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
    Unit,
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


def excerpt(
    diagram: Diagram, ids: Collection[str], keys: Collection[AnnotationKey] = ()
) -> Diagram:
    """Return some nodes with the links among them, and some notes and frames, as a fragment."""
    nodes = tuple(node for node in diagram.nodes if node.id in ids)
    kept = {node.id for node in nodes}
    annotated = with_only_annotations(diagram, keys)
    return Diagram(
        "fragment",
        nodes=nodes,
        links=tuple(link for link in diagram.links if kept.issuperset(link.ends)),
        notes=annotated.notes,
        frames=annotated.frames,
        routes=tuple(route for route in diagram.routes if kept.issuperset(route.ends)),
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
    project: Project,
    fragment: Diagram,
    source: Project | None = None,
    own: bool = True,
    rename: bool = True,
) -> CopiedFragment:
    """Make an independent copy of a fragment.

    `source` is the project that it was taken from: an earlier state of this one if `own`. A mirror
    whose original is neither copied nor in this project becomes the item itself. With `rename`, a
    copy whose name is taken gets the next free one.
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

    copy_names = CopyNames(project)
    copy_names.reserve(node.name for diagram in diagrams for node in diagram.nodes)

    # A diagram that is called as its subsystem is renamed with it.
    titles: dict[tuple[str, str], str] = {}

    def new_name(name: str) -> str:
        return copy_names.of_copy(name) if rename else name

    def copy_of_unit(unit: Unit, group: Node, group_name: str) -> Unit:
        name = group_name if unit.name and unit.name == group.name else new_name(unit.name)
        return replace(unit, id=names.new(Block, unit.id), name=name)

    def copy(node: Node) -> Node:
        id = ids[node.id]
        if node.id in promoted:
            node = replace(promoted[node.id], at=node.at)
        if isinstance(node, Mirror):
            of = (origin.original(node.id) or node).id
            return replace(node, id=id, of=ids.get(of, of))
        name = new_name(node.name)
        if isinstance(node, Subsystem):
            node = replace(node, diagram=diagram_ids.get(node.diagram, node.diagram))
            titles.setdefault((node.diagram, node.name), name)
        if isinstance(node, Standby):
            active, spares = (
                tuple(copy_of_unit(unit, node, name) for unit in units)
                for units in (node.active, node.spares)
            )
            node = replace(node, active=active, spares=spares)
        return replace(node, id=id, name=name)

    def copy_of_diagram(diagram: Diagram) -> Diagram:
        id = diagram_ids.get(diagram.id, diagram.id)
        name = titles.get((id, diagram.name)) or new_name(diagram.name)
        nodes = tuple(map(copy, diagram.nodes))
        return _relinked(replace(diagram, id=id, name=name, nodes=nodes), ids)

    copies = tuple(map(copy_of_diagram, diagrams))
    if source:
        project, copies = with_pasted_parameters(project, copies, source)
        project = with_resources_of(project, source, (n for each in copies for n in each.nodes))
    fragment, *inner_diagrams = copies
    project = replace(project, diagrams=(*project.diagrams, *inner_diagrams))
    return CopiedFragment(with_copies_following(project, origin, ids, own), fragment)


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
    return _relinked(replace(fragment, nodes=tuple(nodes)), ids)


def _relinked(diagram: Diagram, ids: dict[str, str]) -> Diagram:
    def new_ends(source: str, target: str) -> tuple[str, str]:
        return ids.get(source, source), ids.get(target, target)

    links = tuple(Link(*new_ends(*link.ends), link.two_way) for link in diagram.links)
    routes = tuple(WireRoute(*new_ends(*route.ends), route.via) for route in diagram.routes)
    return replace(diagram, links=links, routes=routes)
