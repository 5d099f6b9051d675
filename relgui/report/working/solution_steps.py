"""The solution step by step, as a student must hand it in."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.downtime import LongRun
from relgui.report.document.parts import DocumentPart, Paragraph, WorkingStep
from relgui.report.working.availability_steps import (
    downtime_parts,
    element_availability_steps,
    frequency_parts,
)
from relgui.report.working.closed_forms import TIME_FUNCTION_LABEL, closed_forms
from relgui.report.working.dependence_steps import dependence_steps
from relgui.report.working.element_steps import element_steps
from relgui.report.working.life_steps import (
    gamma_life_parts,
    mttf_parts,
    spread_parts,
    survival_parts,
)
from relgui.report.working.maintenance_steps import maintenance_steps
from relgui.report.working.phase_steps import phase_steps
from relgui.report.working.rate_steps import rate_parts
from relgui.report.working.reduction_steps import ReductionSteps
from relgui.report.working.short_steps import short_steps
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, format_number


def working_steps(
    analysis: Analysis, long_run: LongRun | None = None, on_sheet: bool = False
) -> list[WorkingStep]:
    """Work out the steady availability if there is a `long_run`, and otherwise the mission.

    Only a sheet shows all the steps together, so only there does one refer to another.
    """
    if not analysis.project.is_one_structure:
        return list(_steps_of_phases_or_shorts(analysis))
    if long_run and long_run.repair.is_maintained:
        return [*dependence_steps(analysis), *maintenance_steps(long_run)]
    reductions = ReductionSteps(analysis, long_run)
    steps = list(_up_to_the_system(analysis, long_run, reductions))
    steps[-1] = replace(steps[-1], parts=[*steps[-1].parts, Paragraph(_rounding_note(analysis))])
    if long_run:
        sections = _long_run_sections(long_run)
    elif reductions.is_summarised:
        return steps
    else:
        sections = _mission_sections(analysis, on_sheet)
    for title, parts in sections.items():
        if listed := list(parts):
            steps.append(WorkingStep(title, listed))
    return steps


def brief_working(analysis: Analysis, long_run: LongRun | None = None) -> Iterator[DocumentPart]:
    """Yield the blocks and the reductions down to P or K, without headings or figures."""
    steps: Iterable[WorkingStep]
    if long_run and long_run.repair.is_maintained:
        steps = working_steps(analysis, long_run)
    elif analysis.project.is_one_structure:
        reductions = ReductionSteps(analysis, long_run, with_figures=False)
        steps = _up_to_the_system(analysis, long_run, reductions)
    else:
        steps = _steps_of_phases_or_shorts(analysis)
    for step in steps:
        yield Paragraph(f"{step.title}:")
        yield from step.parts


def _steps_of_phases_or_shorts(analysis: Analysis) -> Iterator[WorkingStep]:
    if analysis.project.phases:
        yield from phase_steps(analysis)
    else:
        yield from dependence_steps(analysis)
        yield from short_steps(analysis)


def _up_to_the_system(
    analysis: Analysis, long_run: LongRun | None, reductions: ReductionSteps
) -> Iterator[WorkingStep]:
    yield from dependence_steps(analysis)
    if long_run:
        yield from element_availability_steps(long_run, only_groups=reductions.is_summarised)
    else:
        yield from element_steps(analysis, only_groups=reductions.is_summarised)
    yield from reductions.steps()


def _rounding_note(analysis: Analysis) -> str:
    if analysis.error:
        return _(
            "A group was solved numerically, so these values are right only to ±{error}.",
            error=format_number(analysis.error, 2),
        )
    return _("All digits are carried, so a last digit may differ from that found by hand.")


def _long_run_sections(long_run: LongRun) -> dict[str, Iterable[DocumentPart]]:
    return {
        _("Downtime a year"): downtime_parts(long_run),
        _("Failure frequency and mean times"): frequency_parts(long_run),
    }


def _mission_sections(analysis: Analysis, on_sheet: bool) -> dict[str, Iterable[DocumentPart]]:
    project = analysis.project
    formulas = list(closed_forms(analysis))
    sections: dict[str, Iterable[DocumentPart]] = {_("The closed formula"): formulas}
    label = ""
    if on_sheet and any(getattr(part, "label", "") for part in formulas):
        label = TIME_FUNCTION_LABEL
    if not analysis.ages or not analysis.items:
        return sections
    gamma_title = _("γ-percent life, γ = {gamma} %", gamma=format_exact(project.gamma))
    sections[_("Failure density and failure rate")] = rate_parts(analysis, label)
    sections[_("Mean time to failure")] = [*mttf_parts(analysis, label), *spread_parts(analysis)]
    sections[gamma_title] = gamma_life_parts(analysis, project.gamma, label)
    if project.age is not None:
        sections[_("Conditional reliability")] = survival_parts(analysis, project.age)
    return sections
