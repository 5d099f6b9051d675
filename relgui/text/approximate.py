"""An approximate number is shown with the digits that it has, and an error that covers rounding."""

import math

from relgui.text.numbers import NO_VALUE, format_number, format_probability


def format_approximate(value: float | None, error: float, digits: int = 5) -> str:
    """Return “3439.2 ± 0.3”, or a bound such as “< 2e-5” if the error is most of the value."""
    if not error:
        return format_number(value, digits)
    if value is None or not math.isfinite(value + error):
        return NO_VALUE
    if error > abs(value) / 2:
        return f"< {_rounded_up(value + error)}"
    known_digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 1
    digits = max(1, min(digits, known_digits + 1))
    rounding = abs(value - float(f"{value:.{digits - 1}e}"))
    return f"{format_number(value, digits)} ± {_rounded_up(error + rounding)}"


def format_approximate_probability(value: float, complement: float, error: float) -> str:
    """Return a probability with its error. `complement` is 1 − value, with its own digits."""
    if not error:
        return format_probability(value, complement)
    if value < 0.1 or math.isnan(value):
        return format_approximate(value, error, 6)
    if error > complement / 2:
        return f"> 1 − {_rounded_up(complement + error)}"
    if complement < 1e-12:
        return f"1 − {format_approximate(complement, error, 3)}"
    places = max(min(6, 1 - math.floor(math.log10(error))), 1 - math.floor(math.log10(complement)))
    rounding = abs(complement - round(complement, places))
    return f"{format_probability(value, complement, places)} ± {_rounded_up(error + rounding)}"


def keeps_digits(value: float, error: float, digits: int = 5) -> bool:
    """Return whether the error is too small to show in that many significant digits."""
    return not error or error < 0.5 * abs(value) * 10**-digits


def _rounded_up(error: float) -> str:
    return format_number(error + 0.5 * 10 ** (math.floor(math.log10(error)) - 1), 2)
