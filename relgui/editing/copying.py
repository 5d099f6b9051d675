"""Copies and mirrors of nodes, within a project or from another."""

from collections.abc import Collection, Iterator

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.model.edits import fresh_ids
from relgui.model.parameters import adopted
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
    """Some nodes, and the links among them."""
    nodes = tuple(node for node in diagram.nodes if node.id in ids)
    kept = {node.id for node in nodes}
    return Diagram(
        "fragment", nodes=nodes, links=tuple(k for k in diagram.links if kept.issuperset(k.ends))
    )


class Names:
    """Unused ids, in the style of each kind of node."""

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


def copied(
    project: Project, fragment: Diagram, source: Project | None = None, own: bool = True
) -> tuple[Project, Diagram]:
    """An independent copy of a fragment, and the project with copies of its subsystems' diagrams.

    `source` is the project that it was taken from: an earlier state of this one if `own`. A
    mirror whose original is neither copied nor in this project becomes the item itself.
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
    held = set(fragment.by_id)
    heirs: dict[str, Node] = {}
    # Mirrors come last, when it is known which originals are copied too.
    inner = {n.diagram for n in fragment.nodes if isinstance(n, Subsystem)}
    taken: set[str] = set()
    while True:
        while fresh := sorted(inner & origin.diagram_by_id.keys() - taken):
            taken.update(fresh)
            diagrams += [origin.diagram_by_id[id] for id in fresh]
            held.update(id for d in diagrams for id in d.by_id)
            inner |= {n.diagram for d in diagrams for n in d.nodes if isinstance(n, Subsystem)}
        orphans = [
            (n, original)
            for d in diagrams
            for n in d.nodes
            if isinstance(n, Mirror)
            and (original := origin.original(n.id))
            and original.id not in held
            and (not own or original.id not in project.node_by_id)
        ]
        if not orphans:
            break
        mirror, original = orphans[0]
        heirs[mirror.id] = original
        held.add(original.id)
        inner |= {original.diagram} if isinstance(original, Subsystem) else set()

    names = Names(project)
    ids = {n.id: names.new(type(heirs.get(n.id, n)), n.id) for d in diagrams for n in d.nodes}
    ids |= {original.id: ids[heir] for heir, original in heirs.items() if original.id not in ids}
    homes = {d.id: names.new(Diagram) for d in diagrams[1:]}

    def copy(node: Node) -> Node:
        id = ids[node.id]
        if node.id in heirs:
            node = replace(heirs[node.id], at=node.at)
        if isinstance(node, Mirror):
            of = (origin.original(node.id) or node).id
            return replace(node, id=id, of=ids.get(of, of))
        if isinstance(node, Subsystem):
            return replace(node, id=id, diagram=homes.get(node.diagram, node.diagram))
        if isinstance(node, Standby):
            active, spares = (
                tuple(replace(u, id=names.new(Block, u.id)) for u in units)
                for units in (node.active, node.spares)
            )
            return replace(node, id=id, active=active, spares=spares)
        return replace(node, id=id)

    copies = tuple(
        replace(
            d, id=homes.get(d.id, d.id), nodes=tuple(map(copy, d.nodes)), links=_relinked(d, ids)
        )
        for d in diagrams
    )
    if source:
        project, copies = adopted(project, copies, source)
    return replace(project, diagrams=(*project.diagrams, *copies[1:])), copies[0]


def mirrored(project: Project, fragment: Diagram) -> Diagram:
    """The fragment again, with a mirror for each block and subsystem."""
    names = Names(project)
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
        Link(ids.get(k.source, k.source), ids.get(k.target, k.target), k.two_way)
        for k in diagram.links
    )
