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
from relgui.gui.workspace import FileOrigin, Workspace
from relgui.model.project import Project
from relgui.text.catalogue import _
from relgui.user.folder import user_folder

_AUTOSAVE_MILLISECONDS = 2000

# One thread, so that a late write never follows the removal that should have ended it.
_writer = ThreadPoolExecutor(1)


def _wait_for_writer() -> None:
    _writer.submit(lambda: None).result()


class RecoverySlot:
    def __init__(self, name: str = "") -> None:
        self.path = user_folder() / "recovery" / f"{name or secrets.token_hex(8)}.rbd"
        self._origin_file = self.path.with_suffix(".json")
        self._lock = QLockFile(str(self.path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # however old, it holds while its process lives

    def try_lock(self) -> bool:
        """Try to lock the slot, and tell whether it now belongs to this object."""
        with suppress(OSError):
            self.path.parent.mkdir(exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, project: Project, origin: FileOrigin | None) -> None:
        note = {}
        if origin:
            note = {"path": str(origin.path), "digest": origin.digest}
        write_atomically(self._origin_file, json.dumps(note).encode())
        write_atomically(self.path, rbd.encode(project, compact=True))

    def clear(self) -> None:
        for path in (self.path, self._origin_file):
            with suppress(OSError):
                path.unlink()

    @property
    def origin(self) -> FileOrigin | None:
        with suppress(OSError, ValueError, KeyError, TypeError):
            note = json.loads(self._origin_file.read_bytes())
            return FileOrigin(Path(note["path"]), note["digest"])
        return None

    @property
    def written(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime)


def abandoned_slots() -> Iterator[RecoverySlot]:
    """Yield the slots of windows that ended with work unsaved, each with its lock taken."""
    for path in sorted((user_folder() / "recovery").glob("*.rbd")):
        slot = RecoverySlot(path.stem)
        if slot.try_lock() and path.exists():
            yield slot


class Autosave(QObject):
    """It writes unsaved work to the window's slot, and clears the slot once it is saved."""

    _failed = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._slot = RecoverySlot()
        self._kept: Project | None = None
        self._timer = QTimer(self, singleShot=True, interval=_AUTOSAVE_MILLISECONDS)
        self._timer.timeout.connect(self._write_unsaved)
        self._failed.connect(workspace.status_message)
        workspace.changed.connect(self._schedule)
        workspace.history.cleanChanged.connect(self._schedule)

    def resume(self, slot: RecoverySlot, project: Project) -> None:
        """The slot becomes this window's own, so the work is never without a file."""
        self._workspace.open(project, slot.origin)
        self.stop()
        self._slot, self._kept = slot, project
        self._workspace.history.resetClean()

    def flush(self) -> None:
        self._write_unsaved()
        _wait_for_writer()

    def stop(self) -> None:
        self._clear_slot()
        _wait_for_writer()
        self._slot.release()

    def _schedule(self) -> None:
        if self._workspace.history.isClean():
            self._clear_slot()
        elif not self._timer.isActive():  # steady editing must not put it off for ever
            self._timer.start()

    def _clear_slot(self) -> None:
        self._timer.stop()
        if self._kept is not None:
            self._kept = None
            _writer.submit(self._slot.clear)

    def _write_unsaved(self) -> None:
        workspace, slot = self._workspace, self._slot
        if workspace.history.isClean() or workspace.project is self._kept:
            return
        project, origin = workspace.project, workspace.origin
        self._kept = project
        slot.try_lock()

        def write() -> None:
            try:
                slot.write(project, origin)
            except InputError as error:
                self._failed.emit(
                    _("Unsaved work cannot be kept for recovery. {cause}", cause=error)
                )

        _writer.submit(write)
