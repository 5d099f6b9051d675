"""Units of time, units of rates, and dates are written in the user's language."""

import re

from relgui.text.catalogue import N_, _, language, ngettext
from relgui.text.markup import is_typesetting
from relgui.text.numbers import format_number

TIME_UNITS = (N_("h"), N_("min"), N_("s"), N_("d"), N_("yr"), N_("cycles"), N_("km"))

HOURS_A_YEAR = 8760
HOURS_IN = {"s": 1 / 3600, "min": 1 / 60, "h": 1, "d": 24, "yr": HOURS_A_YEAR}


def time_unit(unit: str) -> str:
    """Translate a unit of time. A unit that the user made up stays as typed."""
    return _(unit) if unit in TIME_UNITS else unit


def rate_unit(unit: str) -> str:
    text = f"1/{time_unit(unit)}"
    if is_typesetting():
        return typeset_unit(text)
    return text


def typeset_unit(unit: str) -> str:
    """Turn 1/h into h⁻¹."""
    return re.sub(r"^1/(\w+)$", r"\1⁻¹", unit)


def unit_after(number: str, unit: str) -> str:
    """Return the unit of time in the form that agrees with the number, as it is written."""
    if unit == "yr":
        return ngettext("year", "years", number)
    if unit == "cycles":
        return ngettext("cycle", "cycles", number)
    return time_unit(unit)


def agreeing_unit(number: str, translated: str) -> str:
    """Do as `unit_after` does, for a unit that is already translated."""
    for unit in TIME_UNITS:
        if translated == time_unit(unit):
            return unit_after(number, unit)
    return translated


def format_time(value: float | str, unit: str, digits: int = 5) -> str:
    """Return “1 year”, “10 years” or “28 h”. The value may be a number that is already written."""
    number = value if isinstance(value, str) else format_number(value, digits)
    return f"{number} {unit_after(number, unit)}"


def date_pattern() -> str:
    return "%d.%m.%Y" if language() == "ru" else "%Y-%m-%d"
