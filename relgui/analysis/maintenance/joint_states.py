"""The chain of a tie gives the chance of each pattern: how many units of each item are at work."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from relgui.analysis.maintenance.one_repair import constant_rates, has_any_law, renewal_chain
from relgui.analysis.maintenance.ties import orders_in_queue, works_without
from relgui.laws.base import Array
from relgui.markov.chain import MarkovChain
from relgui.markov.maintenance_model import MaintenanceModel, MaintenancePlan
from relgui.markov.settling_chain import SettlingChain
from relgui.markov.state_graph import MAX_STATES, StateGraph, explore_states
from relgui.structure.terms import Item, Term

MAX_JOINT_STATES = 15_000

_MAX_DENSE_STATES = 400


class StoppingSystem(NamedTuple):
    """Nothing fails while the structure `root` is down. `items` are the members of the plan."""

    root: Term
    items: tuple[Item, ...]


class PatternChances(NamedTuple):
    """`shares` has a row for each pattern, and `failures` one for each of the tie's `downfalls`."""

    shares: Array
    failures: Array


class JointStates:
    """`at_work` and `up` have a row for each pattern, and a column for each member.

    A downfall is a pattern, and a member that can go down from it.
    """

    def __init__(self, plan: MaintenancePlan, graph: StateGraph) -> None:
        self.state_count = len(graph.states)
        self.has_any_law = has_any_law(graph)
        counts = np.array([[sum(own.active) for own in state.units] for state in graph.states])
        self.at_work, pattern_of = np.unique(counts, axis=0, return_inverse=True)
        self.up = self.at_work >= [member.group.needed for member in plan.members]
        rates = constant_rates(graph)
        self.downfalls, self._outputs = _outputs(rates, self.up, pattern_of.ravel())
        self._chain: MarkovChain | SettlingChain | None = None
        steady = None
        if self.has_any_law:
            repairs = [member.group.repair for member in plan.members]
            if renewals := renewal_chain(graph, repairs, absorbing=False):
                steady = self._outputs @ renewals.steady_shares()
        elif self.state_count > _MAX_DENSE_STATES:
            settling = SettlingChain(rates, self._outputs)
            if settling.steady is not None:
                self._chain, steady = settling, settling.steady
        if steady is None and not self.has_any_law and self.state_count <= MAX_STATES:
            self._chain = MarkovChain(graph)
            steady = self._outputs @ self._chain.steady_shares
        # What is never repaired may end in any of several states, which the long run cannot weigh.
        self.steady: PatternChances | None = None
        if steady is not None and all(member.group.repair for member in plan.members):
            self.steady = self._split(steady[:, None])

    @property
    def has_curve(self) -> bool:
        return self._chain is not None

    def at(self, t: Array) -> PatternChances:
        assert self._chain
        if isinstance(self._chain, SettlingChain):
            return self._split(self._chain.at(t))
        return self._split(self._outputs @ self._chain.probabilities(t))

    def _split(self, outputs: Array) -> PatternChances:
        return PatternChances(outputs[: len(self.up)], outputs[len(self.up) :])


def _outputs(rates: Any, up: Any, pattern_of: Any) -> tuple[Any, Any]:
    """Return the downfalls, and the matrix from the states' chances to `PatternChances`."""
    from scipy.sparse import coo_array

    arcs, states = rates.tocoo(), np.arange(len(pattern_of))
    falling, members = np.nonzero(up[pattern_of[arcs.row]] & ~up[pattern_of[arcs.col]])
    sources = arcs.row[falling]
    downfalls, rows = np.unique(np.c_[pattern_of[sources], members], axis=0, return_inverse=True)
    values = np.r_[np.ones(len(states)), arcs.data[falling]]
    places = np.r_[pattern_of, len(up) + rows.ravel()], np.r_[states, sources]
    return downfalls, coo_array((values, places), (len(up) + len(downfalls), len(states))).tocsr()


@lru_cache(maxsize=256)
def joint_states(plan: MaintenancePlan, stopping: StoppingSystem | None) -> JointStates | None:
    """Return None if the chain is too large."""
    if stopping:
        model = MaintenanceModel(plan, works_without(*stopping), stops=True)
    elif orders_in_queue(plan) > math.log(MAX_JOINT_STATES):
        return None
    else:
        model = MaintenanceModel(plan, _always_works, stops=False)
    limit = min(MAX_JOINT_STATES, 2_000_000 // len(plan.members))
    graph = explore_states(model, absorbing=False, limit=limit)
    return JointStates(plan, graph) if graph else None


def _always_works(_down: Sequence[int]) -> bool:
    return True
