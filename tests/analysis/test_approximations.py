"""Numerical results against closed forms: each must lie within the error that it states."""

import json
import math

import numpy as np
import pytest
from builders import fixed, project, rated
from scipy import integrate, stats
from scipy.linalg import expm

import relgui
from relgui.analysis.calculation import results_of
from relgui.analysis.repair import repair_of
from relgui.cli.main import main
from relgui.laws import Exponential, Gamma, Lognormal, Normal, Uniform, Weibull
from relgui.model.project import Block, Standby, Unit
from relgui.renewal.distribution import IntegratedDensity
from relgui.renewal.sampling import SimulatedGroup
from relgui.report.results import tables
from relgui.report.results.verdict import verdicts
from relgui.text.approximate import format_approximate, format_approximate_probability


def close(value, tolerance=1e-9):
    return pytest.approx(value, rel=tolerance, abs=0)


def group(law, spares, places=1, idle=None, **more):
    active, waiting = Unit("u", life=law, count=places), Unit("s", "", law, idle, spares)
    return Standby("a", active=(active,), spares=(waiting,), **more)


def solved(*nodes, wires="in>a>out", **settings):
    return relgui.analyze(project(nodes, wires, **settings))


@pytest.fixture
def calc(tmp_path, capsys):
    def run(model, *words):
        relgui.save(model, tmp_path / "a.rbd")
        assert main(["calc", str(tmp_path / "a.rbd"), *words]) == 0
        text = capsys.readouterr().out
        return json.loads(text) if "--json" in words else text

    return run


@pytest.mark.parametrize(
    ("shape", "count", "load"),
    [(0.1, 1000, 1), (0.1, 10**6, 1), (0.05, 10**6, 1e6), (0.5, 10**6, 1e6)],
)
def test_a_system_that_fails_long_before_its_units(shape, count, load):
    analysis = solved(Block("a", life=Weibull(shape, 1000), count=count, load=load))
    scale = 1000 * (count * load) ** (-1 / shape)
    first, second = math.gamma(1 + 1 / shape), math.gamma(1 + 2 / shape)
    assert analysis.mttf == close(scale * first, 1e-8)
    assert analysis.deviation == close(scale * math.sqrt(second - first**2), 1e-7)
    assert analysis.gamma_life(90) == close(scale * (-math.log(0.9)) ** (1 / shape), 1e-8)


@pytest.mark.parametrize("sigma", [1, 1e-3, 1e-5])
def test_a_tiny_spread_keeps_its_digits(sigma):
    assert solved(Block("a", life=Normal(1000, sigma))).deviation == close(sigma, 1e-5)


def normal_sum(units):
    return stats.norm(1000 * units, 50 * math.sqrt(units))


def gamma_sum(shape):
    return lambda units: stats.gamma(shape * units, scale=1000)


@pytest.mark.parametrize(
    ("law", "total", "spares", "switch", "switching"),
    [
        (Normal(1000, 50), normal_sum, 3, 0.9, "shared"),
        (Normal(1000, 50), normal_sum, 20, 0.8, "each"),
        (Gamma(2, 1000), gamma_sum(2), 31, 1, "shared"),
        (Gamma(2, 1000), gamma_sum(2), 999, 1, "shared"),
        (Gamma(2, 1000), gamma_sum(2), 100, 0.97, "shared"),
        (Gamma(0.05, 1000), gamma_sum(0.05), 6, 0.5, "each"),
    ],
)
def test_cold_spares_of_any_kind_and_number_are_convolved(law, total, spares, switch, switching):
    used = np.arange(spares + 1)
    weights = stats.binom.pmf(used, spares, switch)
    if switching == "shared":
        weights = switch**used * np.where(used < spares, 1 - switch, 1)
    lives = [(weight, total(n + 1)) for n, weight in enumerate(weights) if weight]
    mean = sum(weight * life.mean() for weight, life in lives)
    variance = sum(weight * (life.var() + (life.mean() - mean) ** 2) for weight, life in lives)

    analysis = solved(group(law, spares, switch=switch, switching=switching))
    assert isinstance(analysis.reliability("a"), IntegratedDensity) and analysis.error < 1e-5
    t = mean * np.geomspace(0.01, 5, 150)
    curves = analysis.curves(t)
    P, Q, f = (sum(w * getattr(life, key)(t) for w, life in lives) for key in ("sf", "cdf", "pdf"))
    assert (np.where(P < Q, abs(curves.P - P), abs(curves.Q - Q)) <= curves.errors.P).all()
    assert (abs(curves.f - f) <= curves.errors.f).all()
    assert abs(analysis.mttf - mean) <= analysis.mttf_error < 1e-5 * mean
    assert abs(analysis.deviation - math.sqrt(variance)) <= analysis.deviation_error


@pytest.mark.parametrize(
    ("law", "mean"),
    [
        (Weibull(0.1, 1000), 3_628_800_000),
        (Lognormal(5, 4), math.exp(13)),
        (Weibull(300, 1000), 1000 * math.gamma(1 + 1 / 300)),
        (Uniform(90, 100), 95),
    ],
)
def test_cold_spares_multiply_the_mean_life(law, mean):
    analysis = solved(group(law, 4))
    assert abs(analysis.mttf - 5 * mean) <= analysis.mttf_error < 1e-5 * mean


def test_a_warm_spare_that_wears_out_sharply():
    life, idle = stats.norm(1000, 20), stats.expon(scale=10_000)

    def works(t):
        def spare_lasts(u):
            return life.pdf(u) * life.sf(life.isf(idle.sf(u)) + t - u)

        return life.sf(t) + integrate.quad(spare_lasts, 850, min(t, 1150), epsabs=1e-12)[0]

    analysis = solved(group(Normal(1000, 20), 1, idle=Exponential(1e-4)))
    t = [980, 1020, 1060, 1100]
    assert abs(analysis.curves(t).P - [*map(works, t)]).max() <= analysis.error < 1e-7


def test_many_places_with_cold_spares():
    """A gamma life of shape 2 ends at every second event of a Poisson process."""
    analysis, t = solved(group(Gamma(2, 1000), 5, places=3)), np.array([30, 2000, 4000, 20_000.0])
    curves = analysis.curves(t)
    for i, time in enumerate(t):
        one = stats.poisson.pmf(np.arange(120), time / 1000).reshape(-1, 2).sum(axis=1)
        three = np.convolve(np.convolve(one, one), one)
        assert (curves.P[i], curves.Q[i]) == close((three[:6].sum(), three[6:].sum()), 1e-6)
    step = analysis.curves([3999.9, 4000.1]).P
    assert curves.f[2] == close((step[0] - step[1]) / 0.2, 1e-6)


def test_a_simulated_group_lies_within_each_of_its_errors():
    """Its spares are warm, which asks for simulation, but so slightly that they are as if cold."""
    cold = solved(group(Normal(1000, 50), 3, places=2, switch=0.9))
    warm = solved(group(Normal(1000, 50), 3, places=2, idle=Normal(1e9, 1), switch=0.9))
    assert isinstance(warm.reliability("a"), SimulatedGroup) and warm.error < 0.003
    t = np.linspace(1, 3000, 600)
    exact, rough = cold.curves(t), warm.curves(t)
    assert (abs(exact.P - rough.P) <= rough.errors.P).mean() > 0.99
    assert (abs(exact.f - rough.f) <= rough.errors.f).mean() > 0.99
    assert abs(cold.mttf - warm.mttf) <= warm.mttf_error < 0.01 * cold.mttf
    assert abs(cold.gamma_life(50) - warm.gamma_life(50)) <= warm.gamma_life_error(50)


def test_a_mean_that_the_trials_cannot_tell_is_withheld(calc):
    heavy = group(Weibull(0.1, 1000), 1, places=2, idle=Weibull(0.1, 1e9))
    model = project([heavy], "in>a>out", target_mttf=1e6)
    result = calc(model, "--json")
    assert result["mttf"] is None and "may be over 20 %: MTTF" in " ".join(result["notes"])
    assert 0 < result["P_error"][0] <= result["error"]
    assert "cannot tell" in next(verdicts(results_of(model)))


def test_every_approximate_index_is_printed_with_its_error():
    results = results_of(project([group(Weibull(2, 1000), 1)], "in>a>out", age=500))
    assert all("±" in value for _name, value in tables.indices_table(results).rows)


def test_an_approximate_number_shows_only_the_digits_that_it_has():
    assert format_approximate(3439.2468, 0.311, 6) == "3439.25 ± 0.32"
    assert format_approximate(3439.2468, 121, 6) == "3440 ± 130"
    assert format_approximate(3439.2468, 1e-9, 6) == "3439.25 ± 3.3e-3"
    assert format_approximate(1e-6, 2.02e-5) == "< 2.2e-5"
    assert format_approximate(5, math.inf) == "—"
    assert format_approximate_probability(0.8997895, 0.1002105, 0.00123) == "0.8998 ± 1.3e-3"


@pytest.mark.parametrize("others", [[], [1e6], [1e-3, 50, 1e9, 1e30]])
def test_availability_does_not_depend_on_the_other_times(others):
    rates = np.array([[-1e-4, 1e-4, 0], [0, -1 / 12, 1 / 12], [1 / 12, 0, -1 / 12]])
    repair = repair_of(solved(Block("a", life=Exponential(1e-4), repair=Gamma(2, 12))))
    t = np.array([1.0, 30, *others])
    found = repair.availability(t)
    exact = [expm(rates * min(time, 1e4))[0, 1:].sum() for time in t]
    assert (abs(found.U - exact) <= found.error).all() and found.error.max() < 1e-6
    assert found.U[0] == repair.availability(t[:1]).U[0]


def test_availability_swings_where_cycles_are_nearly_equal():
    repair = repair_of(solved(Block("a", life=Normal(1000, 4), repair=Normal(100, 3))))
    t = np.array([1050, 1600, 110_000 - 50, 110_000 + 500.0])
    n = np.arange(1, 200)[:, None]
    failed = stats.norm.cdf(t, 1100 * n - 100, np.sqrt(25 * n - 9))
    mended = stats.norm.cdf(t, 1100 * n, np.sqrt(25 * n))
    found = repair.availability(t)
    known = ~np.isnan(found.U)
    assert known[:2].all()
    assert (abs(found.U - (failed - mended).sum(axis=0)) <= found.error + 1e-12)[known].all()


def test_the_error_of_availability_grows_with_the_number_of_units():
    def error(count):
        block = Block("a", life=Weibull(2, 1e6), repair=Exponential(0.1), count=count)
        return repair_of(solved(block)).availability(np.array([1e5])).error[0]

    assert error(1000) == close(1000 * error(1), 0.01)


def test_a_system_that_may_stay_down_or_up_has_no_mean_time_there(calc):
    nodes = [rated("a", 1e-3, repair=Exponential(1)), fixed("b", 0.9)]
    series = calc(project(nodes, "in>a>b>out"), "--json")
    assert series["mean_down_time"] is None and series["mean_up_time"] == close(1000)
    assert "There is no mean down time" in " ".join(series["notes"])
    parallel = calc(project(nodes, "in>a>out in>b>out"), "--json")
    assert parallel["mean_up_time"] is None and parallel["mean_down_time"] == close(1)


def test_calc_tells_of_blocks_marked_as_failed(calc):
    nodes = [fixed("a", 0.9), fixed("b", 0.8)]
    model = project(nodes, "in>a>out in>b>out", failed=("a", "ghost"))
    result = calc(model, "--json")
    notes = " ".join(result["notes"])
    assert result["P"] == close([0.98]) and "P = 0.8;" in notes
    assert "Marked as failed: a." in notes and "“ghost” is marked as failed, but no" in notes
    assert "With the marked blocks failed" in calc(model)
