"""Reading a user's file: up to a size, and with its name on every error."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from relgui.errors import InputError
from relgui.formats.atomic import cause
from relgui.text.catalogue import _


@contextmanager
def content_of(path: str | os.PathLike[str], megabytes: int) -> Iterator[bytes]:
    """Give the file's bytes. An InputError from within is reported with the file's name."""
    limit = megabytes * 1_000_000
    try:
        with open(path, "rb") as file:
            content = file.read(limit + 1)
        if len(content) > limit:
            raise InputError(_("it is larger than {n} MB.", n=megabytes))
        yield content
    except OSError as error:
        reason = cause(error) + "."
    except InputError as error:
        reason = str(error)
    else:
        return
    raise InputError(_("Cannot open {path}: {cause}", path=os.fspath(path), cause=reason))
