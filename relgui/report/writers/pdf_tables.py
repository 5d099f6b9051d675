"""Tables in a PDF. The head repeats on every page.

ReportLab's own table keeps a style for each cell, and measures them all again at each page.
"""

from collections.abc import Iterator
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

from reportlab import platypus
from reportlab.lib.enums import TA_LEFT, TA_RIGHT

from relgui.progress import checkpoint
from relgui.report.document.parts import Table
from relgui.report.writers.columns import CELL_PADDING, CELL_SIZE, column_widths, row_indent
from relgui.report.writers.fonts import BOLD_FONT, REGULAR_FONT, text_width
from relgui.report.writers.pdf_painter import PdfPainter
from relgui.report.writers.pdf_text import paragraph, plain_lines, text_style
from relgui.report.writers.plain_text import printable
from relgui.text.markup import has_subscripts

_ROWS_PER_TABLE = 200  # a row too tall for a page lets the rows of only its own part be split
_LEADING, _TOP_PADDING = 1.3 * CELL_SIZE, 1.2
_HEAD_GREY, _MARKED_GREY, _RULE_GREY = 0.92, 0.84, 0.6


class _TableRow(NamedTuple):
    """A cell is a list of plain lines, or else a slow paragraph. `indent` is the first cell's."""

    cells: list[Any]
    height: float
    padding: float
    grey: float = 0
    font: str = REGULAR_FONT
    indent: float = 0


class _TableColumns(NamedTuple):
    widths: list[float]
    are_numbers: list[bool]

    def row(self, cells: list[Any], padding: float, *look: Any) -> _TableRow:
        height = 0.0
        for cell, width in zip(cells, self.widths):
            if type(cell) is list:
                height = max(height, len(cell) * _LEADING)
            else:
                height = max(height, cell.wrap(width - 2 * CELL_PADDING, 0)[1])
        return _TableRow(cells, height + (_TOP_PADDING + padding), padding, *look)


class RuledTable(platypus.Flowable):
    """The first row is the head. With `splits_rows`, a row may go on over the page."""

    def __init__(self, rows: list[_TableRow], columns: _TableColumns, splits_rows: bool) -> None:
        super().__init__()
        self._rows, self._columns, self.splits_rows = rows, columns, splits_rows
        self.row_heights = [row.height for row in rows]
        self.width, self.height, self.spaceAfter = sum(columns.widths), sum(self.row_heights), 5

    def split(self, _width: float, height: float) -> list["RuledTable"]:
        rows = self._rows
        fitting = sum(bottom <= height for bottom in accumulate(self.row_heights))
        if fitting == len(rows):
            return [self]
        if fitting == len(rows) - 1 and not self.splits_rows:
            fitting -= 1  # no row goes to the next page alone
        parts = []
        room = height - sum(self.row_heights[:fitting])
        if self.splits_rows and fitting and (halves := self._halves(rows[fitting], room)):
            parts = [[*rows[1:fitting], halves[0]], [halves[1], *rows[fitting + 1 :]]]
        elif fitting > 1:
            parts = [rows[1:fitting], rows[fitting:]]
        return [RuledTable([rows[0], *part], self._columns, self.splits_rows) for part in parts]

    def _halves(self, row: _TableRow, height: float) -> list[_TableRow]:
        """Split a row of paragraphs and single lines, or return nothing if none of it fits."""
        room = height - _TOP_PADDING - row.padding
        pairs: list[list[Any]] = []
        if room < 2 * _LEADING:
            return []
        for cell, width in zip(row.cells, self._columns.widths):
            pieces = [cell] if type(cell) is list else cell.split(width - 2 * CELL_PADDING, room)
            pairs.append([*pieces, []][:2] if pieces else [[], cell])
        halves = [self._columns.row(list(half), *row[2:]) for half in zip(*pairs)]
        return halves if _LEADING * 2 <= halves[0].height <= height else []

    def draw(self) -> None:
        painter = PdfPainter(self.canv)
        xs = [0, *accumulate(self._columns.widths)]
        ys = [self.height - depth for depth in (0, *accumulate(self.row_heights))]
        for row, bottom in zip(self._rows, ys[1:]):
            if row.grey:
                painter.shade(0, bottom, self.width, row.height, row.grey)
        for row, top in zip(self._rows, ys):
            self._draw_row(painter, row, xs, top - _TOP_PADDING)
        painter.grid(xs, ys, 0.3, _RULE_GREY)
        painter.flush()

    def _draw_row(self, painter: PdfPainter, row: _TableRow, xs: list[float], top: float) -> None:
        font, indent = row.font, row.indent
        for cell, left, right, is_number in zip(row.cells, xs, xs[1:], self._columns.are_numbers):
            if type(cell) is list:
                x, y = left + CELL_PADDING + indent, top - CELL_SIZE
                for line in cell:
                    if is_number:
                        x = right - CELL_PADDING - text_width(line, CELL_SIZE, font)
                    if line:
                        painter.text(x, y, line, font, CELL_SIZE)
                    y -= _LEADING
            else:
                painter.flush()  # a reader finds the text in the order in which it is drawn
                cell.drawOn(self.canv, left + CELL_PADDING, top - cell.height)
            indent = 0


def table_flowables(table: Table, width: float, padding: float = 1) -> Iterator[RuledTable]:
    widths = column_widths(table, width)
    columns = _TableColumns(widths, [table.holds_numbers(i) for i in range(len(widths))])
    styles = map(_cell_style, columns.are_numbers)
    head = columns.row(list(map(paragraph, table.header, styles)), 2, _HEAD_GREY)
    for start in range(0, len(table.rows), _ROWS_PER_TABLE):
        checkpoint()
        texts = table.rows[start : start + _ROWS_PER_TABLE]
        longest = max(max(map(len, column)) / room for column, room in zip(zip(*texts), widths))
        has_tall_row = longest * CELL_SIZE > 30  # which no page could hold
        rows = [
            _body_row(table, number, columns, padding + 1, has_tall_row)
            for number in range(start, start + len(texts))
        ]
        yield RuledTable([head, *rows], columns, has_tall_row)


def _body_row(
    table: Table, number: int, columns: _TableColumns, padding: float, may_split: bool
) -> _TableRow:
    font = BOLD_FONT if number in table.strong else REGULAR_FONT
    indent = first_indent = min(row_indent(table, number), columns.widths[0] / 2)
    cells = []
    for text, width, is_number in zip(table.rows[number], *columns):
        room = width - 2 * CELL_PADDING - indent
        if text_width(text, CELL_SIZE, font) + 1 <= room and not has_subscripts(text):
            cells.append([printable(text)])
        elif not may_split and (lines := plain_lines(text, CELL_SIZE, font, room)):
            cells.append(lines)
        else:
            cells.append(paragraph(text, _cell_style(is_number, font, indent)))
        indent = 0
    grey = _MARKED_GREY if number in table.marked else 0
    return columns.row(cells, padding, grey, font, first_indent)


@cache
def _cell_style(is_number: bool, font: str = REGULAR_FONT, indent: float = 0) -> Any:
    return text_style(
        CELL_SIZE, font, alignment=TA_RIGHT if is_number else TA_LEFT, leftIndent=indent
    )
