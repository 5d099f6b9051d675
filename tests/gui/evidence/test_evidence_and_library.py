import json

from builders import project, rated
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from relgui.estimation.evidence import FailureTimes, Hours, Trials
from relgui.formats import rbd
from relgui.formats.library import load_library
from relgui.gui.evidence.dialog import EvidenceDialog
from relgui.gui.library.window import LibraryWindow
from relgui.laws import Exponential
from relgui.model.edits import changed
from relgui.model.project import NamedValue, new_project
from relgui.text.arithmetic import computed
from relgui.user.folder import user_folder

Answer = QMessageBox.StandardButton
PUMP = project(
    [rated(1, 3e-4, name="Pump", source="Field data", evidence=Hours(1e4, 3), cost=5)], "in>1>out"
)


def opened(user, key, kind):
    user.activate()
    user.canvas.setFocus()
    user.press(key)
    user.wait(lambda: any(w.isVisible() for w in user.window.findChildren(kind)))
    window = next(w for w in user.window.findChildren(kind) if w.isVisible())
    assert QTest.qWaitForWindowExposed(window)
    return window


def choose(box, index):
    box.setCurrentIndex(index)
    box.activated.emit(index)


def test_a_block_from_trials_is_added_reopened_and_undone(user):
    dialog = opened(user, "E", EvidenceDialog)
    dialog.form.box("trials").setText("50")
    user.wait(lambda: dialog.ready)
    assert "Use the bound" in dialog.outcome.text() and not dialog.use.isEnabled()
    dialog.form.box("failures").setText("1")
    dialog.form.box("confidence").setText("0,95")
    choose(dialog.form.choices["use"], 1)
    user.wait(dialog.use.isEnabled)
    dialog.use.click()
    assert "P = 0.908601" in user.answer()
    assert rbd.decode(rbd.encode(user.project)).blocks[0].evidence == Trials(
        50, 1, use="bound", confidence=0.95
    )

    dialog = opened(user, "E", EvidenceDialog)
    assert dialog.form.evidence() == user.project.blocks[0].evidence
    dialog.forget.click()
    assert user.project.blocks[0].evidence is None and user.project.blocks[0].life
    user.activate()
    user.press("Ctrl+Z", "Ctrl+Z")
    assert not user.project.blocks


def test_failure_times_are_pasted_and_a_bad_line_is_named(user):
    user.open(project([rated(1, 2e-3, source="Handbook")], "in>1>out"))
    user.click("1")
    dialog = opened(user, "E", EvidenceDialog)
    choose(dialog.form.method, 2)
    dialog.form.box("failures").setPlainText("100\n3oo")
    user.wait(lambda: dialog.ready)
    assert "Failed at, h: Line 2: “3oo”" in dialog.outcome.text()
    dialog.form.box("failures").setPlainText("100\n300")
    dialog.form.box("suspensions").setPlainText("800(2)")
    choose(dialog.form.choices["law"], 0)
    user.wait(dialog.use.isEnabled)
    assert "Probability plot" in dialog.page.toPlainText()
    dialog.use.click()
    (block,) = user.project.blocks
    assert block.life == Exponential(1e-3) and isinstance(block.evidence, FailureTimes)
    assert not block.source


def test_a_component_goes_from_one_project_to_another_as_a_copy(user, tmp_path):
    user.open(PUMP)
    user.click("1")
    library = opened(user, "Ctrl+L", LibraryWindow)
    library.buttons["keep"].click()
    user.with_dialogs(library.buttons["export"].click, tmp_path / "ours.rbdlib")
    user.open(new_project())
    library.finder.setText("field pu")
    library.buttons["add"].click()
    library.buttons["add"].click()
    assert "λ = 6e-4" in user.answer()
    user.with_dialogs(library.buttons["delete"].click, Answer.Yes)
    assert not load_library(user_folder() / "library.rbdlib")
    block = rbd.decode(rbd.encode(user.project)).blocks[1]
    assert (block.name, block.source, block.evidence, block.cost) == (
        "Pump",
        "Field data",
        Hours(1e4, 3),
        5,
    )
    for _twice in range(2):
        user.with_dialogs(library.buttons["import"].click, tmp_path / "ours.rbdlib")
    assert [row[0] for row in library.grid.source.table.rows] == ["Pump"]


def test_other_data_under_the_same_name_are_asked_about(user):
    user.open(PUMP)
    user.click("1")
    library = opened(user, "Ctrl+L", LibraryWindow)
    library.buttons["keep"].click()
    user.workspace.configure("", parameters=(NamedValue("N", 2),))
    user.workspace.apply(
        "", changed(user.project, ["1"], life=Exponential(computed(2e-3, "N/1000")))
    )
    user.with_dialogs(library.buttons["keep"].click, Answer.No)
    saved = json.loads((user_folder() / "library.rbdlib").read_bytes())["components"]
    assert [(c["name"], c["life"]["rate"]) for c in saved] == [("Pump", 3e-4), ("Pump (2)", 2e-3)]
    user.workspace.configure("", time_unit="km")
    library.buttons["give"].click()
    assert "counts time in “h”" in library.note.text()


def test_a_damaged_library_is_reported_and_never_overwritten(user):
    (path := user_folder() / "library.rbdlib").write_text('{"format": "relgui-library", "vers')
    user.open(PUMP)
    user.click("1")
    library = opened(user, "Ctrl+L", LibraryWindow)
    library.buttons["keep"].click()
    assert "library.rbdlib" in library.note.text() and path.read_text().endswith("vers")
