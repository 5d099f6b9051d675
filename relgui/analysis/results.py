"""The results hold all that the window and the sheet show of one project, worked out once."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis, require_complete
from relgui.analysis.curves import SMALLEST_P, Curves, fully_computed
from relgui.analysis.downtime import LongRun, is_repaired, long_run_of
from relgui.analysis.maintenance.output import MeanOutput, mean_output
from relgui.analysis.open_and_short import OpenAndShortLife
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.reliability_bounds import ReliabilityBounds
from relgui.analysis.repair import (
    RepairAnalysis,
    SteadyState,
    drifting_ages_warning,
    why_only_simulated,
)
from relgui.analysis.safety import SafetyAnalysis, solved_safety
from relgui.analysis.simulation import MonteCarloEstimate
from relgui.analysis.solved_structure import SolvedStructure
from relgui.analysis.variants import baseline_of, with_failures
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model.naming import label
from relgui.model.problems import Problem
from relgui.model.project import Project, Steps
from relgui.structure.decision import pivot_gain
from relgui.text.catalogue import _

_MAX_PLOT_POINTS = 241


@dataclass
class ReliabilityIndices:
    """P, Q, f and the hazard are at the mission time. The slower indices of the life may follow.

    `survival` is P(age + t)/P(age), for a system that has already worked for the project's age.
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
    survival: Probabilities | None = None
    mttf_error: float = 0
    deviation_error: float = 0
    gamma_life_error: float = 0
    survival_error: float = 0


@dataclass
class Results:
    """These are a project's results. Where there is no `analysis`, `problems` says why."""

    project: Project
    problems: list[Problem]
    analysis: Analysis | None = None
    too_complex: bool = False
    bounds: ReliabilityBounds | None = None  # only if it is too complex
    indices: ReliabilityIndices | None = None
    what_if: Analysis | None = None
    what_if_indices: ReliabilityIndices | None = None
    baseline: Analysis | None = None
    baseline_indices: ReliabilityIndices | None = None
    subsystems: dict[str, Probabilities] = field(default_factory=dict)
    repair: RepairAnalysis | None = None
    # These four are there only if availability is the project's question.
    long_run: LongRun | None = None
    what_if_long_run: LongRun | None = None
    baseline_long_run: LongRun | None = None
    subsystem_states: dict[str, SteadyState] = field(default_factory=dict)
    # These are there if anything is proof-tested, or safety is the project's question.
    safety: SafetyAnalysis | None = None
    what_if_safety: SafetyAnalysis | None = None
    baseline_safety: SafetyAnalysis | None = None
    subsystem_pfd: dict[str, float] = field(default_factory=dict)
    output: MeanOutput | None = None
    why_no_output: str = ""
    estimate: MonteCarloEstimate | None = None
    complete: bool = False

    @property
    def asked_safety(self) -> SafetyAnalysis | None:
        """These are the results on demand, if they answer the project's question."""
        return self.safety if self.project.asks_safety else None


def point_indices(analysis: Analysis) -> ReliabilityIndices:
    mission = analysis.at_mission
    errors = mission.errors
    return ReliabilityIndices(
        mission.P.item(),
        mission.Q.item(),
        mission.f.item(),
        mission.hazard.item(),
        error=errors.P.item(),
        f_error=errors.f.item(),
        hazard_error=errors.hazard.item(),
    )


def main_indices(analysis: Analysis) -> ReliabilityIndices:
    indices = point_indices(analysis)
    indices.mttf, indices.mttf_error = analysis.mttf, analysis.mttf_error
    return indices


def all_indices(analysis: Analysis) -> ReliabilityIndices:
    project, indices = analysis.project, main_indices(analysis)
    indices.deviation, indices.deviation_error = analysis.deviation, analysis.deviation_error
    indices.gamma_life_error = analysis.gamma_life_error(project.gamma)
    indices.gamma_life = analysis.gamma_life(project.gamma)
    if project.age is not None and not project.phases:
        ends = analysis.curves([project.age, project.age + project.mission_time])
        (P_start, P_end), (Q_start, Q_end) = ends.P, ends.Q
        if P_end > SMALLEST_P:
            indices.survival = Probabilities(
                float(P_end / P_start), float(pivot_gain(P_end, Q_end, P_start, Q_start) / P_start)
            )
            before, after = ends.errors.P
            indices.survival_error = float((after + before * P_end / P_start) / P_start)
    return indices


def subsystem_values(analysis: Analysis) -> dict[str, Probabilities]:
    """Return P and Q of each subsystem alone, at the mission time."""
    t = np.array([float(analysis.project.mission_time)])
    values = {}
    for id, circuit in analysis.solved_structure.subsystems.items():
        if analysis.project.has_shorts:
            with np.errstate(all="ignore"):
                P, Q, _f = OpenAndShortLife(circuit, analysis.project, None).value(t)
        else:
            P, Q, _f = circuit.evaluate(lambda item: analysis.item_value(item, t), 1)
        values[id] = Probabilities(float(P.item()), float(Q.item()))
    return values


def subsystem_states(long_run: LongRun) -> dict[str, SteadyState]:
    """Return the steady state of each subsystem alone."""
    circuits = long_run.analysis.solved_structure.subsystems
    states = {id: long_run.of_part(circuit) for id, circuit in circuits.items()}
    return {id: state for id, state in states.items() if state}


def add_output(results: Results, analysis: Analysis) -> None:
    if results.project.has_capacities:
        try:
            results.output = mean_output(analysis)
        except InputError as error:
            results.why_no_output = str(error)


def offer_simulation(results: Results, analysis: Analysis) -> None:
    """Warn of what has no exact answer, unless the life cycle is set up already."""
    reason = why_only_simulated() if needs_simulation(results, analysis) else results.why_no_output
    if results.long_run and results.long_run.repair.may_stop_together:
        reason = drifting_ages_warning()
    if reason and not results.project.lifecycle:
        results.problems = [Problem(reason, setting="lifecycle", blocking=False), *results.problems]


def needs_simulation(results: Results, analysis: Analysis) -> bool:
    project = results.project
    if project.asks_safety:
        return results.safety is None
    return project.asks_availability and not results.long_run and is_repaired(analysis)


def add_marked_failures(results: Results, analysis: Analysis) -> None:
    if results.project.marked_failed:
        results.what_if = Analysis(with_failures(results.project), analysis.solved_structure)
        results.what_if_indices = all_indices(results.what_if)
        if results.long_run:
            results.what_if_long_run = long_run_of(results.what_if)
        if results.asked_safety:
            results.what_if_safety = solved_safety(results.what_if)


def add_variants(results: Results, analysis: Analysis, last: Results | None) -> None:
    """Add the results with the marked blocks failed, and those of the baseline."""
    project = results.project
    add_marked_failures(results, analysis)
    if project.baseline:
        pinned = baseline_of(project)
        try:
            require_complete(pinned)
            results.baseline = Analysis(
                pinned, solved_structure_for(pinned, last.baseline if last else None)
            )
            if results.asked_safety:
                results.baseline_safety = solved_safety(results.baseline)
        except InputError as error:
            text = _("The baseline cannot be calculated: {cause}", cause=str(error).splitlines()[0])
            results.problems = [*results.problems, Problem(text, blocking=False)]
        else:
            results.baseline_indices = all_indices(results.baseline)
            if results.long_run and is_repaired(results.baseline) and not pinned.has_proof_tests:
                results.baseline_long_run = long_run_of(results.baseline)


def solved_structure_for(project: Project, earlier: Analysis | None) -> SolvedStructure:
    """Return the project's solved structure, which is the earlier one if the wiring is the same."""
    if earlier and earlier.solved_structure.serves(project):
        return earlier.solved_structure
    return SolvedStructure(project)


def time_table(analysis: Analysis) -> Steps:
    """Return the user's range, or round steps over the mission and most of the fall of P."""
    return time_steps(analysis.project, analysis.horizon)


def time_steps(project: Project, horizon: Callable[[], float]) -> Steps:
    if project.table:
        return project.table
    mission = project.mission_time
    span = mission
    if project.phases:
        span = max(project.phase_ends[-1], mission)
    elif not project.asks_availability and not project.asks_safety:  # else repair sets no horizon
        span = max(horizon(), mission)
    # A mission far shorter than the life would be lost in the first pixel.
    if mission:
        span = min(span, 20 * mission)
    if not span:
        span = 1
    decade = 10 ** math.floor(math.log10(span / 12))
    step = next(
        multiple * decade for multiple in (1, 2, 2.5, 5, 10) if span / (multiple * decade) <= 12
    )
    step = float(f"{step:.2g}")
    if project.phases or project.asks_safety:  # nothing is known of the time after the mission
        return Steps(0, span, step)
    return Steps(0, float(f"{math.ceil(span / step - 1e-9) * step:.6g}"), step)


def step_values(table: Steps) -> Array:
    start, stop, step = (Decimal(repr(value)) for value in (table.start, table.stop, table.step))
    steps = int((stop - start) / step + Decimal("1e-9"))  # a step of 1 h is rounded in days
    return np.array([float(start + i * step) for i in range(steps + 1)])


def plot_times(table: Steps) -> Array:
    """Return times with a whole number of points to a step, so that the read-out is round."""
    span = max(table.stop - table.start, table.step)
    points = round(20 * span / table.step) + 1
    if not 100 < points <= _MAX_PLOT_POINTS:
        points = 201
    return np.linspace(table.start, table.start + span, points)


class TitledCurves(NamedTuple):
    title: str
    curves: Curves


def plot_curves(results: Results) -> list[TitledCurves]:
    """Return the system's curves first, and then those to compare with them."""
    analysis = results.analysis
    assert analysis
    times = plot_times(time_table(analysis))
    if ends := [end for end in results.project.phase_ends[:-1] if times[0] <= end < times[-1]]:
        times = np.unique(np.r_[times, ends, np.multiply(ends, 1 + 1e-12)])  # P may jump there
    curves = [(_("System"), analysis.curves(times))]
    if results.baseline:
        curves.append((_("Baseline"), results.baseline.curves(times)))
    if results.what_if:
        curves.append((_("With the marked blocks failed"), results.what_if.curves(times)))
    chosen = set(results.project.overlay)
    curves += [
        (label(element), analysis.alone(element.id).curves(times))
        for element in analysis.elements
        if element.id in chosen
    ]
    return [TitledCurves(title, fully_computed(curve)) for title, curve in curves]
