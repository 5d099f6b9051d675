"""A law may be under load, and work only in a window of the mission."""

import math
from dataclasses import dataclass

import numpy as np

from relgui.laws.base import Array, Law, LifeDistribution


@dataclass(frozen=True)
class OnDuty(LifeDistribution):
    """From `start` to `end` the unit ages by its law, with the hazard times `factor`.

    Outside that window it is stored: it fails at the constant `storage_rate`, and does not age.
    """

    law: Law
    factor: float
    start: float
    end: float
    storage_rate: float

    @property
    def constant_rate(self) -> float | None:
        rate = self.law.constant_rate
        has_window = self.start != 0 or self.end < math.inf
        if rate is None or has_window:
            return None
        return rate * self.factor

    def cumulative_hazard(self, t: Array) -> Array:
        stored = np.minimum(t, self.start) + np.maximum(t - self.end, 0)
        return self.factor * self.law.cumulative_hazard(self._age(t)) + self.storage_rate * stored

    def hazard(self, t: Array) -> Array:
        working = ((t > self.start) | (self.start == 0)) & (t <= self.end)
        return np.where(working, self.factor * self.law.hazard(self._age(t)), self.storage_rate)

    def time_scales(self) -> list[float]:
        # A small factor stretches a heavy tail far more than in proportion.
        ages = [*self.law.time_scales(), *self.law.time_at(np.array([1.0, 800.0]) / self.factor)]
        times = [self.start + t for t in ages] + [self.start, self.end]
        if self.storage_rate:
            times.append(1 / self.storage_rate)
        return [t for t in times if 0 < t < math.inf]

    def _age(self, t: Array) -> Array:
        return np.clip(t - self.start, 0, self.end - self.start)
