import pytest
from drawings import typed

from relgui.drawing.legend import legend
from relgui.drawing.shapes import Label
from relgui.editing.standby import block_standby
from relgui.editing.structural import collapsed
from relgui.model.edits import changed

WORDS = {"Vote", "Subsystem", "Standby", "same item", "all of", "k of which", "load", "both ways"}


def explained(picture):
    text = " ".join(shape.text for shape in picture.shapes if isinstance(shape, Label))
    return {word for word in WORDS if word in text}


def test_plain_blocks_need_no_legend():
    assert legend(typed("(1|2)*(3|4)")) is None


@pytest.mark.parametrize(
    ("formula", "fields", "words"),
    [
        ("2of(1,2,3)", {}, {"Vote"}),
        ("1*2|1*3", {}, {"same item"}),
        ("bridge(1,2,3,4,5)", {"count": 2}, {"both ways", "all of"}),
        ("1", {"count": 3, "need": 2, "load": 2}, {"k of which", "load"}),
    ],
)
def test_only_the_symbols_in_use_are_explained(formula, fields, words):
    assert explained(legend(changed(typed(formula), ["1"], **fields))) == words


def test_a_legend_may_be_for_some_of_the_diagrams():
    model = typed("1*2")
    model = block_standby(model, model.system, ["1"]).project
    model = collapsed(model, model.system, ["G1"]).project
    assert explained(legend(model)) == {"Subsystem", "Standby"}
    assert explained(legend(model, [model.system])) == {"Subsystem"}
