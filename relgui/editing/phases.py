"""Edits of the phases of a mission. The mission time follows their total."""

from collections.abc import Sequence

from msgspec.structs import replace

from relgui.editing.copying import IdAllocator, mirrored
from relgui.errors import InputError
from relgui.model.dependence import MAX_PHASES, Phase
from relgui.model.dependence_errors import PHASE_LOAD
from relgui.model.distinct_names import node_name
from relgui.model.edits import with_diagram, without_unused
from relgui.model.project import Block, Diagram, Project, Subsystem
from relgui.text.catalogue import _


def with_phase_added(project: Project) -> Project:
    """The first phase is the system as it is drawn. Each later one is a copy of it in mirrors."""
    if not project.phases:
        return _with_phases(project, [Phase(project.mission_time or 1, project.system.id)])
    if len(project.phases) >= MAX_PHASES:
        raise InputError(_("A mission may have up to {n} phases.", n=MAX_PHASES))
    copy = replace(mirrored(project, project.system), id=IdAllocator(project).new(Diagram), name="")
    phase = Phase(float(project.phases[-1].duration), copy.id)
    return _with_phases(with_diagram(project, copy), [*project.phases, phase])


def with_phase_changed(project: Project, row: int, phase: Phase) -> Project:
    """A diagram that the phase gives up is kept, so that a wrong choice loses nothing."""
    phases = list(project.phases)
    phases[row] = phase
    return _with_phases(project, phases)


def with_phase_moved(project: Project, row: int, places: int) -> Project:
    phases = list(project.phases)
    phases.insert(max(0, row + places), phases.pop(row))
    return _with_phases(project, phases)


def without_phase(project: Project, row: int) -> Project:
    phases = list(project.phases)
    gone = phases.pop(row)
    return without_unused(_with_phases(project, phases), [gone.diagram])


def _with_phases(project: Project, phases: Sequence[Phase]) -> Project:
    durations = [phase.duration for phase in project.phases]
    project = replace(project, phases=tuple(phases))
    if not phases or durations == [phase.duration for phase in phases]:
        return project
    return replace(project, mission_time=project.phase_ends[-1])


def parse_loads(project: Project, text: str) -> dict[str, float]:
    """Read “Engine 1, Engine 2 = 8; Radio = 0.1”. A subsystem or “all” stands for its blocks."""
    loads: dict[str, float] = {}
    for entry in filter(str.strip, text.split(";")):
        names, sign, number = entry.rpartition("=")
        if not sign:
            raise InputError(_("Type the loads like: Engine 1, Engine 2 = 8; Radio = 0.1"))
        load = PHASE_LOAD.parse(number)
        if fault := PHASE_LOAD.fault(load):
            raise InputError(fault)
        whole_name = _blocks_called(project, names.strip())
        for name in [names] if whole_name else names.split(","):
            blocks = _blocks_called(project, name.strip())
            if not blocks:
                raise InputError(_("There is no block “{id}”.", id=name.strip()))
            loads |= dict.fromkeys(blocks, load)
    return {id: load for id, load in loads.items() if load != 1 or hasattr(load, "expression")}


def _blocks_called(project: Project, name: str) -> list[str]:
    if name.casefold() in ("all", _("all")):
        return [block.id for block in project.blocks if not block.life or block.life.ages]
    nodes = [node for node in project.node_by_id.values() if isinstance(node, Block | Subsystem)]
    pending = [node for node in nodes if node_name(project, node.id).casefold() == name.casefold()]
    pending = pending or [node for node in nodes if node.id == name]
    blocks, opened = [], set()
    while pending:
        node = pending.pop(0)
        if isinstance(node, Block):
            blocks.append(node.id)
        elif node.diagram not in opened and node.diagram in project.diagram_by_id:
            opened.add(node.diagram)
            inner = project.diagram_by_id[node.diagram].nodes
            pending += [each for each in inner if isinstance(each, Block | Subsystem)]
    return blocks
