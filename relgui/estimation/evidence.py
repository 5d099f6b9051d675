"""What was observed, as it is saved with a block."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from relgui.laws import AnyLaw

MAX_TIMES = 10_000
MAX_TRIALS = 10**12

FittedLaw = Literal["exponential", "weibull", "lognormal", "normal", "gamma", "rayleigh"]
Times = Annotated[tuple[float, ...], Meta(max_length=MAX_TIMES)]
Count = Annotated[int, Meta(ge=0, le=MAX_TRIALS)]


class Observed(
    Struct,
    frozen=True,
    tag_field="method",
    forbid_unknown_fields=True,
    omit_defaults=True,
    kw_only=True,
):
    """`use` says what the block gets: the estimate, or the one-sided lower bound on its P."""

    use: Literal["estimate", "bound"] = "estimate"
    confidence: float = 0.9


class Trials(Observed, frozen=True, tag="trials"):
    """Each passed or failed. With a `duration`, the block gets a constant rate."""

    trials: Count
    failures: Count
    duration: float | None = None
    required: float | None = None


class Hours(Observed, frozen=True, tag="hours"):
    """The working time of all units together."""

    time: float
    failures: Count
    stopped_by: Literal["time", "failure"] = "time"


class Fitted(Observed, frozen=True, kw_only=True):
    """Only an exponential law's bound holds at all times; another's holds at `bound_at`."""

    law: FittedLaw = "weibull"
    bound_at: float | None = None


class FailureTimes(Fitted, frozen=True, tag="times"):
    failures: Times
    suspensions: Times = ()


class Grouped(Fitted, frozen=True, tag="grouped"):
    """Each inspection's time, and the failures found since the one before."""

    units: Count
    inspections: Annotated[tuple[tuple[float, Count], ...], Meta(max_length=MAX_TIMES)]


class Strength(Observed, frozen=True, tag="strength"):
    strength: AnyLaw
    load: AnyLaw
    required: float | None = None


Evidence = Trials | Hours | FailureTimes | Grouped | Strength
