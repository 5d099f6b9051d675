"""Tables as XLSX and CSV. Numbers are numbers there, and a name is never a formula."""

import re
from collections.abc import Sequence
from contextlib import suppress
from io import BytesIO

from relgui.errors import InputError
from relgui.progress import checkpoint
from relgui.report.document.parts import Table
from relgui.report.writers.plain_text import printable, separated_text
from relgui.text.catalogue import language
from relgui.text.lists import letters
from relgui.text.numbers import parse_number

TitledTables = Sequence[tuple[str, Table]]


def csv_bytes(tables: TitledTables) -> bytes:
    """Write CSV as a spreadsheet expects it: decimal commas go with semicolons."""
    separator = ";" if language() == "ru" else ","
    parts = []
    for title, table in tables:
        rows = [table.header, *table.rows]
        if len(tables) > 1:
            rows.insert(0, [title])
        parts.append(separated_text(rows, separator))
    return "\n".join(parts).encode("utf-8-sig")


def xlsx_bytes(tables: TitledTables) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book, output = Workbook(), BytesIO()
    book.remove(book.active)
    book.properties.creator = "relgui"
    for title, table in tables:
        worksheet = book.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", printable(title))[:28].strip())
        worksheet.freeze_panes = "A2"
        for row_number, row in enumerate([table.header, *table.rows], 1):
            checkpoint()
            for column_number, text in enumerate(row, 1):
                cell = worksheet.cell(row_number, column_number, printable(text)[:32767])
                cell.data_type = "s"
                if row_number == 1:
                    cell.font = Font(bold=True)
                elif table.holds_numbers(column_number - 1):
                    number = _number(text)
                    if number is not None:
                        cell.value = number
        for column_number, column in enumerate(zip(table.header, *table.rows)):
            worksheet.column_dimensions[letters(column_number)].width = min(
                60, max(map(len, column)) + 3
            )
    book.save(output)
    return output.getvalue()


def _number(text: str) -> float | None:
    """A probability with more nines than a cell can hold stays text, or it would read 1."""
    if not re.match(r"0[.,]9{10}", text):
        with suppress(InputError):
            return parse_number(text)
    return None
