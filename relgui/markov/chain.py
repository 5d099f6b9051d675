"""Kolmogorov's equations are solved here without a subtraction.

So equal rates cause no division by zero, and a tiny probability keeps its digits.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relgui.laws.base import Array, LifeDistribution, cumulative_hazard_of
from relgui.markov.state_graph import StateGraph
from relgui.progress import checkpoint
from relgui.value import ReliabilityValue

_KEPT_CELLS = 20_000_000


class StationaryIndices(NamedTuple):
    """These are the long-run shares of time up and down, and the failures per unit of time."""

    availability: float
    unavailability: float
    failure_frequency: float


class MarkovChain(LifeDistribution):
    """P(t) is the probability of being in a working state, having started in state 0.

    The transition matrix for a short step is a series of non-negative terms (uniformisation).
    Squaring gives steps 2, 4, 8… times as long, and any time is a sum of those and a remainder,
    so rates many orders apart cost only a few more squarings.
    """

    def __init__(self, graph: StateGraph) -> None:
        from scipy.sparse import diags_array

        self.graph = graph
        self._rates = graph.rates()
        self._up = np.array(graph.up)
        self._exit_rates = self._rates.sum(axis=1)
        self._failure_rates = (self._rates @ ~self._up) * self._up
        self._uniform_rate = float(self._exit_rates.max())
        if self._uniform_rate == 0:  # nothing ever happens, so any rate will do
            self._uniform_rate = 1.0
        staying = diags_array(self._uniform_rate - self._exit_rates)
        self._jump_matrix = (self._rates + staying).T.tocsr() / self._uniform_rate
        self._step_matrices: list[Array] = []

    def time_scales(self) -> list[float]:
        rates = self._exit_rates[self._exit_rates > 0]
        if not len(rates):
            return []
        return [1 / self._uniform_rate, float((1 / rates).sum())]

    def probabilities(self, t: Array) -> Array:
        """Return the probabilities, with a row for each state and a column for each time."""
        steps, rest = np.divmod(np.minimum(t * self._uniform_rate, 1e300), 1)
        start = np.zeros((len(self._up), len(t)))
        start[0] = 1
        states = self._uniformised(start, rest)
        matrix, level = np.empty(0), 0
        while steps.any():
            matrix = self._step_matrix(level, matrix)
            steps, odd = np.divmod(steps, 2)
            states[:, odd > 0] = matrix @ states[:, odd > 0]
            level += 1
        return states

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
        """This is the mean time from the start to the last state, which must be absorbing.

        The states between them are eliminated one by one, and pass their rates and their sojourn
        times to the states that lead to them.
        """
        rates = self._rates.toarray()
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

    @cached_property
    def steady(self) -> StationaryIndices:
        """These are the long-run indices of a graph with repair.

        The stationary distribution is found by the state reduction of Grassmann, Taksar and Heyman.
        """
        rates = self._rates.toarray()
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
        return StationaryIndices(
            availability=float(share[self._up].sum()),
            unavailability=float(share[~self._up].sum()),
            failure_frequency=float(self._failure_rates @ share),
        )

    def _uniformised(self, start: Array, jumps: Array) -> Array:
        """Return the probabilities after a time in which `jumps` (at most 1) are expected."""
        total, term = start.copy(), start
        # There must be a term for each step to the farthest state; past 170 they underflow.
        for n in range(1, min(len(self._up), 170) + 20):
            checkpoint()
            term = self._jump_matrix @ term * (jumps / n)
            total += term
        return total / total.sum(axis=0)

    def _step_matrix(self, level: int, previous: Array) -> Array:
        """Return the transition matrix of 2**level short steps, given that of half as many."""
        if level < len(self._step_matrices):
            return self._step_matrices[level]
        checkpoint()
        if level == 0:
            matrix = self._uniformised(np.eye(len(self._up)), np.ones(1))
        else:
            matrix = previous @ previous
        matrix /= matrix.sum(axis=0)  # or rounding would swamp the slow rates
        if level == len(self._step_matrices) and level * matrix.size < _KEPT_CELLS:
            self._step_matrices[level : level + 1] = [matrix]
        return matrix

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
        halvings = max(0, math.ceil(math.log2(time) + math.log2(self._uniform_rate)))
        jumps = np.array([math.ldexp(time, -halvings) * self._uniform_rate])
        matrix, log_scale = self._uniformised(np.eye(len(self._up)), jumps), 0.0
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
