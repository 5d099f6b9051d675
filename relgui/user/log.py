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


def log_error(error: BaseException) -> str:
    """Write the error to the log, and give the message for the user."""
    message = _("relgui has met an error of its own: {cause}", cause=repr(error)[:300])
    details = "".join(traceback.format_exception(error))
    versions = f"relgui {VERSION}, Python {platform.python_version()}, {sys.platform}"
    with suppress(OSError), _open_log() as log:
        log.write(f"\n{datetime.now():%Y-%m-%d %H:%M:%S} {versions}\n{details}")
        log.flush()
        return message + "\n" + _("The details are in {path}", path=log.name)
    return message + "\n" + details[-1500:]


@cache  # which keeps the file open
def record_crashes() -> TextIO | None:
    """Have a crash inside a library write its trace to the log, as it raises no exception."""
    with suppress(OSError):
        log = _open_log()
        faulthandler.enable(log)
        return log
    return None


def _open_log() -> TextIO:
    """Open the log to add to it. One that has grown too large is first set aside."""
    path = user_folder() / "relgui.log"
    with suppress(OSError):
        if path.stat().st_size > _MAX_BYTES:
            path.replace(path.with_suffix(".old.log"))
    return open(path, "a", encoding="utf-8", errors="backslashreplace")
