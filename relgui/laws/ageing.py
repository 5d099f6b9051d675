"""The hazard of these laws changes with age."""

import math
from typing import ClassVar

import numpy as np

from relgui.laws.base import HUGE, Array, Law, Parameter, cumulative_hazard_of, duration
from relgui.text.catalogue import N_, _

Forms = dict[str, tuple[Parameter, ...]]


class Weibull(Law, frozen=True, tag="weibull"):
    shape: float
    scale: float

    title: ClassVar[str] = N_("Weibull")
    formula: ClassVar[str] = "exp(−(t/η)^β)"
    forms: ClassVar[Forms] = {
        title: (Parameter("shape", "β", "", 0.05, 1000), duration("scale", "η"))
    }

    @property
    def constant_rate(self) -> float | None:
        return 1 / self.scale if self.shape == 1 else None

    def mean_time(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)

    def cumulative_hazard(self, t: Array) -> Array:
        return (t / self.scale) ** self.shape

    def hazard(self, t: Array) -> Array:
        return self.shape / self.scale * (t / self.scale) ** (self.shape - 1)

    def time_at(self, cumulative_hazard: Array) -> Array:
        return self.scale * cumulative_hazard ** (1 / self.shape)


class Rayleigh(Law, frozen=True, tag="rayleigh"):
    sigma: float

    title: ClassVar[str] = N_("Rayleigh")
    formula: ClassVar[str] = "exp(−t²/(2σ²))"
    forms: ClassVar[Forms] = {title: (duration("sigma", "σ"),)}

    def mean_time(self) -> float:
        return self.sigma * math.sqrt(math.pi / 2)

    def cumulative_hazard(self, t: Array) -> Array:
        return (t / self.sigma) ** 2 / 2

    def hazard(self, t: Array) -> Array:
        return t / self.sigma**2

    def time_at(self, cumulative_hazard: Array) -> Array:
        return self.sigma * np.sqrt(2 * cumulative_hazard)


class Normal(Law, frozen=True, tag="normal"):
    """This is the normal law truncated at 0. The parameters are those before truncation."""

    mu: float
    sigma: float

    title: ClassVar[str] = N_("Normal, truncated at 0")
    formula: ClassVar[str] = "Φ((m − t)/σ)/Φ(m/σ)"
    forms: ClassVar[Forms] = {
        title: (Parameter("mu", "m", "{t}", high=HUGE), duration("sigma", "σ"))
    }

    def mean_time(self) -> float:
        z = self.mu / self.sigma
        density, kept = math.exp(-z * z / 2) / math.sqrt(math.tau), math.erfc(-z / math.sqrt(2)) / 2
        return self.mu + self.sigma * density / kept

    def cumulative_hazard(self, t: Array) -> Array:
        mean_in_sigmas = self.mu / self.sigma
        # Soon after 0 the difference has no digits, but the hazard is nearly straight.
        simpson = t * (self.hazard(0 * t) + 4 * self.hazard(t / 2) + self.hazard(t)) / 6
        before_zero = _normal_cumulative_hazard(np.array(-mean_in_sigmas))
        difference = _normal_cumulative_hazard((t - self.mu) / self.sigma) - before_zero
        return np.where(t * (1 + mean_in_sigmas) < 1e-3 * self.sigma, simpson, difference)

    def hazard(self, t: Array) -> Array:
        return _normal_hazard((t - self.mu) / self.sigma) / self.sigma

    def time_at(self, cumulative_hazard: Array) -> Array:
        before_zero = _normal_cumulative_hazard(np.array(-self.mu / self.sigma))
        return np.maximum(self.mu + self.sigma * _normal_score(cumulative_hazard + before_zero), 0)


class Lognormal(Law, frozen=True, tag="lognormal"):
    mu: float
    sigma: float

    title: ClassVar[str] = N_("Lognormal")
    formula: ClassVar[str] = "Φ((μ − ln t)/σ)"
    forms: ClassVar[Forms] = {
        title: (Parameter("mu", "μ", "", -70, 70), Parameter("sigma", "σ", "", 1e-4, 10))
    }

    def mean_time(self) -> float:
        return math.exp(self.mu + self.sigma**2 / 2)

    def cumulative_hazard(self, t: Array) -> Array:
        return _normal_cumulative_hazard((np.log(t) - self.mu) / self.sigma)

    def hazard(self, t: Array) -> Array:
        rate = _normal_hazard((np.log(t) - self.mu) / self.sigma)
        return np.divide(rate, self.sigma * t, out=np.zeros_like(rate), where=t > 0)

    def time_at(self, cumulative_hazard: Array) -> Array:
        return np.exp(self.mu + self.sigma * _normal_score(cumulative_hazard))


class Gamma(Law, frozen=True, tag="gamma"):
    shape: float
    scale: float

    title: ClassVar[str] = N_("Gamma")
    formula: ClassVar[str] = "Γ(k, t/θ)/Γ(k)"
    forms: ClassVar[Forms] = {
        title: (Parameter("shape", "k", "", 0.05, 10_000), duration("scale", "θ"))
    }

    @property
    def constant_rate(self) -> float | None:
        return 1 / self.scale if self.shape == 1 else None

    def mean_time(self) -> float:
        return self.shape * self.scale

    def cumulative_hazard(self, t: Array) -> Array:
        from scipy.special import gammainc, gammaincc

        x = t / self.scale
        H = cumulative_hazard_of(gammaincc(self.shape, x), gammainc(self.shape, x))
        if (far := H > 600).any():
            H[far] = np.log(self._far_hazard(x[far])) - self._log_density(x[far])
        return H

    def hazard(self, t: Array) -> Array:
        x, H = t / self.scale, self.cumulative_hazard(t)
        rate = np.exp(self._log_density(x) + H)
        if (far := H > 600).any():
            rate[far] = self._far_hazard(x[far])
        return rate / self.scale

    def time_at(self, cumulative_hazard: Array) -> Array:
        from scipy.special import gammainccinv, gammaincinv

        x = np.where(
            cumulative_hazard < 1,
            gammaincinv(self.shape, -np.expm1(-cumulative_hazard)),
            gammainccinv(self.shape, np.exp(-cumulative_hazard)),
        )
        if (far := cumulative_hazard > 600).any():
            x[far] = super().time_at(cumulative_hazard[far]) / self.scale
        return x * self.scale

    def _log_density(self, x: Array) -> Array:
        from scipy.special import xlogy

        return xlogy(self.shape - 1, x) - x - math.lgamma(self.shape)

    def _far_hazard(self, x: Array) -> Array:
        """Return the hazard where Γ(k, x) underflows, by Legendre's continued fraction."""
        k, rest = self.shape, np.zeros_like(x)
        for n in range(30, 0, -1):
            rest = n * (n - k) / (x + 2 * n + 1 - k - rest)
        return (x + 1 - k - rest) / x


class Uniform(Law, frozen=True, tag="uniform"):
    low: float
    high: float

    title: ClassVar[str] = N_("Uniform")
    formula: ClassVar[str] = "(b − t)/(b − a)"
    forms: ClassVar[Forms] = {
        title: (Parameter("low", "a", "{t}", high=HUGE), duration("high", "b"))
    }

    def mean_time(self) -> float:
        return (self.low + self.high) / 2

    def cumulative_hazard(self, t: Array) -> Array:
        t, width = np.clip(t, self.low, self.high), self.high - self.low
        return cumulative_hazard_of((self.high - t) / width, (t - self.low) / width)

    def hazard(self, t: Array) -> Array:
        return np.where(t < self.low, 0, 1 / np.maximum(self.high - t, 0))

    def time_at(self, cumulative_hazard: Array) -> Array:
        return self.low - (self.high - self.low) * np.expm1(-cumulative_hazard)

    def validation_errors(self) -> list[str]:
        errors = super().validation_errors()
        if not errors and self.high <= self.low:
            return [_("b must be above a.")]
        return errors


def _normal_cumulative_hazard(z: Array) -> Array:
    from scipy.special import log_ndtr

    return 0 - log_ndtr(-z)


def _normal_hazard(z: Array) -> Array:
    from scipy.special import erfcx

    return math.sqrt(2 / math.pi) / erfcx(z / math.sqrt(2))


def _normal_score(cumulative_hazard: Array) -> Array:
    """Return the z at which the standard normal law has that cumulative hazard."""
    from scipy.special import ndtri_exp

    return -ndtri_exp(-cumulative_hazard)
