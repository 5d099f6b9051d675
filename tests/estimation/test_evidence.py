import math

import numpy as np
import pytest
from builders import project
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from scipy import stats
from sheets import text_of

from relgui import InputError
from relgui.drawing.layout import with_positions
from relgui.drawing.probability_paper import probability_plot
from relgui.drawing.shapes import Disc
from relgui.editing.observations import inspections_from, times_from, times_text
from relgui.editing.standby import whole_standby
from relgui.estimation import bounds, fitting
from relgui.estimation.estimates import law_of
from relgui.estimation.evidence import FailureTimes, Grouped, Hours, Strength, Trials
from relgui.estimation.sample import LifeSample
from relgui.estimation.strength import interference, safety_factor
from relgui.formats import rbd
from relgui.laws import Exponential, Fixed
from relgui.laws.ageing import Lognormal, Normal, Uniform, Weibull
from relgui.model.edits import changed
from relgui.model.problems import find_problems
from relgui.model.project import Block
from relgui.report.inputs.evidence import evidence_parts
from relgui.sheet.export import sheet_bytes

FAILED, SUSPENDED = (410.0, 730.0, 980.0, 1150.0, 1390.0, 1620.0), (500.0, 1700.0, 1700.0)
TIMES = FailureTimes(FAILED, SUSPENDED)
CENSORED = stats.CensoredData(FAILED, right=SUSPENDED)


def test_pass_or_fail_trials():
    low, high = bounds.failure_probability_bounds(10, 4, 0.95)
    assert (1 - high, 1 - low) == pytest.approx((0.30354, 0.84997), abs=5e-6)
    assert law_of(Trials(50, 1)) == Fixed(p=0.98)
    bound = law_of(Trials(50, 1, use="bound", confidence=0.95)).p
    assert bound == pytest.approx(0.90860, abs=5e-6)
    assert bound**50 + 50 * bound**49 * (1 - bound) <= 0.05  # rounded to the safe side
    assert law_of(Trials(10**9, 0, use="bound")).q == pytest.approx(math.log(10) / 1e9, rel=1e-5)
    assert law_of(Trials(50, 1, duration=10)).rate == pytest.approx(-math.log(0.98) / 10, rel=1e-5)


def test_the_trials_that_a_requirement_needs():
    assert bounds.trials_needed(0.999, 0.95) == 2995
    assert bounds.trials_needed(0.5, 0.75) == 2
    for failures in range(4):
        n = bounds.trials_needed(0.9, 0.8, failures)
        assert stats.binom.cdf(failures, n, 0.1) <= 0.2 < stats.binom.cdf(failures, n - 1, 0.1)


def test_hours_and_failures():
    assert 1 / law_of(Hours(10_000, 3, use="bound")).rate == pytest.approx(1496.83, abs=0.005)
    by_failure = law_of(Hours(10_000, 3, "failure", use="bound")).rate
    assert by_failure == pytest.approx(stats.chi2.ppf(0.9, 6) / 20_000, rel=1e-5)
    assert law_of(Hours(10_000, 3)) == Exponential(3e-4)


@pytest.mark.parametrize(
    ("name", "family", "parameters"),
    [
        ("weibull", stats.weibull_min, lambda law: (law.shape, law.scale)),
        ("lognormal", stats.lognorm, lambda law: (law.sigma, math.exp(law.mu))),
        ("gamma", stats.gamma, lambda law: (law.shape, law.scale)),
    ],
)
def test_censored_fits_agree_with_scipy(name, family, parameters):
    shape, _zero, scale = family.fit(CENSORED, 2, floc=0, scale=1000)
    assert parameters(law_of(replace(TIMES, law=name))) == pytest.approx((shape, scale), rel=1e-4)


def test_fits_with_closed_forms():
    everything = np.array(FAILED + SUSPENDED)
    assert law_of(replace(TIMES, law="exponential")).rate == pytest.approx(
        6 / everything.sum(), rel=1e-5
    )
    assert law_of(replace(TIMES, law="rayleigh")).sigma == pytest.approx(
        math.sqrt((everything**2).sum() / 12), rel=1e-5
    )
    lives = 1000 + np.array(FAILED) / 20
    law = law_of(FailureTimes(tuple(lives.tolist()), law="normal"))
    assert (law.mu, law.sigma) == pytest.approx((lives.mean(), lives.std()), rel=1e-5)


def test_grouped_counts():
    evidence = Grouped(100, ((100, 5), (200, 12), (300, 0), (400, 30)))
    spans = [(1e-9, 100)] * 5 + [(100, 200)] * 12 + [(300, 400)] * 30
    data = stats.CensoredData(interval=spans, right=[400] * 53)
    shape, _zero, scale = stats.weibull_min.fit(data, 2, floc=0, scale=500)
    assert (law_of(evidence).shape, law_of(evidence).scale) == pytest.approx(
        (shape, scale), rel=1e-4
    )
    table = list(evidence_parts(evidence, "h"))[1]
    assert table.rows[1] == ("100…200", "12", "83", "0.83", "1.2e-3", "1.2632e-3")


def test_plotting_positions_allow_for_suspensions():
    _times, Q = LifeSample.of(FailureTimes((10, 30, 40), (20,))).plotting_positions()
    assert pytest.approx((np.array([1, 1 + 4 / 3, 1 + 8 / 3]) - 0.3) / 4.4) == Q


def test_the_quantiles_of_a_law_lie_on_its_line():
    Q = np.array([0.1, 0.5, 0.9])
    plot = probability_plot(Weibull(2, 100), 100 * np.sqrt(-np.log(1 - Q)), Q, True, "t")
    frame = plot.shapes[0].rect
    points = [shape.centre for shape in plot.shapes if isinstance(shape, Disc)]
    assert [x / frame.width + y / frame.height for x, y in points] == pytest.approx([1, 1, 1])


def test_load_against_strength():
    assert law_of(Strength(Normal(40, 4), Normal(30, 3))) == Fixed(p=0.97725)
    assert safety_factor(Normal(100, 3), Normal(10, 0.5), 0.999) == pytest.approx(1.18985, abs=5e-6)
    assert safety_factor(Normal(100, 50), Normal(10, 0.5), 0.999) is None
    assert safety_factor(Normal(100, 3), Normal(1e-300, 1), 0.999) is None
    for margin in (0.1, 4):
        Q = interference(Lognormal(5 + margin, 0.3), Lognormal(5, 0.4))[1]
        assert pytest.approx(stats.norm.sf(margin / 0.5), rel=1e-7, abs=0) == Q
    assert interference(Exponential(mean=9), Exponential(mean=1)) == pytest.approx((0.9, 0.1))
    assert interference(Uniform(1, 3), Uniform(0, 2)) == pytest.approx((7 / 8, 1 / 8))


@pytest.mark.parametrize(
    ("evidence", "cause"),
    [
        (Trials(20, 0), "Use the bound"),
        (Trials(2, 3), "more failures than trials"),
        (Trials(9, 1, confidence=90), "γ = 90 is outside"),
        (Hours(100, 0, "failure", use="bound"), "not stopped by one"),
        (FailureTimes((5, 5), (9,)), "two or more different times"),
        (FailureTimes((5, 0)), "above 0"),
        (FailureTimes((1, 2, 5, 4000), law="normal"), "do not determine"),
        (replace(TIMES, use="bound"), "Give the time"),
        (Grouped(3, ((10, 2), (20, 2))), "more failures than units"),
        (Grouped(9, ((20, 2), (10, 2))), "order of time"),
        (Grouped(4, ((10, 4),), law="exponential"), "do not determine"),
        (Grouped(4, ((10, 0), (20, 2), (30, 2))), "do not determine"),
    ],
)
def test_evidence_that_gives_no_law_says_why(evidence, cause):
    with pytest.raises(InputError, match=cause):
        law_of(evidence)


_times = st.lists(st.floats(1e-6, 1e9) | st.integers(1, 9), max_size=6).map(tuple)
_fitted = {
    "law": st.sampled_from(list(fitting.FAMILIES)),
    "use": st.sampled_from(["estimate", "bound"]),
    "bound_at": st.floats(1e-9, 1e12),
}


@settings(max_examples=settings().max_examples // 5)
@given(
    st.builds(FailureTimes, _times, _times, **_fitted)
    | st.builds(
        Grouped,
        st.integers(0, 30),
        st.lists(st.tuples(st.floats(0.1, 1e4), st.integers(0, 9)), max_size=4).map(
            lambda rows: tuple(sorted(rows))
        ),
        **_fitted,
    )
)
def test_any_sample_gives_a_sound_law_or_a_reason(evidence):
    try:
        list(evidence_parts(evidence, "h"))
    except InputError:
        return
    assert not law_of(evidence).validation_errors()


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("410; 730,5\t1e3", (410, 730.5, 1000)),
        ("410, 730, 980,", (410, 730, 980)),
        ("410 730 980", (410, 730, 980)),
        ("410\r\n1\xa0200\r\n\r\n5 (2)", (410, 1200, 5, 5)),
    ],
)
def test_times_as_they_are_pasted(text, times):
    assert times_from(text) == times == times_from(times_text(times))


@pytest.mark.parametrize(
    "text",
    [
        "5\n410,730,980",
        "5\n1 200",
        "5\n1 000; 7",
        "5\nsoon",
        "\n1 200; 2 500",
        "\n410 1 200",
        "\n120 500; 7",
    ],
)
def test_a_doubtful_line_is_named(text):
    with pytest.raises(InputError, match="Line 2"):
        times_from(text)


@given(st.text() | st.text("0123456789 ,.;()\n\te-"))
def test_any_list_gives_numbers_or_a_reason(text):
    for read in (times_from, inspections_from):
        try:
            assert np.isfinite(np.array(read(text), dtype=float)).all()
        except InputError as error:
            assert "Line" in str(error) or "up to" in str(error)


def evidenced(evidence):
    return with_positions(
        project([Block("1", life=law_of(evidence), evidence=evidence)], "in>1>out")
    )


@pytest.mark.parametrize(
    ("evidence", "words"),
    [
        (Trials(10, 4, required=0.999, confidence=0.95), ["0.303537 0.849972", "0 2995"]),
        (
            Hours(10_000, 3, use="bound"),
            ["1496.83", "90 % confidence (one-sided)", "no stated confidence"],
        ),
        (
            replace(TIMES, use="bound", bound_at=100),
            ["500; 1700(2)", "Probability plot", "approximate"],
        ),
        (Strength(Normal(100, 3), Normal(90, 4.5), required=0.999), ["1.18985"]),
    ],
)
def test_evidence_is_saved_and_printed(evidence, words):
    model = rbd.decode(rbd.encode(evidenced(evidence)))
    assert model.blocks[0].evidence == evidence and not find_problems(model)
    text = text_of(sheet_bytes(model))
    assert [word for word in words if word not in text] == []


def test_evidence_that_no_longer_bears_a_block_out_is_a_warning():
    model = evidenced(replace(TIMES, use="bound", bound_at=100))
    assert "another time" in find_problems(replace(model, mission_time=200))[0].message
    (problem,) = find_problems(changed(model, ["1"], life=Weibull(2, 5000)))
    assert "no longer" in problem.message and not problem.blocking
    text = text_of(sheet_bytes(changed(model, ["1"], life=Weibull(2, 5000))))
    assert "is used" not in text and "The calculation does not use" in text
    grouped = whole_standby(model, model.system, ["1"]).project
    assert not find_problems(grouped) and "Probability plot" in text_of(sheet_bytes(grouped))
