"""The first failure with repair, and the indices over a mission, against full chains of states."""

import json
import math
import random
from functools import reduce
from itertools import product

import numpy as np
import pytest
from brute_force import Truth
from builders import links, project, random_project, rated, stages, voting
from scipy.integrate import quad
from scipy.linalg import expm, null_space

import relgui
from relgui.analysis import series_parts
from relgui.analysis.repair import repair_of
from relgui.analysis.system_states import state_model_of
from relgui.cli.main import main
from relgui.laws import Exponential, Fixed, Gamma, Weibull
from relgui.markov.state_graph import explore_states
from relgui.model.edits import changed
from relgui.model.project import Block, Diagram, Junction, Standby, Subsystem, Unit
from relgui.progress import Cancelled, watched
from relgui.report.results.repaired_blocks import steady_state_tables
from relgui.studies.repair import repair_table

X = Exponential
PAIR = "in>a>out in>b>out"


def close(value, tolerance=1e-8):
    return pytest.approx(value, rel=tolerance, abs=0)


def solved(model):
    return repair_of(relgui.analyze(model))


def all_repaired(model, law):
    return changed(model, [block.id for block in model.blocks], repair=law)


def calc(model, tmp_path, capsys):
    relgui.save(model, tmp_path / "a.rbd")
    assert main(["calc", str(tmp_path / "a.rbd"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    return result, " ".join(result["notes"])


class FullChain:
    """Every state of independent members, each given by its rates and its working states."""

    def __init__(self, members, works, T):
        def joined(a, b):
            return np.kron(a, np.eye(len(b))) + np.kron(np.eye(len(a)), b)

        generators = [rates - np.diag(rates.sum(axis=1)) for rates, _up in members]
        G = reduce(joined, generators)
        up = np.array([works(*each) for each in product(*(up for _rates, up in members))], bool)
        steady = reduce(np.kron, [null_space(each.T)[:, 0] for each in generators])
        working = G[up][:, up]
        stays = expm(working * T).sum(axis=1)
        self.P, self.interval = stays[0], steady[up] @ stays / steady.sum()
        self.mean_time = np.linalg.solve(-working, np.ones(up.sum()))[0]
        rewards = np.c_[~up, up * G[:, ~up].sum(axis=1)]
        with_rewards = np.block([[G, rewards], [np.zeros((2, len(G) + 2))]])
        down_time, self.failures = expm(with_rewards * T)[0, -2:]
        self.mean_U = down_time / T

    def check(self, repair, T):
        found = repair.reliability(np.array([float(T)]))
        assert (found.P[0], found.error[0]) == close((self.P, 0))
        assert repair.indices.first_failure == close(self.mean_time, 1e-6)
        assert repair.interval_reliability.P[0] == pytest.approx(self.interval, abs=1e-10)
        means = repair.over_mission
        assert (means.unavailability, means.failures) == close((self.mean_U, self.failures), 1e-7)


def two_states(rate, repair):
    return np.array([[0, rate], [repair, 0]]), [True, False]


def states_of(element):
    graph = explore_states(state_model_of(element, True), absorbing=False)
    return graph.rates().toarray(), graph.up


def chain_of(model):
    truth = Truth(model)
    members = [
        two_states(block.life.rate, block.repair.rate if block.repair else 0)
        for block in truth.blocks.values()
    ]

    def works(*up):
        return truth.works[sum(each << i for i, each in enumerate(up))]

    return FullChain(members, works, model.mission_time)


@pytest.mark.parametrize("seed", range(60))
def test_random_diagrams_with_equal_and_unrepaired_blocks(seed):
    rng = random.Random(seed)
    while True:
        model = random_project(rng, 7)
        for block in model.blocks:
            life, repair = rng.choice([(0.004, 0.05)] * 5 + [(0.01, 0.02), (0.002, 0)])
            model = changed(model, [block.id], life=X(life), repair=X(repair) if repair else None)
        truth = Truth(model)
        if not truth.works[0] and 2 < len(truth.blocks) <= 7 and (repair := solved(model)):
            break
    chain_of(model).check(repair, 100)


def branches(count, need, length):
    ids = [f"u{i}" for i in range(length)]
    units = [rated(id, 1e-3 * (i + 1), repair=X(0.05 * (i + 2))) for i, id in enumerate(ids)]
    branch = Diagram("d", nodes=tuple(units), links=links(">".join(["in", *ids, "out"])))
    nodes = [*(Subsystem(f"s{i}", diagram="d") for i in range(count)), Junction("v", k=need)]
    return project(nodes, " ".join(f"in>s{i}>v" for i in range(count)) + " v>out", branch)


def test_identical_branches_are_merged_exactly():
    model = branches(4, 2, 2)
    chain_of(model).check(solved(model), 100)
    large = solved(branches(10, 7, 3))  # 43,716 working states, and 120 when merged
    assert not large.until_failure.approximated() and not large.until_failure.unsolved()


def test_identical_blocks_equal_one_counted_block():
    model = voting(57, 60)
    model = changed(model, [block.id for block in model.blocks], life=X(1e-3), repair=X(0.05))
    rates = np.diag(1e-3 * np.arange(60, 0, -1), 1) + np.diag(0.05 * np.arange(1, 61), -1)
    FullChain([(rates, np.arange(61) <= 3)], bool, 100).check(solved(model), 100)


@pytest.mark.parametrize("switching", ["shared", "each"])
def test_groups_and_blocks_with_few_crews(switching):
    active, spares = (Unit("1", life=X(0.02)),), (Unit("2", life=X(0.03)), Unit("3", life=X(0.01)))
    group = Standby("a", "", None, active, spares, switch=0.8, switching=switching, repair=X(0.06))
    block = rated("b", 0.01, count=3, need=2, repair=X(0.05), crews=1)
    single = rated("c", 0.001, count=2, repair=X(0.1), crews=1)
    nodes = [group, block, single]
    chain = FullChain(list(map(states_of, nodes)), lambda a, b, c: (a or b) and c, 100)
    chain.check(solved(project(nodes, "in>a>c>out in>b>c")), 100)


def pair_hazard(a, b, repair, t):
    """Past its first few repair times, a pair's P(t) is one exponential."""
    rates = [[-a - b, a, b], [repair, -repair - b, 0], [repair, 0, -repair - a]]
    roots, vectors = map(np.real, np.linalg.eig(rates))
    weights = vectors[0] * np.linalg.solve(vectors, np.ones(3))
    return -roots.max() * t - math.log(weights[roots.argmax()])


def test_a_thousand_distinct_pairs_are_exact():
    model = all_repaired(stages(1000), X(0.1))
    rates = [block.life.rate for block in model.blocks]
    found = solved(model).reliability(np.array([5000.0]))
    H = sum(pair_hazard(a, b, 0.1, 5000) for a, b in zip(rates[::2], rates[1::2]))
    assert (found.P[0], found.error[0]) == close((math.exp(-H), 0))


def test_a_tiny_Q_of_many_pairs_keeps_its_digits():
    model = stages(30)
    model = changed(model, [block.id for block in model.blocks], life=X(1e-12), repair=X(1.0))
    repair = solved(model)
    assert repair.reliability(np.array([100.0])).Q[0] == close(30 * 2e-24 * 99)
    assert repair.interval_reliability.Q[0] == close(30 * (1e-24 + 2e-24 * 100))
    assert repair.indices.first_failure == close(1 / (30 * 2e-24))


def test_blocks_without_a_spare_may_have_any_laws():
    nodes = [
        rated("a", 1e-3, count=2, need=1, repair=X(0.1)),
        Block("b", life=Weibull(2, 3000), count=2, repair=Gamma(2, 5)),
        Block("c", life=Fixed(p=0.9)),
    ]
    repair = solved(project(nodes, "in>a>b>c>out", time=1000))

    def P(t):
        pair = expm(np.array([[-0.002, 0.002], [0.1, -0.101]]) * t)[0].sum()
        return 0.9 * pair * math.exp(-2 * (t / 3000) ** 2)

    assert repair.reliability(np.array([1000.0])).P[0] == close(P(1000))
    assert repair.indices.first_failure == close(quad(P, 0, 2e4, points=[10, 100])[0], 1e-7)
    mean = 1500 * math.sqrt(math.pi)
    unit = mean * math.erfc(1 / 3) / (mean + 10)
    assert repair.interval_reliability.P[0] == close(0.9806683152111093 * unit**2 * 0.9)


@pytest.mark.parametrize("seed", range(12))
def test_the_approximation_is_within_its_error(seed, monkeypatch):
    rng = random.Random(seed)
    model = voting(rng.randint(1, 5), 6, 1e-4)
    for block in model.blocks:
        model = changed(model, [block.id], repair=X(10 ** rng.uniform(-2.3, 0)))
    t = np.array([1, 100, 1e3, 1e4, 1e6])
    exact = solved(model)
    Q, mean, interval = (
        exact.reliability(t).Q,
        exact.indices.first_failure,
        exact.interval_reliability,
    )
    monkeypatch.setattr(series_parts, "explore_states", lambda *args, **more: None)
    repair = solved(model)
    found, mean_time = repair.reliability(t), repair.until_failure.mean_time
    assert (abs(found.Q - Q) <= found.error + 1e-15 * Q).all()
    assert abs(mean_time.value - mean) <= mean_time.error < 0.3 * mean
    assert abs(repair.interval_reliability.Q - interval.Q) <= repair.interval_reliability.error


def test_a_large_part_is_labelled_or_withheld(tmp_path, capsys):
    result, notes = calc(all_repaired(voting(17, 20, 1e-4), X(0.1)), tmp_path, capsys)
    assert result["P_with_repair"] == close([math.exp(-100 / result["mean_up_time"])])
    assert result["mttf_with_repair_error"] > 0 and "exp(−t/mean up time)" in notes
    result, notes = calc(all_repaired(voting(17, 20, 1e-4), X(0.001)), tmp_path, capsys)
    assert result["Q_with_repair"] == [None] and "first failure with repair is left out" in notes
    assert result["interval_reliability"] is None and "interval reliability is left out" in notes
    assert result["expected_failures"] > 0


@pytest.mark.parametrize("T", [30, 2000, 50_000])
def test_ageing_blocks_are_within_their_errors(T):
    """A gamma law of shape 2 is two exponential stages."""
    nodes = [
        Block("a", life=Gamma(2, 250), count=2, need=1, repair=X(0.2)),
        Block("b", life=X(0.002), repair=Gamma(2, 4)),
    ]
    ageing = np.array([[0, 0.004, 0], [0, 0, 0.004], [0.2, 0, 0]]), [True, True, False]
    staged = np.array([[0, 0.002, 0], [0, 0, 0.25], [0.25, 0, 0]]), [True, False, False]
    chain = FullChain([ageing, ageing, staged], lambda *up: any(up), T)
    repair = solved(project(nodes, PAIR, time=T))
    means, interval = repair.over_mission, repair.interval_reliability
    assert abs(means.unavailability - chain.mean_U) <= means.error < 1e-3 * chain.mean_U
    assert abs(means.failures - chain.failures) <= means.failures_error < 1e-3 * chain.failures
    assert abs(interval.P[0] - chain.interval) <= interval.error[0]
    assert repair.reliability(np.array([1.0])) is None  # new units fail less often than old


def test_three_machines_with_two_crews():
    repair = solved(
        project([rated("a", 0.05, count=3, need=1, repair=X(0.2), crews=2)], "in>a>out")
    )
    sentence, table = steady_state_tables(repair)
    assert "0.609562" in sentence.text
    shares = [float(row[-1]) for row in table.rows]
    assert shares == pytest.approx([0.509960, 0.382470, 0.095618, 0.011952], abs=1e-6)


def test_the_books_readiness_is_shown_only_where_it_is_the_interval_reliability():
    nodes = [rated(id, 1e-3, repair=X(0.1)) for id in "ab"]
    for wires, applies in (("in>a>b>out", True), (PAIR, False)):
        model = project(nodes, wires, time=1000)
        repair = solved(model)
        titles = [title for title, _value in repair_table(model, repair).rows]
        assert any("K·P" in title for title in titles) == applies
        assert (repair.interval_reliability.P[0] == close(repair.indices.readiness.P)) == applies
    assert close(0.600365, 1e-6) == repair.indices.readiness.P


def test_the_slow_indices_wait_until_they_are_read_and_can_be_cancelled(monkeypatch):
    def cancel(_done):
        raise Cancelled

    model = project([rated(id, 1e-3, repair=X(0.1)) for id in "ab"], PAIR)
    with monkeypatch.context() as patch:
        patch.setattr(series_parts, "SeriesPart", None)
        repair = solved(model)
    with watched(cancel), pytest.raises(Cancelled):
        repair.reliability(np.ones(1))
    assert repair.indices.first_failure == close(51_500)
