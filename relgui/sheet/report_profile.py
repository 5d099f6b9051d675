"""The report for a client or a checker, whose first page alone answers the question."""

from collections.abc import Iterator

from relgui.analysis.results import Results
from relgui.model.project import Project
from relgui.report.document.parts import BulletList, DocumentPart, Heading, Paragraph
from relgui.report.results.assumptions import assumption_parts
from relgui.report.results.tables import depends_on_time, mission_text
from relgui.report.results.verdict import answer_parts, paragraphs_of, warning_parts
from relgui.report.results.weak_points import weak_points
from relgui.sheet.model_sections import diagram_parts, evidence_parts, input_parts, titled
from relgui.sheet.study_sections import StudySection
from relgui.text.catalogue import _

# A longer task would push the answer off the first page, so it follows the summary.
_MAX_TASK_LETTERS, _MAX_TASK_LINES = 900, 8
_WORKING_SECTIONS = "working", "states"


def report_parts(
    results: Results, chosen: set[str], sections: list[StudySection]
) -> Iterator[DocumentPart]:
    project = results.project
    task = paragraphs_of(project.task) if "task" in chosen else []
    is_short = len(project.task) <= _MAX_TASK_LETTERS and len(task) <= _MAX_TASK_LINES
    yield Heading(_("Summary"))
    if task and is_short:
        yield from task
    else:
        yield Paragraph(_question(project))
    yield from answer_parts(results)
    yield from warning_parts(results)
    findings = list(weak_points(results))
    for section in sections:
        findings += [*section.findings, *section.conclusions]
    if findings:
        yield BulletList(findings)
    if not is_short:
        yield from titled(_("Task"), task)
    if "diagrams" in chosen:
        yield from titled(_("Diagram"), diagram_parts(results, chosen))
    if "inputs" in chosen:
        yield from titled(_("Input data"), input_parts(results, chosen))
    if "evidence" in chosen:
        yield from evidence_parts(project)
    for section in sections:
        if section.key not in _WORKING_SECTIONS and section.parts:
            yield from (Heading(section.heading), *section.limits, *section.parts)
    if "task" in chosen:
        yield Heading(_("Failure criterion and assumptions"))
        yield from assumption_parts(results, with_repair="repair" not in chosen)
    yield from titled(_("Conclusion"), paragraphs_of(project.sheet.conclusion))
    yield from _appendices(sections)


def _question(project: Project) -> str:
    if project.asks_safety:
        return _("The question: how likely is the function to fail when it is demanded?")
    if project.asks_availability:
        return _("The question: for how much of the time is the system down, with repair?")
    if not depends_on_time(project):
        return _("The question: how likely is the system to work?")
    return _(
        "The question: how likely is the system to work without failure for {time}?",
        time=mission_text(project),
    )


def _appendices(sections: list[StudySection]) -> Iterator[DocumentPart]:
    """All the working is one appendix, so that it starts one new page."""
    working: list[DocumentPart] = []
    for section in sections:
        if section.key in _WORKING_SECTIONS:
            working += [*section.limits, *section.working, *section.parts]
        elif section.working:
            if not isinstance(section.working[0], Heading):
                working.append(Heading(section.heading, 2))
            working += section.working
    if working:
        yield from (Heading(_("The working"), appendix=True), *working)
