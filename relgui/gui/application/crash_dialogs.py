"""What the user sees when the program itself has failed: now, or the last time it ran."""

import sys
import traceback
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QCoreApplication, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from relgui.errors import InputError
from relgui.formats import rbd
from relgui.gui.application.recovery import orphans
from relgui.gui.widgets.message_box import ask
from relgui.gui.window.main_window import MainWindow
from relgui.text.catalogue import _
from relgui.text.units import date_pattern
from relgui.user.log import record, record_crashes

_Answer = QMessageBox.StandardButton


def offer_recovery(window: MainWindow) -> list[Path]:
    """Gives the files whose later state was recovered."""
    recovered = []
    for slot in orphans():
        origin, project, reason = slot.origin, None, ""
        try:
            project = rbd.load(slot.path)
        except InputError as error:
            reason = f"\n{error}"
        question = _(
            "relgui ended with unsaved work in “{name}”, last kept on {time}.",
            name=origin.path if origin else (project and project.title) or _("Untitled"),
            time=slot.written.strftime(date_pattern() + " %H:%M"),
        )
        titles = {_Answer.Open: _("Recover")} if project else {}
        titles |= {_Answer.Discard: _("Discard"), _Answer.Cancel: _("Ask next time")}
        answer = ask(window, question + reason, titles)
        if answer == _Answer.Open and project:
            window.vacant().autosave.resume(slot, project)
            recovered += [origin.path] if origin else []
            continue
        if answer == _Answer.Discard:
            slot.clear()
        slot.release()
    return recovered


def catch_errors() -> None:
    record_crashes()
    sys.excepthook = partial(_caught, set())


def _caught(
    seen: set[object], _kind: type, error: BaseException, trace: TracebackType | None
) -> None:
    # An error in painting comes again at every repaint, the message's own included.
    place = tuple((frame.f_code, line) for frame, line in traceback.walk_tb(trace))[-3:]
    told = _("relgui has met the same error again.") if place in seen else record(error)
    for window in MainWindow.all_open():
        window.autosave.flush()
        window.status.say(told)
    if place not in seen and (app := QCoreApplication.instance()):
        text = told + "\n\n" + _("The project is still open. Save it, and start relgui again.")
        QTimer.singleShot(0, app, lambda: ask(QApplication.activeWindow(), text))
    seen.add(place)
