from builders import chain, project, rated
from sheets import text_of

import relgui
from relgui.formats.rbd import model_hash
from relgui.gui.revisions.window import RevisionsWindow
from relgui.model.edits import changed, with_nodes

PAIR = project([rated(1, 1e-3), rated(2, 2e-3)], "in>1>2>out")


def command(user, name):
    return user.window.commands.by_name[name].trigger


def shown(user):
    window = user.window.findChild(RevisionsWindow)
    user.wait(lambda: window.ready)
    return window.view.toPlainText()


def test_the_edits_since_saving_are_listed_followed_and_exported(user, tmp_path):
    relgui.save(PAIR, tmp_path / "pair.rbd")
    user.window.files.open(tmp_path / "pair.rbd")
    command(user, "compare_saved")()
    assert "as before" in shown(user)

    user.workspace.apply("Edit", changed(user.project, "2", count=2))
    assert "Q: 0.2592 → 0.3935, worse." in shown(user)  # 1 − exp(−0.3), and 1 − exp(−0.5)
    assert "Block 2 ▸ Units" in shown(user) and "pair.rbd, not saved" in shown(user)

    window, sheet = user.window.findChild(RevisionsWindow), tmp_path / "changes.pdf"
    window.swap_button.click()
    assert "Q: 0.3935 → 0.2592, better." in shown(user)
    user.with_dialogs(window.export_button.click, sheet)
    user.wait(sheet.exists)
    assert f"{model_hash(user.project)} {model_hash(PAIR)}" in text_of(sheet.read_bytes())

    user.workspace.history.undo()
    assert "as before" in shown(user)
    user.open(PAIR)
    assert not window.isVisible()


def test_a_long_list_against_another_file_is_shown_whole(user, tmp_path):
    before = chain(210)
    relgui.save(before, tmp_path / "old.rbd")
    user.open(with_nodes(before, [rated(f"b{n}", n * 1e-6) for n in range(210)]))
    user.with_dialogs(command(user, "compare_file"), tmp_path / "old.rbd")
    assert "Block b209 ▸ Failure law" in shown(user)


def test_a_damaged_file_is_refused(user, tmp_path):
    (tmp_path / "bad.rbd").write_text("{")
    (message,) = user.with_dialogs(command(user, "compare_file"), tmp_path / "bad.rbd", None)
    assert "bad.rbd" in message and not user.window.findChild(RevisionsWindow)
