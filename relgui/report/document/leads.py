"""One sentence leads the reader to several tables."""

from collections.abc import Iterable

from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.text.catalogue import _
from relgui.text.markup import reference


def tables_lead(parts: Iterable[DocumentPart]) -> Paragraph:
    """The tables must have labels."""
    numbers = [reference(part.label) for part in parts if isinstance(part, Table)]
    if len(numbers) == 1:
        return Paragraph(_("Table {n} gives the values.", n=numbers[0]))
    return Paragraph(_("Tables {numbers} give the values.", numbers=", ".join(numbers)))
