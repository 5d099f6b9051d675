"""A fixed probability does not depend on time."""

from typing import ClassVar

import numpy as np

from relgui.laws.base import Array, Law, Parameter, cumulative_hazard_of
from relgui.text.catalogue import N_
from relgui.text.numbers import complement
from relgui.value import ReliabilityValue


class Fixed(Law, frozen=True, tag="fixed"):
    p: float | None = None
    q: float | None = None

    title: ClassVar[str] = N_("Fixed probability")
    formula: ClassVar[str] = "p"
    forms: ClassVar[dict[str, tuple[Parameter, ...]]] = {
        N_("Fixed probability p"): (Parameter("p", "p", high=1),),
        N_("Fixed probability q"): (Parameter("q", "q", high=1),),
    }

    @property
    def ages(self) -> bool:
        return False

    @property
    def failure_probability(self) -> float:
        """This is q, in whichever form the law was given."""
        if self.p is not None:
            return complement(self.p)
        return self.q or 0

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        q = self.failure_probability
        p = complement(q) if self.p is None else self.p
        f = np.zeros(t.shape) if density else None
        return ReliabilityValue(np.full(t.shape, p, float), np.full(t.shape, q, float), f)

    def cumulative_hazard(self, t: Array) -> Array:
        P, Q, _f = self.value(t)
        return cumulative_hazard_of(P, Q)

    def hazard(self, t: Array) -> Array:
        return np.zeros_like(t)

    def time_scales(self) -> list[float]:
        return []
