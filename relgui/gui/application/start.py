"""Opening the window."""

import gc
import signal

from relgui.errors import InputError
from relgui.formats.atomic import is_same_file
from relgui.gui.application.system_check import obstacle


def start(path: str | None) -> int:
    if reason := obstacle():
        raise InputError(reason)
    gc.disable()  # sooner than the application would: imports make no garbage
    from relgui.gui.application.setup import application  # first, as it quickens the other imports

    # isort: split
    from relgui.gui.application.crash_dialogs import catch_errors, offer_recovery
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
