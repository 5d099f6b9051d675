import math

import numpy as np
import pytest
from builders import project, rated
from msgspec.structs import replace
from scipy.optimize import brentq

from relgui import InputError, analyze
from relgui.analysis.uncertainty.bounding import ageing_exponent, bounding_systems
from relgui.analysis.uncertainty.propagation import entered_value
from relgui.laws import Exponential, Gamma, Uniform, Weibull
from relgui.model.dependence import CommonCause, Phase, ProofTest
from relgui.model.edits import changed
from relgui.model.project import Block

AGEING = Block("a", life=Exponential(mean=100), unknown_ageing=True)
RANGED = rated("a", 2e-3, rate_range=(1e-3, 5e-3))


def ends(model):
    return bounding_systems(analyze(model), model.asked)[:2]


def test_a_block_that_is_known_by_its_mean_life_and_to_be_ageing():
    worst, best = (
        each.curves([0, 50, 110, 150, 200]).P for each in ends(project([AGEING], "in>a>out"))
    )
    assert worst == pytest.approx([1, math.exp(-0.5), 0, 0, 0])
    assert best == pytest.approx([1, 1, 0.823866, 0.417188, 0.203188], abs=5e-7)


@pytest.mark.parametrize("ratio", [1.0005, 1.002, 3, 50])
def test_the_exponent_solves_its_equation(ratio):
    root = brentq(lambda x: x / ratio + math.expm1(-x), 1e-5, 100, xtol=1e-15)
    assert ageing_exponent(np.array([ratio])).item() == pytest.approx(root, rel=1e-8)


@pytest.mark.parametrize(
    "law", [Exponential(0.01), Weibull(3, 100), Gamma(2, 50), Uniform(90, 110)]
)
def test_a_system_of_ageing_laws_lies_within_its_bounds(law):
    blocks = [replace(AGEING, life=law, count=3, need=2, load=2), rated("b", 1e-2)]
    model, times = project(blocks, "in>a>out in>b>out"), np.linspace(1, 500, 60)
    worst, best = (each.curves(times).P for each in ends(model))
    own = analyze(model).curves(times).P
    assert (worst <= own + 1e-12).all() and (own <= best + 1e-12).all() and (worst < best).all()


def test_least_and_greatest_rates_bound_each_question():
    pair, rates = project([replace(RANGED, count=2, need=1)], "in>a>out"), np.array([5e-3, 1e-3])
    single = changed(pair, "a", count=1)
    for model, expected in (
        (pair, np.expm1(-100 * rates) ** 2),
        (changed(pair, "a", repair=Exponential(0.1)), (rates / (rates + 0.1)) ** 2),
        (changed(single, "a", proof_test=ProofTest(50)), 1 + np.expm1(-50 * rates) / (50 * rates)),
    ):
        assert [entered_value(each, model.asked) for each in ends(model)] == pytest.approx(expected)
    assert [each.mttf for each in ends(pair)] == pytest.approx(1.5 / rates)


@pytest.mark.parametrize(
    ("block", "settings", "words"),
    [
        (RANGED, {"common_causes": (CommonCause("c", ("a", "b"), 0.1),)}, "common cause"),
        (AGEING, {"phases": (Phase(100, "system", loads={"a": 2}),)}, "phases"),
        (replace(AGEING, proof_test=ProofTest(10)), {}, "PFDavg"),
    ],
)
def test_bounds_that_would_not_hold_are_refused(block, settings, words):
    with pytest.raises(InputError, match=f"Block a: .*{words}"):
        ends(project([block, rated("b", 1e-3)], "in>a>b>out", **settings))
