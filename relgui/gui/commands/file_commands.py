"""New, open and save. Whatever fails, the open project stays as it was."""

import hashlib
import os
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from relgui.errors import InputError
from relgui.formats import rbd
from relgui.formats.reading import content_of
from relgui.gui.application.examples import example
from relgui.gui.application.open_file import OpenFile
from relgui.gui.application.setup import settings
from relgui.gui.widgets.fields import finish_typing
from relgui.gui.widgets.file_dialogs import file_to_open, file_to_save
from relgui.gui.widgets.message_box import ask
from relgui.gui.workspace import FileOrigin, Workspace
from relgui.model.project import Project, new_project
from relgui.text.catalogue import _

_Answer = QMessageBox.StandardButton
_MAX_RECENT = 8
_MISSING, _UNREADABLE = "missing", "unreadable"


class _LoadedFile(NamedTuple):
    project: Project
    origin: FileOrigin


def recent_files() -> list[str]:
    saved = settings().value("recent", [])
    if isinstance(saved, str):  # Qt reads a list of one back as a text
        return [saved]
    if isinstance(saved, list):
        return list(saved)
    return []


def _read(path: Path) -> _LoadedFile:
    with content_of(path, rbd.MAX_MEGABYTES) as content:
        return _LoadedFile(rbd.decode(content), FileOrigin(path.absolute(), _digest(content)))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _digest_on_disk(path: Path) -> str:
    """The content is compared, since a shared folder's clock is not to be trusted."""
    if not os.path.exists(path):
        return _MISSING
    try:
        with content_of(path, rbd.MAX_MEGABYTES) as content:
            return _digest(content)
    except InputError:
        return _UNREADABLE


class FileCommands(QObject):
    """`notice_wanted` carries a text about the file, and what each of its answers does."""

    saved = Signal()
    notice_wanted = Signal(str, object)
    notice_outdated = Signal()

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace = workspace
        self._window = window
        self._open_file = OpenFile(self)
        self._announced_digest: str | None = None
        self._open_file.touched.connect(self._notice_change)
        workspace.opened.connect(self._hold_file)
        self.saved.connect(self._hold_file)

    @property
    def name(self) -> str:
        workspace = self._workspace
        if workspace.path:
            return workspace.path.name
        return workspace.project.title or _("Untitled")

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
                self._add_to_recent()
                self._tell_of_other_windows()
        except InputError as error:
            ask(self._window, str(error))

    def reload(self) -> None:
        workspace = self._workspace
        assert workspace.path
        finish_typing()
        try:
            project, origin = _read(workspace.path)
        except InputError as error:
            ask(self._window, str(error))
            return
        workspace.reload(project, origin)
        self._announced_digest = origin.digest

    def look_at_disk(self) -> None:
        self._open_file.look_again()

    def let_go(self) -> None:
        self._open_file.hold(None)

    def save(self, choose: bool = False) -> bool:
        """Save the project, and tell whether it was saved. `choose` asks for a new name."""
        finish_typing()
        workspace = self._workspace
        path = workspace.path
        if choose or not path:
            path = file_to_save(self._window, _("Save as"), {_("relgui projects"): "rbd"}, path)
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
            answer = ask(self._window, question, titles)
            if answer == _Answer.Save:
                return self.save(choose=True)
            if answer != _Answer.Yes:
                return False
        content = rbd.encode(workspace.project)
        try:
            rbd.write(content, path)
        except InputError as error:
            titles = {_Answer.Save: _("Save as…"), _Answer.Cancel: _("Cancel")}
            return ask(self._window, str(error), titles) == _Answer.Save and self.save(choose=True)
        workspace.origin = FileOrigin(path, _digest(content))
        workspace.history.setClean()
        self._add_to_recent()
        self.saved.emit()
        workspace.status_message.emit(_("Saved {path}", path=path))
        return True

    def may_discard(self) -> bool:
        """Offer to save any changes, and tell whether the project may now be closed."""
        finish_typing()
        if self._workspace.history.isClean():
            return True
        question = _("“{name}” has changes that are not saved. Save them?", name=self.name)
        answer = ask(self._window, question, _Answer.Save | _Answer.Discard | _Answer.Cancel)
        if answer == _Answer.Save:
            return self.save()
        return answer == _Answer.Discard

    def _changed_on_disk(self) -> bool:
        origin = self._workspace.origin
        return origin is not None and _digest_on_disk(origin.path) not in (origin.digest, _MISSING)

    def _hold_file(self) -> None:
        origin = self._workspace.origin
        self._open_file.hold(self._workspace.path)
        self._announced_digest = origin.digest if origin else None
        self.notice_outdated.emit()

    def _tell_of_other_windows(self) -> None:
        if self._open_file.is_open_elsewhere:
            text = _("“{name}” is also open in another window.", name=self.name)
            self.notice_wanted.emit(text, {_("OK"): None})

    def _notice_change(self) -> None:
        """Each change is told of once. A file that cannot be read now may be in mid-save."""
        origin = self._workspace.origin
        if not origin:
            return
        digest = _digest_on_disk(origin.path)
        if digest in (self._announced_digest, _UNREADABLE):
            return
        self._announced_digest = digest
        if digest == origin.digest:
            self.notice_outdated.emit()
        elif digest == _MISSING:
            self._workspace.history.resetClean()  # the window now has the only copy
            text = _("“{name}” has been moved or deleted.", name=self.name)
            self.notice_wanted.emit(text, {_("Save"): self.save, _("OK"): None})
        else:
            text = _("“{name}” has changed on disk.", name=self.name)
            if not self._workspace.history.isClean():
                text += " " + _("After reloading, Undo brings your own changes back.")
            self.notice_wanted.emit(text, {_("Reload"): self.reload, _("Keep mine"): None})

    def _add_to_recent(self) -> None:
        paths = dict.fromkeys([str(self._workspace.path), *recent_files()])
        settings().setValue("recent", list(paths)[:_MAX_RECENT])
