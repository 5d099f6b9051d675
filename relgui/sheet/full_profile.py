"""The sheet for the archive, which has every section that has something to say."""

from collections.abc import Iterator

from relgui.analysis.results import Results
from relgui.report.document.parts import DocumentPart, Heading, Paragraph
from relgui.report.results.assumptions import assumption_parts
from relgui.report.results.verdict import answer_parts, paragraphs_of, warning_parts
from relgui.report.results.weak_points import weak_points
from relgui.sheet.model_sections import diagram_parts, evidence_parts, input_parts, titled
from relgui.sheet.study_sections import StudySection
from relgui.text.catalogue import _


def full_parts(
    results: Results, chosen: set[str], sections: list[StudySection]
) -> Iterator[DocumentPart]:
    project = results.project
    yield Heading(_("Verdict"))
    yield from answer_parts(results)
    if results.long_run:
        yield from map(Paragraph, weak_points(results))
    yield from warning_parts(results)
    if "task" in chosen:
        yield from titled(_("Task"), paragraphs_of(project.task))
        yield Heading(_("Failure criterion and assumptions"))
        yield from assumption_parts(results, with_repair="repair" not in chosen)
    if "diagrams" in chosen:
        yield from titled(_("Diagram"), diagram_parts(results, chosen))
    if "inputs" in chosen:
        yield from titled(_("Input data"), input_parts(results, chosen))
    if "evidence" in chosen:
        yield from evidence_parts(project)
    for section in sections:
        yield from section.with_working()
    yield from titled(_("Conclusion"), paragraphs_of(project.sheet.conclusion))
