"""The confidence in a requirement is the chance, over the uncertain data, that P meets it.

One source, the pivot, is integrated exactly: for each value of the others, bisection finds the
factor on its hazard at which the requirement is just met. The others are integrated by a rule.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from relgui.analysis.uncertainty.data_source import DataDistribution
from relgui.analysis.uncertainty.distributions import (
    MAX_SCORE,
    BetaPosterior,
    FactorDistribution,
    LognormalFactor,
)
from relgui.analysis.uncertainty.sampled_mission import FactorDraws
from relgui.analysis.uncertainty.sampler import DataSampler, Draws
from relgui.analysis.uncertainty.sources import UncertainData
from relgui.laws.base import Array
from relgui.progress import checkpoint
from relgui.text.numbers import complement

MAX_FURTHER_TRIALS = 10**9
MAX_PLANNED_BLOCKS = 10

_LOG_FACTORS = -45.0, 45.0
_HALVINGS = 32
_GRID_POINTS = {0: 1, 1: 2049, 2: 129}  # along each axis, by the number of axes
_REPLICATES, _REPLICATE_SIZE = 8, 1024


class ReachedConfidence(NamedTuple):
    value: float
    error: float


@dataclass(frozen=True)
class BayesianConfirmation:
    """Further trials all pass. `trials_alone` is by the number of a source, if only it is tested.

    `trials_of_each` is for every tested block at once. None means that no number would do.
    """

    data: UncertainData
    target: float
    required: float
    reached: ReachedConfidence
    trials_alone: dict[int, int | None]
    trials_of_each: int | None

    @property
    def is_confirmed(self) -> bool | None:
        """It is None where the error of the integral leaves that open."""
        if abs(self.reached.value - self.required) < self.reached.error:
            return None
        return self.reached.value >= self.required

    @property
    def tested(self) -> list[int]:
        return _tested(self.data)


def confirm(
    data: UncertainData, target: float, required: float, plans_trials: bool = True
) -> BayesianConfirmation:
    integral = _ConfidenceIntegral(data, complement(target))
    present = [shared.source.distribution for shared in data.sources]
    order = integral.by_influence()
    pivot = next(filter(integral.can_pivot, order), None)
    reached = integral.confidence(present, pivot)
    tested = [number for number in order if number in _tested(data)]

    def trials_for(numbers: Sequence[int], pivot: int | None) -> int | None:
        def suffice(passes: int) -> bool:
            later = [
                each.after_passes(passes)
                if n in numbers and isinstance(each, BetaPosterior)
                else each
                for n, each in enumerate(present)
            ]
            return integral.confidence(later, pivot).value >= required

        return fewest_trials(suffice)

    if reached.value >= required or not tested or not plans_trials:
        return BayesianConfirmation(data, target, required, reached, {}, None)
    alone = {
        number: trials_for([number], number if integral.can_pivot(number) else pivot)
        for number in tested[:MAX_PLANNED_BLOCKS]
    }
    of_each = alone[tested[0]] if len(tested) == 1 else trials_for(tested, pivot)
    return BayesianConfirmation(data, target, required, reached, alone, of_each)


def fewest_trials(suffice: Callable[[int], bool]) -> int | None:
    """Return the least number from 1 that suffices, if more trials never do harm."""
    if not suffice(MAX_FURTHER_TRIALS):
        return None
    too_few, enough = 0, 1
    while enough < MAX_FURTHER_TRIALS and not suffice(enough):
        too_few, enough = enough, min(8 * enough, MAX_FURTHER_TRIALS)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if suffice(middle):
            enough = middle
        else:
            too_few = middle
    return enough


def _tested(data: UncertainData) -> list[int]:
    distributions = (shared.source.distribution for shared in data.sources)
    return [n for n, each in enumerate(distributions) if isinstance(each, BetaPosterior)]


class _ScoreRule(NamedTuple):
    """`scores` has a row for each axis. Each row of `checks` weights a cruder estimate."""

    scores: Array
    weights: Array
    checks: Array


def _score_rule(axes: int, is_smooth: bool) -> _ScoreRule:
    """A few axes get the trapezoid rule, and more get replicated Latin hypercubes."""
    from scipy.special import ndtri

    if is_smooth and axes in _GRID_POINTS:
        line = np.linspace(-MAX_SCORE, MAX_SCORE, _GRID_POINTS[axes])
        places = np.array(list(product(range(len(line)), repeat=axes)), dtype=int).T
        weights = np.exp(-(line[places] ** 2).sum(axis=0) / 2)
        coarse = weights * (places % 2 == 0).all(axis=0)
        matter = weights > 1e-9
        weights, coarse = weights[matter], coarse[matter]
        return _ScoreRule(
            line[places[:, matter]], weights / weights.sum(), coarse[None] / coarse.sum()
        )
    generator, shape = np.random.default_rng(1), (axes, _REPLICATES, _REPLICATE_SIZE)
    strata = generator.permuted(np.broadcast_to(np.arange(_REPLICATE_SIZE), shape), axis=2)
    scores = ndtri((strata + generator.random(shape)) / _REPLICATE_SIZE).reshape(axes, -1)
    checks = np.eye(_REPLICATES).repeat(_REPLICATE_SIZE, axis=1) / _REPLICATE_SIZE
    return _ScoreRule(scores, checks.mean(axis=0), checks)


class _ConfidenceIntegral:
    def __init__(self, data: UncertainData, greatest_Q: float) -> None:
        self._data, self._sampler, self._greatest_Q = data, DataSampler(data), greatest_Q
        self._mission = np.array([float(data.analysis.project.mission_time)])
        self._rules: dict[bool, _ScoreRule] = {}
        self._last_limits: tuple[object, Array] = None, np.empty(0)

    def can_pivot(self, number: int) -> bool:
        """Q must be quick to find, and rise with the factor. In a common cause it may not."""
        (source, ids), design = self._data.sources[number], self._data.analysis.design
        shares_cause = any(len(c.members) > 1 for id in ids for c in design.causes_of.get(id, ()))
        is_block = source.life is not None
        return isinstance(source.distribution, FactorDistribution) and is_block and not shares_cause

    def by_influence(self) -> list[int]:
        """List the sources by how far each moves Q, with the others at their medians."""
        count = len(self._data.sources)
        scores = np.hstack([-1.5 * np.eye(count), 1.5 * np.eye(count)])
        Q = self._sampler.solved(scores).system(self._mission).Q[0]
        return np.argsort(Q[:count] - Q[count:], kind="stable").tolist()

    def confidence(
        self, distributions: Sequence[DataDistribution], pivot: int | None
    ) -> ReachedConfidence:
        others = [(n, each) for n, each in enumerate(distributions) if n != pivot]
        if (pivot is None) not in self._rules:
            is_smooth = all(isinstance(each, FactorDistribution) for _n, each in others)
            self._rules[pivot is None] = _score_rule(len(others), is_smooth and pivot is not None)
        rule = self._rules[pivot is None]
        size = len(rule.weights)

        def draws() -> list[Draws]:
            return [self._drawn(n, each, row) for (n, each), row in zip(others, rule.scores)]

        if pivot is None:
            chances = self._meets(draws(), size).astype(float)
        else:
            distribution = distributions[pivot]
            assert isinstance(distribution, FactorDistribution)
            if self._last_limits[0] != others:
                self._last_limits = others, self._greatest_factors(draws(), pivot, size)
            with np.errstate(all="ignore"):
                chances = distribution.chance_below(self._last_limits[1])
        value = min(float(rule.weights @ chances), 1)
        # Eight replicates' mean is within their own deviation 19 times in 20.
        error = math.sqrt(np.mean((rule.checks @ chances - value) ** 2))
        if pivot is None:
            error = max(error, 3 / size)
        return ReachedConfidence(value, error + self._sampler.table_error)

    def _drawn(self, number: int, distribution: DataDistribution, scores: Array) -> Draws:
        if isinstance(distribution, BetaPosterior):  # it may have had further trials
            return FactorDraws(distribution.factors(scores), False)
        return self._sampler.drawn(number, scores)

    def _meets(self, draws: Sequence[Draws], size: int) -> Array:
        checkpoint()
        return self._sampler.with_draws(draws, size).system(self._mission).Q[0] <= self._greatest_Q

    def _greatest_factors(self, others: list[Draws], pivot: int, size: int) -> Array:
        """Return the pivot's greatest factor that meets the requirement: 0 if none, ∞ if all do."""
        covers_storage = isinstance(self._data.sources[pivot].source.distribution, LognormalFactor)
        low, high = np.full(size, _LOG_FACTORS[0]), np.full(size, _LOG_FACTORS[1])
        for _halving in range(_HALVINGS):
            middle = (low + high) / 2
            drawn = FactorDraws(np.exp(middle), covers_storage)
            meets = self._meets([*others[:pivot], drawn, *others[pivot:]], size)
            low, high = np.where(meets, middle, low), np.where(meets, high, middle)
        factors = np.where(high == _LOG_FACTORS[1], np.inf, np.exp((low + high) / 2))
        return np.where(low == _LOG_FACTORS[0], 0, factors)
