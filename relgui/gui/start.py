"""Opening the window."""

import signal

from relgui.errors import InputError
from relgui.gui.system_check import obstacle


def start(path: str | None) -> int:
    if reason := obstacle():
        raise InputError(reason)
    from relgui.gui.application import application
    from relgui.gui.window import Window

    app = application()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = Window()
    window.show()
    if path:
        window.files.open(path)
    return app.exec()
