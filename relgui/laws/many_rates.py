"""Many exponential laws are evaluated together, at the same times."""

import math
from bisect import bisect
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from relgui.value import Array, PlainValue

# Up to this λt, the terms of Q's series past the 15th are below its rounding.
_SMALL_HAZARD = 0.5
_TERM_RATIOS = np.r_[1, -1 / np.arange(2, 16)]
# The first n terms are enough up to the λt at which (λt)ⁿ/(n + 1)! is half of Q's rounding.
_REACH = [(math.factorial(n + 1) * 2.0**-54) ** (1 / n) for n in range(1, len(_TERM_RATIOS))]


class ManyRates:
    """For a small λt, Q = λt − (λt)²/2! + … of all the laws is one product of matrices.

    That is several times quicker than their exponentials, and P = 1 − Q then has all its digits.
    """

    def __init__(self, t: Array) -> None:
        self._t = t

    def value(self, rates: Sequence[float], density: bool) -> PlainValue:
        """Return P, Q and perhaps f of the laws, end to end."""
        if 0 < (hazard := max(rates) * self._latest) < _SMALL_HAZARD:
            count = bisect(_REACH, hazard) + 1
            terms = np.multiply.outer(rates, self._latest * _TERM_RATIOS[:count]).cumprod(axis=1)
            Q = (terms @ self._powers[:count]).ravel()
            P = 1 - Q
        else:
            log_P = np.multiply.outer(rates, -self._t).ravel()
            P = np.exp(log_P)
            Q = np.abs(np.expm1(log_P, out=log_P), out=log_P)
        return P, Q, np.repeat(rates, len(self._t)) * P if density else None

    @cached_property
    def _latest(self) -> float:
        return float(self._t.max(initial=0))

    @cached_property
    def _powers(self) -> Array:
        """Row k holds the times, as shares of the latest, to the power k + 1."""
        return np.cumprod(np.tile(self._t / self._latest, (len(_TERM_RATIOS), 1)), axis=0)
