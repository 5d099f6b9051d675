import pytest
from builders import case
from msgspec.structs import replace
from PySide6.QtWidgets import QMessageBox

import relgui
from relgui.gui.window.main_window import MainWindow
from relgui.user.folder import user_folder

Answer = QMessageBox.StandardButton


@pytest.fixture
def path(user, tmp_path):
    path = tmp_path / "folder" / "plant.rbd"
    path.parent.mkdir()
    relgui.save(case("lab1"), path)
    user.window.files.open(path)
    return path


def test_a_second_window_is_told_and_a_later_one_is_not(user, path):
    assert not user.window.area.file_notice.isVisible()
    second = MainWindow().appear()
    second.files.open(path.parent / ".." / "folder" / path.name)
    assert second.area.file_notice.isVisible()
    assert "also open in another window" in second.area.file_notice.message.text()
    user.leave()
    user.adopt(MainWindow())
    user.window.files.open(path)
    assert not user.window.area.file_notice.isVisible()
    assert [each.name for each in path.parent.iterdir()] == [path.name]
    assert len(list((user_folder() / "open").iterdir())) == 1


def test_each_change_on_disk_is_noticed_and_reloading_can_be_undone(user, path):
    notice = user.window.area.file_notice
    user.workspace.configure("", title="mine")
    for time in (7, 8):
        relgui.save(replace(case("lab1"), mission_time=time), path)
        user.wait(notice.isVisible)
        user.click(notice.buttons["Reload"])
        assert user.project.mission_time == time
        assert not user.window.isWindowModified() and not notice.isVisible()
    user.press("Ctrl+Z", "Ctrl+Z")
    assert user.project.title == "mine" and user.window.isWindowModified()


def test_a_change_that_was_declined_is_still_asked_about_on_saving(user, path):
    notice = user.window.area.file_notice
    path.write_bytes(path.read_bytes() + b"\n")
    user.wait(notice.isVisible)
    user.click(notice.buttons["Keep mine"])
    (question,) = user.with_dialogs(lambda: user.press("Ctrl+S"), Answer.Yes)
    assert "changed on disk" in question


def test_a_deleted_file_can_be_saved_again(user, path):
    notice = user.window.area.file_notice
    path.unlink()
    user.wait(notice.isVisible)
    assert user.window.isWindowModified()
    user.click(notice.buttons["Save"])
    assert relgui.load(path) == user.project


def test_a_refused_save_offers_another_name(user, path, tmp_path):
    path.unlink()
    path.parent.rmdir()
    (message,) = user.with_dialogs(lambda: user.press("Ctrl+S"), Answer.Save, tmp_path / "b.rbd")
    assert "plant.rbd" in message
    assert relgui.load(tmp_path / "b.rbd") == user.project
