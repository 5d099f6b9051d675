"""Maximum likelihood. Each law is taken as a shape and a scale of time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize
from scipy.special import ndtri

from relgui.errors import InputError
from relgui.estimation.evidence import FittedLaw
from relgui.estimation.sample import Sample
from relgui.laws import AnyLaw
from relgui.laws.ageing import Gamma, Lognormal, Normal, Rayleigh, Weibull
from relgui.laws.exponential import Exponential
from relgui.progress import checkpoint
from relgui.text.catalogue import _


@dataclass(frozen=True)
class Family:
    """`shapes` is the range that is searched; a law of one parameter has none."""

    law: Callable[[float, float], AnyLaw]
    shapes: tuple[float, float] | None = None


FAMILIES: dict[FittedLaw, Family] = {
    "exponential": Family(lambda _shape, scale: Exponential(1 / scale)),
    "weibull": Family(Weibull, (0.05, 1000)),
    "lognormal": Family(lambda shape, scale: Lognormal(math.log(scale), shape), (1e-4, 10)),
    "normal": Family(lambda shape, scale: Normal(scale, shape * scale), (1e-5, 30)),
    "gamma": Family(lambda shape, scale: Gamma(shape, scale / shape), (0.05, 10_000)),
    "rayleigh": Family(lambda _shape, scale: Rayleigh(scale)),
}


@dataclass(frozen=True)
class Fit:
    family: Family
    shape: float
    scale: float
    log_likelihood: float

    @property
    def law(self) -> AnyLaw:
        return self.family.law(self.shape, self.scale)

    @property
    def aic(self) -> float:
        return 2 * (1 + bool(self.family.shapes)) - 2 * self.log_likelihood


def fit(sample: Sample, name: FittedLaw) -> Fit:
    family = FAMILIES[name]
    if len(sample.counts) < 1 + bool(family.shapes):
        raise InputError(
            _("This law needs failures at two or more different times.")
            if family.shapes
            else _("There is no failure to fit a law to.")
        )
    typical = sample.total_time / sample.failures

    def likelihood(x: Sequence[float]) -> float:
        return _likelihood(sample, family, math.exp(x[-1]), typical * math.exp(x[0]))

    x, best = _greatest(likelihood, [0.0] * (1 + bool(family.shapes)))
    found = Fit(family, math.exp(x[-1]), typical * math.exp(x[0]), best)
    low, high = family.shapes or (0, math.inf)
    # Counts that a law can match outright, by becoming a step, leave its likelihood no summit.
    classes = len(sample.counts) + bool(sample.survivors.any())
    too_few = not sample.exact and classes <= len(x)
    at_end = not 1.01 * low < found.shape < high / 1.01
    if too_few or at_end or not math.isfinite(best) or found.law.validation_errors():
        raise InputError(_("These data do not determine this law. Try another."))
    return found


def lower_bound(sample: Sample, found: Fit, time: float, confidence: float) -> AnyLaw:
    """The fitted law, hastened until its P at this time is the likelihood-ratio bound on it."""
    family = found.family
    # Few failures make a fitted law too narrow: unwidened, a stated 90 % is 81 % with five.
    root = ndtri(confidence) + 1.5 * bool(family.shapes) / math.sqrt(sample.failures)
    level = found.log_likelihood - root**2 / 2

    def scale_for(shape: float, log_cumulative_hazard: float) -> float:
        with np.errstate(all="ignore"):
            return float(time / family.law(shape, 1).time_at(np.exp([log_cumulative_hazard]))[0])

    def above_level(log_cumulative_hazard: float) -> float:
        def likelihood(x: Sequence[float]) -> float:
            shape = math.exp(x[0])
            return _likelihood(sample, family, shape, scale_for(shape, log_cumulative_hazard))

        start = math.log(found.shape)
        # Far from the data the fitted shape can be impossible, while a wider one is not.
        start = max((start + step for step in range(-6, 7)), key=lambda x: likelihood([x]))
        return (
            max(_greatest(likelihood, [start])[1] if family.shapes else likelihood([0]), -1e300)
            - level
        )

    with np.errstate(all="ignore"):
        low = float(np.log(found.law.cumulative_hazard(np.array([time]))[0]).clip(-60, 6))
    refusal = InputError(_("The time of the bound is too far from the data. Take a nearer one."))
    if not above_level(low) > 0:
        raise refusal
    step = 0.25
    while above_level(low + step) > 0:
        low, step = low + step, min(2 * step, 8)
        if low > 6:
            raise refusal
    law = family.law(
        found.shape, scale_for(found.shape, brentq(above_level, low, low + step, xtol=1e-9))
    )
    if law.validation_errors():
        raise refusal
    return law


def _likelihood(sample: Sample, family: Family, shape: float, scale: float) -> float:
    checkpoint()
    low, high = family.shapes or (0, math.inf)
    if not (low <= shape <= high and 1e-100 < scale < 1e100):
        return -math.inf
    return sample.log_likelihood(family.law(shape, scale))


def _greatest(
    function: Callable[[Sequence[float]], float], start: list[float]
) -> tuple[list[float], float]:
    options = {"xatol": 1e-8, "fatol": math.inf, "maxfev": 3000}
    simplex = np.vstack([start, start + 0.5 * np.eye(len(start))])
    found = minimize(
        lambda x: min(-function(x.clip(-200, 200)), 1e300),
        start,
        method="Nelder-Mead",
        options=options | {"initial_simplex": simplex},
    )
    return found.x.clip(-200, 200).tolist(), -found.fun if found.fun < 1e300 else -math.inf
