"""The working is checked as a teacher would: line by line, and its answer against the truth."""

import random
import re
from importlib.resources import files
from unittest.mock import patch

import numpy as np
import pytest
from brute_force import Truth
from builders import (
    CASES,
    bridges,
    case,
    chain,
    fixed,
    grid,
    links,
    project,
    projects,
    rated,
    voting,
)
from calculator import check_substitutions, numeric_sides, printed_value, value_of
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace
from workings import all_parts, equation_texts, solution_parts

import relgui
from relgui.laws import Exponential
from relgui.model.edits import with_nodes
from relgui.model.project import Diagram, Junction, Subsystem
from relgui.report.document.equation import Equation
from relgui.report.document.formula import MathSymbol
from relgui.report.document.parts import Paragraph, PictureRow, Table
from relgui.report.working import reduction_steps
from relgui.report.working.solution_steps import working_steps
from relgui.text.catalogue import in_language
from relgui.text.markup import typesetting

EXAMPLES = sorted(str(path) for path in (files("relgui.resources") / "examples").iterdir())


@pytest.fixture
def no_pictures():
    with patch.object(reduction_steps, "sketch", return_value=None):
        yield


def steps_of(model):
    return working_steps(relgui.analyze(model))


def check_symbols(parts, time):
    """Each formula, worked from the symbols that earlier lines define, gives its printed value."""
    known = {MathSymbol("t"): time}
    equations = [part for part in parts if isinstance(part, Equation)]
    for equation in equations:
        names = [side for side in equation.sides if isinstance(side, MathSymbol)]
        if not numeric_sides(equation) or not names or names[0].base not in "pP":
            continue
        printed = value_of(equation.sides[-1])
        for found in numeric_sides(equation, known):
            assert float(found) == pytest.approx(float(printed), abs=2e-5), equation.text()
        known |= dict.fromkeys(names, printed)
    named = [each for each in equations if isinstance(each.sides[0], MathSymbol)]
    closed = [each for each in named if not numeric_sides(each) and each.sides[0] in known]
    for equation in closed:
        for found in numeric_sides(equation, known):
            expected = float(known[equation.sides[0]])
            assert float(found) == pytest.approx(expected, abs=5e-5), equation.text()


def varied(model, rng, repaired=False):
    """Give the blocks a few rates, so that some are identical, and make some of them k of n."""
    scale = rng.choice([1e-3, 1e-3, 1e-5, 1e-8])
    blocks = []
    for block in model.blocks:
        count = rng.choice([1, 1, 1, 2, 3])
        block = replace(block, life=Exponential(scale * rng.choice([1, 1, 2, 10 / 3])))
        if repaired:
            block = replace(block, repair=Exponential(mean=rng.choice([8, 8, 72])))
        blocks.append(replace(block, count=count, need=rng.randint(1, count)))
    return with_nodes(model, blocks)


def true_value(model, unit_q):
    """Return P and Q by trying every state of the blocks, and of the units in each block."""
    truth = Truth(model)
    weights = np.ones(len(truth.states))
    for path, block in truth.blocks.items():
        q, up, down = unit_q(block), 0, 0
        for state in range(2**block.count):
            working = state.bit_count()
            chance = (1 - q) ** working * q ** (block.count - working)
            if working >= block.needed:
                up += chance
            else:
                down += chance
        weights *= np.where(truth.up[path], up, down)
    return weights[truth.works].sum(), weights[~truth.works].sum()


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize(
    "path", [*EXAMPLES, *map(str, sorted(CASES.glob("*.rbd")))], ids=lambda path: path[-24:]
)
def test_each_substitution_gives_its_printed_value(path, language, no_pictures):
    with in_language(language), typesetting():
        assert check_substitutions(all_parts(relgui.load(path))) >= 2


@pytest.mark.parametrize("path", sorted(CASES.glob("structure-*.rbd")), ids=lambda path: path.stem)
def test_the_formulas_in_symbols_give_the_printed_numbers(path):
    model = relgui.load(path)
    check_symbols(solution_parts(model), model.mission_time)


@given(projects(8))
def test_the_working_of_any_diagram_ends_in_the_true_indices(model):
    truth = Truth(model)
    with patch.object(reduction_steps, "MAX_STEPS", 1000):
        parts = solution_parts(model, figures=False)
    check_substitutions(parts)
    check_symbols(parts, 100)
    assert printed_value(parts, "Q") == pytest.approx(truth.Q(100), rel=1e-4)
    if 0 < truth.Q(100) < 1 and truth.P(100):
        assert printed_value(parts, "f(100)") == pytest.approx(truth.f(100), rel=1e-5)
        assert printed_value(parts, "λ(100)") == pytest.approx(
            truth.f(100) / truth.P(100), rel=1e-4
        )
        assert printed_value(parts, "MTTF") == pytest.approx(truth.mttf(), rel=1e-5)
        assert truth.P(printed_value(parts, "T_γ")) == pytest.approx(0.9, abs=1e-5)


@given(projects(8), st.integers(0, 2**30))
def test_identical_and_counted_blocks_in_any_diagram(model, seed):
    model = replace(varied(model, random.Random(seed)), age=50)
    with patch.object(reduction_steps, "MAX_STEPS", 1000):
        parts = solution_parts(model, figures=False)
    check_substitutions(parts)
    _P, Q = true_value(model, lambda block: -np.expm1(-block.life.rate * 100))
    assert printed_value(parts, "Q") == pytest.approx(Q, rel=1e-4, abs=0)


@given(projects(8), st.integers(0, 2**30))
def test_the_working_of_any_repaired_diagram_ends_in_the_true_availability(model, seed):
    model = varied(model, random.Random(seed), repaired=True)
    if not relgui.analyze(model).items:
        return
    with patch.object(reduction_steps, "MAX_STEPS", 1000):
        parts = solution_parts(model, figures=False)
    check_substitutions(parts)
    _K, U = true_value(model, lambda block: 1 / (1 + 1 / (block.life.rate * block.repair.mean)))
    assert printed_value(parts, "U") == pytest.approx(U, rel=1e-4, abs=0)
    assert printed_value(parts, "D") == pytest.approx(8760 * U, rel=1e-3, abs=0)
    assert not any("exp(" in text for text in equation_texts(parts))


@given(projects(8), st.randoms())
def test_any_choice_of_pivots_gives_the_same_answer(model, rng):
    for _ in range(2):
        choices = [step.choice for step in steps_of(model) if step.choice]
        model = replace(
            model, pivots=tuple((c.subproblem, rng.choice(list(c.options))) for c in choices)
        )
    assert pytest.approx([Truth(model).P(100)], rel=1e-12) == relgui.analyze(model).curves(100).P


def texts(model):
    return equation_texts(solution_parts(model))


def test_published_polynomials():
    assert any(
        text.endswith("= 2*p_1^2 + 2*p_1^3 - 5*p_1^4 + 2*p_1^5")
        for text in texts(case("bridge-two-way"))
    )
    assert "P = 2*p^4 + 2*p^6 - 5*p^7 + 2*p^8" in texts(case("power"))


def test_a_bridge_is_pivoted_on_its_cross_link_unless_the_user_says_otherwise():
    model = case("lab2-bridge")
    step = steps_of(model)[1]
    assert (step.title, step.blocks) == ("Pivot on 3", {"3"})
    (figures,) = (part for part in step.parts if isinstance(part, PictureRow))
    assert [title for title, _ in figures.pictures] == [
        "3 shorted: it works",
        "3 opened: it has failed",
    ]
    chosen = replace(model, pivots=((step.choice.subproblem, "1"),))
    assert steps_of(chosen)[1].title == "Pivot on 1"
    assert check_substitutions(solution_parts(chosen))
    check_symbols(solution_parts(chosen), chosen.mission_time)


def test_identical_blocks_are_worked_once_and_make_powers():
    blocks = [fixed(id, 0.9) for id in "1234"] + [fixed("5", 0.8), fixed("6", 0.8)]
    assert texts(project(blocks, "in>1>2>3>4>5>out 4>6>out"))[:4] == [
        "p_1 = p_2 = p_3 = p_4 = 0.9",
        "p_5 = p_6 = 0.8",
        "P_E1 = 1 - (1 - p_5)^2 = 1 - (1 - 0.8)^2 = 0.96",
        "P = p_1^4*P_E1 = 0.9^4*0.96 = 0.629856",
    ]


def test_identical_subsystems_are_worked_once():
    inner = Diagram("d", nodes=(fixed("1", 0.9), fixed("2", 0.8)), links=links("in>1>2>out"))
    uses = [Subsystem(id, name, diagram="d") for id, name in (("S1", "Left"), ("S2", "Right"))]
    steps = steps_of(project(uses, "in>S1>out in>S2>out", inner))
    assert [step.title for step in steps[1:3]] == [
        "In series: 1 (Left), 2 (Left) → Left",
        "In parallel: Left, Right → the system",
    ]
    assert "P_3 = P_4 = p[3.1]*p[3.2] = 0.9*0.8 = 0.72" in equation_texts(steps[1].parts)


def votes(k, ps):
    blocks = [fixed(i, p) for i, p in enumerate(ps, 1)]
    wires = " ".join(f"in>{block.id}>v" for block in blocks)
    return project([*blocks, Junction("v", k=k)], f"{wires} v>out")


def test_equal_voters_use_the_binomial_sum():
    assert (
        "P = Σ[j = 2..3] C(3, j)*p_1^j*(1 - p_1)^(3 - j) = p_1^3 + 3*p_1^2*(1 - p_1)"
        " = 0.9^3 + 3*0.9^2*(1 - 0.9) = 0.972"
    ) in texts(votes(2, [0.9] * 3))


@pytest.mark.parametrize(
    ("k", "ps"),
    [
        (2, [0.9, 0.8, 0.7]),
        (3, [0.9, 0.9, 0.8, 0.8, 0.8]),
        (2, [0.9, 0.8, 0.7, 0.6, 0.5, 0.4]),
        (20, [0.6] * 40),
        (2, [0.99999] * 4),
    ],
)
def test_a_vote_is_an_explicit_sum(k, ps):
    chances = [1.0]
    for p in ps:
        chances = np.convolve(chances, [1 - p, p])
    parts = solution_parts(votes(k, ps))
    assert check_substitutions(parts)
    assert printed_value(parts, "Q") == pytest.approx(chances[:k].sum(), rel=1e-4, abs=0)


def test_a_vote_of_many_unequal_members_is_a_recursion():
    ps = np.linspace(0.5, 0.9, 9).round(2).tolist()
    (table,) = (part for part in steps_of(votes(5, ps))[1].parts if isinstance(part, Table))
    chances = [1.0]
    for p in ps:
        chances = np.convolve(chances, [1 - p, p])
    assert float(table.rows[-1][-1]) == pytest.approx(chances[5:].sum(), abs=1e-6)


def test_a_step_redraws_only_the_group_that_changed():
    model = relgui.load(next(path for path in EXAMPLES if "data-hall" in path))
    figures = [part for part in solution_parts(model) if isinstance(part, PictureRow)]
    labels = [
        [shape.text for shape in picture.shapes if hasattr(shape, "text")]
        for figure in figures
        for _title, picture in figure.pictures
    ]
    assert 0 < len(labels) <= 3
    assert sum("Transfer switch" in each for each in labels) == 1


def test_a_large_diagram_has_a_short_working():
    assert len(solution_parts(chain(3000))) < 50


def test_latex_keeps_names_as_text():
    model = project([fixed("a_1%", 1e-4), fixed("2", 0.5)], "in>a_1%>2>out")
    assert steps_of(model)[1].parts[0].latex() == (
        r"P = p_{\text{a\_1\%}} \cdot p_{2} = 1 \times 10^{-4} \cdot 0.5 = 5 \times 10^{-5}"
    )


def test_named_blocks_go_by_their_names_and_numbers():
    blocks = [rated("CH1", 1e-3, name="Chiller"), rated("J5", 2e-3, name="Pump")]
    steps = steps_of(project(blocks, "in>CH1>J5>out"))
    parts = [part for step in steps for part in step.parts]
    words = [part.text for part in parts if isinstance(part, Paragraph)]
    assert "Chiller [1]:" in words and steps[1].title == "In series: Chiller, Pump → the system"
    assert not re.search("CH1|J5", " ".join(words + equation_texts(parts)))


@pytest.mark.parametrize("model", [bridges(40), grid(5)], ids=["many steps", "a large mesh"])
def test_a_large_working_says_that_it_is_summarised(model):
    steps = steps_of(model)
    assert len(steps) < 20
    assert any("summarised" in p.text for s in steps for p in s.parts if isinstance(p, Paragraph))


def test_a_long_vote_is_told_in_words():
    assert "R(100, 50)" in steps_of(voting(50, 100))[1].parts[0].text


@pytest.mark.parametrize("arm", "1245")
def test_one_pivot_on_any_arm_solves_a_bridge(arm):
    model = replace(case("bridge-two-way"), pivots=(("1 2 3 4 5", arm),))
    assert [step.title for step in steps_of(model) if step.choice] == [f"Pivot on {arm}"]
