"""The Lagrangian relaxation of a choice in series.

Each option j of stage i has a value vᵢⱼ, and takes the shares aᵢⱼ of the limits. For any prices
λ ≥ 0, no choice within the limits has a total value below L(λ) = Σᵢ minⱼ (vᵢⱼ + λ·aᵢⱼ) − Σ λ.
So poor prices make the bound loose, but never false.
"""

import math
from itertools import product

import numpy as np

from relgui.laws.base import Array
from relgui.synthesis.optimisation.choices import IndexArray, SearchBudget

_MIN_LOG_PRICE, _MAX_LOG_PRICE = -700.0, 200.0
_SEARCH_RADIUS = 1e3
_SPREADS = (0.004, 0.015, 0.05, 0.15, 0.4, 1, 3)


class LagrangianRelaxation:
    """The options of all stages lie in one array, and `stages` holds the stage of each."""

    def __init__(
        self, values: Array, shares: Array, stages: IndexArray, budget: SearchBudget
    ) -> None:
        self._values, self._shares, self._stages, self._budget = values, shares, stages, budget
        self._starts = np.flatnonzero(np.diff(stages, prepend=-1))

    def priced(self, prices: Array) -> Array:
        return np.asarray(self._values + self._shares @ prices)

    def cheapest(self, prices: Array) -> IndexArray:
        """Return the option of each stage whose value and price together are least."""
        self._budget.spend(2 * len(self._values) + 3000)
        priced = self.priced(prices)
        least = np.flatnonzero(priced <= np.minimum.reduceat(priced, self._starts)[self._stages])
        return least[np.searchsorted(least, self._starts)]

    def best_prices(self) -> Array:
        """Return the prices at which the concave L is greatest."""
        limits = self._shares.shape[1]
        if limits < 2:
            return np.array([self._best_along(np.ones(1)) for _limit in range(limits)])
        directions = [*np.eye(limits), np.ones(limits)]
        starts = [direction * self._best_along(direction) for direction in directions]
        best = max(starts, key=self.bound)
        scale = float(np.max(starts))
        # Where the limits cannot all be kept L has no maximum, and passes every total.
        ceiling = np.maximum.reduceat(self._values, self._starts).sum()
        while self.bound(best) <= ceiling and scale < math.exp(_MAX_LOG_PRICE):
            best = self._best_around(best, scale)
            if best.max() < 0.1 * _SEARCH_RADIUS * scale:
                break
            scale = float(best.max())
        return best

    def bound(self, prices: Array) -> float:
        chosen = self.cheapest(prices)
        return float(self._values[chosen].sum() + self._excess(chosen) @ prices)

    def _excess(self, chosen: IndexArray) -> Array:
        """Return by how much the options overstep each limit. For the cheapest, it is L's slope."""
        return np.asarray(self._shares[chosen].sum(axis=0) - 1)

    def _best_along(self, direction: Array) -> float:
        """Return the multiple of `direction` at which L is greatest, by bisection on its slope."""
        low, high = _MIN_LOG_PRICE, _MAX_LOG_PRICE
        for _halving in range(40):
            middle = (low + high) / 2
            if self._excess(self.cheapest(direction * math.exp(middle))) @ direction > 0:
                low = middle
            else:
                high = middle
        return math.exp(high)

    def _best_around(self, start: Array, scale: float) -> Array:
        """Maximise L by ellipsoids, which need no smoothness, and few steps in few dimensions."""
        size = len(start)
        centre, axes = start / scale, _SEARCH_RADIUS * np.eye(size)
        best, greatest = start, self.bound(start)
        shrinking = 1 - math.sqrt((size - 1) / (size + 1))
        for _cut in range(36 * size**2):
            if centre.min() < 0:
                slope = np.eye(size)[centre.argmin()]
            else:
                chosen = self.cheapest(centre * scale)
                slope = self._excess(chosen)
                bound = self._values[chosen].sum() + slope @ centre * scale
                if bound > greatest:
                    best, greatest = centre * scale, float(bound)
            normal = axes.T @ slope
            length = np.linalg.norm(normal)
            if length == 0:
                break
            shift = axes @ normal / length
            centre = centre + shift / (size + 1)
            axes = axes - shrinking * np.outer(shift, normal / length)
            axes *= size / math.sqrt(size**2 - 1)
        return best


def nearby_prices(best: Array) -> Array:
    """Return rows of prices around the best. A partial choice has its own best among them."""
    centre = np.maximum(best, 0.01 * best.max(initial=0))
    directions = np.array([signs for signs in product((-1, 0, 1), repeat=len(best)) if any(signs)])
    if not len(best):
        return best[None]
    return np.vstack([best, *(centre * np.exp(spread * directions) for spread in _SPREADS)])
