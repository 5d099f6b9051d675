"""The plan with addition, a margin by linearisation, and level crossing."""

import math

import numpy as np
import pytest
from builders import project
from calculator import check_substitutions
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from scipy import integrate, stats
from sheets import text_of

import relgui
from relgui import InputError
from relgui.drawing.layout import with_positions
from relgui.editing.time_units import converted_to
from relgui.editing.typed_margin import formula_from, variables_from, variables_text
from relgui.estimation import addition, crossing, margin
from relgui.estimation.estimates import law_of
from relgui.estimation.evidence import LevelCrossing, Margin, NormalVariable, TrialsWithAddition
from relgui.formats import rbd
from relgui.laws import Fixed
from relgui.model.problems import find_problems
from relgui.model.project import Block
from relgui.report.inputs.evidence import evidence_parts
from relgui.sheet.export import sheet_bytes


def typed(formula, variables):
    return Margin(formula_from(formula), variables_from(variables.replace("|", "\n")))


def evidenced(evidence):
    block = Block("1", life=law_of(evidence), evidence=evidence)
    return with_positions(project([block], "in>1>out"))


THRUST = typed("(I − J)/M", "I = 30000 ± 3000|J = 20000 ± 4000|M = 1000 ± 50")
GUSTS = LevelCrossing(level=25, mean=15, deviation=2.5, speed_deviation=5)


def test_the_published_plans_with_addition():
    assert law_of(TrialsWithAddition(4, 0)) == Fixed(p=0.840896)
    assert law_of(TrialsWithAddition(4, 1, 0)) == Fixed(p=0.8)
    assert law_of(TrialsWithAddition(10, 3, 1)).p == pytest.approx(9 / 13, abs=1e-6)
    rate = law_of(TrialsWithAddition(4, 1, duration=50)).rate
    assert rate == pytest.approx(-math.log(0.8) / 50, rel=1e-5)


def test_the_bound_of_the_plan_with_addition_keeps_its_confidence_at_every_q():
    n, q = 6, np.linspace(0.001, 0.999, 2000)
    missed = 0
    for k in range(n + 1):
        for m in range(k + 1):
            bound = addition.failure_probability_bound(TrialsWithAddition(n, k, m))
            missed += (bound < q) * stats.binom.pmf(k, n, q) * stats.binom.pmf(m, k, q)
    assert 0.0995 < missed.max() <= 0.1
    assert law_of(TrialsWithAddition(50, 0, use="bound")).p == pytest.approx(0.1**0.02, abs=1e-6)


def test_the_published_margin():
    linear = margin.linearised(THRUST)
    assert (linear.mean, linear.deviation) == pytest.approx((10, 5.0249), abs=5e-5)
    assert law_of(THRUST) == Fixed(p=0.976709)
    found = margin.sampled(THRUST)  # y is above 0 just when I − J is
    assert abs(found.Q - stats.norm.sf(2)) < 2 * found.error < 0.03 * found.Q
    assert not find_problems(evidenced(THRUST))


def test_the_slopes_of_powers_functions_and_constants():
    evidence = typed(
        "y = R - 4F/(π d²) + lg(k) ln(x) + exp(-x)*sqrt(x) + (0-x)^3",
        "R = 300 +- 10 %|F; 1e4; 900|d\t8\t0,1|k = 100|x = 2 +/- 1e-12",
    )
    of_x = 1 + math.exp(-2) * (0.5 / math.sqrt(2) - math.sqrt(2)) - 12
    expected = [1, -4 / (math.pi * 64), 8e4 / (math.pi * 512), 0, of_x]
    assert margin.linearised(evidence).slopes == pytest.approx(expected, rel=1e-12)
    assert evidence.variables[0] == NormalVariable("R", 300, 30)
    assert variables_from(variables_text(evidence.variables)) == evidence.variables


@pytest.mark.parametrize("index", [-2, 1, 8])
def test_sampling_checks_a_linear_margin_however_rare_its_failure(index):
    evidence = typed("R - L", f"R = {100 + 5 * index} ± 4|L = 100 ± 3")
    found = margin.sampled(evidence)
    assert abs(found.Q - stats.norm.sf(index)) < 2 * found.error < 0.06 * found.Q
    assert not margin.disagreement(evidence)


def test_a_margin_that_is_far_from_linear_is_a_warning():
    evidence = typed("R - v^2", "R = 200 ± 10|v = 10 ± 1.5")
    exact, _error = integrate.quad(
        lambda v: stats.norm.pdf(v, 10, 1.5) * stats.norm.cdf(v * v, 200, 10), 0, 30
    )
    assert pytest.approx(exact, rel=0.03) == margin.sampled(evidence).Q
    (problem,) = find_problems(evidenced(evidence))
    assert "too far from linear" in problem.message and not problem.blocking


def test_a_linear_margin_that_all_but_surely_fails_is_not_doubted():
    assert not margin.disagreement(typed("x", "x = -5 ± 1"))


def test_a_sample_without_a_value_has_failed():
    found = margin.sampled(typed("sqrt(x) + 1", "x = 1 ± 1"))
    assert (found.Q, found.undefined) == pytest.approx([stats.norm.sf(1)] * 2, rel=0.03)


def test_the_published_level_crossing_in_any_unit_of_time():
    assert crossing.crossing_rate(GUSTS) == pytest.approx(1.067811e-4, abs=5e-11)
    in_days = converted_to(evidenced(GUSTS), "d")
    for model in evidenced(GUSTS), in_days:
        found = relgui.analyze(model).curves([model.mission_time]).P.item()
        assert found == pytest.approx(0.989379, abs=5e-7)
        assert not find_problems(model)


@pytest.mark.parametrize(
    ("evidence", "substitutions", "words"),
    [
        (TrialsWithAddition(4, 0), 1, ["centred estimate", "0.840896"]),
        (TrialsWithAddition(9, 2, 1, 30, use="bound"), 2, ["m = 1", "90 % confidence"]),
        (THRUST, 3, ["5.02494", "0.976709", "weighted samples"]),
        (typed("a - b*c", "a = -2 ± 1|b = -3 ± 0.1|c = 2"), 3, ["Share of the variance"]),
        (GUSTS, 1, ["Rice", "1.06781"]),
        (replace(GUSTS, level=-1, mean=-5), 1, ["only a rough one"]),
    ],
)
def test_it_is_saved_and_its_working_is_printed(evidence, substitutions, words):
    assert check_substitutions(evidence_parts(evidence, "h")) == substitutions
    model = rbd.decode(rbd.encode(evidenced(evidence)))
    assert model.blocks[0].evidence == evidence
    text = text_of(sheet_bytes(model))
    assert [word for word in words if word not in text] == []


@pytest.mark.parametrize(
    ("evidence", "cause"),
    [
        (TrialsWithAddition(0, 0), "no trials"),
        (TrialsWithAddition(3, 4), "more failures"),
        (TrialsWithAddition(5, 1, 2), "m cannot exceed k"),
        (TrialsWithAddition(10**9, 1), "up to 100000"),
        (typed("R - L", "R = 4 ± 1"), "variable “L”"),
        (typed("R", "R = 4 ± 1|L = 2"), "does not use the variable “L”"),
        (typed("R", "R = 4 ± 1|R = 2"), "two variables"),
        (typed("R", "R = 4 ± -1"), "outside"),
        (typed("R - 1", "R = 4"), "nothing is random"),
        (typed("1 - x^2", "x = 0 ± 1"), "no finite slope"),
        (typed("1 - x^3", "x = 0 ± 1"), "no finite slope"),
        (typed("1 + sqrt(x)", "x = 0 ± 1"), "no finite slope"),
        (typed("1/x", "x = 0 ± 1"), "divides by 0"),
        (typed("R > 2", "R = 4 ± 1"), "out of place"),
        (replace(THRUST, use="bound"), "no bound"),
        (replace(GUSTS, level=15), "above the mean"),
        (replace(GUSTS, deviation=0), "outside"),
        (replace(GUSTS, level=1e9), "too large or too small"),
    ],
)
def test_what_gives_no_law_says_why(evidence, cause):
    with pytest.raises(InputError, match=cause):
        law_of(evidence)


@settings(max_examples=settings().max_examples // 2)
@given(
    st.lists(st.sampled_from([*"xy+-*/^()2²", "ln(", "exp(", " mod ", "1e200"]), max_size=7),
    st.floats(-1e30, 1e30),
    st.floats(0, 1e30),
)
def test_any_margin_gives_a_probability_or_a_reason(tokens, mean, deviation):
    variables = NormalVariable("x", mean, deviation), NormalVariable("y", 2, 1)
    evidence = Margin(f"x - y {' '.join(tokens)}", variables)
    try:
        list(evidence_parts(evidence, "h"))
    except InputError:
        return
    assert not law_of(evidence).validation_errors()


@given(st.text() | st.text("Rx=±+-;%,.1\t\n"))
def test_any_text_gives_variables_or_names_its_line(text):
    try:
        assert all(math.isfinite(each.mean) for each in variables_from(text))
    except InputError as error:
        assert "Line" in str(error)
