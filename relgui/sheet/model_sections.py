"""The sections that describe the model: the task, the diagrams, the data and their evidence."""

from collections.abc import Iterable, Iterator

from relgui.analysis.results import Results
from relgui.drawing.layout import laid_out_for_page, with_positions
from relgui.drawing.legend import legend
from relgui.drawing.shapes import picture
from relgui.model.naming import diagram_title
from relgui.model.project import Project
from relgui.progress import checkpoint
from relgui.report.document.parts import DocumentPart, Heading, Paragraph, PictureRow, Table
from relgui.report.inputs.dependence_data import dependence_parts
from relgui.report.inputs.inputs_table import inputs_notes, inputs_table, vote_notes
from relgui.report.inputs.maintenance_data import maintenance_parts
from relgui.report.results.tables import subsystem_captions
from relgui.sheet.references import DIAGRAM_LABEL
from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import _
from relgui.text.markup import reference

# These sections call a named block by a number in their formulas and states.
_SECTIONS_WITH_SYMBOLS = {"working", "states", "repair"}


def titled(title: str, parts: Iterable[DocumentPart]) -> list[DocumentPart]:
    """A section that has nothing to say has no heading either."""
    body = list(parts)
    if not body:
        return []
    return [Heading(title), *body]


def diagram_parts(results: Results, chosen: set[str]) -> Iterator[DocumentPart]:
    project = with_positions(results.project)
    captions, with_numbers = subsystem_captions(results), _has_symbols(results, chosen)
    labels = [DIAGRAM_LABEL + diagram.id for diagram in project.diagrams]
    symbols = legend(project, marked=bool(project.marked_failed))
    figures = [reference(label) for label in labels]
    lead = [_where_drawn(figures)]
    if project.phases and len(figures) > 1:
        lead = [
            _("The diagrams are in figures {first}–{last}.", first=figures[0], last=figures[-1])
        ]
    if symbols:
        lead.append(_("Figure {n} explains the symbols.", n=reference("legend")))
    if with_numbers and any(each.name not in ("", each.id) for each in project.elements):
        lead.append(_("The number above a block stands for it in the formulas."))
    yield Paragraph(" ".join(lead))
    for diagram, label in zip(project.diagrams, labels):
        checkpoint()
        folded = laid_out_for_page(diagram)
        drawn = [("", picture(project, folded, captions, project.failed, ids=with_numbers))]
        if diagram is not project.system:
            caption = _("Subsystem “{name}”", name=diagram_title(project, diagram))
            if project.is_phase_diagram(diagram.id):
                caption = _("The diagram of phase “{name}”", name=diagram_title(project, diagram))
            yield PictureRow(drawn, caption=caption, label=label)
            continue
        yield PictureRow(drawn, caption=_("Reliability block diagram"), label=label)
        if symbols:
            yield PictureRow([("", symbols)], caption=_("Legend"), label="legend")


def _where_drawn(figures: list[str]) -> str:
    system, *subsystems = figures
    if not subsystems:
        return _("Figure {n} shows the system.", n=system)
    if len(subsystems) == 1:
        return _(
            "Figure {n} shows the system, and figure {m} its subsystem.", n=system, m=figures[1]
        )
    return _(
        "Figure {n} shows the system, and figures {first}–{last} its subsystems.",
        n=system,
        first=subsystems[0],
        last=subsystems[-1],
    )


def input_parts(
    results: Results, chosen: set[str], as_given: bool = False
) -> Iterator[DocumentPart]:
    project = results.project
    if project.parameters:
        yield Paragraph(_("Table {n} gives the parameters.", n=reference("parameters")))
        yield _parameters_table(project)
    table = inputs_table(project, _has_symbols(results, chosen), as_given)
    if table.rows:
        notes = [_("Table {n} gives the data of the blocks.", n=reference(table.label))]
        notes += inputs_notes(project, as_given)
        if "diagrams" not in chosen:
            notes += vote_notes(project)
        yield Paragraph(" ".join(notes))
        yield table
    yield from dependence_parts(project)
    yield from maintenance_parts(project)


def evidence_parts(project: Project) -> Iterator[DocumentPart]:
    if project.evidenced:
        from relgui.report.inputs.evidence import evidence_section  # SciPy is slow to import

        yield from evidence_section(project)


def _parameters_table(project: Project) -> Table:
    header = [_("Parameter"), _("Meaning"), _("Value")]
    rows = [[each.name, each.note, worked_out(each.value)] for each in project.parameters]
    if not any(each.note for each in project.parameters):
        for row in (header, *rows):
            del row[1]
    return Table(header, rows, len(header) - 1, caption=_("Parameters"), label="parameters")


def _has_symbols(results: Results, chosen: set[str]) -> bool:
    return bool(results.analysis and chosen & _SECTIONS_WITH_SYMBOLS)
