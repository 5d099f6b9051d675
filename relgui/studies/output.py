"""The mean output of a system whose blocks have capacities."""

from collections.abc import Iterator
from typing import NamedTuple

from relgui.analysis.maintenance.output import MeanOutput, mean_output
from relgui.errors import InputError
from relgui.model import traits
from relgui.model.project import Project
from relgui.report.document.parts import DocumentPart
from relgui.report.results.maintenance import output_parts, output_text
from relgui.studies.study import SheetSection, Study, StudySubject
from relgui.text.catalogue import N_, _


class ProjectOutput(NamedTuple):
    project: Project
    output: MeanOutput


class OutputStudy(Study[ProjectOutput]):
    """It has no command of its own: `calc` prints the mean."""

    summary = N_("the mean output, from the capacities and the demand")
    section = SheetSection("output", N_("Mean output"), place=51)
    handles = (*traits.LIFE_TRAITS, traits.REPAIR, traits.COMMON_CAUSE, traits.LOAD_SHARING)
    leaves_out = (traits.MARKED_FAILED,)
    cannot_solve = (*traits.SHORTS_AND_PHASES, traits.PROOF_TESTS)
    maintenance = "handled"

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        return bool(subject.results and subject.results.output)

    def run(self, subject: StudySubject) -> ProjectOutput:
        if not subject.project.has_capacities:
            raise InputError(
                _(
                    "No block has a capacity. Select blocks, and choose Add… → Capacity in the "
                    "inspector."
                )
            )
        known = subject.results and subject.results.output
        return ProjectOutput(subject.project, known or mean_output(subject.analysis))

    def document(self, result: ProjectOutput) -> Iterator[DocumentPart]:
        return output_parts(*result)

    def findings(self, result: ProjectOutput) -> Iterator[str]:
        yield output_text(*result)

    def sought(self, project: Project) -> str:
        return _("the mean output")


STUDY = OutputStudy()
