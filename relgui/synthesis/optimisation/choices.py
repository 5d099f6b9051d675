"""What the searches for a design share: the goal, the outcome, and the limit on their work.

A point is a row that holds the resources which a choice takes, and last its −ln P. That one
number keeps the digits of both P and Q, and in series it adds up like the resources.
"""

import math
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relgui.laws.base import Array, cumulative_hazard_of
from relgui.progress import checkpoint

Picks = NDArray[np.intp]

ROUNDING = 1 + 1e-12  # so that 0.1 + 0.2 fits within 0.3
HAZARD = -1  # the column of the cumulative hazard, −ln P

# A step is about 10 ns of work on arrays.
MAX_STEPS = 1_000_000_000
MAX_SECONDS = 30.0

_TOLERANCE = 1e-10
_CERTAIN_FAILURE = 1e3  # a finite −ln P whose P is 0


@dataclass(frozen=True)
class Goal:
    """The least total in the column `objective`, with every column's total within its limit."""

    objective: int
    limits: Array

    def capped(self, ceiling: float) -> "Goal":
        limits = self.limits.copy()
        limits[self.objective] = min(limits[self.objective], ceiling)
        return Goal(self.objective, limits)


@dataclass(frozen=True)
class Outcome:
    """The best choice found, and a value of the objective that no choice beats.

    There is no bound where the search was complete: then the picks are the best, or, if there are
    none, nothing keeps within the limits.
    """

    picks: Picks | None
    bound: float | None = None


class Effort:
    """The limit on a search. Its steps run out first, so that every run gives the same answer.

    The clock ends it on a slow machine, and on work that the steps underrate.
    """

    def __init__(self, share: float = 1) -> None:
        self._steps, self._spent = share * MAX_STEPS, 0.0
        self._deadline = time.monotonic() + share * MAX_SECONDS

    def spend(self, steps: float) -> None:
        """Count work. This is where a search can be cancelled."""
        self._spent += steps
        checkpoint(min(1, self._spent / self._steps))

    def allow(self, share: float) -> None:
        """Start the count of steps anew, for another search that must end by the same time."""
        self._steps, self._spent = share * MAX_STEPS, 0.0

    @property
    def overdue(self) -> bool:
        return time.monotonic() > self._deadline

    @property
    def exhausted(self) -> bool:
        return self._spent >= self._steps or self.overdue


def hazard_of(P: Array, Q: Array) -> Array:
    return np.minimum(abs(cumulative_hazard_of(P, Q)), _CERTAIN_FAILURE)


def fits(used: Array, limits: Array) -> NDArray[np.bool_]:
    return np.asarray((used <= limits * ROUNDING).all(axis=-1))


def common_step(amounts: Array) -> float:
    """The greatest decimal of which all the amounts are multiples, or 0 if there is none."""
    for places in range(7):
        scaled = amounts * 10**places
        whole = np.rint(scaled)
        if scaled.max() < 1e9 and abs(scaled - whole).max() <= 1e-12 * scaled.max():
            return float(np.gcd.reduce(whole.astype(np.int64)) / 10**places)
    return 0


def next_better(value: float, step: float) -> float:
    """The greatest total that improves on this one, where totals differ by multiples of `step`."""
    return value - max(0.999 * step, _TOLERANCE * value, math.ulp(0))
