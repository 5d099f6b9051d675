"""What nodes and diagrams are called in messages and tables."""

from typing import NoReturn

from relgui.errors import InputError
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
    return f"{node.id} ({node.name})" if node.name and node.name != node.id else node.id


def node_title(node: Node) -> str:
    return _(_KINDS[type(node)], name=label(node))


def refuse(node: Node, cause: str) -> NoReturn:
    raise InputError(f"{node_title(node)}: {cause}") from None


def diagram_title(project: Project, diagram: Diagram) -> str:
    """Its own name, or else that of the first subsystem that uses it."""
    if diagram.name or diagram.id == project.system.id:
        return diagram.name or _("System")
    user = project.first_user.get(diagram.id)
    return user.name or user.id if user else diagram.id


def reserve_kind(group: Standby) -> str:
    """Hot, warm or cold; or mixed, where its spares differ."""
    kinds = {waiting_kind(unit) for unit in group.spares}
    return kinds.pop() if len(kinds) == 1 else MIXED * bool(kinds)


def waiting_kind(unit: Unit) -> str:
    return COLD if unit.idle is None else HOT if unit.idle == unit.life else WARM
