"""Unsaved work is kept in a file of its own, and offered after a crash.

Each window has a slot: a project, a note of its origin, and a lock that dies with the process.
So a slot whose lock can be taken belongs to no living window.
"""

import json
import secrets
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from relgui.errors import InputError
from relgui.formats import rbd
from relgui.formats.atomic import write_atomically
from relgui.gui.workspace import Origin, Workspace
from relgui.model.project import Project
from relgui.text.catalogue import _
from relgui.user.folder import user_folder

_MILLISECONDS = 2000

# One thread, so that a late write never follows the removal that should have ended it.
_writer = ThreadPoolExecutor(1)


class Slot:
    def __init__(self, name: str = "") -> None:
        self.path = user_folder() / "recovery" / f"{name or secrets.token_hex(8)}.rbd"
        self._note = self.path.with_suffix(".json")
        self._lock = QLockFile(str(self.path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # however old, it holds while its process lives

    def take(self) -> bool:
        with suppress(OSError):
            self.path.parent.mkdir(exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, project: Project, origin: Origin | None) -> None:
        note = {"path": str(origin.path), "digest": origin.digest} if origin else {}
        write_atomically(self._note, json.dumps(note).encode())
        write_atomically(self.path, rbd.encode(project, compact=True))

    def clear(self) -> None:
        for path in (self.path, self._note):
            with suppress(OSError):
                path.unlink()

    @property
    def origin(self) -> Origin | None:
        with suppress(OSError, ValueError, KeyError, TypeError):
            note = json.loads(self._note.read_bytes())
            return Origin(Path(note["path"]), note["digest"])
        return None

    @property
    def written(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime)


def orphans() -> Iterator[Slot]:
    """The slots of windows that ended with work unsaved. Each comes with its lock taken."""
    for path in sorted((user_folder() / "recovery").glob("*.rbd")):
        slot = Slot(path.stem)
        if slot.take() and path.exists():
            yield slot


class Autosave(QObject):
    _failed = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._slot = Slot()
        self._kept: Project | None = None
        self._due = QTimer(self, singleShot=True, interval=_MILLISECONDS)
        self._due.timeout.connect(self._keep)
        self._failed.connect(workspace.status_message)
        workspace.changed.connect(self._follow)
        workspace.history.cleanChanged.connect(self._follow)

    def resume(self, slot: Slot, project: Project) -> None:
        """The slot becomes this window's own, so the work is never without a file."""
        self._workspace.open(project, slot.origin)
        self.stop()
        self._slot, self._kept = slot, project
        self._workspace.history.resetClean()

    def flush(self) -> None:
        self._keep()
        _writer.submit(int).result()

    def stop(self) -> None:
        self._forget()
        _writer.submit(int).result()
        self._slot.release()

    def _follow(self) -> None:
        if self._workspace.history.isClean():
            self._forget()
        elif not self._due.isActive():  # steady editing must not put it off for ever
            self._due.start()

    def _forget(self) -> None:
        self._due.stop()
        if self._kept is not None:
            self._kept = None
            _writer.submit(self._slot.clear)

    def _keep(self) -> None:
        workspace, slot = self._workspace, self._slot
        if workspace.history.isClean() or workspace.project is self._kept:
            return
        project, origin = workspace.project, workspace.origin
        self._kept = project
        slot.take()

        def write() -> None:
            try:
                slot.write(project, origin)
            except InputError as error:
                self._failed.emit(
                    _("Unsaved work cannot be kept for recovery. {cause}", cause=error)
                )

        _writer.submit(write)
