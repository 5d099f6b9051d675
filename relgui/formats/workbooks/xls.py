"""Excel's older XLS."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from relgui.formats.cell_tables import (
    MAX_CELLS,
    CellTable,
    MergedCells,
    Percentage,
    SheetMarkup,
    is_percent_format,
    trimmed_rows,
    with_markup,
)


def read_xls(content: bytes) -> list[CellTable]:
    _check_short_streams(content)
    tables, cells_left = [], MAX_CELLS
    with xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        logfile=io.StringIO(),  # its warnings would go to the standard output
    ) as book:
        for index in range(book.nsheets):
            sheet = book.sheet_by_index(index)
            rows = trimmed_rows(_shown_values(book, sheet), cells_left)
            table = with_markup(rows, sheet.name, _markup(sheet), cells_left)
            tables.append((sheet.visibility, table))
            cells_left -= sum(map(len, table.rows))
            book.unload_sheet(index)
    return [table for _is_hidden, table in sorted(tables, key=lambda each: each[0])]


def _check_short_streams(content: bytes) -> None:
    """The library would follow a small workbook's sectors round a loop for ever."""
    container = CompDoc(content, logfile=io.StringIO())
    seen = set()
    for entry in container.dirlist:
        is_short = entry.tot_size < container.min_size_std_stream
        if is_short and entry.name.lower() in ("workbook", "book"):
            sector = entry.first_SID
            while sector >= 0:
                if sector in seen:
                    raise ValueError(sector)
                seen.add(sector)
                sector = container.SSAT[sector]


def _markup(sheet: Any) -> SheetMarkup:
    return SheetMarkup(
        {index for index, row in sheet.rowinfo_map.items() if row.hidden},
        [
            MergedCells(range(top, bottom), range(left, right))
            for top, bottom, left, right in sheet.merged_cells
        ],
    )


def _shown_values(book: Any, sheet: Any) -> Iterator[list[object]]:
    for index in range(sheet.nrows):
        row = sheet.row(index)
        while row and row[-1].value == "":  # formats alone may fill a whole row
            row.pop()
        yield [_shown_value(book, cell) for cell in row]


def _shown_value(book: Any, cell: Any) -> object:
    """Dates, truth values and errors are stored as numbers, but must not be read as such."""
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        except (OverflowError, ValueError):
            return "####"
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        if number_format and is_percent_format(number_format.format_str or ""):
            return Percentage(cell.value)
    return cell.value
