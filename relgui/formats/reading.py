"""Reading a user's file: up to a size, and with its name on every error."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from relgui.errors import InputError
from relgui.formats.atomic import cause
from relgui.text.catalogue import _

MAX_IMPORT_MEGABYTES = 20


class SourceFile(NamedTuple):
    """This is a file to import. Pasted text has no `path`."""

    name: str
    content: bytes
    path: Path | None = None


@contextmanager
def content_of(path: str | os.PathLike[str], megabytes: int) -> Iterator[bytes]:
    """Give the file's bytes. An InputError from within is reported with the file's name."""
    with naming_file(path):
        yield _content(path, megabytes)


@contextmanager
def naming_file(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        text = _("Cannot open {path}: {cause}", path=os.fspath(path), cause=error)
        raise InputError(text) from None


def read_file(path: Path) -> SourceFile:
    name = os.fsencode(path.name).decode(errors="replace")
    return SourceFile(name, _content(path, MAX_IMPORT_MEGABYTES), path)


def read_files(paths: Iterable[str | Path]) -> list[SourceFile]:
    files = []
    for path in paths:
        with naming_file(path):
            files.append(read_file(Path(path)))
            if sum(len(file.content) for file in files) > MAX_IMPORT_MEGABYTES * 1_000_000:
                raise InputError(
                    _("with it the files are larger than {n} MB.", n=MAX_IMPORT_MEGABYTES)
                )
    return files


def _content(path: str | os.PathLike[str], megabytes: int) -> bytes:
    limit = megabytes * 1_000_000
    try:
        with open(path, "rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError(cause(error) + ".") from None
    if len(content) > limit:
        raise InputError(_("it is larger than {n} MB.", n=megabytes))
    return content
