"""A block's data from what is typed on the canvas or pasted into the table."""

from collections.abc import Mapping
from typing import cast

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.laws import AnyLaw, Exponential, Fixed
from relgui.laws.forms import FORMS, LawForm, form_of
from relgui.model.edits import with_nodes
from relgui.model.project import Block, Project
from relgui.text.arithmetic import ComputedNumber, as_typed, computed, parse_value
from relgui.text.catalogue import _

_NAMED = {
    form.parameters[0].symbol: form
    for form in FORMS
    if form.law in (Exponential, Fixed)
    and form.parameters[0].symbol.isalpha()
    and len(form.parameters) == 1
}
_LOOKALIKES = str.maketrans("lлрт", "λλpt")


def usual_form(project: Project) -> LawForm:
    """A new block is most likely given in the same way as the last one that has data."""
    last_law = next((block.life for block in reversed(project.blocks) if block.life), None)
    form, _values = form_of(last_law)
    if not form.parameters:
        return FORMS[0]
    return form


def typed_form(block: Block, usual: LawForm) -> LawForm:
    if not block.life:
        return usual
    form, _values = form_of(block.life)
    return form


def law_text(law: AnyLaw | None) -> str:
    _form, values = form_of(law)
    return "; ".join(map(as_typed, values))


def law_from(text: str, form: LawForm) -> AnyLaw | None:
    """Read a law. Bare numbers, with “;” between, are in `form`; “p = 0.9” names its own."""
    if not text.strip():
        return None
    symbol, equals, numbers = text.rpartition("=")
    if equals:
        symbol = symbol.strip().lower().translate(_LOOKALIKES)
        named = next((f for name, f in _NAMED.items() if name.lower() == symbol), None)
        if not named:
            raise InputError(_("Before “=” put one of: {known}.", known=", ".join(_NAMED)))
        form = named
    values = [parse_value(number) for number in numbers.split(";")]
    if not form.parameters:
        raise InputError(_("Edit this law in the inspector."))
    if len(values) != len(form.parameters):
        raise InputError(
            _("This law takes: {symbols}.", symbols="; ".join(p.symbol for p in form.parameters))
        )
    return form.make(values)


def with_typed_data(project: Project, texts: Mapping[str, str]) -> Project:
    usual = usual_form(project)
    blocks = (block for block in project.blocks if block.id in texts)
    return with_nodes(
        project, [replace(b, life=law_from(texts[b.id], typed_form(b, usual))) for b in blocks]
    )


def parse_count(text: str, most: int) -> int:
    value = parse_value(text)
    if not value.is_integer() or not 1 <= value <= most:
        raise InputError(_("Type a whole number from 1 to {n}.", n=most))
    if isinstance(value, ComputedNumber):
        return cast(int, computed(value, value.expression, True))
    return int(value)
