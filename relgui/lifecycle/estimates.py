"""The runs are independent, so a mean over them has a confidence interval by Student's law.

Only sums are kept, so the memory does not grow with the runs.
"""

import math
from typing import NamedTuple

import numpy as np

from relgui.laws.base import Array

CONFIDENCE = 0.95
# What was seen in fewer runs than this has too skewed a mean for an interval to hold.
LEAST_RUNS_SEEN = 30


class Estimate(NamedTuple):
    """All three are NaN if the quantity was seen in too few runs. `seen` counts those runs."""

    value: float
    low: float
    high: float
    seen: int

    @property
    def is_told(self) -> bool:
        return not math.isnan(self.value)

    @property
    def margin(self) -> float:
        return max(self.high - self.value, self.value - self.low)

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.low * factor, self.high * factor, self.seen)

    def complement(self) -> "Estimate":
        return Estimate(1 - self.value, max(1 - self.high, 0), 1 - self.low, self.seen)


class RunSums(NamedTuple):
    """For each column these are the mean, the sum of squared deviations, and the runs not 0."""

    runs: int
    means: Array
    squares: Array
    seen: Array

    @classmethod
    def of(cls, rows: Array) -> "RunSums":
        """The rows are overwritten."""
        means, seen = rows.mean(axis=0), (rows != 0).sum(axis=0, dtype=np.int32)
        rows -= means
        return cls(len(rows), means, np.einsum("ij,ij->j", rows, rows), seen)

    def joined(self, other: "RunSums") -> "RunSums":
        runs, step = self.runs + other.runs, other.means - self.means
        between = step**2 * (self.runs * other.runs / runs)
        means = self.means + step * (other.runs / runs)
        return RunSums(runs, means, self.squares + other.squares + between, self.seen + other.seen)

    def variance(self, column: int) -> float:
        return float(self.squares[column]) / (self.runs - 1)

    def estimate(self, column: int) -> Estimate:
        """The interval of a quantity that is never negative is found for its logarithm."""
        return self._positive(float(self.means[column]), self.variance(column), column)

    def difference(self, column: int) -> Estimate:
        mean, seen = float(self.means[column]), int(self.seen[column])
        if not self._is_seen_enough(seen):
            return Estimate(math.nan, math.nan, math.nan, seen)
        margin = self._margin(self.variance(column))
        return Estimate(mean, mean - margin, mean + margin, seen)

    def ratio(self, top: int, bottom: int, their_sum: int, scale: float) -> Estimate:
        """`their_sum` holds top + scale·bottom, whose variance gives the two's covariance."""
        if not self.means[bottom]:
            return Estimate(math.nan, math.nan, math.nan, 0)
        ratio = float(self.means[top] / self.means[bottom])
        of_top, of_bottom = self.variance(top), self.variance(bottom)
        covariance = (self.variance(their_sum) - of_top - scale**2 * of_bottom) / (2 * scale)
        residual = max(of_top - 2 * ratio * covariance + ratio**2 * of_bottom, 0)
        return self._positive(ratio, residual / float(self.means[bottom]) ** 2, bottom)

    def most_seen_share(self, column: int) -> float:
        """Return Clopper and Pearson's upper bound on the chance that a run sees the quantity."""
        from scipy.special import betaincinv

        seen = int(self.seen[column])
        if seen == self.runs:
            return 1
        return float(betaincinv(seen + 1, self.runs - seen, CONFIDENCE))

    def _positive(self, mean: float, variance: float, column: int) -> Estimate:
        seen = int(self.seen[column])
        if not self._is_seen_enough(seen) or mean <= 0:
            return Estimate(math.nan, math.nan, math.nan, seen)
        factor = math.exp(min(self._margin(variance) / mean, 100))
        return Estimate(mean, mean / factor, mean * factor, seen)

    def _is_seen_enough(self, seen: int) -> bool:
        return seen >= min(LEAST_RUNS_SEEN, self.runs)

    def _margin(self, variance: float) -> float:
        from scipy.special import stdtrit

        return float(stdtrit(self.runs - 1, (1 + CONFIDENCE) / 2)) * math.sqrt(variance / self.runs)
