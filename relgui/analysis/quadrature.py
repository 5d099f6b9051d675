"""Integrals over time are taken by adaptive quadrature, with all open panels in one array."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.text.catalogue import _

TOLERANCE = 1e-10

# Lobatto's rule has nodes at a panel's ends, so a sharp fall of P cannot hide beside one.
_LEGENDRE = np.polynomial.Legendre.basis(12)
_NODES = np.r_[-1, _LEGENDRE.deriv().roots().real, 1]  # NumPy 2.5 gives roots as complex
_WEIGHTS = 2 / (13 * 12 * _LEGENDRE(_NODES) ** 2)
_MAX_HALVINGS = 45

_FIRST_STEP = 0.3
_MAX_TRAPEZOID_HALVINGS = 3

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(12)
# These rows give the last two terms of a panel's Legendre series from the values at its nodes.
_LAST_TERMS = np.linalg.inv(np.polynomial.legendre.legvander(_GAUSS_NODES, 11))[-2:]
# Gauss's rule is exact to twice the degree of those terms, so its error is far below this.
_SMOOTHNESS = 1e-6
_MAX_POINTS = 5_000_000


class QuadratureRule(NamedTuple):
    """The `weights` add up to 1, so they give a mean. `values` are the function's at `times`."""

    times: Array
    weights: Array
    values: Array

    def mean(self, values: Array) -> float:
        return float(values @ self.weights)


def rule_for(
    function: Callable[[Array], Array], edges: Array, is_rough: bool = False
) -> QuadratureRule:
    """Return a rule for a function that is not negative, and may jump only at the `edges`.

    A function that `is_rough` has a numerical error of its own, which no halving would smooth.
    """
    starts, ends, span = edges[:-1], edges[1:], edges[-1] - edges[0]
    smoothness = 1e-3 if is_rough else _SMOOTHNESS
    rules, total = [], 0.0
    for _halving in range(10 * _MAX_HALVINGS):
        half = (ends - starts)[:, None] / 2
        times = starts[:, None] + half * (1 + _GAUSS_NODES)
        if times.size > _MAX_POINTS:
            break
        values, weights = function(times.ravel()).reshape(times.shape), half * _GAUSS_WEIGHTS / span
        parts = (values * weights).sum(axis=1)
        doubt = abs(values @ _LAST_TERMS.T).sum(axis=1) * weights.sum(axis=1)
        # A panel passes if it is smooth, or else too small to matter.
        rough = doubt > smoothness * np.maximum(parts, 1e-3 * (total + parts.sum()))
        total += parts[~rough].sum()
        rules.append(np.array([times, weights, values])[:, ~rough].reshape(3, -1))
        if not rough.any():
            return QuadratureRule(*np.hstack(rules))
        middles = (starts + ends)[rough] / 2
        starts, ends = np.r_[starts[rough], middles], np.r_[middles, ends[rough]]
    raise InputError(_("The integral over the mission does not converge."))


def integrate_if_smooth(
    integrands: Callable[[Array], Array], earliest: float, bulk: float, latest: float
) -> Array | None:
    """Return the integrals over ln t between two values of ln t, or None if they do not settle.

    The integrands must vanish at both ends. With ln t = bulk + u − exp(−u), the trapezoid rule
    in u doubles its digits at each halving of its step, and needs a fifth of the panels' points.
    """
    first, last = -math.log(max(bulk - earliest, 1)), max(latest - bulk, 1)
    intervals = math.ceil((last - first) / _FIRST_STEP)
    step = (last - first) / intervals

    def summed(u: Array) -> Array:
        stretch = np.exp(-u)
        return integrands(np.exp(bulk + u - stretch)) @ (1 + stretch)

    total = step * summed(np.linspace(first, last, intervals + 1))
    for _halving in range(_MAX_TRAPEZOID_HALVINGS):
        coarse = total
        total = (coarse + step * summed(first + step * (np.arange(intervals) + 0.5))) / 2
        if np.all(abs(total - coarse) <= TOLERANCE * total):
            return total
        intervals, step = 2 * intervals, step / 2
    return None


def integrate_in_log_time(
    integrands: Callable[[Array], Array], times: Array, total: Array, tolerance: float = TOLERANCE
) -> Array:
    """Add to `total` the integrals over ln t, on panels that are halved until they agree.

    All open panels go to the engine as one array, and the integrands share its answer: a call
    costs far more than a point, which rules out a general-purpose integrator.
    """
    starts, ends = np.log(times[:-1]), np.log(times[1:])
    whole = _panel_sums(integrands, starts, ends)
    for _halving in range(_MAX_HALVINGS):
        middles = (starts + ends) / 2
        starts, ends = np.r_[starts, middles], np.r_[middles, ends]
        halves = _panel_sums(integrands, starts, ends)
        refined = halves.reshape(len(total), 2, -1).sum(axis=1)
        allowed = tolerance * (total + refined.sum(axis=1))
        rough = (abs(refined - whole) > allowed[:, None]).any(axis=0)
        total = total + refined[:, ~rough].sum(axis=1)
        if not rough.any():
            return total
        rough = np.r_[rough, rough]
        starts, ends, whole = starts[rough], ends[rough], halves[:, rough]
    raise InputError(_("The integral for the mean life does not converge."))


def _panel_sums(integrands: Callable[[Array], Array], starts: Array, ends: Array) -> Array:
    half = (ends - starts) / 2
    times = np.exp((starts + half)[:, None] + half[:, None] * _NODES)
    return integrands(times.ravel()).reshape(-1, *times.shape) @ _WEIGHTS * half
