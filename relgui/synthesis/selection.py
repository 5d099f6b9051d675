"""The blocks and groups that a selection stands for, through its mirrors and subsystems."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from msgspec.structs import replace

from relgui.editing.copying import copied, excerpt
from relgui.errors import InputError
from relgui.model.edits import with_nodes
from relgui.model.naming import label
from relgui.model.project import Diagram, Element, Junction, Mirror, Node, Project, Subsystem
from relgui.text.catalogue import _


class MirrorPair(NamedTuple):
    mirror: Mirror
    original: Node


class ChosenElements(NamedTuple):
    """The project is the same system, in which a change to these elements changes nothing else."""

    project: Project
    elements: list[Element]


def chosen_elements(project: Project, ids: Collection[str]) -> ChosenElements:
    """A chosen subsystem gets a diagram of its own, if it shares one with the rest."""
    chosen = [node.id for node in originals(project, ids)]
    while True:
        part = with_contents(project, originals(project, chosen))
        if mirrored := [
            original.id
            for mirror, original in mirror_pairs(project)
            if mirror.id in part and original.id not in part
        ]:
            chosen += mirrored
        elif shared := _shared_subsystem(project, part):
            project = _with_own_diagram(project, shared)
        else:
            elements = [node for node in part.values() if isinstance(node, Element)]
            return ChosenElements(project, elements)


def originals(project: Project, ids: Collection[str]) -> list[Node]:
    """Return the items that these nodes stand for, each once, in the project's order."""
    wanted = {original.id for original in map(project.original, ids) if original}
    nodes: list[Node] = [
        node
        for node in project.node_by_id.values()
        if node.id in wanted and not isinstance(node, Junction)
    ]
    if not nodes:
        raise InputError(_("Select a block first."))
    return nodes


def common_diagram(project: Project, ids: Collection[str]) -> Diagram:
    home, *others = {project.home[id] for id in ids}
    if others:
        raise InputError(_("Select a part that has one way in and one way out."))
    return project.diagram_by_id[home]


def ids_by_diagram(project: Project, nodes: Iterable[Node]) -> dict[str, list[str]]:
    ids: dict[str, list[str]] = {}
    for node in nodes:
        ids.setdefault(project.home[node.id], []).append(node.id)
    return ids


def times_used(project: Project, node: Node) -> int:
    """Return how many copies of the node the system has, through diagrams that are used twice."""
    home = project.home[node.id]
    if home == project.system.id:
        return 1
    return sum(
        times_used(project, user)
        for user in project.node_by_id.values()
        if isinstance(user, Subsystem) and user.diagram == home
    )


def with_contents(project: Project, nodes: Iterable[Node]) -> dict[str, Node]:
    """Return these nodes by id, with all that lies in the subsystems among them."""
    contents = {}
    pending = list(nodes)
    for node in pending:
        if node.id not in contents:
            contents[node.id] = node
            if isinstance(node, Subsystem):
                pending += project.diagram_by_id[node.diagram].nodes
    return contents


def mirror_pairs(project: Project) -> list[MirrorPair]:
    pairs = []
    for node in project.node_by_id.values():
        if isinstance(node, Mirror) and (original := project.original(node.id)):
            pairs.append(MirrorPair(node, original))
    return pairs


def require_no_outside_mirrors(
    project: Project, part: Collection[str], whole: Node | None = None
) -> None:
    """A part that shares an item with the rest has no copy that could stand in for it.

    Mirrors of the `whole` part are no obstacle, for they can follow it.
    """
    for mirror, original in mirror_pairs(project):
        if original is not whole and (mirror.id in part) != (original.id in part):
            text = _("A mirror of {name} ties the chosen part to the rest.", name=label(original))
            raise InputError(text)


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
    require_no_outside_mirrors(project, with_contents(project, [node]), node)
    project, fragment = copied(project, excerpt(common_diagram(project, [node.id]), [node.id]))
    (duplicate,) = fragment.nodes
    assert isinstance(duplicate, Subsystem)
    return with_nodes(project, [replace(node, diagram=duplicate.diagram)])
