"""The solution for a teacher: given, find, the diagram, the steps, the answer, a conclusion."""

import math
from collections.abc import Iterator

from relgui.analysis.results import Results
from relgui.report.document.parts import BulletList, DocumentPart, Heading
from relgui.report.results.assumptions import assumption_parts
from relgui.report.results.conclusion import composed_conclusion
from relgui.report.results.tables import depends_on_time, mission_text, time_text
from relgui.report.results.verdict import answer_parts, paragraphs_of, requirements, warning_parts
from relgui.sheet.model_sections import diagram_parts, evidence_parts, input_parts, titled
from relgui.sheet.study_sections import StudySection
from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact
from relgui.text.units import unit_after


def solution_parts(
    results: Results, chosen: set[str], sections: list[StudySection]
) -> Iterator[DocumentPart]:
    project = results.project
    if "task" in chosen:
        yield from titled(_("Task"), paragraphs_of(project.task))
    if "inputs" in chosen:
        yield Heading(_("Given"))
        yield from input_parts(results, chosen)
        yield from paragraphs_of(" ".join(_given_conditions(results)))
    if "task" in chosen:
        sought = [*_sought(results), *(each.sought for each in sections if each.sought)]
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
    if findings := [text for section in sections for text in section.findings]:
        yield BulletList(findings)
    yield from warning_parts(results)
    conclusion = project.sheet.conclusion.strip() or " ".join(composed_conclusion(results))
    yield from titled(_("Conclusion"), paragraphs_of(conclusion))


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
    if results.long_run:
        yield _("the steady availability K and the downtime a year")
        if results.long_run.indices.mean_up_time and results.long_run.indices.mean_down_time:
            yield _("the mean time between failures and the mean down time")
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


def _as_one_sentence(phrases: list[str]) -> list[str]:
    return [*(f"{phrase};" for phrase in phrases[:-1]), f"{phrases[-1]}."]
