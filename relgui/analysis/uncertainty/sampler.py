"""Samples of the uncertain data are drawn here in batches, each of which is solved as arrays."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import cast

import numpy as np

from relgui.analysis.uncertainty.distributions import FactorDistribution, LognormalFactor
from relgui.analysis.uncertainty.fitted_posterior import FittedPosterior
from relgui.analysis.uncertainty.sampled_mission import (
    FactorDraws,
    FactorTables,
    FittedDraws,
    SampledMission,
    working_ages,
)
from relgui.analysis.uncertainty.sampled_repair import fitted_mean_lives
from relgui.analysis.uncertainty.sources import UncertainData
from relgui.laws.base import Array
from relgui.model.project import Block
from relgui.progress import checkpoint

_BATCH = 1 << 14
_MAX_SCORES = 1 << 24  # in one batch

Draws = FactorDraws | FittedDraws


class DataSampler:
    """`in_long_run` tells whether a fitted law is judged by its mean life, or over the mission."""

    def __init__(self, data: UncertainData, in_long_run: bool = False) -> None:
        self.data, self._in_long_run = data, in_long_run
        self.tables: FactorTables = {}

    @property
    def table_error(self) -> float:
        return max((table.error for table in self.tables.values()), default=0)

    def scores(self, samples: int, seed: int) -> Iterator[Array]:
        """Yield batches of standard normal scores, with a row for each source.

        Drawing is most of the work. So the scores have single precision, and the second half of a
        batch mirrors the first, which also lessens the scatter of an index that rises with them.
        """
        generator, sources = np.random.Generator(np.random.SFC64(seed)), len(self.data.sources)
        batch = min(_BATCH, max(256, _MAX_SCORES // max(sources, 1)))
        for start in range(0, samples, batch):
            checkpoint(start / samples)
            size = min(batch, samples - start)
            scores, half = np.empty((sources, size), np.float32), (size + 1) // 2
            for row in scores:
                generator.standard_normal(dtype=np.float32, out=row[:half])
            np.negative(scores[:, : size - half], out=scores[:, half:])
            yield cast(Array, scores)

    def drawn(self, number: int, scores: Array) -> Draws:
        """Return the data that the scores draw from the source of this number."""
        distribution = self.data.sources[number].source.distribution
        if isinstance(distribution, FactorDistribution):
            return FactorDraws(
                distribution.factors(scores), isinstance(distribution, LognormalFactor)
            )
        return FittedDraws(distribution, distribution.cells(scores, self._badness[number]))

    def solved(self, scores: Array) -> SampledMission:
        draws = [self.drawn(number, row) for number, row in enumerate(scores)]
        return self.with_draws(draws, scores.shape[1])

    def with_draws(self, draws: Sequence[Draws], size: int) -> SampledMission:
        by_id = {id: drawn for shared, drawn in zip(self.data.sources, draws) for id in shared.ids}
        return SampledMission(self.data.analysis, by_id, size, self.tables)

    @cached_property
    def _badness(self) -> dict[int, Array]:
        """This orders the cells of each fitted posterior."""
        design, badness = self.data.analysis.design, {}
        for number, (source, ids) in enumerate(self.data.sources):
            block, posterior = design.node_by_id[ids[0]], source.distribution
            if not isinstance(posterior, FittedPosterior):
                continue
            assert isinstance(block, Block)
            with np.errstate(all="ignore"):
                if self._in_long_run:
                    badness[number] = -fitted_mean_lives(block, posterior)
                else:
                    age = working_ages(block, np.array([float(design.mission_time)]))
                    badness[number] = posterior.cumulative_hazards(age)[0]
        return badness
