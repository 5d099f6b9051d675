"""The posterior of a fitted law is held on a grid of shapes and scales of time.

The prior is flat in the logarithms of both, within the shapes that a fit searches.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from relgui.analysis.uncertainty.factor_table import Indices
from relgui.estimation.evidence import FailureTimes, Grouped
from relgui.estimation.sample import LifeSample
from relgui.laws import AnyLaw
from relgui.laws.base import Array
from relgui.progress import checkpoint

if TYPE_CHECKING:
    from relgui.estimation.fitting import LikelihoodFit

_ROWS, _SEARCH_STEPS = 64, 24
_NEGLIGIBLE = 14  # a cell whose log-density is this far below the greatest
_LOG_HAZARDS = -40.0, 5.0


@dataclass(frozen=True, eq=False)
class FittedPosterior:
    """The cell (i, j) is `unit_laws[i]` with its times multiplied by `scales[i, j]`.

    `law` is the most likely one.
    """

    law: AnyLaw
    unit_laws: list[AnyLaw]
    scales: Array
    weights: Array

    @property
    def has_one_shape(self) -> bool:
        return len(self.unit_laws) == 1

    def cumulative_hazards(self, ages: Array) -> Array:
        """Return a row for each age, with a column for each cell."""
        rows = zip(self.unit_laws, self.scales)
        return np.hstack([law.cumulative_hazard(ages[:, None] / scales) for law, scales in rows])

    def mean_lives(self, mean_of: Callable[[AnyLaw], float]) -> Array:
        return (np.array([[mean_of(law)] for law in self.unit_laws]) * self.scales).ravel()

    def cells(self, scores: Array, badness: Array) -> Indices:
        """Return the cell that each normal score draws, a higher score giving a worse cell."""
        from scipy.special import ndtr

        order = np.argsort(badness)
        places = np.searchsorted(self.weights.ravel()[order].cumsum(), ndtr(scores.astype(float)))
        return order[places.clip(max=len(order) - 1)]


@lru_cache(maxsize=64)
def fitted_posterior(evidence: FailureTimes | Grouped) -> FittedPosterior:
    """Raise InputError if the data do not determine the law."""
    from relgui.estimation.fitting import fit  # SciPy is slow to import

    sample = LifeSample.of(evidence)
    fitted = fit(sample, evidence.law)
    with np.errstate(all="ignore"):
        grid = _PosteriorGrid(sample, fitted)
        columns = int(np.clip(200_000 // (len(sample.ends) + len(sample.suspended)), 48, 256))
        if not fitted.family.shapes:
            columns *= 16
        laws, scales, logs = grid.evaluated(grid.box_with_weight(), _ROWS, columns)
    weights = np.exp(logs - logs.max())
    return FittedPosterior(fitted.law, laws, scales, weights / weights.sum())


class _PosteriorGrid:
    """The axes are ln(shape) and ln H at a typical time of failure, which are nearly independent.

    A box holds the two ends of each axis.
    """

    def __init__(self, sample: LifeSample, fitted: "LikelihoodFit") -> None:
        self._sample, self._fitted = sample, fitted
        self._time = math.exp(sample.counts @ np.log(sample.ends) / sample.failures)

    def box_with_weight(self) -> Array:
        """Widen the box until its edges are negligible, and then cut it down to what is not."""
        fitted = self._fitted
        hazard = fitted.law.cumulative_hazard(np.array([self._time])).item()
        centre = np.log([[fitted.shape], [hazard]])
        limits = np.array([np.log(fitted.family.shapes or (fitted.shape,) * 2), _LOG_HAZARDS])
        reach = np.array([[-1.0, 1], [-1, 1]]) * 5 / math.sqrt(self._sample.failures)
        while True:
            box = (centre + reach).clip(limits[:, :1], limits[:, 1:])
            _laws, _scales, logs = self.evaluated(box, _SEARCH_STEPS, _SEARCH_STEPS)
            matters = logs >= logs.max() - _NEGLIGIBLE
            lines = matters.any(axis=1), matters.any(axis=0)
            is_tight = np.array([line[[0, -1]] for line in lines]) & (box != limits)
            if not is_tight.any():
                break
            reach[is_tight] *= 1.6
        shares = [(np.flatnonzero(line)[[0, -1]] + [-1, 1]) / _SEARCH_STEPS for line in lines]
        shares_of_box = (np.array(shares) + np.array([0, 1]) / _SEARCH_STEPS).clip(0, 1)
        return box[:, :1] + shares_of_box * (box[:, 1:] - box[:, :1])

    def evaluated(self, box: Array, rows: int, columns: int) -> tuple[list[AnyLaw], Array, Array]:
        """Return each row's law of scale 1, and each cell's scale and log-weight."""
        family = self._fitted.family
        if not family.shapes:
            rows = 1
        shapes = np.exp(np.linspace(box[0, 0], box[0, 1], 2 * rows + 1)[1::2])
        edges = np.exp(np.linspace(box[1, 0], box[1, 1], columns + 1))
        laws = [family.law(float(shape), 1) for shape in shapes]
        log_scales = math.log(self._time) - np.log([law.time_at(edges) for law in laws])
        scales = np.exp((log_scales[:, 1:] + log_scales[:, :-1]).clip(-1000, 1000) / 2)
        logs = np.array([self._log_likelihoods(law, row) for law, row in zip(laws, scales)])
        logs += np.log(-np.diff(log_scales))  # the prior's weight is the cell's width
        is_known = np.isfinite(logs)
        return laws, np.where(is_known, scales, self._time), np.where(is_known, logs, -np.inf)

    def _log_likelihoods(self, law: AnyLaw, scales: Array) -> Array:
        """This is `LifeSample.log_likelihood`, for many scales at once."""
        checkpoint()
        sample = self._sample
        ends = sample.ends[:, None] / scales
        H_at_start = law.cumulative_hazard(sample.starts[:, None] / scales)
        if sample.exact:
            log_failing = np.log(law.hazard(ends) / scales)
        else:
            log_failing = np.log(-np.expm1(H_at_start - law.cumulative_hazard(ends)))
        occupied = sample.survivors > 0
        H_at_suspension = law.cumulative_hazard(sample.suspended[occupied, None] / scales)
        of_failures = sample.counts @ (log_failing - H_at_start)
        return of_failures - sample.survivors[occupied] @ H_at_suspension
