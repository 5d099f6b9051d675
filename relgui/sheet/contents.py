"""What the calculation sheet says, and in what order."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from relgui.analysis.results import Results
from relgui.drawing.layout import with_positions
from relgui.drawing.shapes import picture
from relgui.errors import InputError
from relgui.formats.rbd import model_hash
from relgui.model import traits
from relgui.model.naming import diagram_title
from relgui.model.project import Project
from relgui.model.sheet_settings import Sheet
from relgui.progress import checkpoint
from relgui.report.document.parts import (
    Document,
    DocumentPart,
    Heading,
    Paragraph,
    PictureRow,
    Table,
)
from relgui.report.inputs.input_data import inputs_table
from relgui.report.results import tables
from relgui.report.results.verdict import criterion_parts, paragraphs_of, verdict_parts
from relgui.studies.registry import all_studies
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import N_, _
from relgui.text.units import date_pattern
from relgui.version import VERSION

_LEADING_SECTIONS = {
    "contents": N_("Contents"),
    "task": N_("Task, failure criterion and assumptions"),
    "diagrams": N_("Diagram"),
    "inputs": N_("Input data"),
    "evidence": N_("Evidence"),
}

Parts = Iterator[DocumentPart]


def section_titles() -> dict[str, str]:
    """The title of each section that can be omitted, by its key, in the order of printing."""
    return _LEADING_SECTIONS | {section.key: section.title for section in _studies_by_section()}


def sheet(results: Results) -> Document:
    """The results must be complete, and either exact or with an estimate."""
    project, settings = results.project, results.project.sheet
    sections = {
        "task": _task(results),
        "diagrams": _diagrams(results),
        "inputs": _inputs(project),
        "evidence": _evidence(project),
    }
    if results.analysis:
        studies = list(_studies_by_section().items())
        if results.long_run:  # what answers another question goes last
            studies.sort(key=lambda entry: _is_without_repair(entry[1], project))
        for section, study in studies:
            sections[section.key] = _study_section(study, results)
    parts: list[DocumentPart] = [Heading(_("Verdict")), *verdict_parts(results)]
    for done, (key, section_parts) in enumerate(sections.items()):
        checkpoint(done / len(sections) / 2)
        if key not in settings.omit:
            parts += section_parts
    if conclusion := paragraphs_of(settings.conclusion):
        parts += [Heading(_("Conclusion")), *conclusion]
    origin = _(
        "Calculated with relgui {version}. Hash of the model: {hash}.",
        version=VERSION,
        hash=model_hash(project),
    )
    title = project.title or _("Reliability calculation")
    return Document(title, settings, _signatures(settings), [*_numbered(parts), Paragraph(origin)])


def _signatures(settings: Sheet) -> Table:
    today = date.today().strftime(date_pattern())
    titles = _("Organisation"), _("Document number"), _("Date")
    people = [_("{role}, signature", role=role) for role in (_("Calculated by"), _("Checked by"))]
    row = (
        settings.organisation,
        settings.number,
        settings.date or today,
        settings.author,
        settings.checker,
    )
    return Table([*titles, *people], [row], len(row))


def _numbered(parts: list[DocumentPart]) -> Parts:
    section = step = 0
    for part in parts:
        if isinstance(part, Heading) and part.level == 1:
            section, step = section + 1, 0
            part = Heading(f"{section}. {part.text}")
        elif isinstance(part, Heading):
            step += 1
            part = Heading(f"{section}.{step}. {part.text}", part.level)
        yield part


def _task(results: Results) -> Parts:
    if task := paragraphs_of(results.project.task):
        yield Heading(_("Task"))
        yield from task
    yield Heading(_("Failure criterion and assumptions"))
    yield from criterion_parts(results)


def _inputs(project: Project) -> Parts:
    yield Heading(_("Input data"))
    if project.parameters:
        yield _parameters_table(project)
    yield inputs_table(project)


def _parameters_table(project: Project) -> Table:
    rows = [(p.name, p.note, worked_out(p.value)) for p in project.parameters]
    return Table((_("Parameter"), _("Meaning"), _("Value")), rows, 2)


def _evidence(project: Project) -> Parts:
    if project.evidenced:
        from relgui.report.inputs.evidence import evidence_section  # SciPy is slow to import

        yield from evidence_section(project)


def _diagrams(results: Results) -> Parts:
    project = with_positions(results.project)
    captions = tables.subsystem_captions(results)
    yield Heading(_("Diagram"))
    for diagram in project.diagrams:
        checkpoint()
        title = diagram_title(project, diagram) if len(project.diagrams) > 1 else ""
        yield PictureRow([(title, picture(project, diagram, captions, project.failed, ids=True))])


def _study_section(study: Study[Any], results: Results) -> Parts:
    subject = StudySubject(results.project, results, profile="full")
    if not study.belongs_on_sheet(subject):
        return
    try:
        parts = list(study.document(study.answer(subject)))
    except InputError as error:  # a design that cannot be had is a finding like another
        parts = [Paragraph(str(error), strong=True)]
    if parts:
        yield Heading(study.heading(results.project))
        # The assumptions tell of the marks once, and a mission's verdict of repair.
        stated = [traits.MARKED_FAILED]
        if not results.long_run:
            stated.append(traits.REPAIR)
        yield from map(Paragraph, study.left_out(subject, but_for=stated))
        yield from parts


def _is_without_repair(study: Study[Any], project: Project) -> bool:
    if traits.REPAIR in study.handles_for_availability:
        return False
    return traits.REPAIR in study.left_out_traits(project)


def _studies_by_section() -> dict[SheetSection, Study[Any]]:
    studies = {study.section: study for study in all_studies() if study.section}
    return {section: studies[section] for section in sorted(studies, key=lambda each: each.place)}
