"""The system as it would be: with some blocks failed, or as it was when it was pinned."""

from msgspec.structs import replace

from relgui.laws import Fixed
from relgui.model.edits import with_nodes
from relgui.model.flow import Flow
from relgui.model.hierarchy import Hierarchy
from relgui.model.project import OUT, Block, Project, Subsystem


def with_failures(project: Project) -> Project:
    """The marked blocks have failed for certain. The structure is the same."""
    return with_nodes(project, [Block(e.id, life=Fixed(p=0)) for e in project.marked_failed])


def baseline_of(project: Project) -> Project:
    return replace(project, diagrams=project.baseline, baseline=(), pivots=())


def outage(project: Project) -> tuple[set[str], dict[str, set[str]]]:
    """With the marked blocks failed: the nodes that are down, and each diagram's fed nodes."""
    failed = set(project.failed)
    down: set[str] = set()
    fed: dict[str, set[str]] = {}
    for id in Hierarchy(project).inner_first():
        diagram = project.diagram_by_id[id]
        for node in diagram.nodes:
            original = project.original(node.id)
            if isinstance(original, Subsystem):
                if OUT not in fed.get(original.diagram, {OUT}):
                    down.add(node.id)
            elif original and original.id in failed:
                down.add(node.id)
        fed[id] = Flow(diagram).fed(down)
    return down, fed
