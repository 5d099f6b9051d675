"""The sheet of changes between two revisions, which a checker signs."""

import os
from pathlib import Path

from msgspec.structs import replace

from relgui.analysis.revisions.comparison import compare_revisions
from relgui.formats.atomic import write_atomically
from relgui.model.project import Project
from relgui.report.document.parts import Document, Paragraph
from relgui.report.revisions.document import RevisionFiles, comparison_parts
from relgui.sheet.contents import signatures
from relgui.sheet.export import document_bytes
from relgui.text.catalogue import _, in_language, language
from relgui.version import VERSION


def export_changes(
    before: Project,
    after: Project,
    files: RevisionFiles,
    path: str | os.PathLike[str],
    code: str | None = None,
) -> None:
    """The title block is the later revision's, as is the language without a `code`."""
    with in_language(code or after.sheet.language or language()):
        content = document_bytes(lambda: _sheet(before, after, files), Path(path).suffix.lower())
    write_atomically(path, content)


def _sheet(before: Project, after: Project, files: RevisionFiles) -> Document:
    *_stages, comparison = compare_revisions(before, after)
    title = _("Changes between two revisions")
    if after.title:
        title = f"{after.title}. {title}"
    origin = Paragraph(_("Compared with relgui {version}.", version=VERSION))
    settings = replace(after.sheet, omit=("contents",))
    parts = [*comparison_parts(comparison, files), origin]
    return Document(title, settings, signatures(settings), parts)
