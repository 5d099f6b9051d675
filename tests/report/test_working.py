import math
import re
from unittest.mock import patch

import pytest
from brute_force import Truth
from builders import CASES, bridges, case, fixed, grid, project, projects, voting
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

import relgui
from relgui.report.document.equation import Equation
from relgui.report.document.parts import Paragraph, PictureRow
from relgui.report.working import reduction_steps as working_module
from relgui.report.working.reduction_steps import working_steps


def value_of(text, known):
    """Our own printed formula, read as arithmetic."""
    code = re.sub(r"\b[pP](_\w+|\[[^]]*\])", lambda name: f"({known[name[0]]!r})", text)
    return eval(code.replace("^", "**"), {"exp": math.exp, "__builtins__": {}}, known)


def check_formulas(model):
    analysis = relgui.analyze(model)
    time = model.mission_time
    curves = analysis.curves(time)
    *steps, formulas = working_steps(analysis)
    known = {"t": time}
    for step in steps:
        for part in step.parts if not step.choice else ():
            if isinstance(part, Equation):
                name, symbolic, *rest = part.text().split(" = ")
                known[name] = value_of(symbolic, known)
                for side in rest:
                    assert value_of(side, known) == pytest.approx(known[name], abs=5e-6)
    for step in steps:
        if step.choice:
            name, formula = step.parts[-1].text().split(" = ")
            assert value_of(formula, known) == pytest.approx(known[name], rel=1e-12)
    if len(steps) > 1:
        assert known["P"] == pytest.approx(curves.P[0], rel=1e-9)
    expected = {"P": curves.P[0], "P(t)": curves.P[0], "f(t)": curves.f[0], "MTTF": analysis.mttf}
    checked = set()
    for part in formulas.parts:
        if isinstance(part, Equation) and not re.search(r"\bp\b(?!\[)", part.text()):
            name, formula = part.text().split(" = ")[:2]
            assert value_of(formula, known) == pytest.approx(expected[name], rel=1e-8, abs=1e-13)
            checked.add(name)
    return checked


@pytest.mark.parametrize("path", sorted(CASES.glob("structure-*.rbd")), ids=lambda path: path.stem)
def test_the_printed_formulas_give_the_engines_numbers(path):
    model = relgui.load(path)
    timed = {"P(t)", "f(t)", "MTTF"} if relgui.analyze(model).ages else set()
    assert check_formulas(model) == {"P"} | timed


@given(projects(8))
def test_the_printed_formulas_of_any_diagram(model):
    with (
        patch.object(working_module, "MAX_STEPS", 1000),
        patch.object(working_module, "sketch", return_value=None),
    ):
        check_formulas(model)


@given(projects(8), st.randoms())
def test_any_choice_of_pivots_gives_the_same_answer(model, rng):
    for _ in range(2):
        choices = [step.choice for step in working_steps(relgui.analyze(model)) if step.choice]
        model = replace(
            model, pivots=tuple((c.subproblem, rng.choice(list(c.options))) for c in choices)
        )
    assert pytest.approx([Truth(model).P(100)], rel=1e-12) == relgui.analyze(model).curves(100).P


def texts(model):
    return [
        p.text()
        for s in working_steps(relgui.analyze(model))
        for p in s.parts
        if isinstance(p, Equation)
    ]


def test_published_polynomials():
    assert "P = 2*p^2 + 2*p^3 - 5*p^4 + 2*p^5" in texts(case("bridge-two-way"))
    assert "P = 2*p^4 + 2*p^6 - 5*p^7 + 2*p^8" in texts(case("power"))


def test_a_bridge_is_pivoted_on_its_cross_link_unless_the_user_says_otherwise():
    model = case("lab2-bridge")
    step = working_steps(relgui.analyze(model))[1]
    assert (step.title, step.blocks) == ("Pivot on 3", {"3"})
    (figures,) = (part for part in step.parts if isinstance(part, PictureRow))
    assert [title for title, _ in figures.pictures] == [
        "3 shorted: it works",
        "3 opened: it has failed",
    ]
    chosen = replace(model, pivots=((step.choice.subproblem, "1"),))
    assert working_steps(relgui.analyze(chosen))[1].title == "Pivot on 1"
    assert check_formulas(chosen)


def test_latex_keeps_names_as_text():
    model = project([fixed("a_1%", 1e-4), fixed("2", 0.5)], "in>a_1%>2>out")
    equation = working_steps(relgui.analyze(model))[1].parts[0]
    assert equation.latex() == (
        r"P = p_{\text{a\_1\%}} \cdot p_{2} = 1 \times 10^{-4} \cdot 0.5 = 5 \times 10^{-5}"
    )


@pytest.mark.parametrize("model", [bridges(40), grid(5)], ids=["many steps", "a large mesh"])
def test_a_large_working_says_that_it_is_summarised(model):
    steps = working_steps(relgui.analyze(model))
    assert len(steps) < 20
    assert any("summarised" in p.text for s in steps for p in s.parts if isinstance(p, Paragraph))


def test_a_long_vote_is_told_in_words():
    assert "R(100, 50)" in working_steps(relgui.analyze(voting(50, 100)))[1].parts[0].text


@pytest.mark.parametrize("arm", "1245")
def test_one_pivot_on_any_arm_solves_a_bridge(arm):
    model = replace(case("bridge-two-way"), pivots=(("1 2 3 4 5", arm),))
    assert [step.title for step in working_steps(relgui.analyze(model)) if step.choice] == [
        f"Pivot on {arm}"
    ]
