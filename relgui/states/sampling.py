"""A standby group with any laws, by simulation."""

import math

import numpy as np

from relgui.laws.base import Array, Reliability
from relgui.model.project import Standby, Unit
from relgui.progress import checkpoint

TRIALS = 1_000_000

_CELLS = 2_000_000
_MAX_DRAWS = 100_000_000


def equivalent_age(unit: Unit, waited: Array) -> Array:
    """The working age at which a unit is as worn as it is after waiting so long."""
    assert unit.life
    if unit.idle is None or unit.idle == unit.life:
        return waited * (unit.idle is not None)
    exposure = unit.idle.exposure(waited)
    return np.where(exposure > 0, np.minimum(unit.life.time_at(exposure), 1e300), 0)


def sample_lives(group: Standby, trials: int, generator: np.random.Generator) -> Array:
    batch = max(1, _CELLS // group.places)
    sizes = [min(batch, trials - start) for start in range(0, trials, batch)]
    return np.concatenate([_lives(group, size, generator) for size in sizes])


def _lives(group: Standby, trials: int, generator: np.random.Generator) -> Array:
    """A unit fails when its exposure, waiting and working, reaches a draw from Exp(1)."""
    draws = (
        u.life.time_at(generator.exponential(size=(trials, u.count)))
        for u in group.active
        if u.life
    )
    ends = np.concatenate(list(draws), axis=1)
    trial = np.arange(trials)
    lost = np.zeros(trials, bool)
    for unit in group.spares:
        assert unit.life
        for _ in range(unit.count):
            checkpoint()
            place = ends.argmin(axis=1)
            now = ends[trial, place]
            called = np.minimum(now, 1e300)
            endurance = generator.exponential(size=trials)
            sound = ~lost & (endurance > (unit.idle.exposure(called) if unit.idle else 0))
            switched = generator.random(trials) < group.switch
            if group.switching == "shared":
                lost |= sound & ~switched
            left = unit.life.time_at(endurance) - equivalent_age(unit, called)
            ends[trial, place] = np.where(sound & switched, now + left, now)
    return ends.min(axis=1)


class Simulated(Reliability):
    """A monotone curve through the quantiles of simulated lives."""

    def __init__(self, group: Standby) -> None:
        from scipy.interpolate import PchipInterpolator
        from scipy.special import expit

        cost = sum(unit.count for unit in group.units) * (1 + group.places // 20)
        self.trials = max(10_000, min(TRIALS, _MAX_DRAWS // cost))
        lives = np.sort(sample_lives(group, self.trials, np.random.default_rng(1)))
        finite = lives[np.isfinite(lives)]
        reach = math.log(self.trials)
        ranks = (expit(np.linspace(-reach, reach, 121)) * (len(finite) - 1)).round().astype(int)
        knots = np.unique(np.r_[0, finite[ranks] if len(finite) else 1])
        Q = np.searchsorted(finite, knots, side="right") / (self.trials + 1)
        Q[0] = 0
        self._curve = PchipInterpolator(knots, -np.log1p(-Q))
        self._knots = knots
        self._endless = len(finite) < self.trials
        # The Dvoretzky–Kiefer–Wolfowitz band at 95 %, and how far the curve is from the trials.
        seen = np.arange(0, len(finite), 50)
        fit = abs(self.value(finite[seen])[1] - seen / self.trials).max(initial=0)
        self._error = math.sqrt(math.log(40) / (2 * self.trials)) + float(fit)

    @property
    def error(self) -> float:
        return self._error

    def landmarks(self) -> list[float]:
        return [self._knots[1], self._knots[-1]]

    def exposure(self, t: Array) -> Array:
        last = self._knots[-1]
        return np.where((t <= last) | self._endless, self._curve(np.minimum(t, last)), np.inf)

    def hazard(self, t: Array) -> Array:
        last = self._knots[-1]
        return np.where(
            t <= last, abs(self._curve(np.minimum(t, last), 1)), 0 if self._endless else np.nan
        )
