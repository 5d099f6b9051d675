"""The reliability of one block or standby group, by the best method that applies to it."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from relgui.laws.base import Array, LifeDistribution, Value
from relgui.laws.duty import OnDuty
from relgui.laws.k_out_of_n import KOutOfN
from relgui.markov.chain import MarkovChain
from relgui.markov.element_models import StandbyModel, has_constant_rates
from relgui.markov.state_graph import explore
from relgui.model.project import Block, Element, Standby
from relgui.renewal.convolution import convolve
from relgui.renewal.sampling import SimulatedGroup
from relgui.renewal.sliding import convolve_sliding
from relgui.structure.gates import AtLeast


def unit_of(block: Block) -> LifeDistribution:
    """One of a block's units, under its load and its duty."""
    assert block.life
    if block.window is None and block.load == block.environment == 1:
        return block.life
    start, end = block.window or (0, math.inf)
    return OnDuty(block.life, block.load * block.environment, start, end, block.storage_rate)


def reliability_of(element: Element) -> LifeDistribution:
    """Without repair. The element must have no faults."""
    if isinstance(element, Standby):
        return _of_group(
            Standby(
                element.id,
                "",
                None,
                element.active,
                element.spares,
                element.switch,
                element.switching,
            )
        )
    unit = unit_of(element)
    return unit if element.count == 1 else KOutOfN(unit, element.count, element.needed)


@lru_cache(maxsize=256)
def _of_group(group: Standby) -> LifeDistribution:
    if has_constant_rates(group) and (graph := explore(StandbyModel(group), absorbing=True)):
        return MarkovChain(graph)
    if not group.spares or (group.switch == 1 and all(u.idle == u.life for u in group.spares)):
        return AllAtWork(
            [u.life for u in group.units if u.life for _ in range(u.count)], group.places
        )
    with np.errstate(all="ignore"):
        solved = convolve(group) if group.places == 1 else convolve_sliding(group)
        return solved or SimulatedGroup(group)


class AllAtWork(LifeDistribution):
    """Hot spares and a perfect switch: simply k of n."""

    def __init__(self, units: Sequence[LifeDistribution], k: int) -> None:
        self._units, self._gate = units, AtLeast(k)

    def time_scales(self) -> list[float]:
        return [t for unit in set(self._units) for t in unit.time_scales()]

    def value(self, t: Array, density: bool = False) -> Value:
        return self._gate.value([unit.value(t, density) for unit in self._units])

    def cumulative_hazard(self, t: Array) -> Array:
        return self._gate.tail(
            [(unit.cumulative_hazard(t), unit.hazard(t)) for unit in self._units]
        )[0]

    def hazard(self, t: Array) -> Array:
        return self._gate.tail(
            [(unit.cumulative_hazard(t), unit.hazard(t)) for unit in self._units]
        )[1]
