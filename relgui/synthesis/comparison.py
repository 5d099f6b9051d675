"""Spares are compared in schemes: for the whole, for each block or pooled, and hot or cold."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from relgui.analysis.analysis import Analysis, analyze
from relgui.analysis.results import ReliabilityIndices, main_indices
from relgui.drawing.layout import with_positions
from relgui.errors import InputError
from relgui.model.design_settings import RedundancyComparison
from relgui.model.project import Project
from relgui.synthesis import schemes
from relgui.synthesis.allocation.problem import paid_units
from relgui.synthesis.pooling import PooledSelection, pooled_cold, pooled_hot, pools_of
from relgui.synthesis.selection import chosen_elements, times_used
from relgui.synthesis.steady_state import SteadyIndices, steady_indices
from relgui.text.catalogue import N_

SCHEME_TITLES = {
    "as-drawn": N_("As drawn"),
    "whole-hot": N_("Whole, hot"),
    "each-hot": N_("Each block, hot"),
    "whole-cold": N_("Whole, cold"),
    "each-cold": N_("Each block, cold"),
    "pooled-hot": N_("Pooled, hot"),
    "pooled-cold": N_("Pooled, cold"),
}

_BY_COPIES = {
    "whole-hot": schemes.whole_hot,
    "each-hot": schemes.each_hot,
    "whole-cold": schemes.whole_cold,
    "each-cold": schemes.each_cold,
}
_BY_POOLS = {"pooled-hot": pooled_hot, "pooled-cold": pooled_cold}


@dataclass(frozen=True)
class RedundancyVariant:
    """A variant holds a design with its indices, or the reason why there is none.

    It has `steady` indices where availability is the question, and otherwise those without repair.
    `spares` counts the units that it adds to the system.
    """

    scheme: str
    spares: int
    analysis: Analysis | None = None
    indices: ReliabilityIndices | None = None
    steady: SteadyIndices | None = None
    refusal: str = ""

    @property
    def project(self) -> Project | None:
        return self.analysis.project if self.analysis else None


class SchemeComparison(NamedTuple):
    """There are no `pools` where each would be one unit, whose pooled spares are plain copies."""

    variants: list[RedundancyVariant]
    pools: PooledSelection | None


def redundancy_settings(project: Project) -> RedundancyComparison:
    return project.redundancy or RedundancyComparison()


def compare_schemes(project: Project, ids: Collection[str]) -> SchemeComparison:
    """Each variant's indices are those of its own project, so applying it gives them.

    Whole copies need a whole multiplicity, so a fraction has the pooled schemes alone.
    """
    project, multiplicity = with_positions(project), redundancy_settings(project).multiplicity
    variants = []
    if multiplicity.denominator == 1:
        copies = int(multiplicity)
        for scheme, with_copies in _BY_COPIES.items():
            variant = _variant(scheme, partial(with_copies, project, ids, copies))
            if variant.analysis:
                variant = replace(variant, spares=copies * _units_in(project, ids))
            variants.append(variant)
    try:
        selection = pools_of(project, ids)
    except InputError as error:
        refused = [RedundancyVariant(scheme, 0, refusal=str(error)) for scheme in _BY_POOLS]
        return SchemeComparison(variants + refused, None)
    if variants and all(pool.is_one_unit for pool in selection.pools):
        return SchemeComparison(variants, None)
    return SchemeComparison(variants + _pooled_variants(selection, multiplicity), selection)


def variant_of(scheme: str, analysis: Analysis) -> RedundancyVariant:
    project = analysis.project
    if project.asks_availability:
        return RedundancyVariant(scheme, 0, analysis, steady=steady_indices(analysis))
    indices = main_indices(analysis)
    indices.gamma_life = analysis.gamma_life(project.gamma)
    indices.gamma_life_error = analysis.gamma_life_error(project.gamma)
    return RedundancyVariant(scheme, 0, analysis, indices)


def _pooled_variants(selection: PooledSelection, multiplicity: Fraction) -> list[RedundancyVariant]:
    spares = selection.added_units(multiplicity)
    return [
        replace(_variant(scheme, partial(with_pools, selection, multiplicity)), spares=spares)
        for scheme, with_pools in _BY_POOLS.items()
    ]


def _variant(scheme: str, design: Callable[[], Project]) -> RedundancyVariant:
    try:
        return variant_of(scheme, analyze(design()))
    except InputError as error:
        return RedundancyVariant(scheme, 0, refusal=str(error))


def _units_in(project: Project, ids: Collection[str]) -> int:
    project, elements = chosen_elements(project, ids)
    return sum(paid_units(element) * times_used(project, element) for element in elements)
