"""The indices for each value of one parameter: an answer key, or a study of sensitivity."""

from contextlib import suppress
from dataclasses import dataclass, field

from relgui.analysis.analysis import Analysis, require_complete
from relgui.analysis.repair import repair_of
from relgui.analysis.results import Indices, main_indices, solution_for, step_values
from relgui.analysis.variants import baseline_of
from relgui.errors import InputError
from relgui.model.parameters import values_of, with_values
from relgui.model.problems import range_error
from relgui.model.project import Project, Sweep
from relgui.progress import checkpoint
from relgui.synthesis.comparison import compare
from relgui.text.catalogue import N_, _


@dataclass
class SweepPoint:
    """One value with its results, or the reason why it has none."""

    value: float
    time: float | None = None
    indices: Indices | None = None
    availability: tuple[float, float] | None = None
    # The baseline and the compared schemes of redundancy, by their titles.
    others: dict[str, Indices] = field(default_factory=dict)
    refusal: str = ""


def usual_sweep(project: Project, name: str) -> Sweep:
    """A class list for a small whole number; otherwise from half the value to twice it."""
    value = values_of(project.parameters)[name]
    if value == int(value) and 0 <= value <= 30:
        return Sweep(1, 30, 1, name)
    low, high, step = (float(f"{value * share:.6g}") for share in (0.5, 2, 0.1))
    return Sweep(min(low, high), max(low, high), abs(step), name)


def swept(project: Project, sweep: Sweep) -> list[SweepPoint]:
    if sweep.parameter not in values_of(project.parameters):
        raise InputError(_("The project has no parameter “{name}”.", name=sweep.parameter))
    if fault := range_error(sweep):
        raise InputError(fault)
    values = step_values(sweep).tolist()
    earlier: dict[str, Analysis] = {}

    def solved(design: Project, role: str) -> Analysis:
        require_complete(design)
        earlier[role] = Analysis(design, solution_for(design, earlier.get(role)))
        return earlier[role]

    def case(value: float) -> SweepPoint:
        design = with_values(project, {sweep.parameter: value})
        analysis = solved(design, "system")
        indices = main_indices(analysis)
        repair = repair_of(analysis)
        found = SweepPoint(
            value, design.mission_time, indices, repair.indices.availability if repair else None
        )
        if design.baseline:
            with suppress(InputError):  # it is reported among the project's problems
                found.others[N_("Baseline")] = main_indices(solved(baseline_of(design), "baseline"))
        if ids := design.compared:
            found.others |= {v.scheme: v.indices for v in compare(design, ids) if v.indices}
        return found

    cases = []
    for done, value in enumerate(values):
        checkpoint(done / len(values))
        try:
            cases.append(case(value))
        except InputError as error:
            cases.append(SweepPoint(value, refusal=str(error).splitlines()[0]))
    return cases
