"""The sheet beside its settings. The preview follows each change."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog, QStackedWidget, QWidget

from relgui.errors import InputError
from relgui.gui.application.workers import BackgroundWorker
from relgui.gui.commands.actions import trigger_by_place
from relgui.gui.sheet.form import SheetForm
from relgui.gui.sheet.pages import PageView, printer_for
from relgui.gui.sheet.printing import PrintProgress, print_pages
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import finish_typing
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.widgets.message_box import ask
from relgui.gui.window.status_bar import StatusBar
from relgui.gui.workspace import Workspace
from relgui.model.project import Project
from relgui.sheet.export import sheet_bytes
from relgui.text.catalogue import _


class _RenderedSheet(NamedTuple):
    project: Project
    pdf: bytes


class SheetWindow(QDialog):
    def __init__(self, workspace: Workspace, export: Callable[[], None], parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(_("Calculation sheet"))
        self.workspace = workspace
        self.form, self.view, self.status = SheetForm(workspace), PageView(), StatusBar()
        self.message = plain_label(wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._page_count = plain_label()
        self._stack = QStackedWidget()
        self._stack.addWidget(self.message)
        self._stack.addWidget(self.view)
        self.print_button = button(_("Print…"), self._ask_for_printer)
        self.export_button = button(_("Export…"), export)
        self.form.setFixedWidth(380)
        side = column(self.form, row(self._page_count, None, self.print_button, self.export_button))
        content = row(side, self._stack)
        content.setStretchFactor(self._stack, 1)
        layout = column(content, self.status)
        layout.setContentsMargins(8, 8, 8, 0)
        self.setLayout(layout)
        screen_size = self.screen().availableSize()
        self.resize(min(1240, screen_size.width() - 40), min(940, screen_size.height() - 60))

        self._shown_project: Project | None = None
        self._worker = BackgroundWorker(self)
        self._worker.produced.connect(self._show_sheet)
        self._worker.failed.connect(self._show_message)
        self._render_timer = QTimer(self, singleShot=True, interval=200)
        self._render_timer.timeout.connect(self._render)
        self._print_wanted = False
        workspace.changed.connect(self._mark_outdated)
        workspace.status_message.connect(self.status.say)

    @property
    def ready(self) -> bool:
        return self._shown_project is self.workspace.project

    def print_on(self, printer: QPrinter) -> None:
        progress = PrintProgress(self)
        try:
            print_pages(self.view.pdf, printer, progress)
        except InputError as error:
            ask(self, str(error))
        progress.reset()
        progress.deleteLater()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not trigger_by_place(event, self.actions()):
            super().keyPressEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        if not self.ready:
            self._show_message(_("Calculating…"))
            self._render()

    def hideEvent(self, event: QHideEvent) -> None:
        finish_typing()
        self._print_wanted = False
        self._render_timer.stop()
        self._worker.cancel()

    def _mark_outdated(self) -> None:
        if self.isVisible() and not self.ready:
            self._worker.cancel()
            self._page_count.setText(_("Calculating…"))
            self.view.viewport().setEnabled(False)
            self._render_timer.start()

    def _render(self) -> None:
        project = self.workspace.project
        self._worker.run_once(lambda: _RenderedSheet(project, sheet_bytes(project)))

    def _show_sheet(self, sheet: _RenderedSheet) -> None:
        self._shown_project = sheet.project
        self.view.viewport().setEnabled(True)
        self.view.show_pdf(sheet.pdf)
        self._page_count.setText(_("Pages: {n}", n=self.view.count))
        self._stack.setCurrentWidget(self.view)
        if self._print_wanted:
            self._ask_for_printer()

    def _show_message(self, text: str) -> None:
        self._shown_project, self._print_wanted = None, False
        self._page_count.clear()
        self.message.setText(text)
        self._stack.setCurrentWidget(self.message)

    def _ask_for_printer(self) -> None:
        finish_typing()
        # Pages of an earlier state of the project are never printed.
        self._print_wanted = not self.ready and (self._worker.busy or self._render_timer.isActive())
        if self.ready:
            printer = printer_for(self.view.pdf)
            dialog = QPrintDialog(printer, self)
            dialog.setMinMax(1, self.view.count)
            if dialog.exec():
                self.print_on(printer)
            dialog.deleteLater()
