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
from relgui.gui.application.recovery import abandoned_slots
from relgui.gui.widgets.message_box import ask
from relgui.gui.window.main_window import MainWindow
from relgui.text.catalogue import _
from relgui.text.units import date_pattern
from relgui.user.log import log_error, record_crashes

_Answer = QMessageBox.StandardButton


def offer_recovery(window: MainWindow) -> list[Path]:
    """Offer the work that a crash left unsaved, and give the paths of the recovered files."""
    recovered = []
    for slot in abandoned_slots():
        origin, project, reason = slot.origin, None, ""
        try:
            project = rbd.load(slot.path)
        except InputError as error:
            reason = f"\n{error}"
        name = _("Untitled")
        if origin:
            name = str(origin.path)
        elif project and project.title:
            name = project.title
        question = _(
            "relgui ended with unsaved work in “{name}”, last kept on {time}.",
            name=name,
            time=slot.written.strftime(date_pattern() + " %H:%M"),
        )
        titles = {}
        if project:
            titles[_Answer.Open] = _("Recover")
        titles |= {_Answer.Discard: _("Discard"), _Answer.Cancel: _("Ask next time")}
        answer = ask(window, question + reason, titles)
        if answer == _Answer.Open and project:
            window.empty_window().autosave.resume(slot, project)
            if origin:
                recovered.append(origin.path)
            continue
        if answer == _Answer.Discard:
            slot.clear()
        slot.release()
    return recovered


def catch_errors() -> None:
    record_crashes()
    sys.excepthook = partial(_report_error, set())


def _report_error(
    seen_places: set[object], _kind: type, error: BaseException, trace: TracebackType | None
) -> None:
    # An error in painting comes again at every repaint, the message's own included.
    place = tuple((frame.f_code, line) for frame, line in traceback.walk_tb(trace))[-3:]
    is_new = place not in seen_places
    message = log_error(error) if is_new else _("relgui has met the same error again.")
    for window in MainWindow.all_open():
        window.autosave.flush()
        window.status.say(message)
    if is_new and (app := QCoreApplication.instance()):
        text = message + "\n\n" + _("The project is still open. Save it, and start relgui again.")
        QTimer.singleShot(0, app, lambda: ask(QApplication.activeWindow(), text))
    seen_places.add(place)
