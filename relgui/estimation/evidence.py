"""Evidence is what was observed of a part. It is saved with the block."""

from copy import copy
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal
from weakref import WeakValueDictionary

from msgspec import Meta, Struct

from relgui.laws import AnyLaw
from relgui.text.catalogue import N_

MAX_TIMES = 10_000
MAX_TRIALS = 10**12
MAX_ITEMS_WITH_ADDITION = 100_000
MAX_VARIABLES = 30

FittedLaw = Literal["exponential", "weibull", "lognormal", "normal", "gamma", "rayleigh"]
Times = Annotated[tuple[float, ...], Meta(max_length=MAX_TIMES)]
Count = Annotated[int, Meta(ge=0, le=MAX_TRIALS)]


class DerivedValues:
    """This keeps what has been worked out from one body of evidence, since a fit is slow."""

    def __init__(self) -> None:
        self.sample: Any = None  # a `LifeSample`, which keeps its own fits
        self.sampled_margin: Any = None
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
    """`use` says what the block gets: the estimate, or the one-sided lower bound on its P.

    The window's search finds a kind by its `title` and its `textbook_names`, which “;” parts.
    """

    title: ClassVar[str]
    textbook_names: ClassVar[str]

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

    title: ClassVar[str] = N_("Pass or fail trials, and their planning")
    textbook_names: ClassVar[str] = N_(
        "Binomial test plan; Clopper–Pearson bounds; Success run; Demonstration test"
    )


class Hours(EvidenceRecord, frozen=True, tag="hours"):
    """The failures were counted over `time`, the working time of all units together."""

    time: float
    failures: Count
    stopped_by: Literal["time", "failure"] = "time"

    title: ClassVar[str] = N_("Working time and failures")
    textbook_names: ClassVar[str] = N_("Chi-square bounds on the mean life; Exponential life test")


class FittedEvidence(EvidenceRecord, frozen=True, kw_only=True):
    """Only an exponential law's bound holds at all times; another's holds at `bound_at`."""

    law: FittedLaw = "weibull"
    bound_at: float | None = None


class FailureTimes(FittedEvidence, frozen=True, tag="times"):
    """Units failed at the times in `failures`, and still worked at those in `suspensions`."""

    failures: Times
    suspensions: Times = ()

    title: ClassVar[str] = N_("Failure times")
    textbook_names: ClassVar[str] = N_(
        "Maximum likelihood fit; Weibull analysis; Censored sample; Probability paper; "
        "Confidence bound on a fitted law"
    )


class Grouped(FittedEvidence, frozen=True, tag="grouped"):
    """Each inspection is a time and the number of failures found since the one before."""

    units: Count
    inspections: Annotated[tuple[tuple[float, Count], ...], Meta(max_length=MAX_TIMES)]

    title: ClassVar[str] = N_("Failures counted at inspections")
    textbook_names: ClassVar[str] = N_("Grouped data; Life table; Interval censoring")


class Strength(EvidenceRecord, frozen=True, tag="strength"):
    """The part fails if a random load exceeds its random strength. The two are independent."""

    strength: AnyLaw
    load: AnyLaw
    required: float | None = None

    title: ClassVar[str] = N_("Load against strength")
    textbook_names: ClassVar[str] = N_("Stress–strength interference; Safety factor")


class TrialsWithAddition(EvidenceRecord, frozen=True, tag="addition"):
    """Of the `items`, `failures` failed. One was added for each, and `added_failures` failed too.

    With a `duration`, the block gets a constant rate.
    """

    items: Count
    failures: Count
    added_failures: Count = 0
    duration: float | None = None

    title: ClassVar[str] = N_("Trials with addition")
    textbook_names: ClassVar[str] = N_("Test plan with addition; Centred estimate")


def pooled_trials(evidence: EvidenceRecord | None) -> Trials | None:
    """The plan with addition has the likelihood of all its trials taken together."""
    if isinstance(evidence, TrialsWithAddition):
        trials = evidence.items + evidence.failures
        failures = evidence.failures + evidence.added_failures
        return Trials(trials, failures, duration=evidence.duration)
    return evidence if isinstance(evidence, Trials) else None


class NormalVariable(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A variable with no deviation is a constant."""

    name: str
    mean: float
    deviation: float = 0


class Margin(EvidenceRecord, frozen=True, tag="margin"):
    """The part works while `formula`, in independent normal variables, is above 0."""

    formula: str
    variables: Annotated[tuple[NormalVariable, ...], Meta(max_length=MAX_VARIABLES)]

    title: ClassVar[str] = N_("Margin by linearisation")
    textbook_names: ClassVar[str] = N_(
        "Linearization method; First-order second-moment method, FOSM; Parametric reliability"
    )


class LevelCrossing(EvidenceRecord, frozen=True, tag="crossing"):
    """The part fails when a stationary normal load first rises through `level`.

    `speed_deviation` is the standard deviation of the load's change in a unit of time.
    """

    level: float
    mean: float
    deviation: float
    speed_deviation: float

    title: ClassVar[str] = N_("Level crossing by a random load")
    textbook_names: ClassVar[str] = N_("Rice's formula; Upcrossings of a random process")


Evidence = (
    Trials | Hours | FailureTimes | Grouped | Strength | TrialsWithAddition | Margin | LevelCrossing
)
