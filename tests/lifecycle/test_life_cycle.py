"""The simulation is held against the exact methods, closed forms, and itself."""

import json
import math
import random
import subprocess
import sys
from collections import deque

import numpy as np
import pytest
from builders import grid, project, random_project, rated
from maintained_plants import pairs_with_two_crews, random_plant, with_groups
from msgspec.structs import replace
from pytest import approx

import relgui
from relgui.analysis.analysis import analyze
from relgui.analysis.maintenance.output import mean_output
from relgui.analysis.repair import RepairAnalysis
from relgui.analysis.safety import SafetyAnalysis
from relgui.errors import InputError
from relgui.laws import (
    Constant,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Mixture,
    Normal,
    Part,
    Product,
    Rayleigh,
    Uniform,
    Weibull,
)
from relgui.lifecycle import layout
from relgui.lifecycle.law_tables import table_of
from relgui.lifecycle.layout import UnitStatus
from relgui.lifecycle.simulation import first_run, simulate_life_cycle
from relgui.model.dependence import CommonCause, Phase, ProofTest
from relgui.model.edits import changed, with_nodes
from relgui.model.maintenance import LifeCycleSettings, Replacement, Store, Team
from relgui.model.project import Block, Diagram, Link, Mirror, Standby, Unit
from relgui.progress import Cancelled, watched

LAWS = [
    Weibull(0.7, 150),
    Rayleigh(90),
    Normal(100, 60),
    Lognormal(4.5, 0.7),
    Gamma(3, 40),
    Uniform(30, 170),
    Mixture((Part(Uniform(10, 20), 0.3), Part(Weibull(4, 120), 0.7))),
    Product((Part(Exponential(0.004)), Part(Normal(120, 10)))),
]


def simulated(*designs, runs=10_000, seed=1, cores=None, **settings):
    stages = simulate_life_cycle(designs, LifeCycleSettings(runs, seed, **settings), cores)
    results = deque(stages, maxlen=1)[0]
    return results[0] if len(designs) == 1 else results


def agrees(estimate, expected):
    """Twice the margin is about four standard errors."""
    return abs(estimate.value - expected) <= 2 * estimate.margin + 1e-9 * abs(expected)


def alone(block, **settings):
    return project([block], f"in>{block.id}>out", **settings)


def assert_fails_as_the_exact_method_says(model):
    """With no repair, a run has one outage if the system fails at all."""
    Q = analyze(model).curves(model.mission_time).Q.item()
    assert agrees(simulated(model).total(layout.OUTAGES), Q)


@pytest.mark.parametrize("seed", range(30))
def test_a_random_plant_is_as_its_chain(seed):
    rng = random.Random(seed)
    model = random_plant(rng) if seed % 3 == 0 else with_groups(rng, random_plant(rng, 3, 2))
    exact, results = RepairAnalysis(analyze(model)).over_mission, simulated(model, seed=seed)
    assert agrees(results.unavailability, exact.unavailability)
    assert agrees(results.total(layout.SYSTEM_FAILURES), exact.failures)
    assert agrees(results.outage_length, exact.unavailability * 300 / exact.failures)
    downtime = results.total(layout.DOWNTIME).value
    columns = list(results.plant.element_columns.values())
    causes = slice(layout.DOWNTIME_BY_CAUSE, layout.OUTAGES_BY_LENGTH)
    periods = slice(layout.DOWNTIME_BY_PERIOD, layout.LOST_OUTPUT_BY_PERIOD)
    for shares in (columns, causes, periods):
        assert results.sums.means[shares].sum() == approx(downtime)


def test_the_intervals_cover_as_often_as_they_say():
    model = random_plant(random.Random(1))
    exact = RepairAnalysis(analyze(model)).over_mission.unavailability
    estimates = [simulated(model, runs=200, seed=seed).unavailability for seed in range(200)]
    assert 180 <= sum(each.low <= exact <= each.high for each in estimates) <= 198


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.title)
def test_every_law_as_a_life_and_as_a_repair(law):
    model = alone(Block("1", life=law, repair=law, load=1.5), time=400)
    exact, results = RepairAnalysis(analyze(model)).over_mission, simulated(model)
    assert agrees(results.unavailability, exact.unavailability)
    assert agrees(results.total(layout.SYSTEM_FAILURES), exact.failures)


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.title)
def test_a_table_gives_its_law(law):
    t, table = np.random.default_rng(1).uniform(1, 160, 500), table_of(law)
    found = np.exp(np.interp(np.log(t), *table))
    assert found == approx(law.cumulative_hazard(t), rel=3e-5, abs=1e-15)


@pytest.mark.parametrize("law", [Weibull(2, 100), Gamma(3, 40)], ids=lambda law: law.title)
def test_a_repair_to_as_bad_as_old_gives_the_cumulative_hazard(law):
    block = Block("1", life=law, repair=Constant(1e-6), restoration=0)
    failures = simulated(alone(block, time=300)).total(layout.SYSTEM_FAILURES)
    assert agrees(failures, law.cumulative_hazard(np.array([300.0])).item())


def test_a_repair_takes_its_share_off_the_age():
    rng, counts = np.random.default_rng(1), []
    for _ in range(4000):
        age = time = count = 0
        while (time := time + (life := 100 * math.hypot(age / 100, rng.weibull(2)) - age)) < 500:
            age, count = 0.4 * (age + life), count + 1
        counts.append(count)
    block = Block("1", life=Weibull(2, 100), repair=Constant(1e-6), restoration=0.6)
    failures = simulated(alone(block, time=500)).total(layout.SYSTEM_FAILURES)
    assert failures.value == approx(np.mean(counts), rel=0.02)


def test_replacement_by_age_and_its_costs():
    plan = Replacement(age=500, time=2, cost=1)
    block = Block("1", life=Weibull(2.5, 1000), repair=Constant(20), repair_cost=5)
    results = simulated(
        alone(replace(block, replacement=plan), time=2e6, downtime_cost=0.1), runs=100
    )
    assert agrees(results.unavailability, 0.010223473127754604)
    assert agrees(results.cost, 8898.883046941669)
    planned = results.total(layout.OUTAGES).value - results.total(layout.SYSTEM_FAILURES).value
    assert planned == approx(results.total(layout.REPLACEMENTS).value)


def test_replacement_by_the_calendar_restarts_the_hazard():
    plan = Replacement(interval=100, cost=2)
    block = Block("1", life=Weibull(2, 100), repair=Constant(1e-9), restoration=0, replacement=plan)
    results = simulated(alone(block, time=1000))
    assert agrees(results.total(layout.UNIT_FAILURES), 10)
    assert results.cost.value == approx(18)


def test_a_store_with_any_lead_time_is_erlangs_loss_system():
    block = rated(1, 0.001, repair=Constant(1e-6), store="s")
    model = alone(block, time=2e6, stores=(Store("s", 2, Constant(1000), cost=0.5),))
    results = simulated(model, runs=100)
    assert agrees(results.unavailability, 0.0625)
    assert results.by_cause()[UnitStatus.WAITS_FOR_SPARE].value == approx(
        results.total(layout.DOWNTIME).value, rel=1e-6
    )
    store = results.of_queue(results.plant.store_columns["s"])
    assert agrees(store.waits, 2e6 * 0.001 * 0.1875)
    assert results.cost.value == approx(2e6)


def test_the_load_of_a_team_and_a_repair_of_fixed_length():
    block = rated(1, 0.02, count=2, need=1, repair=Constant(10), team="t")
    results = simulated(alone(block, time=2e5, teams=(Team("t", 1),)), runs=100)
    phi = math.exp(-0.2)
    assert agrees(results.unavailability, 1 - (2 - phi) / (0.4 + phi))
    team = results.of_queue(results.plant.team_columns["t"])
    assert agrees(team.busy_time, 2e5 * 0.4 / (0.4 + phi))
    assert team.waiting_time.value == approx(results.total(layout.DOWNTIME).value)
    assert results.by_length()[-1][1] == approx(10)


def test_nothing_ages_while_a_system_that_stops_is_down():
    blocks = [Block(id, life=Weibull(3, 100), repair=Constant(30)) for id in "ab"]
    results = simulated(project(blocks, "in>a>b>out", time=1e6, stop_when_down=True), runs=40)
    ratio = 2 * 30 / Weibull(3, 100).mean_time()
    assert results.unavailability.value == approx(ratio / (1 + ratio), rel=2e-3)


@pytest.mark.parametrize("seed", range(10))
def test_any_structure_with_common_causes_shorts_and_fixed_probabilities(seed):
    rng = random.Random(seed)
    model = random_project(rng, 8)
    ids = [block.id for block in model.blocks]
    if seed % 2:
        model = changed(changed(model, ids, short_share=0.3), ids[:1], life=Fixed(p=0.6))
    else:
        model = replace(model, common_causes=(CommonCause("c", tuple(ids[:3]), 0.4),))
    if 0.01 < analyze(model).curves(100).Q.item() < 0.99:
        assert_fails_as_the_exact_method_says(model)


def test_a_mesh():
    assert_fails_as_the_exact_method_says(replace(grid(4), mission_time=4000))


@pytest.mark.parametrize(
    "element",
    [
        Block("1", life=Weibull(2, 150), count=3, need=1, load_sharing=(2, 4)),
        Block("1", life=Weibull(2, 50), window=(20, 60), storage_rate=0.004),
        Standby(
            "1",
            active=(Unit("u", life=Weibull(1.5, 100)),),
            spares=(Unit("s", life=Weibull(1.5, 100), idle=Weibull(1.5, 200)),),
            switch=0.9,
        ),
    ],
)
def test_load_sharing_a_window_and_a_warm_spare(element):
    assert_fails_as_the_exact_method_says(alone(element))


def test_a_window_belongs_to_the_calendar_and_not_to_each_repair():
    block = rated(1, 0.05, window=(20, 60), storage_rate=0.01, repair=Constant(1e-9))
    assert agrees(simulated(alone(block)).total(layout.SYSTEM_FAILURES), 0.05 * 40 + 0.01 * 60)


def test_phases():
    mirrors = Mirror("x", of="a"), Mirror("y", of="b")
    links = Link("in", "x"), Link("x", "y"), Link("y", "out")
    phases = Phase(40, "system", loads={"a": 3}), Phase(20, "second"), Phase(40, "system")
    blocks = [Block(id, life=Weibull(2, 150)) for id in "ab"]
    second = Diagram("second", nodes=mirrors, links=links)
    assert_fails_as_the_exact_method_says(
        project(blocks, "in>a>out in>b>out", second, phases=phases)
    )


@pytest.mark.parametrize("repair", [None, Exponential(mean=8)])
def test_proof_tests(repair):
    tests = ProofTest(100, diagnosed=0.3, coverage=0.8), ProofTest(100, first=50)
    blocks = [rated(i, 0.004, proof_test=test, repair=repair) for i, test in enumerate(tests)]
    causes = (CommonCause("c", ("0", "1"), 0.1),)
    model = project(blocks, "in>0>out in>1>out", time=1000, common_causes=causes)
    assert agrees(simulated(model).unavailability, SafetyAnalysis(analyze(model)).pfd)


@pytest.mark.parametrize("seed", range(8))
def test_the_output_is_as_the_exact_one(seed):
    rng = random.Random(seed)
    model = with_groups(rng, random_plant(rng, 3, 2)) if seed % 2 else random_plant(rng)
    nodes = [replace(each, capacity=rng.choice([20, 35, 60])) for each in model.elements]
    model = replace(with_nodes(model, nodes), demand=70, mission_time=2e5)
    exact = mean_output(analyze(model))
    assert simulated(model, runs=40).lost_output.value == approx(exact.shortfall, rel=0.015)


def test_the_results_are_the_same_on_any_number_of_cores():
    model = pairs_with_two_crews()
    one, three = (simulated(model, runs=10**6, precision=0.015, cores=n) for n in (1, 3))
    assert one.runs == three.runs < 10**5 and one.reached_precision <= 0.015
    assert np.array_equal(one.sums.means, three.sums.means) and one.cost == three.cost
    assert one.unavailability == three.unavailability != simulated(model, seed=2).unavailability
    assert agrees(one.unavailability, 0.00380)  # as RePyability finds it


def test_variants_meet_the_same_luck():
    two, three = pairs_with_two_crews(crews=2), pairs_with_two_crews(crews=3)
    first, same, better = simulated(two, two, three, runs=2000)
    assert not same.differences.unavailability.seen
    change = better.differences.unavailability
    assert change.value == approx(better.unavailability.value - first.unavailability.value)
    assert change.high < 0
    assert change.margin < 0.8 * math.hypot(
        first.unavailability.margin, better.unavailability.margin
    )


def test_too_few_outages_give_only_a_bound():
    model = alone(rated(1, 1e-5, repair=Constant(5)), downtime_cost=1)
    results = simulated(model, runs=3000)
    assert 0 < results.unavailability.seen < 30
    assert not results.unavailability.is_told and not results.cost.is_told
    assert results.most_unavailability > 5e-5


def test_it_reports_progress_and_can_be_stopped():
    shares = []

    def watch(done):
        shares.append(done)
        if done:
            raise Cancelled

    with watched(watch), pytest.raises(Cancelled):
        simulated(pairs_with_two_crews(), runs=10**8)
    assert 0 < shares[-1] < 1e-3


def test_the_chart_shows_the_first_run():
    results = simulated(alone(rated(1, 0.05, repair=Constant(3))), runs=2)
    changes = [change for change in first_run(results, [0], 600).changes if change[1] == 0]
    times = np.array([time for time, _unit, _status in changes])
    assert changes[1][2] == UnitStatus.IN_REPAIR and np.diff(times)[1::2] == approx(3)


def test_limits_are_refused_at_once():
    with pytest.raises(InputError, match="up to 200000 units"):
        simulated(alone(rated(1, 1e-9, count=300_000)))
    with pytest.raises(InputError, match="must be above 0"):
        simulated(alone(rated(1, 1e-9), time=0))


def test_without_numba_the_numbers_are_the_same(tmp_path):
    rng = random.Random(2)
    model = with_groups(rng, random_plant(rng))
    model = changed(model, [model.elements[0].id], repair=Gamma(2, 5), capacity=1)
    relgui.save(replace(model, demand=1), tmp_path / "plant.rbd")
    script = (
        "import sys; sys.modules['numba'] = None; from relgui.cli.main import main; "
        "main(['lifecycle', 'plant.rbd', '--runs', '40', '--json'])"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, check=True
    )
    printed = json.loads(done.stdout)
    assert printed["mean_unavailability"] == approx(simulated(model, runs=40).unavailability.value)
    assert "Numba" in " ".join(printed["notes"]) and not done.stderr


@pytest.mark.parametrize("plan", [Replacement(age=100), Replacement(interval=100)])
def test_a_replacement_ends_hidden_failures_and_their_common_cause(plan):
    def pair(**fields):
        block = rated(1, 0.002, count=2, need=1, **fields)
        return alone(block, time=950, common_causes=(CommonCause("c", ("1",), 0.2),))

    results = simulated(pair(proof_test=ProofTest(300, coverage=0), replacement=plan))
    as_if_tested = SafetyAnalysis(analyze(pair(proof_test=ProofTest(100))))
    assert agrees(results.unavailability, as_if_tested.pfd)
    assert results.total(layout.REPLACEMENTS).value == approx(2 * 9)


def test_staggered_replacements_do_not_stop_a_pair():
    def downtime(first):
        plans = Replacement(interval=100, time=5), Replacement(interval=100, time=5, first=first)
        blocks = [rated(i, 0, replacement=plan) for i, plan in enumerate(plans)]
        model = project(blocks, "in>0>out in>1>out", time=1000)
        return simulated(model, runs=2).sums.means[layout.DOWNTIME]

    assert (downtime(None), downtime(50)) == (45, 0)
