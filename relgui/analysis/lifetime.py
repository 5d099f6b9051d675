"""Indices of the whole life, from P(t): its mean, its spread and its quantiles."""

import math

import numpy as np

from relgui.analysis.curves import Curves
from relgui.errors import InputError
from relgui.laws.base import Array, Reliability
from relgui.text.catalogue import _

TOLERANCE = 1e-10

# Lobatto's rule has nodes at a panel's ends, so a sharp fall of P cannot hide beside one.
_LEGENDRE = np.polynomial.Legendre.basis(12)
_NODES = np.r_[-1, _LEGENDRE.deriv().roots().real, 1]  # NumPy 2.5 gives roots as complex
_WEIGHTS = 2 / (13 * 12 * _LEGENDRE(_NODES) ** 2)
_PANEL = 2.0  # in ln t
_MAX_HALVINGS = 45


class Life:
    """P is scanned once on a logarithmic grid, which then brackets roots and bounds integrals."""

    def __init__(self, source: Reliability) -> None:
        self._source = source
        with np.errstate(all="ignore"):
            marks = source.landmarks() or [1]
        # Wide enough for a million units in series, and for every block's P to underflow.
        first = max(math.log(min(marks)) - 50, -700)
        last = min(math.log(min(max(marks), 1e300)) + 12, 700)
        self._times = np.r_[0, np.exp(np.arange(first, last, _PANEL))]
        self._P, self._Q = self._probabilities(self._times)

    def _probabilities(self, t: Array) -> tuple[Array, Array]:
        curves = Curves(t, self._source)
        return curves.P, curves.Q

    def moments(self) -> tuple[float, float | None]:
        """∫P dt, and the standard deviation from ∫2t·P dt."""
        t, P = self._times, self._P
        if P[-1] > 0:
            return math.inf, None
        if P[0] == 0:
            return 0, 0
        area = t * P
        peak = int(area.argmax())
        # Before `first` P is flat, or the time is too short to matter. After `last` P is gone.
        early = np.flatnonzero(t * (P[0] - P) <= 1e-13 * area[peak])
        first = max(1, int(early[early <= peak][-1]))
        with np.errstate(divide="ignore"):
            log_square = np.log(area) + np.log(t)
        last = int(np.flatnonzero(log_square > log_square.max() - 40)[-1]) + 1
        scale, edges = t[peak], np.log(t[first : last + 1] / t[peak])
        head = P[0] * np.array([t[first] / scale, (t[first] / scale) ** 2])
        mean, square = self._integrate(edges[:-1], edges[1:], scale, head)
        return float(mean * scale), float(math.sqrt(max(square - mean**2, 0)) * scale)

    def quantile(self, percent: float) -> float | None:
        return self._time_at(percent / 100, (100 - percent) / 100)

    def time_at(self, exposure: float) -> float | None:
        return self._time_at(math.exp(-exposure), -math.expm1(-exposure))

    def _time_at(self, level: float, rest: float) -> float | None:
        """When P falls to a level: None if it starts below, infinite if it never does."""
        from scipy.optimize import brentq

        def excess(P: Array, Q: Array) -> Array:
            return P - level if level < 0.5 else rest - Q

        margins = excess(self._P, self._Q)
        if margins[0] <= 0:
            return 0.0 if margins[0] == 0 else None
        if margins[-1] >= 0:
            return math.inf
        after = int((margins < 0).argmax())
        return float(
            brentq(
                lambda t: excess(*self._probabilities(np.array([t])))[0],
                self._times[after - 1] * (1 - 1e-9),
                self._times[after] * (1 + 1e-9),
                xtol=1e-300,
                rtol=1e-12,
                maxiter=2000,
            )
        )

    def horizon(self) -> float:
        """About the time by which P has made 97 % of its fall; 0 if it never falls."""
        level = self._P[-1] + 0.03 * (self._P[0] - self._P[-1])
        after = int((level >= self._P).argmax())
        if after < 2:
            return 0
        t = np.geomspace(self._times[after - 1], self._times[after], 16)
        return float(t[min(15, int((self._probabilities(t)[0] > level).sum()))])

    def _integrate(self, starts: Array, ends: Array, scale: float, total: Array) -> Array:
        """Panels in ln t, halved until they agree.

        All open panels go to the engine as one array, and both moments share its answer: a
        call costs far more than a point, which rules out a general-purpose integrator.
        """
        whole = self._panels(starts, ends, scale)
        for _halving in range(_MAX_HALVINGS):
            middles = (starts + ends) / 2
            starts, ends = np.r_[starts, middles], np.r_[middles, ends]
            halves = self._panels(starts, ends, scale)
            refined = halves.reshape(2, 2, -1).sum(axis=1)
            allowed = TOLERANCE * (total + refined.sum(axis=1))
            rough = (abs(refined - whole) > allowed[:, None]).any(axis=0)
            total = total + refined[:, ~rough].sum(axis=1)
            if not rough.any():
                return total
            rough = np.r_[rough, rough]
            starts, ends, whole = starts[rough], ends[rough], halves[:, rough]
        raise InputError(_("The integral for the mean life does not converge."))

    def _panels(self, starts: Array, ends: Array, scale: float) -> Array:
        half = (ends - starts) / 2
        x = np.exp((starts + half)[:, None] + half[:, None] * _NODES)
        area = x * self._probabilities(x.ravel() * scale)[0].reshape(x.shape)
        return np.array([area @ _WEIGHTS, 2 * (x * area) @ _WEIGHTS]) * half
