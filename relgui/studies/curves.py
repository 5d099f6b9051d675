"""P, Q, f and λ over time, beside those of the baseline and of chosen blocks."""

from collections.abc import Iterator
from dataclasses import dataclass

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.results import plot_curves, step_values, time_table
from relgui.errors import InputError
from relgui.model import traits
from relgui.report.document.parts import DocumentPart, PlotGrid
from relgui.report.results import tables
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.text.catalogue import N_, _


@dataclass(frozen=True)
class NamedCurves:
    """The system's curves come first."""

    analysis: Analysis
    curves: list[tuple[str, Curves]]


class CurvesStudy(Study[NamedCurves]):
    summary = N_("P, Q, f and λ over time")
    section = SheetSection("over_time", N_("Over time"), place=40)
    handles = (*traits.LIFE_TRAITS, traits.MARKED_FAILED)
    leaves_out = (traits.REPAIR,)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return subject.analysis.ages

    def run(self, subject: StudySubject) -> NamedCurves:
        assert subject.results
        if not subject.analysis.ages:
            raise InputError(_("There is nothing to plot: no block's P depends on time."))
        return NamedCurves(subject.analysis, plot_curves(subject.results))

    def document(self, result: NamedCurves) -> Iterator[DocumentPart]:
        analysis, project = result.analysis, result.analysis.project
        yield PlotGrid(list(tables.plots(project, result.curves).values()))
        yield tables.curves_table(project, analysis.curves(step_values(time_table(analysis))))


STUDY = CurvesStudy()
