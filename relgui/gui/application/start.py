"""Opening the window."""

import gc
import signal
from importlib import import_module

from relgui.analysis.collector import collector_paused
from relgui.errors import InputError
from relgui.formats.atomic import is_same_file
from relgui.gui.application.system_check import obstacle

# PySide6 reads the source of every module that is imported after it. So these come first: with what
# they import, they are most of what the window needs beside Qt.
_BEFORE_QT = (
    "concurrent.futures.thread",
    "html",
    "relgui.drawing.shapes",
    "relgui.editing.freehand",
    "relgui.editing.rewiring",
    "relgui.editing.settling",
    "relgui.formats.rbd",
    "relgui.model.problems",
)
with collector_paused():
    for module in _BEFORE_QT:
        import_module(module)
    gc.freeze()  # modules are never garbage, so no collection needs to search them


def start(path: str | None) -> int:
    if reason := obstacle():
        raise InputError(reason)
    gc.disable()  # sooner than the application would: imports make no garbage
    from relgui.gui.application.crash_dialogs import catch_errors, offer_recovery
    from relgui.gui.application.setup import application
    from relgui.gui.window.main_window import MainWindow

    app = application()
    catch_errors()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = MainWindow()
    window.appear()
    recovered = offer_recovery(window)
    if path and not any(is_same_file(path, origin) for origin in recovered):
        window.empty_window().open_path(path)
    return app.exec()
