"""The indices for each value of one parameter: an answer key, or a study of sensitivity."""

from dataclasses import dataclass, field

from relgui.analysis.analysis import Analysis, require_complete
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
from relgui.synthesis.steady_state import SteadyIndices, steady_indices
from relgui.text.catalogue import N_, _


@dataclass
class SweepPoint:
    """A point holds one value with its results, or the reason why it has none.

    Where availability is the question and cannot be had, it has both `indices` and a `refusal`.
    """

    value: float
    time: float | None = None
    indices: ReliabilityIndices | None = None
    steady: SteadyIndices | None = None
    # The baseline and the compared schemes of redundancy, by their titles, as the question needs.
    others: dict[str, ReliabilityIndices] = field(default_factory=dict)
    steady_others: dict[str, SteadyIndices] = field(default_factory=dict)
    withheld: dict[str, str] = field(default_factory=dict)  # why one of them has no indices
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

    def add_baseline(point: SweepPoint, design: Project) -> None:
        baseline, title = solved(baseline_of(design), "baseline"), N_("Baseline")
        if project.asks_availability:
            point.steady_others[title] = steady_indices(baseline)
        else:
            point.others[title] = main_indices(baseline)

    def point_at(value: float) -> SweepPoint:
        design = with_values(project, {sweep.parameter: value})
        analysis = solved(design, "system")
        point = SweepPoint(value, design.mission_time, main_indices(analysis))
        try:
            point.steady = steady_indices(analysis)
        except InputError as error:
            if project.asks_availability:
                point.refusal = str(error)
                return point
        if design.baseline:
            try:
                add_baseline(point, design)
            except InputError as error:
                point.withheld[N_("Baseline")] = str(error).splitlines()[0]
        if design.compared:
            for variant in compare_schemes(design, design.compared):
                if variant.indices:
                    point.others[variant.scheme] = variant.indices
                if variant.steady:
                    point.steady_others[variant.scheme] = variant.steady
                if variant.refusal:
                    point.withheld[variant.scheme] = variant.refusal
        return point

    points = []
    for done, value in enumerate(values):
        checkpoint(done / len(values))
        try:
            points.append(point_at(value))
        except InputError as error:
            points.append(SweepPoint(value, refusal=str(error).splitlines()[0]))
    return points
