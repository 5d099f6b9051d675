"""The indices for each value of one parameter: an answer key, or a study of sensitivity."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from relgui.errors import InputError
from relgui.model import traits
from relgui.model.project import Element, Project, Sweep
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, PlotGrid, Table
from relgui.report.lifecycle.comparison import (
    cheapest_finding,
    compared_json,
    comparison_parts,
    sweep_plots,
)
from relgui.report.results.design_downtime import downtime_heading, duration_heading
from relgui.report.results.goal import varied_symbol
from relgui.report.results.safety import band_caveat, pfd_text, safety_cells
from relgui.report.results.tables import VISIBLE_Q, number_cell, time_heading, written_out
from relgui.report.writers.plain_text import aligned_text, console_texts
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.synthesis.life_cycle_comparison import ComparedLifeCycle
from relgui.synthesis.sweep import SweepPoint, run_sweep, sweep_life_cycles
from relgui.text.catalogue import N_, _
from relgui.text.numbers import NO_VALUE, format_exact, format_number, parse_number
from relgui.text.units import rate_unit, time_unit

_MAX_LISTED_REFUSALS = 3
_STEADY_KEYS = {
    "availability": "K",
    "downtime_hours_per_year": "downtime",
    "mean_up_time": "mtbf",
    "mean_down_time": "mdt",
}


class SweptParameter(NamedTuple):
    name: str
    points: list[SweepPoint]
    table: Table
    plots: list[Plot]
    notes: list[str]
    life_cycles: Sequence[ComparedLifeCycle] = ()

    @property
    def is_exact(self) -> bool:
        """This is false where only the simulation answers the project's question."""
        return not self.life_cycles or not all(point.refusal for point in self.points)

    @property
    def simulated_plots(self) -> list[Plot]:
        values = np.array([point.value for point in self.points])
        return sweep_plots(self.life_cycles, self.name, values)


def _read_sweep(text: str) -> Sweep:
    name, _equals, numbers = text.partition("=")
    if numbers.count(":") != 2:
        raise InputError(_("Type it like N=1:30:1."))
    start, stop, step = map(parse_number, numbers.split(":"))
    return Sweep(start, stop, step, name.strip())


class SweepStudy(Study[SweptParameter]):
    summary = N_("the indices for each value of a parameter")
    command = "sweep"
    section = SheetSection("sweep", N_("Sweep"), place=60)
    settings = (
        StudySetting(
            "sweep", "--over", N_("by default the project's"), "NAME=FROM:TO:STEP", _read_sweep
        ),
    )
    handles = (*traits.LIFE_TRAITS, traits.REPAIR, *traits.DEPENDENCE, *traits.SHORTS_AND_PHASES)
    leaves_out = (traits.MARKED_FAILED, traits.PROOF_TESTS)
    maintenance = "handled"
    answers_for_safety = True

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        return replace(project, **values)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return subject.project.sweep is not None

    def heading(self, project: Project) -> str:
        assert project.sweep
        return _("Sweep over {name}", name=project.sweep.parameter)

    def sought(self, project: Project) -> str:
        assert project.sweep
        return _("how the indices depend on {name}", name=project.sweep.parameter)

    def elements(self, subject: StudySubject) -> Sequence[Element]:
        return subject.project.elements  # the present value need not give a result

    def run(self, subject: StudySubject) -> SweptParameter:
        project = subject.project
        if not project.sweep:
            raise InputError(_("The project has no sweep. Give one, like --over N=1:30:1."))
        name, points = project.sweep.parameter, run_sweep(project, project.sweep)
        notes = _refusal_notes(name, points)
        if project.asks_safety:
            columns, plots = list(map(_safety_cells, points)), _safety_plots(name, points)
            notes += [*_withheld_notes(points), band_caveat()]
        elif project.asks_availability and any(point.steady for point in points):
            columns = [_downtime_cells(project, point) for point in points]
            plots = _downtime_plots(project, name, points)
            notes += _withheld_notes(points)
        else:
            columns = _mission_columns(project, points)
            plots = _mission_plots(project, name, points)
            notes += _error_notes(points)
            notes += _withheld_notes(points, only={variant.name for variant in project.variants})
            if project.asks_availability:
                notes.append(_("No value gives an availability, so these are without repair."))
        for point, cells in zip(points, columns):
            cells |= _sought_cells(point)
        table, life_cycles = (
            _table(name, points, columns),
            sweep_life_cycles(project, project.sweep),
        )
        return SweptParameter(name, points, table, plots, notes, life_cycles)

    def refusal(self, result: SweptParameter) -> str:
        is_simulated = any(each.results for each in result.life_cycles)
        if is_simulated or any(point.indices for point in result.points):
            return ""
        return result.points[0].refusal

    def document(self, result: SweptParameter) -> Iterator[DocumentPart]:
        if result.is_exact:
            yield result.table
            yield from map(Paragraph, result.notes)
            if result.plots:
                yield PlotGrid(result.plots)
        yield from comparison_parts(result.life_cycles, result.name)
        if plots := result.simulated_plots:
            yield PlotGrid(plots, caption=_("The life cycles, simulated"))

    def findings(self, result: SweptParameter) -> Iterator[str]:
        return cheapest_finding(result.life_cycles, result.name)

    def console_texts(self, result: SweptParameter) -> Iterator[str]:
        if result.is_exact:
            yield aligned_text(result.table)
        yield from console_texts(comparison_parts(result.life_cycles, result.name))

    def notes(self, result: SweptParameter, in_json: bool) -> Iterator[str]:
        yield from result.notes

    def json(self, result: SweptParameter) -> dict[str, Any]:
        points = result.points
        values: dict[str, Any] = {
            "parameter": result.name,
            "values": [point.value for point in points],
            "times": [point.time for point in points],
        }
        for key in ("P", "Q", "hazard", "mttf", "error", "hazard_error", "mttf_error"):
            values[key] = [getattr(point.indices, key, None) for point in points]
        steady = [point.steady for point in points]
        for key, index in _STEADY_KEYS.items():
            values[key] = [getattr(each, index, None) for each in steady]
        if any(point.on_demand for point in points):
            values["mean_unavailability"] = [_pfd(point, "") for point in points]
        if result.life_cycles:
            values["lifecycle"] = list(compared_json(result.life_cycles))
        return values


def _table(name: str, points: Sequence[SweepPoint], columns: Sequence[dict[str, str]]) -> Table:
    """Each point has its cells in `columns`, by their headings."""
    header = list(dict.fromkeys(title for cells in columns for title in cells))
    rows = [
        [format_exact(point.value), *(cells.get(title, NO_VALUE) for title in header)]
        for point, cells in zip(points, columns)
    ]
    return Table(
        [name, *header], rows, 0, marked={i for i, point in enumerate(points) if point.refusal}
    )


def _sought_cells(point: SweepPoint) -> dict[str, str]:
    """With the value found for each sought variant, the table is the key to a term paper."""
    return {
        f"{varied_symbol(sought)}: {title}": number_cell(sought.found.value, sought.value_error, 6)
        for title, sought in point.sought.items()
        if sought.found
    }


def _refusal_notes(name: str, points: Sequence[SweepPoint]) -> list[str]:
    refusals = [
        f"{name} = {format_exact(point.value)}: {point.refusal}"
        for point in points
        if point.refusal
    ]
    notes = refusals[:_MAX_LISTED_REFUSALS]
    if len(refusals) > len(notes):
        notes.append(_("…and {n} more.", n=len(refusals) - len(notes)))
    return notes


def _withheld_notes(points: Sequence[SweepPoint], only: set[str] | None = None) -> list[str]:
    reasons = {title: reason for point in points for title, reason in point.withheld.items()}
    return [f"{title}: {why}" for title, why in reasons.items() if only is None or title in only]


def _error_notes(points: Sequence[SweepPoint]) -> list[str]:
    notes = []
    errors = [i.error for point in points for i in (point.indices, *point.others.values()) if i]
    if error := max(errors, default=0):
        notes.append(
            _(
                "Some values are approximate: P is right to ±{error}. Each has its own error "
                "beside it, unless that is below its last digit.",
                error=format_number(error, 2),
            )
        )
    return notes


def _pfd(point: SweepPoint, title: str) -> float:
    return point.on_demand[title].pfd if title in point.on_demand else math.nan


def _safety_cells(point: SweepPoint) -> dict[str, str]:
    others = {f"PFDavg: {name}": pfd_text(each) for name, each in point.on_demand.items() if name}
    return safety_cells(point.on_demand.get("")) | others


def _safety_plots(name: str, points: Sequence[SweepPoint]) -> list[Plot]:
    titles = dict.fromkeys(title for point in points for title in point.on_demand)
    if len(points) < 2 or not titles:
        return []
    lines = [(title or _("System"), np.array([_pfd(p, title) for p in points])) for title in titles]
    return [Plot(name, "PFDavg", np.array([point.value for point in points]), lines)]


def _downtime_plots(project: Project, name: str, points: Sequence[SweepPoint]) -> list[Plot]:
    """The first plot is of the downtime. The last, of K, is only where K is visibly below 1."""
    if len(points) < 2:
        return []
    designs = {_("System"): [point.steady for point in points]}
    for title in dict.fromkeys(title for point in points for title in point.steady_others):
        designs[title] = [point.steady_others.get(title) for point in points]
    values = np.array([point.value for point in points])
    headings = {
        "downtime": downtime_heading(),
        "mtbf": duration_heading(_("MTBF"), project),
        "mdt": duration_heading(_("MDT"), project),
    }
    if any(point.steady and point.steady.availability.Q >= VISIBLE_Q for point in points):
        headings["K"] = _("Availability")
    plots = []
    for key, heading in headings.items():
        lines = [
            (title, np.array([getattr(steady, key, None) for steady in design], dtype=float))
            for title, design in designs.items()
        ]
        if any(np.isfinite(line).any() for _title, line in lines):
            plots.append(Plot(name, heading, values, lines))
    return plots


def _downtime_cells(project: Project, point: SweepPoint) -> dict[str, str]:
    if not (steady := point.steady):
        return {}
    mtbf_heading = duration_heading(_("MTBF"), project)
    cells = {
        _("Availability"): written_out(*steady.availability),
        downtime_heading(): format_number(steady.downtime, 4),
        mtbf_heading: format_number(steady.mtbf),
        duration_heading(_("MDT"), project): format_number(steady.mdt, 4),
    }
    for title, other in point.steady_others.items():
        cells[f"{downtime_heading()}: {title}"] = format_number(other.downtime, 4)
    for title, other in point.steady_others.items():
        cells[f"{mtbf_heading}: {title}"] = format_number(other.mtbf)
    return cells


def _mission_plots(project: Project, name: str, points: Sequence[SweepPoint]) -> list[Plot]:
    """The first plot is of P, or of Q where P is so near 1 that its curve would be flat."""
    solved = [point.indices for point in points if point.indices]
    if len(points) < 2 or not solved:
        return []
    designs = {_("System"): [point.indices for point in points]}
    for title in dict.fromkeys(title for point in points for title in point.others):
        designs[title] = [point.others.get(title) for point in points]

    def plot(key: str, heading: str) -> Plot:
        lines = [
            (title, np.array([getattr(indices, key, None) for indices in design], dtype=float))
            for title, design in designs.items()
        ]
        return Plot(name, heading, np.array([point.value for point in points]), lines)

    key = "Q" if max(indices.Q for indices in solved) < VISIBLE_Q else "P"
    plots = [plot(key, key)]
    if any(indices.mttf and math.isfinite(indices.mttf) for indices in solved):
        plots.append(plot("mttf", _mttf_heading(project)))
    return plots


def _mission_columns(project: Project, points: Sequence[SweepPoint]) -> list[dict[str, str]]:
    """The time has a column only if it varies."""
    columns = [_mission_cells(project, point) for point in points]
    if len({point.time for point in points if point.indices}) == 1:
        for cells in columns:
            cells.pop(time_heading(project), None)
    return columns


def _mission_cells(project: Project, point: SweepPoint) -> dict[str, str]:
    if not (i := point.indices) or point.time is None:
        return {}
    cells = {"P": written_out(i.P, i.Q, i.error), "Q": written_out(i.Q, i.P, i.error)}
    if i.mttf is not None or i.mttf_error:
        cells[f"λ, {rate_unit(project.time_unit)}"] = number_cell(i.hazard, i.hazard_error)
        cells[_mttf_heading(project)] = number_cell(i.mttf, i.mttf_error, 6)
    if i.gamma_life is not None:
        heading = duration_heading(_("T<sub>γ</sub>"), project)
        cells[heading] = number_cell(i.gamma_life, i.gamma_life_error, 7)
    if point.steady:
        cells[_("Availability")] = written_out(*point.steady.availability)
    for title, other in point.others.items():
        cells[f"P: {title}"] = written_out(other.P, other.Q, other.error)
    for title, other in point.others.items():
        if other.mttf is not None:
            heading = f"{_mttf_heading(project)}: {title}"
            cells[heading] = number_cell(other.mttf, other.mttf_error, 6)
    return {time_heading(project): format_exact(point.time)} | cells


def _mttf_heading(project: Project) -> str:
    return f"{_('MTTF')}, {time_unit(project.time_unit)}"


STUDY = SweepStudy()
