"""The order of a table's rows when it is sorted by a column."""

import math
import re
from contextlib import suppress

from relgui.errors import InputError
from relgui.report.document.parts import Table
from relgui.text.catalogue import language
from relgui.text.numbers import parse_number


def sorted_rows(table: Table, column: int, descending: bool) -> list[int]:
    """Rows with no value in the column come last either way, and so do totals."""
    rows = list(range(len(table.rows)))
    if not 0 <= column < len(table.header):
        return rows
    if table.sort_keys:
        keys = [row_keys[column] for row_keys in table.sort_keys]
    else:
        keys = _cell_keys([row[column] for row in table.rows], column >= table.first_number)
    has_totals = any(table.blocks)

    def is_sorted(row: int) -> bool:
        key = keys[row]
        if isinstance(key, float) and math.isnan(key):
            return False
        return not has_totals or bool(table.blocks[row])

    ordered = sorted(filter(is_sorted, rows), key=keys.__getitem__, reverse=descending)
    return ordered + [row for row in rows if not is_sorted(row)]


def _cell_keys(cells: list[str], are_numbers: bool) -> list[float | str]:
    numbers = [_number_in(cell) for cell in cells] if are_numbers else []
    if not all(map(math.isnan, numbers)):
        return list(numbers)
    # 2 comes before 10.
    return [re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), c.casefold()) for c in cells]


def _number_in(cell: str) -> float:
    """Give the number of a cell, without its error and its sign of approximation, or NaN."""
    text = cell.split("±")[0].strip(" ≈<>≤≥%×\N{NO-BREAK SPACE}")
    if text == "∞":
        return math.inf
    if language() == "en":
        text = text.replace(",", "")
    with suppress(InputError):
        return parse_number(text)
    return math.nan
