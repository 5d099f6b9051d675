"""Allocation where blocks wear. Expected values come from SciPy's laws and from closed forms."""

import json
import math

import numpy as np
import pytest
from builders import fixed, links, project, rated
from msgspec.structs import replace
from scipy import integrate, stats

import relgui
from relgui.cli.main import main
from relgui.laws import Exponential, Lognormal, Normal, Uniform, Weibull
from relgui.model.project import Block, Diagram, Standby, Subsystem, Unit
from relgui.report.results.allocation import allocation_report, allocation_values
from relgui.synthesis.allocation.methods import METHODS
from relgui.synthesis.allocation.problem import AllocationProblem
from relgui.synthesis.allocation.requirements import Allocation

STEEP = [Normal(1000, 20), Weibull(400, 1000), Lognormal(7, 0.02), Uniform(900, 1100)]
INPUTS = {"parts": 3, "prototype": 0.9, "ratings": (2, 3, 4, 5), "cost": 5}


def reference(law):
    if isinstance(law, Normal):
        return stats.truncnorm(-law.mu / law.sigma, np.inf, law.mu, law.sigma)
    if isinstance(law, Weibull):
        return stats.weibull_min(law.shape, scale=law.scale)
    if isinstance(law, Lognormal):
        return stats.lognorm(law.sigma, scale=math.exp(law.mu))
    return stats.uniform(law.low, law.high - law.low)


def for_mttf(model, value, method="equal"):
    return AllocationProblem(
        replace(model, allocate_for="mttf", target_mttf=value, allocation=method)
    )


def for_availability(model, value):
    return AllocationProblem(replace(model, allocate_for="availability", target_availability=value))


def column(table, heading):
    return {row[0]: row[table.header.index(heading)] for row in table.rows}


def cold_pair(law, **more):
    return Standby("g", active=(Unit("u", life=law),), spares=(Unit("v", life=law),), **more)


@pytest.mark.parametrize("law", STEEP)
@pytest.mark.parametrize(("time", "target"), [(100, 2000), (100, 300), (1e6, 2000), (1e-6, 5e7)])
def test_a_wearing_block_gets_the_mean_life_whatever_the_mission(law, time, target):
    view = allocation_report(
        for_mttf(project([Block("a", life=law)], "in>a>out", time=time), target)
    )
    assert target <= float(column(view.table, "Required mean life, h")["a"]) <= target * 1.0001
    life = view.allocation.design().blocks[0].life
    assert type(life) is type(law) and target <= reference(life).mean() <= target * 1.0001


@pytest.mark.parametrize("method", [method for method in METHODS if method != "agree"])
@pytest.mark.parametrize(("time", "target"), [(100, 2500), (1e5, 200)])
def test_every_method_meets_an_mttf(method, time, target):
    blocks = [Block("a", life=Uniform(900, 1100), **INPUTS), rated("b", 1e-3, **INPUTS)]
    task = for_mttf(project(blocks, "in>a>b>out", time=time), target)
    a, b = (block.life for block in Allocation(task, method).design().blocks)
    rate = b.constant_rate
    mean = (
        1 - (math.exp(-rate * a.low) - math.exp(-rate * a.high)) / rate / (a.high - a.low)
    ) / rate
    if method == "minimum-effort" and target == 200:
        assert (a, b) == tuple(block.life for block in blocks)
    else:
        assert target <= mean <= target * 1.0002


@pytest.mark.parametrize("law", STEEP)
@pytest.mark.parametrize("target", [0.5, 0.999999])
def test_an_availability_takes_the_mean_life_that_the_repair_asks(law, target):
    model = project([Block("a", life=law, repair=Exponential(mean=10))], "in>a>out")
    life = Allocation(for_availability(model, target), "arinc").design().blocks[0].life
    assert 1 <= reference(life).mean() / (10 * target / (1 - target)) <= 1.0002


@pytest.mark.parametrize("time", [1e-3, 100, 1e7])
def test_a_subsystem_in_series_with_a_locked_block(time):
    nodes = tuple(Block(id, life=Weibull(5, 100)) for id in "wxyz")
    inner = Diagram("d", nodes=nodes, links=links(" ".join(f"in>{id}>out" for id in "wxyz")))
    outer = [rated("a", 1e-3, locked=True), Subsystem("s", diagram="d")]
    found = Allocation(for_mttf(project(outer, "in>a>s>out", inner, time=time), 600), "equal")
    scale = found.design().node_by_id["w"].life.scale

    def P(t):
        return math.exp(-t / 1000) * (1 - math.expm1(-((t / scale) ** 5)) ** 4)

    assert 600 <= integrate.quad(P, 0, 3 * scale)[0] <= 600.1
    (subsystem,) = allocation_values(found)["subsystems"]
    assert subsystem["P"] == pytest.approx(1 - math.expm1(-((time / scale) ** 5)) ** 4)


def test_a_locked_branch_in_parallel():
    model = project([rated("a", 1e-3, locked=True), rated("b", 1)], "in>a>out in>b>out", time=5000)
    rate = Allocation(for_mttf(model, 1001), "equal").design().node_by_id["b"].life.rate
    assert 1000 + 1 / rate - 1 / (rate + 1e-3) == pytest.approx(1001, abs=1e-3)
    with pytest.raises(relgui.InputError, match="nothing to allocate"):
        Allocation(for_mttf(model, 999), "equal")


def test_a_printed_limit_is_true():
    repair = Exponential(mean=10)
    locked = Block("a", life=Uniform(1980, 2000), locked=True, repair=repair)
    model = project([locked, Block("b", life=Normal(100, 2), repair=repair)], "in>a>b>out")
    assert 1989 <= relgui.analyze(Allocation(for_mttf(model, 1989), "equal").design()).mttf < 1990
    with pytest.raises(relgui.InputError, match=r"limit is 1990\. .*locked blocks: a"):
        Allocation(for_mttf(model, 1991), "equal")
    with pytest.raises(relgui.InputError, match=r"limit is 0\.995\. .*locked blocks: a"):
        Allocation(for_availability(model, 0.996), "equal")
    unrepaired = project([rated("a", 1e-3, repair=repair), rated("b", 1e-9)], "in>a>b>out")
    with pytest.raises(relgui.InputError, match=r"limit is 0\. .*never repaired.*: b"):
        Allocation(for_availability(unrepaired, 0.9), "equal")


def test_no_limit_is_printed_for_a_target_that_is_met():
    model = project([fixed("a", 0.99, locked=True)], "in>a>out", target=0.9)
    with pytest.raises(relgui.InputError, match="nothing to allocate"):
        Allocation(AllocationProblem(model), "equal")
    for_ever = project([fixed("a", 0.5), rated("b", 1e-3)], "in>a>out in>b>out")
    with pytest.raises(relgui.InputError, match="infinite whatever"):
        Allocation(for_mttf(for_ever, 100), "equal")


def test_a_fixed_probability_and_a_load_under_a_target_mttf():
    model = project([fixed("a", 0.5), rated("b", 1e-3, load=4)], "in>a>b>out")
    view = allocation_report(for_mttf(model, 700))
    P = float(column(view.table, "Required P")["a"])
    rate = float(column(view.table, "Required λ, 1/h")["b"])
    assert 700 <= P / rate <= 700.1
    assert view.allocation.design().node_by_id["b"].life.rate == pytest.approx(rate / 4)


@pytest.mark.parametrize("law", STEEP)
@pytest.mark.parametrize("time", [100, 5000])
@pytest.mark.parametrize(("target", "Q"), [(0.5, 0.5), (0.999999999, 1e-9)])
def test_a_target_P_is_met_by_a_law_that_falls_sharply(law, time, target, Q):
    model = project([Block("a", life=law)], "in>a>out", time=time, target=target)
    life = Allocation(AllocationProblem(model), "equal").design().blocks[0].life
    assert 0.9 * Q <= reference(life).cdf(time) <= Q


def test_a_group_of_wearing_units_under_a_target_mttf():
    model = project([cold_pair(Normal(1000, 100))], "in>g>out")
    lives = column(allocation_report(for_mttf(model, 5000)).table, "Required mean life, h")
    assert float(lives["g, whole group"]) == pytest.approx(5000, rel=1e-4)
    assert float(lives["Unit u at work"]) == pytest.approx(2500, rel=1e-4)


def test_a_groups_values_are_told_from_its_units(tmp_path, capsys):
    """A cold pair gives (1 + λt)·exp(−λt), which is 0.95 at 120 h for a mean life of 337.684 h."""
    model = project([cold_pair(Exponential(1e-2))], "in>g>out", time=120, target=0.95)
    view = allocation_report(AllocationProblem(model))
    assert "for one unit" not in view.note
    rates = column(view.table, "Required λ, 1/h")
    assert float(rates["g, whole group"]) == pytest.approx(-math.log(0.95) / 120, rel=1e-4)
    assert 337.684 <= float(column(view.table, "Mean life, h")["Unit v at work"]) < 337.7
    relgui.save(model, tmp_path / "pair.rbd")
    assert main(["allocate", str(tmp_path / "pair.rbd"), "--json"]) == 0
    (row,) = json.loads(capsys.readouterr().out)["blocks"]
    assert (row["scope"], row["P"]) == ("group", pytest.approx(0.95))
