import csv
import io

import pytest
from importer import imported

import relgui
from relgui.drawing.layout import with_positions
from relgui.editing.formula_tokens import written_name
from relgui.editing.rewiring import rewired_by_formula
from relgui.editing.shorthand import parsed_formula
from relgui.errors import InputError
from relgui.laws import Fixed
from relgui.model.edits import changed, with_diagram
from relgui.model.project import Block, Diagram

NAMES = ["Pump 1", "Pump 12", "Насос Н-1", "Valve (main), DN50", 'Pipe 2"']
a, b, c, d, e = CHANCES = 0.9, 0.8, 0.7, 0.6, 0.5


def chain(names=NAMES):
    text = io.StringIO()
    csv.writer(text).writerows([("Name", "FIT"), *((name, 100) for name in names)])
    model = with_positions(imported(text.getvalue()))
    for block, p in zip(model.blocks, CHANCES):
        model = changed(model, [block.id], life=Fixed(p=p))
    return model


def rewire(model, *formulas):
    for text in formulas:
        formula = parsed_formula(model, model.system, text.format(*NAMES))
        model = rewired_by_formula(model, model.system, formula).project
    return model


def either(x, y):
    return x + y - x * y


@pytest.mark.parametrize(
    ("formulas", "P"),
    [
        (["({0} | {1}*{2}) * ({3} | {4})"], either(a, b * c) * either(d, e)),
        (["pump  1 | «насос н–1»"], either(a, c) * b * d * e),
        (["{0} | {1}", "{3} | {4}"], either(a, b) * c * either(d, e)),
        (["{0} | {1}", "{3} | {4}", '{2} * "Pump 1" * 2'], a * b * c * either(d, e)),
        (["{0} | {1}", "{3} | {4}", "{0} | {1} | {3}*{4}"], either(either(a, b), d * e) * c),
        (["2of({0}, {2}, {4})"], (a * c + a * e + c * e - 2 * a * c * e) * b * d),
        (["2of({0}, {1}, {2})", "{0} | {1} | {2}"], either(either(a, b), c) * d * e),
        (["{0}*{1} | {0}*{2}"], a * either(b, c) * d * e),
        (["{0}*{1} | {0}*{2}", "{0} | {1}*{2}"], either(a, b * c) * d * e),
    ],
)
def test_named_blocks_are_rewired_and_the_others_stay(formulas, P):
    model = rewire(chain(), *formulas)
    assert relgui.analyze(model).curves([1]).P[0] == pytest.approx(P)
    assert [(block.name, block.life.p) for block in model.blocks] == list(zip(NAMES, CHANCES))


@pytest.mark.parametrize(
    ("formulas", "cause"),
    [
        (["{0} | Pmup 12"], "character 10: no block is called “Pmup 12”. Is it Pump 12"),
        (["Pump 2 | Pump 3"], "Is it Pump"),
        (['"Pump 2"'], "Is it Pump"),
        (["{0} | Spare"], "no block is called “Spare”"),
        (['"Pump 1 | 2'], "not closed"),
        (["Main fan"], "goes in quotes"),
        (["{0} | {1}", "{1} | {4}"], "Name the other blocks"),
        (["2of({0}, {1}, {2})", "{0} * {1}"], "Name the other blocks"),
    ],
)
def test_a_formula_in_doubt_is_refused(formulas, cause):
    with pytest.raises(InputError, match=cause):
        rewire(chain(), *formulas)


def test_an_ambiguous_name_is_refused_and_ids_settle_it():
    model = chain(["Fan", "Fan", "A", "B", "A+B"])
    with pytest.raises(InputError, match='"1", "2"'):
        rewire(model, "Fan | A")
    with pytest.raises(InputError, match="one block or several"):
        rewire(model, "A+B")
    model = rewire(model, '"1" | "2"', '"A+B" | B')
    assert relgui.analyze(model).curves([1]).P[0] == pytest.approx(either(a, b) * c * either(d, e))


def test_a_name_of_another_diagram_is_refused():
    model = with_diagram(chain(), Diagram("d", "Cooling", nodes=(Block("9", "Chiller 1"),)))
    with pytest.raises(InputError, match="in the diagram “Cooling”"):
        rewire(model, "{0} | Chiller 1")


def test_numbers_and_new_words_still_make_new_blocks():
    model = chain()
    formula = parsed_formula(model, model.system, '1 * (2 | Pump1) * "Main fan"')
    assert not formula.named and model.ids.isdisjoint(formula.fragment.by_id)
    assert formula.lookalikes == {"Pump1": "Pump 1"}


@pytest.mark.parametrize("name", [*NAMES, "7", "(a)", "a|b", "2of(x)", "?"])
def test_a_completed_name_reads_back(name):
    model = changed(chain(["x"]), ["1"], name=name)
    assert parsed_formula(model, model.system, written_name(name)).named == {"1"}
