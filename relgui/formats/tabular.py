"""The cells of a table: CSV, TSV, an XLSX workbook, or text from the clipboard."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import islice
from typing import NoReturn

from relgui.errors import InputError
from relgui.formats.encodings import decoded, one_line
from relgui.formats.worksheets import MergedCells, SheetMarkup, read_markup, shown_values
from relgui.formats.xml_text import refuse_entities
from relgui.progress import Cancelled, checkpoint
from relgui.text.catalogue import _

MAX_MEGABYTES = 20
MAX_UNPACKED_MEGABYTES = 100
MAX_ROWS = 50_000
MAX_COLUMNS = 500
MAX_CELLS = 2_000_000
SEPARATORS = "\t;|,"

# A workbook's numbers stay numbers. An empty cell is "".
Cell = str | float
Row = Sequence[Cell]

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NUMBER_LIKE = re.compile(r"[-+.,]?\d[^A-DF-Za-df-wyzА-Яа-я;|\t]*")
_SAMPLE_ROWS = 200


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


def read_sheets(
    content: bytes, encoding: str = "", separators: str = SEPARATORS
) -> list[CellTable]:
    """Return a workbook's filled worksheets, the hidden ones last, or a text's one table."""
    if content.startswith(_OLE):
        raise InputError(_("it is an .xls workbook, or has a password. Save it as plain XLSX."))
    if content.startswith(_ZIP):
        sheets = _worksheets(content)
    else:
        text, guess = decoded(content, encoding)
        separator = _separator(text, separators)
        sheets = [
            CellTable(_trimmed_rows(_records(text, separator), MAX_CELLS), "", separator, guess)
        ]
    if filled := [sheet for sheet in sheets if any(sheet.rows)]:
        return filled
    raise InputError(_("the file is empty."))


def cell_at(row: Row, column: int | None) -> Cell:
    if column is None or column >= len(row):
        return ""
    return row[column]


def _separator(text: str, separators: str) -> str:
    """Return the first that sets a number apart in the most rows, unless “sep=” names one."""
    if stated := re.match(r'"?sep=([^\w\r\n"])"?\s', text):
        return stated[1]

    def merit(separator: str) -> tuple[int, bool]:
        split_rows = []
        with suppress(InputError):
            for row in islice(_records(text[:200_000], separator), _SAMPLE_ROWS):
                if len(row) > 1:
                    split_rows.append(row)
        numbered = (any(_NUMBER_LIKE.fullmatch(cell.strip()) for cell in row) for row in split_rows)
        return sum(numbered), bool(split_rows)

    return max(separators, key=merit)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    # Between tabs, spreadsheets quote a cell only where it has a tab, a line break or a quote.
    has_bare_quotes = separator == "\t" and re.search(r'(?m)(^|\t)"[^"\t\n]*"[^"\t\r\n]', text)
    reader = csv.reader(
        io.StringIO(re.sub(f'" +(?={re.escape(separator)}|\r|\n|$)', '"', text), newline=""),
        delimiter=separator,
        skipinitialspace=separator != " ",
        quoting=csv.QUOTE_NONE if has_bare_quotes else csv.QUOTE_MINIMAL,
        strict=True,
    )
    rows_read = 0
    try:
        for row in reader:
            yield row
            rows_read += 1
    except csv.Error:
        raise InputError(
            _("row {n} has a stray quotation mark, or a cell that is too long.", n=rows_read + 1)
        ) from None


def _worksheets(content: bytes) -> list[CellTable]:
    from openpyxl.reader.excel import ExcelReader

    try:
        _check_archive(content)
        sheets: list[CellTable] = []
        cells_left = MAX_CELLS
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and extensions
            reader = ExcelReader(io.BytesIO(content), True, data_only=True, keep_links=False)
            reader.read()
            with closing(reader.wb) as book:
                paths = {sheet.name: part.target for sheet, part in reader.parser.find_sheets()}
                settings = reader.archive.read(reader.parser.workbook_part_name)
                awaits_calculation = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
                for sheet in sorted(
                    book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"
                ):
                    sheet.reset_dimensions()  # some programs state them wrongly
                    rows = _trimmed_rows(shown_values(sheet), cells_left)
                    with reader.archive.open(paths[sheet.title]) as xml:
                        markup = read_markup(xml, awaits_calculation)
                    sheets.append(_with_markup(rows, sheet.title, markup, cells_left))
                    cells_left -= sum(map(len, sheets[-1].rows))
    except (InputError, Cancelled):
        raise
    except Exception:  # the library lets out whatever a damaged part happens to cause
        raise InputError(_("it is not an XLSX workbook, or it is damaged.")) from None
    return sheets


def _with_markup(
    stored: Sequence[Row], name: str, markup: SheetMarkup, cells_left: int
) -> CellTable:
    rows = [list(row) for row in stored]

    def put(row: int, column: int, cell: Cell) -> None:
        nonlocal cells_left
        if row >= MAX_ROWS or column >= MAX_COLUMNS or cells_left < 0:
            _refuse_size()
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


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # No part is ever unpacked beyond the size that it states.
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MEGABYTES * 1_000_000:
            raise InputError(_("unpacked, it is larger than {n} MB.", n=MAX_UNPACKED_MEGABYTES))
        if any(
            b"<!ENTITY" in archive.read(part).replace(b"\0", b"") for part in archive.infolist()
        ):
            refuse_entities()


def _trimmed_rows(records: Iterable[Sequence[object]], cells_left: int) -> list[Row]:
    rows: list[Row] = []
    for number, record in enumerate(records, 1):
        checkpoint()
        row = [_cell(value) for value in record]
        cells_left -= len(row) or 1
        while row and row[-1] == "":
            row.pop()
        if cells_left < 0 or len(row) > MAX_COLUMNS or (row and number > MAX_ROWS):
            _refuse_size()
        rows.append(row)
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _refuse_size() -> NoReturn:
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
