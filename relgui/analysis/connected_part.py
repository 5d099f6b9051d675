"""While a diagram is being drawn, some blocks are loose. The rest can already be calculated."""

from msgspec.structs import replace

from relgui.model.edits import without_dangling_references, without_unused
from relgui.model.flow import DiagramFlow
from relgui.model.problems import find_problems
from relgui.model.project import OUT, Diagram, Mirror, Project, Subsystem


def connected_part(project: Project) -> Project | None:
    """Return the project without the nodes on no path, if they are all that stops it."""
    mirrored = {node.of for node in project.node_by_id.values() if isinstance(node, Mirror)}
    diagrams = tuple(_on_paths(diagram, mirrored) for diagram in project.diagrams)
    kept = {node.id for diagram in diagrams for node in diagram.nodes}
    loose = [node for id, node in project.node_by_id.items() if id not in kept]
    if not loose:
        return None
    rest = without_dangling_references(project, replace(project, diagrams=diagrams))
    rest = without_unused(rest, [node.diagram for node in loose if isinstance(node, Subsystem)])
    if not rest.system.nodes or any(problem.blocking for problem in find_problems(rest, False)):
        return None
    return rest


def _on_paths(diagram: Diagram, mirrored: set[str]) -> Diagram:
    flow = DiagramFlow(diagram)
    fed = flow.fed()
    if OUT not in fed:
        return diagram
    kept = flow.leading_out(fed) | mirrored
    return replace(
        diagram,
        nodes=tuple(node for node in diagram.nodes if node.id in kept),
        links=tuple(link for link in diagram.links if kept.issuperset(link.ends)),
    )
