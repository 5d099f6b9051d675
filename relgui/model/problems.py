"""A problem stops a project from being calculated, or deserves a second look."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from relgui.laws import Exponential, Fixed
from relgui.model.dependence_errors import cause_errors, phase_errors, short_errors
from relgui.model.flow import ListedFlow
from relgui.model.hierarchy import DiagramHierarchy, DiagramInstance
from relgui.model.inputs import RESOURCES
from relgui.model.maintenance_errors import COST, DEMAND, maintenance_errors
from relgui.model.naming import diagram_title, node_title, node_title_with_id
from relgui.model.project import (
    OUT,
    Block,
    Diagram,
    Element,
    Junction,
    Mirror,
    Node,
    Project,
    Standby,
    Steps,
    Subsystem,
    Unit,
)
from relgui.model.uncertain_data_errors import CONFIDENCE
from relgui.model.validation import node_errors
from relgui.text.catalogue import _, in_language, language

MAX_NESTING = 100
MAX_EXPANDED_NODES = 500_000
MAX_TABLE_ROWS = 2000


@dataclass(frozen=True)
class Problem:
    """A problem lies in a node, in a diagram, or (with neither) in a setting of the project.

    A `blocking` one stops the calculation. `fixed_by_two_way` says that making the node's links
    two-way would remove it.
    """

    message: str
    diagram: str | None = None
    node: str | None = None
    setting: str | None = None
    blocking: bool = True
    fixed_by_two_way: bool = False


# Hints are slow to find, so a check only notes where they belong, until someone asks for them.
_PendingHints = Callable[[Project], Iterator[Problem]]
_Finding = Problem | _PendingHints


def find_problems(project: Project, hints: bool = True) -> list[Problem]:
    """Return every problem, the blocking ones first. A project is checked once in each language.

    Hints never block. They take the longest, for they search for cross-links and fit evidence.
    """
    code, checks = language(), project.finished_checks
    with in_language(code):  # the window may change its language while a worker is here
        if ("problems", code) not in checks:
            checks["problems", code] = _check_project(project)
        findings: list[_Finding] = checks["problems", code]
        without_hints = [finding for finding in findings if isinstance(finding, Problem)]
        if not hints:
            return without_hints
        if ("with hints", code) not in checks:
            checks["with hints", code] = _with_hints(project, findings)
            # What the hints needed is large, and the undo history keeps every project.
            checks["problems", code] = without_hints
    return list(checks["with hints", code])


def _with_hints(project: Project, findings: list[_Finding]) -> list[Problem]:
    problems = []
    for finding in findings:
        if isinstance(finding, Problem):
            problems.append(finding)
        else:
            problems += finding(project)
    return problems


def _check_project(project: Project) -> list[_Finding]:
    findings: list[_Finding] = list(setting_problems(project))
    hierarchy = DiagramHierarchy(project)
    if problem := nesting_problem(project, hierarchy):
        return [problem, *findings]
    used = hierarchy.in_use()
    mirrored = set()
    for id in used:
        for mirror in hierarchy.mirrors[id]:
            if original := project.original(mirror.id):
                mirrored.add(original.id)
    for diagram in project.diagrams:
        is_used = diagram.id in used
        for finding in _check_diagram(project, diagram, mirrored):
            if not is_used and isinstance(finding, Problem) and finding.node not in mirrored:
                finding = replace(finding, blocking=False)
            findings.append(finding)
        if not is_used and mirrored.isdisjoint(diagram.by_id):
            text = _("The system does not use it.")
            findings.append(_in_diagram(project, diagram, text, blocking=False))
    findings += _ambiguous_mirrors(project, hierarchy)
    findings += _dependence_problems(project)
    findings += _stray_failure_marks(project)
    return sorted(findings, key=_is_blocking, reverse=True)


def _is_blocking(finding: _Finding) -> bool:
    return isinstance(finding, Problem) and finding.blocking


def setting_problems(project: Project) -> Iterator[Problem]:
    if not 0 <= project.mission_time < math.inf:
        yield Problem(_("The mission time must be 0 or more."), setting="mission_time")
    if project.target is not None and not 0 < project.target <= 1:
        yield Problem(_("The target must be above 0 and at most 1."), setting="target")
    if project.target_mttf is not None and not project.target_mttf > 0:
        yield Problem(_("The target must be above 0."), setting="target_mttf")
    if project.target_availability is not None and not 0 < project.target_availability <= 1:
        yield Problem(_("The target must be above 0 and at most 1."), setting="target_availability")
    if project.target_pfd is not None and not 0 < project.target_pfd < 1:
        yield Problem(_("The target PFDavg must be between 0 and 1."), setting="target_pfd")
    if project.confidence is not None and (fault := CONFIDENCE.fault(project.confidence)):
        yield Problem(_("Confidence: {fault}", fault=fault), setting="confidence")
    if project.spares:
        if not 0 < project.spares.target <= 1:
            yield Problem(_("The target must be above 0 and at most 1."), setting="spares")
        if project.spares.period is not None and not project.spares.period > 0:
            yield Problem(_("The resupply time must be above 0."), setting="spares")
    if project.optimization:
        limits = [getattr(project.optimization, key) for key in RESOURCES]
        if any(limit is not None and limit < 0 for limit in limits):
            yield Problem(_("A limit must be 0 or more."), setting="optimization")
    if project.allocation_budget and not 0 <= (project.allocation_budget.limit or 0) < math.inf:
        yield Problem(_("A limit must be 0 or more."), setting="allocation_budget")
    if project.demand is not None and DEMAND.fault(project.demand):
        yield Problem(_("The demand must be above 0."), setting="demand")
    if COST.fault(project.downtime_cost):
        yield Problem(_("A cost must be 0 or more."), setting="downtime_cost")
    if not 0 < project.gamma < 100:
        yield Problem(_("γ must be between 0 and 100 %."), setting="gamma")
    if project.age is not None and project.age < 0:
        yield Problem(_("The time already worked must be 0 or more."), setting="age")
    if project.table and not 0 <= project.table.start <= project.table.stop:
        yield Problem(_("The table needs 0 ≤ from ≤ to, and a step above 0."), setting="table")
    elif project.table and (error := range_error(project.table)):
        yield Problem(error, setting="table")


def range_error(steps: Steps) -> str | None:
    if steps.start > steps.stop or steps.step <= 0:
        return _("The range needs from ≤ to, and a step above 0.")
    if (steps.stop - steps.start) / steps.step > MAX_TABLE_ROWS:
        return _("The table may have up to {n} steps. Take a longer one.", n=MAX_TABLE_ROWS)
    return None


def _dependence_problems(project: Project) -> Iterator[Problem]:
    checks = cause_errors, phase_errors, short_errors, maintenance_errors
    for id, text in chain.from_iterable(check(project) for check in checks):
        if id in project.home:
            yield _at_node(project.diagram_by_id[project.home[id]], project.node_by_id[id], text)
        else:
            yield Problem(text)
    total = math.fsum(phase.duration for phase in project.phases)
    if project.phases and project.mission_time > total * (1 + 1e-9):
        text = _("The mission time is past the end of the phases, so the last phase is prolonged.")
        yield Problem(text, setting="mission_time", blocking=False)
    intervals = [block.proof_test.interval for block in project.blocks if block.proof_test]
    if project.asks_safety and project.mission_time < max(intervals, default=0):
        text = _(
            "The mission time is shorter than a test interval, so PFDavg leaves out the worst of "
            "it. Set t to the life of the function."
        )
        yield Problem(text, setting="mission_time", blocking=False)


def _stray_failure_marks(project: Project) -> Iterator[Problem]:
    for id in dict.fromkeys(project.failed):
        if not isinstance(project.node_by_id.get(id), Element):
            text = _(
                "“{id}” is marked as failed, but no block or standby group has that id, so the "
                "mark is ignored.",
                id=id,
            )
            yield Problem(text, blocking=False)


def _check_diagram(project: Project, diagram: Diagram, mirrored: set[str]) -> Iterator[_Finding]:
    flow = ListedFlow(diagram)
    fed = flow.fed()
    connected = OUT in fed
    on_path = flow.leading_out(fed)
    voters_have_inputs = True
    for node in diagram.nodes:
        if not _is_plain_and_sound(project, node):
            for error in node_errors(project, node):
                yield _at_node(diagram, node, error)
            if _looks_like_a_probability(project, node) or _with_evidence(node):
                yield partial(_data_hints, diagram, node)
        inputs = flow.inputs[node.id]
        if type(node) is Junction and node.k > max(1, len(inputs)):
            voters_have_inputs = False
            text = _("k = {k} is above its number of inputs, {n}.", k=node.k, n=len(inputs))
            yield _at_node(diagram, node, text)
        elif node.id in on_path:
            if len(inputs) == 1 and type(node) is not Junction:
                yield partial(_cross_link_hints, diagram, node, flow)
        elif node.id in mirrored:
            continue
        elif not inputs and not flow.outputs[node.id]:
            text = _("It is on no path: nothing is linked to it.")
            yield _at_node(diagram, node, text, blocking=type(node) is not Junction)
        elif connected:
            text = _("It is on no path from in to out, so it is left out.")
            yield _at_node(diagram, node, text, blocking=False)
    if not connected and voters_have_inputs:
        yield _in_diagram(project, diagram, _("There is no way from in to out."))


def _is_plain_and_sound(project: Project, node: Node) -> bool:
    """Most nodes of a large diagram are junctions or mirrors, or have a small rate or a q alone."""
    if type(node) is Mirror:
        return type(project.node_by_id.get(node.of)) in (Block, Subsystem)
    if type(node) is not Block:
        return type(node) is Junction and node.k >= 1
    life = node.life
    is_sound = False
    if type(life) is Exponential and life.rate is not None:
        is_sound = 0 <= life.rate < 0.1 and life == Exponential(life.rate)
    elif type(life) is Fixed and life.q is not None:
        is_sound = 0 <= life.q <= 1 and life.p is None
    return is_sound and node == Block(node.id, node.name, node.at, life=life, source=node.source)


def _cross_link_hints(
    diagram: Diagram, node: Node, flow: ListedFlow, _project: Project
) -> Iterator[Problem]:
    if flow.is_cross_link(node.id):
        text = _("This cross-link conducts one way only. In a bridge it is two-way.")
        yield replace(_at_node(diagram, node, text, blocking=False), fixed_by_two_way=True)


def _data_hints(diagram: Diagram, node: Node, project: Project) -> Iterator[Problem]:
    if _looks_like_a_probability(project, node):
        text = _("With this rate it is all but sure to fail. Is the number a probability?")
        yield _at_node(diagram, node, text, blocking=False)
    for holder in _with_evidence(node):
        from relgui.estimation.estimates import doubt  # SciPy is slow to import

        assert holder.evidence
        if reason := doubt(holder.evidence, holder.life, project.mission_time):
            yield _at_node(diagram, node, reason, blocking=False)


def _with_evidence(node: Node) -> list[Block | Unit]:
    if isinstance(node, Standby):
        return [unit for unit in node.units if unit.evidence]
    if isinstance(node, Block) and node.evidence:
        return [node]
    return []


def _looks_like_a_probability(project: Project, node: Node) -> bool:
    rate = getattr(getattr(node, "life", None), "rate", None) or 0
    return 0.1 <= rate <= 1 and rate * project.mission_time > 20


def _at_node(diagram: Diagram, node: Node, text: str, blocking: bool = True) -> Problem:
    title = node_title_with_id(node) if blocking else node_title(node)
    return Problem(f"{title}: {text}", diagram.id, node.id, blocking=blocking)


def _in_diagram(project: Project, diagram: Diagram, text: str, blocking: bool = True) -> Problem:
    return Problem(f"{diagram_title(project, diagram)}: {text}", diagram.id, blocking=blocking)


def nesting_problem(project: Project, hierarchy: DiagramHierarchy) -> Problem | None:
    if cycle := hierarchy.self_containing():
        title = node_title_with_id(project.node_by_id[cycle.node])
        text = _("Through it, the diagram “{id}” contains itself.", id=cycle.diagram)
        return Problem(f"{title}: {text}", cycle.diagram, cycle.node)
    depth: dict[str, int] = {}
    size: dict[str, int] = {}
    for id in hierarchy.inner_first():
        diagram = project.diagram_by_id[id]
        depth[id] = max((depth[inner] + 1 for inner in hierarchy.needs(id)), default=0)
        size[id] = len(diagram.nodes) + sum(size[node.diagram] for node in hierarchy.subsystems[id])
        if depth[id] > MAX_NESTING:
            text = _("Subsystems are nested more than {n} deep.", n=MAX_NESTING)
            return _in_diagram(project, diagram, text)
        if size[id] > MAX_EXPANDED_NODES:
            text = _("With its subsystems it has more than {n} nodes.", n=MAX_EXPANDED_NODES)
            return _in_diagram(project, diagram, text)
    return None


def _ambiguous_mirrors(project: Project, hierarchy: DiagramHierarchy) -> list[Problem]:
    problems: dict[str, Problem] = {}
    pending: list[DiagramInstance] = [(id,) for id in hierarchy.roots()]
    seen = set(pending)
    while pending:
        instance = pending.pop()
        diagram = hierarchy.diagram_of(instance)
        inner = [(*instance, node.id) for node in hierarchy.subsystems[diagram]]
        for mirror in hierarchy.mirrors[diagram]:
            original = project.original(mirror.id)
            if original is None:
                continue
            holder = hierarchy.holder(instance, original.id)
            if holder is None:
                text = _(
                    "“{id}” is in a diagram that is used more than once, "
                    "so it can be mirrored only from within that diagram.",
                    id=original.id,
                )
                title = node_title_with_id(mirror)
                problems[mirror.id] = Problem(f"{title}: {text}", diagram, mirror.id)
            elif isinstance(original, Subsystem) and original.diagram in project.diagram_by_id:
                inner.append((*holder, original.id))
        pending += [instance for instance in inner if instance not in seen]
        seen.update(inner)
    return list(problems.values())
