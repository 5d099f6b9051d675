"""An element with no formula for arrays is solved at a few factors, and interpolated between.

Its ln Q is a smooth function of ln k, so a short Chebyshev series holds it to many digits.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from relgui.laws.base import Array
from relgui.progress import checkpoint

WANTED_ERROR = 1e-6

Indices = NDArray[np.intp]

_DEGREES = 8, 16, 32, 64, 128
_LEAST_Q = 1e-300


class FactorTable:
    """`solve` gives Q at some times for one factor. `error` estimates the relative error of Q.

    The series is not refined past `tolerance`, for a solution that has an error of its own.
    """

    def __init__(self, solve: Callable[[float], Array], tolerance: float = WANTED_ERROR) -> None:
        self._solve, self._tolerance = solve, tolerance
        self._low, self._high = math.inf, -math.inf
        self._series = np.empty((0, 0))
        self.error = 0.0

    def at(self, factors: Array, rows: Indices | slice = slice(None)) -> Array:
        """Return a row for each of the chosen times, with a column for each factor."""
        factors = factors.astype(float)
        # So small a factor stands for 0, beside the others.
        logs = np.log(np.maximum(factors, max(1e-14 * factors.max(), 1e-100)))
        low, high = logs.min(), logs.max()
        if low < self._low or high > self._high:
            margin = 0.1 * (high - low) + 0.01
            self._fit(min(low - margin, self._low), max(high + margin, self._high))
        places = (2 * logs - self._low - self._high) / (self._high - self._low)
        basis = chebyshev.chebvander(places, len(self._series) - 1)
        Q = np.exp(np.minimum(self._series[:, rows].T @ basis.T, 0))
        Q[Q < 1e10 * _LEAST_Q] = 0
        return Q

    def _fit(self, low: float, high: float) -> None:
        """Each doubling of the degree keeps the points that are already solved."""
        self._low, self._high = low, high
        solved: dict[float, Array] = {}
        for degree in _DEGREES:
            turns = np.arange(degree + 1) / degree
            places = np.cos(np.pi * turns)
            for turn, place in zip(turns, places):
                if turn not in solved:
                    checkpoint()
                    factor = math.exp((low + high + place * (high - low)) / 2)
                    solved[turn] = np.log(np.maximum(self._solve(factor), _LEAST_Q))
            values = np.array([solved[turn] for turn in turns])
            self._series = np.linalg.solve(chebyshev.chebvander(places, degree), values)
            self.error = float(abs(self._series[-2:]).sum(axis=0).max())
            if not self.error > self._tolerance:
                break
