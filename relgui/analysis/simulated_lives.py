"""Monte Carlo simulation gives the system's life in each trial, and so P(t) and the MTTF.

A series lives as long as its shortest member, and a parallel group as its longest. The trials are
those of `simulation`, drawn from the same random numbers.
"""

import math
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from relgui.analysis.elements import reliability_of
from relgui.analysis.simulation import BATCH, CONFIDENCE, system_as_drawn
from relgui.laws.base import Array, LifeDistribution
from relgui.model.project import Block, Project, Simulation, Standby
from relgui.progress import checkpoint
from relgui.renewal.sampling import sample_lives
from relgui.structure.logic import evaluate
from relgui.structure.terms import Item, Term, postorder

MAX_LIVES = 16 * BATCH

_NORMAL_975 = 1.959963984540054
_MAX_CELLS = 1 << 22  # of items by trials, at once
# No draw of −ln u lies outside these.
_LEAST_HAZARD, _MOST_HAZARD = 1e-16, 40.0
_TABLE_ERROR = 1e-6


class SimulatedCurve(NamedTuple):
    """`low` and `high` are Clopper and Pearson's two-sided bounds on Q, at each time by itself."""

    times: Array
    Q: Array
    low: Array
    high: Array


@dataclass(frozen=True)
class SimulatedLives:
    """The `lives` are in rising order. One is 0 or infinite where a fixed probability decides."""

    lives: Array

    @cached_property
    def ages(self) -> bool:
        return bool(((self.lives > 0) & np.isfinite(self.lives)).any())

    @cached_property
    def mean(self) -> float:
        return float(self.lives.mean())

    @cached_property
    def deviation(self) -> float | None:
        if len(self.lives) < 2 or not 0 < self.mean < math.inf:
            return None
        return self.mean * float((self.lives / self.mean).std(ddof=1))

    @property
    def mean_error(self) -> float | None:
        """This is 1.96·s/√n, which holds where the trials are many enough to see the long lives."""
        if self.deviation is None:
            return None
        return _NORMAL_975 * self.deviation / math.sqrt(len(self.lives))

    def horizon(self) -> float:
        """Return a time by which most of the fall of P has happened."""
        ended = self.lives[(self.lives > 0) & np.isfinite(self.lives)]
        return float(np.quantile(ended, 0.95)) if len(ended) else 0

    def curve(self, times: Array) -> SimulatedCurve:
        from scipy.special import betaincinv

        failed = np.searchsorted(self.lives, times, "right")
        passed, tail = len(self.lives) - failed, (1 - CONFIDENCE) / 2
        low = np.where(failed > 0, betaincinv(failed.clip(1), passed + 1, tail), 0)
        high = np.where(passed > 0, betaincinv(failed + 1, passed.clip(1), 1 - tail), 1)
        return SimulatedCurve(times, failed / len(self.lives), low, high)


class _TrialLives:
    """With & for the shorter life and | for the longer, a structure function gives its own."""

    __slots__ = ("times",)

    def __init__(self, times: Array) -> None:
        self.times = times

    def __and__(self, other: "_TrialLives") -> "_TrialLives":
        return _TrialLives(np.minimum(self.times, other.times))

    def __or__(self, other: "_TrialLives") -> "_TrialLives":
        return _TrialLives(np.maximum(self.times, other.times))

    def __ne__(self, other: object) -> bool:
        return not isinstance(other, _TrialLives) or bool((self.times != other.times).any())


def simulate_lives(project: Project, settings: Simulation) -> SimulatedLives:
    """Only the first `MAX_LIVES` trials are followed to their end."""
    project, system = system_as_drawn(project)
    items = [term for term in postorder(system) if isinstance(term, Item)]
    generator, trials = np.random.default_rng(settings.seed), min(settings.trials, MAX_LIVES)
    part_size = max(256, _MAX_CELLS // max(len(items), 1))
    inverses = {
        block.id: _InverseHazard.of(reliability_of(block))
        for item in items
        if isinstance(block := project.node_by_id[item.id], Block)
    }
    found = []
    for start in range(0, trials, BATCH):
        size = min(BATCH, trials - start)
        # A whole batch of every item's lives may not fit in memory, so each item keeps its place
        # in the stream of random numbers and draws from there, a part at a time.
        streams: dict[Term, np.random.Generator] = {}
        group_lives: dict[Term, Array] = {}
        for item in items:
            if isinstance(group := project.node_by_id[item.id], Standby):
                with np.errstate(all="ignore"):
                    group_lives[item] = sample_lives(group, size, generator)
            else:
                streams[item] = deepcopy(generator)
                generator.bit_generator.advance(size)  # type: ignore[attr-defined]
        for first in range(0, size, part_size):
            checkpoint((start + first) / trials)
            count = min(part_size, size - first)
            lives = {item: all[first : first + count] for item, all in group_lives.items()}
            for item in items:
                if item in streams:
                    lives[item] = inverses[item.id].lives(streams[item].random(count))
            found.append(_system_lives(system, lives, count))
    return SimulatedLives(np.sort(np.concatenate(found)))


def _system_lives(system: Term, lives: dict[Term, Array], count: int) -> Array:
    for_ever, never = _TrialLives(np.full(count, np.inf)), _TrialLives(np.zeros(count))
    return evaluate(system, lambda item: _TrialLives(lives[item]), for_ever, never)[system].times


class _InverseHazard:
    """A life ends when its cumulative hazard reaches −ln u, for a uniform draw u.

    Unless the rate is constant, ln t is read from a table over ln H.
    """

    def __init__(self, life: LifeDistribution) -> None:
        self._life, self._rate = life, life.constant_rate
        self._log_hazards = self._log_times = np.zeros(1)
        with np.errstate(all="ignore"):
            self._at_start = life.cumulative_hazard(np.zeros(1)).item()
            if self._rate is None and life.ages:
                self._tabulate()

    @staticmethod
    @lru_cache(maxsize=256)
    def of(life: LifeDistribution) -> "_InverseHazard":
        return _InverseHazard(life)

    def lives(self, draws: Array) -> Array:
        with np.errstate(all="ignore"):
            hazards = -np.log(draws)
            if self._rate is not None:
                return hazards / self._rate
            if not self._life.ages:
                return np.where(hazards > self._at_start, np.inf, 0)
            return np.exp(
                np.interp(np.log(hazards), self._log_hazards, self._log_times, right=np.inf)
            )

    def _log_hazard(self, log_times: Array) -> Array:
        hazards = self._life.cumulative_hazard(np.exp(log_times))
        return np.log(np.nan_to_num(hazards, nan=np.inf).clip(_LEAST_HAZARD, _MOST_HAZARD))

    def _tabulate(self) -> None:
        """A step is halved until a straight line gives its middle's time or hazard closely."""
        scales = np.log(self._life.time_scales() or [1])
        x = np.unique(
            np.r_[-700, scales, np.arange(scales.min() - 50, scales.max() + 12)].clip(-700, 700)
        )
        y = self._log_hazard(x)
        steps = np.arange(len(x) - 1)
        while len(steps):
            checkpoint()
            middles = (x[steps] + x[steps + 1]) / 2
            exact, width = self._log_hazard(middles), x[steps + 1] - x[steps]
            bend = abs(exact - (y[steps] + y[steps + 1]) / 2)
            is_rough = (bend > _TABLE_ERROR) & (width > 1e-9)
            x, y = np.insert(x, steps + 1, middles), np.insert(y, steps + 1, exact)
            left = (steps + np.arange(len(steps)))[is_rough]
            steps = np.sort(np.r_[left, left + 1])
        self._log_times, self._log_hazards = x, np.maximum.accumulate(y)
