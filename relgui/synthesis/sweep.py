"""The indices for each value of one parameter: an answer key, or a study of sensitivity."""

from contextlib import suppress
from dataclasses import dataclass, field

from relgui.analysis.analysis import Analysis, require_complete
from relgui.analysis.repair import repair_of
from relgui.analysis.results import (
    ReliabilityIndices,
    main_indices,
    solved_structure_for,
    step_values,
)
from relgui.analysis.variants import baseline_of
from relgui.errors import InputError
from relgui.model.parameters import values_of, with_values
from relgui.model.problems import range_error
from relgui.model.project import Project, Sweep
from relgui.progress import checkpoint
from relgui.synthesis.comparison import compare_schemes
from relgui.text.catalogue import N_, _


@dataclass
class SweepPoint:
    """A point holds one value with its results, or the reason why it has none."""

    value: float
    time: float | None = None
    indices: ReliabilityIndices | None = None
    availability: tuple[float, float] | None = None
    # The baseline and the compared schemes of redundancy, by their titles.
    others: dict[str, ReliabilityIndices] = field(default_factory=dict)
    refusal: str = ""


def default_sweep(project: Project, name: str) -> Sweep:
    """Return the default range, which runs from half the parameter's value to twice it.

    A small whole number is taken for a student's number in a class list, and runs from 1 to 30.
    """
    value = values_of(project.parameters)[name]
    if value == int(value) and 0 <= value <= 30:
        return Sweep(1, 30, 1, name)
    low, high, step = (float(f"{value * share:.6g}") for share in (0.5, 2, 0.1))
    return Sweep(min(low, high), max(low, high), abs(step), name)


def run_sweep(project: Project, sweep: Sweep) -> list[SweepPoint]:
    if sweep.parameter not in values_of(project.parameters):
        raise InputError(_("The project has no parameter “{name}”.", name=sweep.parameter))
    if error_text := range_error(sweep):
        raise InputError(error_text)
    values = step_values(sweep).tolist()
    earlier: dict[str, Analysis] = {}

    def solved(design: Project, role: str) -> Analysis:
        require_complete(design)
        earlier[role] = Analysis(design, solved_structure_for(design, earlier.get(role)))
        return earlier[role]

    def point_at(value: float) -> SweepPoint:
        design = with_values(project, {sweep.parameter: value})
        analysis = solved(design, "system")
        indices = main_indices(analysis)
        repair = repair_of(analysis)
        point = SweepPoint(value, design.mission_time, indices)
        if repair:
            point.availability = repair.indices.availability
        if design.baseline:
            with suppress(InputError):  # it is reported among the project's problems
                point.others[N_("Baseline")] = main_indices(solved(baseline_of(design), "baseline"))
        if ids := design.compared:
            point.others |= {
                variant.scheme: variant.indices
                for variant in compare_schemes(design, ids)
                if variant.indices
            }
        return point

    points = []
    for done, value in enumerate(values):
        checkpoint(done / len(values))
        try:
            points.append(point_at(value))
        except InputError as error:
            points.append(SweepPoint(value, refusal=str(error).splitlines()[0]))
    return points
