"""Where the settings, the library, the recovery files and the log are."""

import os
from contextlib import suppress
from pathlib import Path


def user_folder() -> Path:
    base = os.environ.get("APPDATA" if os.name == "nt" else "XDG_CONFIG_HOME")
    folder = Path(base or os.path.expanduser("~/.config")) / "relgui"
    with suppress(OSError):  # whatever is written there then says why it cannot be
        folder.mkdir(parents=True, exist_ok=True)
    return folder
