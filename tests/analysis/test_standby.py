import math
import random
import re

import numpy as np
import pytest
from builders import case, fixed, project, rated, voting
from event_simulation import history
from scipy import stats
from scipy.linalg import expm

import relgui
from relgui.analysis.elements import AllAtWork
from relgui.analysis.simulation import simulate
from relgui.drawing.layout import with_positions
from relgui.editing import standby
from relgui.laws import Exponential, Gamma, Lognormal, Normal, Uniform, Weibull
from relgui.markov import closed_form
from relgui.markov.chain import MarkovChain
from relgui.markov.element_models import StandbyModel
from relgui.markov.state_graph import explore_states
from relgui.model.project import Mirror, Simulation, Standby, Unit
from relgui.renewal.distribution import IntegratedDensity
from relgui.renewal.sampling import SimulatedGroup
from relgui.renewal.sliding import SlidingGroup
from relgui.report.document.equation import Equation
from relgui.report.results import tables
from relgui.report.working.state_steps import state_steps
from relgui.synthesis.comparison import compare_schemes

X, W = Exponential, Weibull


def close(value, tolerance=1e-9):
    return pytest.approx(value, rel=tolerance, abs=0)


def group(active, spares, **more):
    """A spare is a law, or a law and its idle law."""
    spares = [spare if isinstance(spare, tuple) else (spare, None) for spare in spares]
    return Standby(
        "g",
        active=tuple(Unit(f"a{i}", life=law) for i, law in enumerate(active)),
        spares=tuple(Unit(f"s{i}", life=law, idle=idle) for i, (law, idle) in enumerate(spares)),
        **more,
    )


def solved(node):
    return relgui.analyze(project([node], "in>g>out"))


@pytest.mark.parametrize(
    ("node", "P"),
    [
        (group([X(1e-3)], [X(1e-3)] * 2, switch=0.9), 0.847962),
        (group([X(1e-3)], [X(1e-3)] * 2, switch=0.9, switching="each"), 0.881071),
        (group([W(1.5, 1000)], [(W(1.5, 1000), W(1.5, 1000))]), 0.600424),
        (group([W(1.5, 1000)], [W(1.5, 1000)]), 0.821186),
        (group([W(1.5, 1000)], [(W(1.5, 1000), W(1.5, 2000))]), 0.705669),
    ],
)
def test_published_groups(node, P):
    assert pytest.approx([P], abs=5e-7) == solved(node).curves(1000).P


def test_a_whole_chain_duplicated_cold():
    ids = [f"b{i}" for i in range(10)]
    model = with_positions(
        project([rated(id, 1e-3) for id in ids], ">".join(["in", *ids, "out"]), time=50)
    )
    analysis = relgui.analyze(standby.whole_standby(model, model.system, ()).project)
    assert pytest.approx([0.909796], abs=5e-7) == analysis.curves(50).P
    assert analysis.mttf == close(200)


def test_the_comparison_of_schemes():
    model = project([rated("a", 1e-3), rated("b", 1e-3)], "in>a>b>out", time=500)
    p = math.exp(-0.5)
    variants = compare_schemes(model, ["a", "b"]).variants[:4]
    assert [v.indices.P for v in variants] == close(
        [1 - (1 - p * p) ** 2, (2 * p - p * p) ** 2, 2 * p * p, (1.5 * p) ** 2]
    )
    assert [v.indices.mttf for v in variants] == close([750, 11000 / 12, 1000, 1250])
    refusals = [
        v.refusal
        for v in compare_schemes(project([fixed("a", 0.9)], "in>a>out"), ["a"]).variants[:4]
    ]
    assert [bool(refusal) for refusal in refusals] == [False, False, True, True]


def test_sliding_and_mirrored_groups():
    model = with_positions(project([rated("a", 1e-3, count=2), rated("b", 1e-3)], "in>a>b>out"))
    assert relgui.analyze(standby.sliding_standby(model, model.system, ()).project).mttf == close(
        2000 / 3
    )
    model = with_positions(project([rated("a", 1e-3), Mirror("m", of="a")], "in>a>m>out"))
    assert relgui.analyze(standby.whole_standby(model, model.system, ["a"]).project).mttf == close(
        2000
    )


@pytest.mark.parametrize("nudge", [0, 1e-13])
def test_twenty_at_work_with_twenty_spares(nudge):
    analysis = solved(group([X(1e-3)] * 20, [X(1e-3 + nudge * 1e-3)] * 20))
    t, failures = np.array([0.01, 1000, 9000]), stats.gamma(21, scale=50)
    curves = analysis.curves(t)
    assert [*curves.P, *curves.Q, *curves.f] == close(
        [*failures.sf(t), *failures.cdf(t), *failures.pdf(t)]
    )
    # With k spares in, 1 to k of them stand in the place of a first unit, if the two differ.
    states = 2 + (sum(range(21)) if nudge else 20)
    assert len(analysis.reliability("g").graph.states) == states


def test_rates_nine_orders_apart():
    analysis = solved(group([X(1.0)], [X(1e-9)]))
    assert close([math.exp(-2) / (1 - 1e-9)], 1e-12) == analysis.curves(2e9).P
    assert analysis.mttf == close(1e9 + 1)


@pytest.mark.parametrize(
    ("laws", "total"),
    [
        ([Gamma(0.3, 100), Gamma(0.4, 100)], stats.gamma(0.7, scale=100)),
        ([Gamma(2.5, 100)] * 6, stats.gamma(15, scale=100)),
        ([Normal(1000, 30), Normal(500, 40)], stats.norm(1500, 50)),
        ([Uniform(0, 100)] * 2, stats.triang(0.5, scale=200)),
    ],
    ids=["early failures", "five spares", "sharp wear-out", "kinks"],
)
def test_cold_spares_add_their_lives(laws, total):
    analysis, t = solved(group(laws[:1], laws[1:])), total.ppf(np.linspace(0.001, 0.999, 40))
    assert abs(analysis.curves(t).P - total.sf(t)).max() <= analysis.error
    assert analysis.error < 1e-6
    assert analysis.mttf == close(total.mean(), max(1e-7, analysis.error))
    assert any("approximate" in note for note in tables.notes(analysis, []))


def test_convolution_keeps_heavy_tails_and_small_chances():
    assert solved(group([Lognormal(5, 2)], [W(0.5, 100)])).mttf == close(math.exp(7) + 200, 1e-7)
    curves, total = (
        solved(group([Gamma(2, 100)], [Gamma(3, 100)])).curves([0, 0.01]),
        stats.gamma(5, scale=100),
    )
    assert [*curves.Q, *curves.f] == close([0, total.cdf(0.01), 0, total.pdf(0.01)], 1e-6)


WARM = W(2, 900), W(1.2, 2500)
KINDS = {
    "cold, differing": (group([X(1e-3)], [X(2e-3), X(5e-4)]), MarkovChain),
    "warm": (group([X(1e-3)], [(X(2e-3), X(8e-4)), (X(1e-3), X(3e-4))]), MarkovChain),
    "hot, shared switch": (group([X(1e-3)], [(X(1e-3), X(1e-3))] * 2, switch=0.7), MarkovChain),
    "sliding, a switch each": (
        group([X(1e-3), X(3e-4)], [X(2e-3), (X(1e-3), X(4e-4))], switch=0.6, switching="each"),
        MarkovChain,
    ),
    "ageing, hot": (group([W(2, 900), W(1, 3000)], [(W(3, 700), W(3, 700))]), AllAtWork),
    "ageing, warm, shared": (
        group([W(0.8, 700)], [WARM, W(3, 400)], switch=0.7),
        IntegratedDensity,
    ),
    "ageing, warm, each": (
        group([W(2, 700)], [WARM, WARM], switch=0.7, switching="each"),
        IntegratedDensity,
    ),
    "ageing, sliding, cold, shared": (
        group([W(2, 900), W(0.7, 2000), W(2, 900)], [W(3, 400)] * 3, switch=0.7),
        SlidingGroup,
    ),
    "ageing, sliding, cold, each": (
        group([W(2, 900), X(5e-4)], [W(3, 400)] * 3, switch=0.7, switching="each"),
        SlidingGroup,
    ),
    "ageing, sliding, shared": (
        group([W(2, 900), X(5e-4)], [WARM, W(3, 400)], switch=0.7),
        SimulatedGroup,
    ),
    "ageing, sliding, each": (
        group([W(2, 900)] * 2, [WARM, WARM], switch=0.7, switching="each"),
        SimulatedGroup,
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_group_agrees_with_an_event_simulation(kind):
    node, method = KINDS[kind]
    analysis, rng = solved(node), random.Random(1)
    assert isinstance(analysis.reliability("g"), method)
    lives = [next(history(node, rng)) for _ in range(20_000)]
    assert stats.kstest(lives, lambda t: analysis.curves(t).Q).statistic < 0.013 + analysis.error
    assert analysis.mttf == pytest.approx(np.mean(lives), abs=4 * stats.sem(lives))
    estimate = simulate(analysis.project, 900, Simulation(50_000, 1))
    assert pytest.approx(analysis.curves(900).Q[0], abs=0.01) == estimate.Q
    if method is SimulatedGroup:
        assert any("Simulated, not exact" in note for note in tables.notes(analysis, []))


def test_the_published_state_graph():
    (step,) = state_steps(relgui.analyze(case("lab4-hot")))
    equations = [part.text() for part in step.parts if isinstance(part, Equation)]
    assert equations[1:5] == [
        "dP_0/dt = -(λ_1 + λ_2 + λ_3)*P_0",
        "dP_1/dt = λ_2*P_0 - (λ_1 + λ_3)*P_1",
        "dP_2/dt = λ_3*P_0 - (λ_1 + λ_2)*P_2",
        "dP_3/dt = λ_1*P_0 + (λ_1 + λ_3)*P_1 + (λ_1 + λ_2)*P_2",
    ]
    assert equations[-1].startswith("P(120) = P_0 + P_1 + P_2 = ")
    at_mission = next(row for row in step.parts[-1].rows if row[0] == "120")
    assert float(at_mission[1]) == pytest.approx(math.exp(-0.42), abs=5e-5)
    assert float(at_mission[4]) == pytest.approx(0.0837911, abs=5e-6)


def test_a_large_graph_is_not_drawn():
    (step,) = state_steps(relgui.analyze(voting(1, 6)))
    assert re.search(r"more than \d+ states", step.parts[0].text) and len(step.parts) == 1


@pytest.mark.parametrize(
    "rates", [(1e-3, 2e-3, 3e-3), (1e-3, 1e-3, 1e-3), (2e-3, 2e-3, 5e-4, 2e-3)]
)
def test_the_written_solution_of_a_graph_is_its_matrix_exponential(rates):
    active, *spares = (Unit(str(i), life=Exponential(rate)) for i, rate in enumerate(rates))
    group = Standby("g", active=(active,), spares=tuple(spares), switch=0.9)
    graph = explore_states(StandbyModel(group), absorbing=True)
    flows = graph.rates().toarray()
    written = [
        sum(float(c) * 700**k * math.exp(-a * 700) for (a, k), c in terms.items())
        for terms in closed_form.state_probabilities(graph)
    ]
    assert written == pytest.approx(expm((flows - np.diag(flows.sum(axis=1))) * 700)[0])
