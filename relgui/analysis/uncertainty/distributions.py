"""What is known of a block's hazard is the distribution of one factor k on it.

Each is drawn through a standard normal score, and a higher score is a worse block.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from relgui.laws.base import Array

NORMAL_95 = 1.6448536269514722
# A score lies farther out once in 10¹⁰ draws.
MAX_SCORE = 6.5

_TABLE_STEPS = 2048


class FactorDistribution:
    def factors(self, scores: Array) -> Array:
        """Return the k that is exceeded as often as each score is."""
        raise NotImplementedError

    def chance_below(self, factors: Array) -> Array:
        raise NotImplementedError


@dataclass(frozen=True)
class LognormalFactor(FactorDistribution):
    """The mean of k is 1, and its 95 % point is `error_factor` times its median."""

    error_factor: float

    @property
    def sigma(self) -> float:
        return math.log(self.error_factor) / NORMAL_95

    def factors(self, scores: Array) -> Array:
        logs = self.sigma * scores
        logs -= self.sigma**2 / 2
        return np.exp(logs, out=logs)

    def chance_below(self, factors: Array) -> Array:
        from scipy.special import ndtr

        return ndtr(np.log(factors) / self.sigma + self.sigma / 2)


class TabulatedFactor(FactorDistribution):
    """An exact quantile takes microseconds, so ln k is read from a fine table over the score."""

    def exact_factors(self, below: Array) -> Array:
        """Return the k that has each of these chances below it."""
        raise NotImplementedError

    def factors(self, scores: Array) -> Array:
        logs, rises = _log_factor_table(self)
        places = (scores.clip(-MAX_SCORE, MAX_SCORE) + MAX_SCORE) * (_TABLE_STEPS / 2 / MAX_SCORE)
        steps = places.astype(np.intp)
        return np.exp(logs[steps] + (places - steps) * rises[steps])


@lru_cache(maxsize=1024)
def _log_factor_table(distribution: TabulatedFactor) -> tuple[Array, Array]:
    from scipy.special import ndtr

    scores = np.linspace(-MAX_SCORE, MAX_SCORE, _TABLE_STEPS + 1)
    with np.errstate(all="ignore"):
        factors = distribution.exact_factors(ndtr(scores))
    logs = np.log(factors.clip(1e-100, 1e100))
    return logs, np.diff(logs, append=logs[-1])


@dataclass(frozen=True)
class BetaPosterior(TabulatedFactor):
    """A trial is passed with p ~ Beta(α, β), and k = −ln p/`reference`, the law's H in a trial."""

    alpha: float
    beta: float
    reference: float

    @property
    def mean(self) -> float:
        return self.alpha / (self.alpha + self.beta)

    def after_passes(self, passes: int) -> "BetaPosterior":
        return replace(self, alpha=self.alpha + passes)

    def exact_factors(self, below: Array) -> Array:
        from scipy.special import betainccinv, betaincinv

        q = betaincinv(self.beta, self.alpha, below)
        hazards = -np.log1p(-q)
        if (poor := q > 0.5).any():  # the digits are in p
            hazards[poor] = -np.log(betainccinv(self.alpha, self.beta, below[poor]).clip(1e-300))
        return hazards / self.reference

    def chance_below(self, factors: Array) -> Array:
        from scipy.special import betainc

        return betainc(self.beta, self.alpha, -np.expm1(-factors * self.reference))


@dataclass(frozen=True)
class GammaPosterior(TabulatedFactor):
    """The rate λ times the `time` on test is gamma of this `shape`, and k = λ/`reference`."""

    shape: float
    time: float
    reference: float

    def exact_factors(self, below: Array) -> Array:
        from scipy.special import gammaincinv

        return gammaincinv(self.shape, below) / (self.time * self.reference)

    def chance_below(self, factors: Array) -> Array:
        from scipy.special import gammainc

        return gammainc(self.shape, factors * self.reference * self.time)
