"""A block's data from what is typed on the canvas or pasted into the table."""

import re
from collections.abc import Mapping
from typing import cast

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.laws import AnyLaw, DurationLaw, Exponential, Fixed
from relgui.laws.forms import FORMS, MEAN_FORM, RATE_FORM, LawForm, form_of
from relgui.model.edits import with_nodes
from relgui.model.project import Block, Project
from relgui.text.arithmetic import ComputedNumber, as_typed, computed, parse_value
from relgui.text.catalogue import _
from relgui.text.keyboard import on_latin_layout
from relgui.text.quantities import typed_unit

_LIFE_FORMS = {
    form.parameters[0].symbol: form
    for form in FORMS
    if form.law in (Exponential, Fixed)
    and form.parameters[0].symbol.isalpha()
    and len(form.parameters) == 1
} | {"MTBF": MEAN_FORM, "MTTF": MEAN_FORM}
_REPAIR_FORMS = {"MTTR": MEAN_FORM, "μ": RATE_FORM}
_FORMS = _LIFE_FORMS | _REPAIR_FORMS
# Besides its own, a symbol has Russian names, and spellings that look the same.
_OTHER_SPELLINGS = {
    "λ": "l л lambda лямбда",
    "T": "т",
    "p": "р",
    "FIT": "фит",
    "MTBF": "мтбф мтвf то т0 т₀ to t0 t₀ тср tср наработка",
    "MTTF": "мттф мттf",
    "MTTR": "мттр мттr тв tв восстановление ремонт",
    "μ": "µ mu мю",
}
_SYMBOLS = {symbol.lower(): symbol for symbol in _FORMS} | {
    word: symbol for symbol, words in _OTHER_SPELLINGS.items() for word in words.split()
}
# “MTBF 4500” needs no “=”, since that is how a block shows it.
_NAMING = re.compile(r"([^\W\d]\w*)\s*=|\b(mt(?:bf|tf|tr)):?\s+(?=\d)", re.IGNORECASE)


def symbol_of(word: str) -> str | None:
    """Return the symbol that a word stands for, in any case and on a Russian keyboard too."""
    word = word.strip().lower()
    return _SYMBOLS.get(word) or _SYMBOLS.get(on_latin_layout(word))


def names_its_form(text: str) -> bool:
    return "=" in text or bool(_NAMING.search(text))


def speaks_of_mtbf(project: Project, block: Block) -> bool:
    return bool(block.repair) or project.asks_availability


def usual_form(project: Project) -> LawForm:
    """A new block is most likely given in the same way as the last one that has data."""
    last_law = next((block.life for block in reversed(project.blocks) if block.life), None)
    if not last_law and project.asks_availability:
        return MEAN_FORM
    form, _values = form_of(last_law)
    if not form.parameters:
        return FORMS[0]
    return form


def typed_form(block: Block, usual: LawForm) -> LawForm:
    if not block.life:
        return usual
    form, _values = form_of(block.life)
    return form


def law_text(law: DurationLaw | None) -> str:
    _form, values = form_of(law)
    return "; ".join(map(as_typed, values))


def repair_text(law: DurationLaw | None) -> str:
    """Write a repair as it is typed. The text is empty for a law that only the inspector edits."""
    form, values = form_of(law)
    for symbol, named_form in _REPAIR_FORMS.items():
        if values and form is named_form:
            return f"{symbol} = {law_text(law)}"
    return ""


def data_text(block: Block) -> str:
    """Write a block's life and repair as `with_data` reads them."""
    life, repair = law_text(block.life), repair_text(block.repair)
    if life and block.repair and form_of(block.life).form is MEAN_FORM:
        life = f"MTBF = {life}"
    return "; ".join(filter(None, (life, repair)))


def law_from(text: str, form: LawForm) -> AnyLaw | None:
    """Read a life. Bare numbers, with “;” between, are in `form`; “p = 0.9” names its own."""
    return _only_law(text, form, _LIFE_FORMS)


def repair_from(text: str, form: LawForm = MEAN_FORM) -> AnyLaw | None:
    return _only_law(text, form, _REPAIR_FORMS | {"T": MEAN_FORM, "λ": RATE_FORM})


def with_data(block: Block, text: str, form: LawForm) -> Block:
    """Give a block the life, the repair or both that a text names: “MTBF = 50000; MTTR = 8”.

    Bare numbers are a life in `form`. For a block with no data yet, their unit chooses the form.
    """
    laws: dict[str, AnyLaw | None] = {}
    for symbol, numbers in _entries(text, _FORMS):
        key = "repair" if symbol in _REPAIR_FORMS else "life"
        if key in laws:
            raise InputError(_("Give the life once, and the repair once."))
        if not symbol and not block.life and ";" not in numbers and (unit := typed_unit(numbers)):
            form = RATE_FORM if unit.is_rate else MEAN_FORM
        laws[key] = _law_in(_FORMS.get(symbol, form), numbers)
    return replace(block, **laws)


def with_typed_data(project: Project, texts: Mapping[str, str]) -> Project:
    usual = usual_form(project)
    blocks = (block for block in project.blocks if block.id in texts)
    return with_nodes(project, [with_data(b, texts[b.id], typed_form(b, usual)) for b in blocks])


def _only_law(text: str, form: LawForm, named: Mapping[str, LawForm]) -> AnyLaw | None:
    (symbol, numbers), *others = _entries(text, named)
    if others:
        raise InputError(_("This field takes one law."))
    return _law_in(named.get(symbol, form), numbers)


def _entries(text: str, named: Mapping[str, LawForm]) -> list[tuple[str, str]]:
    """Split a text into symbols, each with its numbers. Bare numbers have an empty symbol."""
    refusal = InputError(_("Before “=” put one of: {known}.", known=", ".join(named)))
    entries, symbol, start = [], "", 0
    for naming in _NAMING.finditer(text):
        numbers = text[start : naming.start()].strip().rstrip(";,")
        if symbol or numbers:
            entries.append((symbol, numbers))
        symbol, start = symbol_of(naming[1] or naming[2]) or "", naming.end()
        if symbol not in named:
            raise refusal
    entries.append((symbol, text[start:].strip().removesuffix(";")))
    if any("=" in numbers for _symbol, numbers in entries):
        raise refusal
    return entries


def _law_in(form: LawForm, numbers: str) -> AnyLaw | None:
    if not numbers.strip():
        return None
    if not form.parameters:
        raise InputError(_("Edit this law in the inspector."))
    texts = numbers.split(";")
    if len(texts) != len(form.parameters):
        raise InputError(
            _("This law takes: {symbols}.", symbols="; ".join(p.symbol for p in form.parameters))
        )
    return form.make([parameter.parse(text) for parameter, text in zip(form.parameters, texts)])


def parse_count(text: str, most: int, least: int = 1) -> int:
    value = parse_value(text)
    if not value.is_integer() or not least <= value <= most:
        raise InputError(_("Type a whole number from {least} to {n}.", least=least, n=most))
    if isinstance(value, ComputedNumber):
        return cast(int, computed(value, value.expression, True))
    return int(value)
