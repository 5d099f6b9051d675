"""Lindström and Madden's lower confidence bound on the P of blocks in series, from their trials.

The system counts as tested n times, the fewest of any block, with n·(1 − P̂) failures, where P̂ is
the product of the blocks' estimates. The bound is the binomial one, and is approximate.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from relgui.analysis.analysis import Analysis
from relgui.estimation.evidence import Trials
from relgui.model.project import Block
from relgui.text.numbers import complement


class BlockTrials(NamedTuple):
    id: str
    trials: int
    failures: int


@dataclass(frozen=True)
class SeriesBound:
    blocks: Sequence[BlockTrials]
    confidence: float

    @property
    def estimated_Q(self) -> float:
        if any(block.failures == block.trials for block in self.blocks):
            return 1
        logs = (math.log1p(-block.failures / block.trials) for block in self.blocks)
        return abs(math.expm1(math.fsum(logs)))

    @property
    def trials(self) -> int:
        return min(block.trials for block in self.blocks)

    @property
    def failures(self) -> float:
        return self.trials * self.estimated_Q

    @property
    def greatest_Q(self) -> float:
        """This is the one-sided bound of Clopper and Pearson, for any real number of failures."""
        from scipy.special import betaincinv

        if self.estimated_Q == 1:
            return 1
        return float(betaincinv(self.failures + 1, self.trials - self.failures, self.confidence))

    def confirms(self, target: float) -> bool:
        return self.greatest_Q <= complement(target)

    def after_passes(self, passes: int) -> "SeriesBound":
        blocks = [block._replace(trials=block.trials + passes) for block in self.blocks]
        return SeriesBound(blocks, self.confidence)


def series_bound(analysis: Analysis, confidence: float) -> SeriesBound | None:
    """Return None unless single, independent units stand in series, each tested as it is used."""
    design = analysis.design
    if not analysis.solved_structure.is_series or design.has_dependence or design.has_shorts:
        return None
    blocks = []
    for block in analysis.elements:
        if not isinstance(block, Block) or not isinstance(trials := block.evidence, Trials):
            return None
        is_single = block.count == analysis.copies[block.id] == 1
        is_as_tested = block.load * block.environment == 1 and not block.window
        if not (is_single and is_as_tested and trials.duration in (None, design.mission_time)):
            return None
        if not trials.trials or trials.failures > trials.trials:
            return None
        blocks.append(BlockTrials(block.id, trials.trials, trials.failures))
    # Blocks of one type that cite the same trials are not tested independently.
    typed = [(each.part_type, each.evidence) for each in design.blocks if each.part_type]
    if not blocks or len(set(typed)) < len(typed):
        return None
    return SeriesBound(blocks, confidence)
