"""No sheet has a number as a program writes it, or a reference that leads nowhere."""

import io
import re

import docx
import pytest
from builders import chain
from msgspec.structs import replace
from sheets import text_of

from relgui.gui.application.examples import EXAMPLES, example
from relgui.model.edits import changed
from relgui.model.sheet_settings import SheetProfile
from relgui.report.document.numbering import UNKNOWN_NUMBER
from relgui.sheet.export import sheet_bytes
from relgui.text.catalogue import LANGUAGES, in_language

MACHINE_FORMS = [
    r"\b\d[\d.,]*e[-+−]?\d+\b",
    r"(?<![\w)])-\d",  # a hyphen for a minus
    r"[1-8]\d{11}",  # more figures than anything has, other than a run of nines or zeros
    r"\b(?:nan|inf)\b",
    re.escape(UNKNOWN_NUMBER),
    "[\ufff0-\ufff2]",
]


@pytest.mark.parametrize("profile", SheetProfile.__args__)
@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("key", EXAMPLES)
def test_every_number_on_a_sheet_is_typeset(key, language, profile):
    with in_language(language):
        model = example(key)
    model = replace(model, sheet=replace(model.sheet, language=language, profile=profile))
    text = re.sub(r"\b[0-9a-f]{16}\b", "", text_of(sheet_bytes(model)))  # the model's hash
    assert re.findall(f".{{0,30}}(?:{'|'.join(MACHINE_FORMS)})", text) == []


@pytest.mark.parametrize("name", ["Relay 2e-3", "K1e5", "2e-3"])
def test_a_name_that_looks_like_a_number_stays_as_typed(name):
    model = changed(chain(2), ["b0"], name=name)
    in_word = docx.Document(io.BytesIO(sheet_bytes(model, ".docx"))).element.xml
    for text in (text_of(sheet_bytes(model)), in_word):
        assert name in text and "·10⁻" in text
    assert "·10⁻" not in sheet_bytes(model, ".csv").decode()
