"""Tables as XLSX and CSV. Numbers are numbers there, and a name is never a formula."""

import re
from collections.abc import Sequence
from contextlib import suppress
from io import BytesIO

from relgui.errors import InputError
from relgui.progress import checkpoint
from relgui.report.document.parts import Table
from relgui.report.writers.plain_text import printable, separated
from relgui.text.catalogue import language
from relgui.text.lists import letters
from relgui.text.numbers import parse_number

Titled = Sequence[tuple[str, Table]]


def csv_bytes(tables: Titled) -> bytes:
    """As a spreadsheet in that language expects: decimal commas go with semicolons."""
    separator = ";" if language() == "ru" else ","
    parts = [
        separated([*[[title]] * (len(tables) > 1), table.header, *table.rows], separator)
        for title, table in tables
    ]
    return "\n".join(parts).encode("utf-8-sig")


def xlsx_bytes(tables: Titled) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book, output = Workbook(), BytesIO()
    book.remove(book.active)
    book.properties.creator = "relgui"
    for title, table in tables:
        page = book.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", printable(title))[:28].strip())
        page.freeze_panes = "A2"
        for y, row in enumerate([table.header, *table.rows], 1):
            checkpoint()
            for x, text in enumerate(row, 1):
                cell = page.cell(y, x, printable(text)[:32767])
                cell.data_type = "s"
                if y == 1:
                    cell.font = Font(bold=True)
                elif x > table.first_number and (number := _number(text)) is not None:
                    cell.value = number
        for x, column in enumerate(zip(table.header, *table.rows)):
            page.column_dimensions[letters(x)].width = min(60, max(map(len, column)) + 3)
    book.save(output)
    return output.getvalue()


def _number(text: str) -> float | None:
    """A probability with more nines than a cell can hold stays text, or it would read 1."""
    if not re.match(r"0[.,]9{10}", text):
        with suppress(InputError):
            return parse_number(text)
    return None
