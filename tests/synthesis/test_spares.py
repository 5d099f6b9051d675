"""The demand for spares, against sums of the hourly rates."""

import json
import random

import numpy as np
import pytest
from builders import fixed, links, project, rated
from scipy.stats import poisson

import relgui
from relgui.cli.main import main
from relgui.laws import Exponential, Weibull
from relgui.model.design_settings import Spares
from relgui.model.project import Block, Diagram, Mirror, Standby, Subsystem, Unit
from relgui.synthesis.spares import cheapest_kit

pytestmark = pytest.mark.usefixtures("no_deadline")


def stocks(blocks, period, *inner, time=100):
    wires = ">".join(["in", *(block.id for block in blocks), "out"])
    analysis = relgui.analyze(project(blocks, wires, *inner, time=time))
    return cheapest_kit(analysis, Spares(0.95, period=period)).stocks


@pytest.mark.parametrize(
    ("window", "period", "demand"),
    [
        ((20, 70), None, 0.5 + 0.005),
        ((20, 70), 10_000, 100 * 0.505),
        ((20, 70), 230, 2 * 0.505 + 0.3),
        ((60, 70), 30, 0.1 + 0.002),
        ((90, 500), 1000, 10 * (0.1 + 0.009)),
        ((200, 500), 1000, 0.1),
    ],
)
def test_a_window_comes_again_in_every_mission(window, period, demand):
    (stock,) = stocks([rated("a", 0.01, window=window, storage_rate=1e-4, cost=1)], period)
    assert stock.demand == pytest.approx(demand)
    assert stock.count == poisson.ppf(0.95, demand)


@pytest.mark.parametrize("seed", range(15))
def test_a_type_is_stocked_for_its_busiest_period(seed):
    rng, blocks, hourly = random.Random(seed), [], np.zeros(100)
    for id in "abc":
        start, end = sorted(rng.sample(range(120), 2))
        rate, stored, units = rng.random() / 100, rng.random() / 30, rng.randint(1, 3)
        duty = {"window": (start, end), "storage_rate": stored, "load": 2, "environment": 1.5}
        blocks.append(rated(id, rate, count=units, need=1, cost=1, part_type="x", **duty))
        hourly += [units * (3 * rate if start <= hour < end else stored) for hour in range(100)]
    period = rng.randint(1, 350)
    busiest = max(np.tile(hourly, 5)[start : start + period].sum() for start in range(100))
    assert stocks(blocks, period)[0].demand == pytest.approx(busiest)


def test_each_physical_unit_counts_once():
    inner = Diagram("t", nodes=(rated("x", 1e-3, cost=1),), links=links("in>x>out"))
    working = Unit("u", life=Exponential(1e-3), count=2)
    waiting = Unit("v", life=Exponential(1e-3), idle=Exponential(1e-4), count=3)
    nodes = [rated("a", 1e-3, cost=1), Mirror("m", of="a")]
    nodes += [Subsystem("s", diagram="t"), Subsystem("r", diagram="t")]
    nodes += [Standby("g", active=(working,), spares=(waiting,), cost=1)]
    demands = {stock.part_type: stock.demand for stock in stocks(nodes, 1000, inner)}
    assert demands == pytest.approx({"a": 1, "x": 2, "g": 2.3})


def test_an_id_is_not_taken_for_a_part_type_and_any_block_may_give_the_cost():
    blocks = [rated("1", 1e-3, cost=5), rated("2", 2e-3, part_type="1")]
    blocks += [rated("3", 4e-3, part_type="1", cost=7)]
    found = [(s.part_type, s.blocks, s.price) for s in stocks(blocks, 100)]
    assert found == [("#1", ["1"], 5), ("1", ["2", "3"], 7)]


@pytest.mark.parametrize(
    ("block", "time", "words"),
    [
        (Block("a", life=Weibull(2, 50), window=(60, 90), cost=1), 100, "constant failure rate"),
        (fixed("a", 0.9, cost=1), 100, "constant failure rate"),
        (rated("a", 0.1, window=(0, 5), cost=1), 0, "mission time above 0"),
    ],
)
def test_what_has_no_steady_demand_is_refused(block, time, words):
    with pytest.raises(relgui.InputError, match=words):
        stocks([block], 30, time=time)


def test_a_kit_of_many_types_at_prices_far_apart_is_proven():
    rng = random.Random(1)
    blocks = [
        rated(i, 10 ** rng.uniform(-6, -2), cost=round(10 ** rng.uniform(-1, 3), 2))
        for i in range(400)
    ]
    model = project(blocks, ">".join(["in", *(block.id for block in blocks), "out"]))
    kit = cheapest_kit(relgui.analyze(model), Spares(0.95, period=8760))
    # The cost is that of an integer programme.
    assert (kit.cost, kit.bound) == (pytest.approx(696724.78, abs=0.001), None)


def test_the_command_states_that_missions_repeat(tmp_path, capsys):
    relgui.save(project([rated("a", 0.01, window=(0, 50), cost=1)], "in>a>out"), tmp_path / "a.rbd")
    words = ["--target", "0.99", "--period", "10000", "--json"]
    assert main(["spares", str(tmp_path / "a.rbd"), *words]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["stock"] == {"a": poisson.ppf(0.99, 50)} == {"a": 67}
    assert "Missions of 100 h follow each other" in " ".join(result["notes"])
