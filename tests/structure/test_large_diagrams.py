"""Absorption, the race of orders, the sparse diagram and the bounds, against brute force."""

import random
from contextlib import ExitStack
from itertools import product
from unittest.mock import patch

import fault_trees
import numpy as np
import pytest
from brute_force import Truth
from builders import grid, projects
from hypothesis import assume, given, settings
from msgspec.structs import replace

import relgui
from relgui.analysis.reliability_bounds import ReliabilityBounds
from relgui.errors import TooComplexError
from relgui.model.dependence import CommonCause
from relgui.model.edits import with_nodes
from relgui.model.project import Mirror, Subsystem
from relgui.structure import bdd, bdd_export, bounds, pivot, sparse_diagram
from relgui.structure.absorption import simplified
from relgui.structure.circuit import Circuit
from relgui.structure.logic import evaluate
from relgui.structure.terms import Decision, Item, Parallel, Series, Vote, items
from relgui.structure.variable_orders import rival_orders

CHANCES = np.array([1e-9, 0.01, 0.5, 1 - 1e-6])


def structure_of(tree):
    terms = {name: Item((name,)) for name in fault_trees.basic_events(tree)}

    def term(name):
        if name not in terms:
            kind, inputs = tree[name]
            children = [term(each) for each in inputs]
            if isinstance(kind, int):
                terms[name] = Vote(children, len(children) - kind + 1)
            else:
                terms[name] = Series(children) if kind == "or" else Parallel(children)
        return terms[name]

    return term(next(iter(tree)))


def small_tree(seed):
    """A tree of up to 10 events, with whether it stands in each state of them."""
    rng = random.Random(seed)
    tree = fault_trees.tangled(rng.randint(8, 30), seed, shared_gates=0.3)
    for gate, (kind, inputs) in tree.items():
        tree[gate] = kind, [name if name in tree else f"e{rng.randrange(10)}" for name in inputs]
    events = fault_trees.basic_events(tree)
    up = np.array(list(product([False, True], repeat=len(events)))).T

    def happened(name):
        if name not in tree:
            return ~up[events.index(name)]
        kind, inputs = tree[name]
        return sum(map(happened, inputs)) >= {"or": 1, "and": len(inputs)}.get(kind, kind)

    root = structure_of(tree)
    by_name = {item.id: item for item in items(root)}
    return root, dict(zip(map(by_name.get, events), up)), ~happened("g0")


def chance(up, states, q):
    """The probability of the chosen states, for each column of the items' q."""
    weights = [np.where(up[item][:, None], 1 - q[item], q[item]) for item in up]
    return np.prod(weights, axis=0)[states].sum(axis=0)


def random_chances(up, seed):
    rng = random.Random(seed)
    return {item: CHANCES * rng.uniform(0.99, 1) for item in up}


def test_absorption_keeps_the_function_and_drops_events():
    dropped = 0
    for seed in range(300):
        root, up, works = small_tree(seed)
        simpler = simplified(root, set(up))
        assert np.array_equal(evaluate(simpler, up.get, True, False)[simpler], works), seed
        dropped += len(up) - len(items(simpler))
        if simpler.children:
            for order in rival_orders(simpler, set(up)):
                assert sorted(order, key=id) == sorted(items(simpler), key=id)
    assert dropped > 300


@pytest.mark.parametrize("walked", [0, 5000], ids=["through a file", "by walking"])
def test_the_sparse_diagram_gives_values_slopes_tails_and_levels(walked):
    for seed in range(25):
        root, up, works = small_tree(seed)
        q = random_chances(up, seed)
        with patch.object(bdd_export, "_MAX_WALKED_NODES", walked):
            decision = bdd.decide_by_bdd(root, list(up))
        slopes = {
            item: chance(up, ~works, q | {item: np.ones(4)})
            - chance(up, ~works, q | {item: 0 * q[item]})
            for item in up
        }
        P, f = chance(up, works, q), sum(slopes[item] * (1 - q[item]) for item in up)
        layered = Decision(decision.children, root, decision.diagram._layered)
        assert layered.diagram.size == decision.diagram.size

        def leaf(item, q=q):
            return 1 - q[item], q[item], 1 - q[item]

        for circuit in Circuit(decision), Circuit(layered):
            with patch.object(sparse_diagram, "_PIECE_CELLS", 20):
                value = circuit.evaluate(leaf, 4, density=True)
            np.testing.assert_allclose(value.P, P, rtol=1e-12)
            np.testing.assert_allclose(value.Q, chance(up, ~works, q), rtol=1e-12)
            np.testing.assert_allclose(value.f, f, rtol=1e-9, atol=1e-14)
            for item, slope in circuit.significance(leaf, 4).by_item.items():
                np.testing.assert_allclose(slope, slopes[item], rtol=1e-9, atol=1e-14)
            with np.errstate(all="ignore"):
                H, hazard = circuit.tail(lambda item, q=q: (-np.log1p(-q[item]), np.ones(4)), 4)
            np.testing.assert_allclose(np.exp(-H), P, rtol=1e-9)
            np.testing.assert_allclose(hazard * P, f, rtol=1e-9, atol=1e-14)


def test_a_large_diagram_keeps_the_digits_of_both_probabilities():
    for seed in range(25):
        root, up, works = small_tree(seed)
        circuit = Circuit(bdd.decide_by_bdd(root, list(up)))
        q = dict.fromkeys(up, CHANCES)
        with patch.multiple(sparse_diagram, _MANY_NODES=0, _PIECE_CELLS=6):
            value = circuit.evaluate(lambda item: (1 - CHANCES, CHANCES, None), 4)
        np.testing.assert_allclose(value.P, chance(up, works, q), rtol=1e-12)
        np.testing.assert_allclose(value.Q, chance(up, ~works, q), rtol=1e-12)


def test_a_tree_that_needs_the_race_gives_scrams_answer():
    root = structure_of(fault_trees.tangled(300, 1))
    with patch.object(bdd, "_race", wraps=bdd._race) as race:
        circuit = Circuit(pivot.solve(root))
    Q = circuit.evaluate(lambda item: (np.array([0.99]), np.array([0.01]), None), 1).Q
    assert race.called and Q.item() == pytest.approx(0.0140791, rel=1e-5)
    assert set(circuit.items) == set(items(root))


def narrow(width, nodes, pivots=0, tied_elements=30):
    limits = ExitStack()
    limits.enter_context(patch.object(pivot, "MAX_PIVOTED_ELEMENTS", 0))
    limits.enter_context(patch.multiple(bounds, MESH_WIDTH=width, TIED_MESH_WIDTH=width))
    limits.enter_context(patch.multiple(bounds, KEPT_NODES=nodes, MAX_PIVOTS=pivots))
    limits.enter_context(patch.object(bounds, "MAX_TIED_MESH_ELEMENTS", tied_elements))
    return limits


def test_pruned_diagrams_enclose_a_tree_and_close_in_on_it():
    gaps = dict.fromkeys([1, 4, 1000], 0)
    for seed, nodes in product(range(15), gaps):
        root, up, works = small_tree(seed)
        q = random_chances(up, seed)
        with narrow(1, nodes):
            low, high = (
                Circuit(
                    bounds.bounding_structure(
                        root, lambda item, q=q: (1 - q[item][1:2], q[item][1:2], None), is_upper
                    )
                )
                .evaluate(lambda item, q=q: (1 - q[item], q[item], None), 4)
                .Q
                for is_upper in (True, False)
            )
        Q = chance(up, ~works, q)
        assert np.all(low <= Q * (1 + 1e-12)) and np.all(high * (1 + 1e-12) >= Q), seed
        gaps[nodes] += high[1] - low[1]
    assert gaps[1] > gaps[4] > 1e-9 > abs(gaps[1000])


@pytest.mark.parametrize(
    ("plain", "pivots", "tied_elements"),
    [(True, 0, 0), (False, 0, 30), (False, 1, 0)],
    ids=["narrowed", "pruned", "untied"],
)
def test_bounds_enclose_any_diagram(plain, pivots, tied_elements):
    @settings(max_examples=settings().max_examples // 3)
    @given(projects(13, plain))
    def check(model):
        assume(sum(1 + 2 * isinstance(n, Subsystem) for n in model.system.nodes) <= 14)
        truth, times = Truth(model), [0, 1, 100, 3000]
        try:
            with narrow(2, 3, pivots, tied_elements):
                curves = ReliabilityBounds(model).at(times)
        except TooComplexError:  # nothing could be said
            assume(False)
        for t, P_low, P_high, Q_low, Q_high in zip(*curves):
            assert P_low <= min(1, truth.P(t)) * (1 + 1e-14) and truth.P(t) <= P_high * (1 + 1e-14)
            assert Q_low <= truth.Q(t) * (1 + 1e-14) and truth.Q(t) <= Q_high * (1 + 1e-14)

    check()


@pytest.mark.parametrize(
    "model",
    [
        grid(8, 0.9, shuffled=True),
        with_nodes(grid(7, 0.9), [Mirror("b40", of="b1")]),
        replace(grid(7), common_causes=(CommonCause("c", ("b1", "b20", "b33"), 0.1),)),
    ],
    ids=["plain", "a mirror", "a common cause"],
)
def test_the_bounds_of_a_grid_are_close(model):
    with patch.object(bounds, "MESH_WIDTH", 150):
        curves = ReliabilityBounds(model).at_mission
    Q = relgui.analyze(model).curves(model.mission_time).Q
    assert Q / 20 < curves.Q_low < Q * 0.999 and Q * 1.001 < curves.Q_high < 20 * Q
