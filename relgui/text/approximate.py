"""Approximate numbers, each with only the digits that it has, and an error that covers rounding."""

import math

from relgui.text.numbers import NO_VALUE, format_number, format_probability


def format_approximate(value: float | None, error: float, digits: int = 5) -> str:
    """“3439.2 ± 0.3”; or a bound, “< 2e-5”, where the error is most of the value."""
    if not error:
        return format_number(value, digits)
    if value is None or not math.isfinite(value + error):
        return NO_VALUE
    if error > abs(value) / 2:
        return f"< {_rounded_up(value + error)}"
    known = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 1
    digits = max(1, min(digits, known + 1))
    rounding = abs(value - float(f"{value:.{digits - 1}e}"))
    return f"{format_number(value, digits)} ± {_rounded_up(error + rounding)}"


def format_approximate_probability(value: float, rest: float, error: float) -> str:
    """`rest` is 1 − value, with its own digits."""
    if not error:
        return format_probability(value, rest)
    if value < 0.1 or math.isnan(value):
        return format_approximate(value, error, 6)
    if error > rest / 2:
        return f"> 1 − {_rounded_up(rest + error)}"
    if rest < 1e-12:
        return f"1 − {format_approximate(rest, error, 3)}"
    places = max(min(6, 1 - math.floor(math.log10(error))), 1 - math.floor(math.log10(rest)))
    rounding = abs(rest - round(rest, places))
    return f"{format_probability(value, rest, places)} ± {_rounded_up(error + rounding)}"


def keeps_digits(value: float, error: float, digits: int = 5) -> bool:
    """Whether the error is too small to show in that many significant digits."""
    return not error or error < 0.5 * abs(value) * 10**-digits


def _rounded_up(error: float) -> str:
    return format_number(error + 0.5 * 10 ** (math.floor(math.log10(error)) - 1), 2)
