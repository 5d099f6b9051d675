"""Independent chains in series multiply their P(t), and so add their cumulative hazards."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relgui.laws.base import Array, cumulative_hazard_of
from relgui.markov.state_graph import StateGraph
from relgui.markov.transient import KEPT_CELLS, TransientSolver

_STATES_IN_BATCH = 400


class ChainCopies(NamedTuple):
    """These are copies of a graph whose last state is failure, and each state's chance at t = 0."""

    graph: StateGraph
    start: Array
    copies: int


class SeriesChains:
    """Graphs of one size are solved in batches, as a call costs far more than a small graph."""

    def __init__(self, chains: Sequence[ChainCopies]) -> None:
        by_size = defaultdict(list)
        for chain in chains:
            by_size[len(chain.start)].append(chain)
        self._batches: list[list[ChainCopies]] = []
        for size, same_size in by_size.items():
            length = max(1, _STATES_IN_BATCH // size)
            self._batches += [same_size[i : i + length] for i in range(0, len(same_size), length)]
        self._solvers = [
            TransientSolver([chain.graph for chain in batch], KEPT_CELLS // len(self._batches))
            for batch in self._batches
        ]

    def cumulative_hazard(self, t: Array) -> Array:
        total = np.zeros_like(t)
        for batch, solver in zip(self._batches, self._solvers):
            states = solver.probabilities(np.array([chain.start for chain in batch]), t)
            hazards = cumulative_hazard_of(states[:, :-1].sum(axis=1), states[:, -1])
            total += (hazards * [[chain.copies] for chain in batch]).sum(axis=0)
        return total
