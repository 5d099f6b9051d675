"""These functions read and write numbers as people do."""

import math
import re
from decimal import Decimal

from relgui.errors import InputError
from relgui.text.catalogue import _, language
from relgui.text.markup import is_typesetting

MAX_LENGTH = 64
NO_VALUE = "—"

_PLACES = 6  # of a probability
_PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−–еЕE·×⋅∙•xхX", "0123456789-+--eee********")
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_SUPERSCRIPT_START = re.compile("(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺])")
_NUMBER = re.compile(
    r"(?P<sign>[-+]?)\s*(?:(?P<digits>[0-9.,][0-9.,\s]*?)"
    r"(?:\s*e(?P<e>[-+]?[0-9]+)|\s*\*\s*10\s*\^\s*\(?(?P<power>[-+]?[0-9]+)\)?)?"
    r"|10\s*\^\s*\(?(?P<bare>[-+]?[0-9]+)\)?)"
)
_SPACED_THOUSANDS = re.compile(r"[0-9]{1,3}(\s[0-9]{3})+([.,][0-9]*)?")
_COMMA_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}((,[0-9]{3})+\.[0-9]*|(,[0-9]{3}){2,})")
_THOUSAND_OR_FRACTION = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


def parse_number(text: str) -> float:
    """Read 0.00036, 0,00036, 3.6e-4, 3,6·10^-4, 3,6·10⁻⁴ or 1 000."""
    text = text.strip()
    refusal = InputError(
        _("“{text}” is not a number. Type it like 0.00036 or 3.6e-4.", text=text[:MAX_LENGTH])
    )
    if len(text) > MAX_LENGTH:
        raise refusal
    match = _NUMBER.fullmatch(
        _SUPERSCRIPT_START.sub("^", text).translate(_PLAIN).replace("**", "^")
    )
    if not match:
        raise refusal
    digits = match["digits"] or "1"
    exponent = match["e"] or match["power"] or match["bare"]
    if _SPACED_THOUSANDS.fullmatch(digits):
        digits = "".join(digits.split())
    elif _COMMA_THOUSANDS.fullmatch(digits):
        digits = digits.replace(",", "")
    elif not exponent and language() == "en" and _THOUSAND_OR_FRACTION.fullmatch(digits):
        whole, fraction = digits.replace(",", ""), digits.replace(",", ".")
        raise InputError(
            _("“{text}” may mean {a} or {b}. Type one of them.", text=text, a=whole, b=fraction)
        )
    try:
        value = float(f"{match['sign']}{digits.replace(',', '.')}e{exponent or 0}")
    except ValueError:
        raise refusal from None
    if math.isinf(value) or (value == 0 and digits.strip("0.,")):
        raise InputError(_("“{text}” is too large or too small to calculate with.", text=text))
    return value + 0.0  # no negative zero


def parse_share(text: str) -> float:
    """Read a share, which may be typed in per cent."""
    text = text.strip()
    if text.endswith("%"):
        return float(f"{parse_number(text[:-1]) / 100:.12e}")
    return parse_number(text)


def localised(text: str) -> str:
    if language() == "ru":
        return text.replace(".", ",")
    return text


def format_number(value: float | None, digits: int = 5) -> str:
    """Round to significant digits: 493.76, 1.7549e-3."""
    if value is None or math.isnan(value):
        return NO_VALUE
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return format_decimal(Decimal(f"{value:.{digits - 1}e}"))


def format_exact(value: float) -> str:
    """Write every digit of an input, so that it reads back as the same number."""
    return format_decimal(Decimal(repr(float(value))))


def format_probability(value: float, complement: float, digits: int | None = None) -> str:
    """Write a probability that never rounds to 1: two more digits follow its run of nines."""
    if digits is None and is_typesetting():
        return _typeset_probability(value, complement)
    if digits is None:
        digits = _PLACES
    if complement == 0 or value < 0.1:
        return format_number(value, digits)
    if complement < 1e-12:
        return f"1 − {format_number(complement, 3)}"
    places = max(digits, 1 - math.floor(math.log10(complement)))
    return localised(f"{value:.{places}f}".rstrip("0"))


def _typeset_probability(value: float, complement: float) -> str:
    """Write six decimal places, or as many as show the smaller of P and Q to four figures."""
    if complement <= 0 or value < 0.01 or math.isnan(value + complement):
        return format_number(value, 4)
    if complement < 1e-12:
        return f"1 − {format_number(complement, 4)}"
    places = max(_PLACES, 3 - math.floor(math.log10(complement)))
    if places > _PLACES:  # the complement has the digits that the value has lost
        return localised(f"{1 - Decimal(float(complement)):.{places}f}".rstrip("0"))
    return localised(f"{value:.{places}f}".rstrip("0"))


def complement(probability: float) -> float:
    """Return 1 − p of the decimal as typed, so that 0.999999 gives exactly 1e-6."""
    return float(1 - Decimal(repr(float(probability))))


def format_decimal(value: Decimal) -> str:
    """Every number is written here: as 2.41·10⁻³ while typesetting, and else as 2.41e-3."""
    value = value.normalize()
    if not value or -2 <= value.adjusted() < 6:
        digits, exponent = f"{value:f}", ""
    else:
        digits, _e, exponent = f"{value:e}".replace("e+", "e").partition("e")
    digits = localised(digits)
    if is_typesetting():
        digits = digits.replace("-", "−")
        return f"{digits}·10{exponent.translate(_RAISED)}" if exponent else digits
    return f"{digits}e{exponent}" if exponent else digits


def typeset_number(text: str) -> str:
    """Turn -2.41e-3 into −2.41·10⁻³. The text must hold numbers and signs, and no names."""
    text = re.sub(r"(?<=\d)e\+?(-?)0*(\d+)", _power_of_ten, text)
    return text.replace("-", "−")


def _power_of_ten(exponent: re.Match[str]) -> str:
    return "·10" + (exponent[1] + exponent[2]).translate(_RAISED)


def plain_number(text: str) -> str:
    """Turn −2.41·10⁻³ into -2.41e-3, which other programs read."""
    text = re.sub("·10(⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)", lambda power: "e" + power[1].translate(_PLAIN), text)
    return re.sub(r"−(?=\d)", "-", text)
