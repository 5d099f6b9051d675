"""What each block must reach for the system to meet its target."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from relgui.model import traits
from relgui.model.project import Element, Project
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.results.allocation import AllocationView, allocation_values, allocation_view
from relgui.report.results.tables import warnings
from relgui.report.writers.plain_text import aligned
from relgui.studies.study import Setting, SheetSection, Study, Subject
from relgui.synthesis.allocation.methods import METHODS
from relgui.synthesis.allocation.problem import AllocationProblem
from relgui.synthesis.allocation.requirements import TARGETS
from relgui.text.catalogue import N_


class AllocationStudy(Study[AllocationView]):
    summary = N_("what each block must reach for a target P")
    command = "allocate"
    section = SheetSection("allocation", N_("Allocation"), place=90)
    settings = (
        Setting(
            "target",
            "--target",
            N_("the required P; by default the project's"),
            "P",
            rival_group="target",
        ),
        Setting("target_mttf", "--mttf", metavar="T", rival_group="target"),
        Setting("target_availability", "--availability", metavar="K", rival_group="target"),
        Setting("compare_methods", "--compare", N_("Compare methods"), read=None),
        Setting(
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

    def belongs_on_sheet(self, subject: Subject) -> bool:
        _title, key = TARGETS[subject.project.allocate_for]
        return getattr(subject.project, key) is not None

    def elements(self, subject: Subject) -> Sequence[Element]:
        return subject.project.elements  # blocks with no data yet have no analysis

    def left_out_traits(self, project: Project) -> Collection[traits.Trait]:
        if project.allocate_for == "availability":
            return self.leaves_out
        return (traits.REPAIR, *self.leaves_out)

    def run(self, subject: Subject) -> AllocationView:
        solved = None
        if subject.results and subject.results.analysis:
            solved = subject.results.analysis.solved_structure
        return allocation_view(AllocationProblem(subject.project, solved))

    def refusal(self, result: AllocationView) -> str:
        return "" if result.allocation else result.note

    def document(self, result: AllocationView) -> Iterator[DocumentPart]:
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

    def console_texts(self, result: AllocationView) -> Iterator[str]:
        yield result.note
        yield aligned(result.table)
        if result.comparison:
            yield aligned(result.comparison)

    def notes(self, result: AllocationView, in_json: bool) -> Iterator[str]:
        if in_json:
            yield result.note
        yield from warnings(result.analysis)
        if result.left_out:
            yield result.left_out

    def json(self, result: AllocationView) -> dict[str, Any]:
        assert result.allocation
        return allocation_values(result.allocation)


STUDY = AllocationStudy()
