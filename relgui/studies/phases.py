"""A mission in phases: how far it gets, and in which phase it is lost."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from relgui.analysis.analysis import Analysis
from relgui.analysis.phase_results import PhaseResult, phase_results
from relgui.analysis.results import plot_curves
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.naming import phase_name
from relgui.report.document.parts import DocumentPart, Paragraph, Plot, PlotGrid, Table
from relgui.report.results import tables
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.text.catalogue import N_, _
from relgui.text.numbers import format_exact, format_number


@dataclass(frozen=True)
class MissionByPhase:
    analysis: Analysis
    phases: list[PhaseResult]
    plot: Plot | None


class PhasesStudy(Study[MissionByPhase]):
    summary = N_("P at the end of each phase of the mission")
    command = "phases"
    section = SheetSection("phases", N_("Phases"), place=34)
    handles = (*traits.LIFE_TRAITS, *traits.DEPENDENCE, traits.PHASES)
    leaves_out = (traits.MARKED_FAILED,)
    cannot_solve = (traits.REPAIR, traits.PROOF_TESTS, traits.SHORTS)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return bool(subject.project.phases)

    def run(self, subject: StudySubject) -> MissionByPhase:
        if not subject.project.phases:
            raise InputError(_("The mission has no phases yet."))
        plot = None
        if subject.results and subject.profile == "report":  # the others plot all the curves
            curves = plot_curves(subject.results)
            is_flat = curves[0].curves.Q.max() < tables.VISIBLE_Q
            plot = tables.plots(subject.project, curves)["Q" if is_flat else "P"]
        return MissionByPhase(subject.analysis, phase_results(subject.analysis), plot)

    def document(self, result: MissionByPhase) -> Iterator[DocumentPart]:
        yield results_table(result)
        yield Paragraph(
            _(
                "A phase is lost at its start if it needs blocks whose failure did no harm "
                "before. P at a boundary is that of the phase which ends there."
            )
        )
        if result.plot:
            yield PlotGrid([result.plot], caption=_("The mission over time"))

    def findings(self, result: MissionByPhase) -> Iterator[str]:
        losses = [phase.lost_at_start + phase.lost_within for phase in result.phases]
        if len(losses) > 1 and any(losses):
            yield _(
                "The riskiest phase is “{phase}”, with {percent} % of the failures.",
                phase=phase_name(result.analysis.design, losses.index(max(losses))),
                percent=format_number(100 * max(losses) / sum(losses), 3),
            )

    def json(self, result: MissionByPhase) -> dict[str, Any]:
        keys = "end", "P", "Q", "lost_at_start", "lost_within"
        phases = [
            {"name": saved.name} | {key: getattr(phase, key) for key in keys}
            for saved, phase in zip(result.analysis.design.phases, result.phases)
        ]
        return {"phases": phases, "error": result.analysis.error}


def results_table(result: MissionByPhase) -> Table:
    design, error = result.analysis.design, result.analysis.error
    header = [_("Phase"), tables.time_heading(design), "P", "Q"]
    rows = [
        [
            phase_name(design, j),
            format_exact(phase.end),
            tables.written_out(phase.P, phase.Q, error),
            *(
                tables.number_cell(Q, error, 4)
                for Q in (phase.Q, phase.lost_at_start, phase.lost_within)
            ),
        ]
        for j, phase in enumerate(result.phases)
    ]
    header += _("Lost at its start"), _("Lost in its course")
    return Table(header, rows, caption=_("The mission at the end of each phase"))


STUDY = PhasesStudy()
