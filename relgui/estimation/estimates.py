"""The law that each kind of evidence gives a block."""

import math
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context
from functools import lru_cache

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.estimation import bounds, fitting
from relgui.estimation.evidence import Evidence, FailureTimes, Grouped, Hours, Strength, Trials
from relgui.estimation.sample import Sample
from relgui.estimation.strength import overload
from relgui.laws import AnyLaw, Exponential, Fixed
from relgui.laws.base import Law, Parameter, duration
from relgui.laws.composite import errors_as_life_in_time
from relgui.text.catalogue import _

_CONFIDENCE = Parameter("confidence", "γ", "", 0.501, 0.999999)
_REQUIRED = Parameter("required", "P", "", 0.5, 1 - 1e-15)
_TIME = duration("time", "t")


def check(evidence: Evidence) -> None:
    validation_errors = [_CONFIDENCE.fault(evidence.confidence)]
    for key, parameter in (
        ("required", _REQUIRED),
        *((key, _TIME) for key in ("time", "duration", "bound_at")),
    ):
        if (value := getattr(evidence, key, None)) is not None:
            validation_errors.append(parameter.fault(value))
    if isinstance(evidence, Trials) and evidence.failures > evidence.trials:
        validation_errors.append(_("There are more failures than trials."))
    if isinstance(evidence, Hours) and evidence.stopped_by == "failure" and not evidence.failures:
        validation_errors.append(_("A test with no failure was not stopped by one."))
    if isinstance(evidence, Strength):
        validation_errors += errors_as_life_in_time(evidence.strength) + errors_as_life_in_time(
            evidence.load
        )
    if fault := next(filter(None, validation_errors), None):
        raise InputError(fault)


@lru_cache(maxsize=512)
def law_of(evidence: Evidence) -> AnyLaw:
    """To six digits. An exact bound is rounded to its safe side."""
    check(evidence)
    bound = evidence.use == "bound"
    if isinstance(evidence, Strength):
        if bound:
            raise InputError(_("Load and strength are taken as known, so there is no bound."))
        return _fixed(*overload(evidence.strength, evidence.load), False)
    if isinstance(evidence, FailureTimes | Grouped):
        return _fitted(evidence)
    if isinstance(evidence, Trials) and not evidence.trials:
        raise InputError(_("There are no trials yet."))
    if not bound and not evidence.failures:
        raise InputError(
            _("With no failures the estimate says that it never fails. Use the bound.")
        )
    if isinstance(evidence, Hours):
        by_time = evidence.stopped_by == "time"
        high = bounds.rate_bounds(evidence.time, evidence.failures, by_time, evidence.confidence)[1]
        return Exponential(_rounded(high if bound else evidence.failures / evidence.time, bound))
    high = bounds.failure_chance_bounds(evidence.trials, evidence.failures, evidence.confidence)[1]
    q = high if bound else evidence.failures / evidence.trials
    if evidence.duration is None:
        return _fixed(1 - q, q, bound)
    if q == 1:
        raise InputError(_("No trial was passed, so there is no rate."))
    return Exponential(_rounded(-math.log1p(-q) / evidence.duration, bound))


def as_hours(evidence: FailureTimes | Grouped) -> Hours | None:
    """An exponential law needs only the total of the times, and its bounds are exact."""
    if isinstance(evidence, Grouped) or evidence.law != "exponential":
        return None
    sample = Sample.of(evidence)
    ended = evidence.failures and set(evidence.suspensions) <= {max(evidence.failures)}
    return Hours(
        sample.total_time,
        sample.failures,
        "failure" if ended else "time",
        use=evidence.use,
        confidence=evidence.confidence,
    )


def bears_out(evidence: Evidence, life: Law | None) -> bool:
    try:
        law = law_of(evidence)
    except InputError:
        return False
    own, given = dict(life.given()) if type(life) is type(law) and life else {}, dict(law.given())
    # A fit's last digit may differ from one machine to another.
    return own.keys() == given.keys() and all(
        math.isclose(own[p], given[p], rel_tol=1e-4) for p in own
    )


def doubt(evidence: Evidence, life: Law | None, mission_time: float) -> str | None:
    """Why the evidence does not bear out a block's law, if it does not."""
    try:
        law = law_of(evidence)
    except InputError as error:
        return _("Its evidence gives no law. {cause}", cause=error)
    if not bears_out(evidence, life):
        return _("Its data are no longer those that its evidence gives.")
    at = getattr(evidence, "bound_at", None)
    if evidence.use == "bound" and not isinstance(law, Exponential | Fixed) and at != mission_time:
        return _("Its confidence bound holds at another time than the mission time.")
    return None


def rounded_law(law: AnyLaw) -> AnyLaw:
    return replace(law, **{p.key: _rounded(value) for p, value in law.given()})


def _fitted(evidence: FailureTimes | Grouped) -> AnyLaw:
    if hours := as_hours(evidence):
        return law_of(hours)
    sample = Sample.of(evidence)
    found = fitting.fit(sample, evidence.law)
    if evidence.use == "estimate":
        return rounded_law(found.law)
    if evidence.bound_at is None:
        raise InputError(_("Give the time at which the bound is wanted."))
    return rounded_law(fitting.lower_bound(sample, found, evidence.bound_at, evidence.confidence))


def _fixed(p: float, q: float, bound: bool) -> Fixed:
    return Fixed(q=_rounded(q, bound)) if q < 1e-3 else Fixed(p=0 - _rounded(-p, bound))


def _rounded(value: float, up: bool = False) -> float:
    return float(
        Context(6, ROUND_CEILING if up else ROUND_HALF_EVEN).create_decimal(repr(float(value)))
    )
