"""One spare is compared in four schemes: for the whole or for each block, hot or cold."""

from collections.abc import Collection
from dataclasses import dataclass

from relgui.analysis.analysis import analyze
from relgui.analysis.results import ReliabilityIndices, main_indices
from relgui.drawing.layout import with_positions
from relgui.errors import InputError
from relgui.model.project import Project
from relgui.synthesis import schemes
from relgui.synthesis.steady_state import SteadyIndices, steady_indices
from relgui.text.catalogue import N_

SCHEMES = {
    N_("Whole, hot"): schemes.whole_hot,
    N_("Each block, hot"): schemes.each_hot,
    N_("Whole, cold"): schemes.whole_cold,
    N_("Each block, cold"): schemes.each_cold,
}


@dataclass(frozen=True)
class RedundancyVariant:
    """A variant holds a design with its indices, or the reason why there is none.

    It has `steady` indices where availability is the question, and otherwise those without repair.
    """

    scheme: str
    project: Project | None = None
    indices: ReliabilityIndices | None = None
    refusal: str = ""
    steady: SteadyIndices | None = None


def compare_schemes(project: Project, ids: Collection[str]) -> list[RedundancyVariant]:
    """Each variant's indices are those of its own project, so applying it gives them."""
    project = with_positions(project)
    variants = []
    for scheme, with_spares in SCHEMES.items():
        try:
            design = with_spares(project, ids)
            analysis = analyze(design)
            if project.asks_availability:
                variants.append(RedundancyVariant(scheme, design, steady=steady_indices(analysis)))
            else:
                variants.append(RedundancyVariant(scheme, design, main_indices(analysis)))
        except InputError as error:
            variants.append(RedundancyVariant(scheme, refusal=str(error)))
    return variants
