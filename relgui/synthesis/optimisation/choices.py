"""The searches for a design share a goal, an outcome, and a budget for their work.

A point is a row that holds the resources which a choice takes, and last its −ln P. That one number
keeps the digits of both P and Q, and in series it adds up like the resources.
"""

import math
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relgui.laws.base import Array, cumulative_hazard_of
from relgui.progress import checkpoint

IndexArray = NDArray[np.intp]

ROUNDING = 1 + 1e-12  # so that 0.1 + 0.2 fits within 0.3
HAZARD = -1  # the column of the cumulative hazard, −ln P

# A step is about 10 ns of work on arrays.
MAX_STEPS = 1_000_000_000
MAX_SECONDS = 30.0

_TOLERANCE = 1e-10
_CERTAIN_FAILURE = 1e3  # a finite −ln P whose P is 0


@dataclass(frozen=True)
class SearchGoal:
    """The goal is the least total in the column `objective`, with every total within its limit."""

    objective: int
    limits: Array

    def capped(self, ceiling: float) -> "SearchGoal":
        limits = self.limits.copy()
        limits[self.objective] = min(limits[self.objective], ceiling)
        return SearchGoal(self.objective, limits)


@dataclass(frozen=True)
class SearchOutcome:
    """An outcome holds the best choice found, and a value of the objective that no choice beats.

    There is no bound where the search was complete: then the picks are the best, or, if there are
    none, nothing keeps within the limits.
    """

    picks: IndexArray | None
    bound: float | None = None


class SearchBudget:
    """A budget limits a search. Its steps run out first, so that every run gives the same answer.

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


def finite_cumulative_hazard(P: Array, Q: Array) -> Array:
    """Return −ln P, capped so that a certain failure can still be added and compared."""
    return np.minimum(abs(cumulative_hazard_of(P, Q)), _CERTAIN_FAILURE)


def within_limits(used: Array, limits: Array) -> NDArray[np.bool_]:
    return np.asarray((used <= limits * ROUNDING).all(axis=-1))


def common_step(amounts: Array) -> float:
    """Return the greatest decimal of which all the amounts are multiples, or 0 if there is none."""
    for places in range(7):
        scaled = amounts * 10**places
        whole = np.rint(scaled)
        if scaled.max() < 1e9 and abs(scaled - whole).max() <= 1e-12 * scaled.max():
            return float(np.gcd.reduce(whole.astype(np.int64)) / 10**places)
    return 0


def next_better(value: float, step: float) -> float:
    """Return the greatest total that improves on this one, if totals are multiples of `step`."""
    return value - max(0.999 * step, _TOLERANCE * value, math.ulp(0))
