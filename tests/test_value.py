"""The engine takes plain tuples for its leaves, and names what it returns."""

import math

import numpy as np
import pytest

from relgui.laws import Exponential, Fixed
from relgui.laws.k_out_of_n import KOutOfN
from relgui.markov.chain import MarkovChain
from relgui.markov.element_models import IdenticalUnitsModel
from relgui.markov.state_graph import explore_states
from relgui.structure.circuit import Circuit
from relgui.structure.terms import Item, Parallel

PAIR_P = 2 * math.exp(-1) - math.exp(-2)
PAIR_F = 2 * math.exp(-1) - 2 * math.exp(-2)


@pytest.mark.parametrize(
    "life, P, f",
    [
        (Exponential(1), math.exp(-1), math.exp(-1)),
        (Fixed(q=0.25), 0.75, 0),
        (KOutOfN(Exponential(1), 2, 1), PAIR_P, PAIR_F),
        (MarkovChain(explore_states(IdenticalUnitsModel("a", 2, 1, 1), True)), PAIR_P, PAIR_F),
    ],
)
def test_a_life_names_its_value(life, P, f):
    value = life.value(np.ones(1), density=True)
    assert [value.P.item(), value.Q.item(), value.f.item()] == pytest.approx([P, 1 - P, f])
    assert life.value(np.ones(1)).f is None


def test_a_circuit_takes_plain_leaves_and_names_its_results():
    a, b = Item(("a",)), Item(("b",))
    leaves = {item: (np.array([p]), np.array([1 - p]), None) for item, p in ((a, 0.9), (b, 0.8))}
    assert Circuit(a).evaluate(leaves.get, 1).P.item() == 0.9
    pair = Circuit(Parallel((a, b)))
    assert pair.evaluate(leaves.get, 1).Q.item() == pytest.approx(0.02)
    significance = pair.significance(leaves.get, 1)
    assert significance.system.P.item() == pytest.approx(0.98)
    assert significance.by_item[a].item() == pytest.approx(0.2)


def test_a_chain_names_its_long_run_indices():
    unit = IdenticalUnitsModel("a", 1, 1, rate=1, repair_rate=3)
    steady = MarkovChain(explore_states(unit, False)).steady
    assert steady.availability == pytest.approx(3 / 4)
    assert steady.unavailability == pytest.approx(1 / 4)
    assert steady.failure_frequency == pytest.approx(3 / 4)
