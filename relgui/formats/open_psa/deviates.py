"""A random deviate stands at its mean, and its spread becomes an error factor.

The spread is kept as the relative variance v = variance/mean². A lognormal law has
σ² = ln(1 + v) and the error factor exp(1.644854·σ), so for it nothing is lost.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import NormalDist
from typing import NamedTuple

LOGNORMAL = "lognormal-deviate"
DEVIATES = (
    LOGNORMAL, "uniform-deviate", "normal-deviate", "gamma-deviate", "beta-deviate", "histogram",
)  # fmt: skip
ERROR_FACTOR_LEVEL = 0.95


class DeviateMoments(NamedTuple):
    mean: float
    variance: float


def moments_of(tag: str, numbers: Sequence[float]) -> DeviateMoments:
    """Raise ValueError or ArithmeticError if the numbers give no such deviate."""
    match tag, numbers:
        case "lognormal-deviate", [mu, sigma]:
            return _lognormal(math.exp(mu + sigma**2 / 2), sigma)
        case "lognormal-deviate", [mean, factor, level] if level > 0.5:
            return _lognormal(mean, math.log(factor) / NormalDist().inv_cdf(level))
        case "uniform-deviate", [low, high] if low <= high:
            return DeviateMoments((low + high) / 2, (high - low) ** 2 / 12)
        case "normal-deviate", [mean, sigma] if sigma >= 0:
            return DeviateMoments(mean, sigma**2)
        case "gamma-deviate", [shape, scale] if shape > 0 and scale > 0:
            return DeviateMoments(shape * scale, shape * scale**2)
        case "beta-deviate", [a, b] if a > 0 and b > 0:
            return DeviateMoments(a / (a + b), a * b / (a + b) ** 2 / (a + b + 1))
        case "histogram", [low, *bins]:
            return _histogram([low, *bins[::2]], bins[1::2])
    raise ValueError(tag)


def error_factor_of(relative_variance: float) -> float:
    sigma = math.sqrt(math.log1p(relative_variance))
    return float(f"{math.exp(sigma * NormalDist().inv_cdf(ERROR_FACTOR_LEVEL)):.10g}")


def _lognormal(mean: float, sigma: float) -> DeviateMoments:
    if mean <= 0 or sigma < 0:
        raise ValueError(sigma)
    return DeviateMoments(mean, mean**2 * math.expm1(sigma**2))


def _histogram(bounds: Sequence[float], weights: Sequence[float]) -> DeviateMoments:
    """A bin is drawn with a chance in proportion to its weight, and is uniform within."""
    bins = list(zip(pairwise(bounds), weights, strict=True))
    if any(low >= high or weight < 0 for (low, high), weight in bins):
        raise ValueError(bounds)
    total = math.fsum(weights)
    mean = math.fsum(weight * (low + high) / 2 for (low, high), weight in bins) / total
    squares = (
        weight * (((low + high) / 2 - mean) ** 2 + (high - low) ** 2 / 12)
        for (low, high), weight in bins
    )
    return DeviateMoments(mean, math.fsum(squares) / total)
