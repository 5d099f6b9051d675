"""The way in where there is no console. It stands outside the package, which may fail to load."""

import sys
import traceback


def main() -> int:
    try:
        from relgui.cli.main import main as run_relgui
    except Exception:
        if sys.platform == "win32":
            import ctypes

            ctypes.windll.user32.MessageBoxW(None, traceback.format_exc(-3), "relgui", 0x10)
        raise
    return run_relgui()
