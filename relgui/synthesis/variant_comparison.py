"""The variants of a design are solved side by side. One that is sought is found anew each time."""

import math
from dataclasses import dataclass

from msgspec.structs import replace

from relgui.analysis.analysis import Analysis, analyze
from relgui.analysis.results import ReliabilityIndices, all_indices
from relgui.analysis.safety import SafetyAnalysis, solved_safety
from relgui.errors import InputError
from relgui.model.project import Block, Project, Variant
from relgui.model.variants import design_of, listed_variants, variant_title
from relgui.progress import checkpoint
from relgui.synthesis.goal_seek import SoughtValue, seek_goal
from relgui.synthesis.steady_state import SteadyIndices, steady_indices


@dataclass
class SolvedVariant:
    """A variant that has no `indices` has a `refusal`, or was sought in vain."""

    variant: Variant
    title: str
    analysis: Analysis | None = None
    sought: SoughtValue | None = None
    indices: ReliabilityIndices | None = None
    steady: SteadyIndices | None = None
    safety: SafetyAnalysis | None = None
    refusal: str = ""
    design: Project | None = None  # it may be simulated even if it has no exact indices

    @property
    def cost(self) -> float | None:
        """This is the cost of all the units that have one. What better units cost is not known."""
        analysis, seek = self.analysis, self.variant.seek
        if analysis is None or (seek and seek.vary == "rates"):
            return None
        costs = []
        for element in analysis.design.elements:
            if element.cost is None:
                continue
            if isinstance(element, Block):
                units = element.count
            else:
                units = sum(unit.count for unit in element.units)
            costs.append(element.cost * units * analysis.copies[element.id])
        return math.fsum(costs) if costs else None


def solve_variants(project: Project) -> list[SolvedVariant]:
    """Solve each variant for the project's question, in the order of their table."""
    question = project.asked
    variants, solved = listed_variants(project), []
    for done, variant in enumerate(variants):
        checkpoint(done / len(variants))
        row = SolvedVariant(variant, variant_title(variant))
        try:
            _solve(row, replace(design_of(project, variant), question=question))
        except InputError as error:
            row.refusal = str(error).splitlines()[0]
        solved.append(row)
    return solved


def _solve(row: SolvedVariant, design: Project) -> None:
    if row.variant.seek:
        row.sought = seek_goal(design, row.variant.seek)
        row.analysis = row.sought.after
        row.design = row.analysis.design if row.analysis else None
    else:
        row.design = design
        row.analysis = analyze(design)
    if row.analysis:
        row.indices = all_indices(row.analysis)
        if design.question == "safety":
            row.safety = solved_safety(row.analysis)
        elif design.question == "availability":
            row.steady = steady_indices(row.analysis)
