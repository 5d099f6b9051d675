"""What each block must reach for the system to meet its target."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from relgui.model import traits
from relgui.model.project import Element, Project
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.results.allocation import AllocationReport, allocation_report, allocation_values
from relgui.report.results.tables import warnings
from relgui.report.writers.plain_text import aligned_text
from relgui.studies.study import SheetSection, Study, StudySetting, StudySubject
from relgui.synthesis.allocation.methods import METHODS
from relgui.synthesis.allocation.problem import AllocationProblem, target_kind
from relgui.synthesis.allocation.requirements import TARGETS
from relgui.text.availability import parse_availability
from relgui.text.catalogue import N_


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
        StudySetting("compare_methods", "--compare", N_("Compare methods"), read=None),
        StudySetting(
            "allocation",
            "--method",
            N_("by default the project's"),
            choices={key: method.title for key, method in METHODS.items()},
        ),
    )
    project_keys = ("target_mttf", "target_availability")
    handles = (*traits.LIFE_TRAITS, traits.REPAIR)
    leaves_out = (traits.MARKED_FAILED,)

    def configured(self, project: Project, values: Mapping[str, Any]) -> Project:
        for kind, (_title, key) in TARGETS.items():
            if key in values:
                values = {**values, "allocate_for": kind}
        return replace(project, **values)

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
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
        return "" if result.allocation else result.note

    def document(self, result: AllocationReport) -> Iterator[DocumentPart]:
        yield Paragraph(result.note)
        if not result.allocation:
            return
        yield result.table
        if result.bars:
            yield result.bars
        if result.comparison:
            yield result.comparison
        if result.left_out:
            yield Paragraph(result.left_out)

    def console_texts(self, result: AllocationReport) -> Iterator[str]:
        yield result.note
        yield aligned_text(result.table)
        if result.comparison:
            yield aligned_text(result.comparison)

    def notes(self, result: AllocationReport, in_json: bool) -> Iterator[str]:
        if in_json:
            yield result.note
        yield from warnings(result.analysis)
        if result.left_out:
            yield result.left_out

    def json(self, result: AllocationReport) -> dict[str, Any]:
        assert result.allocation
        return allocation_values(result.allocation)


STUDY = AllocationStudy()
