"""Will it act on demand? PFDavg, what it comes from, and how often to test."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from msgspec.structs import replace

from relgui.analysis.safety import SafetyAnalysis, solved_safety
from relgui.analysis.safety_parts import SafetyPart, parts_with_pfd
from relgui.model import traits
from relgui.model.distinct_names import node_name
from relgui.model.project import Project
from relgui.model.sheet_settings import SheetProfile
from relgui.report.document.parts import DocumentPart, Paragraph, PlotGrid, Table, WorkingStep
from relgui.report.results import safety as wording
from relgui.report.results.tables import time_text
from relgui.report.working.dependence_steps import dependence_steps
from relgui.report.working.safety_steps import pfd_working, simplified_formulas
from relgui.studies.study import SheetSection, StepwiseStudy, Study, StudySetting, StudySubject
from relgui.synthesis.proof_interval import LongestInterval, longest_interval
from relgui.text.catalogue import N_, _
from relgui.text.lists import listed
from relgui.text.numbers import format_number
from relgui.text.units import time_unit


@dataclass(frozen=True)
class DemandResults:
    """Each of the `parts` comes with its own PFDavg."""

    safety: SafetyAnalysis
    parts: list[tuple[SafetyPart, float]]
    longest: LongestInterval | None

    @property
    def design(self) -> Project:
        return self.safety.analysis.design


class SafetyStudy(Study[DemandResults]):
    summary = N_("PFDavg, its parts, and the longest test interval")
    command = "safety"
    section = SheetSection("safety", N_("Failure on demand"), place=5)
    settings = (StudySetting("target_pfd", "--target", N_("the greatest PFDavg allowed"), "PFD"),)
    handles = (*traits.LIFE_TRAITS, traits.REPAIR, traits.PROOF_TESTS, *traits.DEPENDENCE)
    leaves_out = (traits.MARKED_FAILED,)
    cannot_solve = traits.SHORTS_AND_PHASES
    answers_for_safety = True

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        return replace(project, target_pfd=values.get("target_pfd", project.target_pfd))

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return bool(subject.results and subject.results.safety)

    def run(self, subject: StudySubject) -> DemandResults:
        safety = (subject.results and subject.results.safety) or solved_safety(subject.analysis)
        target, longest = subject.project.target_pfd, None
        if target and safety.tested:
            longest = longest_interval(safety, target)
        return DemandResults(safety, parts_with_pfd(safety), longest)

    def document(self, result: DemandResults) -> Iterator[DocumentPart]:
        plot = wording.sawtooth_plot([(_("System"), result.safety)], with_mean=True)
        yield PlotGrid([plot], caption=_("The chance to fail on demand, and its mean"))
        yield from _tables(result)

    def sheet_parts(self, result: DemandResults, profile: SheetProfile) -> Iterator[DocumentPart]:
        yield from self.document(result)
        yield from simplified_formulas(result.safety, result.parts)

    def console_texts(self, result: DemandResults) -> Iterator[str]:
        yield "; ".join(wording.safety_headline(result.safety))
        yield from super().console_texts(result)

    def notes(self, result: DemandResults, in_json: bool) -> Iterator[str]:
        yield wording.band_caveat()
        yield from wording.assumptions(result.safety)

    def steps(self, result: DemandResults, project: Project) -> list[WorkingStep]:
        parts = [*_tables(result), Paragraph(wording.band_caveat())]
        return [WorkingStep(self.heading(project), parts)]

    def working(self, result: DemandResults) -> Iterator[DocumentPart]:
        return StepwiseStudy().document(safety_steps(result.safety))

    def findings(self, result: DemandResults) -> Iterator[str]:
        if text := _interval_text(result):
            yield text

    def json(self, result: DemandResults) -> dict[str, Any]:
        safety, longest = result.safety, result.longest
        parts = [
            {
                "blocks": [item.id for item in part.items],
                "pfd": pfd,
                "simplified": part.vote and part.vote.simplified_pfd,
            }
            for part, pfd in result.parts
        ]
        blocks = [
            {"id": item.id, "path": list(item.path[:-1]), "pfd": own, "pfd_saved": saved}
            for item, own, saved in safety.by_item
        ]
        return {
            "pfd": safety.pfd,
            "error": safety.error,
            "risk_reduction": safety.risk_reduction,
            "sil_band": safety.sil_band,
            "parts": parts,
            "subsystems": safety.by_subsystem,
            "blocks": blocks,
            "interval_factor": longest.factor if longest and not longest.is_missed else None,
        }


def safety_steps(safety: SafetyAnalysis) -> list[WorkingStep]:
    return [*dependence_steps(safety.analysis), WorkingStep("PFDavg", list(pfd_working(safety)))]


def _tables(result: DemandResults) -> Iterator[DocumentPart]:
    safety = result.safety
    if text := _interval_text(result):
        yield Paragraph(text)
        if result.longest and not result.longest.is_missed and result.longest.factor < math.inf:
            yield _intervals_table(result, result.longest.factor)
    if len(result.parts) > 1 or any(part.vote for part, _pfd in result.parts):
        yield Paragraph(_("The function fails if any of these parts does."))
        yield wording.parts_table(safety, result.parts)
    if safety.by_subsystem:
        yield wording.subsystems_table(safety)
    if len(safety.analysis.items) > 1:
        yield Paragraph(_("Blocks that back each other up claim the same share."))
        yield wording.blocks_table(safety)


def _interval_text(result: DemandResults) -> str:
    if not result.longest:
        return ""
    factor, pfd = result.longest.factor, format_number(result.longest.pfd, 4)
    if factor == math.inf:
        return _(
            "The target is met with no proof test within the mission: PFDavg = {pfd}.", pfd=pfd
        )
    shortest = min(each.proof_test.interval for each in result.safety.tested if each.proof_test)
    interval = time_text(result.design, _rounded_down(shortest * factor))
    if result.longest.is_missed:
        return _(
            "More frequent tests do not meet the target: even with the shortest interval at "
            "{interval}, PFDavg = {pfd}.",
            interval=interval,
            pfd=pfd,
        )
    return _(
        "The target is met with the test intervals at up to {factor} times the present ones, "
        "which makes the shortest {interval}.",
        factor=format_number(factor, 4),
        interval=interval,
    )


def _rounded_down(time: float) -> float:
    step = 10.0 ** (math.floor(math.log10(time)) - 3)
    return float(f"{math.floor(time / step + 1e-9) * step:.4g}")


def _intervals_table(result: DemandResults, factor: float) -> Table:
    design, by_interval = result.design, dict[float, list[str]]()
    for block in result.safety.tested:
        if block.proof_test and block.id in design.home:
            by_interval.setdefault(block.proof_test.interval, []).append(
                node_name(design, block.id)
            )
    rows = [
        [listed(names, 6), format_number(now, 6), format_number(_rounded_down(now * factor), 4)]
        for now, names in sorted(by_interval.items())[: wording.MAX_ROWS]
    ]
    unit = time_unit(design.time_unit)
    header = [_("Blocks"), f"{_('Test interval')}, {unit}", f"{_('Longest')}, {unit}"]
    return Table(header, rows, caption=_("The longest intervals that meet the target"))


STUDY = SafetyStudy()
