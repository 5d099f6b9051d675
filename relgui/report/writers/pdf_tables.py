"""Tables in a PDF. The head repeats on every page."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import Color
from reportlab.lib.enums import TA_LEFT, TA_RIGHT

from relgui.progress import checkpoint
from relgui.report.document.parts import Table
from relgui.report.writers.columns import (
    CELL_PADDING,
    CELL_SIZE,
    cell_width,
    column_widths,
    row_indent,
)
from relgui.report.writers.fonts import BOLD_FONT, REGULAR_FONT
from relgui.report.writers.pdf_text import paragraph, text_style
from relgui.report.writers.plain_text import printable
from relgui.text.markup import has_subscripts

ALL_CELLS = (0, 0), (-1, -1)

_ROWS_PER_TABLE = 200  # splitting one long table over pages takes quadratic time


def table_flowables(table: Table, width: float, padding: float = 1) -> Iterator[Any]:
    widths = column_widths(table, width)
    header = [
        paragraph(text, _cell_style(table.holds_numbers(i))) for i, text in enumerate(table.header)
    ]
    layout = [
        ("FONT", *ALL_CELLS, REGULAR_FONT, CELL_SIZE, _cell_style(False).leading),
        ("ALIGN", (table.first_number, 0), (-1, -1), "RIGHT"),
        *(("ALIGN", (i, 0), (i, -1), "LEFT") for i in table.text_columns),
        ("VALIGN", *ALL_CELLS, "TOP"),
        ("GRID", *ALL_CELLS, 0.3, Color(0.6, 0.6, 0.6)),
        ("BACKGROUND", (0, 0), (-1, 0), Color(0.92, 0.92, 0.92)),
        *((f"{side}PADDING", *ALL_CELLS, CELL_PADDING) for side in ("LEFT", "RIGHT")),
        ("TOPPADDING", *ALL_CELLS, 1.2),
        ("BOTTOMPADDING", *ALL_CELLS, 2),
        ("BOTTOMPADDING", (0, 1), (-1, -1), padding + 1),
    ]
    for start in range(0, len(table.rows), _ROWS_PER_TABLE):
        checkpoint()
        numbers = range(start, min(start + _ROWS_PER_TABLE, len(table.rows)))
        shades = [
            ("BACKGROUND", (0, line), (-1, line), Color(0.84, 0.84, 0.84))
            for line, number in enumerate(numbers, 1)
            if number in table.marked
        ]
        longest = max(
            len(text) / room for i in numbers for text, room in zip(table.rows[i], widths)
        )
        has_tall_row = longest * CELL_SIZE > 30  # which no page could hold
        ending = []
        if len(numbers) > 1 and not has_tall_row:
            ending.append(("NOSPLIT", (0, -2), (-1, -1)))  # no row goes to the next page alone
        yield platypus.Table(
            [header, *(_cells(table, number, widths) for number in numbers)],
            widths,
            style=[*layout, *shades, *ending],
            repeatRows=1,
            splitInRow=int(has_tall_row),
            hAlign="LEFT",
            spaceAfter=5,
        )


def _cells(table: Table, number: int, widths: list[float]) -> list[Any]:
    """A paragraph is slow, so a cell is plain text wherever that will do."""
    is_strong = number in table.strong
    cells = []
    for i, (text, room) in enumerate(zip(table.rows[number], widths)):
        indent = row_indent(table, number) if i == 0 else 0
        if is_strong or indent or has_subscripts(text) or cell_width(text) > room:
            style = _cell_style(table.holds_numbers(i), is_strong, min(indent, room / 2))
            cells.append(paragraph(text, style))
        else:
            cells.append(printable(text))
    return cells


@cache
def _cell_style(is_number: bool, is_strong: bool = False, indent: float = 0) -> Any:
    return text_style(
        CELL_SIZE,
        BOLD_FONT if is_strong else REGULAR_FONT,
        alignment=TA_RIGHT if is_number else TA_LEFT,
        leftIndent=indent,
    )
