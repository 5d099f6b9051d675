"""The four ways of giving a selection m spare copies, each as the project that results.

A spare backs up the physical item, so it serves wherever the item is mirrored. “Each block” reaches
every unit of a counted block and every block in a subsystem. A standby group counts as one block,
whose spares are further such groups.
"""

from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from relgui.drawing.layout import tidy
from relgui.editing import standby, structural
from relgui.editing.copying import IdAllocator
from relgui.errors import InputError
from relgui.model.edits import changed, with_diagram, with_nodes, with_replacements
from relgui.model.naming import label, refuse
from relgui.model.project import (
    IN,
    OUT,
    Block,
    Diagram,
    Element,
    Junction,
    Link,
    Node,
    Project,
    Standby,
    Subsystem,
)
from relgui.model.records import MAX_TEXT
from relgui.progress import checkpoint
from relgui.synthesis.pooling import shares_crews, with_spare_count
from relgui.synthesis.selection import (
    chosen_elements,
    common_diagram,
    ids_by_diagram,
    mirror_pairs,
    originals,
    require_no_outside_mirrors,
    with_contents,
)
from relgui.text.catalogue import _
from relgui.text.lists import listed

MAX_SPARED_UNITS = 200  # of one block: each is drawn with its spare
MAX_DRAWN_SPARES = 1000


class _SingleUnits(NamedTuple):
    """The project is the same system, in which each of these nodes is one unit or one group."""

    project: Project
    nodes: list[Node]


def whole_hot(project: Project, ids: Collection[str], multiplicity: int = 1) -> Project:
    nodes = originals(project, ids)
    if len(nodes) == 1:
        require_no_outside_mirrors(project, with_contents(project, nodes), nodes[0])
        return _with_hot_spares(project, nodes, multiplicity)
    diagram = common_diagram(project, ids)
    part = with_contents(project, [diagram.by_id[id] for id in ids])
    require_no_outside_mirrors(project, part)
    _require_drawable(len(part), multiplicity)
    for _copy in range(multiplicity):
        checkpoint()
        diagram = project.diagram_by_id[diagram.id]
        project = structural.whole_redundancy(project, diagram, ids).project
    return project


def each_hot(project: Project, ids: Collection[str], multiplicity: int = 1) -> Project:
    return _with_hot_spares(*_split_into_units(project, ids), multiplicity)


def whole_cold(project: Project, ids: Collection[str], multiplicity: int = 1) -> Project:
    nodes = originals(project, ids)
    if len(nodes) == 1 and isinstance(nodes[0], Element):
        return _with_cold_spares(project, nodes, multiplicity)
    home, chosen = common_diagram(project, ids).id, set(ids)
    require_no_outside_mirrors(
        project, with_contents(project, [project.node_by_id[id] for id in ids])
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
    nodes = originals(project, chosen)
    if len(nodes) == 1:
        return _with_cold_spares(project, nodes, multiplicity)
    project, groups = standby.whole_standby(project, diagram, chosen)
    project = changed(project, groups, name=listed(map(label, nodes), 4)[:MAX_TEXT])
    return with_spare_count(project, groups, multiplicity)


def each_cold(project: Project, ids: Collection[str], multiplicity: int = 1) -> Project:
    return _with_cold_spares(*_split_into_units(project, ids), multiplicity)


def _split_into_units(project: Project, ids: Collection[str]) -> _SingleUnits:
    """Split the selection into the single blocks and groups that it stands for."""
    project, elements = chosen_elements(project, ids)
    singles: list[Node] = []
    for element in elements:
        checkpoint()
        if isinstance(element, Block) and element.count > 1:
            project, units = _split_block(project, element)
            singles += units
        else:
            singles.append(element)
    return _SingleUnits(project, singles)


def _require_drawable(nodes: int, multiplicity: int) -> None:
    if multiplicity > 1 and nodes * multiplicity > MAX_DRAWN_SPARES:
        raise InputError(
            _(
                "Up to {n} hot spares are drawn. Choose fewer blocks or a lower m.",
                n=MAX_DRAWN_SPARES,
            )
        )


def _split_block(project: Project, block: Block) -> _SingleUnits:
    """Put a subsystem in the block's place, in which each unit is a block."""
    if block.count > MAX_SPARED_UNITS:
        refuse(block, _("A spare for each unit is drawn for up to {n} units.", n=MAX_SPARED_UNITS))
    if shares_crews(block):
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
        for mirror, original in mirror_pairs(project)
        if original.id == old.id
    ]
    project = with_nodes(project, mirrors)
    project = with_diagram(
        project, with_replacements(common_diagram(project, [old.id]), {old.id: outer})
    )
    overlay = tuple(outer.id if id == old.id else id for id in project.overlay)
    return replace(with_diagram(project, inner), overlay=overlay)


def _with_hot_spares(project: Project, nodes: list[Node], multiplicity: int) -> Project:
    _require_drawable(len(with_contents(project, nodes)), multiplicity)
    mirrored = {original.id for _mirror, original in mirror_pairs(project)}
    for node in nodes:
        if node.id in mirrored:
            project = _enclosed(project, node, [node], [Link(IN, node.id), Link(node.id, OUT)])
    for home, ids in ids_by_diagram(project, nodes).items():
        checkpoint()
        copies = dict.fromkeys(ids, multiplicity)
        project = structural.with_hot_copies(project, project.diagram_by_id[home], copies).project
    return project


def _with_cold_spares(project: Project, nodes: list[Node], multiplicity: int) -> Project:
    names = IdAllocator(project)
    groups = [node for node in nodes if isinstance(node, Standby)]
    for group in groups:
        # In one group the crews of the two would help each other, which flatters the scheme.
        if project.asks_availability and shares_crews(group):
            refuse(group, _("A cold copy of it cannot be drawn with repair crews of its own."))
    copies = [_with_cold_copies(group, multiplicity, names) for group in groups]
    project = with_nodes(project, copies)
    blocks = [node for node in nodes if isinstance(node, Block)]
    for home, ids in ids_by_diagram(project, blocks).items():
        checkpoint()
        edit = standby.block_standby(project, project.diagram_by_id[home], ids)
        project = with_spare_count(*edit, multiplicity)
    return project


def _with_cold_copies(group: Standby, multiplicity: int, names: IdAllocator) -> Standby:
    """Return the group and then its cold copies as one group, whose life is the sum of theirs.

    That holds only if the units work one at a time, none ages before its turn, and every changeover
    succeeds. Where no unit of the group waits for a crew, none of a copy's does.
    """
    if group.places > 1:
        refuse(group, _("A cold copy of it cannot be drawn: it has several units at work."))
    if any(unit.idle for unit in group.spares):
        refuse(group, _("A cold copy of it cannot be drawn: its spares can fail while they wait."))
    if group.spares and group.switch < 1:
        refuse(group, _("A cold copy of it cannot be drawn: its switch can fail."))
    copies = [replace(unit, id=names.new(Block), idle=None) for unit in group.units * multiplicity]
    if group.repair and not shares_crews(group):
        group = replace(group, crews=None)
    return replace(group, spares=(*group.spares, *copies), switch=1)
