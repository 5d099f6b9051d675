"""Cells that carry their own unit: 1.2M hours, 25 years, 500 FIT, 0.6/yr, 2 %/1000 h."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from relgui.formats.cell_numbers import cell_number, is_number
from relgui.formats.cell_tables import Cell
from relgui.formats.rate_units import FIT, RateUnit


class _Span(NamedTuple):
    """A span is so many of one of the project's units of time."""

    time: str
    length: int = 1


# A lone “m” may be a minute, a month or a million, so it is none of them.
_SPANS = {
    r"h|hrs?|hours?|ч|час|час(?:а|ов)": _Span("h"),
    r"y|yrs?|years?|annum|г|год|года|лет": _Span("yr"),
    r"d|days?|сут|сутки|суток|дн|день|дня|дней": _Span("d"),
    r"mins?|minutes?|мин|минут[аыу]?": _Span("min"),
    r"s|secs?|seconds?|с|сек|секунд[аыу]?": _Span("s"),
    r"wks?|weeks?|нед|недел[яиью]": _Span("d", 7),
    r"mos?|months?|мес|месяц|месяц(?:а|ев)": _Span("h", 730),
    r"cycles?|цикл|цикл(?:а|ов)": _Span("cycles"),
    r"km|км": _Span("km"),
}
_MULTIPLES = {
    r"k|thousand|тыс\.?|тысяч[аи]?": 3,
    r"(?-i:M)|mln|million|млн\.?|миллион(?:а|ов)?": 6,
    r"billion|млрд\.?": 9,
}
_NAMED_RATES = {"fit": FIT, "fits": FIT, "фит": FIT, "fpmh": RateUnit(power=6)}

_SPAN, _MULTIPLE = "|".join(_SPANS), "|".join(_MULTIPLES)
_MEASURE = re.compile(
    rf"(?P<number>[-+.,]?\d.*?) ?(?:(?P<multiple>{_MULTIPLE}) ?)??(?:"
    rf"(?P<named>{'|'.join(_NAMED_RATES)})"
    rf"|(?P<time>{_SPAN})\.?(?P<inverse>\^?[-−]1|⁻¹)?"
    r"|(?:(?P<percent>%)|f|fail\w*|отк\w*\.?|раза?|(?<= )1)? ?(?:/|per |a |в |на |за ) ?"
    rf"(?:(?P<per_multiple>{_MULTIPLE})|(?P<per_number>1.*?))?? ?(?P<per>{_SPAN})\.?"
    r")?",
    re.IGNORECASE,
)
_LONGEST_MEASURE = 60


class Measure(NamedTuple):
    """The cell says `number` times `factor` of `unit`. A cell such as 1.2M names no unit."""

    number: Cell
    unit: RateUnit | None = None
    factor: Fraction = Fraction(1)

    def value(self, mark: str) -> float:
        number = cell_number(self.number, mark)
        if self.factor == 1 or abs(number) > 1e200:
            return number
        return float(Fraction(repr(number)) * self.factor)


def measure_in(cell: Cell) -> Measure:
    """Split a cell into its number and its unit. Any other cell is all `number`."""
    if type(cell) is str and cell[:1] in "0123456789+-.," and len(cell) <= _LONGEST_MEASURE:
        return _text_measure(cell)
    return Measure(cell)


def has_number(cell: Cell) -> bool:
    """Tell whether the cell is a number, with a unit or without."""
    return is_number(measure_in(cell).number)


def own_units(cells: Iterable[Cell]) -> list[RateUnit]:
    return [unit for cell in cells if (unit := measure_in(cell).unit)]


def bare_numbers(cells: Iterable[Cell]) -> list[Cell]:
    """Return the cells that hold a number and name no unit."""
    return [cell for cell in cells if has_number(cell) and not measure_in(cell).unit]


def power_of_ten(cell: Cell) -> int | None:
    """Return n if the cell is 10ⁿ."""
    if not is_number(cell):
        return None
    digits, exponent = f"{cell_number(cell, '.'):.12e}".split("e")
    return int(exponent) if float(digits) == 1 else None


@lru_cache(maxsize=65_536)  # each check of a list reads its cells again
def _text_measure(text: str) -> Measure:
    match = _MEASURE.fullmatch(" ".join(text.split()))
    if not match or not is_number(match["number"]) or match["number"].endswith("%"):
        return Measure(text)
    number, factor = match["number"], Fraction(10 ** _power_of(match["multiple"]))
    if match["named"]:
        return Measure(number, _NAMED_RATES[match["named"].casefold()], factor)
    word = match["time"] or match["per"]
    if not word:
        return Measure(number, None, factor)
    span = next(span for words, span in _SPANS.items() if re.fullmatch(words, word, re.IGNORECASE))
    if match["time"] and not match["inverse"]:
        return Measure(number, RateUnit(span.time, mean=True), factor * span.length)
    power = _power_of(match["per_multiple"])
    if match["per_number"]:
        stated = power_of_ten(match["per_number"])
        if stated is None or not 0 <= stated <= 12:
            return Measure(text)
        power = stated
    if match["percent"]:
        power += 2
    return Measure(number, RateUnit(span.time, power), factor / span.length)


def _power_of(multiple: str | None) -> int:
    for words, power in _MULTIPLES.items():
        if multiple and re.fullmatch(words, multiple, re.IGNORECASE):
            return power
    return 0
