"""A fixed probability does not depend on time."""

from collections.abc import Sequence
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

    @property
    def probabilities(self) -> tuple[float, float]:
        """These are p and q."""
        q = self.failure_probability
        return complement(q) if self.p is None else self.p, q

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        p, q = self.probabilities
        f = np.zeros(t.shape) if density else None
        return ReliabilityValue(np.full(t.shape, p, float), np.full(t.shape, q, float), f)

    def cumulative_hazard(self, t: Array) -> Array:
        P, Q, _f = self.value(t)
        return cumulative_hazard_of(P, Q)

    def hazard(self, t: Array) -> Array:
        return np.zeros_like(t)

    def time_scales(self) -> list[float]:
        return []


def fixed_values(laws: Sequence[Fixed], columns: int, density: bool) -> ReliabilityValue:
    """Return the values of several laws, end to end."""
    P, Q = np.array([law.probabilities for law in laws], float).T.repeat(columns, axis=1)
    return ReliabilityValue(P, Q, np.zeros(len(P)) if density else None)
