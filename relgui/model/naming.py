"""What nodes and diagrams are called in messages and tables."""

from relgui.model.project import Block, Diagram, Junction, Mirror, Node, Project, Subsystem
from relgui.text.catalogue import N_, _

_KINDS = {
    Block: N_("Block {name}"),
    Junction: N_("Junction {name}"),
    Mirror: N_("Mirror {name}"),
    Subsystem: N_("Subsystem {name}"),
}


def label(node: Node) -> str:
    return f"{node.id} ({node.name})" if node.name and node.name != node.id else node.id


def node_title(node: Node) -> str:
    return _(_KINDS[type(node)], name=label(node))


def diagram_title(project: Project, diagram: Diagram) -> str:
    """Its own name, or else that of the first subsystem that uses it."""
    if diagram.name or diagram.id == project.system.id:
        return diagram.name or _("System")
    user = project.first_user.get(diagram.id)
    return user.name or user.id if user else diagram.id
