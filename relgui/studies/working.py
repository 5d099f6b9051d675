"""The solution step by step: each reduction and each pivot, with its formula and its numbers."""

from relgui.analysis.safety_parts import parts_with_pfd
from relgui.model import traits
from relgui.report.document.parts import WorkingStep
from relgui.report.working.safety_steps import simplified_formulas
from relgui.report.working.solution_steps import working_steps
from relgui.studies.safety import safety_steps
from relgui.studies.study import SheetSection, StepwiseStudy, StudySubject
from relgui.text.catalogue import N_, _


class WorkingStudy(StepwiseStudy):
    summary = N_("the solution step by step")
    section = SheetSection("working", N_("Solution"), place=10)
    handles = (*traits.LIFE_TRAITS, *traits.DEPENDENCE, *traits.SHORTS_AND_PHASES)
    leaves_out = (traits.REPAIR, traits.MARKED_FAILED, traits.PROOF_TESTS)
    handles_for_availability = (traits.REPAIR,)
    maintenance = "handled"
    answers_for_safety = True

    def belongs_on_sheet(self, subject: StudySubject) -> bool:
        """The section on demand has its own working."""
        return not subject.project.asks_safety

    def run(self, subject: StudySubject) -> list[WorkingStep]:
        if subject.results and (safety := subject.results.asked_safety):
            steps = safety_steps(safety)
            if formulas := list(simplified_formulas(safety, parts_with_pfd(safety))):
                steps.append(WorkingStep(_("The simplified formulas"), formulas))
            return steps
        return working_steps(subject.analysis, subject.long_run, subject.on_sheet)


STUDY = WorkingStudy()
