"""The solution for a teacher: given, find, the diagram, the steps, the answer, a conclusion."""

import math
from collections.abc import Iterator

import numpy as np

from relgui.analysis.repair import RepairAnalysis
from relgui.analysis.results import Results
from relgui.model.project import Project
from relgui.report.document.parts import BulletList, DocumentPart, Heading
from relgui.report.lifecycle.summary import simulated_answer
from relgui.report.results.assumptions import assumption_parts
from relgui.report.results.conclusion import composed_conclusion
from relgui.report.results.tables import depends_on_time, mission_text, time_text
from relgui.report.results.verdict import answer_parts, paragraphs_of, requirements, warning_parts
from relgui.report.results.weak_points import what_to_improve
from relgui.sheet.model_sections import diagram_parts, evidence_parts, input_parts, titled
from relgui.sheet.study_sections import StudySection
from relgui.text.approximate import format_approximate, format_approximate_probability
from relgui.text.arithmetic import worked_out
from relgui.text.availability import format_availability
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact
from relgui.text.units import format_time, unit_after


def solution_parts(
    results: Results, chosen: set[str], sections: list[StudySection]
) -> Iterator[DocumentPart]:
    project = results.project
    repair = results.repair if "repair" in chosen else None
    if "task" in chosen:
        yield from titled(_("Task"), paragraphs_of(project.task))
    if "inputs" in chosen:
        yield Heading(_("Given"))
        yield from input_parts(results, chosen, as_given=True)
        yield from paragraphs_of(" ".join(_given_conditions(results)))
    if "task" in chosen:
        sought = list(_sought(results))
        if repair:
            sought.append(_("the availability at time t and the other indices with repair"))
        sought += [section.sought for section in sections if section.sought]
        yield from (Heading(_("Find")), BulletList(_as_one_sentence(sought)))
    if "diagrams" in chosen:
        yield from titled(_("Diagram"), diagram_parts(results, chosen))
    if "task" in chosen:
        yield Heading(_("Failure criterion and assumptions"))
        yield from assumption_parts(results, with_repair="repair" not in chosen)
    if "evidence" in chosen:
        yield from evidence_parts(project)
    for section in sorted(sections, key=lambda each: each.key == "over_time"):
        yield from section.with_working()
    yield Heading(_("Answer"))
    yield from answer_parts(results, in_solution=True)
    findings = list(_repair_findings(project, repair))
    if "importance" in chosen:
        findings += what_to_improve(results)
    findings += [text for section in sections for text in section.findings]
    if findings:
        yield BulletList(findings)
    yield from warning_parts(results)
    conclusion = paragraphs_of(project.sheet.conclusion)
    if not conclusion:
        texts = [
            composed_conclusion(results, with_ranking="importance" not in chosen),
            *(section.conclusions for section in sections),
        ]
        conclusion = paragraphs_of("\n".join(map(" ".join, texts)))
    yield from titled(_("Conclusion"), conclusion)


def _given_conditions(results: Results) -> Iterator[str]:
    project = results.project
    if depends_on_time(project):
        unit = unit_after(format_exact(project.mission_time), project.time_unit)
        time = f"{worked_out(project.mission_time)} {unit}"
        yield _("The time of work is t = {time}.", time=time)
    if project.age is not None:
        yield _("The system has already worked for {age}.", age=time_text(project, project.age))
    if required := list(requirements(project)):
        yield _("Required: {targets}.", targets="; ".join(required))


def _sought(results: Results) -> Iterator[str]:
    """Yield what the answer gives."""
    project, indices = results.project, results.indices
    if results.asked_safety:
        yield _("the mean probability of failure on demand, PFDavg, and the risk reduction")
    elif results.long_run:
        yield _("the steady availability K and the downtime a year")
        if results.long_run.indices.mean_up_time and results.long_run.indices.mean_down_time:
            yield _("the mean time between failures and the mean down time")
    elif simulated_answer(results):
        yield _("the mean availability and the downtime over the mission")
    elif not depends_on_time(project):
        yield _("the probabilities of working and of failure, P and Q")
    else:
        yield _(
            "the probabilities of working and of failure, P and Q, at t = {time}",
            time=mission_text(project),
        )
        if indices and indices.mttf is not None:
            if not math.isnan(indices.hazard):
                yield _("the failure rate λ at that time")
            yield _("the mean time to failure")
        if indices and indices.gamma_life is not None:
            yield _("the γ-percent life for γ = {gamma} %", gamma=format_exact(project.gamma))
        if indices and indices.survival:
            yield _("P over the same time for the system that has already worked")
        if results.repair and results.repair.indices.availability:
            yield _("the steady availability K, with repair")
    if any(requirements(project)):
        yield _("whether what is required is met")


def _repair_findings(project: Project, repair: RepairAnalysis | None) -> Iterator[str]:
    """Yield the two indices with repair that tasks ask for beside the steady ones."""
    if not repair:
        return
    if curve := repair.availability(np.array([float(project.mission_time)])):
        title = _("Availability at t = {time}, A(t)", time=mission_text(project))
        A, U, error = (row.item() for row in curve)
        if error:
            yield f"{title}: {format_approximate_probability(A, U, error)}."
        else:
            yield f"{title}: {format_availability(A, U)}."
    if mean := repair.until_failure.mean_time:
        time = format_time(format_approximate(mean.value, mean.error), project.time_unit)
        yield f"{_('Mean time to first failure, with repair')}: {time}."


def _as_one_sentence(phrases: list[str]) -> list[str]:
    return [*(f"{phrase};" for phrase in phrases[:-1]), f"{phrases[-1]}."]
