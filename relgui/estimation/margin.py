"""A margin y is a function of independent normal variables, and the part works while y > 0.

Linearised at the means, y is normal with σ_y² = Σ(∂y/∂xᵢ)²σᵢ², so P = Φ(m_y/σ_y). That is exact
only for a linear y, so it is checked by sampling y itself.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from relgui.errors import InputError
from relgui.estimation.evidence import Margin
from relgui.laws.base import HUGE, TINY, Array, Parameter
from relgui.progress import checkpoint
from relgui.text.arithmetic import MAX_LENGTH, evaluate, names_in
from relgui.text.array_arithmetic import evaluate_arrays
from relgui.text.catalogue import _
from relgui.text.numbers import format_number

SAMPLES = 200_000

_CONSTANTS = {"π": math.pi, "pi": math.pi}
_CENTRES = 5
_MAX_SHIFT = 30  # standard deviations; the weights of a longer one would underflow
# Linearisation is doubted once the smaller of its P and Q is surely off by this share.
_TOLERATED_ERROR = 0.1


class LinearMargin(NamedTuple):
    """`slopes` are ∂y/∂xᵢ at the means, in the order of the variables."""

    mean: float
    deviation: float
    slopes: list[float]

    @property
    def safety_index(self) -> float:
        return self.mean / self.deviation

    @property
    def P(self) -> float:
        return math.erfc(-self.safety_index / math.sqrt(2)) / 2

    @property
    def Q(self) -> float:
        return math.erfc(self.safety_index / math.sqrt(2)) / 2


class SampledMargin(NamedTuple):
    """`error` is two standard errors of Q. `undefined` is the part of Q where y has no value."""

    Q: float
    error: float
    undefined: float


def check(evidence: Margin) -> None:
    if not evidence.formula.strip():
        raise InputError(_("Type the margin as a formula, such as R − L."))
    if len(evidence.formula) > MAX_LENGTH:
        raise InputError(_("An expression may have up to {n} characters.", n=MAX_LENGTH))
    if "," in evidence.formula:
        raise InputError(_("The formula has decimal points, not commas."))
    used, given = names_in(evidence.formula), [each.name for each in evidence.variables]
    for name in used:
        if name not in given and name not in _CONSTANTS:
            raise InputError(_("Give the variable “{name}” its mean and deviation.", name=name))
    for variable in evidence.variables:
        name = variable.name[:40]
        if given.count(variable.name) > 1:
            raise InputError(_("There are two variables called “{name}”.", name=name))
        if variable.name not in used:
            raise InputError(_("The formula does not use the variable “{name}”.", name=name))
        for limits, value in (
            (Parameter("", f"m({name})", "", -HUGE, HUGE), variable.mean),
            (Parameter("", f"σ({name})", "", TINY, HUGE), variable.deviation or 1),
        ):
            if error := limits.fault(value):
                raise InputError(error)
    if not any(variable.deviation for variable in evidence.variables):
        raise InputError(_("No variable has a deviation, so nothing is random."))


def linearised(evidence: Margin) -> LinearMargin:
    """A slope is Im y(x + ih)/h for a tiny h, which loses no digits to a difference."""
    means, deviations = _moments(evidence)
    mean = evaluate(evidence.formula, _CONSTANTS | _named(evidence, means))
    steps = 1e-20 * np.where(deviations > 0, deviations, 1)
    with np.errstate(all="ignore"):
        slopes, wider = (
            _values(evidence, means[:, None] + 1j * np.diag(h)).imag / h for h in (steps, 2 * steps)
        )
        slopes[deviations == 0] = wider[deviations == 0] = 0
        deviation, wider_deviation = (math.hypot(*(each * deviations)) for each in (slopes, wider))
    # A slope that changes with the step is infinite, as that of √x at 0, or 0, as that of x³.
    if not 0 < deviation < math.inf or not math.isclose(deviation, wider_deviation):
        raise InputError(
            _("The margin has no finite slope other than 0 at the means, so it is not linearised.")
        )
    return LinearMargin(mean, deviation, slopes.tolist())


def sampled(evidence: Margin) -> SampledMargin:
    """Estimate Q from y itself, with a fixed seed. A sample that gives y no value has failed.

    Equal shares of the samples are centred along the way from the means to the likeliest failure
    of the linear margin, and weighted back. So a Q far below 1/SAMPLES is seen too.
    """
    derived = evidence.derived
    if derived.sampled_margin is None:
        with np.errstate(all="ignore"):
            derived.sampled_margin = _sample(evidence)
    return derived.sampled_margin


def disagreement(evidence: Margin) -> str | None:
    """Return a warning if sampling does not bear the linearisation out."""
    linear, found = linearised(evidence), sampled(evidence)
    tolerated = _TOLERATED_ERROR * min(linear.P, linear.Q) + 2 * found.error
    unseen = 10 / SAMPLES if linear.mean < 0 else 1e-100  # a rare success is not sought out
    if abs(found.Q - linear.Q) <= tolerated + unseen:
        return None
    return _(
        "The margin is too far from linear: linearisation gives Q = {linear}, but sampling gives "
        "{sampled}.",
        linear=format_number(linear.Q, 3),
        sampled=format_number(found.Q, 3),
    )


def _sample(evidence: Margin) -> SampledMargin:
    linear, (means, deviations) = linearised(evidence), _moments(evidence)
    towards_failure = -np.array(linear.slopes) * deviations / linear.deviation
    shifts = np.linspace(0, min(max(linear.safety_index, 0), _MAX_SHIFT), _CENTRES)
    generator, failures, undefined = np.random.default_rng(1), [], 0.0
    for shift in shifts:
        checkpoint()
        scores = generator.standard_normal((len(means), SAMPLES // _CENTRES))
        scores += shift * towards_failure[:, None]
        log_ratios = np.outer(shifts, towards_failure @ scores) - shifts[:, None] ** 2 / 2
        weights = _CENTRES * np.exp(-np.logaddexp.reduce(log_ratios))
        y = _values(evidence, means[:, None] + deviations[:, None] * scores)
        failures.append(weights * ~(y > 0))
        undefined += float(weights[np.isnan(y)].sum()) / SAMPLES
    Q = float(np.mean(failures))
    if not Q:
        return SampledMargin(0, 0, 0)
    relative_variance = np.var(np.array(failures) / Q, axis=1).mean() / SAMPLES
    return SampledMargin(min(Q, 1), 2 * Q * math.sqrt(relative_variance), undefined)


def _moments(evidence: Margin) -> tuple[Array, Array]:
    means, deviations = np.array([(x.mean, x.deviation) for x in evidence.variables], float).T
    return means, deviations


def _named(evidence: Margin, values: Any) -> dict[str, Any]:
    return {variable.name: value for variable, value in zip(evidence.variables, values)}


def _values(evidence: Margin, rows: Any) -> Any:
    """Return y for each column. A row holds the values of one variable."""
    constants = {name: np.full_like(rows[0], value) for name, value in _CONSTANTS.items()}
    names: Mapping[str, Any] = constants | _named(evidence, rows)
    return evaluate_arrays(evidence.formula, names)
