"""A tab that works out its content off the window's thread, and only while it is in sight."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QStackedWidget, QWidget

from relgui.analysis.analysis import Analysis
from relgui.analysis.results import Results
from relgui.errors import InputError
from relgui.gui.application.theme import theme
from relgui.gui.application.workers import Worker
from relgui.gui.widgets.controls import Field, column, holder, plain_label
from relgui.gui.workspace import Workspace
from relgui.model.project import Project
from relgui.text.catalogue import _


class Panel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.message = plain_label(wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.message)
        self._source: Analysis | None = None
        self._worker = Worker(self)
        self._worker.produced.connect(self._take)
        self._worker.failed.connect(self._say)
        # Old content stays only as long as it takes quick work to replace it.
        self._stale = QTimer(self, singleShot=True, interval=150)
        self._stale.timeout.connect(self._hide_stale)
        workspace.results_changed.connect(self.refresh)

    def arrange(self, content: QBoxLayout, controls: QBoxLayout | None = None) -> None:
        """The controls stay when there is no content to show."""
        self._pages.addWidget(holder(content))
        layout = column(controls, self._pages) if controls else column(self._pages)
        layout.setContentsMargins(6, 4, 6, 2)
        layout.setSpacing(4)
        self.setLayout(layout)

    def range_fields(
        self, controls: QBoxLayout, commit: Callable[[str, str, object], None], width: int
    ) -> dict[str, Field]:
        """From, to and step, added to the controls. `commit` gets the key first."""
        fields = {key: Field(partial(commit, key), width) for key in ("start", "stop", "step")}
        for title, field in zip((_("From"), _("to"), _("step")), fields.values()):
            field.refused.connect(self.workspace.status_message)
            controls.addWidget(plain_label(title))
            controls.addWidget(field)
        return fields

    def compute(self, results: Results, analysis: Analysis) -> Any:
        """Runs on a worker, so it must not touch a widget. InputError becomes the message."""
        raise NotImplementedError

    def compute_unfinished(self, results: Results) -> Any:
        """The same for a project that has no result."""
        raise InputError("\n".join(p.message for p in results.problems[:4] if p.blocking))

    def apply_design(self, title: str, design: Project) -> None:
        self.workspace.apply(title, design)
        self.workspace.redrawn.emit()

    def present(self, content: Any) -> None:
        raise NotImplementedError

    @property
    def ready(self) -> bool:
        results = self.workspace.results
        fresh = results is not None and results.project is self.workspace.project
        return (
            fresh
            and self._pages.currentIndex() == 1
            and not self._worker.busy
            and bool(results and results.complete)
        )

    def refresh(self, anew: bool = False) -> None:
        results = self.workspace.results
        analysis = results.analysis if results else None
        if anew:
            self._source = None
        if not self.isVisible() or (analysis and analysis is self._source):
            return
        self._worker.cancel()
        self._source = None
        if results and analysis and results.complete:
            self._source = analysis
            self._worker.run_once(lambda: self.compute(results, analysis))
            self._stale.start()
        elif results and not analysis:
            self._worker.run_once(lambda: self.compute_unfinished(results))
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

    def _take(self, content: Any) -> None:
        self._stale.stop()
        self._restyle()
        self._pages.setCurrentIndex(1)
        self.present(content)

    def _say(self, text: str) -> None:
        self._stale.stop()
        self._restyle()
        self.message.setText(text)
        self._pages.setCurrentIndex(0)
        if self.isVisible():
            self.workspace.highlight(())
            self.workspace.tint({})

    def _restyle(self) -> None:
        if self._pages.styleSheet():
            self._pages.setStyleSheet("")
