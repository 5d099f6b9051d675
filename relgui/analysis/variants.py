"""A variant is the system with some blocks failed, or as it was when its baseline was pinned."""

from typing import NamedTuple

from msgspec.structs import replace

from relgui.analysis.independent_form import independent_form
from relgui.laws import Fixed
from relgui.model.edits import with_kept_design, with_nodes
from relgui.model.flow import DiagramFlow
from relgui.model.hierarchy import DiagramHierarchy
from relgui.model.project import OUT, Block, Project, Subsystem


def with_failures(project: Project) -> Project:
    """Return the project with P = 0 in each marked block. The structure stays the same."""
    failed = [Block(element.id, life=Fixed(p=0)) for element in project.marked_failed]
    return with_nodes(independent_form(project), failed)


def baseline_of(project: Project) -> Project:
    return with_kept_design(replace(project, baseline=()), project.baseline)


class Outage(NamedTuple):
    down: set[str]
    fed_by_diagram: dict[str, set[str]]


def outage(project: Project) -> Outage:
    """Return what is down, and what is still fed, with the marked blocks failed."""
    failed = set(project.failed)
    down: set[str] = set()
    fed: dict[str, set[str]] = {}
    for id in DiagramHierarchy(project).inner_first():
        diagram = project.diagram_by_id[id]
        for node in diagram.nodes:
            original = project.original(node.id)
            if isinstance(original, Subsystem):
                if OUT not in fed.get(original.diagram, {OUT}):
                    down.add(node.id)
            elif original and original.id in failed:
                down.add(node.id)
        fed[id] = DiagramFlow(diagram).fed(down)
    return Outage(down, fed)
