"""The life of one block or standby group is found by the best method that applies to it."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from relgui.laws.base import Array, LifeDistribution
from relgui.laws.duty import OnDuty
from relgui.laws.k_out_of_n import KOutOfN
from relgui.markov.chain import MarkovChain
from relgui.markov.element_models import StandbyModel, has_constant_rates
from relgui.markov.state_graph import explore_states
from relgui.model.project import Block, Element, Standby
from relgui.renewal.convolution import convolve
from relgui.renewal.sampling import SimulatedGroup
from relgui.renewal.sliding import convolve_sliding
from relgui.structure.gates import VotingGate
from relgui.value import ReliabilityValue


def unit_of(block: Block) -> LifeDistribution:
    """Return the life of one of a block's units, under its load and its duty."""
    assert block.life
    if block.window is None and block.load == block.environment == 1:
        return block.life
    start, end = block.window or (0, math.inf)
    return OnDuty(block.life, block.load * block.environment, start, end, block.storage_rate)


def reliability_of(element: Element) -> LifeDistribution:
    """Return the element's life without repair. The element must have no validation errors."""
    if isinstance(element, Block):
        unit = unit_of(element)
        if element.count == 1:
            return unit
        return KOutOfN(unit, element.count, element.needed)
    # Only what bears on the life is kept, so that a move or a new name finds it in the cache.
    bare_group = Standby(
        element.id,
        active=element.active,
        spares=element.spares,
        switch=element.switch,
        switching=element.switching,
        need=element.need,
    )
    return _group_life(bare_group)


@lru_cache(maxsize=256)
def _group_life(group: Standby) -> LifeDistribution:
    if has_constant_rates(group) and (graph := explore_states(StandbyModel(group), absorbing=True)):
        return MarkovChain(graph)
    if not group.spares or (
        group.switch == 1 and all(unit.idle == unit.life for unit in group.spares)
    ):
        return AllAtWork(
            [unit.life for unit in group.units if unit.life for _ in range(unit.count)],
            group.needed,
        )
    with np.errstate(all="ignore"):
        solved = convolve(group) if group.places == 1 else convolve_sliding(group)
        if solved is None:
            return SimulatedGroup(group)
        return solved


class AllAtWork(LifeDistribution):
    """With hot spares and a perfect switch, a group is simply k of n independent units."""

    def __init__(self, units: Sequence[LifeDistribution], k: int) -> None:
        self._units, self._gate = units, VotingGate(k)

    def time_scales(self) -> list[float]:
        return [t for unit in set(self._units) for t in unit.time_scales()]

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        return self._gate.value([unit.value(t, density) for unit in self._units])

    def cumulative_hazard(self, t: Array) -> Array:
        H, _hazard = self._gate.tail(self._unit_hazards(t))
        return H

    def hazard(self, t: Array) -> Array:
        _H, hazard = self._gate.tail(self._unit_hazards(t))
        return hazard

    def _unit_hazards(self, t: Array) -> list[tuple[Array, Array]]:
        return [(unit.cumulative_hazard(t), unit.hazard(t)) for unit in self._units]
