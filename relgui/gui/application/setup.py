"""What is set once for the whole program."""

import builtins
import gc
import sys
from functools import cache
from importlib.resources import files

from PySide6.QtCore import QLibraryInfo, QLocale, QSettings, Qt, QTimer, QTranslator
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from relgui.gui.application.theme import apply_theme
from relgui.text.catalogue import LANGUAGES, language, set_language
from relgui.user.folder import user_folder

# PySide6 replaces `__import__` to read the source of each module that is imported after it. That
# serves only `from __feature__ import …`, which nothing here uses, and slows imports by an eighth.
builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)


def settings() -> QSettings:
    return QSettings(str(user_folder() / "relgui.ini"), QSettings.Format.IniFormat)


@cache
def application() -> QApplication:
    """Give the one application, which is set up at the first call."""
    # `setStyle` would make Python's QStyle, whose many enumerations are slow to build.
    app = QApplication.instance() or QApplication(["relgui", "-style", "Fusion"])
    assert isinstance(app, QApplication)
    app.setApplicationName("relgui")
    app.setDesktopFileName("relgui")
    app.setWindowIcon(QIcon(str(files("relgui.resources") / "relgui.svg")))
    apply_theme(str(settings().value("theme", "system")))
    chosen = str(settings().value("language"))
    if chosen not in LANGUAGES:
        chosen = language()
    switch_language(chosen)

    adapt_to_system()
    # A collection that began on a worker would destroy Qt objects on the wrong thread.
    gc.disable()
    collector = QTimer(app)
    collector.timeout.connect(_collect_garbage)
    collector.start(1000)
    return app


def adapt_to_system() -> None:
    # A worker hands the interpreter back to the window within this long. Windows waits in whole
    # milliseconds, so any less would be no wait at all, and the waiting thread would spin.
    sys.setswitchinterval(0.001)
    # The menu bar of macOS takes a shortcut whichever widget has the focus, so the canvas's keys
    # would edit the diagram from inside a table. Qt's own menu bar heeds a shortcut's context.
    QApplication.setAttribute(
        Qt.ApplicationAttribute.AA_DontUseNativeMenuBar, sys.platform == "darwin"
    )


def switch_language(code: str) -> None:
    """Change the language. Qt's own dialogs, with their dates and sizes, follow too."""
    set_language(code)
    QLocale.setDefault(QLocale(code))
    app = QApplication.instance()
    assert app
    translator = _qt_translator()
    app.removeTranslator(translator)
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if code != "en" and translator.load(f"qtbase_{code}", folder):
        app.installTranslator(translator)


@cache
def _qt_translator() -> QTranslator:
    return QTranslator(QApplication.instance())


def _collect_garbage() -> None:
    """Collect the youngest generation, and an older one once it has been passed over enough."""
    _young, middle, old = gc.get_count()
    if old > 30:
        gc.collect(2)
    elif middle > 10:
        gc.collect(1)
    else:
        gc.collect(0)
