"""The indices for each value of one parameter: an answer key, or a study of sensitivity."""

from dataclasses import dataclass, field

from relgui.analysis.analysis import Analysis, require_complete
from relgui.analysis.results import (
    ReliabilityIndices,
    main_indices,
    solved_structure_for,
    step_values,
)
from relgui.analysis.safety import SafetyAnalysis, solved_safety
from relgui.errors import InputError
from relgui.model.parameters import values_of, with_values
from relgui.model.problems import range_error
from relgui.model.project import Project, Sweep, Variant
from relgui.model.variants import design_of, listed_variants, variant_title
from relgui.progress import checkpoint
from relgui.synthesis.comparison import SCHEME_TITLES, compare_schemes
from relgui.synthesis.goal_seek import SoughtValue, seek_goal
from relgui.synthesis.life_cycle_comparison import ComparedLifeCycle, compare_life_cycles
from relgui.synthesis.steady_state import SteadyIndices, steady_indices
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact


@dataclass
class SweepPoint:
    """A point holds one value with its results, or the reason why it has none.

    Where availability is the question and cannot be had, it has both `indices` and a `refusal`.
    """

    value: float
    time: float | None = None
    indices: ReliabilityIndices | None = None
    steady: SteadyIndices | None = None
    # The other variants and the compared schemes of redundancy, by title, as the question needs.
    others: dict[str, ReliabilityIndices] = field(default_factory=dict)
    steady_others: dict[str, SteadyIndices] = field(default_factory=dict)
    on_demand: dict[str, SafetyAnalysis] = field(default_factory=dict)  # the system's comes first
    withheld: dict[str, str] = field(default_factory=dict)  # why one of them has no indices
    sought: dict[str, SoughtValue] = field(default_factory=dict)  # what was found for a variant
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


def sweep_life_cycles(project: Project, sweep: Sweep) -> list[ComparedLifeCycle]:
    """Simulate the design at each value, if the project's life cycle is set up."""
    if project.lifecycle is None:
        return []
    designs: list[tuple[str, Project | None]] = []
    for value in step_values(sweep).tolist():
        try:
            designs.append((format_exact(value), with_values(project, {sweep.parameter: value})))
        except InputError:  # the exact results say why
            designs.append((format_exact(value), None))
    return compare_life_cycles(designs, project.lifecycle)


def run_sweep(project: Project, sweep: Sweep) -> list[SweepPoint]:
    if sweep.parameter not in values_of(project.parameters):
        raise InputError(_("The project has no parameter “{name}”.", name=sweep.parameter))
    if error_text := range_error(sweep):
        raise InputError(error_text)
    values = step_values(sweep).tolist()
    earlier: dict[str, Analysis] = {}
    goals = [variant.seek for variant in project.variants if variant.seek]

    def solved(design: Project, title: str) -> Analysis:
        require_complete(design)
        earlier[title] = Analysis(design, solved_structure_for(design, earlier.get(title)))
        return earlier[title]

    def add_variant(point: SweepPoint, design: Project, variant: Variant) -> None:
        design, title = design_of(design, variant), variant_title(variant)
        if variant.seek:
            sought = seek_goal(design, variant.seek)
            if not sought.after:
                raise InputError(_("At some values its goal cannot be reached."))
            analysis, point.sought[title] = sought.after, sought
        else:
            analysis = solved(design, title)
        if project.asks_safety:
            point.on_demand[title] = solved_safety(analysis)
        elif project.asks_availability:
            point.steady_others[title] = steady_indices(analysis)
        else:
            point.others[title] = main_indices(analysis)

    def point_at(value: float) -> SweepPoint:
        design = with_values(project, {sweep.parameter: value})
        analysis = solved(design, "")
        point = SweepPoint(value, design.mission_time, main_indices(analysis))
        if project.asks_safety:
            point.on_demand[""] = solved_safety(analysis)
        try:
            point.steady = steady_indices(analysis)
        except InputError as error:
            if project.asks_availability:
                point.refusal = str(error)
                return point
        if point.indices and any(seek.index == "gamma_life" for seek in goals):
            point.indices.gamma_life = analysis.gamma_life(design.gamma)
            point.indices.gamma_life_error = analysis.gamma_life_error(design.gamma)
        for kept in listed_variants(design):
            try:
                if not kept.open:
                    add_variant(point, design, kept)
            except InputError as error:
                point.withheld[variant_title(kept)] = str(error).splitlines()[0]
        if design.compared:
            for variant in compare_schemes(design, design.compared).variants:
                title = _(SCHEME_TITLES[variant.scheme])
                if variant.indices:
                    point.others[title] = variant.indices
                if variant.steady:
                    point.steady_others[title] = variant.steady
                if variant.refusal:
                    point.withheld[title] = variant.refusal
        return point

    points = []
    for done, value in enumerate(values):
        checkpoint(done / len(values))
        try:
            points.append(point_at(value))
        except InputError as error:
            points.append(SweepPoint(value, refusal=str(error).splitlines()[0]))
    return points
