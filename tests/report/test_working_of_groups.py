"""The working of standby groups and of steady states gives the published answers."""

import random
import re

import pytest
from builders import case, project, rated
from calculator import check_substitutions, numeric_sides, printed_value
from hypothesis import given
from hypothesis import strategies as st
from workings import all_parts, equation_texts, solution_parts

import relgui
from relgui.drawing.shapes import Frame, Label
from relgui.laws import Exponential, Weibull
from relgui.model.project import Block, Standby, Unit
from relgui.model.sheet_settings import Sheet
from relgui.report.document.equation import Equation
from relgui.report.document.parts import PictureRow, Table
from relgui.report.working.state_steps import state_steps
from relgui.report.writers.figures import figure_rows
from relgui.report.writers.page import PageMeasures
from relgui.text.catalogue import in_language


def group(law, places=1, spares=1, idle=None, time=1000, **fields):
    active, waiting = (
        Unit("1", life=law, count=places),
        Unit("2", life=law, idle=idle, count=spares),
    )
    element = Standby("G", active=(active,), spares=(waiting,), **fields)
    return project([element], "in>G>out", time=time)


RATE = Exponential(1e-3)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (group(RATE, spares=2, switch=0.9), 0.847962),
        (group(RATE, spares=2, switch=0.9, switching="each"), 0.881071),
        (group(RATE, spares=3, time=500), 0.998248),
        (group(Exponential(mean=100), time=50), 0.909796),
        (group(Exponential(2e-3), places=2, need=1, time=500), 0.794841),
        (group(Weibull(1.5, 1000), idle=Weibull(1.5, 1000)), 0.600424),
    ],
)
def test_published_groups(model, expected):
    parts = solution_parts(model)
    check_substitutions(parts)
    result = next(p for p in parts if isinstance(p, Equation) and p.text().startswith("P_G = "))
    assert list(map(float, numeric_sides(result))) == pytest.approx([expected] * 2, abs=1e-6)


def test_two_at_work_of_which_one_is_needed_last_as_published():
    model = group(Exponential(2e-3), places=2, need=1, time=500)
    assert printed_value(solution_parts(model), "MTTF") == 1000


@pytest.mark.parametrize(("idle", "expected"), [(None, 0.821186), (Weibull(1.5, 2000), 0.705669)])
def test_ageing_spares_are_worked_by_the_convolution_integral(idle, expected):
    parts = solution_parts(group(Weibull(1.5, 1000), idle=idle))
    assert any("∫[0..t] f_1(τ)*p_2(" in text for text in equation_texts(parts))
    assert printed_value(parts, "P_G") == pytest.approx(expected, abs=2e-6)


def random_group(rng):
    rates = rng.choice([[1e-3], [1e-3], [1e-3, 2.5e-3, 1 / 3000], [1e-7]])
    share = rng.choice([0, 0, 0.1, 1])

    def unit(id, waits):
        rate = rng.choice(rates)
        idle = Exponential(rate * share) if waits and share else None
        return Unit(id, life=Exponential(rate), idle=idle, count=rng.choice([1, 1, 2, 3]))

    active = (unit("1", False),)
    return Standby(
        "G",
        active=active,
        spares=tuple(unit(id, True) for id in "23"[: rng.randint(1, 2)]),
        switch=rng.choice([1, 1, 0.9]),
        switching=rng.choice(["shared", "each"]),
        need=rng.choice([None, None, rng.randint(1, active[0].count)]),
        repair=rng.choice([None, None, Exponential(mean=24)]),
        crews=None,
    )


@given(st.integers(0, 2**30))
def test_the_formula_of_any_group_gives_what_its_state_graph_does(seed):
    element = random_group(random.Random(seed))
    assert check_substitutions(
        all_parts(project([element, rated(9, 1e-4)], "in>G>9>out", time=700))
    )


def machines():
    block = Block(
        "1", life=Exponential(mean=20), repair=Exponential(mean=5), count=3, need=1, crews=2
    )
    return project([block], "in>1>out")


def test_the_three_machines():
    parts = solution_parts(machines())
    check_substitutions(parts)
    assert [printed_value(parts, f"P_{j}") for j in range(4)] == pytest.approx(
        [0.509960, 0.382470, 0.095618, 0.011952], abs=1e-6
    )
    assert printed_value(parts, "n_mean") == 0.609562
    texts = equation_texts(parts)
    assert "(2*λ_1 + μ_1)*P_1 = 3*λ_1*P_0 + 2*μ_1*P_2" in texts
    assert "P_0 + P_1 + P_2 + P_3 = 1" in texts


@pytest.mark.parametrize(("crews", "K"), [(None, 0.999901970), (1, 0.999803960)])
def test_the_published_repaired_pair(crews, K):
    block = rated(1, 1e-3, count=2, need=1, repair=Exponential(0.1), crews=crews)
    parts = all_parts(project([block], "in>1>out"))
    check_substitutions(parts)
    assert printed_value(parts, "K") == pytest.approx(K, abs=1e-8)
    assert printed_value(parts, "τ_0") == 51500


def test_one_repaired_block():
    model = project([rated(1, 1e-3, repair=Exponential(0.1))], "in>1>out", time=10)
    parts = all_parts(model)
    check_substitutions(parts)
    assert printed_value(parts, "A(10)") == pytest.approx(0.993705138, abs=1e-7)
    assert [printed_value(parts, name) for name in ("MTBF", "MDT")] == [1000, 10]


def test_russian_notation():
    with in_language("ru"):
        names = {text.split(" = ")[0] for text in equation_texts(solution_parts(machines()))}
    assert {re.sub(r"[_\[\]]", "", name) for name in names} >= {"Kг", "ω", "Tо", "Tв"}


def hot_blocks(count, **fields):
    blocks = [rated(i, i * 1e-3, **fields) for i in range(1, count + 1)]
    return project(blocks, " ".join(f"in>{block.id}>out" for block in blocks))


@pytest.mark.parametrize(
    "model",
    [
        case("lab4-hot"),
        hot_blocks(3),
        hot_blocks(3, repair=Exponential(0.1)),
        group(RATE, spares=10),
        group(RATE, places=2, spares=9, idle=Exponential(1e-4), switch=0.9, repair=RATE),
    ],
)
def test_a_state_graph_is_one_figure_with_nothing_on_top_of_another(model):
    page = PageMeasures.of(Sheet(frame=True))
    parts = [part for step in state_steps(relgui.analyze(model)) for part in step.parts]
    figures = [part for part in parts if isinstance(part, PictureRow)]
    assert figures
    for figure in figures:
        assert len(list(figure_rows(figure, page.text_width, page.figure_height))) == 1
        ((_title, picture),) = figure.pictures
        labels = [shape for shape in picture.shapes if isinstance(shape, Label)]
        for i, a in enumerate(labels):
            for b in labels[:i]:
                across, down = (abs(p - q) for p, q in zip(a.centre, b.centre))
                assert down >= 12 or across >= 3 * (len(a.text) + len(b.text))
        assert sum(isinstance(shape, Frame) for shape in picture.shapes) <= 12


def test_a_larger_graph_is_a_table_of_transitions():
    (step,) = state_steps(relgui.analyze(hot_blocks(4)))
    (table,) = (part for part in step.parts if isinstance(part, Table))
    assert len(table.rows) == 16 and not any(isinstance(part, PictureRow) for part in step.parts)
    assert table.rows[0][-1] == "→ S₁: λ₁; → S₂: λ₂; → S₃: λ₃; → S₄: λ₄"
