"""Progress and cancellation for long work, without a parameter on every function."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[float | None], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class Cancelled(Exception):
    """Raised by a watcher whose work is no longer wanted."""


def checkpoint(done: float | None = None) -> None:
    """Report the finished share of the present stage, if known. The watcher may cancel here."""
    watcher = _watcher.get()
    if watcher:
        watcher(done)


@contextmanager
def watched(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
