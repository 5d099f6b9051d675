"""Availability and downtime, as engineers type and read them."""

import re
from decimal import Decimal

from relgui.errors import InputError
from relgui.text.arithmetic import parse_value
from relgui.text.catalogue import _
from relgui.text.numbers import (
    NO_VALUE,
    format_decimal,
    format_number,
    format_probability,
    parse_number,
)
from relgui.text.units import HOURS_A_YEAR, HOURS_IN, format_time, time_unit

_UNIT_WORDS = {
    "s": "s|secs?|seconds?|с|сек|секунд[аы]?",
    "min": "mins?|minutes?|мин|минут[аы]?",
    "h": "h|hrs?|hours?|ч|час(?:а|ов)?",
    "d": "d|days?|сут(?:ки|ок)?|дн(?:я|ей)?|день",
}
_A_YEAR = r"(?:\s*(?:/|a|per|в|за)\s*(?:y|yr|year|a|г|год))?\.?"


def parse_availability(text: str) -> float:
    """Read a required availability: 0.9999, 99.99 %, or a downtime such as 1 h or 30 min a year."""
    text = text.strip()
    if text.endswith("%"):
        return float(Decimal(repr(parse_number(text[:-1]))) / 100)
    for unit, words in _UNIT_WORDS.items():
        if match := re.fullmatch(rf"(.*[\d.,⁰¹²³⁴⁵⁶⁷⁸⁹])\s*(?:{words})\.?{_A_YEAR}", text, re.I):
            hours = parse_number(match[1]) * HOURS_IN[unit]
            return float(1 - Decimal(repr(hours)) / HOURS_A_YEAR)
    value = parse_value(text)
    if value > 1:
        raise InputError(
            _("Type the availability like 0.9999 or 99.99 %, or a downtime like 1 h/yr.")
        )
    return value


def required_availability_text(availability: float) -> str:
    """Write a requirement as a percentage, or as the downtime that it was evidently typed as."""
    exact = Decimal(repr(float(availability)))
    if len(exact.as_tuple().digits) > 12:
        for unit in ("h", "min", "s"):
            downtime = float(1 - exact) * HOURS_A_YEAR / HOURS_IN[unit]
            if abs(float(f"{downtime:.4g}") - downtime) < 1e-7 * downtime:
                return f"{format_number(downtime, 4)} {time_unit(unit)}/{time_unit('yr')}"
    return f"{format_decimal(exact * 100)} %"


def format_availability(K: float, U: float) -> str:
    """K has as many places as show three digits of U = 1 − K, and six at least."""
    places = 6
    if 0 < U < 1:
        places = max(places, 2 - Decimal(U).adjusted())
    # Rounded up to a round number, K would seem to meet a target that it misses.
    while places < 12 and K < round(K, places) == round(K, places - 2):
        places += 1
    return format_probability(K, U, places)


def format_downtime(hours_a_year: float | None) -> str:
    """Write a downtime in hours a year, or in seconds a year where it is less than four."""
    if hours_a_year is None:
        return NO_VALUE
    if 0 < abs(hours_a_year) < 1e-3:
        return _("{time} a year", time=f"{format_number(hours_a_year * 3600, 3)} {time_unit('s')}")
    return _("{time} a year", time=f"{format_number(hours_a_year, 4)} {time_unit('h')}")


def format_duration(value: float | None, unit: str) -> str:
    """Write a time in the project's unit and, where that is hard to picture, in another too."""
    if value is None:
        return NO_VALUE
    text = format_time(value, unit)
    if unit not in HOURS_IN or not 0 < value < float("inf"):
        return text
    hours = value * HOURS_IN[unit]
    limits = {"yr": HOURS_A_YEAR, "d": 240, "h": 1, "min": 1 / 60, "s": 0}
    readable = next(name for name, least in limits.items() if hours >= least)
    if readable == unit or 1 <= value < 1000:
        return text
    return f"{text} ({format_time(hours / HOURS_IN[readable], readable, 3)})"
