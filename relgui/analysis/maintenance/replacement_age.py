"""A unit is replaced at the age z, or when it fails.

With a planned cost K₂ and a failure's cost K₁, the cost rate is [K₁·Q(z) + K₂·P(z)]/∫₀ᶻP dt.
"""

import math
from typing import NamedTuple

import numpy as np

from relgui.analysis.curves import Curves
from relgui.analysis.lifetime import LifeIndices
from relgui.laws.base import Array, LifeDistribution

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_SCANNED_HAZARDS = np.geomspace(1e-14, 40, 40)
# A smaller saving than this is below the accuracy of the mean life.
_LEAST_SAVING = 1e-9


class AgeCycle(NamedTuple):
    """At each age of replacement, a unit reaches it with P, and works for `up_time` on average."""

    P: Array
    Q: Array
    up_time: Array


class BestAge(NamedTuple):
    """`age` is None where replacing never pays, and the `cost_rate` is then that of failures."""

    age: float | None
    cost_rate: float


class AgeReplacement:
    def __init__(self, life: LifeDistribution) -> None:
        self._life = life
        indices = LifeIndices(life)
        self.mean_life = indices.moments().mean
        quantiles = [indices.time_at(H) for H in _SCANNED_HAZARDS.tolist()]
        edges = np.unique([t for t in quantiles if t and math.isfinite(t)] or [1.0])
        steps = np.linspace(np.log(edges[:-1]), np.log(edges[1:]), 16, endpoint=False)
        # P is smooth between these ages.
        self._ages = np.unique(np.r_[0, np.exp(steps.ravel()), edges[-1]])
        self._areas = np.r_[0, self._area(self._ages[:-1], self._ages[1:]).cumsum()]

    def cycle(self, ages: Array) -> AgeCycle:
        place = np.searchsorted(self._ages, ages, side="right") - 1
        curves = Curves(ages, self._life)
        return AgeCycle(
            curves.P, curves.Q, self._areas[place] + self._area(self._ages[place], ages)
        )

    def cost_rate(self, ages: Array, failure_cost: float, planned_cost: float) -> Array:
        P, Q, up_time = self.cycle(ages)
        return (failure_cost * Q + planned_cost * P) / up_time

    def best_age(self, failure_cost: float, planned_cost: float) -> BestAge:
        """A scan finds the lowest valley. At its bottom, the cost rate is (K₁ − K₂)·λ(z)."""
        from scipy.optimize import brentq

        def excess(age: float) -> float:
            at = np.array([age])
            marginal = (failure_cost - planned_cost) * Curves(at, self._life).hazard
            return float((marginal - self.cost_rate(at, failure_cost, planned_cost)).item())

        ages, never = self._ages[1:], failure_cost / self.mean_life
        rates = self.cost_rate(ages, failure_cost, planned_cost)
        lowest = int(rates.argmin())
        if not rates[lowest] < never * (1 - _LEAST_SAVING):
            return BestAge(None, never)
        age, low, high = ages[[lowest, max(lowest - 1, 0), min(lowest + 1, len(ages) - 1)]].tolist()
        if excess(low) < 0 < excess(high):
            age = brentq(excess, low, high, xtol=1e-300, rtol=1e-12)
        return BestAge(age, self.cost_rate(np.array([age]), failure_cost, planned_cost).item())

    def _area(self, starts: Array, ends: Array) -> Array:
        half = (ends - starts) / 2
        times = (starts + half)[:, None] + half[:, None] * _NODES
        return Curves(times.ravel(), self._life).P.reshape(times.shape) @ _WEIGHTS * half
