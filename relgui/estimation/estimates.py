"""Each kind of evidence gives a block its law, as a point estimate or as a confidence bound."""

import math
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context
from statistics import NormalDist

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.estimation import addition, bounds, crossing, fitting, margin
from relgui.estimation.evidence import (
    Evidence,
    FailureTimes,
    Grouped,
    Hours,
    LevelCrossing,
    Margin,
    Strength,
    Trials,
    TrialsWithAddition,
)
from relgui.estimation.modified_root import bound_at_root, lower_bound
from relgui.estimation.sample import LifeSample
from relgui.estimation.strength import interference
from relgui.laws import AnyLaw, Exponential, Fixed, Lognormal
from relgui.laws.base import Law, Parameter, duration
from relgui.laws.composite import errors_as_life_in_time
from relgui.text.catalogue import _, in_language, language

_TIME = duration("time", "t")
_LIMITS = {
    "confidence": Parameter("confidence", "γ", "", 0.501, 0.999999),
    "required": Parameter("required", "P", "", 0.5, 1 - 1e-15),
    "time": _TIME,
    "duration": _TIME,
    "bound_at": _TIME,
}


def check_evidence(evidence: Evidence) -> None:
    """Raise InputError for the first thing that is wrong with the evidence's own fields."""
    for key, parameter in _LIMITS.items():
        value = getattr(evidence, key, None)
        if value is not None and (error := parameter.fault(value)):
            raise InputError(error)
    if isinstance(evidence, Trials) and evidence.failures > evidence.trials:
        raise InputError(_("There are more failures than trials."))
    if isinstance(evidence, Hours) and evidence.stopped_by == "failure" and not evidence.failures:
        raise InputError(_("A test with no failure was not stopped by one."))
    if isinstance(evidence, Strength):
        for law in (evidence.strength, evidence.load):
            if errors := errors_as_life_in_time(law):
                raise InputError(errors[0])
    if isinstance(evidence, TrialsWithAddition):
        addition.check(evidence)
    if isinstance(evidence, Margin):
        margin.check(evidence)
    if isinstance(evidence, LevelCrossing):
        crossing.check(evidence)


def law_of(evidence: Evidence) -> AnyLaw:
    """Return the evidence's law, to six digits. An exact bound is rounded to its safe side.

    The law, or the reason why there is none, is worked out once and stays with the evidence.
    """
    derived, code = evidence.derived, language()
    if derived.law is None and code not in derived.refusal_by_language:
        try:
            with in_language(code):
                derived.law = _estimate_law(evidence)
        except InputError as error:
            derived.refusal_by_language[code] = str(error)
    if derived.law is None:
        raise InputError(derived.refusal_by_language[code])
    return derived.law


def _estimate_law(evidence: Evidence) -> AnyLaw:
    check_evidence(evidence)
    if isinstance(evidence, Strength | Margin | LevelCrossing):
        return _law_of_loads(evidence)
    if isinstance(evidence, TrialsWithAddition):
        if evidence.use == "bound":
            return _law_of_q(addition.failure_probability_bound(evidence), evidence)
        return _law_of_q(addition.failure_probability(evidence), evidence)
    if isinstance(evidence, FailureTimes | Grouped):
        return _fitted_law(evidence)
    if isinstance(evidence, Trials) and not evidence.trials:
        raise InputError(_("There are no trials yet."))
    if evidence.use == "estimate" and not evidence.failures:
        raise InputError(
            _("With no failures the estimate says that it never fails. Use the bound.")
        )
    if isinstance(evidence, Hours):
        return _law_of_hours(evidence)
    return _law_of_trials(evidence)


def _law_of_loads(evidence: Strength | Margin | LevelCrossing) -> Fixed | Exponential:
    if evidence.use == "bound":
        raise InputError(_("Load and strength are taken as known, so there is no bound."))
    if isinstance(evidence, LevelCrossing):
        return Exponential(_rounded(crossing.crossing_rate(evidence)))
    if isinstance(evidence, Margin):
        linear = margin.linearised(evidence)
        return _fixed_law(linear.P, linear.Q, is_bound=False)
    P, Q = interference(evidence.strength, evidence.load)
    return _fixed_law(P, Q, is_bound=False)


def _law_of_hours(evidence: Hours) -> Exponential:
    """The estimate is λ = r/T, for r failures in a total time T."""
    if evidence.use == "estimate":
        return Exponential(_rounded(evidence.failures / evidence.time))
    by_time = evidence.stopped_by == "time"
    rate = bounds.rate_bounds(evidence.time, evidence.failures, by_time, evidence.confidence).high
    return Exponential(_rounded(rate, up=True))


def _law_of_trials(evidence: Trials) -> Fixed | Exponential:
    """The estimate is q = r/n."""
    if evidence.use == "bound":
        q = bounds.failure_probability_bounds(
            evidence.trials, evidence.failures, evidence.confidence
        ).high
    else:
        q = evidence.failures / evidence.trials
    return _law_of_q(q, evidence)


def _law_of_q(q: float, evidence: Trials | TrialsWithAddition) -> Fixed | Exponential:
    """Trials of a known duration t give λ = −ln(1 − q)/t."""
    is_bound = evidence.use == "bound"
    if evidence.duration is None:
        return _fixed_law(1 - q, q, is_bound)
    if q == 1:
        raise InputError(_("No trial was passed, so there is no rate."))
    return Exponential(_rounded(-math.log1p(-q) / evidence.duration, up=is_bound))


def as_hours(evidence: FailureTimes | Grouped) -> Hours | None:
    """Return failure times as a total time and a count, or None unless the law is exponential.

    An exponential law needs no more than that, and its bounds are then exact.
    """
    if isinstance(evidence, Grouped) or evidence.law != "exponential":
        return None
    sample = LifeSample.of(evidence)
    ends_with_failure = evidence.failures and set(evidence.suspensions) <= {max(evidence.failures)}
    return Hours(
        sample.total_time,
        sample.failures,
        "failure" if ends_with_failure else "time",
        use=evidence.use,
        confidence=evidence.confidence,
    )


def supports_law(evidence: Evidence, life: Law | None) -> bool:
    """Return whether `life` is the law that the evidence gives."""
    try:
        law = law_of(evidence)
    except InputError:
        return False
    return _is_same_law(life, law) or is_former_bound(evidence, life)


def is_former_bound(evidence: Evidence, life: Law | None) -> bool:
    """Return whether `life` is the bound that version 1.0 gave, and that its files still hold.

    That bound lay where the likelihood root is Φ⁻¹(γ), plus 1.5/√r for a law with a shape.
    """
    if not isinstance(evidence, FailureTimes | Grouped) or as_hours(evidence):
        return False
    if evidence.use != "bound" or not evidence.bound_at or not life or life.validation_errors():
        return False
    sample = LifeSample.of(evidence)
    fitted = fitting.fit(sample, evidence.law)
    root = NormalDist().inv_cdf(evidence.confidence)
    if fitted.family.shapes:
        root += 1.5 / math.sqrt(sample.failures)
    former = bound_at_root(sample, fitted, evidence.bound_at, root, modified=False)
    return former is not None and _is_same_law(life, former.law)


def _is_same_law(life: Law | None, law: Law) -> bool:
    if life is None or type(life) is not type(law):
        return False
    in_use, estimated = dict(life.given()), dict(law.given())
    if in_use.keys() != estimated.keys():
        return False
    # A fit's last digit may differ from one machine to another. The mean of ln t may be near 0.
    slack = 1e-4 if isinstance(law, Lognormal) else 0
    return all(
        math.isclose(in_use[key], estimated[key], rel_tol=1e-4, abs_tol=slack) for key in in_use
    )


def doubt(evidence: Evidence, life: Law | None, mission_time: float) -> str | None:
    """Return why the evidence does not support a block's law, or None if it does."""
    try:
        law = law_of(evidence)
    except InputError as error:
        return _("Its evidence gives no law. {cause}", cause=error)
    if not supports_law(evidence, life):
        return _("Its data are no longer those that its evidence gives.")
    holds_at_one_time = evidence.use == "bound" and not isinstance(law, Exponential | Fixed)
    if holds_at_one_time and getattr(evidence, "bound_at", None) != mission_time:
        return _("Its confidence bound holds at another time than the mission time.")
    if isinstance(evidence, Margin):
        return margin.disagreement(evidence)
    return None


def rounded_law(law: AnyLaw) -> AnyLaw:
    return replace(law, **{parameter.key: _rounded(value) for parameter, value in law.given()})


def _fitted_law(evidence: FailureTimes | Grouped) -> AnyLaw:
    if hours := as_hours(evidence):
        return law_of(hours)
    sample = LifeSample.of(evidence)
    fitted = fitting.fit(sample, evidence.law)
    if evidence.use == "estimate":
        return rounded_law(fitted.law)
    if evidence.bound_at is None:
        raise InputError(_("Give the time at which the bound is wanted."))
    return rounded_law(lower_bound(sample, fitted, evidence.bound_at, evidence.confidence).law)


def _fixed_law(p: float, q: float, is_bound: bool) -> Fixed:
    """A small q is stored itself, to keep its digits. A bound rounds q up, and p down."""
    if q < 1e-3:
        return Fixed(q=_rounded(q, up=is_bound))
    return Fixed(p=0 - _rounded(-p, up=is_bound))  # subtracting from 0 leaves no negative zero


def _rounded(value: float, up: bool = False) -> float:
    six_digits = Context(6, ROUND_CEILING if up else ROUND_HALF_EVEN)
    return float(six_digits.create_decimal(repr(float(value))))
