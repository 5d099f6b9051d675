from pathlib import Path

import numpy as np
import pytest
from builders import project, rated
from msgspec.structs import replace
from scipy.integrate import quad

from relgui import analyze, load
from relgui.analysis.repair import RepairAnalysis, annual_downtime
from relgui.editing.time_units import converted_to
from relgui.editing.typed_data import data_text, with_data
from relgui.errors import InputError
from relgui.formats import rbd
from relgui.laws import Exponential, Gamma, Lognormal, Normal, Rayleigh, Uniform, Weibull
from relgui.laws.forms import RATE_FORM
from relgui.model.design_settings import Spares
from relgui.model.parameters import equal_with_expressions, with_values
from relgui.model.problems import find_problems
from relgui.model.project import Block, NamedValue, Option, Steps
from relgui.text.arithmetic import computed
from relgui.text.quantities import with_time_unit
from relgui.text.units import HOURS_IN

ROOT = Path(__file__).parents[2]
FILES = sorted([*ROOT.glob("tests/frozen/*/*.rbd"), *ROOT.glob("resources/examples/*.rbd")])


def probabilities(model):
    curves = analyze(model).curves(model.mission_time * np.array([0.3, 1, 2]))
    return [*curves.P, *curves.Q]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_converting_keeps_the_results(path):
    old = load(path)
    if old.time_unit not in HOURS_IN:
        old = replace(old, time_unit="min")
    new = rbd.decode(rbd.encode(converted_to(old, "d" if old.time_unit == "yr" else "yr")))
    hours = [model.mission_time * HOURS_IN[model.time_unit] for model in (old, new)]
    assert hours[1] == pytest.approx(hours[0], rel=1e-14)
    assert len(find_problems(new)) == len(find_problems(old))
    assert probabilities(new) == pytest.approx(probabilities(old), rel=1e-6, abs=0)
    if old.baseline:
        before, after = (replace(model, diagrams=model.baseline) for model in (old, new))
        assert probabilities(after) == pytest.approx(probabilities(before), rel=1e-6, abs=0)
    if old.asks_availability and not old.lifecycle:  # a life cycle has a test of its own
        before, after = (RepairAnalysis(analyze(m), steady_only=True).indices for m in (old, new))
        assert after.availability == pytest.approx(before.availability, rel=1e-9, abs=0)
        assert annual_downtime(after) == pytest.approx(annual_downtime(before), rel=1e-9)


def test_settings_and_design_inputs_are_converted():
    options = (Option(Exponential(fit=1000), cost=48),)
    block = rated("a", 0.5, working_time=12, window=(6, 48), storage_rate=0.25, options=options)
    settings = {"table": Steps(24, 240, 12), "spares": Spares(0.9, period=72), "age": 96}
    old = project([block], "in>a>out", time=48, target_mttf=120, target=0.9, **settings)
    new = converted_to(old, "d")
    assert (new.mission_time, new.target_mttf, new.age, new.target) == (2, 5, 4, 0.9)
    assert (new.table, new.spares) == (Steps(1, 10, 0.5), Spares(0.9, period=3))
    (block,) = new.blocks
    assert (block.working_time, block.window, block.storage_rate) == (0.5, (0.25, 2), 6)
    assert block.options == (Option(Exponential(rate=2.4e-5), cost=48),)
    with pytest.raises(InputError, match="“km” does not convert"):
        converted_to(old, "km")


def test_expressions_follow_their_parameters_and_come_back_as_typed():
    blocks = [
        Block("a", life=Exponential(computed(4e-3, "(N)/(1000)")), repair=Exponential(mean=7.3)),
        Block("b", life=Lognormal(computed(6, "N+2"), 1), repair=Lognormal(2.5, 0.6)),
    ]
    old = project(blocks, "in>a>b>out", time=computed(40, "10N"), parameters=(NamedValue("N", 4),))
    new = converted_to(old, "yr")
    before, after = (probabilities(with_values(model, {"N": 5})) for model in (old, new))
    assert after == pytest.approx(before, rel=1e-12)
    assert equal_with_expressions(converted_to(new, "h"), old)


@pytest.mark.parametrize(
    "text",
    [
        "MTBF=48000; MTTR=8", "mttr = 8, mttf = 48 000", "MTBF 48000 h MTTR 480 min",
        "ьеиа=2000 сут; ьеек=8", "То = 48000; Тв = 8 ч", "наработка=48 тыс. ч; ремонт=8;",
        "48000 h; MTTR=8",
    ],
)  # fmt: skip
def test_mtbf_and_mttr_are_typed_together(text):
    with with_time_unit("h"):
        block = with_data(Block("a"), text, RATE_FORM)
    assert (block.life, block.repair) == (Exponential(mean=48000), Exponential(mean=8))
    assert data_text(block) == "MTBF = 48000; MTTR = 8"


def test_either_is_typed_alone():
    block = rated("a", 1e-3, repair=Exponential(rate=0.5))
    assert with_data(block, data_text(block), RATE_FORM) == block
    assert with_data(block, "MTTR=8", RATE_FORM) == replace(block, repair=Exponential(mean=8))
    assert with_data(block, "MTBF=9", RATE_FORM) == replace(block, life=Exponential(mean=9))
    assert with_data(block, "MTTR=", RATE_FORM) == replace(block, repair=None)
    for text in ("MTBF=1; λ=2", "MTXX=5", "=5", "MTTR=-1", "MTTR=1;2"):
        with pytest.raises(InputError):
            with_data(block, text, RATE_FORM)


@pytest.mark.parametrize(
    "law",
    [Weibull(1.7, 5), Rayleigh(3), Normal(2, 3), Lognormal(1, 0.4), Gamma(2, 3), Uniform(1, 4)],
)
def test_the_mean_that_a_block_shows_is_the_integral_of_p(law):
    area, _error = quad(lambda t: law.value(np.array([t])).P[0], 0, 100, points=[1, 4])
    assert law.mean_time() == pytest.approx(area, rel=1e-7)
