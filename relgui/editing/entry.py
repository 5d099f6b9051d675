"""A block's data from what is typed on the canvas or pasted into the table."""

from collections.abc import Mapping

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.laws import FORMS, AnyLaw, Form, form_of
from relgui.model.edits import with_nodes
from relgui.model.project import Block, Project
from relgui.text.catalogue import _
from relgui.text.numbers import parse_number


def usual_form(project: Project) -> Form:
    """A new block is most likely given in the same way as the last one that has data."""
    return form_of(next((b.life for b in reversed(project.blocks) if b.life), None))[0]


def law_from(text: str, form: Form) -> AnyLaw | None:
    """A bare number is in the given form; “p = 0.9”, “q = 0.1” and “λ = 1e-4” name their own."""
    if not text.strip():
        return None
    symbol, equals, number = text.rpartition("=")
    if equals:
        symbol = symbol.strip().lower().translate(str.maketrans("lлр", "λλp"))
        named = next((f for f in FORMS if f.parameter.symbol == symbol), None)
        if not named:
            known = ", ".join(f.parameter.symbol for f in FORMS)
            raise InputError(_("Before “=” put one of: {known}.", known=known))
        form = named
    return form.make(parse_number(number))


def with_typed_data(project: Project, texts: Mapping[str, str]) -> Project:
    usual = usual_form(project)
    blocks = []
    for id, text in texts.items():
        block = project.node_by_id[id]
        assert isinstance(block, Block)
        form = form_of(block.life)[0] if block.life else usual
        blocks.append(replace(block, life=law_from(text, form)))
    return with_nodes(project, blocks)


def parse_count(text: str, most: int) -> int:
    value = parse_number(text)
    if not value.is_integer() or not 1 <= value <= most:
        raise InputError(_("Type a whole number from 1 to {n}.", n=most))
    return int(value)
