"""The spread of the data is carried to the system's Q, 1 − K or PFDavg, sample by sample."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.index_values import index_value
from relgui.analysis.quadrature import QuadratureRule, rule_for
from relgui.analysis.repair import require_independent_repair
from relgui.analysis.safety import SafetyAnalysis
from relgui.analysis.uncertainty.factor_table import Indices
from relgui.analysis.uncertainty.sampled_mission import SampledMission
from relgui.analysis.uncertainty.sampled_repair import point_unavailability, steady_unavailability
from relgui.analysis.uncertainty.sampler import DataSampler
from relgui.analysis.uncertainty.sources import UncertainData
from relgui.analysis.uncertainty.sparse_rule import sparse_rule
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model.project import Project, Question
from relgui.model.uncertain_data import DataSampling
from relgui.text.catalogue import _
from relgui.text.numbers import complement

LOW, HIGH = 0.05, 0.95

_TRIAL_SAMPLES = 128
_MAX_CELLS = 1 << 19  # of times by samples, at once
_MAX_TABLE_POINTS = 1_000_000  # of times by uncertain blocks
_SCORE_RANGE = 3.5
_MAX_MEAN_ERROR = 0.15

_Index = Callable[[SampledMission], Array]


class SampledChance(NamedTuple):
    """The target is met in this many of the samples."""

    met: int
    samples: int

    @property
    def chance(self) -> float:
        return self.met / self.samples


@dataclass(frozen=True)
class IndexSpread:
    """`values` are the samples of Q, of 1 − K or of PFDavg, as the `question` is, in rising order.

    `shares[i]` is the share of the variance of their logarithm that source i causes by itself.
    `error` estimates the relative error with which a sample is solved.
    """

    data: UncertainData
    question: Question
    sampling: DataSampling
    values: Array
    shares: Array
    error: float
    mean_life_met: SampledChance | None

    @cached_property
    def mean(self) -> float:
        return float(self.values.mean())

    @cached_property
    def mean_error(self) -> float:
        """This is twice the standard error of the mean."""
        return 2 * float(self.values.std(ddof=1)) / math.sqrt(len(self.values))

    @property
    def has_settled_mean(self) -> bool:
        """A mean that a few samples decide is mostly too low, and by more than its error shows."""
        return self.mean_error <= _MAX_MEAN_ERROR * self.mean

    def quantile(self, share: float) -> float:
        place = min(max(share, 0), 1) * (len(self.values) - 1)
        below, above = self.values[math.floor(place)], self.values[math.ceil(place)]
        return float(below + (above - below) * (place % 1))

    def quantile_error(self, share: float) -> float:
        """The number of samples below a quantile is binomial. This is twice its deviation."""
        shift = 2 * math.sqrt(share * (1 - share) / len(self.values))
        return (self.quantile(share + shift) - self.quantile(share - shift)) / 2

    @property
    def target_met(self) -> SampledChance | None:
        limit = greatest_allowed(self.data.analysis.design, self.question)
        if limit is None:
            return None
        return SampledChance(int(np.searchsorted(self.values, limit, "right")), len(self.values))


def greatest_allowed(project: Project, question: Question) -> float | None:
    if question == "safety":
        return project.target_pfd
    target = project.target_availability if question == "availability" else project.target
    return None if target is None else complement(target)


def entered_value(analysis: Analysis, question: Question) -> float:
    """Return Q, 1 − K or PFDavg by the data as they are entered."""
    if question == "safety":
        return index_value(analysis, "mean_unavailability").value
    found = index_value(analysis, "availability" if question == "availability" else "P")
    assert found.complement is not None
    return found.complement


def propagate(data: UncertainData, question: Question, sampling: DataSampling) -> IndexSpread:
    """The entered data must have an answer to the question."""
    if question != "mission":
        require_independent_repair(data.analysis)
    sampler, project = DataSampler(data, question == "availability"), data.analysis.design
    index, rule_error = _leading_index(sampler, question)
    mean_life = None
    if question == "mission" and project.target_mttf and data.analysis.has_life:
        mean_life = _mean_life(sampler)
    batches, lasting = [], 0
    tally = _VarianceTally(len(data.sources), sampling.samples)
    for scores in sampler.scores(sampling.samples, sampling.seed):
        samples = sampler.solved(scores)
        batches.append(index(samples))
        tally.add(scores, batches[-1])
        if mean_life and project.target_mttf:
            lasting += int((mean_life(samples) >= project.target_mttf).sum())
    values = np.sort(np.concatenate(batches))
    if np.isnan(values[-1]):
        raise InputError(_("Some samples of the data cannot be solved. Narrow their spread."))
    met = SampledChance(lasting, sampling.samples) if mean_life else None
    error = rule_error + sampler.table_error
    return IndexSpread(data, question, sampling, values, tally.shares(), error, met)


def _leading_index(sampler: DataSampler, question: Question) -> tuple[_Index, float]:
    analysis = sampler.data.analysis
    if question == "mission":
        mission = np.array([float(analysis.project.mission_time)])
        return lambda samples: samples.system(mission).Q[0], 0
    if question == "availability":
        return steady_unavailability, 0
    rule = SafetyAnalysis(analysis).rule
    if len(rule.times) * len(sampler.data.sources) > _MAX_TABLE_POINTS:
        raise InputError(_("There are too many proof tests and uncertain blocks to sample."))
    return _mean_over_time(
        sampler, rule, lambda samples, rows: point_unavailability(samples, rule.times, rows).Q
    )


def _trial_samples(sampler: DataSampler) -> SampledMission:
    """These reach farther than the samples will, and the first have all data best or worst."""
    scores = np.random.default_rng(0).standard_normal((len(sampler.data.sources), _TRIAL_SAMPLES))
    scores = (1.8 * scores).clip(-5, 5)
    scores[:, :6] = -4.5, -4, -2, 2, 4.5, 4
    return sampler.solved(scores)


def _mean_over_time(
    sampler: DataSampler, rule: QuadratureRule, curves: Callable[[SampledMission, Indices], Array]
) -> tuple[_Index, float]:
    """`curves` gives the integrand at the chosen points of the rule."""

    def in_parts(rows: Indices, size: int) -> list[Indices]:
        return np.array_split(rows, math.ceil(len(rows) * size / _MAX_CELLS))

    trials = _trial_samples(sampler)
    parts = in_parts(np.arange(len(rule.times)), trials.size)
    sparse = sparse_rule(np.vstack([curves(trials, rows) for rows in parts]), rule.weights)

    def mean(samples: SampledMission) -> Array:
        total = np.zeros(samples.size)
        for part in in_parts(np.arange(len(sparse.rows)), samples.size):
            total += sparse.weights[part] @ curves(samples, sparse.rows[part])
        return total.clip(0)

    return mean, sparse.error


def _mean_life(sampler: DataSampler) -> _Index | None:
    """The MTTF is ∫t·P d(ln t). It is None where the system may work for ever."""
    analysis, trials = sampler.data.analysis, _trial_samples(sampler)
    if not analysis.mttf or math.isinf(analysis.mttf):
        return None
    logs = math.log(analysis.mttf) + np.arange(-60.0, 61)
    areas = np.exp(logs)[:, None] * trials.system(np.exp(logs)).P
    totals = areas.sum(axis=0).clip(1e-300)
    (matter,) = np.nonzero((areas / totals).max(axis=1) > 1e-7)
    edges = np.arange(logs[matter[0]] - 1, logs[matter[-1]] + 3, 2)

    def areas_at(samples: SampledMission, log_times: Array) -> Array:
        return np.exp(log_times)[:, None] * samples.system(np.exp(log_times)).P

    rule = rule_for(lambda x: (areas_at(trials, x) / totals).mean(axis=1), edges, True)
    mean, _error = _mean_over_time(
        sampler, rule, lambda samples, rows: areas_at(samples, rule.times[rows])
    )
    return lambda samples: (edges[-1] - edges[0]) * mean(samples)


class _VarianceTally:
    """Var E[y | score] is estimated from the means of y = ln(index) in bins of each score."""

    def __init__(self, sources: int, samples: int) -> None:
        self._bins = min(200, max(4, round(math.sqrt(samples) / 2)))
        self._counts, self._sums = np.zeros((2, sources, self._bins))
        self._centre: float | None = None
        self._sum = self._square = self._samples = 0.0

    def add(self, scores: Array, values: Array) -> None:
        logs = np.log(np.nan_to_num(values).clip(1e-300))
        if self._centre is None:
            self._centre = float(logs[0])
        logs -= self._centre
        self._sum += logs.sum()
        self._square += logs @ logs
        self._samples += len(logs)
        for row, counts, sums in zip(scores, self._counts, self._sums):
            places = row * (self._bins / 2 / _SCORE_RANGE)
            places += self._bins / 2
            bins = places.clip(0, self._bins - 1, out=places).astype(np.intp)
            counts += np.bincount(bins, minlength=self._bins)
            sums += np.bincount(bins, logs, self._bins)

    def shares(self) -> Array:
        """Chance alone explains one sample's worth of variance for each bin, which is taken off."""
        of_mean = self._sum**2 / self._samples
        total = self._square - of_mean
        if not total > 1e-20 * self._samples:
            return np.zeros(len(self._sums))
        between = (self._sums**2 / self._counts.clip(1)).sum(axis=1) - of_mean
        freedom = (self._counts > 0).sum(axis=1) - 1
        within = (total - between) / (self._samples - freedom - 1)
        return ((between - freedom * within) / total).clip(0, 1)
