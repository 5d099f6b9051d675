"""The four ways of giving a selection a spare, each as the project that results.

A spare backs up the physical item, so it serves wherever the item is mirrored. “Each block” reaches
every unit of a counted block and every block in a subsystem. A standby group counts as one block,
whose spare is a second such group.
"""

from collections.abc import Collection, Iterable
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from relgui.drawing.layout import tidy
from relgui.editing import standby, structural
from relgui.editing.copying import IdAllocator, copied, excerpt
from relgui.errors import InputError
from relgui.model.edits import with_diagram, with_nodes, with_replacements
from relgui.model.naming import refuse
from relgui.model.project import (
    IN,
    OUT,
    Block,
    Diagram,
    Element,
    Junction,
    Link,
    Mirror,
    Node,
    Project,
    Standby,
    Subsystem,
)
from relgui.progress import checkpoint
from relgui.text.catalogue import _

MAX_SPARED_UNITS = 200  # of one block: each is drawn with its spare


class _MirrorPair(NamedTuple):
    mirror: Mirror
    original: Node


class _SingleUnits(NamedTuple):
    """The project is the same system, in which each of these nodes is one unit or one group."""

    project: Project
    nodes: list[Node]


def whole_hot(project: Project, ids: Collection[str]) -> Project:
    nodes = _originals(project, ids)
    if len(nodes) == 1:
        _require_no_outside_mirrors(project, _with_contents(project, nodes), nodes[0])
        return _with_hot_spares(project, nodes)
    diagram = _common_diagram(project, ids)
    _require_no_outside_mirrors(project, _with_contents(project, [diagram.by_id[id] for id in ids]))
    return structural.whole_redundancy(project, diagram, ids).project


def each_hot(project: Project, ids: Collection[str]) -> Project:
    return _with_hot_spares(*_split_into_units(project, ids))


def whole_cold(project: Project, ids: Collection[str]) -> Project:
    nodes = _originals(project, ids)
    if len(nodes) == 1 and isinstance(nodes[0], Element):
        return _with_cold_spares(project, nodes)
    home, chosen = _common_diagram(project, ids).id, set(ids)
    _require_no_outside_mirrors(
        project, _with_contents(project, [project.node_by_id[id] for id in ids])
    )
    while True:
        diagram = project.diagram_by_id[home]
        inner = [
            node for node in diagram.nodes if node.id in chosen and isinstance(node, Subsystem)
        ]
        if not inner:
            break
        project, contents = structural.expanded(project, diagram, inner[0])
        chosen = (chosen - {inner[0].id}) | set(contents)
    nodes = _originals(project, chosen)
    if len(nodes) == 1:
        return _with_cold_spares(project, nodes)
    return standby.whole_standby(project, diagram, chosen).project


def each_cold(project: Project, ids: Collection[str]) -> Project:
    return _with_cold_spares(*_split_into_units(project, ids))


def _originals(project: Project, ids: Collection[str]) -> list[Node]:
    """Return the items that these nodes stand for, each once, in the project's order."""
    originals = [project.original(id) for id in ids]
    wanted = {original.id for original in originals if original}
    nodes: list[Node] = [
        node
        for node in project.node_by_id.values()
        if node.id in wanted and not isinstance(node, Junction)
    ]
    if not nodes:
        raise InputError(_("Select a block first."))
    return nodes


def _common_diagram(project: Project, ids: Collection[str]) -> Diagram:
    home, *others = {project.home[id] for id in ids}
    if others:
        raise InputError(_("Select a part that has one way in and one way out."))
    return project.diagram_by_id[home]


def _with_contents(project: Project, nodes: Iterable[Node]) -> dict[str, Node]:
    """Return these nodes by id, with all that lies in the subsystems among them."""
    contents = {}
    pending = list(nodes)
    for node in pending:
        if node.id not in contents:
            contents[node.id] = node
            if isinstance(node, Subsystem):
                pending += project.diagram_by_id[node.diagram].nodes
    return contents


def _mirrors(project: Project) -> list[_MirrorPair]:
    pairs = []
    for node in project.node_by_id.values():
        if isinstance(node, Mirror) and (original := project.original(node.id)):
            pairs.append(_MirrorPair(node, original))
    return pairs


def _require_no_outside_mirrors(
    project: Project, part: Collection[str], whole: Node | None = None
) -> None:
    """A part that shares an item with the rest has no copy that could stand in for it.

    Mirrors of the `whole` part are no obstacle, for they can follow it.
    """
    for mirror, original in _mirrors(project):
        if original is not whole and (mirror.id in part) != (original.id in part):
            text = _("Its mirror {name} ties the chosen part to the rest.", name=mirror.id)
            refuse(original, text)


def _split_into_units(project: Project, ids: Collection[str]) -> _SingleUnits:
    """Split the selection into the single blocks and groups that it stands for."""
    chosen = [node.id for node in _originals(project, ids)]
    while True:
        part = _with_contents(project, _originals(project, chosen))
        if mirrored := [
            original.id
            for mirror, original in _mirrors(project)
            if mirror.id in part and original.id not in part
        ]:
            chosen += mirrored
        elif shared := _shared_subsystem(project, part):
            project = _with_own_diagram(project, shared)
        else:
            break
    singles: list[Node] = []
    for node in part.values():
        checkpoint()
        if isinstance(node, Block) and node.count > 1:
            project, units = _split_block(project, node)
            singles += units
        elif isinstance(node, Element):
            singles.append(node)
    return _SingleUnits(project, singles)


def _shared_subsystem(project: Project, part: dict[str, Node]) -> Subsystem | None:
    """Return the outermost subsystem of the part whose diagram is used outside the part too."""
    others = {
        node.diagram
        for node in project.node_by_id.values()
        if isinstance(node, Subsystem) and node.id not in part
    }
    return next(
        (node for node in part.values() if isinstance(node, Subsystem) and node.diagram in others),
        None,
    )


def _with_own_diagram(project: Project, node: Subsystem) -> Project:
    _require_no_outside_mirrors(project, _with_contents(project, [node]), node)
    project, fragment = copied(project, excerpt(_common_diagram(project, [node.id]), [node.id]))
    (duplicate,) = fragment.nodes
    assert isinstance(duplicate, Subsystem)
    return with_nodes(project, [replace(node, diagram=duplicate.diagram)])


def _split_block(project: Project, block: Block) -> _SingleUnits:
    """Put a subsystem in the block's place, in which each unit is a block."""
    if block.count > MAX_SPARED_UNITS:
        refuse(block, _("A spare for each unit is drawn for up to {n} units.", n=MAX_SPARED_UNITS))
    if block.repair and block.crews and block.crews < block.count:
        refuse(block, _("Its units share repair crews, so they cannot be drawn one by one."))
    names = IdAllocator(project)
    ids = [
        block.id,
        *(names.new(Block, f"{block.id[:190]}.{i}") for i in range(2, block.count + 1)),
    ]
    units: list[Node] = [replace(block, id=id, count=1, need=None, crews=None) for id in ids]
    nodes: list[Node] = [*units]
    if block.needed == block.count:
        links = [Link(*ends) for ends in pairwise([IN, *ids, OUT])]
    else:
        vote = Junction(names.new(Junction), k=block.needed)
        nodes.append(vote)
        links = [link for id in ids for link in (Link(IN, id), Link(id, vote.id))]
        links.append(Link(vote.id, OUT))
    if block.id in project.failed:
        project = replace(project, failed=(*project.failed, *ids[1:]))
    return _SingleUnits(_enclosed(project, block, nodes, links), units)


def _enclosed(project: Project, old: Node, nodes: list[Node], links: list[Link]) -> Project:
    """A subsystem of these nodes takes over the old node's place and its mirrors."""
    names = IdAllocator(project)
    inner = tidy(Diagram(names.new(Diagram), nodes=tuple(nodes), links=tuple(links)))
    outer = Subsystem(names.new(Subsystem), old.name or old.id, old.at, diagram=inner.id)
    mirrors = [
        replace(mirror, of=outer.id)
        for mirror, original in _mirrors(project)
        if original.id == old.id
    ]
    project = with_nodes(project, mirrors)
    project = with_diagram(
        project, with_replacements(_common_diagram(project, [old.id]), {old.id: outer})
    )
    overlay = tuple(outer.id if id == old.id else id for id in project.overlay)
    return replace(with_diagram(project, inner), overlay=overlay)


def _by_diagram(project: Project, nodes: Iterable[Node]) -> dict[str, list[str]]:
    ids_by_diagram: dict[str, list[str]] = {}
    for node in nodes:
        ids_by_diagram.setdefault(project.home[node.id], []).append(node.id)
    return ids_by_diagram


def _with_hot_spares(project: Project, nodes: list[Node]) -> Project:
    mirrored = {original.id for _mirror, original in _mirrors(project)}
    for node in nodes:
        if node.id in mirrored:
            project = _enclosed(project, node, [node], [Link(IN, node.id), Link(node.id, OUT)])
    for home, ids in _by_diagram(project, nodes).items():
        checkpoint()
        project = structural.block_redundancy(project, project.diagram_by_id[home], ids).project
    return project


def _with_cold_spares(project: Project, nodes: list[Node]) -> Project:
    names = IdAllocator(project)
    groups = [node for node in nodes if isinstance(node, Standby)]
    for group in groups:
        # In one group the crews of the two would help each other, which flatters the scheme.
        if project.asks_availability and _waits_for_crews(group):
            refuse(group, _("A cold copy of it cannot be drawn with repair crews of its own."))
    project = with_nodes(project, [_with_cold_copy(group, names) for group in groups])
    for home, ids in _by_diagram(
        project, [node for node in nodes if isinstance(node, Block)]
    ).items():
        checkpoint()
        project = standby.block_standby(project, project.diagram_by_id[home], ids).project
    return project


def _waits_for_crews(group: Standby) -> bool:
    units = sum(unit.count for unit in group.units)
    return bool(group.repair and group.crews and group.crews < units)


def _with_cold_copy(group: Standby, names: IdAllocator) -> Standby:
    """Return the group and then its cold copy as one group, whose life is the sum of their two.

    That holds only if the units work one at a time, none ages before its turn, and every changeover
    succeeds. Where no unit of the group waits for a crew, none of the copy's does.
    """
    if group.places > 1:
        refuse(group, _("A cold copy of it cannot be drawn: it has several units at work."))
    if any(unit.idle for unit in group.spares):
        refuse(group, _("A cold copy of it cannot be drawn: its spares can fail while they wait."))
    if group.spares and group.switch < 1:
        refuse(group, _("A cold copy of it cannot be drawn: its switch can fail."))
    copies = [replace(unit, id=names.new(Block), idle=None) for unit in group.units]
    if group.repair and not _waits_for_crews(group):
        group = replace(group, crews=None)
    return replace(group, spares=(*group.spares, *copies), switch=1)
