"""Turning blocks into standby groups, and editing a group's units."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from relgui.editing.copy_names import CopyNames
from relgui.editing.copying import IdAllocator
from relgui.editing.groups import group_of
from relgui.editing.spacing import is_tidy, laid_out, place_among
from relgui.editing.structural import EditResult
from relgui.errors import InputError
from relgui.laws import AnyLaw, Part, Product
from relgui.model.edits import with_diagram, with_nodes, with_replacements
from relgui.model.flow import DiagramFlow
from relgui.model.inputs import INPUTS
from relgui.model.maintenance import MAINTENANCE_KEYS
from relgui.model.naming import label, refuse
from relgui.model.parameters import recomputed, values_of
from relgui.model.project import TERMINALS, Block, Diagram, Mirror, Project, Standby, Unit
from relgui.text.arithmetic import ComputedNumber, computed
from relgui.text.catalogue import _


class _GroupPlan(NamedTuple):
    """A standby group of these units is to take the place of the blocks."""

    blocks: list[Block]
    active: tuple[Unit, ...]
    spare: Unit
    need: int | None = None


def whole_standby(project: Project, diagram: Diagram, selected: Collection[str]) -> EditResult:
    """Add a cold spare for a block, or for a chain as a whole. A group gets one more spare."""
    ids = set(selected) - set(TERMINALS) or set(diagram.by_id)
    if len(ids) == 1:
        return block_standby(project, diagram, ids)
    blocks, names = _series_chain(diagram, ids), IdAllocator(project)
    parts = tuple(
        Part(_required_life(block), _hazard_multiplier(block), label(block)) for block in blocks
    )
    unit = Unit(names.new(Block), " + ".join(block.id for block in blocks)[:100], Product(parts))
    spare = Unit(names.new(Block), life=unit.life)
    return _grouped(project, diagram, [_GroupPlan(blocks, (unit,), spare)], names)


def sliding_standby(project: Project, diagram: Diagram, selected: Collection[str]) -> EditResult:
    """Add one cold spare, like the first block, that can stand in for any block of a chain.

    A lone block of k out of n units becomes a group with n at work, of which k are needed.
    """
    ids = set(selected) - set(TERMINALS) or set(diagram.by_id)
    first, need = diagram.by_id.get(min(ids, default="")), None
    if len(ids) == 1 and isinstance(first, Block) and first.needed < first.count:
        blocks, need = [_checked_as_unit(replace(first, need=None))], first.need
    else:
        blocks = _series_chain(diagram, ids)
    names = IdAllocator(project)
    units = tuple(replace(_unit_of(replace(block, count=1)), count=block.count) for block in blocks)
    spare = Unit(names.new(Block), CopyNames(project).of_copy(units[0].name), units[0].life)
    return _grouped(project, diagram, [_GroupPlan(blocks, units, spare, need)], names)


def block_standby(project: Project, diagram: Diagram, selected: Collection[str]) -> EditResult:
    """Add a cold spare for each selected block, or for all. A group gets one more spare."""
    ids = set(selected) - set(TERMINALS) or diagram.by_id
    nodes = [node for node in diagram.nodes if node.id in ids]
    groups = [node for node in nodes if isinstance(node, Standby)]
    blocks = [_checked_as_unit(node) for node in nodes if isinstance(node, Block)]
    if not groups and not blocks:
        raise InputError(_("Select a block first."))
    names, copies = IdAllocator(project), CopyNames(project)
    project = with_nodes(project, [with_unit(group, names, copies, spare=True) for group in groups])
    plans = []
    for block in blocks:
        spare = Unit(names.new(Block), copies.of_copy(block.name), _law_of(block))
        plans.append(_GroupPlan([block], (_unit_of(block),), spare))
    edit = _grouped(project, project.diagram_by_id[diagram.id], plans, names)
    return EditResult(edit.project, [*edit.selection, *(group.id for group in groups)])


def with_unit(group: Standby, names: IdAllocator, copies: CopyNames, spare: bool) -> Standby:
    """Return the group with one more unit, like the last of its role."""
    if spare and group.spares:
        like = group.spares[-1]
    elif group.active:
        like = group.active[-1]
    else:
        like = Unit("")
    unit = Unit(names.new(Block), copies.of_copy(like.name), like.life, like.idle)
    if spare:
        return replace(group, spares=(*group.spares, unit))
    return replace(group, active=(*group.active, unit))


def with_spare_count(group: Standby, count: int, names: IdAllocator) -> Standby:
    """Return the group with so many spares. The last of them are dropped, or repeated."""
    if not group.spares:
        group = replace(group, spares=(Unit(names.new(Block), life=group.active[-1].life),))
    spares = []
    for unit in group.spares:
        taken = count if unit is group.spares[-1] else min(count, unit.count)
        if taken:
            spares.append(replace(unit, count=taken))
        count -= taken
    return replace(group, spares=tuple(spares))


def with_changed_unit(group: Standby, id: str, new: Unit | None) -> Standby:
    """Return the group with a unit replaced, or removed if `new` is None.

    A hot spare stays hot, and units that had no data take the new law.
    """

    def changed(unit: Unit) -> Unit | None:
        if unit.id != id:
            if new and not unit.life:
                return replace(unit, life=new.life)
            return unit
        if new and unit.idle and new.idle == unit.idle == unit.life:
            return replace(new, idle=new.life)
        return new

    active, spares = (
        tuple(filter(None, map(changed, units))) for units in (group.active, group.spares)
    )
    return replace(group, active=active, spares=spares)


def _grouped(
    project: Project,
    diagram: Diagram,
    plans: Sequence[_GroupPlan],
    names: IdAllocator,
) -> EditResult:
    groups: dict[str, Standby] = {}
    lone_blocks: set[str] = set()
    for blocks, active, spare, need in plans:
        for block in blocks:
            has_load = any(block.id in phase.loads for phase in project.phases)
            if block.id in project.causes_of or has_load or block.load_sharing:
                text = _(
                    "A unit of a standby group cannot have a common cause, a shared load or a load "
                    "in a phase."
                )
                refuse(block, text)
        if len({block.repair for block in blocks}) > 1:
            raise InputError(_("A group has one law of repair, but these blocks have several."))
        upkeep = {key: getattr(blocks[0], key) for key in MAINTENANCE_KEYS}
        if any(getattr(block, key) != value for block in blocks for key, value in upkeep.items()):
            text = _("A group has one team, store, cost and capacity, but these blocks differ.")
            raise InputError(text)
        at = place_among(diagram, {block.id for block in blocks})
        first = blocks[0]
        group = Standby(names.new(Standby), "", at, active, (spare,), repair=first.repair)
        group = replace(group, need=need, colour=first.colour, **upkeep)
        factors = [block.error_factor for block in blocks if block.error_factor is not None]
        group = replace(group, error_factor=max(factors, default=None))
        if len(blocks) == 1:
            inherited = ("name", *INPUTS, "part_type", "source")
            group = replace(group, **{key: getattr(first, key) for key in inherited})
            if first.crews and first.crews < first.count:
                group = replace(group, crews=first.crews)
            lone_blocks.add(first.id)
        groups |= dict.fromkeys((block.id for block in blocks), group)
    # A product of expressions may have grown too long to be read back.
    recomputed(
        tuple({group.id: group for group in groups.values()}.values()),
        values_of(project.parameters),
    )
    mirrors = [
        node
        for node in project.node_by_id.values()
        if isinstance(node, Mirror) and node.of in groups
    ]
    if lost := next((mirror for mirror in mirrors if mirror.of not in lone_blocks), None):
        raise InputError(
            _("Block {name} has a mirror, so it cannot go into a chain's group.", name=lost.of)
        )
    project = with_diagram(project, laid_out(with_replacements(diagram, groups), is_tidy(diagram)))
    moved = [replace(project.node_by_id[mirror.id], of=groups[mirror.of].id) for mirror in mirrors]

    def renamed(ids: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(groups[id].id if id in groups else id for id in ids))

    lists = {key: renamed(getattr(project, key)) for key in ("overlay", "failed", "compare")}
    return EditResult(
        replace(with_nodes(project, moved), **lists), {group.id for group in groups.values()}
    )


def _series_chain(diagram: Diagram, ids: set[str]) -> list[Block]:
    group, flow = group_of(diagram, ids), DiagramFlow(diagram)
    order = group.entries[:1]
    while order:
        onward = flow.outputs[order[-1]]
        if len(onward) != 1 or not onward <= group.ids - set(order):
            break
        order += onward
    nodes = [diagram.by_id[id] for id in order]
    blocks = [node for node in nodes if isinstance(node, Block)]
    if len(blocks) != len(group.ids) or len(group.entries) != 1 or group.exits != order[-1:]:
        raise InputError(
            _("A unit of a standby group must be one block or a series chain of blocks.")
        )
    return list(map(_checked_as_unit, blocks))


def _checked_as_unit(block: Block) -> Block:
    """Return the block if a unit of a standby group can stand for it, and refuse it if not."""
    if block.window:
        text = _("A unit of a standby group cannot have a working window.")
    elif block.proof_test or block.short_share:
        text = _("A unit of a standby group cannot have proof tests or shorts.")
    elif block.replacement:
        text = _("A unit of a standby group cannot have a planned replacement.")
    elif block.needed != block.count:
        text = _("A unit of a standby group cannot be k of n: it must need all its units.")
    elif block.life and not block.life.ages:
        text = _("A fixed probability does not do here: give a law in time.")
    else:
        return block
    refuse(block, text)


def _required_life(block: Block) -> AnyLaw:
    if not block.life:
        refuse(block, _("No data yet. Give it a failure rate or a probability."))
    return block.life


def _hazard_multiplier(block: Block) -> float:
    """Return N·load·environment, the multiplier of the cumulative hazard, with its expression."""
    factors = block.count, block.load, block.environment
    if not any(isinstance(factor, ComputedNumber) for factor in factors):
        return math.prod(factors)
    texts = []
    for factor in factors:
        if isinstance(factor, ComputedNumber):
            texts.append(f"({factor.expression})")
        else:
            texts.append(repr(factor))
    return computed(math.prod(factors), "*".join(texts))


def _unit_of(block: Block) -> Unit:
    life = _law_of(block)
    if life is block.life:
        return Unit(block.id, block.name, life, evidence=block.evidence)
    return Unit(block.id, block.name, life)


def _law_of(block: Block) -> AnyLaw | None:
    weight = _hazard_multiplier(block)
    if weight == 1 and not isinstance(weight, ComputedNumber):
        return block.life
    return Product((Part(_required_life(block), weight),))
