"""The settings of allocation, redundancy, the optimiser and spares, which are saved."""

from fractions import Fraction
from typing import Annotated, Literal

from msgspec import Meta

from relgui.model.records import Record

MAX_MULTIPLICITY = 100
MAX_NEEDED_UNITS = 1_000_000


class RedundancyComparison(Record, frozen=True):
    """So many `spares` are added for so many `needed` units. Their ratio is the multiplicity m."""

    spares: Annotated[int, Meta(ge=1, le=MAX_MULTIPLICITY)] = 1
    needed: Annotated[int, Meta(ge=1, le=MAX_NEEDED_UNITS)] = 1

    @property
    def multiplicity(self) -> Fraction:
        return Fraction(self.spares, self.needed)


class AllocationBudget(Record, frozen=True):
    """With a budget, the method of least cost seeks the greatest P within it."""

    limit: float | None = None
    resource: Literal["cost", "mass"] = "cost"


class Optimization(Record, frozen=True):
    """The goal is the greatest `measure` within the limits, or the least cost for its target.

    It is reached by whole hot copies of the blocks or, if `pooled`, by spares among their units.
    """

    goal: Literal["limits", "target"] = "limits"
    cost: float | None = None
    mass: float | None = None
    volume: float | None = None
    copies: Annotated[int, Meta(ge=1, le=100)] | None = None
    measure: Literal["P", "availability"] = "P"
    pooled: bool = False


class Spares(Record, frozen=True):
    target: float
    measure: Literal["sufficiency", "periodic", "continuous"] = "sufficiency"
    period: float | None = None


AllocationMethod = Literal[
    "equal", "equal-parts", "complexity", "arinc", "prototype", "prototype-linear", "feasibility",
    "agree", "minimum-effort", "least-cost",
]  # fmt: skip
