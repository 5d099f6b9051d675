from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from relgui.analysis.repair import annual_downtime
from relgui.gui.application.examples import example

EQUIPMENT = Path(__file__).with_name("equipment.tsv")
FORMULA = (
    "(Utility feed | 2of(Generator 1, Generator 2, Generator 3)) * Transfer switch"
    " * Main switchboard * (UPS A * Battery A * UPS output panel A * PDU A"
    " | UPS B * Battery B * UPS output panel B * PDU B) * 2of(Chiller 1, Chiller 2, Chiller 3)"
    " * (CHW pump 1 | CHW pump 2) * (Cooling tower 1 | Cooling tower 2)"
    " * 2of(CRAH 1, CRAH 2, CRAH 3) * CHW header"
)


def paste_equipment(user):
    QGuiApplication.clipboard().setText(EQUIPMENT.read_text(encoding="utf-8"))
    user.press("Ctrl+V")
    user.wait(QApplication.activeModalWidget)
    dialog = QApplication.activeModalWidget()
    user.wait(dialog.ok.isEnabled)
    QTest.mouseClick(dialog.ok, Qt.MouseButton.LeftButton)
    user.activate()


def downtime(user):
    user.answer()
    return annual_downtime(user.workspace.results.repair.indices)


def test_one_paste_and_one_formula_give_the_plants_downtime(user):
    paste_equipment(user)
    listed = user.project
    user.press("F")
    user.type(FORMULA)
    assert downtime(user) == pytest.approx(0.9549, abs=5e-5)
    assert len(user.project.blocks) == 25
    assert user.answer().startswith("K = 0.999891     downtime 0.9549 h a year")
    first, *others = user.tab("importance").grid.source.table.rows
    assert list(first[:3]) == ["Transfer switch", "0.5255", "0.5255"]
    assert next(row[2] for row in others if row[0] == "Utility feed") == "1.628e-3"
    tints = user.workspace.tints
    assert user.project.node_by_id[max(tints, key=tints.get)].name == "Transfer switch"
    user.press("Ctrl+Z")
    assert user.project is listed


def test_the_target_and_the_question_are_typed_chosen_and_undone(user):
    user.open(example("data-hall"))
    summary = user.window.summary
    assert (summary.target.text(), summary.verdict.text()) == ("99.99 %", "not met")
    user.press("Ctrl+Shift+T")
    user.type("1 h/yr")
    user.answer()
    assert (summary.target.text(), summary.verdict.text()) == ("1 h/yr", "met")
    tree = user.tab("subsystems").step.parts[0]
    assert [row[0] for row in tree.rows] == ["System", "├─ UPS 2N", "└─ Cooling plant"]
    user.press_in(summary.question, "Up")
    assert "Without repair:  P = 0.08" in user.answer() and user.project.question == "mission"
    user.press("Ctrl+Z")
    assert user.answer().startswith("K = 0.999891")


def test_a_lab_meets_nothing_of_availability(user):
    user.open(example("lab-bridge"))
    assert not user.window.summary.question.isVisible()
    assert not {"subsystems", "repair"} & set(user.views.offered)


def test_the_example_is_the_same_plant(user):
    user.open(example("data-hall"))
    assert downtime(user) == pytest.approx(0.9549, abs=5e-5)
    assert user.project.asks_availability and user.project.target_availability == 0.9999


def test_names_are_completed_and_those_left_out_are_told(user):
    paste_equipment(user)
    user.press("F")
    user.type("util", enter=False)
    user.press("Tab")
    user.type(" | gen", enter=False)
    user.press("Down", "Down", "Return")
    assert user.window.toolbar.formula.text() == "Utility feed | Generator 2"
    user.press("Return")
    assert "left as they were: Generator 1, Generator 3" in user.window.status.currentMessage()
