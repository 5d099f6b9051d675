"""Samples that are solved as arrays are held against closed forms, and against one at a time."""

import math

import numpy as np
import pytest
from builders import case, fixed, project, rated
from msgspec.structs import replace
from scipy import integrate, stats

from relgui import InputError, analyze
from relgui.analysis.uncertainty import propagation
from relgui.analysis.uncertainty.percentile_curves import percentile_band
from relgui.analysis.uncertainty.propagation import entered_value, propagate
from relgui.analysis.uncertainty.sampler import DataSampler
from relgui.analysis.uncertainty.sources import uncertain_data
from relgui.editing.rate_factor import with_rate_factor
from relgui.estimation.estimates import law_of
from relgui.estimation.evidence import FailureTimes, Grouped, Hours, Strength, Trials
from relgui.laws import Exponential, Lognormal, Normal, Weibull
from relgui.model.dependence import CommonCause, ProofTest
from relgui.model.edits import changed
from relgui.model.project import Block, Diagram, Link, Mirror, Standby, Subsystem, Unit
from relgui.model.uncertain_data import DataSampling, DesignEstimate

SIGMA = math.log(3) / 1.644854
FACTOR = stats.lognorm(SIGMA, scale=math.exp(-(SIGMA**2) / 2))
REPAIR = Exponential(mean=10)
PARALLEL = "in>a>out in>b>out"


def spread_of(model, samples=100_000):
    return propagate(uncertain_data(analyze(model)), model.asked, DataSampling(samples))


def points(spread):
    return [spread.quantile(share) for share in (0.05, 0.5, 0.95)]


def alone(block, **settings):
    return project([block], f"in>{block.id}>out", **settings)


def evidenced(evidence, **more):
    return Block("a", life=law_of(evidence), evidence=evidence, **more)


def test_a_pair_whose_one_rate_is_known_within_a_factor_of_three():
    spread = spread_of(alone(rated("a", 1e-5, count=2, need=1, error_factor=3), time=1000), 400_000)
    assert spread.mean == pytest.approx(1.52491228e-4, rel=0.01)
    assert points(spread) == pytest.approx([7.093487e-6, 6.350207e-5, 5.624703e-4], rel=0.015)
    assert abs(spread.mean - 1.52491228e-4) < 2 * spread.mean_error
    assert abs(spread.quantile(0.95) - 5.624703e-4) < 2 * spread.quantile_error(0.95)


def test_copies_mirrors_and_parts_of_one_type_share_a_draw_and_other_blocks_do_not():
    a, b = (rated(id, 1e-6, error_factor=3) for id in "ab")
    inner = Diagram("inner", nodes=(replace(a, id="c"),), links=(Link("in", "c"), Link("c", "out")))
    copies = project([Subsystem(id, diagram="inner") for id in "ab"], PARALLEL, inner)
    apart = project([a, b], PARALLEL)
    for model, mean in (
        (copies, 1e-8 * math.exp(SIGMA**2)),
        (changed(apart, "ab", part_type="pump"), 1e-8 * math.exp(SIGMA**2)),
        (apart, 1e-8),
        (project([a, Mirror("b", of="a")], PARALLEL), 1e-4),
    ):
        assert spread_of(model).mean == pytest.approx(mean, rel=0.03)


def group(life, idle=None, **more):
    units = {
        "active": (Unit("u", life=life),),
        "spares": (Unit("s", life=life, idle=idle, count=2),),
    }
    return Standby("a", **units, **more)


def mixed(a, b=None, **settings):
    b = b or rated("b", 2e-3, repair=a.repair, proof_test=getattr(a, "proof_test", None))
    c = rated("c", 1e-5, repair=a.repair or b.repair)
    return project([a, b, c], "in>a>c>out in>b>c", **settings)


CAUSE = {"common_causes": (CommonCause("cause", ("a", "b"), 0.2),)}
AGEING = Block("a", life=Weibull(2, 400))
TEST = ProofTest(30, first=10, diagnosed=0.5, coverage=0.9)
MODELS = {
    "ageing under load": mixed(replace(AGEING, load=2, count=3, need=2)),
    "a window": mixed(rated("a", 1e-3, window=(10, 60), storage_rate=1e-4)),
    "a fixed probability": mixed(fixed("a", 0.9)),
    "standby": mixed(group(Exponential(5e-3), Exponential(1e-3), switch=0.9)),
    "ageing hot standby": mixed(group(Weibull(2, 200), Weibull(2, 200))),
    "a cause": mixed(rated("a", 1e-3, count=2, need=1), **CAUSE),
    "a cause of fixed probabilities": mixed(fixed("a", 0.9), fixed("b", 0.8), **CAUSE),
    "a cause of ageing blocks": mixed(AGEING, Block("b", life=Weibull(2, 300)), **CAUSE),
    "a shared load": case("load-ageing"),
    "shorts": case("short-bridge"),
    "shorts of several units": case("short-pair"),
    "phases": case("phases"),
    "repair": mixed(rated("a", 1e-3, count=3, need=2, repair=REPAIR)),
    "repair by one crew": mixed(rated("a", 1e-2, count=3, need=2, repair=REPAIR, crews=1)),
    "repair of what ages": mixed(Block("a", life=Lognormal(6, 1), repair=REPAIR)),
    "repaired standby": mixed(group(Exponential(2e-2), repair=REPAIR, crews=1)),
    "a repaired cause": mixed(rated("a", 1e-3, repair=REPAIR), **CAUSE),
    "repair beside a fixed probability": mixed(fixed("a", 0.9), rated("b", 1e-3, repair=REPAIR)),
    "tests": mixed(rated("a", 1e-3, count=2, need=1, proof_test=TEST, repair=REPAIR)),
    "tests of what ages": mixed(replace(AGEING, proof_test=ProofTest(30))),
    "a tested cause": mixed(rated("a", 1e-3, proof_test=ProofTest(30)), **CAUSE),
    "tests beside standby": mixed(group(Exponential(5e-3)), rated("b", 1e-3, proof_test=TEST)),
}


@pytest.mark.parametrize("name", MODELS)
def test_each_sample_is_solved_as_the_project_with_those_data_would_be(name):
    model = MODELS[name]
    model = changed(model, [element.id for element in model.elements], error_factor=4)
    sampler = DataSampler(uncertain_data(analyze(model)))
    index, _error = propagation._leading_index(sampler, model.asked)
    scores = 1.5 * np.random.default_rng(2).standard_normal((len(sampler.data.sources), 4))
    samples = sampler.solved(scores)
    expected = []
    for column in range(4):
        sample = model
        for id, drawn in samples.draws.items():
            sample = with_rate_factor(sample, [sample.node_by_id[id]], drawn.factors[column])
        expected.append(entered_value(analyze(sample), model.asked))
    assert index(samples) == pytest.approx(expected, rel=1e-5)


def test_downtime_and_pfd_have_the_percentiles_of_their_closed_forms():
    rates = 1e-4 * FACTOR.ppf([0.05, 0.5, 0.95])
    block = rated("a", 1e-4, error_factor=3)
    repaired = spread_of(alone(replace(block, repair=REPAIR), target_availability=0.999))
    assert points(repaired) == pytest.approx(10 * rates / (1 + 10 * rates), rel=0.015)
    assert repaired.target_met.chance == pytest.approx(FACTOR.cdf(1 / 0.999), abs=0.005)
    tested = spread_of(alone(replace(block, proof_test=ProofTest(500)), time=5000))
    assert points(tested) == pytest.approx(1 + np.expm1(-500 * rates) / (500 * rates), rel=0.015)


def test_the_chance_to_meet_a_target_of_P_and_of_MTTF():
    pair = rated("a", 1e-3, count=2, need=1, error_factor=3)
    spread = spread_of(alone(pair, target=0.99, target_mttf=1000), 20_000)
    assert spread.target_met.chance == pytest.approx(FACTOR.cdf(-10 * math.log(0.9)), abs=0.01)
    assert spread.mean_life_met.chance == pytest.approx(FACTOR.cdf(1.5), abs=0.01)


def test_the_shares_of_a_product_are_those_of_the_variances_of_its_logarithms():
    factors = {"a": 2, "b": 10, "c": 3}
    blocks = [rated(id, 1e-8, error_factor=factor) for id, factor in factors.items()]
    spread = spread_of(project(blocks, f"{PARALLEL} in>c>out"), 400_000)
    variances = np.log(list(factors.values())) ** 2
    assert spread.shares == pytest.approx(variances / variances.sum(), abs=0.01)


def test_a_block_that_hardly_matters_ranks_last_however_wide_its_factor():
    blocks = [rated("a", 1e-9, error_factor=10), rated("b", 1e-3, error_factor=1.5)]
    assert spread_of(project(blocks, "in>a>b>out"), 10_000).shares == pytest.approx(
        [0, 1], abs=0.01
    )


@pytest.mark.parametrize(
    ("evidence", "hazard"),
    [
        (Hours(10_000, 3), stats.gamma(3.5, scale=0.01)),
        (Hours(10_000, 0, use="bound"), stats.gamma(0.5, scale=0.01)),
        (Hours(10_000, 3, "failure"), stats.gamma(3, scale=0.01)),
        (FailureTimes((1000, 3000, 6000), law="exponential"), stats.gamma(3, scale=0.01)),
        (FailureTimes((100, 200, 300), law="rayleigh"), stats.gamma(3, scale=1 / 14)),
    ],
)
def test_times_on_test_give_a_gamma_posterior(evidence, hazard):
    expected = -np.expm1(-hazard.ppf([0.05, 0.5, 0.95]))
    assert points(spread_of(alone(evidenced(evidence)), 200_000)) == pytest.approx(
        expected, rel=0.04
    )


def test_trials_give_a_beta_posterior():
    q = stats.beta(2.5, 48.5).ppf([0.05, 0.5, 0.95])
    assert points(spread_of(alone(evidenced(Trials(50, 2))))) == pytest.approx(q, rel=0.02)
    timed = alone(evidenced(Trials(50, 2, duration=50), load=3))
    assert points(spread_of(timed)) == pytest.approx(1 - (1 - q) ** 6, rel=0.02)


def test_a_fitted_lognormal_law_has_the_bounds_of_the_noncentral_t():
    """With this prior, the posterior's percentiles of Q are the exact confidence bounds."""
    times = (120, 180, 260, 310, 450, 700)
    spread = spread_of(alone(evidenced(FailureTimes(times, law="lognormal")), time=150))
    logs = np.log(times)
    observed = math.sqrt(6) * (logs.mean() - math.log(150)) / logs.std(ddof=1)
    for share in (0.05, 0.5, 0.95):
        shift = math.sqrt(6) * stats.norm.isf(spread.quantile(share))
        assert stats.nct.cdf(observed, 5, shift) == pytest.approx(share, abs=0.006)


@pytest.mark.parametrize(
    "evidence",
    [
        FailureTimes((120, 180, 260, 310), suspensions=(400, 400, 90)),
        Grouped(30, ((100, 2), (200, 5), (300, 9))),
    ],
)
def test_a_fitted_weibull_law_has_the_posterior_mean_of_direct_integration(evidence):
    shape, scale = np.meshgrid(np.geomspace(0.05, 30, 500), np.geomspace(30, 1e7, 1500))
    law = stats.weibull_min(shape, scale=scale)
    if isinstance(evidence, Grouped):
        weights = law.sf(300) ** 14
        for end, count in evidence.inspections:
            weights *= (law.sf(end - 100) - law.sf(end)) ** count
    else:
        weights = np.prod([*map(law.pdf, evidence.failures), *map(law.sf, evidence.suspensions)], 0)
    Q, U = law.cdf(100), 10 / (10 + law.mean())
    for more, index in (({}, Q), ({"repair": REPAIR}, U)):
        mean = spread_of(alone(evidenced(evidence, **more))).mean
        assert mean == pytest.approx(np.average(index, weights=weights), rel=0.01)


def test_a_group_of_one_kind_of_unit_draws_from_its_evidence():
    evidence = Hours(1000, 4)
    life = law_of(evidence)
    spared = Standby(
        "a", active=(Unit("u", life=life, evidence=evidence),), spares=(Unit("s", life=life),)
    )
    hazard = stats.gamma(4.5, scale=0.1)
    mean, _error = integrate.quad(lambda H: stats.gamma.cdf(H, 2) * hazard.pdf(H), 0, 10)
    assert spread_of(alone(spared)).mean == pytest.approx(mean, rel=0.01)


def test_what_is_not_used_is_said():
    stressed = evidenced(Strength(Normal(40, 4), Normal(30, 3)))
    outdated = rated("a", 1e-3, evidence=Hours(1000, 4))
    for block, words, sources in (
        (stressed, "gives no spread", 0),
        (evidenced(Hours(1000, 4), error_factor=3), "error factor is not used", 1),
        (fixed("a", 0.8, design_estimate=DesignEstimate(0.95, 0.02)), "entered data differ", 1),
        (outdated, "entered data differ", 1),
        (replace(outdated, error_factor=3), "evidence is not used", 1),
    ):
        data = uncertain_data(analyze(alone(block)))
        assert words in data.remarks["a"] and len(data.sources) == sources


def test_an_uncertain_shape_is_refused_under_proof_tests():
    block = evidenced(FailureTimes((120, 180, 260, 310)), proof_test=ProofTest(30))
    with pytest.raises(InputError, match="Block a: The uncertain shape"):
        spread_of(alone(block), 100)


def test_the_band_has_the_percentiles_at_each_time():
    times, rates = np.array([0.0, 20, 300]), 1e-3 * FACTOR.ppf([[0.05], [0.95]])
    data = uncertain_data(analyze(alone(rated("a", 1e-3, error_factor=3, repair=REPAIR))))
    Q, U = -np.expm1(-rates * times), rates / (rates + 0.1) * -np.expm1(-(rates + 0.1) * times)
    for with_repair, expected in ((False, Q), (True, U)):
        band = percentile_band(data, DataSampling(), times, with_repair)
        assert np.array(band[1:]) == pytest.approx(expected, rel=0.05)


def test_the_seed_decides_the_samples():
    data = uncertain_data(analyze(alone(rated("a", 1e-3, error_factor=3))))
    means = [propagate(data, "mission", DataSampling(100, seed)).mean for seed in (1, 1, 2)]
    assert means[0] == means[1] != means[2]
