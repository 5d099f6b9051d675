"""Where only bounds on a block's P are known, the system is solved at both ends.

A better block never makes a system worse, so those are the bounds on the system.
"""

import math
from typing import ClassVar, NamedTuple

import numpy as np
from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.repair import require_independent_repair
from relgui.analysis.repaired_element import mean_of
from relgui.laws import Exponential
from relgui.laws.base import Array, Law
from relgui.laws.derived import DerivedLaw
from relgui.model.edits import with_nodes
from relgui.model.naming import refuse
from relgui.model.project import Block, Question
from relgui.text.catalogue import N_, _


def ageing_exponent(ratios: Array) -> Array:
    """Return ωt, where 1 − ωT = exp(−ωt), for each t/T. It is 0 up to t = T."""
    from scipy.special import lambertw

    late = np.maximum(ratios, 1)
    excess = late - 1
    # Lambert's function loses its digits at its branch point, where the series serves.
    series = excess * (2 - excess * (2 / 3 - excess * 4 / 9))
    with np.errstate(all="ignore"):
        exact = late + lambertw(-late * np.exp(-late)).real
    return np.where(excess < 1e-3, series, exact)


class AgeingBound(DerivedLaw, frozen=True):
    """A law whose hazard never falls, and whose `mean` is T, has its P between these bounds.

    The lower is exp(−t/T) for t < T, and then 0. The upper is 1 up to T, and then exp(−ωt).
    """

    mean: float
    is_upper: bool

    title: ClassVar[str] = N_("a bound from the mean life")

    def cumulative_hazard(self, t: Array) -> Array:
        if self.is_upper:
            return ageing_exponent(t / self.mean)
        return np.where(t < self.mean, t / self.mean, np.inf)

    def hazard(self, t: Array) -> Array:
        """A bound on P is no bound on the hazard."""
        return np.full_like(t, np.nan)

    def time_scales(self) -> list[float]:
        return [self.mean]

    def validation_errors(self) -> list[str]:
        return []


class BoundingSystems(NamedTuple):
    """The `blocks` are those that have bounds."""

    worst: Analysis
    best: Analysis
    blocks: list[Block]

    @property
    def has_ageing_bounds(self) -> bool:
        return any(block.unknown_ageing for block in self.blocks)


def bounded_blocks(analysis: Analysis) -> list[Block]:
    return [
        block
        for block in analysis.design.blocks
        if block.has_bounds and block.id in analysis.copies
    ]


def bounding_systems(analysis: Analysis, question: Question) -> BoundingSystems:
    """In the long run only a block's mean life matters, so its unknown ageing is no doubt there."""
    if question != "mission":
        require_independent_repair(analysis)
    design, blocks = analysis.design, bounded_blocks(analysis)
    for block in blocks:
        _check_bounds_carry(analysis, block, question)
    worst, best = (
        Analysis(
            with_nodes(design, [_at_end(block, is_upper, question) for block in blocks]),
            analysis.solved_structure,
        )
        for is_upper in (False, True)
    )
    return BoundingSystems(worst, best, blocks)


def _at_end(block: Block, is_upper: bool, question: Question) -> Block:
    assert block.life
    life: Law = block.life
    if block.rate_range:
        least, greatest = block.rate_range
        life = Exponential(least if is_upper else greatest)
    elif question == "mission" and math.isfinite(mean := mean_of(block.life)):
        life = AgeingBound(mean, is_upper)
    return replace(block, life=life, evidence=None)


def _check_bounds_carry(analysis: Analysis, block: Block, question: Question) -> None:
    design = analysis.design
    # A worse member takes a larger share of the others' failures into the one shock.
    if any(cause.beta and len(cause.members) > 1 for cause in design.causes_of.get(block.id, ())):
        refuse(block, _("Bounds cannot be carried through a common cause of several blocks."))
    if not block.unknown_ageing:
        return
    if any(phase.loads.get(block.id, 1) != 1 for phase in design.phases):
        refuse(block, _("A mean life alone gives no bounds under the loads of phases."))
    waits_for_crew = block.repair and (block.crews or block.count) < block.count
    has_other_mean = block.load * block.environment != 1 or block.id in design.causes_of
    if question == "safety" or (question == "availability" and (waits_for_crew or has_other_mean)):
        text = _(
            "A mean life alone gives no bounds on PFDavg, nor on availability with shared crews, "
            "a common cause or load factors."
        )
        refuse(block, text)
