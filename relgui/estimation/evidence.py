"""Evidence is what was observed of a part. It is saved with the block."""

from copy import copy
from functools import cached_property
from typing import Annotated, Any, Literal
from weakref import WeakValueDictionary

from msgspec import Meta, Struct

from relgui.laws import AnyLaw

MAX_TIMES = 10_000
MAX_TRIALS = 10**12

FittedLaw = Literal["exponential", "weibull", "lognormal", "normal", "gamma", "rayleigh"]
Times = Annotated[tuple[float, ...], Meta(max_length=MAX_TIMES)]
Count = Annotated[int, Meta(ge=0, le=MAX_TRIALS)]


class DerivedValues:
    """This keeps what has been worked out from one body of evidence, since a fit is slow."""

    def __init__(self) -> None:
        self.sample: Any = None  # a `LifeSample`, which keeps its own fits
        self.law: AnyLaw | None = None
        self.refusal_by_language: dict[str, str] = {}


_derived_by_evidence: "WeakValueDictionary[EvidenceRecord, DerivedValues]" = WeakValueDictionary()


class EvidenceRecord(
    Struct,
    frozen=True,
    tag_field="method",
    forbid_unknown_fields=True,
    omit_defaults=True,
    kw_only=True,
    dict=True,
):
    """`use` says what the block gets: the estimate, or the one-sided lower bound on its P."""

    use: Literal["estimate", "bound"] = "estimate"
    confidence: float = 0.9

    @cached_property
    def derived(self) -> DerivedValues:
        """Equal evidence shares these values, and they last as long as any of it does."""
        # The key is a copy, for the evidence itself would keep its entry alive for ever.
        return _derived_by_evidence.setdefault(copy(self), DerivedValues())


class Trials(EvidenceRecord, frozen=True, tag="trials"):
    """Each trial passed or failed. With a `duration`, the block gets a constant rate."""

    trials: Count
    failures: Count
    duration: float | None = None
    required: float | None = None


class Hours(EvidenceRecord, frozen=True, tag="hours"):
    """The failures were counted over `time`, the working time of all units together."""

    time: float
    failures: Count
    stopped_by: Literal["time", "failure"] = "time"


class FittedEvidence(EvidenceRecord, frozen=True, kw_only=True):
    """Only an exponential law's bound holds at all times; another's holds at `bound_at`."""

    law: FittedLaw = "weibull"
    bound_at: float | None = None


class FailureTimes(FittedEvidence, frozen=True, tag="times"):
    """Units failed at the times in `failures`, and still worked at those in `suspensions`."""

    failures: Times
    suspensions: Times = ()


class Grouped(FittedEvidence, frozen=True, tag="grouped"):
    """Each inspection is a time and the number of failures found since the one before."""

    units: Count
    inspections: Annotated[tuple[tuple[float, Count], ...], Meta(max_length=MAX_TIMES)]


class Strength(EvidenceRecord, frozen=True, tag="strength"):
    """The part fails if a random load exceeds its random strength. The two are independent."""

    strength: AnyLaw
    load: AnyLaw
    required: float | None = None


Evidence = Trials | Hours | FailureTimes | Grouped | Strength
