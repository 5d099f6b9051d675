"""A study's view. It works out its content on a worker, and only while it is in sight."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QStackedWidget, QWidget

from relgui.analysis.analysis import Analysis
from relgui.analysis.results import Results
from relgui.errors import InputError
from relgui.gui.application.theme import theme
from relgui.gui.application.workers import BackgroundWorker
from relgui.gui.widgets.fields import EntryField
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, holder, row
from relgui.gui.workspace import Workspace
from relgui.model.project import Project
from relgui.studies.study import Study, StudySubject
from relgui.text.catalogue import _


class _Answer(NamedTuple):
    content: Any
    left_out: str


class StudyPanel(QWidget):
    """With `shows_the_rest`, it goes on while nodes are loose. One that edits a design must not."""

    needs_results: ClassVar[bool] = True
    shows_the_rest = False

    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__()
        self.workspace, self.study = workspace, study
        self.setWhatsThis(_(study.summary))
        self.left_out = plain_label(wrap=True)
        self.left_out.hide()
        self.message = plain_label(wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.message)
        self._source: Analysis | None = None
        self._worker = BackgroundWorker(self)
        self._worker.produced.connect(self._take)
        self._worker.failed.connect(self._say)
        # Old content stays only as long as it takes quick work to replace it.
        self._stale = QTimer(self, singleShot=True, interval=150)
        self._stale.timeout.connect(self._hide_stale)
        workspace.results_changed.connect(self.refresh)

    def arrange(
        self, content: QBoxLayout, controls: QBoxLayout | None = None, inputs: QWidget | None = None
    ) -> None:
        """The controls, and the inputs at its side, stay when there is no content to show."""
        self._pages.addWidget(holder(content))
        middle = row()
        for widget in filter(None, (inputs, self._pages)):
            middle.addWidget(widget, 1)
        layout = column(middle, self.left_out)
        layout.setStretchFactor(middle, 1)
        if controls:
            layout.insertLayout(0, controls)
        layout.setContentsMargins(6, 4, 6, 2)
        layout.setSpacing(4)
        self.setLayout(layout)

    def range_fields(
        self, controls: QBoxLayout, commit: Callable[[str, str, object], None], width: int
    ) -> dict[str, EntryField]:
        """From, to and step, added to the controls. `commit` gets the key first."""
        fields = {key: EntryField(partial(commit, key), width) for key in ("start", "stop", "step")}
        for title, field in zip((_("From"), _("to"), _("step")), fields.values()):
            field.refused.connect(self.workspace.status_message)
            field.setAccessibleName(title)
            controls.addWidget(plain_label(title))
            controls.addWidget(field)
        return fields

    def compute(self, subject: StudySubject) -> Any:
        """Runs on a worker, so it must not touch a widget. InputError becomes the message."""
        return self.study.answer(subject)

    def _work_out(self, results: Results) -> _Answer:
        if self.needs_results and not results.analysis:
            raise InputError("\n".join(p.message for p in results.problems[:4] if p.blocking))
        subject = StudySubject(results.project, results)
        return _Answer(self.compute(subject), " ".join(self.study.left_out(subject)))

    def apply_design(self, title: str, design: Project) -> None:
        self.workspace.apply(title, design)
        self.workspace.redrawn.emit()

    def present(self, content: Any) -> None:
        raise NotImplementedError

    @property
    def ready(self) -> bool:
        results = self.workspace.results
        if not results or not results.complete or results.project is not self.workspace.project:
            return False
        return self._pages.currentIndex() == 1 and not self._worker.busy

    def refresh(self, anew: bool = False) -> None:
        results = self.workspace.shown_results if self.shows_the_rest else self.workspace.results
        analysis = results.analysis if results else None
        if anew:
            self._source = None
        if not self.isVisible() or (analysis and analysis is self._source):
            return
        self._worker.cancel()
        self._source = None
        if results and analysis and results.complete:
            self._source = analysis
            self._worker.run_once(partial(self._work_out, results))
            self._stale.start()
        elif results and not analysis:
            self._worker.run_once(partial(self._work_out, results))
            self._stale.start()
        elif not self._stale.isActive():
            self._stale.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._say(_("Calculating…"))
        self.refresh(anew=True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._worker.cancel()
        self.workspace.highlight(())

    def _hide_stale(self) -> None:
        """A table that is being typed into must stay; its numbers fade instead."""
        focus = self.focusWidget()
        if (
            focus
            and focus.hasFocus()
            and self._pages.isAncestorOf(focus)
            and self._pages.currentIndex()
        ):
            self._pages.setStyleSheet(f"color: {theme().grid}")
        else:
            self._say(_("Calculating…"))

    def _take(self, answer: _Answer) -> None:
        self._stale.stop()
        self._restyle()
        self._pages.setCurrentIndex(1)
        self.left_out.setText(answer.left_out)
        self.left_out.setVisible(bool(answer.left_out))
        self.present(answer.content)

    def _say(self, text: str) -> None:
        self._stale.stop()
        self._restyle()
        self.message.setText(text)
        self.left_out.hide()
        self._pages.setCurrentIndex(0)
        if self.isVisible():
            self.workspace.highlight(())
            self.workspace.tint({})

    def _restyle(self) -> None:
        if self._pages.styleSheet():
            self._pages.setStyleSheet("")
