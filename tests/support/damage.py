"""Damaged copies of a file, and what an import must make of them."""

import re

from hypothesis import strategies as st
from importer import proposed

import relgui
from relgui.errors import InputError
from relgui.formats import rbd
from relgui.model.problems import find_problems

_TOKEN = re.compile(r"<[^<>]*/>|[-\w.]+|[^\w\s]")
_ODD = ["", "0", "-1", "1e308", "1e-320", "1e999", "nan", "9" * 30, "null", "[]", "{}", "in", "é"]


@st.composite
def damaged_text(draw, text):
    """Some of the tokens give way to others of the text's own, or to odd ones."""
    tokens = list(_TOKEN.finditer(text))
    values = [token for token in tokens if text[token.start() - 1] in '"= ']
    swaps = st.sampled_from([token[0] for token in tokens]) | st.sampled_from(_ODD)
    places = st.sampled_from(values) | st.sampled_from(tokens)
    chosen = draw(st.lists(places, min_size=1, max_size=3, unique=True))
    for token in sorted(chosen, key=re.Match.start, reverse=True):
        text = text[: token.start()] + draw(swaps) + text[token.end() :]
    return text


@st.composite
def damaged_bytes(draw, content):
    at = draw(st.sampled_from([index for index, byte in enumerate(content) if byte]))
    new = draw(st.binary(min_size=1, max_size=4))
    return content[:at] + new + content[at + len(new) :]


def assert_imported_or_refused(content, **choices):
    """A refusal says something. A project can be saved, and calculated unless it says why not."""
    try:
        proposal = proposed(content, **choices)
    except InputError as error:
        assert len(str(error)) > 10
        return
    assert bool(proposal.edit) != bool(proposal.questions)
    if proposal.edit:
        model = proposal.edit.project
        assert rbd.decode(rbd.encode(model)) == model
        if not any(problem.blocking for problem in find_problems(model, hints=False)):
            try:
                assert 0 <= relgui.analyze(model).curves([100]).Q[0] <= 1
            except InputError as error:
                assert len(str(error)) > 10
