import math

import pytest
from brute_force import Truth
from builders import case, projects
from hypothesis import given
from scipy.stats import binom

from relgui.analysis.simulation import MonteCarloEstimate, simulate
from relgui.model.project import Simulation
from relgui.report.results.tables import estimate_text


@given(projects(8))
def test_the_estimate_agrees_with_brute_force(model):
    Q = min(1, Truth(model).Q(100))
    failures = simulate(model, 100, Simulation(20_001, 3)).failures
    assert binom.ppf(1e-7, 20_001, Q) <= failures <= binom.isf(1e-7, 20_001, Q)


def test_the_seed_decides_the_run():
    runs = [simulate(case("power"), 1, Simulation(70_000, seed)).failures for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


def test_the_interval_is_clopper_pearsons():
    low, high = MonteCarloEstimate(1, 50, 1, 7).interval
    assert (binom.sf(6, 50, low), binom.cdf(7, 50, high)) == pytest.approx((0.025, 0.025))


def test_no_failure_gives_an_upper_bound():
    estimate = simulate(case("tail"), 1, Simulation(1000, 1))
    assert estimate.interval == pytest.approx((0, 1 - math.pow(0.05, 1 / 1000)))
    assert "not exact: Q ≤ 2.99e-3 with 95 % confidence (one-sided)" in estimate_text(estimate)
