"""The results with repair, each named as such, with their assumptions."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.downtime import long_run_of
from relgui.analysis.first_failure import MeanTime
from relgui.analysis.repair import RepairAnalysis, annual_downtime, require_repair
from relgui.analysis.results import plot_times, step_values, time_table
from relgui.laws.base import Array
from relgui.model import traits
from relgui.model.project import Project
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, PlotGrid, Table, WorkingStep
from relgui.report.results.repair_notes import repair_notes as repair_notes
from relgui.report.results.repaired_blocks import block_availabilities, steady_state_tables
from relgui.report.results.tables import time_heading, time_text, written_out
from relgui.report.working.availability_steps import (
    downtime_parts,
    element_availability_steps,
    frequency_parts,
)
from relgui.report.working.maintenance_steps import maintenance_steps
from relgui.report.working.repair_steps import independent_state_parts, mission_parts, series_parts
from relgui.report.working.solution_steps import brief_working
from relgui.studies.study import SheetSection, StepwiseStudy, StudySubject
from relgui.text.approximate import format_approximate, format_approximate_probability
from relgui.text.availability import format_availability, format_downtime, format_duration
from relgui.text.catalogue import N_, _
from relgui.text.numbers import NO_VALUE, format_exact, format_number
from relgui.text.units import format_time, rate_unit

_MAX_WORKED_ITEMS = 30


class RepairStudy(StepwiseStudy):
    """It has no command of its own: `calc` prints its indices."""

    summary = N_("availability and the other indices with repair")
    section = SheetSection("repair", N_("With repair"), place=50)
    handles = (*traits.LIFE_TRAITS, traits.REPAIR, *traits.DEPENDENCE)
    leaves_out = (traits.MARKED_FAILED,)
    maintenance = "handled"
    cannot_solve = (*traits.SHORTS_AND_PHASES, traits.PROOF_TESTS)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return bool(subject.results and subject.results.repair)

    def run(self, subject: StudySubject) -> list[WorkingStep]:
        require_repair(subject.analysis)
        assert subject.results
        analysis = subject.analysis
        repair = subject.results.repair or RepairAnalysis(analysis)  # it refuses proof tests
        steps = repair_steps(analysis, repair, is_brief=subject.profile == "solution")
        if subject.profile == "report" or len(analysis.items) > _MAX_WORKED_ITEMS:
            return steps
        derivation = list(_derivation(subject, repair))
        if subject.on_sheet:
            return derivation + steps
        return steps + derivation


def _derivation(subject: StudySubject, repair: RepairAnalysis) -> Iterator[WorkingStep]:
    """Where availability is the question, the solution has worked it out already."""
    analysis = subject.analysis
    long_run = subject.long_run or long_run_of(analysis)
    if repair.is_maintained:
        if long_run and not subject.long_run:
            yield from maintenance_steps(long_run)
        return
    sections: dict[str, Iterable[DocumentPart]] = {}
    if subject.long_run and not subject.on_sheet:
        yield from element_availability_steps(subject.long_run, only_groups=True)
    elif long_run and not subject.long_run:
        sections[_("Working: the steady availability")] = [
            *brief_working(analysis, long_run),
            *downtime_parts(long_run),
            *frequency_parts(long_run),
        ]
    if long_run:
        sections[_("Working: the number of units down")] = independent_state_parts(long_run)
    sections[_("Working: availability over the mission")] = [
        *mission_parts(analysis, repair),
        *series_parts(analysis, repair),
    ]
    for title, parts in sections.items():
        if listed := list(parts):
            yield WorkingStep(title, listed)


def repair_steps(
    analysis: Analysis, repair: RepairAnalysis, is_brief: bool = False
) -> list[WorkingStep]:
    """A solution `is_brief`: it has no table over time, and its working has each block's K."""
    project = analysis.project
    table = repair_table(project, repair)
    indices: list[DocumentPart] = [table] if table.rows else []
    indices += map(Paragraph, repair_notes(analysis, repair))
    steps = [WorkingStep(_("Indices with repair"), indices)]
    if over_time := list(_over_time(analysis, repair, with_table=not is_brief)):
        steps.append(WorkingStep(_("Availability over time"), over_time))
    if any(repair.steady.values()) and (not is_brief or len(analysis.items) > _MAX_WORKED_ITEMS):
        blocks = list(block_availabilities(project, repair))
        steps.append(WorkingStep(_("Availability of each block"), blocks))
    if states := list(steady_state_tables(repair)):
        steps.append(WorkingStep(_("Steady states of the groups"), states))
    return steps


def repair_table(project: Project, repair: RepairAnalysis) -> Table:
    rows = [*_long_run_rows(project, repair), *_mission_rows(project, repair)]
    if repair.is_maintained:  # the notes say what only a simulation gives
        rows = [row for row in rows if row[1] != NO_VALUE]
    return Table([_("Index with repair"), _("Value")], rows)


def _long_run_rows(project: Project, repair: RepairAnalysis) -> Iterator[tuple[str, str]]:
    indices, unit = repair.indices, project.time_unit
    K = format_availability(*indices.availability) if indices.availability else NO_VALUE
    yield _("Steady availability, K"), K
    yield _("Downtime, (1 − K)·8760 h"), format_downtime(annual_downtime(indices))
    yield _("System MTBF (mean up time), K/ω"), format_duration(indices.mean_up_time, unit)
    yield _("System MDT (mean down time), (1 − K)/ω"), format_duration(indices.mean_down_time, unit)
    yield _("Failure frequency, ω") + f", {rate_unit(unit)}", format_number(indices.frequency)
    if indices.if_switched_off:
        title = _("K if all is switched off during a repair, 1/(1 + Σλ/μ)")
        yield title, format_availability(*indices.if_switched_off)


def _mission_rows(project: Project, repair: RepairAnalysis) -> Iterator[tuple[str, str]]:
    time, now = time_text(project, project.mission_time), np.array([float(project.mission_time)])
    yield _("Availability at t = {time}, A(t)", time=time), _at_one_time(repair.availability(now))
    mean = failures = NO_VALUE
    if means := repair.over_mission:
        mean = _probability_text(means.availability, means.unavailability, means.error)
        failures = format_approximate(means.failures, means.failures_error)
    yield _("Mean availability over {time}", time=time), mean
    yield _("Expected system failures in {time}", time=time), failures
    title = _("Chance of no system failure by t = {time}, with repair", time=time)
    yield title, _at_one_time(repair.reliability(now))
    title = _("Mean time to first failure, with repair")
    yield title, _mean_time_text(repair.until_failure.mean_time, project.time_unit)
    title = _("Interval reliability: up at a random moment and for {time} more", time=time)
    yield title, _at_one_time(repair.interval_reliability)
    if repair.indices.readiness and repair.readiness_applies:
        title = _("Operational readiness, K·P({time})", time=time)
        yield title, _probability_text(*repair.indices.readiness, repair.indices.readiness_error)


def _at_one_time(found: tuple[Array, Array, Array] | None) -> str:
    if found is None:
        return NO_VALUE
    return _probability_text(*(row.item() for row in found))


def _probability_text(value: float, complement: float, error: float) -> str:
    if error:
        return format_approximate_probability(value, complement, error)
    return format_availability(value, complement)


def _mean_time_text(mean: MeanTime | None, unit: str) -> str:
    if mean is None:
        return NO_VALUE
    if mean.error:
        return format_time(format_approximate(mean.value, mean.error), unit)
    return format_duration(mean.value, unit)


def repair_json(repair: RepairAnalysis, times: Array) -> dict[str, Any]:
    unknown, indices = [None] * len(times), repair.indices
    availability, reliability = repair.availability(times), repair.reliability(times)
    interval, means = repair.interval_reliability, repair.over_mission
    values = {
        "A": availability.A.tolist() if availability else unknown,
        "U": availability.U.tolist() if availability else unknown,
        "A_error": availability.error.tolist() if availability else unknown,
        "P_with_repair": reliability.P.tolist() if reliability else unknown,
        "Q_with_repair": reliability.Q.tolist() if reliability else unknown,
        "availability": indices.availability.P if indices.availability else None,
        "failure_frequency": indices.frequency,
        "mean_up_time": indices.mean_up_time,
        "mean_down_time": indices.mean_down_time,
        "downtime_hours_per_year": annual_downtime(indices),
        "readiness": indices.readiness.P if indices.readiness else None,
        "mttf_with_repair": indices.first_failure,
        "interval_reliability": interval.P.item() if interval else None,
        "mean_availability": means.availability if means else None,
        "mean_unavailability": means.unavailability if means else None,
        "expected_failures": means.failures if means else None,
    }
    if reliability and reliability.error.any():
        values["P_with_repair_error"] = reliability.error.tolist()
    if (mean_time := repair.until_failure.mean_time) and mean_time.error:
        values["mttf_with_repair_error"] = mean_time.error
    if interval and interval.error.any():
        values["interval_reliability_error"] = interval.error.item()
    if means and (means.error or means.failures_error):
        values["mean_availability_error"] = means.error
        values["expected_failures_error"] = means.failures_error
    return values


def _over_time(
    analysis: Analysis, repair: RepairAnalysis, with_table: bool
) -> Iterator[DocumentPart]:
    table, heading = time_table(analysis), time_heading(analysis.project)
    available = _("A(t)")
    sources = {available: repair.availability, _("P(t) with repair"): repair.reliability}
    t, times = plot_times(table), step_values(table)
    if curves := {name: pair for name, source in sources.items() if (pair := source(t))}:
        lines = [(name, pair[0]) for name, pair in curves.items()]
        if repair.until_failure.approximated() and not repair.until_failure.unsolved():
            lines[-1] = _("P(t) with repair, approximate"), lines[-1][1]
        lines.append((_("P(t) without repair"), analysis.curves(t).P))
        plots = [Plot(heading, _("Probability"), t, lines)]
        if available in curves:
            plots.append(Plot(heading, f"1 − {available}", t, [(available, curves[available][1])]))
        yield PlotGrid(plots, caption=_("Availability and reliability over time"))
        if not with_table:
            return
        columns = {
            name: map(written_out, *rows) for name in curves if (rows := sources[name](times))
        }
        yield Table([heading, *columns], list(zip(map(format_exact, times), *columns.values())), 0)


STUDY = RepairStudy()
