"""This starts relgui without a console. It stands outside the package, which may fail to load."""

import sys
import traceback

_ERROR_ICON = 0x10


def main() -> int:
    try:
        from relgui.cli.main import main as run_relgui
    except Exception:
        if sys.platform == "win32":
            import ctypes

            last_frames = traceback.format_exc(limit=-3)
            ctypes.windll.user32.MessageBoxW(None, last_frames, "relgui", _ERROR_ICON)
        raise
    return run_relgui()
