"""Work off the window's thread. A new job cancels the one before it."""

import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from relgui.errors import InputError
from relgui.progress import Cancelled, watched
from relgui.user.log import record

_running: set["Job"] = set()


class Job:
    def __init__(self) -> None:
        self.cancelled = False
        self.done: float | None = None

    def watch(self, done: float | None) -> None:
        if self.cancelled:
            raise Cancelled
        if done is not None:
            self.done = done


def running_jobs() -> list[Job]:
    return [job for job in _running.copy() if not job.cancelled]


class Worker(QObject):
    """`produced` carries each value that the job yields; `failed` carries a message."""

    produced = Signal(object)
    failed = Signal(str)
    _posted = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: Job | None = None
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def run(self, work: Callable[[], Iterable[Any]]) -> None:
        self.cancel()
        self._job = Job()
        _running.add(self._job)
        threading.Thread(target=self._work, args=(self._job, work)).start()

    def run_once(self, work: Callable[[], Any]) -> None:
        self.run(lambda: [work()])

    def cancel(self) -> None:
        if self._job:
            self._job.cancelled = True
        self._job = None

    def _work(self, job: Job, work: Callable[[], Iterable[Any]]) -> None:
        try:
            with watched(job.watch):
                for value in work():
                    job.done = None
                    self._post(job, "value", value)
        except Cancelled:
            pass
        except InputError as error:
            self._post(job, "error", str(error))
        except Exception as error:
            self._post(job, "error", record(error))
        finally:
            _running.discard(job)
            self._post(job, "end", None)

    def _post(self, job: Job, kind: str, value: Any) -> None:
        if not job.cancelled:
            with suppress(RuntimeError):  # the window has gone
                self._posted.emit((job, kind, value))

    def _deliver(self, message: tuple[Job, str, Any]) -> None:
        job, kind, value = message
        if job is not self._job:
            return
        if kind == "end":
            self._job = None
        else:
            (self.produced if kind == "value" else self.failed).emit(value)
