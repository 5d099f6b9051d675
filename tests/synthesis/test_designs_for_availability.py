"""Redundancy, the optimiser, allocation and the sweep, against enumeration and closed forms."""

import json
import math
import random
from itertools import product

import pytest
from brute_force import Truth
from builders import project, random_project
from msgspec.structs import replace

import relgui
from relgui.analysis.calculation import results_of
from relgui.cli.main import main
from relgui.errors import InputError
from relgui.laws import Exponential, Weibull
from relgui.model.design_settings import Optimization
from relgui.model.edits import changed, with_nodes
from relgui.model.project import Block, Mirror, NamedValue, Option, Standby, Sweep, Unit
from relgui.report.design.optimum import design_text
from relgui.report.results.allocation import allocation_report
from relgui.studies.registry import study_named
from relgui.studies.study import StudySubject
from relgui.synthesis.allocation.problem import AllocationProblem
from relgui.synthesis.comparison import compare_schemes
from relgui.synthesis.optimisation.optimiser import Optimiser, with_design
from relgui.synthesis.steady_state import steady_indices
from relgui.text.arithmetic import computed


def repaired(id, mtbf, mttr, **more):
    return Block(id, life=Exponential(1 / mtbf), repair=Exponential(1 / mttr), **more)


def down(life, repair):
    return life.constant_rate / (life.constant_rate + repair.constant_rate)


def random_plant(seed, size):
    rng = random.Random(seed)
    model = random_project(rng, size)
    blocks = [
        replace(
            block,
            repair=Exponential(rng.uniform(0.02, 0.5)),
            crews=rng.choice([None, 1]),
            cost=rng.randint(1, 4),
            options=(Option(Exponential(2e-4), cost=5),) * (rng.random() < 0.3),
        )
        for block in model.blocks
    ]
    return with_nodes(model, blocks)


def enumerated_unavailability(truth, down_by_id):
    return truth.Q(0, {path: 1 - down_by_id[block.id] for path, block in truth.blocks.items()})


def cold_unavailability(ratio, units):
    """One unit works at a time, and each has a crew: this is Erlang's loss formula."""
    weights = [ratio**failed / math.factorial(failed) for failed in range(units + 1)]
    return weights[-1] / sum(weights)


def answer(name, model):
    return study_named(name).answer(StudySubject(model, results_of(model)))


PAIR = project([repaired("a", 1000, 10, cost=1), repaired("b", 100, 0.01, cost=1)], "in>a>b>out")
A_DOWN, B_DOWN = 10 / 1010, 0.01 / 100.01


@pytest.mark.parametrize("seed", range(15))
def test_a_spare_for_one_block_gives_the_enumerated_availability(seed):
    model = random_plant(seed, 6)
    truth, block = Truth(model), model.node_by_id["s0"]
    as_drawn = {each.id: down(each.life, each.repair) for each in model.blocks}
    hot, cold = as_drawn["s0"] ** 2, cold_unavailability(block.life.rate / block.repair.rate, 2)
    for variant, own in zip(
        compare_schemes(model, ["s0"]).variants[:4], (hot, hot, cold, cold), strict=True
    ):
        expected = enumerated_unavailability(truth, as_drawn | {"s0": own})
        assert pytest.approx(expected, rel=1e-7) == variant.steady.availability.Q


def test_the_table_of_schemes_gives_downtime_and_mtbf():
    model = project([repaired("ats", 100000, 6)], "in>ats>out", compare=("ats",))
    rows = answer("redundancy", model).table.rows
    assert rows[0] == ["As drawn", "0.99994", "0.5256", "0", "100000", "0"]
    # A hot pair is up for (μ + 2λ)/2λ² between its failures.
    assert rows[1][2:] == ["3.153e-5", "0.5255", "8.3343e8", "1"]


def test_a_cold_chain_stops_as_a_whole_and_needs_one_law_of_repair():
    chain = project([repaired("a", 1000, 10, load=2), repaired("b", 500, 10)], "in>a>b>out")
    whole_cold = compare_schemes(chain, ["a", "b"]).variants[2]
    assert pytest.approx(cold_unavailability(0.04, 2)) == whole_cold.steady.availability.Q
    assert "one law of repair" in compare_schemes(PAIR, ["a", "b"]).variants[2].refusal


@pytest.mark.parametrize("crews", [None, 1, 2])
def test_the_copy_of_a_group_has_crews_of_its_own_or_is_withheld(crews):
    active, spare = (Unit(id, life=Exponential(0.02)) for id in "us")
    group = Standby("g", active=(active,), spares=(spare,), repair=Exponential(0.1), crews=crews)
    hot, _, cold, _ = compare_schemes(project([group], "in>g>out"), ["g"]).variants[:4]
    if crews == 1:
        assert pytest.approx((0.04 / 1.24) ** 2) == hot.steady.availability.Q
        assert "crews of its own" in cold.refusal and not cold.project
    else:
        assert pytest.approx(cold_unavailability(0.2, 4)) == cold.steady.availability.Q


def test_a_cold_spare_that_ages_is_withheld_with_the_reason():
    model = changed(PAIR, ["a"], life=Weibull(2, 1000))
    hot, _, cold, _ = compare_schemes(model, ["a"]).variants[:4]
    own = 10 / (10 + 1000 * math.gamma(1.5))
    assert pytest.approx((1 - own**2) * (1 - B_DOWN), rel=1e-9) == hot.steady.K
    assert "constant rates" in cold.refusal


@pytest.mark.parametrize("seed", range(20))
def test_the_optimiser_agrees_with_exhaustive_search_and_apply_gives_its_number(seed):
    model = random_plant(seed, 5)
    truth, analysis = Truth(model), relgui.analyze(model)
    if not analysis.elements:
        return
    choices = [
        [
            (down(kind.life, block.repair) ** n, kind.cost * n * analysis.copies[block.id])
            for kind in (block, *block.options)
            for n in (1, 2)
        ]
        for block in analysis.elements
    ]
    designs = []
    for picks in product(*choices):
        downs = dict.fromkeys(model.node_by_id, 0.5)
        downs |= {block.id: pick[0] for block, pick in zip(analysis.elements, picks)}
        designs.append((enumerated_unavailability(truth, downs), sum(pick[1] for pick in picks)))
    budget = min(cost for _, cost in designs) + 5
    least = min(U for U, cost in designs if cost <= budget)

    settings = Optimization(cost=budget, copies=2, measure="availability")
    best = Optimiser(analysis, settings).best()
    assert pytest.approx(least, rel=1e-6) == best.availability.Q
    applied = relgui.analyze(with_design(model, best))
    assert pytest.approx(least, rel=1e-6) == steady_indices(applied).availability.Q
    assert applied.curves(100).Q.item() == pytest.approx(best.Q)

    allowed = min(1.3 * least, 0.99)
    targeted = relgui.analyze(replace(model, target_availability=1 - allowed))
    cheapest = Optimiser(targeted, replace(settings, goal="target", cost=None)).best()
    assert cheapest.uses.cost == min(cost for U, cost in designs if allowed >= U)


def test_the_copies_of_a_mirrored_block_do_not_share_its_crew():
    model = project([repaired("a", 90, 10, cost=1, crews=1), Mirror("m", of="a")], "in>a>m>out")
    best = Optimiser(relgui.analyze(model), Optimization(cost=3, measure="availability")).best()
    applied = relgui.analyze(with_design(model, best))
    assert steady_indices(applied).downtime == pytest.approx(8.76)
    assert "downtime 8.76 h a year; Cost = 3. Proven" in design_text(best, False)
    assert "The gap is 4.38, or 50 %" in design_text(
        type(best)(**vars(best) | {"bound": 5e-4}), False
    )


def test_what_has_no_long_run_stops_only_the_search_for_availability():
    analysis = relgui.analyze(changed(PAIR, ["a"], window=(0, 50)))
    assert Optimiser(analysis, Optimization(cost=3)).best().availability is None
    with pytest.raises(InputError, match="Block a: A working window"):
        Optimiser(analysis, Optimization(cost=3, measure="availability"))


@pytest.fixture
def command(tmp_path, capsys):
    def command(name, model, *words):
        relgui.save(model, tmp_path / "model.rbd")
        assert main([name, str(tmp_path / "model.rbd"), *words]) == 0
        out = capsys.readouterr().out
        return json.loads(out) if "--json" in words else out

    return command


def test_the_command_maximises_P_unless_availability_is_asked_for(command):
    for model in (PAIR, replace(PAIR, optimization=Optimization(cost=9))):
        found = command("optimize", model, "--budget", "3", "--json")
        assert found["copies"] == {"a": 1, "b": 2}
        assert found["availability"] == pytest.approx((1 - A_DOWN) * (1 - B_DOWN**2), rel=1e-12)
    assert "--question availability" in command("optimize", PAIR, "--budget", "3")
    for model, *words in (
        (replace(PAIR, question="availability"), "--budget", "3"),
        (replace(PAIR, question="availability"), "--target", "0.999"),
        (replace(PAIR, optimization=Optimization(cost=3, measure="availability")),),
        (PAIR, "--availability", "2 h/yr"),
    ):
        found = command("optimize", model, *words, "--json")
        assert found["copies"] == {"a": 2, "b": 1}
        assert found["P"] == pytest.approx((1 - math.expm1(-0.1) ** 2) * math.exp(-1))
        downtime = 8760 * (1 - (1 - A_DOWN**2) * (1 - B_DOWN))
        assert found["downtime_hours_per_year"] == pytest.approx(downtime)


def test_the_availability_is_allocated_as_mtbf_beside_mttr():
    model = project([repaired("a", 1000, 10), repaired("b", 9000, 2)], "in>a>b>out")
    report = allocation_report(AllocationProblem(replace(model, target_availability=0.997)))
    # T²/((T + 10)(T + 2)) = 0.997 has the root T = 3989.666.
    assert dict(zip(report.table.header[3:], report.table.rows[0][3:])) == {
        "Required MTBF, h": "3989.7",
        "Predicted MTBF, h": "1000",
        "Margin": "×0.251 short",
        "Required K": "0.9974998",
        "Predicted K": "0.990099",
        "MTTR, h": "10",
    }
    assert "as printed give K = 0.997; downtime 26.28 h a year" in report.note
    assert [block.life.mean for block in report.allocation.design().blocks] == [3989.7] * 2
    both = replace(model, target_availability=0.997, target=0.9)
    assert allocation_report(AllocationProblem(both)).allocation.kind == "P"


@pytest.mark.parametrize("seed", range(5))
def test_the_allocated_mtbfs_just_meet_the_target_by_enumeration(seed):
    model = replace(random_plant(seed, 5), target_availability=0.9999)
    design = allocation_report(AllocationProblem(model)).allocation.design()
    downs = {block.id: down(block.life, block.repair) for block in design.blocks}
    assert 0.999e-4 < enumerated_unavailability(Truth(model), downs) <= 1e-4


def swept(life):
    block = Block("a", life=life, repair=Exponential(mean=computed(10, "R")))
    baseline = project([repaired("a", 100, 25)], "in>a>out").diagrams
    settings = {"parameters": (NamedValue("R", 10),), "sweep": Sweep(10, 30, 10, "R")}
    return project([block], "in>a>out", baseline=baseline, compare=("a",), **settings)


def test_the_sweep_gives_downtime_with_the_baseline_and_the_schemes(command):
    model = swept(Exponential(mean=990))
    result = answer("sweep", model)
    first = dict(zip(result.table.header, result.table.rows[0]))
    assert list(first.values())[:5] == ["10", "0.99", "87.6", "990", "10"]
    assert first["Downtime, h a year: Baseline"] == "1752"
    assert first["Downtime, h a year: Whole, hot"] == "0.876"
    lines = dict(result.plots[0].lines)
    assert lines["System"] == pytest.approx([8760 * R / (990 + R) for R in (10, 20, 30)])
    assert lines["Whole, cold"][2] == pytest.approx(8760 * cold_unavailability(30 / 990, 2))
    values = command("sweep", model, "--json")
    assert values["P"] == pytest.approx([math.exp(-100 / 990)] * 3)
    assert values["mean_down_time"] == pytest.approx([10, 20, 30])
    assert answer("sweep", replace(model, question="mission")).table.header[1:3] == ["P", "Q"]


def test_a_sweep_says_why_an_availability_is_missing():
    model = swept(Weibull(2, 1000))
    assert "Whole, cold: " in " ".join(answer("sweep", model).notes)
    result = answer("sweep", changed(model, ["a"], window=(0, 50)))
    assert "working window" in result.notes[0] and "without repair" in result.notes[-1]
    assert result.table.header[1] == "P"
