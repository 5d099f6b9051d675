"""Laws are fitted by maximum likelihood. Each is taken as a shape and a scale of time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relgui.errors import InputError
from relgui.estimation.evidence import FittedLaw
from relgui.estimation.sample import LifeSample
from relgui.laws import AnyLaw
from relgui.laws.ageing import Gamma, Lognormal, Normal, Rayleigh, Weibull
from relgui.laws.exponential import Exponential
from relgui.text.catalogue import _


@dataclass(frozen=True)
class LawFamily:
    """`law` makes a member of the family from a shape and a scale.

    `shapes` is the range that is searched. A law of one parameter has none, and ignores the shape.
    """

    law: Callable[[float, float], AnyLaw]
    shapes: tuple[float, float] | None = None

    @property
    def parameter_count(self) -> int:
        return 2 if self.shapes else 1


FAMILIES: dict[FittedLaw, LawFamily] = {
    "exponential": LawFamily(lambda _shape, scale: Exponential(1 / scale)),
    "weibull": LawFamily(Weibull, (0.05, 1000)),
    "lognormal": LawFamily(lambda shape, scale: Lognormal(math.log(scale), shape), (1e-4, 10)),
    "normal": LawFamily(lambda shape, scale: Normal(scale, shape * scale), (1e-5, 30)),
    "gamma": LawFamily(lambda shape, scale: Gamma(shape, scale / shape), (0.05, 10_000)),
    "rayleigh": LawFamily(lambda _shape, scale: Rayleigh(scale)),
}


@dataclass(frozen=True)
class LikelihoodFit:
    family: LawFamily
    shape: float
    scale: float
    log_likelihood: float

    @property
    def law(self) -> AnyLaw:
        return self.family.law(self.shape, self.scale)

    @property
    def aic(self) -> float:
        """Akaike's criterion is 2k − 2·ln L for k parameters. The lower, the better the law."""
        return 2 * self.family.parameter_count - 2 * self.log_likelihood


class _Maximum(NamedTuple):
    point: list[float]
    value: float


def fit(sample: LifeSample, name: FittedLaw) -> LikelihoodFit:
    """Return the most likely law of a family. Each sample is searched once for each family."""
    family = FAMILIES[name]
    if len(sample.counts) < family.parameter_count:
        if family.shapes:
            raise InputError(_("This law needs failures at two or more different times."))
        raise InputError(_("There is no failure to fit a law to."))
    if name not in sample.searches:
        sample.searches[name] = _search_fit(sample, family)
    best: LikelihoodFit = sample.searches[name]

    # Counts that a law can match outright, by becoming a step, leave its likelihood no maximum.
    classes = len(sample.counts)
    if sample.survivors.any():
        classes += 1
    too_few_classes = not sample.exact and classes <= family.parameter_count
    low, high = family.shapes or (0, math.inf)
    at_end_of_range = not 1.01 * low < best.shape < high / 1.01
    if (
        too_few_classes
        or at_end_of_range
        or not math.isfinite(best.log_likelihood)
        or best.law.validation_errors()
    ):
        raise InputError(_("These data do not determine this law. Try another."))
    return best


def _search_fit(sample: LifeSample, family: LawFamily) -> LikelihoodFit:
    """The search is over ln(scale/typical life) and, if the family has a shape, ln(shape)."""
    typical_life = sample.total_time / sample.failures

    def shape_at(point: Sequence[float]) -> float:
        return math.exp(point[-1])

    def scale_at(point: Sequence[float]) -> float:
        return typical_life * math.exp(point[0])

    def log_likelihood(point: Sequence[float]) -> float:
        return _log_likelihood(sample, family, shape_at(point), scale_at(point))

    best = _maximise(log_likelihood, [0.0] * family.parameter_count)
    return LikelihoodFit(family, shape_at(best.point), scale_at(best.point), best.value)


def _log_likelihood(sample: LifeSample, family: LawFamily, shape: float, scale: float) -> float:
    low, high = family.shapes or (0, math.inf)
    if not (low <= shape <= high and 1e-100 < scale < 1e100):
        return -math.inf
    return sample.log_likelihood(family.law(shape, scale))


def _maximise(function: Callable[[Sequence[float]], float], start: list[float]) -> _Maximum:
    from scipy.optimize import minimize

    options = {"xatol": 1e-8, "fatol": math.inf, "maxfev": 3000}
    simplex = np.vstack([start, start + 0.5 * np.eye(len(start))])
    result = minimize(
        lambda x: min(-function(x.clip(-200, 200)), 1e300),
        start,
        method="Nelder-Mead",
        options=options | {"initial_simplex": simplex},
    )
    value = -result.fun if result.fun < 1e300 else -math.inf
    return _Maximum(result.x.clip(-200, 200).tolist(), value)
