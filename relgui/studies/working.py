"""The solution step by step: each reduction and each pivot, with its formula and its numbers."""

from relgui.model import traits
from relgui.report.document.parts import WorkingStep
from relgui.report.working.solution_steps import working_steps
from relgui.studies.study import SheetSection, StepwiseStudy, StudySubject
from relgui.text.catalogue import N_


class WorkingStudy(StepwiseStudy):
    summary = N_("the solution step by step")
    section = SheetSection("working", N_("Solution"), place=10)
    handles = traits.LIFE_TRAITS
    leaves_out = (traits.REPAIR, traits.MARKED_FAILED)
    handles_for_availability = (traits.REPAIR,)

    def run(self, subject: StudySubject) -> list[WorkingStep]:
        return working_steps(subject.analysis, subject.long_run, subject.on_sheet)


STUDY = WorkingStudy()
