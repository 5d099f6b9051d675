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
    # On a small screen the title bar would push the window's foot out of sight.
    window.showMaximized() if window.screen().availableSize().height() < 960 else window.show()
    if path:
        window.files.open(path)
    return app.exec()
