"""What a worksheet shows beyond its stored values: percentages, merges, hidden rows, formulas."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import IO, Any

from defusedxml.ElementTree import iterparse

from relgui.progress import checkpoint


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


def shown_values(worksheet: Any) -> Iterator[list[object]]:
    for row in worksheet.iter_rows():
        yield [_shown_value(cell) for cell in row]


def read_markup(xml: IO[bytes], awaits_calculation: bool) -> SheetMarkup:
    """Read the merges, hidden rows and formulas, which openpyxl's streaming reader passes over.

    A program that cannot calculate stores nothing for a formula, or stores 0 for every formula and
    marks the workbook as awaiting calculation.
    """
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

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
    if type(cell.value) in (int, float) and _is_percent_format(cell.number_format):
        return Percentage(cell.value)
    return cell.value


@lru_cache(maxsize=256)
def _is_percent_format(number_format: str) -> bool:
    """A % that is quoted or escaped is only printed, and does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)
