"""Maintenance on the command line and on the sheet, in variants, sweeps and edits."""

import json
import random

import pytest
from builders import project, rated
from maintained_plants import random_plant, with_groups
from msgspec.structs import replace
from pytest import approx
from sheets import text_of

import relgui
from relgui.analysis.calculation import results_of
from relgui.cli.main import main
from relgui.editing.copying import copied, excerpt
from relgui.editing.time_units import converted_to
from relgui.errors import InputError
from relgui.gui.application.examples import example
from relgui.laws import Constant, Exponential, Weibull
from relgui.lifecycle.simulation import life_cycles
from relgui.model.dependence import ProofTest
from relgui.model.edits import changed
from relgui.model.maintenance import LifeCycleSettings, Replacement, Store, Team
from relgui.model.project import NamedValue, Sweep, new_project
from relgui.model.sheet_settings import Sheet
from relgui.model.variants import design_of, with_design_kept
from relgui.sheet.export import sheet_bytes
from relgui.text.arithmetic import computed

FEW_RUNS = LifeCycleSettings(runs=300)
PAIR = project(
    [rated(id, 0.01, repair=Exponential(0.1), team="t") for id in "ab"],
    "in>a>out in>b>out",
    time=5000,
    teams=(Team("t", 1),),
)


@pytest.fixture
def printed(capsys, tmp_path):
    def run(model, command, *words):
        relgui.save(model, tmp_path / "plant.rbd")
        assert main([command, str(tmp_path / "plant.rbd"), *words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def sheet_text(model, profile="report"):
    return " ".join(text_of(sheet_bytes(replace(model, sheet=Sheet(profile=profile)))).split())


def test_the_interval_holds_the_exact_mean(printed):
    exact, found = printed(PAIR, "calc"), printed(PAIR, "lifecycle", "--precision", "1%")
    assert found["mean_unavailability_high"] < 1.0101 * found["mean_unavailability"]
    for key in ("mean_availability", "expected_failures"):
        margin = found[f"{key}_high"] - found[f"{key}_low"]
        assert found[key] == approx(exact[key], abs=margin)


def test_too_few_outages_are_said(printed):
    found = printed(changed(PAIR, "ab", life=Exponential(1e-9)), "lifecycle", "--runs", "100")
    assert found["mean_unavailability"] is None and found["mean_availability_high"] == 1
    assert found["mean_unavailability_high"] == approx(1 - 0.05**0.01)
    assert "Too few outages" in " ".join(found["notes"])


def test_a_sweep_of_the_crews_has_its_changes_of_cost(printed):
    teams = (Team("t", computed(1, "crews", True), cost=0.01),)
    model = replace(PAIR, teams=teams, parameters=(NamedValue("crews", 1),), downtime_cost=10)
    model = replace(model, sweep=Sweep(1, 3, 1, "crews"), lifecycle=LifeCycleSettings(2000))
    one, two, three = printed(model, "sweep")["lifecycle"]
    saved = 5000 * 10 * (0.02 / 1.22 - 1 / 121)
    assert one["cost_change"] == 0 and two["cost_change"] == approx(50 - saved, rel=0.05)
    assert three["cost_change"] == approx(two["cost_change"] + 50)
    assert "Change of cost" in sheet_text(model)


def test_a_kept_design_keeps_its_teams():
    model = replace(with_design_kept(PAIR, "One"), teams=(Team("t", 2),), stop_when_down=True)
    kept = design_of(model, model.variants[0])
    assert (kept.teams, kept.stop_when_down) == (PAIR.teams, False)


def test_a_pasted_block_brings_its_team():
    pasted = copied(new_project(), excerpt(PAIR.system, "a"), source=PAIR)
    assert pasted.project.teams == PAIR.teams


def test_another_unit_of_time_keeps_the_costs():
    model = changed(example("pumping-costs"), "2", replacement=Replacement(age=2400, time=6))
    hours, days = (life_cycles([each], FEW_RUNS)[0] for each in (model, converted_to(model, "d")))
    assert days.cost.value == approx(hours.cost.value)
    assert days.unavailability.value == approx(hours.unavailability.value)


def test_the_sheet_leads_with_the_simulation_where_nothing_else_answers():
    text = sheet_text(example("pumping-costs"))
    assert "is met. Simulated over the first 8760 h" in text
    assert "Criticality" not in text and "Q would fall" not in text
    for caption in ("Cost by kind", "Stock-outs", "One run of the life cycle", "Best age"):
        assert caption in text


def test_the_working_shows_the_chain():
    text = sheet_text(PAIR, "solution")
    assert "The chain of a, b" in text and "many states: 5" in text


@pytest.mark.parametrize("seed", range(6))
def test_any_plant_prints_in_full(seed):
    rng = random.Random(seed)
    model = with_groups(rng, random_plant(rng, 3, 3))
    ids = [element.id for element in model.elements]
    model = changed(model, ids, capacity=5, repair_cost=1)
    if seed % 2:
        model = changed(model, ids, repair=Constant(8))
    model = replace(model, demand=8, lifecycle=FEW_RUNS, failed=tuple(ids[:1]))
    model = replace(model, baseline=model.kept_diagrams, overlay=tuple(ids[:1]))
    assert "The life cycle, simulated" in sheet_text(model, "full")


@pytest.mark.parametrize("profile", ["report", "solution", "full"])
def test_a_safety_function_with_a_team_is_only_simulated(profile, printed):
    model = replace(changed(PAIR, "ab", proof_test=ProofTest(100)), target_pfd=1e-3)
    assert results_of(model).safety is None
    assert printed(model, "calc")["mean_unavailability"] is None
    assert "cannot tell whether the target" in sheet_text(model, profile)
    assert "is not met" in sheet_text(replace(model, lifecycle=FEW_RUNS), profile)


def test_p_says_that_it_leaves_out_replacement(printed):
    plan = Replacement(age=10)
    model = changed(project([rated(1, 1)], "in>1>out"), "1", life=Weibull(3, 90), replacement=plan)
    assert "leave out planned replacement" in " ".join(printed(model, "calc")["notes"])
    assert "leave out planned replacement" in sheet_text(model)


def test_a_fixed_length_is_no_life(tmp_path):
    relgui.save(replace(PAIR, stores=(Store("s", 1, Constant(5)),)), path := tmp_path / "a.rbd")
    saved = json.loads(path.read_text())
    saved["diagrams"][0]["nodes"][0]["life"] = saved["stores"][0]["lead_time"]
    path.write_text(json.dumps(saved))
    with pytest.raises(InputError, match="is for repairs, changeovers and deliveries"):
        relgui.load(path)


def test_a_long_run_that_the_mission_is_far_from_meets_no_target():
    plan = Replacement(age=500, time=8)
    model = changed(PAIR, "ab", life=Weibull(3, 5000), team=None, replacement=plan)
    model = replace(model, target_availability=0.999)
    assert results_of(model).long_run.U < 0.001
    assert "cannot tell whether the target" in sheet_text(model)
    assert "is not met" in sheet_text(replace(model, lifecycle=FEW_RUNS))


def test_a_dearer_design_is_not_said_to_pay():
    model = with_design_kept(replace(changed(PAIR, "ab", cost=10), downtime_cost=1), "Cheap")
    model = replace(changed(model, "a", life=Exponential(1e-4), cost=1e6), lifecycle=FEW_RUNS)
    text = sheet_text(model)
    assert "pays" not in text and "price of the units by +999" in text


def test_seek_takes_a_stock_for_a_whole_number_and_finds_an_output(printed):
    stores = (Store("s", computed(0, "n", True), Exponential(mean=1000)),)
    block = rated(1, 0.001, repair=Exponential(mean=1e-6), store="s", capacity=1)
    model = project([block], "in>1>out", stores=stores, parameters=(NamedValue("n", 0),))
    for goal in ("availability=0.9", "mean_output=0.9"):  # one spare gives 0.8, and two 0.9375
        assert printed(model, "seek", "--vary", "n", "--until", goal)["value"] == 2
