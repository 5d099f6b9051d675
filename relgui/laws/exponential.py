"""A constant failure rate: P(t) = exp(−λt)."""

from typing import ClassVar

import numpy as np

from relgui.laws.base import Array, Law, Parameter
from relgui.text.catalogue import N_

RATE = Parameter("rate", N_("Failure rate"), "λ", per_time=True)


class Exponential(Law, frozen=True, tag="exponential"):
    rate: float

    title: ClassVar[str] = N_("Exponential")
    parameters: ClassVar[tuple[Parameter, ...]] = (RATE,)

    def probabilities(self, t: Array) -> tuple[Array, Array]:
        exponent = -self.rate * t
        Q = np.expm1(exponent)
        return np.exp(exponent, out=exponent), np.abs(Q, out=Q)

    def density(self, t: Array, P: Array) -> Array:
        return self.rate * P

    def typical_life(self) -> float | None:
        return 1 / self.rate if self.rate else None
