"""The results with repair, each named as such, with their assumptions."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.repair import RepairAnalysis, annual_downtime
from relgui.analysis.results import plot_times, step_values, time_table
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.markov.state_graph import MAX_STATES
from relgui.model import traits
from relgui.model.naming import label
from relgui.model.project import Project
from relgui.renewal.availability import MAX_ERROR
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, PlotGrid, Table, WorkingStep
from relgui.report.results.tables import time_heading, time_text, written_out
from relgui.studies.study import SheetSection, StepwiseStudy, StudySubject
from relgui.text.approximate import format_approximate_probability
from relgui.text.catalogue import N_, _
from relgui.text.lists import listed
from relgui.text.numbers import NO_VALUE, format_exact, format_number, format_probability
from relgui.text.units import rate_unit, time_unit


class RepairStudy(StepwiseStudy):
    """It has no command of its own: `calc` prints its indices."""

    summary = N_("availability and the other indices with repair")
    section = SheetSection("repair", N_("With repair"), place=50)
    handles = (*traits.LIFE_TRAITS, traits.REPAIR)
    leaves_out = (traits.MARKED_FAILED,)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return bool(subject.results and subject.results.repair)

    def run(self, subject: StudySubject) -> list[WorkingStep]:
        if not subject.results or not subject.results.repair:
            raise InputError(
                _(
                    "Nothing is repaired yet. Select blocks and give them a law of repair in the "
                    "inspector."
                )
            )
        return repair_steps(subject.analysis, subject.results.repair)


def repair_steps(analysis: Analysis, repair: RepairAnalysis) -> list[WorkingStep]:
    project = analysis.project
    indices: list[DocumentPart] = [
        repair_table(project, repair),
        *map(Paragraph, repair_notes(analysis, repair)),
    ]
    steps = [WorkingStep(_("Indices with repair"), indices)]
    if over_time := list(_over_time(analysis, repair)):
        steps.append(WorkingStep(_("Availability over time"), over_time))
    return [*steps, WorkingStep(_("Availability of each block"), list(_members(analysis, repair)))]


def repair_table(project: Project, repair: RepairAnalysis) -> Table:
    def chance(pair: tuple[float, float] | None) -> str:
        return format_probability(*pair, 9) if pair else NO_VALUE

    i, t = repair.indices, time_unit(project.time_unit)
    mission, now = time_text(project, project.mission_time), np.array([float(project.mission_time)])
    A = P = NO_VALUE
    if found := repair.availability(now):
        up, down, error = (row.item() for row in found)
        A = format_approximate_probability(up, down, error) if error else chance((up, down))
    if unfailed := repair.reliability(now):
        P = chance((unfailed[0].item(), unfailed[1].item()))
    readiness = chance(i.readiness)
    if i.readiness and i.readiness_error:
        readiness = format_approximate_probability(*i.readiness, i.readiness_error)
    rows = [
        (_("Availability at t = {time}, A(t)", time=mission), A),
        (_("Steady availability, K"), chance(i.availability)),
        (
            _("Failure frequency, w") + f", {rate_unit(project.time_unit)}",
            format_number(i.frequency),
        ),
        (_("Mean up time, K/w") + f", {t}", format_number(i.mean_up_time)),
        (_("Mean down time, (1 − K)/w") + f", {t}", format_number(i.mean_down_time)),
        (_("Downtime, hours in a year of 8760"), format_number(annual_downtime(i))),
        (_("Operational readiness, K·P({time})", time=mission), readiness),
        (_("Chance of no system failure by t = {time}, with repair", time=mission), P),
        (_("Mean time to first failure, with repair") + f", {t}", format_number(i.first_failure)),
    ]
    if i.if_switched_off:
        rows.append(
            (_("K if all is switched off during a repair, 1/(1 + Σλ/μ)"), chance(i.if_switched_off))
        )
    return Table([_("Index with repair"), _("Value")], rows)


def repair_json(repair: RepairAnalysis, times: Array) -> dict[str, Any]:
    unknown, indices = [None] * len(times), repair.indices
    availability, reliability = repair.availability(times), repair.reliability(times)
    return {
        "A": availability.A.tolist() if availability else unknown,
        "A_error": availability.error.tolist() if availability else unknown,
        "P_with_repair": reliability[0].tolist() if reliability else unknown,
        "availability": indices.availability[0] if indices.availability else None,
        "failure_frequency": indices.frequency,
        "mean_up_time": indices.mean_up_time,
        "mean_down_time": indices.mean_down_time,
        "downtime_hours_per_year": annual_downtime(indices),
        "readiness": indices.readiness[0] if indices.readiness else None,
        "mttf_with_repair": indices.first_failure,
    }


def repair_notes(analysis: Analysis, repair: RepairAnalysis) -> Iterator[str]:
    yield _(
        "Assumptions with repair: all is sound at t = 0; a failure is noticed at once, and repair "
        "makes a unit as good as new; each block or group has its own crews, one for each unit "
        "unless limited, who take failed units in listed order; the rest goes on working and "
        "failing while the system is down. P, Q, f, λ and MTTF are without repair."
    )
    if never := [label(e) for e in analysis.elements if not e.repair]:
        yield _(
            "Never repaired, so in the long run as good as their P at infinity: {blocks}.",
            blocks=listed(never, 10),
        )
    if unknown := [label(e) for e in repair.without_curve]:
        yield _(
            "Availability is left out. In a group, or under limited crews, it needs constant rates"
            " and at most {n} states; and a block must have no working window: {blocks}.",
            n=MAX_STATES,
            blocks=listed(unknown, 10),
        )
    elif numerical := [label(e) for e in repair.by_renewal]:
        yield _(
            "A(t) is approximate: the renewal equation is solved to ±{error} for each unit of "
            "{blocks}. Where that cannot be reached, it is left out.",
            error=format_number(MAX_ERROR),
            blocks=listed(numerical, 10),
        )
    if repair.indices.availability is None:
        yield _("The steady indices cannot be calculated for this diagram.")
    elif not repair.indices.frequency:
        yield _(
            "In the long run the system changes state no more, so it has no mean up or down time."
        )
    else:
        if repair.may_stay_down:
            yield _(
                "There is no mean down time: a block that is never repaired may keep the system "
                "down for good. K and the downtime a year count that chance too."
            )
        if repair.may_stay_up:
            yield _(
                "There is no mean up time: a block that may never fail may keep the system up for "
                "good."
            )
    if repair.until_failure is None:
        yield _(
            "The time to first failure with repair needs constant rates and at most {n} working "
            "states, so it is left out.",
            n=MAX_STATES,
        )
    elif math.isinf(repair.until_failure.mean_time_to_failure):
        yield _("The mean time to first failure with repair is infinite, or beyond 1e308.")


def _over_time(analysis: Analysis, repair: RepairAnalysis) -> Iterator[DocumentPart]:
    table, heading = time_table(analysis), time_heading(analysis.project)
    sources = {"A(t)": repair.availability, _("P(t) with repair"): repair.reliability}
    t, times = plot_times(table), step_values(table)
    if curves := {name: pair for name, source in sources.items() if (pair := source(t))}:
        lines = [(name, pair[0]) for name, pair in curves.items()]
        lines.append((_("P(t) without repair"), analysis.curves(t).P))
        plots = [Plot(heading, _("Probability"), t, lines)]
        if "A(t)" in curves:
            plots.append(Plot(heading, "1 − A(t)", t, [("A(t)", curves["A(t)"][1])]))
        yield PlotGrid(plots)
        columns = {
            name: map(written_out, *rows) for name in curves if (rows := sources[name](times))
        }
        yield Table([heading, *columns], list(zip(map(format_exact, times), *columns.values())), 0)


def _members(analysis: Analysis, repair: RepairAnalysis) -> Iterator[DocumentPart]:
    yield Paragraph(
        _(
            "A unit has K = T/(T + τ), with T its mean life and τ its mean time to repair; for "
            "constant rates that is μ/(λ + μ). A group, or a block with few crews, is solved by "
            "its "
            "state graph. The system's K is its formula for P with each K in place of p, and w = Σ"
            " (∂K/∂Kᵢ)·wᵢ."
        )
    )
    rows = [
        (label(e), format_probability(s[0], s[1], 9), format_number(s[2]))
        if (s := repair.steady[e.id])
        else (label(e), NO_VALUE, NO_VALUE)
        for e in analysis.elements
    ]
    yield Table([_("Block"), "K", f"w, {rate_unit(analysis.project.time_unit)}"], rows)


STUDY = RepairStudy()
