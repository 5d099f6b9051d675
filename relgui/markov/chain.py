"""A state graph is solved here without a subtraction, so a tiny probability keeps its digits."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relgui.laws.base import Array, LifeDistribution, cumulative_hazard_of
from relgui.markov.state_graph import StateGraph
from relgui.markov.transient import TransientSolver
from relgui.progress import checkpoint
from relgui.value import ReliabilityValue


class StationaryIndices(NamedTuple):
    """These are the long-run shares of time up and down, and the failures per unit of time."""

    availability: float
    unavailability: float
    failure_frequency: float


class MarkovChain(LifeDistribution):
    """P(t) is the probability of being in a working state, having started in state 0."""

    def __init__(self, graph: StateGraph) -> None:
        self.graph = graph
        self._solver = TransientSolver([graph])
        self._rates = graph.rates()
        self._up = np.array(graph.up)
        self._failure_rates = (self._rates @ ~self._up) * self._up

    def time_scales(self) -> list[float]:
        rates = self._solver.exit_rates[self._solver.exit_rates > 0]
        if not len(rates):
            return []
        return [1 / self._solver.uniform_rate, float((1 / rates).sum())]

    def probabilities(self, t: Array) -> Array:
        """Return the probabilities, with a row for each state and a column for each time."""
        return self._solver.probabilities(np.eye(1, len(self._up)), t)[0]

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        states = self.probabilities(t)
        f = self._failure_rates @ states if density else None
        return ReliabilityValue(states[self._up].sum(axis=0), states[~self._up].sum(axis=0), f)

    def cumulative_hazard(self, t: Array) -> Array:
        H, _hazard = self._tail(t)
        return H

    def hazard(self, t: Array) -> Array:
        _H, hazard = self._tail(t)
        return hazard

    @cached_property
    def mean_time_to_failure(self) -> float:
        """This is the mean time from the start to the last state, which must be absorbing."""
        return mean_time_to_absorption(self._rates.toarray())

    @cached_property
    def steady_shares(self) -> Array:
        """These are the long-run probabilities of the states of a graph with repair."""
        return stationary_shares(self._rates.toarray())

    @cached_property
    def steady(self) -> StationaryIndices:
        share = self.steady_shares
        return StationaryIndices(
            availability=float(share[self._up].sum()),
            unavailability=float(share[~self._up].sum()),
            failure_frequency=float(self._failure_rates @ share),
        )

    def _tail(self, t: Array) -> tuple[Array, Array]:
        P, Q, f = self.value(t, True)
        assert f is not None
        H, hazard = cumulative_hazard_of(P, Q), f / np.maximum(P, 1e-300)
        for i in np.flatnonzero(P < 1e-250):
            H[i], hazard[i] = self._past_underflow(float(t[i]))
        return H, hazard

    def _past_underflow(self, time: float) -> tuple[float, float]:
        """Return H and the hazard at a time at which P underflows.

        The working states' own matrix is squared, and its scale is carried apart as a logarithm.
        """
        halvings = max(0, math.ceil(math.log2(time) + math.log2(self._solver.uniform_rate)))
        jumps = math.ldexp(time, -halvings) * self._solver.uniform_rate
        matrix, log_scale = self._solver.short_step(jumps)[0], 0.0
        for _ in range(halvings):
            checkpoint()
            matrix = matrix @ matrix
            alive = matrix[self._up].max()
            if log_scale or alive < 1e-30:
                matrix[~self._up] = 0
                matrix /= alive
                log_scale = 2 * log_scale + math.log(alive)
            else:
                matrix /= matrix.sum(axis=0)
        states = matrix[:, 0] * self._up
        return -log_scale - np.log(states.sum()), self._failure_rates @ states / states.sum()


def mean_time_to_absorption(rates: Array) -> float:
    """Return the mean time from the first state to the last. The matrix is overwritten.

    The states between them are eliminated one by one, and pass their rates and their sojourn times
    to the states that lead to them.
    """
    sojourn = np.ones(len(rates))
    for k in range(len(rates) - 2, 0, -1):
        checkpoint()
        exit_rate = rates[k, :k].sum() + rates[k, -1]
        if not exit_rate:
            return math.inf
        sources = np.flatnonzero(rates[:k, k])
        share = rates[sources, k] / exit_rate
        rates[sources, :k] += np.outer(share, rates[k, :k])
        rates[sources, -1] += share * rates[k, -1]
        sojourn[sources] += share * sojourn[k]
    with np.errstate(divide="ignore", over="ignore"):
        return float(sojourn[0] / rates[0, -1])


def stationary_shares(rates: Array) -> Array:
    """Return the states' long-run probabilities. The matrix is overwritten.

    They are found by the state reduction of Grassmann, Taksar and Heyman.
    """
    state_count = len(rates)
    first_recurrent = 0
    for k in range(state_count - 1, 0, -1):
        checkpoint()
        exit_rate = rates[k, :k].sum()
        if not exit_rate:
            first_recurrent = k
            break
        sources = np.flatnonzero(rates[:k, k])
        rates[sources, k] /= exit_rate
        rates[sources, :k] += np.outer(rates[sources, k], rates[k, :k])
    share = np.zeros(state_count)
    share[first_recurrent] = 1
    for k in range(first_recurrent + 1, state_count):
        share[k] = share[:k] @ rates[:k, k]
        share /= share.sum()
    return share
