"""A repair, a changeover or a delivery may take a fixed time."""

from typing import ClassVar

import numpy as np

from relgui.laws.base import Array, Law, Parameter, duration
from relgui.laws.composite import AnyLaw
from relgui.text.catalogue import N_


class Constant(Law, frozen=True, tag="constant"):
    time: float

    title: ClassVar[str] = N_("Fixed length")
    formula: ClassVar[str] = "[t < τ]"
    forms: ClassVar[dict[str, tuple[Parameter, ...]]] = {title: (duration("time", "τ"),)}

    def mean_time(self) -> float:
        return self.time

    def cumulative_hazard(self, t: Array) -> Array:
        return np.where(t < self.time, 0, np.inf)

    def hazard(self, t: Array) -> Array:
        return self.cumulative_hazard(t)

    def time_at(self, cumulative_hazard: Array) -> Array:
        return np.full_like(cumulative_hazard, self.time)


# No life is of fixed length, so only the laws of durations include it.
DurationLaw = AnyLaw | Constant
