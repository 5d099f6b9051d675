"""Where repairs are quick, a part's failures are nearly a Poisson stream: P ≈ exp(−t/mean up time).

That overstates Q for two reasons. Failures come in bursts, while a slow repair lasts; and a part
that starts all sound takes a few repair times to reach its steady frequency.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relgui.analysis.elements import unit_of
from relgui.analysis.repaired_element import RepairedElement, moments_of
from relgui.markov.element_models import StandbyModel
from relgui.model.project import Block

# Repairs are quick if at most this many units of the part fail, on average, during the slowest.
MAX_FAILURES_IN_REPAIR = 0.25

# Lives that vary less than this keep in step for many cycles.
_LEAST_VARIATION = 0.25


class QuickRepair(NamedTuple):
    """These estimate the error of t/mean up time.

    It is too large by the share `burst_share` at most, and from a sound start t is too long by
    `settling_time`. That is None if the part settles only over its lives, as when they age.
    """

    burst_share: float
    settling_time: float | None


class _ElementPace(NamedTuple):
    units: int
    failure_rate: float
    repair_time: float
    settles_quickly: bool


def quick_repair(members: Sequence[RepairedElement]) -> QuickRepair | None:
    """Return the error of the approximation for a part, or None if its repairs are not quick."""
    paces = []
    for member in members:
        if member.life.constant_rate == 0:
            continue
        pace = _pace_of(member)
        if pace is None:
            return None
        paces.append(pace)
    slowest = max((pace.repair_time for pace in paces), default=0)
    burst_share = slowest * sum(pace.failure_rate for pace in paces)
    if not burst_share <= MAX_FAILURES_IN_REPAIR:
        return None
    if not all(pace.settles_quickly for pace in paces):
        return QuickRepair(burst_share, None)
    # The longest of n repairs lasts about 1 + ln n times as long as one.
    units = max(1, sum(pace.units for pace in paces))
    return QuickRepair(burst_share, slowest * (1 + math.log(units)))


def _pace_of(member: RepairedElement) -> _ElementPace | None:
    element = member.element
    if not element.repair or not member.steady:
        return None
    mean, deviation = moments_of(element.repair)
    if not mean or deviation is None:
        return None
    # A repair that is found under way still has E[τ²]/2E[τ] to go, which may exceed its mean.
    repair_time = max(mean, (mean + deviation**2 / mean) / 2)
    if isinstance(element, Block):
        life = unit_of(element)
        mean_life, spread = moments_of(life)
        if not mean_life or spread is None or spread < _LEAST_VARIATION * mean_life:
            return None
        early_rate = life.cumulative_hazard(np.array([repair_time])).item() / repair_time
        units, fatal_failures = element.count, element.count - element.needed + 1
        rate = units * max(1 / mean_life, early_rate)
        settles_quickly = life.constant_rate is not None
    else:
        assert isinstance(member.model, StandbyModel)
        units = fatal_failures = sum(unit.count for unit in element.units)
        rate = sum(
            unit.count * max(law.constant_rate or 0 for law in (unit.life, unit.idle) if law)
            for unit in element.units
        )
        settles_quickly = len(member.model.start.active) == 1  # its units are of one kind
    if element.crews:
        repair_time *= max(1, fatal_failures / element.crews)
    return _ElementPace(units, rate, repair_time, settles_quickly)
