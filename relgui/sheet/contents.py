"""The calculation sheet as a document: its title block, and the parts that its profile prints."""

from collections.abc import Iterator
from dataclasses import replace as replace_field
from datetime import date

from msgspec.structs import replace

from relgui.analysis.results import Results
from relgui.formats.rbd import model_hash
from relgui.model.sheet_settings import Sheet
from relgui.report.document.parts import Document, DocumentPart, Heading, Paragraph, Table
from relgui.sheet.full_profile import full_parts
from relgui.sheet.profiles import chosen_sections, profile_of, section_titles
from relgui.sheet.references import with_all_referred_to
from relgui.sheet.report_profile import report_parts
from relgui.sheet.solution_profile import solution_parts
from relgui.sheet.study_sections import study_sections
from relgui.text.catalogue import _
from relgui.text.markup import reference
from relgui.text.units import date_pattern
from relgui.version import VERSION

_PROFILE_PARTS = {"report": report_parts, "solution": solution_parts, "full": full_parts}


def sheet(results: Results, saved_hash: str = "") -> Document:
    """The results must be complete, and either exact or with an estimate.

    `saved_hash` is that of the project as it is saved, if its texts were changed for printing.
    """
    project = results.project
    profile, chosen = profile_of(project), chosen_sections(project)
    sections = study_sections(results, profile, chosen)
    parts = with_all_referred_to(list(_PROFILE_PARTS[profile](results, chosen, sections)))
    origin = _(
        "Calculated with relgui {version}. Hash of the model: {hash}.",
        version=VERSION,
        hash=saved_hash or model_hash(project),
    )
    omitted = tuple(key for key in section_titles() if key not in chosen)
    settings = replace(project.sheet, profile=profile, omit=omitted, include=())
    title = project.title or _("Reliability calculation")
    parts = [*_with_section_numbers(parts), Paragraph(origin)]
    return Document(title, settings, signatures(settings), parts)


def signatures(settings: Sheet) -> Table:
    """The writers add the client, the revision and the logo."""
    cells = {_("Organisation"): settings.organisation, _("Document number"): settings.number}
    cells[_("Date")] = settings.date or date.today().strftime(date_pattern())
    cells[_("{role}, signature", role=_("Calculated by"))] = settings.author
    cells[_("{role}, signature", role=_("Checked by"))] = settings.checker
    return Table(list(cells), [list(cells.values())], len(cells))


def _with_section_numbers(parts: list[DocumentPart]) -> Iterator[DocumentPart]:
    """The steps of the appendix are numbered after its letter."""
    section = step = 0
    prefix = ""
    for part in parts:
        if not isinstance(part, Heading):
            yield part
        elif part.appendix:
            prefix, step = f"{reference('appendix')}.", 0
            yield replace_field(part, label="appendix")
        elif part.level == 1:
            section, step = section + 1, 0
            prefix = f"{section}."
            yield replace_field(part, text=f"{prefix} {part.text}")
        else:
            step += 1
            yield replace_field(part, text=f"{prefix}{step}. {part.text}")
