"""Costs in cells. A project's costs have no currency, so a list must keep to one."""

import re
from collections.abc import Iterable

from relgui.formats.cell_numbers import cell_number, is_percentage
from relgui.formats.cell_tables import Cell
from relgui.formats.parts.headings import CURRENCY
from relgui.formats.parts.measures import has_number, measure_in

_CURRENCY = re.compile(rf"^({CURRENCY})|({CURRENCY})\.?$", re.IGNORECASE)
_SIGNS = {"usd": "$", "eur": "€", "gbp": "£", "rub": "₽", "руб": "₽", "р": "₽"}


def without_currency(cell: Cell) -> Cell:
    if type(cell) is str:
        return _CURRENCY.sub("", cell).strip()
    return cell


def cost_in(cell: Cell, mark: str) -> float | None:
    """Return None for a cell such as “on request”, which is no reason to lose the part."""
    amount = without_currency(cell)
    measure = measure_in(amount)
    if not has_number(amount) or measure.unit or is_percentage(amount):
        return None
    if not 0 <= cell_number(measure.number, mark) < 1e100:
        return None
    return measure.value(mark)


def currencies_in(cells: Iterable[Cell]) -> set[str]:
    amounts = (cell for cell in cells if has_number(without_currency(cell)))
    matches = (_CURRENCY.search(cell) for cell in amounts if isinstance(cell, str))
    names = {match[0].casefold().rstrip(".")[:3] for match in matches if match}
    return {_SIGNS.get(name, name) for name in names}
