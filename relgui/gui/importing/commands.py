"""The commands. What they need is imported when one is used, so that the window starts sooner."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from relgui.editing.structural import EditResult
from relgui.errors import InputError
from relgui.formats.atomic import write_atomically
from relgui.formats.reading import SourceFile, read_file, read_files
from relgui.gui.application.workers import BackgroundWorker
from relgui.gui.commands.actions import WindowActions
from relgui.gui.commands.clipboard import clipboard_text, holds_table
from relgui.gui.widgets.fields import finish_typing
from relgui.gui.widgets.file_dialogs import file_to_save, files_to_open
from relgui.gui.widgets.message_box import ask
from relgui.gui.workspace import Workspace
from relgui.text.catalogue import _
from relgui.text.lists import listed

_PARTS_LISTS = "csv tsv txt xlsx xlsm xls ods"
_FAULT_TREES = "xml opsa dft"
_NETWORKS = "graphml gml json"
_SUFFIXES = f"{_PARTS_LISTS} {_FAULT_TREES} {_NETWORKS}"


def is_importable(path: str | Path) -> bool:
    """A file of JSON may be a network, or a project."""
    suffix = Path(path).suffix[1:].lower()
    if suffix == "json":
        with suppress(InputError):
            return b'"relgui"' not in read_file(Path(path)).content.replace(b"\0", b"")
        return False
    return suffix in _SUFFIXES.split()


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

    def from_file(self, *paths: str | Path) -> None:
        """Several files are one Open-PSA model. With none, the user is asked."""
        kinds = {
            _("Parts lists, fault trees and networks"): _SUFFIXES,
            _("Parts lists"): _PARTS_LISTS,
            _("Fault trees"): _FAULT_TREES,
            _("Networks"): _NETWORKS,
        }
        if chosen := paths or files_to_open(self._window, _("Import"), kinds):
            name = listed((Path(path).name for path in chosen), 3)
            self._preview(name, lambda: read_files(chosen))

    def from_clipboard(self) -> None:
        if not (text := clipboard_text()).strip():
            raise InputError(_("There is no table on the clipboard."))
        pasted = SourceFile(_("Clipboard"), text.encode(errors="replace"))
        self._preview(pasted.name, lambda: [pasted])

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

    def _preview(self, name: str, read: Callable[[], list[SourceFile]]) -> None:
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
