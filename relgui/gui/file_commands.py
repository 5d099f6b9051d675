"""New, open, save and export. Whatever fails, the open project stays as it was."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from relgui.errors import InputError
from relgui.formats import rbd
from relgui.gui.application import settings
from relgui.gui.examples import example
from relgui.gui.file_dialogs import file_to_open, file_to_save
from relgui.gui.widgets import ask, finish_typing
from relgui.gui.workspace import Workspace
from relgui.model.project import new_project
from relgui.text.catalogue import _

_Answer = QMessageBox.StandardButton
_MAX_RECENT = 8


def recent_files() -> list[str]:
    saved = settings().value("recent", [])
    return [saved] if isinstance(saved, str) else list(saved) if isinstance(saved, list) else []


class FileCommands(QObject):
    saved = Signal()

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace = workspace
        self._window = window

    @property
    def name(self) -> str:
        workspace = self._workspace
        return workspace.path.name if workspace.path else workspace.project.title or _("Untitled")

    def new(self) -> None:
        if self.may_discard():
            self._workspace.open(new_project(), None)

    def open_example(self, key: str) -> None:
        if self.may_discard():
            self._workspace.open(example(key), None)

    def open(self, path: str | Path | None = None) -> None:
        path = path or file_to_open(self._window, _("Open"), {_("relgui projects"): "rbd"})
        if not path:
            return
        try:
            rbd.load(path)  # a bad file is refused before anything is asked
            if self.may_discard():
                self._workspace.open(rbd.load(path), Path(path).absolute())
                self._remember()
        except InputError as error:
            ask(self._window, str(error))

    def save(self, choose: bool = False) -> bool:
        finish_typing()
        workspace = self._workspace
        path = (not choose and workspace.path) or file_to_save(
            self._window, _("Save as"), {_("relgui projects"): "rbd"}, workspace.path
        )
        if not path:
            return False
        try:
            rbd.save(workspace.project, path)
        except InputError as error:
            ask(self._window, str(error))
            return False
        workspace.path = path
        workspace.history.setClean()
        self._remember()
        self.saved.emit()
        workspace.said.emit(_("Saved {path}", path=path))
        return True

    def may_discard(self) -> bool:
        finish_typing()
        if self._workspace.history.isClean():
            return True
        question = _("“{name}” has changes that are not saved. Save them?", name=self.name)
        answer = ask(self._window, question, _Answer.Save | _Answer.Discard | _Answer.Cancel)
        return answer == _Answer.Discard or (answer == _Answer.Save and self.save())

    def _remember(self) -> None:
        paths = dict.fromkeys([str(self._workspace.path), *recent_files()])
        settings().setValue("recent", list(paths)[:_MAX_RECENT])
