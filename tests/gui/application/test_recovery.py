import subprocess
import sys
from pathlib import Path

from builders import chain
from msgspec.structs import replace
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMessageBox

import relgui
from relgui.gui.application import crash_dialogs
from relgui.gui.application.recovery import abandoned_slots
from relgui.gui.window.main_window import MainWindow
from relgui.user.folder import user_folder

Answer = QMessageBox.StandardButton

TWO_WINDOWS = """
import sys
from relgui.gui.application.setup import application
from relgui.gui.window.main_window import MainWindow
app = application()
saved, unsaved = MainWindow().appear(), MainWindow().appear()
saved.files.open(sys.argv[1])
saved.edits.add_in_series()
unsaved.edits.add_in_series("a | b | c | d | e")
app.exec()
"""


def kept():
    return list((user_folder() / "recovery").glob("*.rbd"))


def crashed(user):
    """The window's work stays as a dead process would leave it."""
    autosave = user.window.autosave
    autosave.flush()
    autosave._kept = None
    user.leave()
    user.adopt(MainWindow())


def test_two_windows_are_recovered_after_a_kill_and_not_before(user, tmp_path):
    relgui.save(chain(2), path := tmp_path / "насос.rbd")
    process = subprocess.Popen(
        [sys.executable, "-c", TWO_WINDOWS, path], cwd=Path(relgui.__file__).parents[1]
    )
    try:
        user.wait(lambda: len(kept()) == 2)
        assert not list(abandoned_slots())
    finally:
        process.kill()
        process.wait()
    told = user.with_dialogs(
        lambda: crash_dialogs.offer_recovery(user.window), Answer.Open, Answer.Open
    )
    assert "насос.rbd" in "".join(told) and "Untitled" in "".join(told)
    windows = {len(w.workspace.project.blocks): w for w in MainWindow.all_open()}
    assert {n: w.workspace.path for n, w in windows.items()} == {3: path, 5: None}
    assert all(w.isWindowModified() for w in windows.values()) and len(kept()) == 2
    assert len(relgui.load(path).blocks) == 2
    assert windows[3].files.save() and len(relgui.load(path).blocks) == 3
    user.wait(lambda: len(kept()) == 1)


def test_recovery_can_be_put_off_or_declined(user):
    user.press("B")
    crashed(user)
    user.with_dialogs(lambda: crash_dialogs.offer_recovery(user.window), None)
    assert len(kept()) == 1 and not user.project.blocks
    user.with_dialogs(lambda: crash_dialogs.offer_recovery(user.window), Answer.Discard)
    assert not kept()


def test_nothing_is_kept_of_work_that_is_undone_or_discarded(user):
    user.press("B")
    user.window.autosave.flush()
    assert len(kept()) == 1
    user.press("Ctrl+Z")
    user.wait(lambda: not kept())
    user.press("B")
    user.window.autosave.flush()
    user.with_dialogs(user.window.close, Answer.Discard)
    assert not list((user_folder() / "recovery").iterdir())


def test_a_recovery_file_that_cannot_be_written_is_reported(user):
    (user_folder() / "recovery").write_text("in the way")
    user.press("B")
    user.window.autosave.flush()
    user.wait(lambda: "cannot be kept for recovery" in user.window.status.currentMessage())


def test_a_file_that_someone_else_has_changed_is_not_overwritten_unasked(user, tmp_path):
    relgui.save(chain(2), path := tmp_path / "a.rbd")
    user.window.files.open(path)
    user.press("S", "Ctrl+S", "S")
    relgui.save(theirs := replace(chain(2), title="theirs"), path)
    crashed(user)
    user.with_dialogs(lambda: crash_dialogs.offer_recovery(user.window), Answer.Open)
    (told,) = user.with_dialogs(lambda: user.press("Ctrl+S"), Answer.Cancel)
    assert "changed on disk" in told and user.window.isWindowModified()
    user.with_dialogs(lambda: user.press("Ctrl+S"), Answer.Save, mine := tmp_path / "b.rbd")
    assert relgui.load(path) == theirs and len(relgui.load(mine).blocks) == 4
    relgui.save(theirs, mine)
    user.with_dialogs(lambda: user.press("Ctrl+S"), Answer.Yes)
    assert len(relgui.load(mine).blocks) == 4


def test_an_unexpected_error_keeps_the_project_and_is_told_once(user, monkeypatch):
    monkeypatch.setattr(crash_dialogs, "record_crashes", lambda: None)
    crash_dialogs.catch_errors()
    user.press("B")

    def fail_twice():
        for _twice in range(2):
            timer = QTimer(user.window, singleShot=True)
            timer.timeout.connect(lambda: 1 / 0)
            timer.start()

    (told,) = user.with_dialogs(fail_twice, Answer.Ok)
    log = user_folder() / "relgui.log"
    assert str(log) in told and log.read_text().count("ZeroDivisionError") == 1
    assert len(user.project.blocks) == len(relgui.load(kept()[0]).blocks) == 5
