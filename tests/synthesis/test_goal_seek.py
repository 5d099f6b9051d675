"""Goal seek is checked against closed forms, and against `calc` at the value that it finds."""

import json
import math
from typing import get_args

import numpy as np
import pytest
from builders import fixed, project, rated
from calculator import check_substitutions
from msgspec.structs import replace
from scipy import stats

import relgui
from relgui.analysis.index_values import INDICES, index_value
from relgui.cli.main import main
from relgui.editing.rate_factor import with_rate_factor
from relgui.editing.time_units import converted_to
from relgui.editing.typed_goals import parse_goal
from relgui.laws import Exponential, Lognormal, Weibull
from relgui.model.goals import GoalSeek, IndexKey
from relgui.model.parameters import with_parameter_renamed, with_values
from relgui.model.project import Block, Junction, NamedValue, Standby, Unit
from relgui.report.document.equation import Equation
from relgui.report.results.goal import answer_text, goal_notes
from relgui.report.working.goal_steps import goal_working
from relgui.synthesis.goal_seek import seek_goal, with_value_applied
from relgui.text.arithmetic import computed


def of_x(nodes, wires, x, **settings):
    model = project(nodes, wires, parameters=(NamedValue("x", x),), **settings)
    return with_values(model, {"x": x})


def X(expression="x", whole=False):
    return computed(1, expression, whole)


def is_inequality(part):
    return isinstance(part, Equation) and any(sign in part.text() for sign in "<>≤≥")


def seek(model, index, goal, vary="parameter", of="x"):
    sought = seek_goal(model, GoalSeek(vary, tuple(of.split()), index, str(goal)))
    working = list(goal_working(sought))
    assert bool(working) == bool(sought.found)
    check_substitutions([part for part in working if not is_inequality(part)])
    return sought


PAPER = of_x([rated(1, 2e-5), rated(2, X(), count=4, need=2)], "in>1>2>out", 4e-4, gamma=80)
ONE_BLOCK = of_x([rated("a", X())], "in>a>out", 1e-3)
REPAIR = Exponential(mean=10)
REPAIRED = of_x(
    [rated("a", X(), count=2, need=1, repair=REPAIR, capacity=1), rated("b", 1e-5, repair=REPAIR)],
    "in>a>b>out",
    1e-3,
)


def test_the_term_paper():
    by_parameter = seek(PAPER, "gamma_life", "1.5*today")
    assert by_parameter.today.value == pytest.approx(1277.418, abs=5e-4)
    assert by_parameter.found.value == pytest.approx(2.586375e-4, abs=5e-11)
    by_rates = seek(PAPER, "gamma_life", "1.5*today", "rates", "2")
    assert "λ = 2.586375e-4" in answer_text(by_rates)
    by_units = seek(PAPER, "gamma_life", "1.5*today", "units", "2")
    assert "2 of 6" in answer_text(by_units) and by_units.neighbour.value == 5


def test_the_term_paper_with_its_channels_drawn_one_by_one():
    nodes = [rated(1, 2e-5), *(rated(id, 4e-4) for id in "2345"), Junction("v", k=2)]
    model = project(nodes, "in>1>2>v>out 1>3>v 1>4>v 1>5>v", gamma=80)
    assert "λ = 2.586375e-4" in answer_text(
        seek(model, "gamma_life", "1.5*today", "rates", "2 3 4 5")
    )
    model = replace(model, seek=GoalSeek("units", tuple("2345"), "gamma_life", "1.5*today"))
    sought = seek_goal(model, model.seek)
    assert "2 of 6" in answer_text(sought) and list(goal_working(sought))
    life = relgui.analyze(with_value_applied(model, sought)).gamma_life(80)
    assert math.exp(-2e-5 * life) * stats.binom.sf(1, 6, math.exp(-4e-4 * life)) == pytest.approx(
        0.8
    )
    with pytest.raises(relgui.InputError, match="like blocks"):
        seek(model, "P", 0.9, "units", "1 2")


def test_a_simulated_index_gives_its_error_or_is_refused():
    units = Unit("u", life=Weibull(2, 900), count=2), Unit("s", life=Weibull(2, 900))
    model = project(
        [Standby("g", active=units[:1], spares=units[1:], need=1)], "in>g>out", time=900
    )
    assert 0 < seek(model, "P", 0.95, "rates", "g").value_error < 0.02
    with pytest.raises(relgui.InputError, match="too rough"):
        seek(model, "Q", 1e-9, "units", "g")


def test_the_mean_life_that_a_cold_pair_needs():
    life = Exponential(mean=X())
    pair = Standby("g", active=(Unit("u", life=life),), spares=(Unit("s", life=life),))
    model = of_x([pair], "in>g>out", 100, time=120)
    assert seek(model, "P", 0.95).found.value == pytest.approx(337.684, abs=5e-4)
    assert 100 / seek(model, "P", 0.95, "rates", "g").found.value == pytest.approx(
        337.684, abs=5e-4
    )
    spares = next(m for m in range(99) if stats.poisson.cdf(m, 1.2) >= 0.9999)
    assert seek(model, "P", 0.9999, "units", "g").found.value == spares


@pytest.mark.parametrize("start", [0, 1e-15, 1e-3, 1e9])
@pytest.mark.parametrize("Q", [1e-12, 0.3, 0.999999])
def test_it_finds_its_own_bracket(start, Q):
    sought = seek(with_values(ONE_BLOCK, {"x": start}), "Q", Q)
    assert sought.found.value == pytest.approx(-math.log1p(-Q) / 100, rel=1e-9, abs=0)
    assert not sought.others


def test_a_probability_near_the_end_of_its_range():
    model = of_x([fixed("a", X(), count=3)], "in>a>out", 0.7)
    assert 1 - seek(model, "P", 0.999999997).found.value == pytest.approx(1e-9, rel=1e-6)


def test_a_negative_value_and_the_mission_time():
    model = of_x([rated("a", 1e-3)], "in>a>out", 3, time=X("100 + 10*x"))
    assert seek(model, "P", 0.95).found.value == pytest.approx(-100 * math.log(0.95) - 10)


@pytest.mark.parametrize("key", get_args(IndexKey))
def test_calc_gives_the_goal_at_the_value_found(key, tmp_path, capsys):
    def run(*words):
        assert main([*words, str(tmp_path / "a.rbd"), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    relgui.save(REPAIRED, tmp_path / "a.rbd")
    goal = np.array(run("calc", "--set", "x=3e-3")[key]).item()
    sought = run("seek", "--vary", "x", "--until", f"{key}={goal!r}")
    assert min(abs(x / 3e-3 - 1) for x in (sought["value"], *sought["other_values"])) < 1e-6
    assert np.array(run("calc", "--set", f"x={sought['value']!r}")[key]) == pytest.approx(
        goal, 1e-7
    )


def test_every_index_of_calc_can_be_sought(tmp_path, capsys):
    relgui.save(REPAIRED, tmp_path / "a.rbd")
    main(["calc", str(tmp_path / "a.rbd"), "--json"])
    keys = {key for key in json.loads(capsys.readouterr().out) if not key.endswith("error")}
    settings = {"times", "gamma", "model_hash", "time_unit", "notes"}
    assert keys - settings == set(INDICES) == set(get_args(IndexKey))


@pytest.mark.parametrize("share", [0.5, 0.9999])
def test_a_goal_that_is_met_twice(share):
    """f = x·exp(−100x) is greatest at x = 0.01."""
    goal = share * 0.01 / math.e
    sought = seek(ONE_BLOCK, "f", goal)
    low, (high,) = sought.found.value, sought.others
    assert low < 0.01 < high
    assert [x * math.exp(-100 * x) for x in (low, high)] == pytest.approx([goal, goal])
    assert "several values" in next(goal_notes(sought))


def test_a_goal_out_of_reach_gives_the_limit():
    peak = seek(ONE_BLOCK, "f", 0.004)
    assert not peak.found and peak.nearest.result.value == pytest.approx(0.01 / math.e)
    for vary, of, place in (
        ("parameter", "x", "at x = 0"),
        ("rates", "2", "as k → 0"),
        ("units", "2", "as n → ∞"),
    ):
        sought = seek(PAPER, "gamma_life", 20_000, vary, of)
        assert sought.nearest.result.value == pytest.approx(-math.log(0.8) / 2e-5, rel=1e-9)
        assert "cannot be reached" in answer_text(sought) and place in answer_text(sought)


def test_a_limit_is_not_taken_for_a_root():
    model = project([fixed("a", 0.9), rated("b", 1e-3)], "in>a>b>out")
    assert seek(model, "P", 0.9, "rates", "b").failure == "out of reach"


def test_a_jump_is_not_taken_for_a_root():
    model = of_x([rated("a", X("floor(x)/1000"))], "in>a>out", 1.5)
    sought = seek(model, "mttf", 400)
    assert sought.failure == "jump" and sought.nearest.value == pytest.approx(3)


def test_a_parameter_without_effect():
    assert "does not depend" in answer_text(seek(of_x([rated("a", 1e-3)], "in>a>out", 1), "P", 0.5))


@pytest.mark.parametrize("goal", [0.05, 0.75, 0.999999])
def test_the_least_count_that_reaches_the_goal(goal):
    model = of_x([fixed("a", 0.5, count=X(whole=True), need=2)], "in>a>out", 10)
    least = next(n for n in range(2, 99) if stats.binom.sf(1, n, 0.5) >= goal)
    assert seek(model, "P", goal).found.value == least


def test_a_count_that_makes_things_worse_has_a_greatest_value():
    sought = seek(of_x([rated("a", 1e-6, count=X(whole=True))], "in>a>out", 3), "P", 0.9)
    assert sought.found.value == math.floor(-math.log(0.9) / 1e-4)
    assert "at most" in answer_text(sought)


@pytest.mark.parametrize(
    "life", [Exponential(fit=5e5), Exponential(p=0.9, time=50), Weibull(2, 300), Lognormal(5, 1)]
)
def test_the_factor_is_on_the_hazard_of_any_law(life):
    model = project([Block("a", life=life, load=2, window=(10, 80), storage_rate=1e-4)], "in>a>out")
    P = relgui.analyze(model).curves(100).P[0]
    sought = seek(model, "P", 0.99, "rates", "a")
    assert sought.found.value == pytest.approx(math.log(0.99) / math.log(P))
    scaled = with_rate_factor(model, model.elements, 3)
    assert relgui.analyze(scaled).curves(100).P[0] == pytest.approx(P**3)


@pytest.mark.parametrize("varied", [("parameter", "x"), ("rates", "a"), ("rates", "a b")])
@pytest.mark.parametrize(
    ("index", "goal"),
    [("P", 0.995), ("gamma_life", "1.2*today"), ("mttf", 2000), ("downtime_hours_per_year", 9)],
)
def test_the_printed_check_can_be_worked_by_hand(index, goal, varied):
    working = list(goal_working(seek(REPAIRED, index, goal, *varied)))
    start = next(i for i, part in enumerate(working) if "The check" in str(part))
    assert check_substitutions(working[start:]) >= 1


def test_an_applied_goal_does_not_move_on():
    sought = seek(PAPER, "mttf", "2*today", "rates", "1 2")
    applied = with_value_applied(replace(PAPER, seek=sought.seek), sought)
    assert [block.life.rate for block in applied.blocks] == pytest.approx([1e-5, 2e-4])
    assert seek_goal(applied, applied.seek).found.value == pytest.approx(1)


@pytest.mark.parametrize(
    ("index", "typed", "goal"),
    [
        ("mttf", "1,5×", "1.5*today"),
        ("mttf", "1,5*исходное", "1.5*today"),
        ("mttf", "2 years", "17520"),
        ("hazard", "500 FIT", "5e-07"),
        ("availability", "99.9 %", "0.999"),
        ("Q", "2x", "2x"),
    ],
)
def test_goals_as_they_are_typed(index, typed, goal):
    assert parse_goal(PAPER, index, typed) == goal


@pytest.mark.parametrize(("index", "goal"), [("P", "1"), ("P", "1.5*today"), ("mttf", "0")])
def test_a_goal_that_makes_no_sense_is_refused(index, goal):
    with pytest.raises(relgui.InputError, match="The goal is"):
        seek(PAPER, index, goal)


@pytest.mark.parametrize(
    ("index", "goal"),
    [("mttf", "4800"), ("mttf", "2/x"), ("mttf", "2today"), ("mttf", "today + 480"), ("f", "3e-5")],
)
def test_a_goal_survives_another_unit_and_a_new_name(index, goal):
    model = replace(PAPER, seek=GoalSeek("parameter", ("x",), index, goal))
    other = with_parameter_renamed(converted_to(model, "d"), "x", "L")
    value = seek_goal(model, model.seek).found.value
    assert seek_goal(other, other.seek).found.value == pytest.approx(value)


def test_an_index_with_repair_needs_repair():
    with pytest.raises(relgui.InputError, match="Nothing is repaired"):
        seek(PAPER, "availability", 0.99)
    assert index_value(relgui.analyze(REPAIRED), "availability").complement == pytest.approx(
        1 - (1 - (0.01 / 1.01) ** 2) / 1.0001
    )
