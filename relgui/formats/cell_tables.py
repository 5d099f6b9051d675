"""The cells of a table as its user sees them, whichever kind of file they come from."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NoReturn

from relgui.errors import InputError
from relgui.formats.encodings import one_line
from relgui.progress import checkpoint
from relgui.text.catalogue import _

MAX_ROWS = 50_000
MAX_COLUMNS = 500
MAX_CELLS = 2_000_000

# A workbook's numbers stay numbers. An empty cell is "".
Cell = str | float
Row = Sequence[Cell]


class Percentage(float):
    """This is a fraction that its cell shows in per cent."""


class BareFormula(str):
    """This is the text of a formula whose value the workbook does not store."""


@dataclass(frozen=True)
class MergedCells:
    rows: range
    columns: range


@dataclass
class SheetMarkup:
    """Rows and columns count from 0. `formulas` has those with no value, by row and column."""

    hidden_rows: set[int] = field(default_factory=set)
    merged: list[MergedCells] = field(default_factory=list)
    formulas: dict[tuple[int, int], BareFormula] = field(default_factory=dict)


@dataclass(frozen=True)
class CellTable:
    """`rows[0]` is the user's row 1. Cells are trimmed, and a row ends at its last filled one.

    A merged cell is repeated in each row that it spans. `hidden_rows` are indices into `rows`.
    """

    rows: Sequence[Row]
    name: str = ""
    separator: str = ""
    guessed_encoding: str = ""
    hidden_rows: frozenset[int] = frozenset()
    merged: Sequence[MergedCells] = ()


def cell_at(row: Row, column: int | None) -> Cell:
    if column is None or column >= len(row):
        return ""
    return row[column]


def with_markup(
    stored: Sequence[Row], name: str, markup: SheetMarkup, cells_left: int
) -> CellTable:
    rows = [list(row) for row in stored]

    def put(row: int, column: int, cell: Cell) -> None:
        nonlocal cells_left
        if row >= MAX_ROWS or column >= MAX_COLUMNS or cells_left < 0:
            refuse_size()
        rows.extend([] for _row in range(len(rows), row + 1))
        cells_left -= max(1, column + 1 - len(rows[row]))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = cell

    for (row, column), formula in markup.formulas.items():
        put(row, column, formula)
    merges = [merged for merged in markup.merged if merged.rows and merged.rows.start < len(rows)]
    for merged in merges:
        checkpoint()
        column = merged.columns.start
        cell = cell_at(rows[merged.rows.start], column)
        for row in range(merged.rows.start + 1, min(merged.rows.stop, len(rows))):
            # A row with nothing of its own only makes the row above it taller.
            if rows[row] and cell != "":
                put(row, column, cell)
    return CellTable(rows, name, hidden_rows=frozenset(markup.hidden_rows), merged=merges)


def trimmed_rows(records: Iterable[Sequence[object]], cells_left: int) -> list[Row]:
    rows: list[Row] = []
    for number, record in enumerate(records, 1):
        checkpoint()
        row = [_cell(value) for value in record]
        cells_left -= len(row) or 1
        while row and row[-1] == "":
            row.pop()
        if cells_left < 0 or len(row) > MAX_COLUMNS or (row and number > MAX_ROWS):
            refuse_size()
        rows.append(row)
    while rows and not rows[-1]:
        rows.pop()
    return rows


def refuse_size() -> NoReturn:
    text = _(
        "it has more than {rows} rows, {columns} columns or {cells} cells.",
        rows=MAX_ROWS,
        columns=MAX_COLUMNS,
        cells=MAX_CELLS,
    )
    raise InputError(text)


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return value
    if type(value) is int:
        return float(value)
    if value is None:
        return ""
    return one_line(str(value))


@lru_cache(maxsize=256)
def is_percent_format(number_format: str) -> bool:
    """A % that is quoted or escaped is only printed, and does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)
