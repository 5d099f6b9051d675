"""The commands. What they need is imported when one is used, so that the window starts sooner."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from relgui.editing.structural import EditResult
from relgui.errors import InputError
from relgui.formats.atomic import write_atomically
from relgui.formats.reading import content_of
from relgui.gui.application.workers import BackgroundWorker
from relgui.gui.commands.actions import WindowActions
from relgui.gui.commands.clipboard import clipboard_text, holds_table
from relgui.gui.widgets.fields import finish_typing
from relgui.gui.widgets.file_dialogs import file_to_open, file_to_save
from relgui.gui.widgets.message_box import ask
from relgui.gui.workspace import Workspace
from relgui.text.catalogue import _

_SUFFIXES = "csv tsv txt xlsx xlsm xls xml graphml gml"


def is_importable(path: str | Path) -> bool:
    return Path(path).suffix[1:].lower() in _SUFFIXES.split()


class ImportCommands(QObject):
    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace = workspace
        self._window = window
        self._exporter = BackgroundWorker(self)
        self._exporter.produced.connect(workspace.status_message.emit)
        self._exporter.failed.connect(lambda message: ask(window, message))

    def add_to(self, menu: QMenu, actions: WindowActions) -> None:
        menu.addSeparator()
        actions.add(menu, _("Import…"), "Ctrl+I", self.from_file, "import")
        actions.add(
            menu, _("Import a parts list from the clipboard…"), "Ctrl+Shift+I", self.from_clipboard
        )
        actions.add(menu, _("Export as a fault tree…"), "", self.export_tree, "export_tree")

    def from_file(self, path: str | Path | None = None) -> None:
        from relgui.formats.tabular import MAX_MEGABYTES

        kinds = {_("Parts lists, fault trees and networks"): _SUFFIXES}
        chosen = path or file_to_open(self._window, _("Import"), kinds)

        if not chosen:
            return

        def read() -> bytes:
            with content_of(chosen, MAX_MEGABYTES) as content:
                return content

        self._preview(Path(chosen).name, read)

    def from_clipboard(self) -> None:
        if not (text := clipboard_text()).strip():
            raise InputError(_("There is no table on the clipboard."))
        self._preview(_("Clipboard"), lambda: text.encode(errors="replace"))

    def paste_rows(self, otherwise: Callable[[], None]) -> None:
        if holds_table(clipboard_text()):
            self.from_clipboard()
        else:
            otherwise()

    def export_tree(self) -> None:
        project, kinds = self._workspace.project, {_("Open-PSA fault trees"): "xml"}
        title = _("Export as a fault tree")
        if path := file_to_save(self._window, title, kinds, self._workspace.path):

            def work() -> str:
                from relgui.formats.open_psa.writing import encode, remarks

                write_atomically(path, encode(project))
                return " ".join([_("Saved {path}", path=path), *remarks(project)])

            self._exporter.run_once(work)

    def _preview(self, name: str, read: Callable[[], bytes]) -> None:
        from relgui.gui.importing.dialog import ImportDialog

        finish_typing()
        workspace = self._workspace
        dialog = ImportDialog(self._window, name, read, workspace.project, workspace.diagram)
        dialog.imported.connect(self._apply)
        dialog.open()

    def _apply(self, edit: EditResult, place: str) -> None:
        workspace = self._workspace
        workspace.apply(_("Import"), edit)
        if place == "new":
            workspace.enter(workspace.project.system.id)
            workspace.redrawn.emit()
