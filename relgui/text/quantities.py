"""A time or a rate may be typed with its own unit, and is converted to the project's."""

import re
from collections.abc import Container, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import NamedTuple

from relgui.errors import InputError
from relgui.text.arithmetic import MAX_LENGTH, NAME, known_names, multiplied, parse_value
from relgui.text.catalogue import _
from relgui.text.numbers import parse_number
from relgui.text.units import HOURS_A_YEAR, time_unit

_SECONDS_IN = {
    "s": 1,
    "min": 60,
    "h": 3600,
    "d": 24 * 3600,
    "week": 7 * 24 * 3600,
    "month": HOURS_A_YEAR * 3600 // 12,
    "yr": HOURS_A_YEAR * 3600,
}
_SPELLINGS = {
    "s": "s sec secs second seconds с сек секунда секунды секунд секунду",
    "min": "min mins minute minutes мин минута минуты минут минуту",
    "h": "h hr hrs hour hours ч час часа часов часы",
    "d": "d day days сут сутки суток дн день дня дней дни",
    "week": "wk wks week weeks нед неделя недели недель неделю",
    "month": "mo month months мес месяц месяца месяцев месяцы",
    "yr": "y yr yrs year years г год года годы лет",
    "cycles": "cycle cycles цикл цикла циклов циклы",
    "km": "km км",
}
_UNIT_OF_WORD = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# These rates are failures in so many hours.
_HOURS_OF_RATE = {"fit": 10**9, "fits": 10**9, "фит": 10**9, "fpmh": 10**6}
_MULTIPLES = {
    **dict.fromkeys(("k", "K", "к", "thousand", "тыс"), 10**3),
    **dict.fromkeys(("M", "М", "million", "млн"), 10**6),
}

_LAST_WORD = re.compile(r"(?P<word>[^\W\d_⁰¹²³⁴⁵⁶⁷⁸⁹]+)\.?(?P<inverse>\s*(?:⁻¹|\^?[-−]1))?$")
_PER = re.compile(
    r"(?P<percent>%\s*)?(?:(?:failures?|отказ(?:а|ов)?|отк\.?)\s*)?"
    r"(?:(?<=[\w).%])\s+1/|/|(?<![^\W\d])(?P<word>per|an?|в|на|за))\s*"
    r"(?P<span>1(?:[ 0]*0|e\d\d?|0\^\d\d?|0[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2})?)?$",
    re.IGNORECASE,
)


class TypedUnit(NamedTuple):
    """The number counts `size` units of `time`, or so many failures in one of them."""

    number: str
    spelling: str
    time: str
    size: Fraction
    is_rate: bool


class _FieldUnits(NamedTuple):
    project: str
    assumed: str


_units: ContextVar[_FieldUnits | None] = ContextVar("units", default=None)


@contextmanager
def with_time_unit(unit: str, assumed: str = "") -> Iterator[None]:
    """Convert what is parsed meanwhile to `unit`. A bare number is in `assumed`, if it is given."""
    token = _units.set(_FieldUnits(unit, assumed))
    try:
        yield
    finally:
        _units.reset(token)


def units_in(unit: str, other: str) -> Fraction | None:
    """Return how many of `other` make one `unit`, or None if they do not convert."""
    if unit == other:
        return Fraction(1)
    if unit in _SECONDS_IN and other in _SECONDS_IN:
        return Fraction(_SECONDS_IN[unit], _SECONDS_IN[other])
    return None


def parse_time(text: str) -> float:
    """Read a time: 28, 28 h, 3 days, 1.2M hours."""
    return _parse(text, is_rate=False)


def optional_time(text: str) -> float | None:
    return parse_time(text) if text.strip() else None


def parse_rate(text: str, per: int = 1) -> float:
    """Read the failures in `per` units of time: 3e-4, 0.6/yr, 2 %/yr, 500 FIT."""
    return _parse(text, is_rate=True, per=per)


def typed_unit(text: str) -> TypedUnit | None:
    """Return the unit that ends a text, or else the assumed one. No parameter's name is a unit."""
    units, text = _units.get(), text.strip()
    if not units or len(text) > MAX_LENGTH:
        return None
    own = _split_unit(text, units.project, known_names())
    if own or not units.assumed:
        return own
    heading = units.assumed
    if not heading[0].isdigit():  # as “1/h” and “1000 h” do, it must start with a number
        heading = f"1 {heading}"
    assumed = _split_unit(heading, units.project, ())
    if not assumed:
        raise InputError(_("“{unit}” is not a unit of time or of a rate.", unit=units.assumed))
    size = assumed.size * Fraction(repr(parse_number(assumed.number)))
    return assumed._replace(number=text, spelling=units.assumed, size=size)


def _parse(text: str, is_rate: bool, per: int = 1) -> float:
    units, typed = _units.get(), typed_unit(text)
    if not units or not typed:
        return parse_value(text)
    if typed.is_rate and not is_rate:
        raise InputError(_("“{unit}” is a rate, and a time is wanted here.", unit=typed.spelling))
    if is_rate and not typed.is_rate:
        raise InputError(_("“{unit}” is a time, and a rate is wanted here.", unit=typed.spelling))
    ratio = units_in(typed.time, units.project)
    if ratio is None:
        raise InputError(
            _(
                "“{unit}” does not convert to the project's unit, “{own}”.",
                unit=typed.spelling,
                own=time_unit(units.project),
            )
        )
    if is_rate:
        ratio = per / ratio
    return multiplied(parse_value(typed.number), typed.size * ratio, known_names())


def _split_unit(text: str, own_unit: str, names: Container[str]) -> TypedUnit | None:
    last = _last_word(text, names)
    if not last:
        return None
    word, rest = last["word"].lower(), text[: last.start()].rstrip()
    time = _UNIT_OF_WORD.get(word)
    if word == own_unit.lower():
        time = own_unit
    if word in _HOURS_OF_RATE and not last["inverse"]:
        time, size, is_rate = "h", Fraction(1, _HOURS_OF_RATE[word]), True
    elif not time:
        return None
    elif last["inverse"]:
        size, is_rate = Fraction(1), True
    else:
        rest, multiple = _split_multiple(rest, names)
        size, is_rate = Fraction(multiple), False
        per = _PER.search(rest)
        if per and (not per["word"] or _last_word(rest[: per.end("word")], names)):
            rest, is_rate = rest[: per.start()].rstrip(), True
            size = 1 / (size * Fraction(parse_number(per["span"] or "1")))
            if per["percent"]:
                size /= 100
    if not rest:
        return None
    return TypedUnit(rest, text[len(rest) :].strip(), time, size, is_rate)


def _last_word(text: str, names: Container[str]) -> re.Match[str] | None:
    """Find the word that ends a text, unless it is a parameter's name or the end of one."""
    last = _LAST_WORD.search(text)
    if not last or last["word"] in names or NAME.findall(text)[-1] in names:
        return None
    return last


def _split_multiple(text: str, names: Container[str]) -> tuple[str, int]:
    last = _last_word(text, names)
    if last and last["word"] in _MULTIPLES and not last["inverse"]:
        return text[: last.start()].rstrip(), _MULTIPLES[last["word"]]
    return text, 1
