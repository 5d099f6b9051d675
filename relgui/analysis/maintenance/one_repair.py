"""Where one repair at a time has a law that is not exponential, its start is a renewal.

While it lasts, all else goes on at constant rates. So each start has a mean time in each state
until the next start, and a chance of each next start. Those make a chain of the same long run,
and of the same mean time to failure.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from relgui.analysis.quadrature import integrate_in_log_time
from relgui.laws.base import Array, Law
from relgui.markov.chain import mean_time_to_absorption, stationary_shares
from relgui.markov.maintenance_model import ANY_LAW
from relgui.markov.settling_chain import jump_matrix, poisson_weights
from relgui.markov.state_graph import MAX_STATES, StateGraph
from relgui.progress import checkpoint

_MAX_JUMPS = 3000
# Repairs are followed between these cumulative hazards of their law.
_HAZARDS = np.geomspace(1e-14, 45, 12)


class RenewalChain:
    """`rates` lead from each start to the next. `times` shares out the time between the states."""

    def __init__(self, rates: Array, times: Array) -> None:
        self._rates, self._times = rates, times

    def steady_shares(self) -> Array:
        return stationary_shares(self._rates.copy()) @ self._times

    def mean_time_to_failure(self) -> float:
        return mean_time_to_absorption(self._rates.copy())


def has_any_law(graph: StateGraph) -> bool:
    return any(rate.symbol == ANY_LAW for rates in graph.arcs.values() for rate in rates)


def constant_rates(graph: StateGraph) -> Any:
    """Return the sparse matrix of the transitions that have a constant rate."""
    arcs = {
        arc: [rate for rate in rates if rate.symbol != ANY_LAW] for arc, rates in graph.arcs.items()
    }
    return StateGraph(graph.states, graph.up, arcs, graph.label).rates()


def renewal_chain(
    graph: StateGraph, repairs: Sequence[Law | None], absorbing: bool
) -> RenewalChain | None:
    """Return None if two such repairs may go on at once, or if the work would be too great."""
    size = len(graph.states)
    ends: dict[Law | None, dict[int, int]] = {}  # for each law, where its repair leads from a state
    for (source, target), arc_rates in graph.arcs.items():
        for rate in arc_rates:
            if rate.symbol == ANY_LAW:
                if any(source in others for others in ends.values()):
                    return None
                ends.setdefault(repairs[int(rate.unit)], {})[source] = target
    if size > MAX_STATES:
        return None
    constant = constant_rates(graph)
    rates, times = constant.toarray(), np.eye(size)
    for law, targets in ends.items():
        assert law
        during = list(targets)
        failed = [size - 1] if absorbing else []
        found = _over_a_repair(constant[during + failed][:, during + failed], law)
        if found is None:
            return None
        at_end, spent = found[0][: len(during)], found[1][: len(during), : len(during)]
        cycle = spent.sum(axis=1, keepdims=True)
        rates[during] = 0
        for column, target in enumerate([*targets.values(), *failed]):
            rates[during, target] += at_end[:, column] / cycle[:, 0]
        times[np.ix_(during, during)] = spent / cycle
    return RenewalChain(rates, times)


def _over_a_repair(rates: Any, law: Law) -> tuple[Array, Array] | None:
    """Return, from each state, the chance of each state at the end, and the mean time in each."""
    jumps, jump_rate = jump_matrix(rates)
    with np.errstate(all="ignore"):
        longest = law.time_at(_HAZARDS[-1:]).item()
    if not rates.sum():  # nothing happens meanwhile, so any rate of jumps will do
        jump_rate = 1 / longest
    most = jump_rate * longest
    if not most < _MAX_JUMPS:
        return None
    count = int(most + 10 * math.sqrt(most)) + 20 + min(rates.shape[0], 40)

    def integrands(H: Array) -> Array:
        checkpoint()
        with np.errstate(all="ignore"):
            return poisson_weights(count, jump_rate * law.time_at(H)) * H * np.exp(-H)

    chances = integrate_in_log_time(integrands, _HAZARDS, integrands(_HAZARDS[:1])[:, 0] + 1e-60)
    more_jumps = np.r_[chances[:0:-1].cumsum()[::-1], 0]
    after = np.eye(rates.shape[0])
    at_end, spent = np.zeros((2, *after.shape))
    for chance, chance_of_more in zip(chances, more_jumps):
        checkpoint()
        at_end += chance * after
        spent += chance_of_more / jump_rate * after
        after = jumps @ after
    return at_end, spent
