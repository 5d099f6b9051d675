"""The system over time, beside its baseline, its marked failures and chosen blocks.

For a mission these are P, Q, f and λ. For availability they are A(t), 1 − A(t), and the chance of
no outage so far, all with repair.
"""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.repair import RepairAnalysis
from relgui.analysis.results import Results, plot_curves, plot_times, step_values, time_table
from relgui.analysis.safety import SafetyAnalysis
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model import traits
from relgui.model.naming import label
from relgui.model.project import Question
from relgui.model.sheet_settings import SheetProfile
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, PlotGrid
from relgui.report.results import tables
from relgui.report.results.plot_bands import system_bands, with_bands
from relgui.report.results.safety import compared_systems, sawtooth_plot
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.text.catalogue import N_, _
from relgui.text.markup import reference
from relgui.text.numbers import format_number

# Each curve's key, and its symbol.
SYMBOLS = {
    "P": "P",
    "Q": "Q",
    "f": "f",
    "hazard": "λ",
    "A": "A",
    "U": "U",
    "no_outage": "R",
}
# The curves that have bands, and whether each is the chance to work.
_BANDED = {"P": True, "Q": False, "A": True, "U": False}


@dataclass(frozen=True)
class CurvePlots:
    """The system's line comes first in each plot. `complements` holds 1 − y of each probability."""

    analysis: Analysis
    plots: dict[str, Plot]
    complements: dict[str, list[Array]]
    band_notes: Sequence[str] = ()

    def undrawn_note(self, line: int, keys: Iterable[str]) -> str:
        """Name the plots that lack a line, which would otherwise seem to lie under another."""
        symbols = [
            f"{SYMBOLS[key]}(t)" for key in keys if np.isnan(self.plots[key].lines[line][1]).all()
        ]
        return _("{name}: not calculated", name=", ".join(symbols)) if symbols else ""


class CurvesStudy(Study[CurvePlots]):
    summary = N_("P, Q, f and λ over time")
    section = SheetSection("over_time", N_("Over time"), place=40, profiles=("solution", "full"))
    handles = (
        *traits.LIFE_TRAITS,
        traits.MARKED_FAILED,
        *traits.DEPENDENCE,
        *traits.SHORTS_AND_PHASES,
        *traits.DATA_SPREAD,
    )
    leaves_out = (traits.REPAIR, traits.PROOF_TESTS)
    handles_for_availability = (traits.REPAIR,)
    maintenance = "handled"
    answers_for_safety = True

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        """The section on repair plots a system's availability, but compares it with nothing."""
        project = subject.project
        if subject.long_run or project.asks_safety:
            return bool(project.baseline or project.marked_failed or project.overlay)
        return subject.analysis.ages

    def run(self, subject: StudySubject) -> CurvePlots:
        return with_system_bands(self.lines(subject), subject.question)

    def lines(self, subject: StudySubject) -> CurvePlots:
        """These are the plots without their bands, which take longer."""
        assert subject.results
        if subject.results.asked_safety:
            return _safety_plots(subject.results, subject.analysis)
        if subject.long_run:
            return _availability_plots(subject.results, subject.analysis)
        if not subject.analysis.ages:
            raise InputError(_("There is nothing to plot: no block's P depends on time."))
        curves = plot_curves(subject.results)
        complements = {"P": [each.Q for _name, each in curves]}
        complements["Q"] = [each.P for _name, each in curves]
        return CurvePlots(subject.analysis, tables.plots(subject.project, curves), complements)

    def document(self, result: CurvePlots) -> Iterator[DocumentPart]:
        analysis = result.analysis
        plots = {key: plot for key, plot in result.plots.items() if key != "A"}
        symbols = ", ".join(f"{SYMBOLS[key]}(t)" for key in plots)
        caption = _("{symbols} over time", symbols=symbols)
        yield PlotGrid(list(plots.values()), caption=caption, label="curves")
        for line, (name, _y) in enumerate(next(iter(plots.values())).lines):
            if note := result.undrawn_note(line, plots):
                yield Paragraph(f"{name} ({note}).")
        yield from map(Paragraph, result.band_notes)
        if "P" in result.plots:
            curves = analysis.curves(step_values(time_table(analysis)))
            table = tables.curves_table(analysis.project, curves)
            yield dataclasses.replace(table, caption=_("The system over time"), label="times")

    def sheet_parts(self, result: CurvePlots, profile: SheetProfile) -> Iterator[DocumentPart]:
        if "P" in result.plots:
            yield Paragraph(
                _(
                    "Figure {n} plots the indices over time, and table {m} gives their values.",
                    n=reference("curves"),
                    m=reference("times"),
                )
            )
        yield from self.document(result)


def with_system_bands(curves: CurvePlots, question: Question) -> CurvePlots:
    banded = [key for key in curves.plots if key in _BANDED]
    if not banded:
        return curves
    if "P" in curves.plots:  # they stand for a question that has no exact answer
        question = "mission"
    bands, notes = system_bands(curves.analysis, question, curves.plots[banded[0]].x)
    plots = {key: with_bands(curves.plots[key], bands, _BANDED[key]) for key in banded}
    return dataclasses.replace(curves, plots=curves.plots | plots, band_notes=notes)


def _availability_plots(results: Results, analysis: Analysis) -> CurvePlots:
    assert results.repair
    systems = [(_("System"), results.repair)]
    if results.baseline and results.baseline_long_run:
        systems.append((_("Baseline"), RepairAnalysis(results.baseline)))
    if results.what_if:
        systems.append((_("With the marked blocks failed"), RepairAnalysis(results.what_if)))
    for element in analysis.elements:
        if element.id in results.project.overlay:
            systems.append((label(element), RepairAnalysis(analysis.alone(element.id))))

    times = plot_times(time_table(analysis))
    unknown = np.full((3, len(times)), np.nan)
    values: dict[str, list[Array]] = {"A": [], "U": [], "no_outage": [], "outage": []}
    errors = dict.fromkeys(("A", "U", "no_outage"), 0.0)
    for _name, repair in systems:
        A, U, error = repair.availability(times) or unknown
        errors["A"] = errors["U"] = max(errors["A"], np.nan_to_num(error).max())
        no_outage, outage, error = repair.reliability(times) or unknown
        errors["no_outage"] = max(errors["no_outage"], np.nan_to_num(error).max())
        for key, curve in zip(values, (A, U, no_outage, outage)):
            values[key].append(curve)

    headings = {
        "A": _("Availability A(t)"),
        "U": _("Unavailability U(t)"),
        "no_outage": _("Chance of no outage, R(t)"),
    }
    for key, largest in errors.items():
        if largest:
            headings[key] += f" ± {format_number(largest, 2)}"
    names, x_label = [name for name, _repair in systems], tables.time_heading(results.project)
    plots = {
        key: Plot(x_label, heading, times, list(zip(names, values[key])))
        for key, heading in headings.items()
        if np.isfinite(values[key][0]).any()
    }
    if not plots and results.repair.is_maintained:
        raise InputError(_("Only a simulation gives A(t) here: see Results → Life cycle."))
    if not plots:
        raise InputError(_("A(t) cannot be calculated to its accuracy over this range of times."))
    complements = {"A": values["U"], "U": values["A"], "no_outage": values["outage"]}
    return CurvePlots(analysis, plots, complements)


def _safety_plots(results: Results, analysis: Analysis) -> CurvePlots:
    systems = compared_systems(results)
    for element in analysis.elements:
        if element.id in results.project.overlay:
            systems.append((label(element), SafetyAnalysis(analysis.alone(element.id))))
    plot = sawtooth_plot(systems)
    return CurvePlots(analysis, {"U": plot}, {"U": [1 - U for _name, U in plot.lines]})


STUDY = CurvesStudy()
