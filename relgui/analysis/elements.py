"""The reliability of one block or standby group, by the best method that applies to it."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from relgui.laws.base import Array, Reliability, Value
from relgui.laws.duty import OnDuty
from relgui.laws.k_out_of_n import Counted
from relgui.markov.chain import Chain
from relgui.markov.element_models import StandbyMachine, has_constant_rates
from relgui.markov.state_graph import explore
from relgui.model.project import Block, Element, Standby
from relgui.renewal.convolution import convolve
from relgui.renewal.sampling import Simulated
from relgui.renewal.sliding import convolve_sliding
from relgui.structure.gates import AtLeast


def unit_of(block: Block) -> Reliability:
    """One of a block's units, under its load and its duty."""
    assert block.life
    if block.window is None and block.load == block.environment == 1:
        return block.life
    start, end = block.window or (0, math.inf)
    return OnDuty(block.life, block.load * block.environment, start, end, block.storage_rate)


def reliability_of(element: Element) -> Reliability:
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
    return unit if element.count == 1 else Counted(unit, element.count, element.needed)


@lru_cache(maxsize=256)
def _of_group(group: Standby) -> Reliability:
    if has_constant_rates(group) and (graph := explore(StandbyMachine(group), absorbing=True)):
        return Chain(graph)
    if not group.spares or (group.switch == 1 and all(u.idle == u.life for u in group.spares)):
        return AllAtWork(
            [u.life for u in group.units if u.life for _ in range(u.count)], group.places
        )
    with np.errstate(all="ignore"):
        solved = convolve(group) if group.places == 1 else convolve_sliding(group)
        return solved or Simulated(group)


class AllAtWork(Reliability):
    """Hot spares and a perfect switch: simply k of n."""

    def __init__(self, units: Sequence[Reliability], k: int) -> None:
        self._units, self._gate = units, AtLeast(k)

    def landmarks(self) -> list[float]:
        return [t for unit in set(self._units) for t in unit.landmarks()]

    def value(self, t: Array, density: bool = False) -> Value:
        return self._gate.value([unit.value(t, density) for unit in self._units])

    def exposure(self, t: Array) -> Array:
        return self._gate.tail([(unit.exposure(t), unit.hazard(t)) for unit in self._units])[0]

    def hazard(self, t: Array) -> Array:
        return self._gate.tail([(unit.exposure(t), unit.hazard(t)) for unit in self._units])[1]
