"""The sheet and the diagram out of the window."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QAction, QDesktopServices
from PySide6.QtWidgets import QApplication, QWidget

from relgui.drawing.shapes import Picture, picture
from relgui.errors import InputError
from relgui.gui.application.workers import BackgroundWorker
from relgui.gui.commands.side_windows import bring_up
from relgui.gui.widgets.fields import finish_typing
from relgui.gui.widgets.file_dialogs import file_to_save
from relgui.gui.widgets.message_box import ask
from relgui.gui.workspace import Workspace
from relgui.text.catalogue import _

if TYPE_CHECKING:
    from relgui.gui.sheet.window import SheetWindow


class ExportCommands(QObject):
    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._window = workspace, window
        self.last_sheet: Path | None = None
        self.sheet_window: SheetWindow | None = None
        self.worker = BackgroundWorker(self)
        self.worker.produced.connect(self._announce_export)
        self.worker.failed.connect(lambda message: ask(self._active_window, message))

    def preview(self, shared: list[QAction]) -> None:
        """`shared` are the main window's actions that work in the sheet's too."""
        from relgui.gui.sheet.window import SheetWindow

        if not self.sheet_window:
            self.sheet_window = SheetWindow(self._workspace, self.export, self._window)
            self.sheet_window.addActions(shared)
        bring_up(self.sheet_window)

    def export(self) -> None:
        finish_typing()
        workspace = self._workspace
        project, results = workspace.project, workspace.results
        kinds = {
            _("PDF documents"): "pdf",
            _("Word documents"): "docx",
            _("All tables, for Excel"): "xlsx",
            _("All tables, as CSV"): "csv",
        }
        if results and results.project is project and not (results.analysis or results.too_complex):
            ask(
                self._active_window,
                _("There is no result to print yet.") + "\n" + results.problems[0].message,
            )
        elif path := file_to_save(
            self._active_window, _("Export the sheet"), kinds, workspace.path
        ):

            def work() -> Path:
                from relgui.sheet.export import export_sheet

                export_sheet(project, path)
                return path

            self.worker.run_once(work)

    def show_sheet(self) -> None:
        if not self.last_sheet:
            raise InputError(_("Export the sheet first."))
        QDesktopServices.openUrl(QUrl.fromLocalFile(self.last_sheet))

    def save_diagram(self) -> None:
        from relgui.gui.widgets.export_menus import save_figure

        save_figure(self._window, self._picture())

    def copy_diagram(self) -> None:
        from relgui.gui.widgets.export_menus import copy_figure

        copy_figure(self._window, self._picture())

    @property
    def _active_window(self) -> QWidget:
        return QApplication.activeWindow() or self._window

    def _picture(self) -> Picture:
        from relgui.report.results.tables import subsystem_captions

        project, results = self._workspace.project, self._workspace.results
        captions = {}
        if results and results.project is project:
            captions = subsystem_captions(results)
        return picture(project, self._workspace.diagram, captions, project.failed)

    def _announce_export(self, path: Path) -> None:
        self.last_sheet = path
        self._workspace.status_message.emit(_("The sheet is saved as {path}", path=path))
