"""Pooled spares join a block's own units, and any of them stands in for any unit that fails.

This is the textbooks' sliding redundancy, and the only kind whose multiplicity may be a fraction.
Blocks with the same data are one pool where they stand in one series chain, or side by side.
"""

import math
from collections.abc import Collection, Hashable, Sequence
from fractions import Fraction
from typing import NamedTuple

from msgspec.structs import replace

from relgui.editing import standby
from relgui.editing.copying import IdAllocator
from relgui.editing.groups import has_vote
from relgui.editing.spacing import is_tidy, laid_out
from relgui.editing.structural import without_nodes
from relgui.model.edits import changed, rewired, with_diagram, with_nodes
from relgui.model.flow import DiagramFlow
from relgui.model.inputs import RESOURCES
from relgui.model.maintenance import MAINTENANCE_KEYS
from relgui.model.naming import label, refuse
from relgui.model.project import Block, Diagram, Element, Junction, Link, Project, Standby, Unit
from relgui.model.records import MAX_TEXT
from relgui.progress import checkpoint
from relgui.synthesis.selection import chosen_elements, ids_by_diagram, mirror_pairs, times_used
from relgui.text.catalogue import _
from relgui.text.lists import listed

_UNIT_DATA = (
    "life",
    "load",
    "environment",
    "window",
    "storage_rate",
    "repair",
    "part_type",
    "load_sharing",
    "short_share",
    "proof_test",
    "replacement",
    *MAINTENANCE_KEYS,
)


class Pool(NamedTuple):
    """The element holds all the pool's own units. `names` are of the blocks that it came from."""

    element: Element
    names: list[str]

    def spares(self, multiplicity: Fraction) -> int:
        """Return m·k for the k units that are needed, rounded up to whole units."""
        return math.ceil(multiplicity * self.element.needed)

    @property
    def is_one_unit(self) -> bool:
        return isinstance(self.element, Block) and self.element.count == 1


class PooledSelection(NamedTuple):
    """The project is the same system, in which each pool is one element."""

    project: Project
    pools: list[Pool]

    def added_units(self, multiplicity: Fraction) -> int:
        return sum(
            pool.spares(multiplicity) * times_used(self.project, pool.element)
            for pool in self.pools
        )


def pools_of(project: Project, ids: Collection[str]) -> PooledSelection:
    project, elements = chosen_elements(project, ids)
    names = {element.id: [label(element)] for element in elements}
    referred_to = {original.id for _mirror, original in mirror_pairs(project)}
    # What a common cause or a phase says of one block would be lost in a pool.
    referred_to |= {*project.causes_of, *(id for phase in project.phases for id in phase.loads)}
    movable = [
        element
        for element in elements
        if isinstance(element, Block)
        and element.id not in referred_to
        and not shares_crews(element)
    ]
    for home, chosen in ids_by_diagram(project, movable).items():
        drawn = diagram = project.diagram_by_id[home]
        for like_blocks, joined in ((_side_by_side, _as_vote), (_in_one_chain, _as_series)):
            for first, *others in like_blocks(project, diagram, chosen):
                checkpoint()
                for other in others:
                    names[first.id] += names.pop(other.id)
                named = replace(first, name=listed(names[first.id], 4)[:MAX_TEXT])
                diagram = joined(diagram, [named, *others])
        if diagram is not drawn:
            project = _without_stale_ids(with_diagram(project, laid_out(diagram, is_tidy(drawn))))
    by_id = {element.id: element for element in project.elements}
    return PooledSelection(project, [Pool(by_id[id], names[id]) for id in names])


def pooled_hot(selection: PooledSelection, multiplicity: Fraction) -> Project:
    names = IdAllocator(selection.project)
    nodes: list[Element] = []
    for pool in selection.pools:
        element, spares = pool.element, pool.spares(multiplicity)
        if isinstance(element, Standby):
            life = _working_unit(element).life
            nodes.append(_with_spare(element, Unit(names.new(Block), "", life, life, spares)))
        else:
            nodes.append(with_pooled_spares(element, spares, names))
    return with_nodes(selection.project, nodes)


def pooled_cold(selection: PooledSelection, multiplicity: Fraction) -> Project:
    project, lone_blocks = selection.project, {}
    for pool in selection.pools:
        checkpoint()
        element, spares = pool.element, pool.spares(multiplicity)
        if isinstance(element, Standby):
            life = _working_unit(element).life
            spare = Unit(IdAllocator(project).new(Block), life=life, count=spares)
            current = project.node_by_id[element.id]
            project = with_nodes(project, [_with_spare(replace(element, at=current.at), spare)])
        elif pool.is_one_unit:
            lone_blocks[element.id] = element
        else:
            diagram = project.diagram_by_id[project.home[element.id]]
            project, groups = standby.sliding_standby(project, diagram, [element.id])
            project = with_spare_count(project, groups, spares)
            if shares_crews(element):
                project = changed(project, groups, crews=element.crews)
    for home, ids in ids_by_diagram(project, lone_blocks.values()).items():
        project, groups = standby.block_standby(project, project.diagram_by_id[home], ids)
        project = with_spare_count(project, groups, math.ceil(multiplicity))
    return project


def with_pooled_spares(element: Element, spares: int, names: IdAllocator) -> Element:
    """Return a block with more units at work, or a group with more spares like its last.

    Crews that the units share serve the spares too. Otherwise no unit ever waits for a crew.
    """
    if not spares:
        return element
    if isinstance(element, Block):
        crews = element.crews if shares_crews(element) else None
        return replace(element, count=element.count + spares, need=element.needed, crews=crews)
    like = element.units[-1]
    idle = like.idle if element.spares else None
    return _with_spare(element, Unit(names.new(Block), "", like.life, idle, spares))


def with_spare_count(project: Project, new_groups: Collection[str], count: int) -> Project:
    """Return the project in which the one spare of each of these groups is so many."""
    groups = []
    for id in new_groups:
        group = project.node_by_id[id]
        assert isinstance(group, Standby)
        (spare,) = group.spares
        groups.append(replace(group, spares=(replace(spare, count=count),)))
    return with_nodes(project, groups)


def shares_crews(element: Element) -> bool:
    """Tell whether a failed unit of the element may have to wait for a crew."""
    if isinstance(element, Standby):
        units = sum(unit.count for unit in element.units)
    else:
        units = element.count
    return bool(element.repair and element.crews and element.crews < units)


def _with_spare(group: Standby, spare: Unit) -> Standby:
    crews = group.crews if shares_crews(group) else None
    return replace(group, spares=(*group.spares, spare), crews=crews)


def _working_unit(group: Standby) -> Unit:
    if len({unit.life for unit in group.active}) > 1:
        refuse(group, _("Its units at work differ, so a pooled spare has no one type."))
    return group.active[0]


def _unit_data(project: Project, block: Block) -> Hashable:
    return block.id in project.failed, *(getattr(block, key) for key in (*_UNIT_DATA, *RESOURCES))


def _one_way_blocks(diagram: Diagram, ids: Collection[str]) -> list[Block]:
    two_way = {end for link in diagram.links if link.two_way for end in link.ends}
    chosen = set(ids) - two_way
    return [node for node in diagram.nodes if isinstance(node, Block) and node.id in chosen]


def _side_by_side(project: Project, diagram: Diagram, ids: Collection[str]) -> list[list[Block]]:
    """Return the sets of like single units that are in parallel, or are all of a vote's inputs."""
    flow = DiagramFlow(diagram)
    alike: dict[Hashable, list[Block]] = {}
    for block in _one_way_blocks(diagram, ids):
        if block.count == 1:
            place = frozenset(flow.inputs[block.id]), frozenset(flow.outputs[block.id])
            alike.setdefault((place, _unit_data(project, block)), []).append(block)

    def is_one_pool(blocks: Sequence[Block]) -> bool:
        after = flow.outputs[blocks[0].id]
        if not has_vote(diagram, after):
            return True
        return len(after) == 1 and all(len(flow.inputs[vote]) == len(blocks) for vote in after)

    return [blocks for blocks in alike.values() if len(blocks) > 1 and is_one_pool(blocks)]


def _in_one_chain(project: Project, diagram: Diagram, ids: Collection[str]) -> list[list[Block]]:
    """Return the sets of like blocks of one series chain, each from the chain's start on."""
    flow = DiagramFlow(diagram)
    following = {
        id: after
        for id in diagram.by_id
        for after in flow.outputs[id]
        if len(flow.outputs[id]) == len(flow.inputs[after]) == 1
    }
    blocks = {block.id: block for block in _one_way_blocks(diagram, ids)}
    alike: dict[Hashable, list[Block]] = {}
    followers = set(following.values())
    for start in (id for id in following if id not in followers):
        id: str | None = start
        while id is not None:
            if (block := blocks.get(id)) and block.needed == block.count:
                alike.setdefault((start, _unit_data(project, block)), []).append(block)
            id = following.get(id)
    return [blocks for blocks in alike.values() if len(blocks) > 1]


def _as_vote(diagram: Diagram, blocks: Sequence[Block]) -> Diagram:
    """The first block takes over the others' units, and the k of the vote that they feed."""
    first, *others = blocks
    changes: dict[str, Block | Junction] = {}
    need = 1
    for id in DiagramFlow(diagram).outputs[first.id]:
        vote = diagram.by_id.get(id)
        if isinstance(vote, Junction) and vote.k > 1:
            need, changes[id] = vote.k, replace(vote, k=1)
    changes[first.id] = replace(first, count=len(blocks), need=need, crews=None)
    diagram = without_nodes(diagram, {block.id for block in others})
    return replace(diagram, nodes=tuple(changes.get(node.id, node) for node in diagram.nodes))


def _as_series(diagram: Diagram, blocks: Sequence[Block]) -> Diagram:
    """The first block takes over the others' units, and the chain closes over their places."""
    first, *others = blocks
    for block in others:
        flow = DiagramFlow(diagram)
        links = [Link(a, b) for a in flow.inputs[block.id] for b in sorted(flow.outputs[block.id])]
        diagram = rewired(without_nodes(diagram, {block.id}), links)
    pool = replace(first, count=sum(block.count for block in blocks), need=None, crews=None)
    return replace(
        diagram, nodes=tuple(pool if node.id == pool.id else node for node in diagram.nodes)
    )


def _without_stale_ids(project: Project) -> Project:
    lists = {
        key: tuple(id for id in getattr(project, key) if id in project.home)
        for key in ("overlay", "failed", "compare")
    }
    return replace(project, **lists)
