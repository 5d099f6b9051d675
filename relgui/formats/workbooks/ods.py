"""OpenDocument's ODS. It is read by hand, because the libraries lose percentages or merges."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from relgui.formats.cell_tables import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    BareFormula,
    CellTable,
    MergedCells,
    Percentage,
    SheetMarkup,
    refuse_size,
    trimmed_rows,
    with_markup,
)
from relgui.formats.xml_text import read_xml
from relgui.progress import checkpoint

_OFFICE, _STYLE, _TABLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table")
)
_ROW_GROUPS = ("table-header-rows", "table-row-group", "table-rows")
_ERROR = re.compile(r"#\w|Err:\d")


def read_ods(content: bytes) -> list[CellTable]:
    """Read the archive's content.xml. Raises ValueError where that makes no sense."""
    root = read_xml(content)
    spreadsheet = root.find("body/spreadsheet")
    if spreadsheet is None:
        raise ValueError(root.tag)
    hidden_styles = {
        style.get(f"{_STYLE}name")
        for style in root.iterfind("automatic-styles/style")
        for properties in style.iter("table-properties")
        if properties.get(f"{_TABLE}display") == "false"
    }
    sheets = spreadsheet.findall("table")
    tables, cells_left = [], MAX_CELLS
    for sheet in sorted(sheets, key=lambda each: each.get(f"{_TABLE}style-name") in hidden_styles):
        markup = SheetMarkup()
        rows = trimmed_rows(_records(sheet, markup), cells_left)
        tables.append(with_markup(rows, sheet.get(f"{_TABLE}name", ""), markup, cells_left))
        cells_left -= sum(map(len, tables[-1].rows)) + len(rows)
    return tables


def _records(sheet: Element, markup: SheetMarkup) -> Iterator[list[object]]:
    """Yield the rows, and note their markup. A million empty rows may be one element."""
    index = given = 0
    for row, is_hidden in _rows(sheet, False):
        checkpoint()
        repeats = _count(row, "number-rows-repeated")
        values, spans = _cells(row)
        if values:
            if index + repeats > MAX_ROWS:
                refuse_size()
            yield from ([] for _blank in range(given, index))
            given = index + repeats
            for own in range(index, given):
                if is_hidden:
                    markup.hidden_rows.add(own)
                for columns, height in spans:
                    markup.merged.append(MergedCells(range(own, own + height), columns))
                for column, value in enumerate(values):
                    if isinstance(value, BareFormula):
                        markup.formulas[own, column] = value
                yield values
        index += repeats


def _rows(holder: Element, is_hidden: bool) -> Iterator[tuple[Element, bool]]:
    for child in holder:
        if child.tag == "table-row":
            yield child, is_hidden or child.get(f"{_TABLE}visibility", "visible") != "visible"
        elif child.tag in _ROW_GROUPS:
            yield from _rows(child, is_hidden or child.get(f"{_TABLE}display") == "false")


def _cells(row: Element) -> tuple[list[object], list[tuple[range, int]]]:
    """Return the values up to the last filled one, and the columns and height of each merge."""
    values: list[object] = []
    spans, column = [], 0
    for cell in row:
        if cell.tag not in ("table-cell", "covered-table-cell"):
            continue
        repeats = _count(cell, "number-columns-repeated")
        # What a merge covers is not seen.
        if cell.tag == "table-cell" and (value := _value(cell)) != "":
            if column + repeats > MAX_COLUMNS:
                refuse_size()
            values += [""] * (column - len(values)) + [value] * repeats
            width, height = (_count(cell, f"number-{way}-spanned") for way in ("columns", "rows"))
            if width > 1 or height > 1:
                for start in range(column, column + repeats):
                    spans.append((range(start, min(start + width, MAX_COLUMNS)), height))
        column += repeats
    return values, spans


def _value(cell: Element) -> object:
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    text = " ".join(_text(child) for child in cell if child.tag in ("p", "h"))
    if formula and _ERROR.match(text):  # some programs store 0 beside an error
        return text
    if kind in ("float", "currency", "percentage") and (value := cell.get(f"{_OFFICE}value")):
        return Percentage(value) if kind == "percentage" else float(value)
    if kind in ("date", "time", "boolean"):  # what it shows, such as 01.05, may pass for a number
        return cell.get(f"{_OFFICE}{kind}-value", kind)
    if formula and not len(cell) and kind != "string":
        return BareFormula(formula.removeprefix("of:")[:100])
    return text or cell.get(f"{_OFFICE}string-value", "")


def _text(element: Element) -> str:
    if element.tag in ("s", "tab", "line-break"):
        return " "
    if element.tag == "annotation":
        return ""
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _count(element: Element, name: str) -> int:
    count = int(element.get(_TABLE + name, 1))
    if count < 1:
        raise ValueError(name)
    return min(count, MAX_CELLS)
