"""A Monte Carlo estimate: the answer past the exact method's limit, and a cross-check before it."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from relgui.editing.typed_data import parse_count
from relgui.errors import InputError
from relgui.gui.panels.document import DocumentPanel
from relgui.gui.widgets.fields import EntryField
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.model.project import MAX_SEED, MAX_TRIALS, Simulation
from relgui.report.document.parts import WorkingStep
from relgui.report.results.tables import cross_check, estimate_text
from relgui.studies.simulation import SimulationStudy
from relgui.studies.study import Study, StudySubject
from relgui.text.catalogue import _
from relgui.text.markup import typesetting


class _LivesPanel(DocumentPanel):
    """The curve and the MTTF take far longer than P, so they wait until they are in sight."""

    needs_results = False
    shows_the_rest = True

    def compute(self, subject: StudySubject) -> list[WorkingStep]:
        assert isinstance(self.study, SimulationStudy)
        if not subject.results or not subject.results.estimate:
            raise InputError("")
        with typesetting():
            result = self.study.answer(subject)
            parts = [*self.study.life_parts(result), *self.study.working(result)]
        if not parts:
            raise InputError("")
        return [WorkingStep(_("Over time"), parts)]

    def present(self, content: list[WorkingStep]) -> None:
        super().present(content)
        self.left_out.hide()  # the estimate above has said it


class SimulationPanel(QWidget):
    """The estimate is among the project's results, because the summary line may need it."""

    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__()
        self._workspace, self._study = workspace, study
        self.setWhatsThis(_(study.summary))
        self.enabled = QCheckBox(_("Estimate P by simulation"))
        self.enabled.clicked.connect(lambda on: self._set(Simulation() if on else None))
        self.trials, self.seed = EntryField(self._set_trials, 110), EntryField(self._set_seed, 110)
        self.outcome = plain_label(wrap=True)
        controls = row(
            self.enabled,
            plain_label(_("Trials")),
            self.trials,
            plain_label(_("Seed")),
            self.seed,
            None,
        )
        self.lives = _LivesPanel(workspace, study)
        layout = column(controls, self.outcome, self.lives, None)
        layout.setStretchFactor(self.lives, 100)
        layout.setContentsMargins(6, 4, 6, 2)
        self.setLayout(layout)
        for field in (self.trials, self.seed):
            field.refused.connect(workspace.status_message)
        workspace.changed.connect(self._refresh)
        workspace.results_changed.connect(self._refresh)
        self._refresh()

    @property
    def _settings(self) -> Simulation:
        return self._workspace.project.simulation or Simulation()

    def _set(self, settings: Simulation | None, merge: object = None) -> None:
        self._workspace.configure(_("Simulation"), merge, simulation=settings)

    def _set_trials(self, text: str, merge: object) -> None:
        self._set(Simulation(int(parse_count(text, MAX_TRIALS)), self._settings.seed), merge)

    def _set_seed(self, text: str, merge: object) -> None:
        self._set(Simulation(self._settings.trials, int(parse_count(text, MAX_SEED))), merge)

    def _refresh(self) -> None:
        project, results = self._workspace.project, self._workspace.results
        self.enabled.setChecked(bool(project.simulation))
        self.trials.show_value(str(self._settings.trials))
        self.seed.show_value(str(self._settings.seed))
        if not project.simulation:
            text = _(
                "Random trials of the diagram as drawn: an independent check on the exact result."
            )
        elif not results or not results.complete or results.project is not project:
            text = _("Calculating…")
        elif results.estimate:
            left_out = self._study.left_out(StudySubject(project, results))
            text = "\n".join([estimate_text(results.estimate), cross_check(results), *left_out])
        else:
            text = results.problems[0].message
        self.outcome.setText(text)
        self.lives.setVisible(bool(project.simulation and project.is_one_structure))
