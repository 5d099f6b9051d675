"""These functions name nodes and diagrams in messages and tables."""

from typing import NoReturn

from relgui.errors import InputError
from relgui.model.dependence import CommonCause
from relgui.model.project import (
    Block,
    Diagram,
    Junction,
    Mirror,
    Node,
    Project,
    Standby,
    Subsystem,
    Unit,
)
from relgui.text.catalogue import N_, _

COLD, WARM, HOT = N_("cold"), N_("warm"), N_("hot")
MIXED = "mixed"

_KINDS = {
    Block: N_("Block {name}"),
    Junction: N_("Junction {name}"),
    Standby: N_("Standby group {name}"),
    Mirror: N_("Mirror {name}"),
    Subsystem: N_("Subsystem {name}"),
}


def label(node: Node | Unit) -> str:
    """Return the name, or else the id. Where the project is at hand, `node_name` is better."""
    return node.name or node.id


def node_title(node: Node) -> str:
    name = label(node)
    if name != node.id and not isinstance(node, Junction):
        name = _("“{name}”", name=name)
    return _(_KINDS[type(node)], name=name)


def node_title_with_id(node: Node) -> str:
    """An error that stops the calculation also gives the id, by which a file is searched."""
    name = node.id
    if node.name and node.name != node.id:
        name = f"{node.id} ({node.name})"
    return _(_KINDS[type(node)], name=name)


def cause_title(cause: CommonCause) -> str:
    return _("Common cause “{name}”", name=cause.name or cause.id)


def phase_name(project: Project, number: int) -> str:
    return project.phases[number].name or _("Phase {n}", n=number + 1)


def refuse(node: Node, cause: str) -> NoReturn:
    raise InputError(f"{node_title(node)}: {cause}") from None


def diagram_title(project: Project, diagram: Diagram) -> str:
    """Return the diagram's own name, or else that of the first subsystem that uses it."""
    if diagram.name:
        return diagram.name
    if diagram.id == project.system.id:
        return _("System")
    for number, phase in enumerate(project.phases):
        if phase.diagram == diagram.id:
            return phase_name(project, number)
    if subsystem := project.first_user.get(diagram.id):
        return subsystem.name or subsystem.id
    return diagram.id


def reserve_kind(group: Standby) -> str:
    """Return hot, warm or cold; mixed if the spares differ; and "" if there are no spares."""
    kinds = {waiting_kind(unit) for unit in group.spares}
    if not kinds:
        return ""
    if len(kinds) > 1:
        return MIXED
    return kinds.pop()


def waiting_kind(unit: Unit) -> str:
    """A cold spare cannot fail while it waits, and a hot one fails just as it does at work."""
    if unit.idle is None:
        return COLD
    if unit.idle == unit.life:
        return HOT
    return WARM
