"""The changes between the open project and another revision. The list follows each edit."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QDialog, QWidget

from relgui.analysis.revisions.comparison import compare_revisions
from relgui.gui.application.workers import BackgroundWorker
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.document_view import MAX_ROWS, DocumentView
from relgui.gui.widgets.file_dialogs import file_to_save
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.widgets.message_box import ask
from relgui.gui.workspace import Workspace
from relgui.model.project import Project
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.report.revisions.document import RevisionFiles, comparison_parts
from relgui.text.catalogue import _
from relgui.text.markup import typesetting


class NamedRevision(NamedTuple):
    project: Project
    name: str


class _ShownParts(NamedTuple):
    parts: list[DocumentPart]
    complete: bool


class RevisionsWindow(QDialog):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(_("Changes between two revisions"))
        self._workspace = workspace
        self._other = NamedRevision(workspace.project, "")
        self._is_swapped = False
        self.ready = False
        self.view, self.status = DocumentView(), plain_label(wrap=True)
        self.swap_button = button(_("Swap before and after"), self._swap)
        self.export_button = button(_("Export for signing…"), self._export)
        buttons = row(self.status, self.swap_button, self.export_button)
        buttons.setStretchFactor(self.status, 1)
        layout = column(self.view, buttons)
        layout.setContentsMargins(8, 8, 8, 8)
        self.setLayout(layout)
        screen_size = self.screen().availableSize()
        self.resize(min(980, screen_size.width() - 40), min(800, screen_size.height() - 60))

        self._worker, self._exporter = BackgroundWorker(self), BackgroundWorker(self)
        self._worker.produced.connect(self._show_parts)
        self._worker.failed.connect(self._show_message)
        self._exporter.produced.connect(self.status.setText)
        self._exporter.failed.connect(lambda message: ask(self, message))
        self._timer = QTimer(self, singleShot=True, interval=200)
        self._timer.timeout.connect(self._compare)
        workspace.changed.connect(self._mark_outdated)
        workspace.opened.connect(self.close)

    def compare_with(self, other: NamedRevision) -> None:
        """The other revision is taken to be the earlier one."""
        self._other, self._is_swapped = other, False
        self.view.show_parts([])
        self._compare()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # as it is when the window is only minimised
            self._timer.stop()
            self._worker.cancel()

    def _revisions(self) -> tuple[Project, Project, RevisionFiles]:
        path = self._workspace.path
        name = path.name if path else _("Untitled")
        if not self._workspace.history.isClean():
            name = _("{name}, not saved", name=name)
        before, after = self._other, NamedRevision(self._workspace.project, name)
        if self._is_swapped:
            before, after = after, before
        return before.project, after.project, RevisionFiles(before.name, after.name)

    def _swap(self) -> None:
        self._is_swapped = not self._is_swapped
        self._compare()

    def _mark_outdated(self) -> None:
        if self.isVisible():
            self._worker.cancel()
            self._wait()
            self._timer.start()

    def _wait(self) -> None:
        self.ready = False
        self.view.setEnabled(False)
        self.status.setText(_("Calculating…"))

    def _compare(self) -> None:
        before, after, files = self._revisions()

        def stages() -> Iterator[_ShownParts]:
            for comparison in compare_revisions(before, after):
                with typesetting():
                    parts = comparison_parts(comparison, files)
                yield _ShownParts(list(_with_all_rows(parts)), comparison.complete)

        self._wait()
        self._worker.run(stages)

    def _show_parts(self, shown: _ShownParts) -> None:
        scrolled = self.view.verticalScrollBar().value()
        self.view.show_parts(shown.parts)
        self.view.verticalScrollBar().setValue(scrolled)
        self.view.setEnabled(True)
        self.ready = shown.complete
        if shown.complete:
            self.status.clear()

    def _show_message(self, text: str) -> None:
        self._show_parts(_ShownParts([Paragraph(text)], complete=True))

    def _export(self) -> None:
        kinds = {_("PDF documents"): "pdf", _("Word documents"): "docx"}
        own = self._workspace.path or Path(_("Untitled"))
        like = own.with_name(_("{name}, changes", name=own.stem) + ".pdf")
        if path := file_to_save(self, _("Export the sheet of changes"), kinds, like):
            revisions = self._revisions()

            def work() -> str:
                from relgui.sheet.change_sheet import export_changes

                export_changes(*revisions, path)
                return _("The sheet is saved as {path}", path=path)

            self._exporter.run_once(work)


def _with_all_rows(parts: list[DocumentPart]) -> Iterator[DocumentPart]:
    """The view cuts a long table short, and no change may go unseen."""
    for part in parts:
        if not isinstance(part, Table):
            yield part
            continue
        yield replace(part, rows=part.rows[:MAX_ROWS])
        for start in range(MAX_ROWS, len(part.rows), MAX_ROWS):
            yield replace(part, rows=part.rows[start : start + MAX_ROWS], caption="")
        yield Paragraph("\N{NO-BREAK SPACE}")  # the view leaves no room under a table
