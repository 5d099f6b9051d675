"""A standby group may need fewer units than it keeps at work."""

import math
import random
from itertools import islice

import numpy as np
import pytest
from builders import project, rated
from event_simulation import history
from importer import imported
from msgspec.structs import replace
from scipy import stats

import relgui
from relgui.analysis.repair import RepairAnalysis
from relgui.analysis.simulation import simulate
from relgui.drawing.layout import with_positions
from relgui.editing.standby import sliding_standby
from relgui.formats.open_psa.writing import encode
from relgui.laws import Exponential, Weibull
from relgui.model.project import Simulation, Standby, Unit

X, W = Exponential, Weibull


def group(need, active, spares, id="g", **more):
    """Each unit is its law at work and its law in waiting."""
    return Standby(
        id,
        active=tuple(Unit(f"{id}a{i}", "", *laws) for i, laws in enumerate(active)),
        spares=tuple(Unit(f"{id}s{i}", "", *laws) for i, laws in enumerate(spares)),
        need=need,
        **more,
    )


def solved(node):
    return relgui.analyze(project([node], "in>g>out"))


def test_two_at_work_of_which_one_is_needed_and_a_cold_spare():
    analysis = solved(group(1, [[X(0.002)]] * 2, [[X(0.002)]]))
    assert analysis.curves(500).P[0] == pytest.approx(0.794841, abs=5e-7)
    assert analysis.mttf == pytest.approx(1000)


WARM, AGEING_WARM = (X(1e-3), X(4e-4)), (W(2, 900), W(1.2, 2500))
UNEQUAL = [(X(1e-3), X(2e-4)), (X(3e-3), X(1e-4)), (X(5e-4), X(3e-4))]
AGEING = [[W(2, 900)], [W(0.8, 700)], [X(1e-3)]]
KINDS = {
    "unequal": group(2, UNEQUAL, [[X(2e-3)], WARM]),
    "shared switch": group(1, UNEQUAL, [WARM, [X(2e-3)], WARM], switch=0.6),
    "a switch each": group(2, UNEQUAL, [WARM, [X(2e-3)]], switch=0.6, switching="each"),
    "ageing, no spare": group(2, AGEING, []),
    "ageing, hot": group(2, AGEING, [(W(3, 700), W(3, 700))]),
    "ageing, cold": group(1, [[W(2, 900)]] * 2, [[W(2, 900)]] * 2),
    "ageing, shared switch": group(1, AGEING, [AGEING_WARM, [W(3, 400)]] * 2, switch=0.5),
    "ageing, a switch each": group(2, AGEING, [AGEING_WARM] * 2, switch=0.6, switching="each"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_its_life_agrees_with_an_event_simulation(kind):
    analysis, rng = solved(KINDS[kind]), random.Random(1)
    lives = [next(history(KINDS[kind], rng)) for _ in range(10_000)]
    assert stats.kstest(lives, lambda t: analysis.curves(t).Q).statistic < 0.018 + analysis.error
    assert analysis.mttf == pytest.approx(np.mean(lives), abs=4 * stats.sem(lives))
    estimate = simulate(analysis.project, 1200, Simulation(50_000, 1))
    assert pytest.approx(analysis.curves(1200).Q[0], abs=0.01) == estimate.Q


@pytest.mark.parametrize(
    "more", [{}, {"crews": 1}, {"switch": 0.7}, {"switch": 0.7, "switching": "each", "crews": 2}]
)
def test_its_repair_agrees_with_an_event_simulation(more):
    node = group(2, UNEQUAL, [WARM], repair=X(2e-3), **more)
    repair, rng = RepairAnalysis(solved(node)), random.Random(1)
    times = np.array(list(islice(history(node, rng), 12_000)))
    share_down = (times[1::2] - times[::2]).sum() / times[-1]
    assert pytest.approx(share_down, rel=0.06) == repair.indices.availability.Q
    assert repair.indices.frequency == pytest.approx(6000 / times[-1], rel=0.06)
    firsts = [next(history(node, rng)) for _ in range(3000)]
    assert repair.indices.first_failure == pytest.approx(np.mean(firsts), abs=4 * stats.sem(firsts))


def test_groups_that_differ_only_in_their_need_are_not_merged():
    pair, repair = [[X(1e-3)]] * 2, X(1e-9)
    groups = [group(need, pair, [], id, repair=repair) for need, id in ((1, "g"), (2, "h"))]
    analysis = relgui.analyze(project(groups, "in>g>out in>h>out"))
    # P = 1 − q²·(1 − p²) = 2p − 2p³ + p⁴, as repair is all but absent.
    assert RepairAnalysis(analysis).indices.first_failure == pytest.approx(
        2000 - 2000 / 3 + 250, 1e-4
    )


def test_a_sliding_spare_for_a_block_of_k_out_of_n():
    model = with_positions(project([rated("a", 1e-3, count=4, need=2)], "in>a>out"))
    analysis = relgui.analyze(sliding_standby(model, model.system, ["a"]).project)
    assert analysis.mttf == pytest.approx(1000 * math.fsum([1 / 4, 1 / 4, 1 / 3, 1 / 2]))


def test_a_fault_tree_has_its_vote():
    hot = X(1e-3), X(1e-3)
    model = project([group(2, [hot] * 3, [hot])], "in>g>out", time=500)
    exported = relgui.analyze(imported(encode(model)))
    assert exported.curves(500).P[0] == pytest.approx(stats.binom.sf(1, 4, math.exp(-0.5)))


@pytest.mark.parametrize("need", [0, 4])
def test_it_cannot_need_more_than_are_at_work(need):
    with pytest.raises(relgui.InputError, match=f"needs {need} units at work but has 3"):
        solved(replace(KINDS["unequal"], need=need))
