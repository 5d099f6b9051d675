"""A standby group with one place and any laws, by numerical convolution.

Let g(u) be the density of the time at which a spare is called. If it is sound and is switched in,
it goes on from the age a(u) at which its working law has used up as much as waiting has. So it
works at t with chance s·∫g(u)·P(a(u) + t − u)du, and the next spare's g follows alike. All is in
logarithms on a grid in ln t, which keeps the small tails.
"""

from typing import Any

import numpy as np

from relgui.laws.base import Array, Law, Reliability
from relgui.model.project import Standby, Unit
from relgui.progress import checkpoint
from relgui.states.sampling import equivalent_age

TOLERANCE = 1e-6
MAX_SPARES = 30

_GOOD_ENOUGH = 1e-8
_FLOOR = -2000.0  # for the logarithm of 0
_GRID_SIZES = (200, 400, 800, 1600, 3200)


class _LogCurve:
    """ln y over ln t: a spline, and a power of t before the grid's start."""

    def __init__(self, x: Array, log_y: Array) -> None:
        from scipy.interpolate import Akima1DInterpolator, CubicSpline

        y = np.maximum(np.nan_to_num(log_y, nan=_FLOOR), _FLOOR)
        # A cubic spline would ring beside a law that starts or stops all at once.
        abrupt = (abs(np.diff(y))[np.maximum(y[1:], y[:-1]) > -40] > 100).any()
        self._spline: Any = (Akima1DInterpolator if abrupt else CubicSpline)(x, y)
        self._ends, self._slope = (x[0], x[-1]), (y[1] - y[0]) / (x[1] - x[0])

    def __call__(self, x: Array) -> Array:
        first, last = self._ends
        y = self._spline(np.clip(x, first, last)) + self._slope * np.clip(x - first, -1000, 0)
        return np.where(x > last, -np.inf, y)


class Convolved(Reliability):
    def __init__(self, x: Array, log_P: Array, log_Q: Array, log_f: Array) -> None:
        self._log_P, self._log_Q, self._log_f = (_LogCurve(x, y) for y in (log_P, log_Q, log_f))
        self.times = np.exp(x)
        self.bound = float(abs(np.exp(log_P) + np.exp(log_Q) - 1).max())

    @property
    def error(self) -> float:
        return self.bound

    def landmarks(self) -> list[float]:
        return [self.times[len(self.times) // 2], self.times[-1]]

    def exposure(self, t: Array) -> Array:
        x = np.log(t)
        Q = np.exp(np.minimum(self._log_Q(np.minimum(x, np.log(self.times[-1]) - 1e-9)), 0)) * (
            t > 0
        )
        return np.where(Q < 0.5, -np.log1p(-Q), -self._log_P(x))

    def hazard(self, t: Array) -> Array:
        H = self.exposure(t)
        hazard = np.exp(self._log_f(np.log(t)) + H)
        return np.where((H < 700) & (t > 0), hazard, np.nan)  # not known beyond the grid


def convolve(group: Standby) -> Convolved | None:
    """Finer and finer until two grids agree; None if they do not within the tolerance."""
    units = [unit for unit in group.units for _ in range(min(unit.count, MAX_SPARES + 2))]
    if group.places > 1 or len(units) > MAX_SPARES + 1:
        return None
    marks = np.array([_life(unit).time_at(np.array([1e-14, 0.1, 2, 800])) for unit in units])
    if not np.isfinite(marks).all():
        return None
    first = max(marks[:, 0].min(), 1e-14 * marks[:, 1].min(), 1e-120)
    centre = np.log(marks[:, 1].min() * marks[:, 2].sum()) / 2
    width = np.log(marks[:, 2].sum() / marks[:, 1].min()) / 2
    ends = np.arcsinh((np.log([first / 2, marks[:, 3].sum()]) - centre) / width)
    coarse = None
    for size in _GRID_SIZES:
        fine = _on_grid(group, units, centre + width * np.sinh(np.linspace(ends[0], ends[1], size)))
        if coarse:
            difference = abs(fine.value(fine.times)[0] - coarse.value(fine.times)[0]).max()
            fine.bound = max(fine.bound, float(np.nan_to_num(difference, nan=1)), 1e-12)
            # Each doubling gains a factor of 16 at best, unless the grid was far too coarse.
            if fine.bound < _GOOD_ENOUGH or (size >= 800 and fine.bound > 1e-3):
                break
        coarse = fine
    return fine if fine.bound <= TOLERANCE else None


def _life(unit: Unit) -> Law:
    assert unit.life
    return unit.life


def _log_density(law: Law, age: Array, exposure: Array) -> Array:
    return np.where(exposure < np.inf, np.log(law.hazard(age)) - exposure, -np.inf)


def _on_grid(group: Standby, units: list[Unit], x: Array) -> Convolved:
    t = np.exp(x)
    # The nodes crowd doubly exponentially towards both ends, where a density may be infinite.
    z, step = np.linspace(-5.5, 5.5, len(x) // 2 + 1, retstep=True)
    log_before, log_after = (-np.logaddexp(0, sign * 2 * np.sinh(z)) for sign in (-1, 1))
    log_weights = np.log(2 * np.cosh(z) * step) + log_before + log_after
    rows = [slice(i, i + 100) for i in range(0, len(x), 100)]

    def integral(log_values: Array, part: slice) -> Array:
        terms = log_values + log_weights
        top = np.maximum(terms.max(axis=1), 2 * _FLOOR)
        return x[part] + top + np.log(np.exp(terms - top[:, None]).sum(axis=1))

    log_switch, log_miss = np.log([group.switch, group.switch_fails])
    first = _life(units[0])
    log_P, log_lost = -first.exposure(t), np.full_like(t, -np.inf)
    log_called = _log_density(first, t, -log_P)
    for unit in units[1:]:
        called, law = _LogCurve(x, log_called), _life(unit)
        waited = unit.idle.exposure(t) if unit.idle else 0 * t
        missed = log_called - waited + log_miss
        log_next = log_called + np.log(-np.expm1(-waited))
        if group.switching == "shared":
            log_lost = np.logaddexp(log_lost, missed)
        else:
            log_next = np.logaddexp(log_next, missed)
        for part in rows:
            checkpoint()
            log_u = x[part, None] + log_before
            age = equivalent_age(unit, np.exp(log_u)) + np.exp(x[part, None] + log_after)
            log_g, H = called(log_u) + log_switch, law.exposure(age)
            log_P[part] = np.logaddexp(log_P[part], integral(log_g - H, part))
            log_next[part] = np.logaddexp(
                log_next[part], integral(log_g + _log_density(law, age, H), part)
            )
        log_called = log_next
    log_f = np.logaddexp(log_called, log_lost)
    density = _LogCurve(x, log_f)
    log_Q = np.concatenate([integral(density(x[part, None] + log_before), part) for part in rows])
    # Far out the nodes are too sparse for f's peak, and there Q is 1 − P anyway.
    far = log_P < np.log(1e-3)
    log_Q[far] = np.log1p(-np.exp(log_P[far]))
    return Convolved(x, log_P, log_Q, log_f)
