"""One spare, four ways: for the whole or for each block, hot or cold."""

from collections.abc import Collection
from dataclasses import dataclass

from relgui.analysis.analysis import analyze
from relgui.analysis.results import Indices, main_indices
from relgui.drawing.layout import with_positions
from relgui.editing import standby, structural
from relgui.errors import InputError
from relgui.model.project import Project
from relgui.text.catalogue import N_

SCHEMES = {
    N_("Whole, hot"): structural.whole_redundancy,
    N_("Each block, hot"): structural.block_redundancy,
    N_("Whole, cold"): standby.whole_standby,
    N_("Each block, cold"): standby.block_standby,
}


@dataclass(frozen=True)
class Variant:
    """A design with its indices, or the reason why there is none."""

    scheme: str
    project: Project | None = None
    indices: Indices | None = None
    refusal: str = ""


def compare(project: Project, ids: Collection[str]) -> list[Variant]:
    """The ids are nodes of one diagram."""
    project = with_positions(project)
    diagram = project.diagram_by_id[project.home[next(iter(ids))]]
    variants = []
    for scheme, edit in SCHEMES.items():
        try:
            design = edit(project, diagram, [id for id in ids if id in diagram.by_id]).project
            analysis = analyze(design)
        except InputError as error:
            variants.append(Variant(scheme, refusal=str(error)))
        else:
            variants.append(Variant(scheme, design, main_indices(analysis)))
    return variants
