import math

import numpy as np
import pytest
from brute_force import Truth
from builders import case, grid, project, projects, rated
from hypothesis import assume, given
from scipy import stats
from scipy.integrate import quad

import relgui
from relgui.formats import rbd
from relgui.laws import (
    Exponential,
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
from relgui.model.edits import changed
from relgui.model.problems import find_problems
from relgui.model.project import Block

KNOWN = [
    (Weibull(0.2, 1000), stats.weibull_min(0.2, scale=1000)),
    (Weibull(1.5, 1000), stats.weibull_min(1.5, scale=1000)),
    (Weibull(300, 1000), stats.weibull_min(300, scale=1000)),
    (Rayleigh(700), stats.rayleigh(scale=700)),
    (Normal(500, 400), stats.truncnorm(-1.25, np.inf, 500, 400)),
    (Normal(1000, 0.5), stats.norm(1000, 0.5)),
    (Lognormal(7, 0.5), stats.lognorm(0.5, scale=math.exp(7))),
    (Lognormal(2, 4), stats.lognorm(4, scale=math.exp(2))),
    (Gamma(0.3, 900), stats.gamma(0.3, scale=900)),
    (Gamma(400, 2), stats.gamma(400, scale=2)),
    (Uniform(200, 900), stats.uniform(200, 700)),
    (Exponential(mean=250), stats.expon(scale=250)),
]


def close(value, tolerance=1e-9):
    return pytest.approx(value, rel=tolerance, abs=0)


def alone(law, **more):
    return relgui.analyze(project([Block("a", life=law, **more)], "in>a>out"))


def pair(a, b):
    return relgui.analyze(project([Block("a", life=a), Block("b", life=b)], "in>a>out in>b>out"))


@pytest.mark.parametrize(("law", "known"), KNOWN, ids=[str(law) for law, _ in KNOWN])
def test_each_law_agrees_with_scipy(law, known):
    analysis, t = alone(law), known.ppf([1e-4, 0.1, 0.5, 0.9999])
    curves = analysis.curves(t)
    assert [*curves.P, *curves.Q, *curves.f] == close(
        [*known.sf(t), *known.cdf(t), *known.pdf(t)], 1e-8
    )
    assert analysis.mttf == close(known.mean())
    assert analysis.moments[1] == close(known.std(), 1e-3)
    assert analysis.gamma_life(90) == close(known.ppf(0.1))
    assert law.time_at(-known.logsf(t)) == close(t, 1e-7)
    assert rbd.decode(rbd.encode(analysis.project)) == analysis.project
    assert not np.isnan(analysis.curves([0, 1e-300, 1e6, 1e30, 1e300]).hazard).any()


@pytest.mark.parametrize(
    "law",
    [
        Exponential(per_million=2),
        Exponential(fit=2000),
        Exponential(mean=5e5),
        Exponential(p=math.exp(-0.002), time=1000),
    ],
)
def test_forms_of_a_rate_mean_the_same_and_are_kept(law):
    analysis = alone(law)
    assert analysis.curves(10).hazard == close([2e-6])
    assert rbd.decode(rbd.encode(analysis.project)).blocks[0].life == law


def test_mixture_and_product():
    early, wear = stats.expon(scale=50), stats.weibull_min(3, scale=1000)
    laws = Exponential(mean=50), Weibull(3, 1000)
    t = np.array([1e-9, 30, 900])
    mixed = alone(Mixture((Part(laws[0], 0.1), Part(laws[1], 0.9))))
    assert close(0.1 * early.cdf(t) + 0.9 * wear.cdf(t)) == mixed.curves(t).Q
    assert mixed.curves(t).f == close(0.1 * early.pdf(t) + 0.9 * wear.pdf(t))
    assert mixed.mttf == close(0.1 * 50 + 0.9 * wear.mean())
    assert mixed.curves(1e6).hazard == close([0.02])
    both = alone(Product((Part(laws[0]), Part(laws[1], 2))))
    assert close(early.sf(t) * wear.sf(t) ** 2) == both.curves(t).P
    assert both.mttf == close(quad(lambda x: early.sf(x) * wear.sf(x) ** 2, 0, 3000)[0])


def test_duty_and_factors():
    duty = alone(Exponential(1.608e-6), window=(0, 2.42), storage_rate=3.2e-8)
    assert pytest.approx([0.99990405], abs=5e-9) == duty.curves(2.42 + 2877).P
    late = alone(Exponential(0.01), window=(100, 200), storage_rate=0.001, load=2, environment=1.5)
    assert late.curves([50, 150, 250]).hazard == close([0.001, 0.03, 0.001])
    stored = -math.expm1(-0.1) / 0.001
    assert late.mttf == close(
        stored + math.exp(-0.1) * -math.expm1(-3) / 0.03 + math.exp(-3.1) / 0.001
    )
    assert alone(Exponential(0.01), window=(0, 10)).mttf == math.inf


@pytest.mark.parametrize(("shape", "rate"), [(0.3, math.inf), (0.5, 0.01), (0.7, 0)])
def test_the_rate_at_zero_is_its_limit(shape, rate):
    """Q of the pair starts as (t/100)^(2·shape)."""
    assert alone(Weibull(shape, 100)).curves(0).hazard == [math.inf]
    assert pair(Weibull(shape, 100), Weibull(shape, 100)).curves(0).hazard == close([rate])


@given(projects(8))
def test_far_out_the_rate_is_that_of_the_hardiest_path(model):
    truth = Truth(model)
    rates = sorted(
        sum(truth.blocks[b].life.rate for b in path) for path in truth.minimal_sets(False)
    )
    assume(len(rates) == 1 or rates[1] == rates[0] or rates[1] - rates[0] > 1e-6)
    assert relgui.analyze(model).curves(1e8).hazard == close([rates[0]], 1e-7)


def test_the_far_tail_of_meshes_counts_groups_and_laws():
    mesh = grid(4)
    mesh = changed(mesh, list(mesh.node_by_id), life=Exponential(1e-3))
    assert relgui.analyze(mesh).curves(1e7).hazard == close([4e-3])
    assert relgui.analyze(project([rated(1, 1e-3, count=5, need=3)], "in>1>out")).curves(
        1e7
    ).hazard == close([3e-3])
    assert pair(Weibull(2, 10), Weibull(3, 10)).curves(1e4).hazard == close([200])
    # Two cold spares, x = λt: P is exp(−x)·(1 + 0.9x + 0.405x²).
    x = 5000
    expected = 1e-3 * (1 - (0.9 + 0.81 * x) / (1 + 0.9 * x + 0.405 * x**2))
    assert relgui.analyze(case("switch")).curves(5e6).hazard == close([expected])
    assert alone(Gamma(3, 1000)).curves(5e6).hazard == close([1e-3 * x**2 / 2 / (1 + x + x**2 / 2)])


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (Weibull(0, 10), "β = 0 is outside 0.05…1000"),
        (Uniform(5, 5), "b must be above a"),
        (Exponential(rate=1e-3, mean=1), "exactly one of"),
        (Mixture((Part(Weibull(1, 1), 0.3), Part(Weibull(2, 1), 0.6))), "add up to 0.9"),
        (Product((Part(Gamma(1, -1)),)), "Part 1: θ = -1"),
    ],
)
def test_parameters_outside_a_laws_range(law, words):
    (problem,) = find_problems(project([Block("a", life=law)], "in>a>out"))
    assert words in problem.message
