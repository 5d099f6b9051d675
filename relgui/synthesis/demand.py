"""How many spares the blocks of one part type are expected to need in a resupply period.

A failed unit is replaced at once, so units of constant rates fail as a Poisson stream. Missions
follow each other without a break, and each has its working windows anew.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.laws import AnyLaw
from relgui.laws.base import Array
from relgui.model.naming import refuse
from relgui.model.project import Block, Element
from relgui.text.catalogue import _


class UnitRate(NamedTuple):
    units: int
    rate: float


@dataclass(frozen=True)
class _DutyCycle:
    """A block's units together fail at one rate within its window, and at another in storage."""

    start: float
    end: float
    working_rate: float
    storage_rate: float

    def failures(self, t: Array, mission: float) -> Array:
        """Return the number of failures expected from the start of the first mission until t."""
        missions, rest = np.divmod(t, mission)
        worked = missions * (self.end - self.start) + np.clip(rest, self.start, self.end)
        worked -= self.start
        return np.asarray(self.working_rate * worked + self.storage_rate * (t - worked))


def peak_demand(analysis: Analysis, elements: Sequence[Element], period: float) -> float:
    """Return the failures expected in the busiest period, wherever in a mission it starts.

    Their number is piecewise linear in the start, so it is greatest where the period begins or ends
    at the edge of a window. A whole number of missions has the same demand from any start.
    """
    mission = float(analysis.project.mission_time)
    steady_rates, duties = [], []
    for element in elements:
        copies = analysis.copies[element.id]
        rates = unit_rates(element, max(period, mission))
        rate = copies * sum(each.units * each.rate for each in rates)
        if isinstance(element, Block) and element.window:
            if not mission:
                refuse(element, _("A working window needs a mission time above 0 for this."))
            start, end = (min(edge, mission) for edge in element.window)
            duties.append(
                _DutyCycle(start, end, rate, copies * element.count * element.storage_rate)
            )
        else:
            steady_rates.append(rate)
    demand = period * math.fsum(steady_rates)
    if duties:
        edges = np.array([edge for duty in duties for edge in (duty.start, duty.end)], float)
        starts = np.unique(np.r_[edges, edges - period] % mission)
        within = (
            duty.failures(starts + period, mission) - duty.failures(starts, mission)
            for duty in duties
        )
        demand += float(np.max(sum(within)))
    return demand


def unit_rates(element: Element, horizon: float) -> list[UnitRate]:
    """Return the rates of the element's units. With prompt replacement, spares stay idle."""

    def rate(law: AnyLaw | None) -> float:
        if law is None:
            return 0
        if law.constant_rate is not None:
            return law.constant_rate
        with np.errstate(all="ignore"):
            if law.cumulative_hazard(np.array([float(horizon)])).item():
                refuse(element, _("A spares kit needs a constant failure rate."))
        return 0

    if isinstance(element, Block):
        return [UnitRate(element.count, element.load * element.environment * rate(element.life))]
    working = [UnitRate(unit.count, rate(unit.life)) for unit in element.active]
    return working + [UnitRate(unit.count, rate(unit.idle)) for unit in element.spares]
