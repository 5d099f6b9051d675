"""Kolmogorov's equations are solved here over time, without a subtraction.

So equal rates cause no division by zero, and a tiny probability keeps its digits.
"""

from collections.abc import Sequence

import numpy as np

from relgui.laws.base import Array
from relgui.markov.state_graph import StateGraph, rate_matrix
from relgui.progress import checkpoint

KEPT_CELLS = 20_000_000


class TransientSolver:
    """This solves one or several graphs that have the same number of states, all at once.

    The transition matrix for a short step is a series of non-negative terms (uniformisation).
    Squaring gives steps 2, 4, 8… times as long, and any time is a sum of those and a remainder,
    so rates many orders apart cost only a few more squarings. Every array has an axis for the
    graphs, and then one for the states.
    """

    def __init__(self, graphs: Sequence[StateGraph], kept_cells: int = KEPT_CELLS) -> None:
        from scipy.sparse import diags_array

        rates = rate_matrix(graphs)
        self.exit_rates = rates.sum(axis=1)
        self.uniform_rate = float(self.exit_rates.max())
        if self.uniform_rate == 0:  # nothing ever happens, so any rate will do
            self.uniform_rate = 1.0
        staying = diags_array(self.uniform_rate - self.exit_rates)
        self._jump_matrix = (rates + staying).T.tocsr() / self.uniform_rate
        self._graph_count, self._state_count = len(graphs), len(graphs[0].states)
        # There must be a term for each step to the farthest state; past 170 they underflow.
        self._term_count = min(self._state_count, 170) + 20
        self._kept_cells = kept_cells
        self._step_matrices: list[Array] = []

    def probabilities(self, start: Array, t: Array) -> Array:
        """Return the probabilities of the states at each time, given those at t = 0."""
        with np.errstate(over="ignore"):
            steps, rest = np.divmod(np.minimum(t * self.uniform_rate, 1e300), 1)
        terms = [start[:, :, None]]
        for n in range(1, self._term_count):
            terms.append(self._after_jump(terms[-1]) / n)
        states = np.concatenate(terms, axis=2) @ rest ** np.arange(len(terms))[:, None]
        states /= states.sum(axis=1, keepdims=True)
        matrix, level = np.empty(0), 0
        while steps.any():
            checkpoint()
            matrix = self._step_matrix(level, matrix)
            steps, odd = np.divmod(steps, 2)
            states[:, :, odd > 0] = matrix @ states[:, :, odd > 0]
            level += 1
        return states

    def short_step(self, jumps: float) -> Array:
        """Return the transition matrices of a time in which `jumps` (at most 1) are expected."""
        term = np.tile(np.eye(self._state_count), (self._graph_count, 1, 1))
        total = term.copy()
        for n in range(1, self._term_count):
            checkpoint()
            term = self._after_jump(term) * (jumps / n)
            total += term
        return total / total.sum(axis=1, keepdims=True)

    def _after_jump(self, states: Array) -> Array:
        return (self._jump_matrix @ states.reshape(-1, states.shape[2])).reshape(states.shape)

    def _step_matrix(self, level: int, previous: Array) -> Array:
        """Return the transition matrices of 2**level short steps, given those of half as many."""
        if level < len(self._step_matrices):
            return self._step_matrices[level]
        if level == 0:
            matrix = self.short_step(1)
        else:
            matrix = previous @ previous
        matrix /= matrix.sum(axis=1, keepdims=True)  # or rounding would swamp the slow rates
        if level == len(self._step_matrices) and level * matrix.size < self._kept_cells:
            self._step_matrices[level : level + 1] = [matrix]
        return matrix
