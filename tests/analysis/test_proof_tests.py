"""U(t) and PFDavg under proof tests agree with each unit's chain of states, stepped by expm."""

import math
import random

import numpy as np
import pytest
from brute_force import Truth
from builders import case, project, random_project, rated
from msgspec.structs import replace
from scipy.integrate import quad
from scipy.linalg import expm

import relgui
from relgui.analysis.calculation import results_of
from relgui.analysis.safety import SafetyAnalysis
from relgui.analysis.safety_parts import parts_with_pfd
from relgui.laws import Exponential, Fixed, Weibull
from relgui.model.dependence import CommonCause, ProofTest
from relgui.model.edits import changed, with_nodes
from relgui.model.project import Block
from relgui.synthesis.proof_interval import longest_interval

YEARLY = ProofTest(8760)


def safety(model):
    return SafetyAnalysis(relgui.analyze(model))


def unit_down(block, t):
    """The states are sound, in repair, hidden, and never found."""
    rate, test = block.life.rate, block.proof_test or ProofTest(1e9, diagnosed=1)
    if not block.proof_test and not block.repair:
        return -math.expm1(-rate * t)
    rates, hidden = np.zeros((4, 4)), rate * (1 - test.diagnosed)
    rates[0, 2:] = hidden * test.coverage, hidden * (1 - test.coverage)
    if block.repair:
        rates[0, 1], rates[1, 0] = rate * test.diagnosed, block.repair.rate
    rates -= np.diag(rates.sum(axis=1))
    states, now, coming = np.eye(4)[0], 0, test.first_time
    while coming < t:
        states = states @ expm(rates * (coming - now))
        states[1 if block.repair else 0] += states[2]
        states[2], now, coming = 0, coming, coming + test.interval
    return (states @ expm(rates * (t - now)))[1:].sum()


@pytest.mark.parametrize("seed", range(20))
def test_any_diagram_with_any_tests(seed):
    rng = random.Random(seed)
    model = random_project(rng, 6)
    blocks = []
    for block in model.blocks:
        first, shares = rng.choice([None, 0, 10]), [rng.choice([0, 0.6, 1]) for _ in "dc"]
        test = rng.choice([None, *[ProofTest(rng.choice([20, 30, 200]), first, *shares)] * 4])
        repair = rng.choice([None, Exponential(0.9), Exponential(block.life.rate)])
        blocks.append(replace(block, proof_test=test, repair=repair))
    model = replace(with_nodes(model, blocks), question="safety")
    truth, found = Truth(model), safety(model)

    def U(t, perfect=None):
        p = {path: 1 - unit_down(block, t) for path, block in truth.blocks.items()}
        return truth.Q(t, p | ({perfect: 1} if perfect else {}))

    def mean(perfect=None):
        nodes, weights = np.polynomial.legendre.leggauss(14)
        times = np.arange(5, 100, 10)[:, None] + 5 * nodes
        return sum(np.array([U(t, perfect) for t in row]) @ weights for row in times) / 20

    times = np.array([0, 7, 20, 20.5, 60, 99.0])
    assert pytest.approx(list(map(U, times)), rel=1e-8, abs=1e-14) == found.availability(times).U
    assert found.pfd == pytest.approx(pfd := mean(), rel=1e-7, abs=1e-14)
    for item, _own, saved in found.by_item[:1]:
        assert saved == pytest.approx(pfd - mean(item.path), rel=1e-6, abs=1e-13)


def test_a_tiny_pfd_keeps_its_digits():
    block = rated("a", 1e-12, count=3, need=1, proof_test=ProofTest(1000))
    found = safety(project([block], "in>a>out", time=5000))
    assert found.pfd == pytest.approx(1e-27 / 4, rel=1e-7, abs=0)
    assert found.sil_band == 4


def test_a_unit_that_ages_is_renewed_only_when_found_failed():
    law, test = Weibull(2.5, 300), ProofTest(100, 50, coverage=0.7)
    found = safety(project([Block("a", life=law, proof_test=test)], "in>a>out", time=1000))
    generator, runs = np.random.default_rng(1), 400_000
    fails_at, is_lost = 300 * generator.weibull(2.5, runs), np.zeros(runs, bool)
    for moment in range(50, 900, 100):
        has_failed = (fails_at < moment) & ~is_lost
        is_lost |= has_failed & (generator.random(runs) > 0.7)
        renewed = has_failed & ~is_lost
        fails_at[renewed] = moment + 300 * generator.weibull(2.5, renewed.sum())
    U = found.availability(np.array([930.0])).U.item()
    assert pytest.approx((fails_at < 930).mean(), abs=0.003) == U


def test_fixed_and_untested_blocks_count_too():
    nodes = [rated("a", 2e-6, proof_test=YEARLY), Block("b", life=Fixed(q=1e-3)), rated("c", 1e-8)]
    results = results_of(project(nodes, "in>a>b>c>out", time=17520))
    up = quad(lambda t: 0.999 * math.exp(-2e-6 * (t % 8760) - 1e-8 * t), 0, 17520, points=[8760])
    assert results.safety.pfd == pytest.approx(1 - up[0] / 17520, rel=1e-8)
    assert [(each.node, each.blocking) for each in results.problems] == [("c", False)]


def test_failures_are_counted_over_the_mission():
    found = safety(project([rated("a", 1e-4, proof_test=YEARLY)], "in>a>out", time=3 * 8760))
    assert found.expected_failures == pytest.approx(3 * -math.expm1(-0.876))


@pytest.mark.parametrize(("k", "n", "factor"), [(1, 1, None), (1, 2, 1 / 3), (2, 3, 1)])
def test_the_simplified_formulas_are_the_usual_ones(k, n, factor):
    causes = (CommonCause("c", ("a",), 0.05),) if factor else ()
    block = rated("a", 1e-6, count=n, need=k, proof_test=YEARLY)
    found = safety(project([block], "in>a>out", time=87600, common_causes=causes))
    ((part, exact),) = parts_with_pfd(found)
    usual = factor * (0.95 * 8.76e-3) ** 2 + 0.05 * 8.76e-3 / 2 if factor else 8.76e-3 / 2
    assert (part.vote.k, part.vote.n) == (k, n)
    assert part.vote.simplified_pfd == pytest.approx(usual)
    assert exact == pytest.approx(usual, rel=0.01)


def test_unlike_units_get_no_simplified_formula():
    model = changed(case("staggered"), ["2"], life=Exponential(3e-6))
    ((part, _exact),) = parts_with_pfd(safety(model))
    assert part.vote is None


def test_the_longest_interval_just_meets_the_target():
    def pfd(interval):
        whole, rest = divmod(43800, interval)
        lost = [span + math.expm1(-2e-6 * span) / 2e-6 for span in (interval, rest)]
        return (whole * lost[0] + lost[1]) / 43800

    found = safety(project([rated("a", 2e-6, proof_test=YEARLY)], "in>a>out", time=43800))
    for target in (1e-3, 1e-2):
        interval = 8760 * longest_interval(found, target).factor
        assert pfd(interval) < target < pfd(1.002 * interval)
    assert longest_interval(found, 0.1).factor == math.inf
    partial = changed(found.analysis.design, ["a"], proof_test=ProofTest(8760, coverage=0.5))
    assert longest_interval(safety(partial), 1e-2).is_missed
