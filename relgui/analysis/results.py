"""All that the window and the sheet show of one project, worked out once."""

import math
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from relgui.analysis.analysis import Analysis, require_complete
from relgui.analysis.curves import SMALLEST_P, Curves, computed
from relgui.analysis.repair import RepairAnalysis
from relgui.analysis.simulation import MonteCarloEstimate
from relgui.analysis.solved_structure import SolvedStructure
from relgui.analysis.variants import baseline_of, with_failures
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model.naming import label
from relgui.model.problems import Problem
from relgui.model.project import Project, Steps
from relgui.structure.decision import gain
from relgui.text.catalogue import _

_PLOT_POINTS = 241


@dataclass
class Indices:
    """At the mission time. The indices of the whole life take longer, and may follow.

    `error` is that of P and Q. It and the other errors are 0 where the result is exact.
    """

    P: float
    Q: float
    f: float
    hazard: float
    error: float
    f_error: float = 0
    hazard_error: float = 0
    mttf: float | None = None
    deviation: float | None = None
    gamma_life: float | None = None
    survival: tuple[float, float] | None = None
    mttf_error: float = 0
    deviation_error: float = 0
    gamma_life_error: float = 0
    survival_error: float = 0


@dataclass
class Results:
    """What a project gave. With no `analysis`, `problems` says why."""

    project: Project
    problems: list[Problem]
    analysis: Analysis | None = None
    too_complex: bool = False
    indices: Indices | None = None
    what_if: Analysis | None = None
    what_if_indices: Indices | None = None
    baseline: Analysis | None = None
    baseline_indices: Indices | None = None
    subsystems: dict[str, tuple[float, float]] = field(default_factory=dict)
    repair: RepairAnalysis | None = None
    estimate: MonteCarloEstimate | None = None
    complete: bool = False


def point_indices(analysis: Analysis) -> Indices:
    now = computed(analysis.curves(analysis.project.mission_time))
    errors = now.errors
    return Indices(
        now.P.item(),
        now.Q.item(),
        now.f.item(),
        now.hazard.item(),
        error=errors.P.item(),
        f_error=errors.f.item(),
        hazard_error=errors.hazard.item(),
    )


def main_indices(analysis: Analysis) -> Indices:
    indices = point_indices(analysis)
    indices.mttf, indices.mttf_error = analysis.mttf, analysis.mttf_error
    return indices


def all_indices(analysis: Analysis) -> Indices:
    project, indices = analysis.project, main_indices(analysis)
    indices.deviation, indices.deviation_error = analysis.deviation, analysis.deviation_error
    indices.gamma_life_error = analysis.gamma_life_error(project.gamma)
    indices.gamma_life = analysis.gamma_life(project.gamma)
    if project.age is not None:
        ends = analysis.curves([project.age, project.age + project.mission_time])
        (P0, P1), (Q0, Q1) = ends.P, ends.Q
        if P1 > SMALLEST_P:
            indices.survival = float(P1 / P0), float(gain(P1, Q1, P0, Q0) / P0)
            before, after = ends.errors.P
            indices.survival_error = float((after + before * P1 / P0) / P0)
    return indices


def subsystem_values(analysis: Analysis) -> dict[str, tuple[float, float]]:
    """P and Q of each subsystem alone, at the mission time."""
    t = np.array([float(analysis.project.mission_time)])
    values = {}
    for id, circuit in analysis.solved_structure.subsystems.items():
        P, Q, _f = circuit.evaluate(lambda item: analysis.item_value(item, t), 1)
        values[id] = float(P[0]), float(Q[0])
    return values


def add_marked_failures(results: Results, analysis: Analysis) -> None:
    if results.project.marked_failed:
        results.what_if = Analysis(with_failures(results.project), analysis.solved_structure)
        results.what_if_indices = all_indices(results.what_if)


def add_variants(results: Results, analysis: Analysis, last: Results | None) -> None:
    project = results.project
    add_marked_failures(results, analysis)
    if project.baseline:
        pinned = baseline_of(project)
        try:
            require_complete(pinned)
            results.baseline = Analysis(
                pinned, solution_for(pinned, last.baseline if last else None)
            )
        except InputError as error:
            text = _("The baseline cannot be calculated: {cause}", cause=str(error).splitlines()[0])
            results.problems = [*results.problems, Problem(text, blocking=False)]
        else:
            results.baseline_indices = all_indices(results.baseline)


def solution_for(project: Project, earlier: Analysis | None) -> SolvedStructure:
    return (
        earlier.solved_structure
        if earlier and earlier.solved_structure.serves(project)
        else SolvedStructure(project)
    )


def time_table(analysis: Analysis) -> Steps:
    """The user's range, or round steps over the mission and most of the fall of P."""
    project = analysis.project
    if project.table:
        return project.table
    mission = project.mission_time
    # A mission far shorter than the life would be lost in the first pixel.
    span = min(max(analysis.horizon(), mission), 20 * mission or math.inf) or 1
    decade = 10 ** math.floor(math.log10(span / 12))
    step = next(m * decade for m in (1, 2, 2.5, 5, 10) if span / (m * decade) <= 12)
    step = float(f"{step:.2g}")
    return Steps(0, float(f"{math.ceil(span / step - 1e-9) * step:.6g}"), step)


def step_values(table: Steps) -> Array:
    start, stop, step = (Decimal(repr(value)) for value in (table.start, table.stop, table.step))
    return np.array([float(start + i * step) for i in range(int((stop - start) / step) + 1)])


def plot_times(table: Steps) -> Array:
    """A whole number of points to a step, so that the read-out shows round times."""
    span = max(table.stop - table.start, table.step)
    points = round(20 * span / table.step) + 1
    return np.linspace(
        table.start, table.start + span, points if 100 < points <= _PLOT_POINTS else 201
    )


def plot_curves(results: Results) -> list[tuple[str, Curves]]:
    """The system's curves first, then those to compare with it."""
    analysis = results.analysis
    assert analysis
    times = plot_times(time_table(analysis))
    curves = [(_("System"), analysis.curves(times))]
    if results.baseline:
        curves.append((_("Baseline"), results.baseline.curves(times)))
    if results.what_if:
        curves.append((_("With the marked blocks failed"), results.what_if.curves(times)))
    chosen = set(results.project.overlay)
    curves += [
        (label(b), Curves(times, analysis.reliability(b.id)))
        for b in analysis.elements
        if b.id in chosen
    ]
    return [(name, computed(curve)) for name, curve in curves]
