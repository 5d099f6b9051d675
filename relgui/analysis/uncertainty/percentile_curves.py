"""At each time, the 5 % and 95 % points of the system's Q or U over the samples of its data."""

import math
from typing import NamedTuple

import numpy as np

from relgui.analysis.repair import require_independent_repair
from relgui.analysis.uncertainty.propagation import HIGH, LOW
from relgui.analysis.uncertainty.sampled_repair import point_unavailability
from relgui.analysis.uncertainty.sampler import DataSampler
from relgui.analysis.uncertainty.sources import UncertainData
from relgui.laws.base import Array
from relgui.model.uncertain_data import DataSampling

_LEAST_SAMPLES = 1000
_WORK = 500_000  # times by samples by items, which takes a fraction of a second
_MAX_CELLS = 1 << 17


class CurveBand(NamedTuple):
    """The system's chance of having failed lies between `low` and `high` at each time."""

    times: Array
    low: Array
    high: Array


def percentile_band(
    data: UncertainData, sampling: DataSampling, times: Array, with_repair: bool
) -> CurveBand:
    """A plot must follow every edit, so a large system is drawn from its first samples only."""
    if with_repair:
        require_independent_repair(data.analysis)
    sampler = DataSampler(data)
    affordable = max(_LEAST_SAMPLES, _WORK // (len(times) * max(len(data.analysis.items), 1)))
    scores = next(sampler.scores(sampling.samples, sampling.seed))[:, :affordable]
    samples = sampler.solved(scores)
    ends = np.empty((2, len(times)))
    parts = math.ceil(len(times) * samples.size / _MAX_CELLS)
    for rows in np.array_split(np.arange(len(times)), parts):
        if with_repair:
            _A, Q = point_unavailability(samples, times, rows)
        else:
            _P, Q = samples.system(times[rows])
        ends[:, rows] = np.quantile(Q, [LOW, HIGH], axis=1)
    return CurveBand(times, *ends)
