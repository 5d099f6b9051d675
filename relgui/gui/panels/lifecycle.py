"""The life cycle: its settings, Run and Stop, and its results."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from relgui.editing.typed_data import parse_count
from relgui.errors import InputError
from relgui.gui.panels.document import DocumentPanel
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import EntryField, finish_typing
from relgui.gui.widgets.labels import plain_label
from relgui.gui.workspace import Workspace
from relgui.lifecycle import simulation
from relgui.lifecycle.results import LifeCycleResults
from relgui.model.maintenance import MAX_RUNS, MAX_SEED, MIN_RUNS
from relgui.report.document.parts import WorkingStep
from relgui.report.lifecycle.summary import life_cycle_headline
from relgui.studies.study import Study, StudySubject
from relgui.text.catalogue import _
from relgui.text.numbers import format_number, parse_share


def _parse_precision(text: str) -> float | None:
    """The field is in per cent, with the sign or without it."""
    return parse_share(f"{text.strip().removesuffix('%')}%") if text.strip() else None


_PARSERS: dict[str, Callable[[str], float | None]] = {
    "runs": lambda text: int(parse_count(text, MAX_RUNS, MIN_RUNS)),
    "precision": _parse_precision,
    "seed": lambda text: int(parse_count(text, MAX_SEED, 0)),
}


class LifeCyclePanel(DocumentPanel):
    """Run saves the settings. From then on the view follows every edit, and the sheet has it."""

    needs_results = False  # the structure may be too complex for the exact method

    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        self._so_far: LifeCycleResults | None = None
        super().__init__(workspace, study)
        self.steps.setFixedWidth(190)
        watch = QTimer(self, interval=200)
        watch.timeout.connect(self._show_progress)
        watch.start()
        workspace.changed.connect(self._show_settings)
        self._show_settings()

    def controls(self) -> list[QWidget]:
        self.run, self.stop = button(_("Run"), self._run), button(_("Stop"), self._stop)
        self.clear = button(
            _("Clear"), partial(self.workspace.configure, _("Clear"), lifecycle=None)
        )
        self.clear.setToolTip(_("Take the life cycle off the sheet, the variants and the sweep."))
        titles = {"runs": _("Runs"), "precision": _("or until ±, %"), "seed": _("Seed")}
        self.fields = {key: EntryField(partial(self._set, key), 84) for key in titles}
        self.fields["precision"].setToolTip(_("Stop once the downtime is known as well as this."))
        widgets: list[QWidget] = [self.run, self.stop]
        for key, field in self.fields.items():
            field.setAccessibleName(titles[key])
            field.refused.connect(self.workspace.status_message)
            widgets += [plain_label(titles[key]), field]
        return [*widgets, self.clear]

    def compute(self, subject: StudySubject) -> list[WorkingStep]:
        project, settings = subject.project, subject.project.lifecycle
        if settings is None:
            raise InputError(
                _(
                    "Run follows the system through many missions, event by event, for any laws: "
                    "availability, outages, costs, the load of teams and stock-outs."
                )
            )
        self._so_far = None
        if not simulation.kept_life_cycles([project], settings):
            for results in simulation.simulate_life_cycle([project], settings):
                self._so_far = results[0]
            simulation.keep_life_cycles(results)
        return super().compute(subject)

    def present(self, content: list[WorkingStep]) -> None:
        super().present(content)
        self._show_progress()
        self.workspace.simulated.emit()

    def _set(self, key: str, text: str, merge: object) -> None:
        project = self.workspace.project
        values = {**self.study.saved_values(project), key: _PARSERS[key](text)}
        settings = self.study.configured(project, values).lifecycle
        self.workspace.configure(_("Life cycle"), merge, lifecycle=settings)

    def _run(self) -> None:
        finish_typing()
        settings = self.study.configured(self.workspace.project, {}).lifecycle
        if self.workspace.project.lifecycle:
            self.refresh(anew=True)
        self.workspace.configure(_("Life cycle"), lifecycle=settings)

    def _stop(self) -> None:
        """What was done so far becomes the result, and its number of runs the setting."""
        self._worker.cancel()
        so_far = self._so_far
        if so_far is None or so_far.plant.design is not self.workspace.project:
            self._say(_("Stopped."))
            return
        stopped = simulation.as_stopped(so_far)
        simulation.keep_life_cycles([stopped])
        self.workspace.configure(_("Stop"), lifecycle=stopped.settings)
        self.refresh(anew=True)

    def _show_progress(self) -> None:
        is_running = self._worker.busy and self.workspace.project.lifecycle is not None
        self.stop.setEnabled(is_running)
        self.run.setEnabled(not is_running and not self.ready)
        if not is_running or not self.message.isVisible():
            return
        if so_far := self._so_far:
            values = "; ".join(life_cycle_headline(so_far))
            self.message.setText(_("Runs so far: {n}; {values}.", n=so_far.runs, values=values))
        else:
            self.message.setText(_("Starting… The very first start compiles, for up to a minute."))

    def _show_settings(self) -> None:
        values = self.study.saved_values(self.workspace.project)
        for key in ("runs", "seed"):
            self.fields[key].show_value(str(values[key]))
        precision = values["precision"]
        self.fields["precision"].show_value(format_number(100 * precision, 10) if precision else "")
        self.clear.setEnabled(self.workspace.project.lifecycle is not None)
