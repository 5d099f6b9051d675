"""The bound on a fitted law, against exact bounds where there are any."""

import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from calculator import check_substitutions
from msgspec.structs import replace
from scipy import integrate, optimize, special, stats

import relgui
from relgui.estimation.estimates import law_of, supports_law
from relgui.estimation.evidence import FailureTimes, Grouped
from relgui.report.document.parts import Paragraph
from relgui.report.inputs.evidence import evidence_parts, evidence_section

LIVES = (410.0, 730.0, 980.0, 1150.0, 1390.0)


def bound_on_H(evidence, time, confidence=0.9):
    law = law_of(replace(evidence, use="bound", bound_at=time, confidence=confidence))
    return law.cumulative_hazard(np.array([float(time)])).item()


@pytest.mark.parametrize("time", [200, 600, 1500])
@pytest.mark.parametrize(("confidence", "slack"), [(0.9, 0.008), (0.99, 0.0012)])
def test_five_lognormal_lives_have_the_confidence_of_the_noncentral_t(time, confidence, slack):
    logs, root_n = np.log(LIVES), math.sqrt(len(LIVES))
    H = bound_on_H(FailureTimes(LIVES, law="lognormal"), time, confidence)
    observed = (logs.mean() - math.log(time)) / logs.std(ddof=1) * root_n
    exact = stats.nct.cdf(observed, len(LIVES) - 1, special.ndtri(math.exp(-H)) * root_n)
    assert exact == pytest.approx(confidence, abs=slack)


@pytest.mark.parametrize("time", [100, 800, 2500])
def test_a_censored_weibull_sample_has_the_confidence_of_the_exact_conditional_bound(time):
    """Given the shape β, H·Σ(tᵢ/t)^β is a gamma variable; β has a known conditional density."""
    suspensions = (LIVES[-1],) * 15
    H = bound_on_H(FailureTimes(LIVES, suspensions), time)
    ratios, r = np.array(LIVES + suspensions) / time, len(LIVES)

    def density(shape):
        return shape ** (r - 2) * ratios[:r].prod() ** shape / (ratios**shape).sum() ** r

    def covered(shape):
        return density(shape) * special.gammainc(r, H * (ratios**shape).sum())

    exact = (
        integrate.quad(covered, 0, 25, epsabs=0)[0] / integrate.quad(density, 0, 25, epsabs=0)[0]
    )
    assert exact == pytest.approx(0.9, abs=0.01)


def test_a_rayleigh_law_has_the_bound_of_chi_square():
    suspensions = (LIVES[-1],) * 4
    H = bound_on_H(FailureTimes(LIVES, suspensions, law="rayleigh"), 500)
    squares = (np.array(LIVES + suspensions) ** 2).sum() / 500**2
    assert stats.chi2.cdf(2 * H * squares, 10) == pytest.approx(0.9, abs=2e-4)


def test_a_test_that_was_stopped_by_time_gives_the_poisson_mid_p_bound():
    def mid_p(mean):
        return stats.poisson.cdf(4, mean) + stats.poisson.pmf(5, mean) / 2 - 0.1

    suspensions = (1500.0,) * 5000
    bound = bound_on_H(FailureTimes(LIVES, suspensions, law="rayleigh"), 1500)
    assert 5002 * bound == pytest.approx(optimize.brentq(mid_p, 1, 20), rel=0.01)


def test_one_inspection_gives_the_binomial_mid_p_bound():
    def mid_p(q):
        return stats.binom.cdf(5, 40, q) + stats.binom.pmf(6, 40, q) / 2 - 0.1

    H = bound_on_H(Grouped(40, ((100, 6),), law="rayleigh"), 100)
    assert -math.expm1(-H) == pytest.approx(optimize.brentq(mid_p, 0, 1), rel=0.005)


@pytest.mark.parametrize("law", ["weibull", "lognormal", "normal", "gamma"])
def test_more_confidence_gives_a_lower_bound_and_its_working_adds_up(law):
    for evidence in (
        FailureTimes(LIVES, (500.0, 1700.0), law=law),
        Grouped(100, ((100, 5), (200, 12), (300, 0), (400, 30)), law=law),
    ):
        estimate = law_of(evidence).cumulative_hazard(np.array([300.0])).item()
        assert estimate < bound_on_H(evidence, 300, 0.6) < bound_on_H(evidence, 300, 0.95)
        parts = evidence_parts(replace(evidence, use="bound", bound_at=300, confidence=0.95), "h")
        assert check_substitutions(parts, tolerance=5e-3) == 2


def test_the_bound_in_a_file_of_version_1_0_is_kept_and_named():
    project = relgui.load(Path(__file__).parents[1] / "frozen" / "v1" / "evidence.rbd")
    block = project.node_by_id["3"]
    assert supports_law(block.evidence, block.life) and block.life != law_of(block.evidence)
    assert not supports_law(block.evidence, replace(block.life, mu=block.life.mu + 0.01))
    texts = [part.text for part in evidence_section(project) if isinstance(part, Paragraph)]
    assert sum("from an earlier version" in text for text in texts) == 2


def test_no_module_of_estimation_imports_scipy_until_it_calculates():
    code = "import sys, relgui.report.inputs.evidence; sys.exit('scipy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
