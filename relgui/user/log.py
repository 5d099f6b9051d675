"""The log of errors that are the program's own fault."""

import faulthandler
import platform
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from functools import cache
from typing import TextIO

from relgui.text.catalogue import _
from relgui.user.folder import user_folder
from relgui.version import VERSION

_MAX_BYTES = 1_000_000


def record(error: BaseException) -> str:
    """Write it down, and give what to tell the user."""
    told = _("relgui has met an error of its own: {cause}", cause=repr(error)[:300])
    details = "".join(traceback.format_exception(error))
    versions = f"relgui {VERSION}, Python {platform.python_version()}, {sys.platform}"
    with suppress(OSError), _opened() as log:
        log.write(f"\n{datetime.now():%Y-%m-%d %H:%M:%S} {versions}\n{details}")
        log.flush()
        return told + "\n" + _("The details are in {path}", path=log.name)
    return told + "\n" + details[-1500:]


@cache  # which keeps the file open
def record_crashes() -> TextIO | None:
    """A crash inside a library leaves no exception, only this trace."""
    with suppress(OSError):
        log = _opened()
        faulthandler.enable(log)
        return log
    return None


def _opened() -> TextIO:
    path = user_folder() / "relgui.log"
    with suppress(OSError):
        if path.stat().st_size > _MAX_BYTES:
            path.replace(path.with_suffix(".old.log"))
    return open(path, "a", encoding="utf-8", errors="backslashreplace")
