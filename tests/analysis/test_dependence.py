"""Common causes, shorts, phases and shared loads agree with the states of the units, one by one."""

import itertools
import json
import math
import random

import numpy as np
import pytest
from brute_force import Truth
from builders import CASES, fixed, links, project, random_project, rated, stages
from msgspec.structs import replace
from scipy.integrate import quad, solve_ivp
from scipy.linalg import expm

import relgui
from relgui.analysis.calculation import results_of
from relgui.analysis.importance import importance
from relgui.analysis.phase_results import phase_results
from relgui.analysis.repair import RepairAnalysis
from relgui.analysis.simulation import simulate
from relgui.cli.main import main
from relgui.laws import Exponential, Fixed, Weibull
from relgui.model.dependence import CommonCause, Phase, ProofTest
from relgui.model.edits import changed, with_nodes
from relgui.model.problems import find_problems
from relgui.model.project import Block, Diagram, Mirror, Simulation, Standby, Unit
from relgui.structure.cuts import minimal_sets

SEEDS = range(40)
PAIR = "in>a>out in>b>out"


@pytest.mark.parametrize(
    "case", json.loads((CASES / "dependent.json").read_bytes()), ids=lambda case: case["run"][1]
)
def test_reference_answers(case, capsys):
    command, file, *options = map(str, case["run"])
    assert main([command, str(CASES / file), *options, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    for key, value in case["want"].items():
        assert result[key] == pytest.approx(value, rel=1e-8)


def small_project(rng, size=6, most_items=9):
    while len((truth := Truth(model := random_project(rng, size))).blocks) > most_items:
        pass
    return model, truth


def with_causes(rng, model):
    ids = [block.id for block in model.blocks]
    causes = [
        CommonCause(f"c{n}", tuple(rng.sample(ids, rng.randint(1, min(4, len(ids))))), beta)
        for n, beta in enumerate(rng.sample([0.02, 0.1, 0.3], rng.randint(1, 3)))
    ]
    return replace(model, common_causes=tuple(causes))


def Q_under_shocks(model, truth, q_of_rate):
    """Sum over which shocks have come. `q_of_rate` gives the chance that an item is down."""
    rates = {block.id: block.life.rate for block in model.blocks}
    shocks = {c: c.beta * min(rates[id] for id in c.members) for c in model.common_causes}
    total = 0
    for came in itertools.product([False, True], repeat=len(shocks)):
        chance = math.prod(
            q_of_rate(r) if c else 1 - q_of_rate(r) for c, r in zip(came, shocks.values())
        )
        struck = {id for cause, c in zip(shocks, came) if c for id in cause.members}
        p = {}
        for path, block in truth.blocks.items():
            own = rates[block.id] - sum(r for c, r in shocks.items() if block.id in c.members)
            p[path] = 0 if block.id in struck else 1 - q_of_rate(own)
        total += chance * truth.Q(1, p)
    return total


@pytest.mark.parametrize("seed", SEEDS)
def test_common_causes_in_any_diagram(seed):
    rng = random.Random(seed)
    model, truth = small_project(rng, 8, 12)
    model = with_causes(rng, model)

    def Q(t):
        return Q_under_shocks(model, truth, lambda rate: -math.expm1(-rate * t))

    curves = relgui.analyze(model).curves([100])
    assert curves.Q.item() == pytest.approx(Q(100), rel=1e-9, abs=1e-15)
    assert curves.f.item() == pytest.approx((Q(100.01) - Q(99.99)) / 0.02, rel=1e-5, abs=1e-12)

    repaired = changed(model, [b.id for b in model.blocks], repair=Exponential(0.1))
    U = Q_under_shocks(model, truth, lambda rate: rate / (rate + 0.1))
    if (analysis := relgui.analyze(repaired)).items:
        assert pytest.approx(U, rel=1e-9) == RepairAnalysis(analysis).indices.availability.Q


def test_a_cause_is_an_item_in_cuts_importance_and_the_simulation():
    cause = CommonCause("heat", ("a", "b"), 0.1)
    model = project([rated("a", 1e-4), rated("b", 1e-4)], PAIR, time=1000, common_causes=(cause,))
    analysis = relgui.analyze(model)
    cuts = minimal_sets(analysis.solved_structure.root, True)
    assert {frozenset(item.id for item in cut) for cut in cuts} == {
        frozenset("ab"),
        frozenset(["heat"]),
    }
    measured, own_Q = importance(analysis, 1000), math.expm1(-0.09) ** 2
    assert measured.items[-1].id == "heat"
    assert measured.measures["criticality"][-1] == pytest.approx(1 - own_Q / 0.0172843, rel=1e-5)
    low, high = simulate(model, 1000, Simulation(200_000)).interval
    assert low < 0.0172843 < high


def test_the_first_failure_of_a_repaired_pair_with_a_cause():
    rate, shock, repair = 9e-4, 1e-4, 0.1
    nodes = [rated(id, 1e-3, repair=Exponential(repair)) for id in "ab"]
    model = project(nodes, PAIR, common_causes=(CommonCause("c", ("a", "b"), 0.1),))
    leaving = np.array([[2 * rate + shock, -2 * rate], [-repair, repair + rate + shock]])
    mean, _from_one_down = np.linalg.solve(leaving, [1, 1])
    assert RepairAnalysis(relgui.analyze(model)).indices.first_failure == pytest.approx(mean)


def test_fixed_probabilities_split_as_beta_q():
    cause = CommonCause("c", ("a", "b"), 0.1)
    model = project([fixed("a", 0.98), fixed("b", 0.95)], PAIR, common_causes=(cause,))
    assert relgui.analyze(model).curves(1).Q.item() == pytest.approx(0.002 + 0.998 * 0.018 * 0.048)


@pytest.mark.parametrize("t", [10, 900, 4000])
def test_members_with_unlike_laws_share_beta_of_the_least_hazard(t):
    nodes = [rated("a", 1e-3), Block("b", life=Weibull(2, 1000))]
    model = project(nodes, PAIR, common_causes=(CommonCause("c", ("a", "b"), 0.2),))

    def Q(t):
        hazards = [t / 1000, (t / 1000) ** 2]
        shock = 0.2 * min(hazards)
        return 1 - math.exp(-shock) * (1 - math.prod(-math.expm1(shock - H) for H in hazards))

    analysis = relgui.analyze(model)
    assert analysis.curves(t).Q.item() == pytest.approx(Q(t), rel=1e-9)
    assert analysis.curves(t).f.item() == pytest.approx(
        (Q(t + 0.01) - Q(t - 0.01)) / 0.02, rel=1e-5
    )
    assert analysis.mttf == pytest.approx(quad(lambda t: 1 - Q(t), 0, 5e4, points=[1000])[0])


@pytest.mark.parametrize("seed", SEEDS)
def test_shorts_in_any_diagram(seed):
    rng = random.Random(seed)
    model, _truth = small_project(rng, 7, 8)
    shares = {block.id: rng.choice([0, 0.2, 0.7, 1]) for block in model.blocks}
    shares[model.blocks[0].id] = 0.4
    model = with_nodes(model, [replace(b, short_share=shares[b.id]) for b in model.blocks])
    truth = Truth(model)
    states = np.array(list(itertools.product(range(3), repeat=len(truth.blocks))))
    bits = 1 << np.arange(len(truth.blocks))
    is_open = ~truth.works[(states != 1) @ bits]
    is_short = truth.works[(states == 2) @ bits]

    def chances(t):
        weights = np.ones(len(states))
        for column, block in zip(states.T, truth.blocks.values()):
            p, q = math.exp(-block.life.rate * t), -math.expm1(-block.life.rate * t)
            weights *= np.array([p, q * (1 - shares[block.id]), q * shares[block.id]])[column]
        return [weights[kind].sum() for kind in (is_open, is_short, ~is_open & ~is_short)]

    analysis = relgui.analyze(model)
    for t in (1e-3, 100, 30_000):
        Q_open, Q_short, P = chances(t)
        modes = analysis.system.modes(np.array([float(t)]))
        assert [Q.item() for Q in modes] == pytest.approx([Q_open, Q_short], rel=1e-9, abs=1e-300)
        assert analysis.curves(t).P.item() == pytest.approx(P, rel=1e-6, abs=1e-18)
    slope = (chances(99.99)[2] - chances(100.01)[2]) / 0.02
    assert analysis.curves(100).f.item() == pytest.approx(slope, rel=1e-5, abs=1e-12)
    mean = quad(lambda u: math.exp(u) * chances(math.exp(u))[2], -15, 13, limit=200)[0]
    if analysis.items:
        assert analysis.mttf == pytest.approx(mean, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(("m", "P"), list(enumerate([0.882090, 0.950990, 0.940539, 0.922652], 1)))
def test_igniters_that_may_fire_early(m, P):
    igniters = Block("a", life=Fixed(q=0.11791), short_share=0.0199 / 0.11791, count=m, need=1)
    model = project([igniters], "in>a>out")
    assert relgui.analyze(model).curves(1).P.item() == pytest.approx(P, abs=5e-7)


def phase_in_mirrors(rng, name, ids):
    """Any wiring, over some of the system's blocks."""
    while len((other := random_project(rng, 6)).diagrams) > 1:
        pass
    nodes = tuple(
        Mirror(name + node.id, of=rng.choice(ids))
        if isinstance(node, Block | Mirror)
        else replace(node, id=name + node.id)
        for node in other.system.nodes
    )

    def renamed(id):
        return id if id in ("in", "out") else name + id

    wires = tuple(
        replace(w, source=renamed(w.source), target=renamed(w.target)) for w in other.system.links
    )
    return Diagram(name, nodes=nodes, links=wires)


@pytest.mark.parametrize("seed", SEEDS)
def test_phases_in_any_diagrams(seed):
    rng = random.Random(seed)
    model, truth = small_project(rng, 6, 6)
    ids = [node.id for node in model.system.nodes if isinstance(node, Block)]
    diagrams = {name: phase_in_mirrors(rng, name, ids) for name in "xy"}
    phases = tuple(
        Phase(rng.choice([5, 40]), name, loads={rng.choice(ids): rng.choice([0, 0.3, 4])})
        for name in rng.choices(["s", "x", "y"], k=rng.randint(2, 4))
    )
    ends = np.cumsum([phase.duration for phase in phases])
    model = replace(model, diagrams=(*model.diagrams, *diagrams.values()), phases=phases)
    truth.project = model
    works = {"s": truth.works} | {name: truth._diagram(d, ()) for name, d in diagrams.items()}

    def P(t):
        """Carry the probabilities of the states along, and drop those that a phase cannot bear."""
        alive, start = (truth.states == truth.states[-1]) * 1.0, 0
        for phase, end in zip(phases, ends):
            for i, block in enumerate(truth.blocks.values()):
                rate = block.life.rate * phase.loads.get(block.id, 1)
                lost = alive * (truth.states >> i & 1) * -math.expm1(-rate * (min(t, end) - start))
                alive = alive - lost + lost[truth.states ^ 1 << i]
            alive, start = alive * works[phase.diagram], end
            if t <= end:
                return alive.sum()

    analysis = relgui.analyze(model)
    times = [0, *ends, *(ends - 2)]
    assert pytest.approx(list(map(P, times)), rel=1e-9) == analysis.curves(times).P
    t = ends[-1] - 2
    slope = (P(t - 0.01) - P(t + 0.01)) / 0.02
    assert analysis.curves(t).f.item() == pytest.approx(slope, rel=1e-5, abs=1e-12)
    for before, result in zip(ends, phase_results(analysis)[1:]):
        assert result.lost_at_start == pytest.approx(P(before) - P(before + 1e-9), abs=1e-8)
    assert analysis.mttf is None


def test_a_group_and_a_cause_go_through_the_phases():
    life = Exponential(1e-2)
    group = Standby("g", active=(Unit("u", life=life),), spares=(Unit("s", life=life),))
    later = Diagram("later", nodes=(Mirror("m", of="a"),), links=links("in>m>out"))
    model = project(
        [group, rated("a", 1e-3), rated("b", 1e-3)],
        "in>g>a>out g>b>out",
        later,
        phases=(Phase(50, "system", loads={"a": 2, "b": 2}), Phase(50, "later")),
        common_causes=(CommonCause("c", ("a", "b"), 0.3),),
    )
    expected = 1.5 * math.exp(-0.5) * math.exp(-0.15)  # the group to 50, and block a to the end
    assert relgui.analyze(model).curves(100).P.item() == pytest.approx(expected)


def test_many_blocks_in_several_phases_stay_exact():
    model = stages(40)
    chain = [Mirror(f"m{i}", of=f"b{i}_0") for i in range(40)]
    wires = links(">".join(["in", *(node.id for node in chain), "out"]))
    model = replace(
        model,
        diagrams=(model.system, Diagram("one", nodes=tuple(chain), links=wires)),
        phases=(Phase(30, "one"), Phase(70, "system")),
    )
    expected = 1
    for i in range(40):
        a, b = (model.node_by_id[f"b{i}_{j}"].life.rate for j in (0, 1))
        expected *= math.exp(-30 * a) * (1 - math.expm1(-70 * a) * math.expm1(-100 * b))
    assert relgui.analyze(model).curves(100).P.item() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("count", "need", "factors"),
    [(2, 1, (2,)), (3, 1, (1.5,)), (5, 2, (1.2, 2, 0.5)), (4, 3, (3, 9))],
)
def test_load_sharing_follows_its_differential_equations(count, need, factors):
    block = Block("a", life=Weibull(1.7, 500), count=count, need=need, load=2, load_sharing=factors)
    loads = [1, *factors, *[factors[-1]] * count]
    rates = np.array([(count - j) * loads[j] for j in range(count - need + 1)])

    def slopes(t, p):
        flow = rates * p * 2 * 1.7 / 500 * (t / 500) ** 0.7
        return np.r_[0, flow[:-1]] - flow

    states = solve_ivp(slopes, (0, 300), np.eye(len(rates))[0], rtol=1e-11, atol=1e-13).y[:, -1]
    curves = relgui.analyze(project([block], "in>a>out")).curves(300)
    assert curves.P.item() == pytest.approx(states.sum(), rel=1e-7)
    assert curves.f.item() == pytest.approx(-slopes(300, states).sum(), rel=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_load_sharing_in_any_diagram(seed):
    rng = random.Random(seed)
    model, truth = small_project(rng)
    blocks, p = [], {}
    for block in model.blocks:
        count = rng.randint(2, 4)
        need, factors = rng.randint(1, count - 1), rng.choices([0.5, 1, 1.5, 3], k=count - 1)
        blocks.append(replace(block, count=count, need=need, load_sharing=tuple(factors)))
        # A state is the set of the units that have failed.
        rates = np.zeros((2**count, 2**count))
        for state, unit in itertools.product(range(2**count), range(count)):
            if not state >> unit & 1:
                rates[state, state | 1 << unit] = block.life.rate * [1, *factors][state.bit_count()]
        chances = expm(100 * (rates - np.diag(rates.sum(axis=1))))[0]
        p[block.id] = sum(c for state, c in enumerate(chances) if state.bit_count() <= count - need)
    Q = truth.Q(100, {path: p[block.id] for path, block in truth.blocks.items()})
    assert relgui.analyze(with_nodes(model, blocks)).curves(100).Q.item() == pytest.approx(Q, 1e-8)


TEST, REPAIR = ProofTest(100), Exponential(0.1)
CAUSE = {"common_causes": (CommonCause("c", ("a", "b"), 0.1),)}
PHASE = {"phases": (Phase(100, "system"),)}


@pytest.mark.parametrize(
    ("fields", "settings", "words"),
    [
        (
            {"count": 2, "need": 1, "load_sharing": (2,), "repair": REPAIR},
            {},
            "Load sharing cannot",
        ),
        (
            {"short_share": 0.1, "repair": REPAIR},
            {},
            "Shorts cannot be solved together with repair",
        ),
        ({"short_share": 0.1}, CAUSE, "common cause cannot be solved for blocks that have shorts"),
        ({"short_share": 0.1}, PHASE, "Phases cannot be solved together with shorts"),
        ({"proof_test": TEST}, PHASE, "Phases cannot be solved together with repair or proof"),
        ({"proof_test": TEST, "repair": Weibull(2, 5)}, {}, "repair must have a constant rate"),
        ({"proof_test": TEST, "life": Weibull(2, 5), "repair": REPAIR}, {}, "a block that ages"),
        ({"proof_test": TEST, "window": (0, 5)}, {}, "working window"),
        ({"proof_test": ProofTest(1e-3)}, {}, "up to 20000 proof tests"),
        ({"proof_test": ProofTest(5, coverage=2)}, {}, "Proof test: c = 2"),
        ({"life": Fixed(p=0.9)}, CAUSE, "all have fixed probabilities, or all laws in time"),
        ({}, {"common_causes": (CommonCause("c", ("a", "z"), 0.1),)}, "“z” is none"),
        ({}, {"common_causes": (CommonCause("a", ("a",), 0.1),)}, "used twice"),
        ({}, {"phases": (Phase(1, "gone"),)}, "Phase 1: There is no diagram “gone”"),
        (
            {"life": Weibull(9, 900)},
            {"common_causes": (CommonCause("c", ("a", "b"), 0.5),)},
            "Lower β",
        ),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(fields, settings, words):
    model = project([replace(rated("a", 1e-3), **fields), rated("b", 1e-3)], PAIR, **settings)
    results = results_of(model)
    assert results.indices is None
    assert any(words in problem.message for problem in results.problems if problem.blocking)


def test_a_mission_past_its_phases_is_warned_of():
    model = project([rated("a", 1e-3)], "in>a>out", time=101, **PHASE)
    (warning,) = find_problems(model)
    assert "last phase is prolonged" in warning.message and not warning.blocking
