import json
import math
import random
from itertools import islice

import numpy as np
import pytest
from brute_force import Truth
from builders import case, project, projects, rated
from event_simulation import history
from hypothesis import assume, given
from scipy.linalg import expm

import relgui
from relgui.analysis.repair import annual_downtime, repair_of
from relgui.cli.main import main
from relgui.laws import Exponential, Gamma, Lognormal, Weibull
from relgui.model.edits import changed
from relgui.model.project import Block, Standby, Unit

X = Exponential
MU = X(0.1)


def close(value, tolerance=1e-9):
    return pytest.approx(value, rel=tolerance, abs=0)


def repaired(*nodes, wires="in>a>out"):
    return repair_of(relgui.analyze(project(nodes, wires)))


def test_one_block():
    repair = repaired(rated("a", 1e-3, repair=MU))
    assert repair.availability(np.array([10.0]))[0] == close([0.993705138])
    i, K = repair.indices, 0.1 / 0.101
    assert (i.availability[0], i.frequency, i.mean_up_time, i.mean_down_time) == close(
        (K, K / 1000, 1000, 10)
    )
    assert (i.readiness[0], i.first_failure) == close((K * math.exp(-0.1), 1000))
    assert annual_downtime(i) == close(8760 / 101)


@pytest.mark.parametrize("repair", [0.1, 0.002, 50.0])
def test_availability_of_an_ageing_block(repair):
    """A gamma life of shape 2 is two exponential stages, so the answer is a matrix exponential."""
    rates = np.array([[-0.004, 0.004, 0], [0, -0.004, 0.004], [repair, 0, -repair]])
    t = np.array([0, 20, 400, 3000.0])
    down = repaired(Block("a", life=Gamma(2, 250), repair=X(repair))).availability(t)[1]
    assert down == pytest.approx([expm(rates * time)[0, 2] for time in t], abs=1e-6)


def test_a_bridge():
    model = changed(case("bridge-two-way"), "12345", life=X(1e-3), repair=MU)
    assert repair_of(relgui.analyze(model)).indices.availability[0] == close(0.999802047)


@pytest.mark.parametrize(("crews", "K"), [(None, 0.999901970), (2, 0.999901970), (1, 0.999803960)])
def test_a_hot_pair(crews, K):
    counted = rated("a", 1e-3, count=2, need=1, repair=MU, crews=crews)
    units = (Unit("1", life=X(1e-3)),), (Unit("2", life=X(1e-3), idle=X(1e-3)),)
    for node in (counted, Standby("a", "", None, *units, repair=MU, crews=crews)):
        repair = repaired(node)
        assert repair.indices.availability[0] == close(K)
        assert repair.availability(np.array([1e6]))[0] == close([K])
        assert repair.indices.first_failure == close(51_500)


def test_first_failure_keeps_its_digits_when_repair_is_a_billion_times_faster():
    repair = repaired(rated("a", 1e-9, count=2, need=1, repair=X(1.0), crews=1))
    mean = (3e-9 + 1) / 2e-18
    assert repair.indices.first_failure == close(mean)
    assert repair.reliability(np.array([mean]))[0] == close([math.exp(-1)])
    assert repair.indices.availability[1] == close(2e-18, 1e-8)


def test_a_series_system_switched_off_during_repair():
    i = repaired(
        rated("a", 1e-3, repair=MU), rated("b", 4e-3, repair=X(0.2)), wires="in>a>b>out"
    ).indices
    assert (i.if_switched_off[0], i.availability[0]) == close((1 / 1.03, 1 / (1.01 * 1.02)))


@given(projects(6))
def test_any_diagram_agrees_with_its_full_chain_of_states(model):
    truth = Truth(model)
    assume(not truth.works[0] and len(truth.blocks) <= 8)
    indices = repair_of(
        relgui.analyze(changed(model, [b.id for b in model.blocks], repair=X(0.02)))
    ).indices
    rates = np.zeros((len(truth.states),) * 2)
    for i, block in enumerate(truth.blocks.values()):
        rates[truth.states, truth.states ^ 1 << i] = np.where(
            truth.states >> i & 1, block.life.rate, 0.02
        )
    steady = truth.chances(
        0, {path: 0.02 / (0.02 + b.life.rate) for path, b in truth.blocks.items()}
    )
    up = truth.works
    assert indices.availability[1] == close(steady[~up].sum())
    assert indices.frequency == close(steady[up] @ rates[up][:, ~up].sum(axis=1))
    generator = np.diag(rates.sum(axis=1)) - rates
    assert indices.first_failure == close(
        np.linalg.solve(generator[up][:, up], np.ones(up.sum()))[-1], 1e-6
    )


@pytest.mark.parametrize(
    "settings",
    [{"crews": 1}, {"crews": 2, "switch": 0.8}, {"switch": 0.7, "switching": "each"}],
    ids=str,
)
def test_repaired_groups_agree_with_an_event_simulation(settings):
    active = Unit("1", life=X(0.04), idle=X(0.01)), Unit("2", life=X(0.02), idle=X(0.02))
    spares = Unit("3", life=X(0.05), idle=X(0.005)), Unit("4", life=X(0.03))
    node = Standby("a", active=active, spares=spares, repair=X(0.06), **settings)
    indices, rng = repaired(node).indices, random.Random(2)
    spells = np.diff(list(islice(history(node, rng), 40_001)))
    assert indices.mean_down_time == close(spells[::2].mean(), 0.03)
    assert indices.mean_up_time == close(spells[1::2].mean(), 0.04)
    assert indices.first_failure == close(
        np.mean([next(history(node, rng)) for _ in range(8000)]), 0.04
    )


def test_the_command_names_results_with_repair_apart_and_explains_each_null(tmp_path, capsys):
    def calc(*nodes, wires="in>a>out"):
        relgui.save(project(nodes, wires, time=10), tmp_path / "a.rbd")
        assert main(["calc", str(tmp_path / "a.rbd"), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    result = calc(rated("a", 1e-3, repair=MU))
    assert (*result["A"], result["availability"], *result["P"]) == close(
        (0.993705138, 100 / 101, math.exp(-0.01))
    )
    result = calc(Block("a", life=Weibull(2, 1000), repair=Lognormal(2, 1)))
    up = 500 * math.sqrt(math.pi)
    assert result["availability"] == close(up / (up + math.exp(2.5)))
    assert "A(t) is approximate" in " ".join(result["notes"])
    result = calc(Block("a", life=Weibull(2, 1000), count=2, need=1, repair=MU, crews=1))
    assert result["A"] == [None] and "needs constant rates" in " ".join(result["notes"])
    result = calc(rated("a", 1e-3, repair=MU), rated("b", 1e-3), wires="in>a>b>out")
    assert result["availability"] == 0 and "Never repaired" in " ".join(result["notes"])
