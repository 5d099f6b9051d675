import math

import numpy as np
import pytest
from builders import fixed, project, rated
from msgspec.structs import replace
from scipy import stats

from relgui import InputError, analyze
from relgui.analysis.uncertainty.confirmation import confirm
from relgui.analysis.uncertainty.series_bound import series_bound
from relgui.analysis.uncertainty.sources import uncertain_data
from relgui.estimation.evidence import Hours, Trials
from relgui.model.dependence import CommonCause
from relgui.model.edits import changed
from relgui.model.uncertain_data import DesignEstimate

ALPHA, BETA = 0.95 * 117.75, 0.05 * 117.75


def estimated(id, trials=None, **more):
    return fixed(id, 0.95, design_estimate=DesignEstimate(0.95, 0.02), evidence=trials, **more)


def in_series(*blocks, **settings):
    return project(blocks, ">".join(["in", *(block.id for block in blocks), "out"]), **settings)


def confirmed(model, target, confidence=0.9):
    return confirm(uncertain_data(analyze(model)), target, confidence)


@pytest.mark.parametrize(
    ("trials", "reached"), [(None, 0.845051), (Trials(20, 0), 0.928716), (Trials(20, 1), 0.859720)]
)
def test_a_design_estimate_and_trials(trials, reached):
    found = confirmed(in_series(estimated("a", trials)), 0.93)
    assert found.reached == pytest.approx((reached, 0), abs=6e-7)
    assert found.is_confirmed == (reached > 0.9)


def test_two_blocks_in_series():
    model = in_series(estimated("a", Trials(20, 0)), estimated("b", Trials(20, 1)))
    assert confirmed(model, 0.88).reached == pytest.approx((0.883669, 0), abs=6e-7)


def test_the_further_trials_are_the_fewest_that_suffice():
    fewest = next(n for n in range(999) if stats.beta.sf(0.97, ALPHA + 19 + n, BETA + 1) >= 0.9)
    found = confirmed(in_series(estimated("a", Trials(20, 1))), 0.97)
    assert found.trials_of_each == fewest and found.trials_alone == {0: fewest}


def test_further_trials_of_one_block_and_of_each():
    def reached(more_a, more_b):
        a = stats.beta(ALPHA + 20 + more_a, BETA).ppf((np.arange(4000) + 0.5) / 4000)
        return stats.beta.sf(0.88 / a, ALPHA + 19 + more_b, BETA + 1).mean()

    model = in_series(estimated("a", Trials(20, 0)), estimated("b", Trials(20, 1)))
    found = confirmed(model, 0.88, 0.95)
    a, b, each = found.trials_alone[0], found.trials_alone[1], found.trials_of_each
    assert max(reached(a - 1, 0), reached(0, b - 1), reached(each - 1, each - 1)) < 0.95
    assert min(reached(a, 0), reached(0, b), reached(each, each)) >= 0.95
    assert confirmed(model, 0.95).trials_alone == {0: None, 1: None}


def test_no_trials_make_up_for_a_block_that_is_not_tested():
    found = confirmed(in_series(estimated("a"), fixed("b", 0.9)), 0.93)
    assert (found.reached.value, found.trials_of_each) == (0, None)


@pytest.mark.parametrize("count", [3, 5])
def test_more_blocks_agree_with_plain_sampling_within_the_stated_error(count):
    ids = "abcde"[:count]
    wires = f"in>a>c in>b>{'>'.join(ids[2:])}>out"
    a, b, *rest = np.random.default_rng(1).beta(ALPHA, BETA, (count, 400_000))
    P = (1 - (1 - a) * (1 - b)) * np.prod(rest, axis=0)
    target = round(float(np.quantile(P, 0.05)), 3)
    value, error = confirmed(project(list(map(estimated, ids)), wires), target).reached
    assert abs(value - (target <= P).mean()) < error + 0.001 < 0.005


def test_a_common_cause_and_other_kinds_of_data_count():
    cause = CommonCause("cause", ("a", "b"), 0.1)
    model = project([estimated("a"), estimated("b")], "in>a>out in>b>out", common_causes=(cause,))
    q = np.random.default_rng(1).beta(BETA, ALPHA, (2, 200_000))
    shock = 0.1 * q.min(axis=0)
    Q = shock + (1 - shock) * (q - shock).prod(axis=0)
    value, error = confirmed(model, 0.99).reached
    assert abs(value - (Q <= 0.01).mean()) < 2 * error < 0.03
    timed = in_series(rated("a", 3e-4, evidence=Hours(10_000, 3)))
    expected = stats.gamma.cdf(-100 * math.log(0.95), 3.5)
    assert confirmed(timed, 0.95).reached.value == pytest.approx(expected, abs=1e-6)


def test_a_design_estimate_takes_only_trials_of_the_mission():
    with pytest.raises(InputError, match="Block a: A design estimate combines only"):
        confirmed(in_series(estimated("a", Trials(20, 1, duration=5))), 0.9)


def with_trials(*results):
    blocks = (fixed(i, 0.9, evidence=Trials(*result)) for i, result in enumerate(results))
    return in_series(*blocks)


def test_the_bound_of_lindstrom_and_madden():
    bound = series_bound(analyze(with_trials((50, 1), (30, 0), (40, 2))), 0.9)
    assert 1 - bound.greatest_Q == pytest.approx(0.829209, abs=5e-7)
    flawless = series_bound(analyze(with_trials((50, 0), (30, 0))), 0.9)
    assert 1 - flawless.greatest_Q == pytest.approx(0.1 ** (1 / 30))


def test_that_bound_is_only_for_single_tested_units_in_series():
    model = with_trials((50, 1), (30, 0))
    parallel = project(model.blocks, "in>0>out in>1>out")
    others = [changed(model, ["0"], **more) for more in ({"count": 2}, {"evidence": None})]
    struck = replace(model, common_causes=(CommonCause("cause", ("0", "1"), 0.1),))
    assert not any(series_bound(analyze(each), 0.9) for each in (parallel, struck, *others))
