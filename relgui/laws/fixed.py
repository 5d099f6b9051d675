"""A probability that does not depend on time."""

from typing import ClassVar

import numpy as np

from relgui.laws.base import Array, Law, Parameter
from relgui.text.catalogue import N_, _
from relgui.text.numbers import complement

WORKS = Parameter("p", N_("Reliability"), "p", high=1)
FAILS = Parameter("q", N_("Failure probability"), "q", high=1)


class Fixed(Law, frozen=True, tag="fixed"):
    p: float | None = None
    q: float | None = None

    title: ClassVar[str] = N_("Fixed probability")
    parameters: ClassVar[tuple[Parameter, ...]] = (WORKS, FAILS)
    ages: ClassVar[bool] = False

    def probabilities(self, t: Array) -> tuple[Array, Array]:
        ((parameter, value),) = self.given()
        pair = np.full_like(t, value), np.full_like(t, complement(value))
        return pair if parameter is WORKS else (pair[1], pair[0])

    def density(self, t: Array, P: Array) -> Array:
        return np.zeros_like(t)

    def typical_life(self) -> None:
        return None

    def faults(self) -> list[str]:
        if (self.p is None) == (self.q is None):
            return [_("Give either p or q.")]
        return super().faults()
