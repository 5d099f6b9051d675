"""The lower bound on a fitted law's P(t), by Barndorff-Nielsen's modified likelihood root.

For ψ = ln H(t) the likelihood root is r = √(2[ln L(θ̂) − ln L(θ_ψ)]), where θ_ψ is the most likely
law with that ψ. With few failures r is far from standard normal, but r* = r + ln(q/r)/r is close
to it, so the bound is the ψ at which r* = Φ⁻¹(γ). In the tangent exponential model, q is

    |φ(θ̂) − φ(θ_ψ), φ_λ(θ_ψ)| / |φ_θ(θ̂)| · √(|j(θ̂)| / j_λλ(θ_ψ)),

where j is the observed information, and φ(θ) is the derivative of ln L(θ) along the ways in which
the data would move with the law that gave them. λ is 1/shape, in which ln L stays smooth where a
truncated normal law's m reaches 0.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial
from itertools import product
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from relgui.errors import InputError
from relgui.estimation.fitting import LikelihoodFit
from relgui.estimation.sample import LifeSample
from relgui.laws import AnyLaw
from relgui.laws.base import Array
from relgui.text.catalogue import _

_STEP = 0.01  # of a finite difference, in standard errors
# Nearer to the estimate r* is 0/0, so a bound is never put there.
_LEAST_ROOT = 0.1
# Past this many failures ln L has too few digits for q, and r* is r to three places.
_MAX_CORRECTED_FAILURES = 10**7
_MAX_LOG_HAZARD = 6


class LikelihoodRoots(NamedTuple):
    """`log_likelihood` is ln L(θ_ψ). Where no correction is made, q is r."""

    log_likelihood: float
    r: float
    q: float

    @property
    def modified(self) -> float:
        if self.q == self.r:
            return self.r
        return self.r + math.log(self.q / self.r) / self.r


class FittedBound(NamedTuple):
    """`law` has the fitted shape, and is scaled in time so that its P(t) is the bound."""

    law: AnyLaw
    roots: LikelihoodRoots


def lower_bound(
    sample: LifeSample, fitted: LikelihoodFit, time: float, confidence: float
) -> FittedBound:
    """Return the one-sided lower bound on P at this time."""
    bound = bound_at_root(sample, fitted, time, NormalDist().inv_cdf(confidence), modified=True)
    if bound is None or bound.law.validation_errors():
        raise InputError(_("The time of the bound is too far from the data. Take a nearer one."))
    return bound


def bound_at_root(
    sample: LifeSample, fitted: LikelihoodFit, time: float, root: float, modified: bool
) -> FittedBound | None:
    """Return the bound at which r* or else r has this value. Each is searched for once."""
    search = fitted, time, root, modified
    if search not in sample.searches:
        with np.errstate(all="ignore"):
            sample.searches[search] = _ProfileLikelihood(sample, fitted, time).bound(root, modified)
    return sample.searches[search]


class _ProfileLikelihood:
    """The likelihood of a sample as a function of ψ = ln H(time).

    A point θ is ln(scale) and, if the family has a shape, ln(shape).
    """

    def __init__(self, sample: LifeSample, fitted: LikelihoodFit, time: float) -> None:
        self._sample, self._fitted, self._family, self._time = sample, fitted, fitted.family, time
        self._estimate = np.log([fitted.scale, fitted.shape])[: fitted.family.parameter_count]

    def bound(self, root: float, modified: bool) -> FittedBound | None:
        from scipy.optimize import brentq

        def shortfall(log_H: float) -> float:
            roots = self._roots(log_H)
            if not modified:
                return root - min(roots.r, 100)
            if roots.r < _LEAST_ROOT:
                return root
            return root - min(roots.modified, 100)

        fitted_H = self._fitted.law.cumulative_hazard(np.array([float(self._time)]))[0]
        low = float(np.log(fitted_H).clip(-60, _MAX_LOG_HAZARD))
        if not shortfall(low) > 0:
            return None
        step = 0.5
        while shortfall(low + step) > 0:
            low, step = low + step, min(2 * step, 8)
            if low > _MAX_LOG_HAZARD:
                return None
        log_H = brentq(shortfall, low, low + step, xtol=1e-7)
        law = self._law(self._point(log_H, math.log(self._fitted.shape)))
        return FittedBound(law, self._roots(log_H))

    def _roots(self, log_H: float) -> LikelihoodRoots:
        """Return r and q for a ψ above its estimate."""
        log_shape = self._most_likely_log_shape(log_H)
        log_likelihood = self._log_likelihood(self._point(log_H, log_shape))
        r = math.sqrt(2 * max(self._fitted.log_likelihood - log_likelihood, 0))
        q = r
        if _LEAST_ROOT / 2 < r < math.inf and self._sample.failures <= _MAX_CORRECTED_FAILURES:
            q = self._departure(log_H, log_shape)
        return LikelihoodRoots(log_likelihood, r, q if 0 < q < math.inf else r)

    def _law(self, point: Array) -> AnyLaw:
        scale, shape = np.exp(point[[0, -1]].clip(-230, 230)).tolist()
        return self._family.law(shape, scale)

    def _point(self, log_H: float, log_shape: float) -> Array:
        unscaled = self._family.law(math.exp(log_shape), 1).time_at(np.exp([log_H]))[0]
        return np.array([np.log(self._time / unscaled), log_shape])[: len(self._estimate)]

    def _log_likelihood(self, point: Array) -> float:
        if not abs(point[0]) < 230:
            return -math.inf
        return self._sample.log_likelihood(self._law(point))

    def _most_likely_log_shape(self, log_H: float) -> float:
        from scipy.optimize import minimize_scalar

        if not self._family.shapes:
            return 0

        def loss(log_shape: float) -> float:
            return min(-self._log_likelihood(self._point(log_H, log_shape)), 1e100)

        # Far from the data the fitted shape can be impossible, while a wider one is not.
        low, high = np.log(self._family.shapes)
        start = min(np.unique((self._estimate[1] + np.arange(-6, 7)).clip(low, high)), key=loss)
        bounds = max(start - 1, low), min(start + 1, high)
        return minimize_scalar(loss, bounds=bounds, method="bounded", options={"xatol": 1e-7}).x

    def _departure(self, log_H: float, log_shape: float) -> float:
        """Return q, by central differences."""
        columns = [self._canonical_at_estimate - self._canonical(self._point(log_H, log_shape))]
        if self._family.shapes:

            def on_profile(shift: float) -> Array:
                return self._point(log_H, log_shape - math.log1p(shift))

            step, curvature = _scaled_step(lambda shift: self._log_likelihood(on_profile(shift)))
            above, below = self._canonical(on_profile(step)), self._canonical(on_profile(-step))
            columns.append((above - below) / (2 * np.sqrt(curvature)))
        return float(abs(np.linalg.det(columns)) * self._standardising_factor)

    def _canonical(self, point: Array) -> Array:
        """Return φ(θ), but for a constant factor, which cancels in q."""
        law = self._law(point)
        return np.array(
            [up.log_likelihood(law) - down.log_likelihood(law) for up, down in self._moved_samples]
        )

    @cached_property
    def _canonical_at_estimate(self) -> Array:
        return self._canonical(self._estimate)

    @cached_property
    def _moved_samples(self) -> list[tuple[LifeSample, LifeSample]]:
        moved = partial(self._sample.moved, self._law(self._estimate))
        return [
            (moved(self._law(self._estimate + axis)), moved(self._law(self._estimate - axis)))
            for axis in self._axes
        ]

    @cached_property
    def _standardising_factor(self) -> float:
        """This is √|j(θ̂)| / |φ_θ(θ̂)|."""
        slopes = [
            (self._canonical(self._estimate + axis) - self._canonical(self._estimate - axis)) / 2
            for axis in self._axes
        ]
        information = np.linalg.det(self._information(self._axes))
        return np.sqrt(information) / abs(np.linalg.det(slopes))

    @cached_property
    def _axes(self) -> Array:
        """Each row is a step along a principal axis of j(θ̂), so that determinants keep digits."""

        def along(axis: Array, shift: float) -> float:
            return self._log_likelihood(self._estimate + shift * axis)

        units = np.eye(len(self._estimate))
        axes = np.array([unit * _scaled_step(partial(along, unit))[0] for unit in units])
        curvatures, directions = np.linalg.eigh(np.nan_to_num(self._information(axes)))
        return (directions * _STEP / np.sqrt(abs(curvatures) + 1e-12)).T @ axes

    def _information(self, axes: Array) -> Array:
        """Return −∂²ln L at θ̂, with the axes as units."""
        information = np.zeros((len(axes), len(axes)))
        for i, j in np.ndindex(information.shape):
            for first, second in product((1, -1), repeat=2):
                point = self._estimate + (first * axes[i] + second * axes[j]) / 2
                information[i, j] -= first * second * self._log_likelihood(point)
        return information


def _scaled_step(function: Callable[[float], float]) -> tuple[float, float]:
    """Return a step from a maximum at 0, and minus the second difference, which is near _STEP²."""
    top, step = function(0), 1e-4
    for _attempt in range(8):
        curvature = 2 * top - function(step) - function(-step)
        factor = float(np.clip(_STEP / np.sqrt(abs(curvature)), 0.01, 30))
        if not (factor < 0.5 or (factor > 2 and step < 0.01)):
            break
        step = min(step * factor, 0.01)
    return step, curvature
