"""From a project to a sheet on disk. The file's suffix says in which form."""

import os
from collections.abc import Callable
from pathlib import Path

from relgui.analysis.analysis import require_complete
from relgui.analysis.calculation import results_of
from relgui.analysis.collector import collector_paused
from relgui.errors import TooComplexError
from relgui.formats.atomic import write_atomically
from relgui.formats.example_texts import with_example_texts_translated
from relgui.formats.rbd import model_hash
from relgui.model.distinct_names import with_distinct_names
from relgui.model.project import Project
from relgui.report.document.numbering import numbered_document
from relgui.report.document.parts import Document
from relgui.report.writers.spreadsheet import csv_bytes, xlsx_bytes
from relgui.sheet.contents import sheet
from relgui.text.catalogue import in_language, language
from relgui.text.markup import typesetting


def export_sheet(project: Project, path: str | os.PathLike[str]) -> None:
    write_atomically(path, sheet_bytes(project, Path(path).suffix.lower()))


def sheet_bytes(project: Project, suffix: str = ".pdf") -> bytes:
    spoken = language()
    with in_language(project.sheet.language or spoken), collector_paused():
        results = results_of(with_distinct_names(with_example_texts_translated(project)))
        if not results.analysis:
            with in_language(spoken):
                require_complete(project)
        if results.too_complex and not (results.bounds or results.estimate):
            raise TooComplexError(results.problems[0].message)
        return document_bytes(lambda: sheet(results, model_hash(project)), suffix)


def document_bytes(compose: Callable[[], Document], suffix: str) -> bytes:
    """The document is composed here, because its numbers are typeset only for a page."""
    with typesetting(suffix not in (".xlsx", ".csv")):
        return _written(compose(), suffix)


def _written(document: Document, suffix: str) -> bytes:
    if suffix == ".xlsx":
        return xlsx_bytes(numbered_document(document).tables)
    if suffix == ".csv":
        return csv_bytes(numbered_document(document).tables)
    if suffix == ".docx":
        from relgui.report.writers.word import docx_bytes

        return docx_bytes(document)
    from relgui.report.writers.pdf import pdf_bytes

    return pdf_bytes(document)
