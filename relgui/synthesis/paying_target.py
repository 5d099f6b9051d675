"""The target that pays has the least sum of the system's cost and the expected loss.

A prototype costs C₀ and fails with Q₀. Each further C₀ multiplies Q by Q₀ again, as a hot copy
would, so C(Q) = C₀·ln Q/ln Q₀. With the loss L from a failure, C(Q) + L·Q is least at
Q = C₀/(−L·ln Q₀), and a budget C buys Q = Q₀^(C/C₀).
"""

import math
from dataclasses import dataclass

from relgui.errors import InputError
from relgui.laws.base import HUGE, TINY, Parameter
from relgui.text.catalogue import _


@dataclass(frozen=True)
class PayingTarget:
    """At least one of `loss` and `budget` is given."""

    prototype_cost: float
    prototype_Q: float
    loss: float | None
    budget: float | None

    def __post_init__(self) -> None:
        for symbol, value in ("C₀", self.prototype_cost), ("L", self.loss), ("C", self.budget):
            if value is not None and (error := Parameter("", symbol, "", TINY, HUGE).fault(value)):
                raise InputError(error)
        if not 0 < self.prototype_Q < 1:
            raise InputError(_("The prototype's P must be between 0 and 1."))
        if self.Q >= 1:
            raise InputError(_("With so small a loss or budget, no reliability pays for itself."))
        if not self.Q:
            raise InputError(_("The budget buys a Q that is too small to calculate with."))

    @property
    def cheapest_Q(self) -> float | None:
        """The total is least at this Q, whatever the budget."""
        if self.loss is None:
            return None
        return self.prototype_cost / (-self.loss * math.log(self.prototype_Q))

    @property
    def affordable_Q(self) -> float | None:
        if self.budget is None:
            return None
        return self.prototype_Q ** (self.budget / self.prototype_cost)

    @property
    def Q(self) -> float:
        """The total is convex in Q, so a budget that falls short of its least is spent whole."""
        return max(self.cheapest_Q or 0, self.affordable_Q or 0)

    @property
    def target(self) -> float:
        """This is P, to the places that show four figures of Q, and at least six."""
        places = max(6, 3 - math.floor(math.log10(self.Q)))
        return round(1 - self.Q, places) or 1 - self.Q

    def cost_at(self, Q: float) -> float:
        return self.prototype_cost * math.log(Q) / math.log(self.prototype_Q)

    def expected_loss_at(self, Q: float) -> float:
        return (self.loss or 0) * Q
