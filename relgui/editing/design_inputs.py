"""The inputs of design work, as they are typed into tables and shown there."""

import re
from fractions import Fraction
from typing import Any

from msgspec.structs import replace

from relgui.editing.typed_data import law_from, law_text
from relgui.errors import InputError
from relgui.laws.forms import FORMS, form_of
from relgui.model.design_settings import MAX_MULTIPLICITY, MAX_NEEDED_UNITS, RedundancyComparison
from relgui.model.inputs import INPUTS, RESOURCES
from relgui.model.project import Block, DesignItem, Node, Option
from relgui.model.records import MAX_TEXT
from relgui.text.arithmetic import as_typed, parse_value
from relgui.text.catalogue import N_, _
from relgui.text.numbers import parse_number
from relgui.text.quantities import parse_time

TITLES = {key: input.title for key, input in INPUTS.items()} | {
    "locked": N_("Locked"),
    "options": N_("Other types"),
    "part_type": N_("Part type"),
}

_MAX_OPTIONS = 50


def input_text(node: Node, key: str) -> str:
    value = getattr(node, key, None)
    if key == "options":
        return " | ".join(map(_option_text, value or ()))
    if value is True:
        return "✓"
    if value is None or value is False:
        return ""
    if isinstance(value, str):
        return value
    if isinstance(value, tuple):
        return "; ".join(map(as_typed, value))
    return as_typed(value)


def with_input(node: Node, key: str, text: str) -> Node:
    text = text.strip()
    if not isinstance(node, DesignItem) or (key == "options" and not isinstance(node, Block)):
        raise InputError(_("This column is not for it."))
    value: Any
    if key == "locked":
        value = bool(text)
    elif key == "part_type":
        value = text[:MAX_TEXT]
    elif key == "options":
        value = tuple(_option(part) for part in text.split("|") if text)
        if len(value) > _MAX_OPTIONS:
            raise InputError(_("A block may have up to {n} other types.", n=_MAX_OPTIONS))
    elif not text and key == "importance":
        value = 1
    elif not text:
        value = None
    elif key == "ratings":
        value = tuple(_number(key, part) for part in text.replace(";", " ").split())
        if len(value) != 4:
            raise InputError(_("Type four ratings from 1 to 10, like 5; 6; 10; 3."))
    else:
        value = _number(key, text)
    return replace(node, **{key: value})


def parse_multiplicity(text: str) -> RedundancyComparison:
    """Read 2, 0.5 or 4/2. A fraction is kept as it is written, for textbooks never reduce it."""
    refusal = InputError(
        _("Type m as a whole number up to {n}, or as a fraction like 1/3.", n=MAX_MULTIPLICITY)
    )
    top, slash, bottom = text.partition("/")
    try:
        spares = Fraction(repr(parse_number(top)))
        needed = Fraction(repr(parse_number(bottom))) if slash else Fraction(1)
    except InputError:
        raise refusal from None
    if not slash:
        spares, needed = spares * spares.denominator, Fraction(spares.denominator)
    are_whole = spares.denominator == needed.denominator == 1
    if not (are_whole and 1 <= spares <= MAX_MULTIPLICITY and 1 <= needed <= MAX_NEEDED_UNITS):
        raise refusal
    return RedundancyComparison(int(spares), int(needed))


def multiplicity_text(settings: RedundancyComparison) -> str:
    if settings.needed == 1:
        return str(settings.spares)
    return f"{settings.spares}/{settings.needed}"


def _number(key: str, text: str) -> float:
    value = parse_time(text) if key == "working_time" else parse_value(text)
    if fault := INPUTS[key].fault(value):
        raise InputError(fault)
    return value


def _option_text(option: Option) -> str:
    form, _values = form_of(option.life)
    symbol = _(option.life.title)
    if len(form.parameters) == 1:
        symbol = form.parameters[0].symbol
    amounts = [_amount_text(getattr(option, key)) for key in RESOURCES]
    return "; ".join([f"{symbol} = {law_text(option.life)}", *amounts]).rstrip("; ")


def _amount_text(amount: float | None) -> str:
    if amount is None:
        return ""
    return as_typed(amount)


def _amount(key: str, text: str) -> float | None:
    if not text.strip():
        return None
    return _number(key, text)


def _option(text: str) -> Option:
    law, *amounts = text.split(";")
    life = None
    if "=" in law and len(amounts) <= len(RESOURCES):
        life = law_from(law, FORMS[0])
    if life is None:
        raise InputError(_("Type each as “p = 0.93; cost; mass; volume”, with | between them."))
    return Option(life, *(_amount(key, part) for key, part in zip(RESOURCES, amounts)))


def parse_pfd_target(text: str) -> float | None:
    """Read a PFDavg, or a band such as “SIL 2”, which stands for its upper edge."""
    if band := re.fullmatch(r"(?:sil|упб)\s*([1-4])", text.strip().casefold()):
        return float(f"1e-{band[1]}")
    return parse_value(text) if text.strip() else None
