"""Where the settings, the library, the recovery files and the log are."""

import os
import sys
from contextlib import suppress
from pathlib import Path


def user_folder() -> Path:
    """Give the folder, and make it if need be. It must stay where version 1.0 left its files.

    That rules out platformdirs, which has another place on macOS and ignores APPDATA on Windows.
    """
    if sys.platform == "win32":
        parent = os.environ.get("APPDATA")
    else:
        parent = os.environ.get("XDG_CONFIG_HOME")
    if not parent:
        parent = os.path.expanduser("~/.config")
    folder = Path(parent) / "relgui"
    with suppress(OSError):  # whatever is written there then says why it cannot be
        folder.mkdir(parents=True, exist_ok=True)
    return folder
