"""Turning blocks into standby groups, and editing a group's units."""

import math
from collections.abc import Collection, Sequence

from msgspec.structs import replace

from relgui.editing.copying import Names
from relgui.editing.groups import group_of
from relgui.editing.spacing import finished, is_tidy, place_among
from relgui.editing.structural import Edit
from relgui.errors import InputError
from relgui.laws import AnyLaw, Part, Product
from relgui.model.edits import replaced, with_diagram, with_nodes
from relgui.model.flow import Flow
from relgui.model.inputs import INPUTS
from relgui.model.naming import label, refuse
from relgui.model.parameters import recomputed, values_of
from relgui.model.project import TERMINALS, Block, Diagram, Mirror, Project, Standby, Unit
from relgui.text.arithmetic import Computed, computed
from relgui.text.catalogue import _


def whole_standby(project: Project, diagram: Diagram, selected: Collection[str]) -> Edit:
    """A cold spare for a block, or for a chain as a whole. A group gets one more spare."""
    ids = set(selected) - set(TERMINALS) or set(diagram.by_id)
    if len(ids) == 1:
        return block_standby(project, diagram, ids)
    blocks, names = _chain(diagram, ids), Names(project)
    parts = tuple(Part(_life(block), _weight(block), label(block)) for block in blocks)
    unit = Unit(names.new(Block), " + ".join(block.id for block in blocks)[:100], Product(parts))
    return _grouped(
        project, diagram, [(blocks, (unit,), Unit(names.new(Block), life=unit.life))], names
    )


def sliding_standby(project: Project, diagram: Diagram, selected: Collection[str]) -> Edit:
    """One cold spare, like the first block, that can take the place of any block of a chain."""
    blocks, names = (
        _chain(diagram, set(selected) - set(TERMINALS) or set(diagram.by_id)),
        Names(project),
    )
    units = tuple(replace(_unit_of(replace(b, count=1)), count=b.count) for b in blocks)
    return _grouped(
        project, diagram, [(blocks, units, Unit(names.new(Block), life=units[0].life))], names
    )


def block_standby(project: Project, diagram: Diagram, selected: Collection[str]) -> Edit:
    """A cold spare for each selected block, or for all. A group gets one more spare."""
    ids = set(selected) - set(TERMINALS) or diagram.by_id
    nodes = [node for node in diagram.nodes if node.id in ids]
    groups = [node for node in nodes if isinstance(node, Standby)]
    blocks = [_plain(node) for node in nodes if isinstance(node, Block)]
    if not groups and not blocks:
        raise InputError(_("Select a block first."))
    names = Names(project)
    project = with_nodes(project, [with_unit(group, names, spare=True) for group in groups])
    plans = [([b], (_unit_of(b),), Unit(names.new(Block), life=_law_of(b))) for b in blocks]
    edit = _grouped(project, project.diagram_by_id[diagram.id], plans, names)
    return Edit(edit.project, [*edit.selection, *(group.id for group in groups)])


def with_unit(group: Standby, names: Names, spare: bool) -> Standby:
    """One more unit, like the last of its role."""
    like = ((spare and group.spares) or group.active or (Unit(""),))[-1]
    unit = Unit(names.new(Block), life=like.life, idle=like.idle)
    return (
        replace(group, spares=(*group.spares, unit))
        if spare
        else replace(group, active=(*group.active, unit))
    )


def with_changed_unit(group: Standby, id: str, new: Unit | None) -> Standby:
    """None removes it. A hot spare stays hot, and units that had no data take the new law."""

    def changed(unit: Unit) -> Unit | None:
        if unit.id != id:
            return replace(unit, life=new.life) if new and not unit.life else unit
        hot = new and unit.idle and new.idle == unit.idle == unit.life
        return replace(new, idle=new.life) if new and hot else new

    active, spares = (
        tuple(filter(None, map(changed, units))) for units in (group.active, group.spares)
    )
    return replace(group, active=active, spares=spares)


def _grouped(
    project: Project,
    diagram: Diagram,
    plans: Sequence[tuple[list[Block], tuple[Unit, ...], Unit]],
    names: Names,
) -> Edit:
    groups: dict[str, Standby] = {}
    whole: set[str] = set()
    for blocks, active, spare in plans:
        if len({block.repair for block in blocks}) > 1:
            raise InputError(_("A group has one law of repair, but these blocks have several."))
        at = place_among(diagram, {block.id for block in blocks})
        name = blocks[0].name * (len(blocks) == 1)
        group = Standby(names.new(Standby), name, at, active, (spare,), repair=blocks[0].repair)
        if len(blocks) == 1:
            group = replace(
                group, **{key: getattr(blocks[0], key) for key in (*INPUTS, "part_type", "source")}
            )
        groups |= dict.fromkeys((block.id for block in blocks), group)
        whole |= {blocks[0].id} if len(blocks) == 1 else set()
    # A product of expressions may have grown too long to be read back.
    recomputed(
        tuple({group.id: group for group in groups.values()}.values()),
        values_of(project.parameters),
    )
    mirrors = [n for n in project.node_by_id.values() if isinstance(n, Mirror) and n.of in groups]
    if lost := next((mirror for mirror in mirrors if mirror.of not in whole), None):
        raise InputError(
            _("Block {name} has a mirror, so it cannot go into a chain's group.", name=lost.of)
        )
    project = with_diagram(project, finished(replaced(diagram, groups), is_tidy(diagram)))
    moved = [replace(project.node_by_id[m.id], of=groups[m.of].id) for m in mirrors]

    def renamed(ids: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(groups[id].id if id in groups else id for id in ids))

    lists = {key: renamed(getattr(project, key)) for key in ("overlay", "failed", "compare")}
    return Edit(
        replace(with_nodes(project, moved), **lists), {group.id for group in groups.values()}
    )


def _chain(diagram: Diagram, ids: set[str]) -> list[Block]:
    group, flow = group_of(diagram, ids), Flow(diagram)
    order = group.entries[:1]
    while (
        order and len(onward := flow.outputs[order[-1]]) == 1 and onward <= group.ids - set(order)
    ):
        order += onward
    blocks = [node for id in order if isinstance(node := diagram.by_id[id], Block)]
    if len(blocks) != len(group.ids) or len(group.entries) != 1 or group.exits != order[-1:]:
        raise InputError(
            _("A unit of a standby group must be one block or a series chain of blocks.")
        )
    return list(map(_plain, blocks))


def _plain(block: Block) -> Block:
    if block.window:
        text = _("A unit of a standby group cannot have a working window.")
    elif block.needed != block.count:
        text = _("A unit of a standby group cannot be k of n: it must need all its units.")
    elif block.life and not block.life.ages:
        text = _("A fixed probability does not do here: give a law in time.")
    else:
        return block
    refuse(block, text)


def _life(block: Block) -> AnyLaw:
    if not block.life:
        refuse(block, _("No data yet. Give it a failure rate or a probability."))
    return block.life


def _weight(block: Block) -> float:
    factors = block.count, block.load, block.environment
    if not any(isinstance(factor, Computed) for factor in factors):
        return math.prod(factors)
    texts = (f"({f.expression})" if isinstance(f, Computed) else repr(f) for f in factors)
    return computed(math.prod(factors), "*".join(texts))


def _unit_of(block: Block) -> Unit:
    life = _law_of(block)
    return Unit(block.id, block.name, life, evidence=block.evidence if life is block.life else None)


def _law_of(block: Block) -> AnyLaw | None:
    weight = _weight(block)
    plain = weight == 1 and not isinstance(weight, Computed)
    return block.life if plain else Product((Part(_life(block), weight),))
