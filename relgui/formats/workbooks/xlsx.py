"""Excel's XLSX."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from typing import IO, Any

from defusedxml.ElementTree import iterparse
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from relgui.formats.cell_tables import (
    MAX_CELLS,
    BareFormula,
    CellTable,
    MergedCells,
    Percentage,
    SheetMarkup,
    is_percent_format,
    trimmed_rows,
    with_markup,
)
from relgui.progress import checkpoint


def read_xlsx(content: bytes) -> list[CellTable]:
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
            for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
                sheet.reset_dimensions()  # some programs state them wrongly
                rows = trimmed_rows(_shown_values(sheet), cells_left)
                with reader.archive.open(paths[sheet.title]) as xml:
                    markup = _read_markup(xml, awaits_calculation)
                sheets.append(with_markup(rows, sheet.title, markup, cells_left))
                cells_left -= sum(map(len, sheets[-1].rows))
    return sheets


def _shown_values(worksheet: Any) -> Iterator[list[object]]:
    for row in worksheet.iter_rows():
        yield [_shown_value(cell) for cell in row]


def _read_markup(xml: IO[bytes], awaits_calculation: bool) -> SheetMarkup:
    """Read the merges, hidden rows and formulas, which openpyxl's streaming reader passes over.

    A program that cannot calculate stores nothing for a formula, or stores 0 for every formula and
    marks the workbook as awaiting calculation.
    """
    markup, zeros, row = SheetMarkup(), {}, -1
    for _event, element in iterparse(xml):
        tag = element.tag.rpartition("}")[2]
        if tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.get("ref"))
            if top and left:
                markup.merged.append(MergedCells(range(top - 1, bottom), range(left - 1, right)))
        if tag != "row":
            continue
        checkpoint()
        row, column = int(float(element.get("r", row + 2))) - 1, -1
        if element.get("hidden") in ("1", "true") or element.get("ht") == "0":
            markup.hidden_rows.add(row)
        namespace = element.tag.removesuffix("row")
        if element.find(f"*/{namespace}f") is None:  # the row has no formulas
            element.clear()
            continue
        for cell in element:
            column += 1
            if place := cell.get("r"):
                column = coordinate_to_tuple(place)[1] - 1
            formula, value = cell.findtext(f"{namespace}f"), cell.findtext(f"{namespace}v")
            if formula is None:
                continue
            if value is None or (not value and cell.get("t") != "str"):
                markup.formulas[row, column] = BareFormula(f"={formula[:100]}")
            elif value == "0":
                zeros[row, column] = BareFormula(f"={formula[:100]}")
            else:
                awaits_calculation = False
        element.clear()
    if awaits_calculation:
        markup.formulas |= zeros
    return markup


def _shown_value(cell: Any) -> object:
    if type(cell.value) in (int, float) and is_percent_format(cell.number_format):
        return Percentage(cell.value)
    return cell.value
