"""Work off the window's thread. A new job cancels the one before it."""

import threading
from collections.abc import Callable, Iterable
from enum import Enum, auto
from functools import cache
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from shiboken6 import isValid

from relgui.errors import InputError
from relgui.progress import Cancelled, watched
from relgui.user.log import log_error

_running: set["BackgroundJob"] = set()


class BackgroundJob:
    """A job is one run of a worker. `done` is the share of it that is done, if that is known."""

    def __init__(self) -> None:
        self.cancelled = False
        self.done: float | None = None

    def watch(self, done: float | None) -> None:
        """Note the progress at a checkpoint, and stop there if the job has been cancelled."""
        if self.cancelled:
            raise Cancelled
        if done is not None:
            self.done = done


class _MessageKind(Enum):
    VALUE = auto()
    ERROR = auto()
    END = auto()


class _JobMessage(NamedTuple):
    worker: "BackgroundWorker"
    job: BackgroundJob
    kind: _MessageKind
    value: Any


class _Courier(QObject):
    """It carries messages to the window's thread, and is never destroyed.

    A worker cannot use a signal of its own: its window may be destroyed in the midst of the
    emission, which crashes the program.
    """

    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._hand_over, Qt.ConnectionType.QueuedConnection)

    def _hand_over(self, message: _JobMessage) -> None:
        if isValid(message.worker):
            message.worker._deliver(message)


@cache
def _courier() -> _Courier:
    return _Courier()


def running_jobs() -> list[BackgroundJob]:
    return [job for job in _running.copy() if not job.cancelled]


class BackgroundWorker(QObject):
    """`produced` carries each value that the job yields; `failed` carries a message."""

    produced = Signal(object)
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: BackgroundJob | None = None
        self._courier = _courier()  # made here, so that it belongs to the window's thread

    @property
    def busy(self) -> bool:
        return self._job is not None

    def run(self, work: Callable[[], Iterable[Any]]) -> None:
        self.cancel()
        self._job = BackgroundJob()
        _running.add(self._job)
        threading.Thread(target=self._work, args=(self._job, work)).start()

    def run_once(self, work: Callable[[], Any]) -> None:
        self.run(lambda: [work()])

    def cancel(self) -> None:
        if self._job:
            self._job.cancelled = True
        self._job = None

    def _work(self, job: BackgroundJob, work: Callable[[], Iterable[Any]]) -> None:
        try:
            with watched(job.watch):
                for value in work():
                    job.done = None
                    self._post(job, _MessageKind.VALUE, value)
        except Cancelled:
            pass
        except InputError as error:
            self._post(job, _MessageKind.ERROR, str(error))
        except Exception as error:
            self._post(job, _MessageKind.ERROR, log_error(error))
        finally:
            _running.discard(job)
            self._post(job, _MessageKind.END, None)

    def _post(self, job: BackgroundJob, kind: _MessageKind, value: Any) -> None:
        if not job.cancelled:
            self._courier.posted.emit(_JobMessage(self, job, kind, value))

    def _deliver(self, message: _JobMessage) -> None:
        if message.job is not self._job:
            return
        if message.kind is _MessageKind.END:
            self._job = None
        elif message.kind is _MessageKind.VALUE:
            self.produced.emit(message.value)
        else:
            self.failed.emit(message.value)
