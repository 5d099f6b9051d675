"""The file that a window has open: who else has it, and whether it changes on disk."""

import hashlib
import os
import secrets
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QLockFile, QObject, QTimer, Signal

from relgui.user.folder import user_folder

# Programs save in several steps, between which the file may be missing or half written.
_SETTLING_MILLISECONDS = 200


def _lock(path: Path) -> QLockFile:
    lock = QLockFile(str(path))
    lock.setStaleLockTime(0)  # however old, it holds while its process lives
    return lock


class OpenFile(QObject):
    """Each window holds a lock named after its file, in the user's folder and not beside the file.

    `touched` says that the file may have changed.
    """

    touched = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._path: Path | None = None
        self._lock: QLockFile | None = None
        self._watcher = QFileSystemWatcher(self)
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MILLISECONDS)
        self._settling.timeout.connect(self._announce)
        self._watcher.fileChanged.connect(self.look_again)
        self._watcher.directoryChanged.connect(self.look_again)

    def hold(self, path: Path | None) -> None:
        """Give up the file that was held, and hold this one, if any."""
        if self._lock:
            self._lock.unlock()
        self._path, self._lock = path, None
        self._settling.stop()
        if watched := self._watcher.files() + self._watcher.directories():
            self._watcher.removePaths(watched)
        if path:
            prefix = self._lock_prefix(path)
            with suppress(OSError):
                prefix.parent.mkdir(exist_ok=True)
            self._lock = _lock(prefix.with_name(f"{prefix.name}-{secrets.token_hex(4)}.lock"))
            self._lock.tryLock(0)
            self._watch(path)

    @property
    def is_open_elsewhere(self) -> bool:
        """A lock that can be taken is that of a window which has died, and goes with the try."""
        if not self._path or not self._lock:
            return False
        prefix, own = self._lock_prefix(self._path), Path(self._lock.fileName())
        others = [
            _lock(path) for path in prefix.parent.glob(f"{prefix.name}-*.lock") if path != own
        ]
        living = [lock for lock in others if not lock.tryLock(0)]
        for lock in others:
            lock.unlock()
        return bool(living)

    def look_again(self) -> None:
        if self._path and not self._settling.isActive():
            self._settling.start()

    def _announce(self) -> None:
        if self._path:
            self._watch(self._path)
            self.touched.emit()

    def _watch(self, path: Path) -> None:
        """A file that is saved by renaming is a new file, which only its folder tells of."""
        watched = self._watcher.files() + self._watcher.directories()
        for each in (path, path.parent):
            if each.as_posix() not in watched and os.path.exists(each):
                self._watcher.addPath(each.as_posix())

    @staticmethod
    def _lock_prefix(path: Path) -> Path:
        name = os.fsencode(os.path.normcase(os.path.realpath(path)))
        return user_folder() / "open" / hashlib.sha256(name).hexdigest()[:16]
