"""Teams, stores, stops, changeovers, replacement and output, solved exactly."""

import math
import random
from itertools import product

import numpy as np
import pytest
from builders import project, random_project, rated, stages
from maintained_plants import QueueTruth, greatest_flow, random_plant
from msgspec.structs import replace
from pytest import approx
from scipy import integrate, stats

from relgui.analysis.analysis import analyze
from relgui.analysis.calculation import results_of
from relgui.analysis.maintenance.output import mean_output
from relgui.analysis.maintenance.replacement_age import AgeReplacement
from relgui.analysis.repair import RepairAnalysis
from relgui.errors import InputError
from relgui.laws import Constant, Exponential, Gamma, Lognormal, Uniform, Weibull
from relgui.model.edits import changed, with_nodes
from relgui.model.maintenance import Replacement, Store, Team
from relgui.model.problems import find_problems
from relgui.model.project import Block, Junction, Standby, Unit

ONE_CREW = (Team("t", 1),)


def solved(model):
    return RepairAnalysis(analyze(model))


def assert_as_brute_force(model):
    truth, repair, mission = QueueTruth(model), solved(model), model.mission_time
    assert approx(truth.steady @ ~truth.up, rel=1e-8) == repair.indices.availability.Q
    assert repair.indices.frequency == approx(truth.steady @ truth.failing, rel=1e-8)
    assert approx(truth.at(25) @ ~truth.up, rel=1e-8) == repair.availability(np.array([25.0])).U
    times = truth.time_in_states(mission)
    assert repair.over_mission.unavailability == approx(times @ ~truth.up / mission, rel=1e-8)
    assert repair.over_mission.failures == approx(times @ truth.failing, rel=1e-8)
    assert repair.indices.first_failure == approx(truth.first_failure(), rel=1e-7)


@pytest.mark.parametrize("seed", range(30))
def test_a_random_plant_is_as_its_whole_chain(seed):
    assert_as_brute_force(random_plant(random.Random(seed)))


def test_a_chain_too_large_for_dense_matrices_is_as_the_whole_chain():
    model = stages(3)
    blocks = [
        replace(b, life=Exponential(0.01 + i / 500), repair=Exponential(0.1), team="t")
        for i, b in enumerate(model.blocks)
    ]
    blocks[0] = replace(blocks[0], priority=1)
    model = replace(with_nodes(model, blocks), teams=ONE_CREW)
    assert solved(model).tied.ties[0].states.state_count > 400
    assert_as_brute_force(model)


def test_each_team_has_a_chain_of_its_own_and_a_tiny_downtime_keeps_its_digits():
    model, ratio = stages(200), 1e-7
    blocks = [
        replace(b, life=Exponential(ratio), repair=Exponential(1), team=b.id.split("_")[0])
        for b in model.blocks
    ]
    teams = tuple(Team(f"b{i}", 1) for i in range(200))
    repair = solved(replace(with_nodes(model, blocks), teams=teams))
    pair = 2 * ratio**2 / (1 + 2 * ratio + 2 * ratio**2)
    assert approx(200 * pair, rel=1e-9) == repair.indices.availability.Q
    assert {tie.states.state_count for tie in repair.tied.ties} == {5}


def test_blocks_that_age_may_stand_among_those_of_a_team():
    ageing = Block("w", life=Weibull(2, 100), repair=Constant(10))
    a, b = (rated(id, 0.01, repair=Exponential(0.1), team="t") for id in "ab")
    repair = solved(project([a, b, ageing], "in>a>w>out in>b>out", teams=ONE_CREW))
    down = 10 / (10 + 100 * math.gamma(1.5))
    both, only_b = np.array([2 * 0.1**2, 0.1]) / (1 + 2 * 0.1 + 2 * 0.1**2)
    assert approx(both + only_b * down) == repair.indices.availability.Q


@pytest.mark.parametrize(
    "law, reference",
    [
        (Constant(10), None),
        (Lognormal(2, 0.8), stats.lognorm(0.8, scale=math.exp(2))),
        (Uniform(5, 40), stats.uniform(5, 35)),
        (Gamma(3, 20), stats.gamma(3, scale=20)),
    ],
)
@pytest.mark.parametrize("form", ["counted", "team", "hot standby"])
def test_a_pair_with_one_crew_and_any_law_of_repair(law, reference, form):
    rate = 0.001
    phi = reference.expect(lambda t: math.exp(-rate * t)) if reference else math.exp(-0.01)
    mean, life = reference.mean() if reference else 10, Exponential(rate)
    units = {"active": (Unit("u", life=life),), "spares": (Unit("s", life=life, idle=life),)}
    model = {
        "counted": project([rated(1, rate, count=2, need=1, repair=law, crews=1)], "in>1>out"),
        "team": project(
            [rated(id, rate, repair=law, team="t") for id in "ab"],
            "in>a>out in>b>out",
            teams=ONE_CREW,
        ),
        "hot standby": project([Standby("1", repair=law, crews=1, **units)], "in>1>out"),
    }[form]
    indices = solved(model).indices
    assert approx(1 - (2 - phi) / (2 * rate * mean + phi), rel=1e-5) == indices.availability.Q
    assert indices.first_failure == approx((3 - 2 * phi) / (2 * rate * (1 - phi)), rel=1e-6)


def test_a_series_that_stops_has_the_books_availability_under_any_laws_of_repair():
    laws = Constant(5), Lognormal(1, 0.5), Exponential(0.2)
    blocks = [rated(i, 0.01 * (i + 1), repair=law) for i, law in enumerate(laws)]
    ratio = 0.01 * 5 + 0.02 * math.exp(1.125) + 0.03 * 5
    repair = solved(project(blocks, "in>0>1>2>out", stop_when_down=True))
    assert approx(1 / (1 + ratio)) == repair.indices.availability.P


def test_a_changeover_of_half_an_hour():
    life = Exponential(mean=2000)
    units = {"active": (Unit("u", life=life),), "spares": (Unit("s", life=life, idle=life),)}
    group = Standby("1", repair=Exponential(mean=4), switch_time=Exponential(mean=0.5), **units)
    downtime = results_of(project([group], "in>1>out")).long_run.downtime
    assert downtime == approx(1.9733727855510574)


def test_a_store_is_erlangs_loss_system_when_the_repair_is_short():
    block = rated(1, 0.001, repair=Exponential(mean=1e-6), store="s")
    model = project([block], "in>1>out", stores=(Store("s", 2, Exponential(mean=1000)),))
    assert approx(0.9375) == solved(model).indices.availability.P


def test_replacement_by_age_has_a_steady_state():
    plan = Replacement(age=500, time=2)
    block = Block("1", life=Weibull(2.5, 1000), repair=Constant(20), replacement=plan)
    repair = solved(project([block], "in>1>out"))
    assert approx(0.010223473127754604) == repair.indices.availability.Q
    assert repair.over_mission is None and repair.indices.first_failure is None


def test_the_best_age():
    best = AgeReplacement(Weibull(2.5, 1000)).best_age(5, 1)
    assert best == approx((493.0469557497194, 0.003462042738789213), rel=1e-7)


@pytest.mark.parametrize(
    "law, reference",
    [
        (Gamma(4, 50), stats.gamma(4, scale=50)),
        (Lognormal(5, 0.4), stats.lognorm(0.4, scale=math.exp(5))),
        (Uniform(100, 300), stats.uniform(100, 200)),
    ],
)
def test_no_other_age_costs_less(law, reference):
    def cost_rate(age):
        up_time = integrate.quad(reference.sf, 0, age, points=[min(age, 100)])[0]
        return (1 + 9 * reference.cdf(age)) / up_time

    best = AgeReplacement(law).best_age(10, 1)
    assert best.cost_rate == approx(cost_rate(best.age))
    assert best.cost_rate <= min(map(cost_rate, np.arange(20, 300, 5))) * (1 + 1e-9)


@pytest.mark.parametrize(
    "law, planned", [(Exponential(0.01), 1), (Weibull(0.7, 100), 1), (Weibull(3, 100), 6)]
)
def test_replacing_may_never_pay(law, planned):
    assert AgeReplacement(law).best_age(5, planned) == (None, approx(5 / law.mean_time()))


@pytest.mark.parametrize("seed", range(15))
def test_the_mean_output_is_the_mean_of_the_greatest_flow(seed):
    rng = random.Random(seed)
    model = random_project(rng, 7, plain=True)
    blocks = [replace(b, capacity=rng.choice([20, 35, 50, 80])) for b in model.blocks]
    model, expected = replace(with_nodes(model, blocks), demand=90), 0
    for works in product([0, 1], repeat=len(blocks)):
        p = [math.exp(-b.life.rate * 100) for b in blocks]
        flow = greatest_flow(model, {b.id: b.capacity * up for b, up in zip(blocks, works)})
        expected += math.prod(x if up else 1 - x for x, up in zip(p, works)) * min(flow / 90, 1)
    assert mean_output(analyze(model)).mean == approx(expected)


def test_the_output_of_blocks_that_share_a_crew():
    blocks = [
        rated(id, 0.02, repair=Exponential(0.1), team="t", capacity=c)
        for id, c in zip("abcd", (60, 50, 70, 40))
    ]
    model = project(blocks, "in>a>c>out in>b>d>out a>d", teams=ONE_CREW, demand=100)
    truth, expected = QueueTruth(model), 0
    for (jobs, _orders), share in zip(truth.states, truth.steady):
        capacities = {b.id: 0 if i in dict(jobs) else b.capacity for i, b in enumerate(blocks)}
        expected += share * min(greatest_flow(model, capacities) / 100, 1)
    assert mean_output(analyze(model)).mean == approx(expected)


def test_units_and_the_inputs_of_a_vote_add_up_while_enough_work():
    p = math.exp(-0.3)
    expected = p**3 + 3 * p**2 * (1 - p) * 2 / 3
    counted = project([rated(1, 0.003, count=3, need=2, capacity=50)], "in>1>out")
    drawn = [*(rated(id, 0.003, capacity=50) for id in "abc"), Junction("v", k=2)]
    for model in (counted, project(drawn, "in>a>v>out in>b>v in>c>v")):
        output = mean_output(analyze(model))
        assert (output.mean, output.demand) == approx((expected, 150))


def test_a_vote_inside_a_mesh_passes_nothing_unless_it_is_fed():
    blocks = [rated(id, 0.004, capacity=c) for id, c in zip("abcde", (30, 40, 50, 60, 20))]
    wires = "in>a>v>d>out in>b>v in>c>v c>e>out"
    model, p, expected = project([*blocks, Junction("v", k=2)], wires), math.exp(-0.4), 0
    for works in product([0, 1], repeat=5):
        capacities = {b.id: b.capacity * up for b, up in zip(blocks, works)}
        flow = greatest_flow(model, capacities | {"v": 1e9 * (sum(works[:3]) >= 2)})
        expected += p ** sum(works) * (1 - p) ** (5 - sum(works)) * flow / 80
    assert mean_output(analyze(model)).mean == approx(expected)


def test_a_way_with_no_capacity_needs_a_demand():
    model = project([rated("a", 0.01, capacity=5), rated("b", 0.01)], "in>a>out in>b>out")
    with pytest.raises(InputError, match="give the demand"):
        mean_output(analyze(model))


def test_the_downtime_that_a_block_of_a_team_would_save():
    blocks = [rated(id, 0.01, repair=Exponential(0.1), team="t") for id in "abc"]
    model = project(blocks, "in>a>c>out in>b>c", teams=ONE_CREW)

    def downtime(design):
        truth = QueueTruth(design)
        return 8760 * truth.steady @ ~truth.up

    for row in results_of(model).long_run.by_block():
        perfect = changed(model, [row.item.id], life=Exponential(1e-14))
        quicker = changed(model, [row.item.id], repair=Exponential(0.2))
        assert row.if_perfect == approx(downtime(model) - downtime(perfect))
        assert row.if_mttr_halved == approx(downtime(model) - downtime(quicker))


@pytest.mark.parametrize(
    "fields",
    [
        {"life": Weibull(2, 100), "team": "t"},
        {"life": Weibull(2, 100), "restoration": 0.5},
        {"replacement": Replacement(interval=50, time=1)},
        {"store": "s"},
    ],
)
def test_where_only_simulation_can_answer_it_is_offered(fields):
    blocks = [replace(rated(id, 0.01, repair=Exponential(0.1)), **fields) for id in "ab"]
    stores = (Store("s", 1, Constant(30)),)
    results = results_of(project(blocks, "in>a>out in>b>out", teams=ONE_CREW, stores=stores))
    assert results.long_run is None and results.repair.over_mission is None
    assert results.problems[0].setting == "lifecycle"


def test_a_team_of_many_blocks_is_left_to_simulation_at_once():
    model = stages(20)
    model = changed(model, [b.id for b in model.blocks], repair=Exponential(0.1), team="t")
    assert solved(replace(model, teams=ONE_CREW)).indices.availability is None
    assert not solved(replace(model, teams=(Team("t", 40),))).is_maintained


@pytest.mark.parametrize(
    "fields, settings, message",
    [
        ({"team": "x"}, {}, "There is no team “x”"),
        ({"store": "x"}, {}, "There is no store “x”"),
        ({"team": "t", "repair": None}, {}, "needs a time of repair"),
        ({"team": "t", "crews": 1}, {}, "not both"),
        ({"restoration": 2}, {}, "r = 2 is outside"),
        ({"capacity": 0}, {}, "c = 0 is outside"),
        ({"replacement": Replacement(age=5, interval=5)}, {}, "an age or an interval"),
        ({}, {"teams": (Team("t", 0),)}, "Team “t”: It must have from 1"),
        ({}, {"stores": (Store("s", 1),)}, "Store “s”: Give its lead time"),
        ({}, {"demand": 0}, "The demand must be above 0"),
    ],
)
def test_bad_data_are_named(fields, settings, message):
    block = replace(rated(1, 0.01, repair=Exponential(0.1)), **fields)
    model = project([block], "in>1>out", **{"teams": ONE_CREW} | settings)
    assert message in find_problems(model)[0].message
