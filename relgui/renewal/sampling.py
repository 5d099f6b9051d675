"""A standby group with any laws is solved by simulation."""

import math
from itertools import pairwise

import numpy as np

from relgui.laws.base import ApproximationErrors, Array, LifeDistribution
from relgui.model.project import Standby
from relgui.progress import checkpoint
from relgui.renewal.ages import equivalent_age, inverse_of

TRIALS = 1_000_000

_BATCH_CELLS = 2_000_000
_MAX_DRAWS = 10_000_000


def sample_lives(group: Standby, trials: int, generator: "np.random.Generator") -> Array:
    batch = max(1, _BATCH_CELLS // group.places)
    sizes = [min(batch, trials - start) for start in range(0, trials, batch)]
    return np.concatenate([_sample_batch(group, size, generator) for size in sizes])


def _sample_batch(group: Standby, trials: int, generator: "np.random.Generator") -> Array:
    """A unit fails when its cumulative hazard, waiting and working, reaches a draw from Exp(1)."""
    draws = (
        inverse_of(unit.life)(generator.exponential(size=(trials, unit.count)))
        for unit in group.active
        if unit.life
    )
    failure_times = np.concatenate(list(draws), axis=1)
    trial = np.arange(trials)
    # A shared switch that fails leaves its place empty from that time on.
    emptied = np.full_like(failure_times, np.inf)
    for unit in group.spares:
        assert unit.life
        for _ in range(unit.count):
            checkpoint()
            place = failure_times.argmin(axis=1)
            now = failure_times[trial, place]
            called = np.minimum(now, 1e300)
            endurance = generator.exponential(size=trials)
            idle_wear = unit.idle.cumulative_hazard(called) if unit.idle else 0
            sound = endurance > idle_wear
            switched = generator.random(trials) < group.switch
            remaining_life = inverse_of(unit.life)(endurance) - equivalent_age(unit, called)
            failure_times[trial, place] = np.where(sound & switched, now + remaining_life, now)
            if group.switching == "shared":
                lost = np.flatnonzero(sound & ~switched & np.isfinite(now))
                emptied[lost, place[lost]] = now[lost]
                failure_times[lost, place[lost]] = np.inf
    surplus = group.places - group.needed
    return np.partition(np.minimum(failure_times, emptied), surplus, axis=1)[:, surplus]


class SimulatedGroup(LifeDistribution):
    """ln H is a monotone curve over ln t, drawn through the quantiles of simulated lives.

    Knots are added until it strays from the trials by no more than their own scatter.
    """

    def __init__(self, group: Standby) -> None:
        from scipy.special import expit

        cost = sum(unit.count for unit in group.units) * (1 + group.places // 20)
        self.trials = trials = max(10_000, min(TRIALS, _MAX_DRAWS // cost))
        lives = np.sort(sample_lives(group, trials, np.random.default_rng(1)))
        self._endless = bool(np.isinf(lives[-1]))
        finite = lives[np.isfinite(lives)].clip(1e-300)
        log_lives, first = np.unique(np.log(finite), return_index=True)
        Q = (first + 1) / (trials + 1)
        if len(first) < 2:
            log_lives, Q = np.array([0.0, 1.0]), np.array([1e-300, 2e-300])
        reach = math.log(trials)
        knots = (expit(np.linspace(-reach, reach, 121)) * (len(Q) - 1)).round().astype(int)
        for _refinement in range(30):
            knots = np.unique(knots)
            self._fit(log_lives[knots], Q[knots])
            misfit = abs(self.value(np.exp(log_lives)).Q - Q)
            excess = misfit - self._scatter(Q)
            worst = [low + excess[low:high].argmax() for low, high in pairwise(knots)]
            added = [place for place in worst if excess[place] > 0]
            if not added:
                break
            knots = np.r_[knots, added]
        # The Dvoretzky–Kiefer–Wolfowitz band at 95 %, and how far the curve is from the trials.
        self._error = math.sqrt(math.log(40) / (2 * trials)) + float(misfit.max())

    @property
    def error(self) -> float:
        return self._error

    def errors(self, t: Array) -> ApproximationErrors:
        """P has the trials' scatter and the curve's misfit. f is a mean between two knots."""
        _P, Q, f = self.value(t, True)
        assert f is not None
        P_error = np.where(t > 0, np.minimum(3.5 * self._scatter(Q), self._error), 0)
        shares = np.diff(self._knots_Q)
        means = np.r_[0, 0, shares / np.diff(np.exp(self._log_knots)), 0, 0]
        place = np.searchsorted(self._log_knots, np.log(t)) + 1
        nearby = np.array([means[place - 1], means[place], means[place + 1]])
        trials_between = np.r_[1, 1, shares * self.trials, 1, 1][place]
        spread = abs(nearby - f).max(axis=0) + 3 * f / np.sqrt(trials_between)
        # Before the first life and after the last, the trials say nothing of f.
        seen = (place > 1) & (place <= len(self._log_knots))
        return ApproximationErrors(P_error, np.where(seen, spread, np.inf))

    def time_scales(self) -> list[float]:
        return np.exp(self._log_knots[[0, -1]]).tolist()

    def cumulative_hazard(self, t: Array) -> Array:
        first, last = self._log_knots[[0, -1]]
        log_time = np.log(t)
        # Before the first life, H is taken to grow as t does.
        H = np.exp(self._curve(log_time.clip(first, last)) + np.minimum(log_time - first, 0))
        return np.where((log_time <= last) | self._endless, H, np.inf)

    def hazard(self, t: Array) -> Array:
        first, last = self._log_knots[[0, -1]]
        log_time = np.log(t)
        inside = log_time.clip(first, last)
        slope = np.where(log_time < first, 1, abs(self._curve(inside, 1)))
        hazard = slope * np.exp(self._curve(inside) - inside)
        after_last_life = 0 if self._endless else np.nan
        return np.where(log_time <= last, hazard, after_last_life)

    def _fit(self, log_knots: Array, Q: Array) -> None:
        from scipy.interpolate import PchipInterpolator

        self._log_knots, self._knots_Q = log_knots, Q
        self._curve = PchipInterpolator(log_knots, np.log(-np.log1p(-Q)))

    def _scatter(self, Q: Array) -> Array:
        """Return the standard deviation of a share Q of the trials, plus two trials' worth."""
        return np.sqrt(Q * (1 - Q) / self.trials) + 2 / self.trials
