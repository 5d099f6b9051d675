"""New, open and save. Whatever fails, the open project stays as it was."""

import hashlib
import os
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from relgui.errors import InputError
from relgui.formats import rbd
from relgui.formats.reading import content_of
from relgui.gui.application.examples import example
from relgui.gui.application.setup import settings
from relgui.gui.widgets.fields import finish_typing
from relgui.gui.widgets.file_dialogs import file_to_open, file_to_save
from relgui.gui.widgets.message_box import ask
from relgui.gui.workspace import Origin, Workspace
from relgui.model.project import Project, new_project
from relgui.text.catalogue import _

_Answer = QMessageBox.StandardButton
_MAX_RECENT = 8


def recent_files() -> list[str]:
    saved = settings().value("recent", [])
    return [saved] if isinstance(saved, str) else list(saved) if isinstance(saved, list) else []


def _read(path: Path) -> tuple[Project, Origin]:
    with content_of(path, rbd.MAX_MEGABYTES) as content:
        return rbd.decode(content), Origin(path.absolute(), _digest(content))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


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
            _read(Path(path))  # a bad file is refused before anything is asked
            if self.may_discard():
                self._workspace.open(*_read(Path(path)))  # anew: the answer may have saved to it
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
        if not choose and self._changed_on_disk():
            question = _(
                "“{name}” has changed on disk since it was opened or saved here.", name=path.name
            )
            titles = {
                _Answer.Save: _("Save under another name…"),
                _Answer.Yes: _("Overwrite it"),
                _Answer.Cancel: _("Cancel"),
            }
            if (answer := ask(self._window, question, titles)) != _Answer.Yes:
                return answer == _Answer.Save and self.save(choose=True)
        content = rbd.encode(workspace.project)
        try:
            rbd.write(content, path)
        except InputError as error:
            ask(self._window, str(error))
            return False
        workspace.origin = Origin(path, _digest(content))
        workspace.history.setClean()
        self._remember()
        self.saved.emit()
        workspace.status_message.emit(_("Saved {path}", path=path))
        return True

    def may_discard(self) -> bool:
        finish_typing()
        if self._workspace.history.isClean():
            return True
        question = _("“{name}” has changes that are not saved. Save them?", name=self.name)
        answer = ask(self._window, question, _Answer.Save | _Answer.Discard | _Answer.Cancel)
        return answer == _Answer.Discard or (answer == _Answer.Save and self.save())

    def _changed_on_disk(self) -> bool:
        """By content: a shared folder's clock is not to be trusted."""
        origin = self._workspace.origin
        if not origin or not os.path.exists(origin.path):
            return False
        try:
            with content_of(origin.path, rbd.MAX_MEGABYTES) as content:
                return _digest(content) != origin.digest
        except InputError:
            return True

    def _remember(self) -> None:
        paths = dict.fromkeys([str(self._workspace.path), *recent_files()])
        settings().setValue("recent", list(paths)[:_MAX_RECENT])
