"""What each block must reach for the system to meet its target."""

import dataclasses
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.model import traits
from relgui.model.design_settings import AllocationBudget
from relgui.model.project import Element, Project
from relgui.model.sheet_settings import SheetProfile
from relgui.report.design.allocation_notes import (
    agree_sentence,
    check_sentences,
    margin_sentence,
    parts_hint,
    shortfall_text,
    task_text,
)
from relgui.report.design.allocation_table import compact_table, full_table
from relgui.report.design.allocation_working import allocation_working
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.results.allocation import AllocationReport, allocation_report, allocation_values
from relgui.report.results.tables import warnings
from relgui.report.writers.plain_text import aligned_text
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.synthesis.allocation.margins import ItemMargin
from relgui.synthesis.allocation.methods import METHODS
from relgui.synthesis.allocation.problem import AllocationProblem, budget_of, target_kind
from relgui.synthesis.allocation.requirements import TARGETS
from relgui.text.availability import parse_availability
from relgui.text.catalogue import N_, _


def _is_made_up_for(items: Sequence[ItemMargin]) -> bool:
    """Tell whether the system, which is listed first, meets its target though some items miss."""
    system = items[0]
    return (
        system.margin is not None and not system.falls_short and any(i.falls_short for i in items)
    )


class AllocationStudy(Study[AllocationReport]):
    summary = N_("what each block must reach for the target")
    command = "allocate"
    section = SheetSection("allocation", N_("Allocation"), place=90)
    settings = (
        StudySetting(
            "target",
            "--target",
            N_("the required P; by default the project's"),
            "P",
            rival_group="target",
        ),
        StudySetting("target_mttf", "--mttf", metavar="T", rival_group="target"),
        StudySetting(
            "target_availability",
            "--availability",
            N_("the required availability, or a downtime like 1h/yr"),
            "K",
            parse_availability,
            rival_group="target",
        ),
        StudySetting(
            "cost", "--budget", N_("the greatest P within this cost"), "LIMIT", rival_group="target"
        ),
        StudySetting(
            "mass", "--mass", N_("the greatest P within this mass"), "LIMIT", rival_group="target"
        ),
        StudySetting("compare_methods", "--compare", N_("Compare methods"), read=None),
        StudySetting(
            "allocation",
            "--method",
            N_("by default the project's"),
            choices={key: method.title for key, method in METHODS.items()},
        ),
    )
    project_keys = ("target_mttf", "target_availability", "allocation_budget")
    handles = (*traits.LIFE_TRAITS, traits.REPAIR)
    leaves_out = (traits.MARKED_FAILED,)
    cannot_solve = (*traits.DEPENDENCE, *traits.SHORTS_AND_PHASES, traits.PROOF_TESTS)

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        """A target takes the place of a saved budget. A budget implies the method of least cost."""
        settings = dict(values)
        for kind, (_title, key) in TARGETS.items():
            if key in values:
                settings |= {"allocate_for": kind, "allocation_budget": None}
        for resource in ("cost", "mass"):
            if resource in values:
                if settings.setdefault("allocation", "least-cost") != "least-cost":
                    raise InputError(_("Only the method of least cost takes a budget."))
                settings["allocation_budget"] = AllocationBudget(settings.pop(resource), resource)
                settings["allocate_for"] = "P"
        return replace(project, **settings)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        if budget := budget_of(subject.project):
            return budget.limit is not None
        _title, key = TARGETS[target_kind(subject.project)]
        return getattr(subject.project, key) is not None

    def elements(self, subject: StudySubject) -> Sequence[Element]:
        return subject.project.elements  # blocks with no data yet have no analysis

    def left_out_traits(self, project: Project) -> Collection[traits.Trait]:
        if target_kind(project) == "availability":
            return self.leaves_out
        return (traits.REPAIR, *self.leaves_out)

    def run(self, subject: StudySubject) -> AllocationReport:
        solved = None
        if subject.results and subject.results.analysis:
            solved = subject.results.analysis.solved_structure
        return allocation_report(AllocationProblem(subject.project, solved))

    def refusal(self, result: AllocationReport) -> str:
        return result.refusal

    def sought(self, project: Project) -> str:
        if budget_of(project):
            return _("the P of each block that gives the greatest P within the budget")
        return _("what each block must reach for the target")

    def findings(self, result: AllocationReport) -> Iterator[str]:
        if not (allocation := result.allocation):
            return
        if allocation.problem.budget:
            yield " ".join([task_text(allocation), *check_sentences(allocation)])
        elif shortfall := shortfall_text(allocation, result.items):
            if _is_made_up_for(result.items):
                shortfall += " " + _("The others make up for that.")
            yield shortfall

    def working(self, result: AllocationReport) -> Iterator[DocumentPart]:
        if result.allocation:
            yield from allocation_working(result.allocation)

    def document(self, result: AllocationReport) -> Iterator[DocumentPart]:
        yield Paragraph(result.note)
        if not result.allocation:
            return
        table = full_table(result.problem, result.items, result.given_inputs)
        yield dataclasses.replace(table, caption=_("Requirements, predictions and margins"))
        if bars := result.bars:
            yield dataclasses.replace(bars, caption=_("Required against predicted"))
        yield from _comparison_parts(result)

    def sheet_parts(
        self, result: AllocationReport, profile: SheetProfile
    ) -> Iterator[DocumentPart]:
        allocation = result.allocation
        if profile != "report" or not allocation:
            yield from self.document(result)
            return
        table, left_out_rows = compact_table(result.problem, result.items)
        sentences = [
            task_text(allocation),
            *check_sentences(allocation),
            margin_sentence(allocation),
        ]
        if result.diagram_chances:
            sentences.append(agree_sentence(result.diagram_chances))
        if left_out_rows:
            sentences.append(_("Rows that only the full sheet has: {n}.", n=left_out_rows))
        yield Paragraph(" ".join(sentences))
        yield dataclasses.replace(table, caption=_("Requirements, predictions and margins"))
        yield from _comparison_parts(result)

    def console_texts(self, result: AllocationReport) -> Iterator[str]:
        yield result.note
        yield aligned_text(result.table)
        if comparison := result.comparison:
            yield aligned_text(comparison)

    def notes(self, result: AllocationReport, in_json: bool) -> Iterator[str]:
        if in_json:
            yield result.note
        if result.allocation and (hint := parts_hint(result.allocation)):
            yield f"{hint} (--method equal-parts)"
        yield from warnings(result.analysis)
        if result.left_out:
            yield result.left_out

    def json(self, result: AllocationReport) -> dict[str, Any]:
        assert result.allocation
        return allocation_values(result.allocation)


def _comparison_parts(result: AllocationReport) -> Iterator[DocumentPart]:
    if comparison := result.comparison:
        yield dataclasses.replace(comparison, caption=_("The requirements by each method"))


STUDY = AllocationStudy()
