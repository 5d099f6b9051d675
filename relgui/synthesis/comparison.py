"""One spare is compared in four schemes: for the whole or for each block, hot or cold."""

from collections.abc import Collection
from dataclasses import dataclass

from relgui.analysis.analysis import analyze
from relgui.analysis.results import ReliabilityIndices, main_indices
from relgui.drawing.layout import with_positions
from relgui.errors import InputError
from relgui.model.project import Project
from relgui.synthesis import schemes
from relgui.text.catalogue import N_

SCHEMES = {
    N_("Whole, hot"): schemes.whole_hot,
    N_("Each block, hot"): schemes.each_hot,
    N_("Whole, cold"): schemes.whole_cold,
    N_("Each block, cold"): schemes.each_cold,
}


@dataclass(frozen=True)
class RedundancyVariant:
    """A variant holds a design with its indices, or the reason why there is none."""

    scheme: str
    project: Project | None = None
    indices: ReliabilityIndices | None = None
    refusal: str = ""


def compare_schemes(project: Project, ids: Collection[str]) -> list[RedundancyVariant]:
    """Each variant's indices are those of its own project, so applying it gives them."""
    project = with_positions(project)
    variants = []
    for scheme, with_spares in SCHEMES.items():
        try:
            design = with_spares(project, ids)
            variants.append(RedundancyVariant(scheme, design, main_indices(analyze(design))))
        except InputError as error:
            variants.append(RedundancyVariant(scheme, refusal=str(error)))
    return variants
