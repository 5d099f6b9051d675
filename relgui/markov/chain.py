"""Kolmogorov's equations, solved without a subtraction.

So equal rates divide by nothing, and a tiny probability keeps its digits.
"""

import math
from functools import cached_property

import numpy as np

from relgui.laws.base import Array, LifeDistribution, Value, cumulative_hazard_of
from relgui.markov.state_graph import StateGraph
from relgui.progress import checkpoint

_KEPT_CELLS = 20_000_000


class MarkovChain(LifeDistribution):
    """P is the chance to be in a working state.

    The transition matrix for a short step is a series of non-negative terms (uniformisation).
    Squaring gives steps 2, 4, 8… times as long, and any time is a sum of those and a remainder,
    so rates many orders apart cost only a few more squarings.
    """

    def __init__(self, graph: StateGraph) -> None:
        from scipy.sparse import diags_array

        self.graph = graph
        self._rates = graph.rates()
        self._up = np.array(graph.up)
        self._leaving = self._rates.sum(axis=1)
        self._failing = (self._rates @ ~self._up) * self._up
        self._pace = float(self._leaving.max()) or 1.0
        self._jump = (self._rates + diags_array(self._pace - self._leaving)).T.tocsr() / self._pace
        self._steps: list[Array] = []

    def time_scales(self) -> list[float]:
        rates = self._leaving[self._leaving > 0]
        return [1 / self._pace, float((1 / rates).sum())] if len(rates) else []

    def probabilities(self, t: Array) -> Array:
        """A row for each state and a column for each time."""
        steps, rest = np.divmod(np.minimum(t * self._pace, 1e300), 1)
        start = np.zeros((len(self._up), len(t)))
        start[0] = 1
        states = self._series(start, rest)
        matrix, level = np.empty(0), 0
        while steps.any():
            matrix = self._step(level, matrix)
            steps, odd = np.divmod(steps, 2)
            states[:, odd > 0] = matrix @ states[:, odd > 0]
            level += 1
        return states

    def value(self, t: Array, density: bool = False) -> Value:
        states = self.probabilities(t)
        f = self._failing @ states if density else None
        return states[self._up].sum(axis=0), states[~self._up].sum(axis=0), f

    def cumulative_hazard(self, t: Array) -> Array:
        return self._tail(t)[0]

    def hazard(self, t: Array) -> Array:
        return self._tail(t)[1]

    @cached_property
    def mean_time_to_failure(self) -> float:
        """For an absorbing graph. States are folded into the start one by one."""
        rates = self._rates.toarray()
        stay = np.ones(len(rates))
        for k in range(len(rates) - 2, 0, -1):
            checkpoint()
            out = rates[k, :k].sum() + rates[k, -1]
            if not out:
                return math.inf
            into = np.flatnonzero(rates[:k, k])
            share = rates[into, k] / out
            rates[into, :k] += np.outer(share, rates[k, :k])
            rates[into, -1] += share * rates[k, -1]
            stay[into] += share * stay[k]
        with np.errstate(divide="ignore", over="ignore"):
            return float(stay[0] / rates[0, -1])

    @cached_property
    def steady(self) -> tuple[float, float, float]:
        """With repair, in the long run: up, down, and the frequency of failures (by GTH)."""
        rates = self._rates.toarray()
        last = len(rates)
        first = 0  # of the states that are returned to for ever
        for k in range(last - 1, 0, -1):
            checkpoint()
            if not (out := rates[k, :k].sum()):
                first = k
                break
            into = np.flatnonzero(rates[:k, k])
            rates[into, k] /= out
            rates[into, :k] += np.outer(rates[into, k], rates[k, :k])
        share = np.zeros(last)
        share[first] = 1
        for k in range(first + 1, last):
            share[k] = share[:k] @ rates[:k, k]
            share /= share.sum()
        return (
            float(share[self._up].sum()),
            float(share[~self._up].sum()),
            float(self._failing @ share),
        )

    def _series(self, start: Array, jumps: Array) -> Array:
        """The states after a time in which `jumps` (at most 1) are expected."""
        total, term = start.copy(), start
        # There must be a term for each step to the farthest state; past 170 they underflow.
        for n in range(1, min(len(self._up), 170) + 20):
            checkpoint()
            term = self._jump @ term * (jumps / n)
            total += term
        return total / total.sum(axis=0)

    def _step(self, level: int, previous: Array) -> Array:
        if level < len(self._steps):
            return self._steps[level]
        checkpoint()
        matrix = previous @ previous if level else self._series(np.eye(len(self._up)), np.ones(1))
        matrix /= matrix.sum(axis=0)  # or rounding would swamp the slow rates
        if level == len(self._steps) and level * matrix.size < _KEPT_CELLS:
            self._steps[level : level + 1] = [matrix]
        return matrix

    def _tail(self, t: Array) -> tuple[Array, Array]:
        P, Q, f = self.value(t, True)
        assert f is not None
        H, hazard = cumulative_hazard_of(P, Q), f / np.maximum(P, 1e-300)
        for i in np.flatnonzero(P < 1e-250):
            H[i], hazard[i] = self._far(float(t[i]))
        return H, hazard

    def _far(self, time: float) -> tuple[float, float]:
        """Where P underflows: square the working states' own matrix, and carry its scale apart."""
        halvings = max(0, math.ceil(math.log2(time) + math.log2(self._pace)))
        jumps = np.array([math.ldexp(time, -halvings) * self._pace])
        matrix, log_scale = self._series(np.eye(len(self._up)), jumps), 0.0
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
        return -log_scale - np.log(states.sum()), self._failing @ states / states.sum()
