"""What stops a project from being calculated, or deserves a second look."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from relgui.model.flow import Flow
from relgui.model.hierarchy import DiagramInstance, Hierarchy
from relgui.model.inputs import RESOURCES
from relgui.model.naming import diagram_title, node_title
from relgui.model.project import (
    OUT,
    Block,
    Diagram,
    Element,
    Junction,
    Node,
    Project,
    Standby,
    Steps,
    Subsystem,
    Unit,
)
from relgui.model.validation import node_errors
from relgui.text.catalogue import _

MAX_NESTING = 100
MAX_EXPANDED_NODES = 500_000
MAX_TABLE_ROWS = 2000


@dataclass(frozen=True)
class Problem:
    """A fault and its place: a node, a diagram, or (with neither) a setting of the project."""

    message: str
    diagram: str | None = None
    node: str | None = None
    setting: str | None = None
    blocking: bool = True
    two_way_mends: bool = False


def find_problems(project: Project, hints: bool = True) -> list[Problem]:
    """Every problem, the blocking ones first. The hints about cross-links take the longest."""
    problems = list(setting_problems(project))
    hierarchy = Hierarchy(project)
    if fault := _nesting_problem(project, hierarchy):
        return [fault, *problems]
    used = hierarchy.in_use()
    mirrored = {
        original.id
        for id in used
        for mirror in hierarchy.mirrors[id]
        if (original := project.original(mirror.id))
    }
    for diagram in project.diagrams:
        for problem in _diagram_problems(project, diagram, mirrored, hints):
            counts = diagram.id in used or problem.node in mirrored
            problems.append(problem if counts else replace(problem, blocking=False))
        if diagram.id not in used and mirrored.isdisjoint(diagram.by_id):
            text = _("The system does not use it.")
            problems.append(_in_diagram(project, diagram, text, blocking=False))
    problems += _ambiguous_mirrors(project, hierarchy)
    problems += _stray_failure_marks(project)
    return sorted(problems, key=lambda problem: not problem.blocking)


def setting_problems(project: Project) -> Iterator[Problem]:
    if not 0 <= project.mission_time < math.inf:
        yield Problem(_("The mission time must be 0 or more."), setting="mission_time")
    if project.target is not None and not 0 < project.target <= 1:
        yield Problem(_("The target must be above 0 and at most 1."), setting="target")
    if project.target_mttf is not None and not project.target_mttf > 0:
        yield Problem(_("The target must be above 0."), setting="target_mttf")
    for setting, chance in (
        ("target_availability", project.target_availability),
        ("spares", project.spares.target if project.spares else None),
    ):
        if chance is not None and not 0 < chance <= 1:
            yield Problem(_("The target must be above 0 and at most 1."), setting=setting)
    if project.spares and project.spares.period is not None and not project.spares.period > 0:
        yield Problem(_("The resupply time must be above 0."), setting="spares")
    if project.optimization and any(
        (getattr(project.optimization, key) or 0) < 0 for key in RESOURCES
    ):
        yield Problem(_("A limit must be 0 or more."), setting="optimization")
    if not 0 < project.gamma < 100:
        yield Problem(_("γ must be between 0 and 100 %."), setting="gamma")
    if project.age is not None and project.age < 0:
        yield Problem(_("The time already worked must be 0 or more."), setting="age")
    if project.table and not 0 <= project.table.start <= project.table.stop:
        yield Problem(_("The table needs 0 ≤ from ≤ to, and a step above 0."), setting="table")
    elif project.table and (fault := range_error(project.table)):
        yield Problem(fault, setting="table")


def range_error(steps: Steps) -> str | None:
    if steps.start > steps.stop or steps.step <= 0:
        return _("The range needs from ≤ to, and a step above 0.")
    if (steps.stop - steps.start) / steps.step > MAX_TABLE_ROWS:
        return _("The table may have up to {n} steps. Take a longer one.", n=MAX_TABLE_ROWS)
    return None


def _stray_failure_marks(project: Project) -> Iterator[Problem]:
    for id in dict.fromkeys(project.failed):
        if not isinstance(project.node_by_id.get(id), Element):
            text = _(
                "“{id}” is marked as failed, but no block or standby group has that id, so the "
                "mark is ignored.",
                id=id,
            )
            yield Problem(text, blocking=False)


def _diagram_problems(
    project: Project, diagram: Diagram, mirrored: set[str], hints: bool
) -> Iterator[Problem]:
    def at(node: Node, text: str, blocking: bool = True, two_way_mends: bool = False) -> Problem:
        message = f"{node_title(node)}: {text}"
        return Problem(message, diagram.id, node.id, None, blocking, two_way_mends)

    flow = Flow(diagram)
    fed = flow.fed()
    connected = OUT in fed
    on_path = flow.leading_out(fed)
    votes_met = True
    for node in diagram.nodes:
        for fault in node_errors(project, node):
            yield at(node, fault)
        if hints and _looks_like_a_probability(project, node):
            yield at(
                node,
                _("With this rate it is all but sure to fail. Is the number a probability?"),
                False,
            )
        for doubt in _doubts(project, node) if hints and project.evidenced else ():
            yield at(node, doubt, False)
        inputs = flow.inputs[node.id]
        if type(node) is Junction and node.k > max(1, len(inputs)):
            votes_met = False
            yield at(
                node, _("k = {k} is above its number of inputs, {n}.", k=node.k, n=len(inputs))
            )
        elif node.id in on_path:
            one_way = hints and len(inputs) == 1 and type(node) is not Junction
            if one_way and flow.is_cross_link(node.id):
                text = _("This cross-link conducts one way only. In a bridge it is two-way.")
                yield at(node, text, blocking=False, two_way_mends=True)
        elif node.id in mirrored:
            continue
        elif not inputs and not flow.outputs[node.id]:
            yield at(
                node, _("It is on no path: nothing is linked to it."), type(node) is not Junction
            )
        elif connected:
            yield at(node, _("It is on no path from in to out, so it is left out."), False)
    if not connected and votes_met:
        yield _in_diagram(project, diagram, _("There is no way from in to out."))


def _doubts(project: Project, node: Node) -> Iterator[str]:
    from relgui.estimation.estimates import doubt  # SciPy is slow to import

    for holder in node.units if isinstance(node, Standby) else [node]:
        if (
            isinstance(holder, Block | Unit)
            and holder.evidence
            and (text := doubt(holder.evidence, holder.life, project.mission_time))
        ):
            yield text


def _looks_like_a_probability(project: Project, node: Node) -> bool:
    rate = getattr(getattr(node, "life", None), "rate", None) or 0
    return 0.1 <= rate <= 1 and rate * project.mission_time > 20


def _in_diagram(project: Project, diagram: Diagram, text: str, blocking: bool = True) -> Problem:
    return Problem(f"{diagram_title(project, diagram)}: {text}", diagram.id, blocking=blocking)


def _nesting_problem(project: Project, hierarchy: Hierarchy) -> Problem | None:
    if cycle := hierarchy.self_containing():
        title = node_title(project.node_by_id[cycle[1]])
        text = _("Through it, the diagram “{id}” contains itself.", id=cycle[0])
        return Problem(f"{title}: {text}", *cycle)
    depth: dict[str, int] = {}
    size: dict[str, int] = {}
    for id in hierarchy.inner_first():
        diagram = project.diagram_by_id[id]
        depth[id] = max((depth[inner] + 1 for inner in hierarchy.needs(id)), default=0)
        size[id] = len(diagram.nodes) + sum(size[n.diagram] for n in hierarchy.subsystems[id])
        if depth[id] > MAX_NESTING:
            text = _("Subsystems are nested more than {n} deep.", n=MAX_NESTING)
            return _in_diagram(project, diagram, text)
        if size[id] > MAX_EXPANDED_NODES:
            text = _("With its subsystems it has more than {n} nodes.", n=MAX_EXPANDED_NODES)
            return _in_diagram(project, diagram, text)
    return None


def _ambiguous_mirrors(project: Project, hierarchy: Hierarchy) -> list[Problem]:
    found: dict[str, Problem] = {}
    pending: list[DiagramInstance] = [(project.system.id,)]
    seen = set(pending)
    while pending:
        use = pending.pop()
        diagram = hierarchy.diagram_of(use)
        inner = [(*use, node.id) for node in hierarchy.subsystems[diagram]]
        for mirror in hierarchy.mirrors[diagram]:
            if not (original := project.original(mirror.id)):
                continue
            holder = hierarchy.holder(use, original.id)
            if holder is None:
                text = _(
                    "“{id}” is in a diagram that is used more than once, "
                    "so it can be mirrored only from within that diagram.",
                    id=original.id,
                )
                found[mirror.id] = Problem(f"{node_title(mirror)}: {text}", diagram, mirror.id)
            elif isinstance(original, Subsystem) and original.diagram in project.diagram_by_id:
                inner.append((*holder, original.id))
        pending += [use for use in inner if use not in seen]
        seen.update(inner)
    return list(found.values())
