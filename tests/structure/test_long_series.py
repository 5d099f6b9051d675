"""The short ways for stages in series give what the general ways give."""

import random
from itertools import product
from unittest.mock import patch

import numpy as np
import pytest
from brute_force import Truth
from builders import bridges, project, rated, stages, voting
from msgspec.structs import replace
from scipy.stats import binom

import relgui
from relgui.laws import Exponential, Fixed, Weibull
from relgui.laws.many_rates import ManyRates
from relgui.model.edits import changed
from relgui.model.project import Junction, Link
from relgui.structure import circuit
from relgui.structure.build import network_of
from relgui.structure.reduce import reduce_by_rules
from relgui.structure.stages import stages_in_series
from relgui.structure.terms import WORKS, Item


def random_stages(rng, count):
    nodes, wires, feeders = [], [], ["in"]

    def block():
        nodes.append(rated(len(nodes), 10 ** rng.uniform(-4, -2)))
        return nodes[-1].id

    def junction(k=1):
        nodes.append(Junction(str(len(nodes)), k=k))
        return nodes[-1].id

    for _ in range(count):
        kind = rng.choice(["blocks", "blocks", "junction", "vote", "bridge"])
        if kind == "bridge":
            heads, ends, cross = [block(), block()], [block(), block()], block()
            for head, end in zip(heads, ends):
                joint = junction()
                wires += [Link(head, joint), Link(joint, end), Link(joint, cross, True)]
        elif kind == "vote":
            heads, ends = [block() for _ in range(3)], [junction(rng.choice([2, 3]))]
            wires += [Link(head, *ends) for head in heads]
        elif kind == "junction":
            heads = ends = [junction()]
        else:
            heads = ends = [block() for _ in range(rng.randint(1, 3))]
        wires += [Link(*pair) for pair in product(feeders, heads)]
        feeders = ends
    wires += [Link(feeder, "out") for feeder in feeders]
    return project(rng.sample(nodes, len(nodes)), rng.sample(wires, len(wires)))


def both_reductions(model):
    nodes = model.system.nodes
    elements = [WORKS if isinstance(node, Junction) else Item((node.id,)) for node in nodes]
    network = network_of(model.system, elements)
    return stages_in_series(network), reduce_by_rules(network)


def written(term):
    if not term.children:
        return term
    return type(term), getattr(term, "k", None), [*map(written, term.children)]


def test_the_walk_gives_the_terms_of_the_rules():
    for seed in range(300):
        by_walk, by_rules = both_reductions(random_stages(random.Random(seed), 1 + seed % 5))
        assert written(by_walk) == written(by_rules), seed


def test_the_walk_is_not_misled_by_a_stray_or_missing_link():
    for seed in range(1000):
        rng = random.Random(seed)
        model = random_stages(rng, 3)
        ids, wires = ["in", "out", *model.system.by_id], list(model.system.links)
        if seed % 3:
            wires.append(Link(*rng.sample(ids, 2), rng.random() < 0.3))
        if seed % 3 < 2:
            del wires[0]
        by_walk, by_rules = both_reductions(project(model.system.nodes, wires))
        assert by_walk is None or written(by_walk) == written(by_rules), seed


def test_stacked_parts_agree_with_brute_force():
    model, times = stages(7), [0, 1e-6, 100, 3e5]
    truth = Truth(model)
    with patch.object(circuit, "_STACKED_CELLS", 3 * len(times)):
        curves = relgui.analyze(model).curves(times)
        for key in "fPQ":
            expected = [getattr(truth, key)(t) for t in times]
            np.testing.assert_allclose(getattr(curves, key), expected, rtol=1e-11)


@pytest.mark.parametrize("last_time", [10, 1e5])
def test_stacked_parts_of_any_laws_agree_with_the_plain_circuit(last_time):
    times = np.linspace(1, last_time, 700)
    for model in bridges(30), random_stages(random.Random(1), 80):
        ids = [block.id for block in model.blocks]
        mixed = changed(changed(model, ids[:9], life=Weibull(2, 3e4)), ids[-4:], life=Fixed(p=0.9))
        for design in model, mixed:
            stacked = relgui.analyze(design).curves(times)
            values = stacked.f, stacked.P, stacked.Q
            with patch.object(circuit, "stacks_of", lambda root: ([], [root])):
                plain = relgui.analyze(replace(design)).curves(times)
                expected = plain.f, plain.P, plain.Q
            np.testing.assert_allclose(values, expected, rtol=1e-11, atol=1e-290)


@pytest.mark.parametrize("life", [Exponential(1e-3), Fixed(q=1e-4), Weibull(2, 1e3)])
def test_a_wide_vote_whose_blocks_come_in_batches_is_binomial(life):
    model, times = voting(20, 45), np.array([1e-3, 10, 700, 3000])
    model = changed(model, [block.id for block in model.blocks], life=life)
    p, q, f = life.value(times, True)
    with patch.object(circuit, "_STACKED_CELLS", 20 * len(times)):
        curves = relgui.analyze(model).curves(times)
        np.testing.assert_allclose(curves.P, binom.sf(19, 45, p), rtol=1e-11)
        np.testing.assert_allclose(curves.Q, binom.sf(25, 45, q), rtol=1e-11)
        np.testing.assert_allclose(curves.f, 45 * f * binom.pmf(25, 44, q), rtol=1e-11)


def test_the_series_of_many_rates_has_enough_terms_for_every_digit():
    for hazard in np.geomspace(1e-20, 0.499, 200):
        _P, Q, _f = ManyRates(np.ones(1)).value([hazard], False)
        np.testing.assert_allclose(Q, -np.expm1(-hazard), rtol=1e-15)
