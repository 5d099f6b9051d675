"""The state graphs of the diagram and of its groups, with Kolmogorov's equations."""

from relgui.model import traits
from relgui.report.document.parts import WorkingStep
from relgui.report.working.state_steps import state_steps
from relgui.studies.study import SheetSection, StepwiseStudy, StudySubject
from relgui.text.catalogue import N_


class StateGraphsStudy(StepwiseStudy):
    summary = N_("state graphs and Kolmogorov's equations")
    section = SheetSection("states", N_("State graphs"), place=20)
    handles = (*traits.LIFE_TRAITS, traits.REPAIR, traits.COMMON_CAUSE)
    leaves_out = (traits.MARKED_FAILED,)
    cannot_solve = (traits.LOAD_SHARING, *traits.SHORTS_AND_PHASES, traits.PROOF_TESTS)

    def run(self, subject: StudySubject) -> list[WorkingStep]:
        return state_steps(subject.analysis, subject.profile)


STUDY = StateGraphsStudy()
