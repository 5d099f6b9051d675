"""The columns that are pasted into the table of blocks are told apart by their header."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from relgui.errors import InputError
from relgui.text.catalogue import _
from relgui.text.numbers import parse_number

# Each heading gives a column's key and, for a life or a repair, the symbol of its numbers.
_HEADINGS = {
    "block|id|блок": ("id", ""),
    "diagram|схема": ("diagram", ""),
    "name|item|equipment|component|имя|название|наименование|оборудование|элемент": ("name", ""),
    "given as|задано": ("form", ""),
    "value|значение": ("life", ""),
    "mtbf|mttf|mean time (?:between failures|to failure)|т[оo0₀]|t[o0₀]|тср"
    "|(?:средняя )?наработка(?: на отказ| до отказа)?": ("life", "T"),
    "λ|lambda|(?:failure )?rate|интенсивность(?: отказов)?": ("life", "λ"),
    "fit": ("life", "FIT"),
    "mttr|mean time to repair|repair time|[тt]в|(?:среднее )?время (?:восстановления|ремонта)": (
        "repair",
        "",
    ),
    "units needed|нужно единиц": ("need", ""),
    "units|qty|quantity|count|единиц|количество|кол-во": ("count", ""),
}


class PastedColumn(NamedTuple):
    """`key` is empty for a column that is left out. `unit` is that of its bare numbers."""

    key: str
    symbol: str = ""
    unit: str = ""

    def entry(self, cell: str) -> str:
        if self.symbol and cell.strip() and "=" not in cell:
            return f"{self.symbol} = {cell}"
        return cell


def header_columns(cells: Sequence[str]) -> list[PastedColumn] | None:
    """Return the columns that a row names, or None if it is a row of data."""
    columns = [_named_column(cell.strip()) for cell in cells]
    keys = [column.key for column in columns if column.key]
    if not keys or any(re.match(r"\s*[\d.,]", cell) for cell in cells):
        return None
    for cell, column in zip(cells, columns):
        if column.key and keys.count(column.key) > 1:
            raise InputError(_("Another column says the same as “{title}”.", title=cell))
    return columns


def are_mean_lives(cells: Sequence[str]) -> bool:
    """Tell whether the bare numbers among these are too large to be rates or probabilities."""
    numbers = []
    for cell in cells:
        try:
            numbers.append(parse_number(cell))
        except InputError:
            continue
    return bool(numbers) and min(numbers) > 1


def _named_column(title: str) -> PastedColumn:
    for pattern, (key, symbol) in _HEADINGS.items():
        match = re.fullmatch(rf"(?:{pattern})(?P<unit>[\s,(\[].*)?", title, re.IGNORECASE)
        if not match:
            continue
        unit = " ".join(re.sub(r"[()\[\]]|^\s*,", " ", match["unit"] or "").split())
        if not unit or (key in ("life", "repair") and "=" not in unit):
            return PastedColumn(key, symbol, unit)
    return PastedColumn("")
