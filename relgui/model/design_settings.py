"""The settings of allocation, redundancy, the optimiser and spares, which are saved."""

from typing import Annotated, Literal

from msgspec import Meta

from relgui.model.records import Record


class RedundancyComparison(Record, frozen=True):
    """The multiplicity m is the number of spares for each unit that is needed."""

    multiplicity: Annotated[int, Meta(ge=1, le=100)] = 1


class AllocationBudget(Record, frozen=True):
    """With a budget, the method of least cost seeks the greatest P within it."""

    limit: float


class Optimization(Record, frozen=True):
    """The goal is the greatest `measure` within the limits, or the least cost for its target."""

    goal: Literal["limits", "target"] = "limits"
    cost: float | None = None
    mass: float | None = None
    volume: float | None = None
    copies: Annotated[int, Meta(ge=1, le=100)] | None = None
    measure: Literal["P", "availability"] = "P"


class Spares(Record, frozen=True):
    target: float
    measure: Literal["sufficiency", "periodic", "continuous"] = "sufficiency"
    period: float | None = None


AllocationMethod = Literal[
    "equal", "complexity", "arinc", "prototype", "prototype-linear", "feasibility", "agree",
    "minimum-effort", "least-cost",
]  # fmt: skip
