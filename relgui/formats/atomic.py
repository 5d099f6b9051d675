"""Writing a file so that a failure leaves the old one whole."""

import errno
import os
import secrets
import shutil
import time
from contextlib import suppress
from pathlib import Path

from relgui.errors import InputError
from relgui.text.catalogue import N_, _

_CAUSES = {
    errno.ENOENT: N_("there is no such file or folder"),
    errno.EACCES: N_("access is denied, or another program holds the file"),
    errno.EISDIR: N_("it is a folder"),
    errno.ENOSPC: N_("the disk is full"),
    errno.EFBIG: N_("the file would be too large for this disk"),
    errno.EDQUOT: N_("the disk is full"),
    errno.EROFS: N_("the disk is read-only"),
}


def cause(error: OSError) -> str:
    if error.errno in _CAUSES:
        return _(_CAUSES[error.errno])
    return error.strerror or str(error)


def is_same_file(a: str | os.PathLike[str], b: str | os.PathLike[str]) -> bool:
    with suppress(OSError):
        return os.path.samefile(a, b)
    return False


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    target = Path(os.path.realpath(path))  # write through a symbolic link, not over it
    draft = target.parent / f".relgui-{secrets.token_hex(6)}.tmp"
    try:
        if target.exists():
            if target.is_dir():
                raise OSError(errno.EISDIR, "")
            # Renaming would replace a read-only file, or a device, without complaint.
            if not target.is_file() or not os.access(target, os.W_OK):
                raise OSError(errno.EACCES, "")
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # a new file, or a disk that has no modes
            shutil.copymode(target, draft)
        _replace(draft, target)
    except OSError as error:
        raise InputError(
            _("Cannot write {path}: {cause}.", path=path, cause=cause(error))
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _replace(draft: Path, target: Path) -> None:
    # On Windows a virus scanner or an indexer holds a new file for a moment.
    for pause in (0.02, 0.1, 0.3):
        with suppress(PermissionError):
            return os.replace(draft, target)
        time.sleep(pause)
    return os.replace(draft, target)
