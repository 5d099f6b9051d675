"""A constant failure rate is kept in the form that it was typed in."""

import math
from typing import ClassVar

import numpy as np

from relgui.laws.base import HUGE, TINY, Array, Law, Parameter, duration
from relgui.text.catalogue import N_
from relgui.text.numbers import complement


class Exponential(Law, frozen=True, tag="exponential"):
    rate: float | None = None
    per_million: float | None = None
    fit: float | None = None
    mean: float | None = None
    p: float | None = None
    time: float | None = None

    title: ClassVar[str] = N_("Exponential")
    formula: ClassVar[str] = "exp(−λt)"
    forms: ClassVar[dict[str, tuple[Parameter, ...]]] = {
        N_("Rate λ"): (Parameter("rate", "λ", "1/{t}"),),
        N_("Rate per million"): (Parameter("per_million", "λ·10⁶", "1/{t}", high=HUGE, per=10**6),),
        N_("Rate in FIT"): (Parameter("fit", "FIT", high=HUGE, per=10**9),),
        N_("Mean time T"): (duration("mean", "T"),),
        N_("P at a time"): (Parameter("p", "P", low=TINY, high=1), duration("time", "t")),
    }

    @property
    def constant_rate(self) -> float:
        if self.rate is not None:
            return self.rate
        if self.mean is not None:
            return 1 / self.mean
        if self.p is not None and self.time is not None:
            if self.p > 0.5:  # the digits are in 1 − p
                return abs(math.log1p(-complement(self.p))) / self.time
            return abs(math.log(self.p)) / self.time
        return (self.per_million or 0) / 1e6 + (self.fit or 0) / 1e9

    def validation_errors(self) -> list[str]:
        # By far the commonest law and form, in diagrams of thousands of blocks.
        if self.rate is not None and self.rate >= 0 and self == Exponential(self.rate):
            return []
        return super().validation_errors()

    def cumulative_hazard(self, t: Array) -> Array:
        return self.constant_rate * t

    def hazard(self, t: Array) -> Array:
        return np.full_like(t, self.constant_rate)

    def time_at(self, cumulative_hazard: Array) -> Array:
        rate = self.constant_rate
        if rate == 0:
            return np.where(cumulative_hazard > 0, np.inf, 0)
        return cumulative_hazard / rate

    def time_scales(self) -> list[float]:
        if self.constant_rate == 0:
            return []
        return [1 / self.constant_rate]
