import math
import random

import numpy as np
import pytest
from builders import case, fixed, project, random_project, rated
from scipy.stats import binom

from relgui import analyze
from relgui.analysis import simulated_lives
from relgui.analysis.simulated_lives import simulate_lives
from relgui.analysis.simulation import simulate
from relgui.model.project import Simulation

NAMES = "lab2-bridge mixed switch voting beta-bridge load-ageing mirror power"
MODELS = {name: case(name) for name in NAMES.split()}
MODELS |= {f"random {seed}": random_project(random.Random(seed)) for seed in range(6)}
MODELS["window"] = project([rated("a", 1e-2, window=(50, 120), storage_rate=1e-3)], "in>a>out")


@pytest.mark.parametrize("name", MODELS)
def test_the_curve_and_the_mean_agree_with_the_exact_ones(name):
    model, settings = MODELS[name], Simulation(20_000, 1)
    lives, exact = simulate_lives(model, settings), analyze(model)
    times = np.linspace(0, lives.horizon(), 7)
    failures, Q = np.round(20_000 * lives.curve(times).Q), exact.curves(times).Q
    assert (binom.ppf(1e-5, 20_000, Q) <= failures).all()
    assert (failures <= binom.isf(1e-5, 20_000, Q)).all()
    if lives.ages:
        assert lives.mean == pytest.approx(exact.mttf, abs=2 * (lives.mean_error or 0))


@pytest.mark.parametrize("name", ["lab2-bridge", "mixed", "switch"])
def test_the_curve_passes_through_the_estimate_at_one_time(name, monkeypatch):
    monkeypatch.setattr(simulated_lives, "_MAX_CELLS", 30_000)
    model, settings = MODELS[name], Simulation(70_000, 5)
    curve = simulate_lives(model, settings).curve(np.array([float(model.mission_time)]))
    estimate = simulate(model, model.mission_time, settings)
    assert (curve.Q, curve.low, curve.high) == pytest.approx((estimate.Q, *estimate.interval))


def test_the_error_of_the_mean_is_that_of_an_exponential_life():
    lives = simulate_lives(project([rated("a", 1e-2)], "in>a>out"), Simulation(40_000, 1))
    assert lives.mean_error == pytest.approx(1.96 * 100 / 200, rel=0.03)


def test_a_fixed_probability_decides_at_once_or_never():
    blocks = [fixed("a", 0.5), rated("b", 1e-2)]
    series, parallel = (
        simulate_lives(project(blocks, wires), Simulation(40_000, 1))
        for wires in ("in>a>b>out", "in>a>out in>b>out")
    )
    assert series.mean == pytest.approx(50, rel=0.03)
    assert (parallel.mean, parallel.mean_error) == (math.inf, None)
