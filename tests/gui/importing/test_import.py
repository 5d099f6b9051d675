import math

import pytest
from builders import case, project, rated
from importer import BRIDGE_GML, PARTS, imported, tree
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

import relgui
from relgui.gui.application.setup import settings
from relgui.gui.panels.blocks import VALUE


class Preview:
    def __init__(self, user):
        self.user = user
        user.wait(QApplication.activeModalWidget)
        self.dialog = QApplication.activeModalWidget()
        self.wait()

    def wait(self):
        self.user.wait(lambda: not self.dialog.worker.busy)

    def choose(self, key, value):
        box = self.dialog.boxes[key]
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(box.findData(value), 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.wait()

    def accept(self):
        assert self.dialog.ok.isEnabled(), self.dialog.question.text()
        QTest.mouseClick(self.dialog.ok, Qt.MouseButton.LeftButton)
        self.user.activate()
        self.user.answer()


def pasted(user, text):
    QGuiApplication.clipboard().setText(text)
    user.press("Ctrl+Shift+I")
    return Preview(user)


def P(user):
    return relgui.analyze(user.project).curves([100]).P[0]


def test_a_workbook_is_previewed_and_imported_in_one_step(user):
    before = user.project
    user.window.imports.from_file(PARTS / "workbook.xlsx")
    preview = Preview(user)
    assert preview.dialog.boxes["unit"].currentText() == "rate, 10⁻⁶ 1/h"
    assert "λ = 4.11e-5 1/h" in preview.dialog.notes.toPlainText()
    assert preview.dialog.width() <= 1366 and preview.dialog.height() <= 700
    assert user.project is before
    preview.accept()
    assert P(user) == pytest.approx(math.exp(-4.11e-3))
    user.press("Ctrl+Z")
    assert user.project is before


def test_the_unit_is_asked_and_bad_rows_are_left_out_only_on_request(user):
    user.open(project([rated(1, 1e-3)], "in>1>out"))
    preview = pasted(user, "Part\tλ\n<b>Fan\t12\nPump\tsoon\n")
    dialog = preview.dialog
    assert "column B (λ)" in dialog.question.text() and not dialog.ok.isEnabled()
    preview.choose("unit", "1e-6/h")
    assert "Row 3" in dialog.notes.toPlainText() and not dialog.ok.isEnabled()
    QTest.keyClick(dialog.skip, Qt.Key.Key_Space)
    preview.wait()
    preview.accept()
    assert len(user.project.diagrams) == 2
    assert P(user) == pytest.approx(math.exp(-0.1012))


def test_blocks_are_updated_from_a_chosen_column(user):
    user.open(project([rated(1, 1e-3, name="Pump")], "in>1>out"))
    preview = pasted(user, "Part\tOld MTBF, h\tNew MTBF, h\nPump\t1000\t5000\nFan\t1000\t1000")
    preview.choose("column value", "C")
    preview.choose("place", "update")
    assert "No block has these names: Fan." in preview.dialog.notes.toPlainText()
    preview.accept()
    assert P(user) == pytest.approx(math.exp(-0.02))


def test_a_failed_import_changes_nothing(user, tmp_path):
    before = user.project
    (tmp_path / "tree.xml").write_text("<opsa-mef>")
    user.window.imports.from_file(tmp_path / "tree.xml")
    dialog = Preview(user).dialog
    assert "not valid XML at line 1" in dialog.question.text() and not dialog.ok.isEnabled()
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    assert user.project is before and not user.workspace.history.count()


def test_a_network_comes_in_and_goes_out_as_a_tree(user, tmp_path):
    (tmp_path / "net.gml").write_text(BRIDGE_GML)
    user.window.imports.from_file(tmp_path / "net.gml")
    preview = Preview(user)
    for key, value in {"source": "0", "target": "3", "failing": "links"}.items():
        assert not preview.dialog.ok.isEnabled()
        preview.choose(key, value)
    preview.accept()
    assert P(user) == pytest.approx(0.97848)
    export, path = user.window.commands.by_name["export_tree"].trigger, tmp_path / "tree.xml"
    user.with_dialogs(export, path)
    user.wait(path.exists)
    assert pytest.approx([0.97848]) == relgui.analyze(imported(path.read_bytes())).curves([1]).P
    user.open(case("lab4-cold"))
    (message,) = user.with_dialogs(export, tmp_path / "cold.xml", None)
    assert "order of failures" in message


def test_doubtful_rows_and_totals_are_answered_in_the_preview(user):
    text = "Level\tPart\tFPMH\n1\tBoard\t50\n2\tChip\t30\n2\tPlug\t20\n1\tFan\t7\n\tTotal\t90"
    preview = pasted(user, text)
    dialog = preview.dialog
    assert "row 2?" in dialog.question.text() and "“Assemblies”" in dialog.question.text()
    preview.choose("assemblies", "skip")
    assert dialog.fields["skip_rows"].text() == "2"
    assert "total in row 6" in dialog.question.text() and not dialog.ok.isEnabled()
    preview.choose("totals", "ignore")
    QTest.keyClicks(dialog.fields["skip_rows"], ", 5")
    preview.wait()
    preview.accept()
    assert P(user) == pytest.approx(math.exp(-50e-4))


@pytest.mark.parametrize(
    ("button", "rates"), [("Yes", [1e-5, 2e-5]), ("No", [1e5, 5e4]), ("Cancel", [1e-3, 1e-3])]
)
def test_mean_lives_pasted_over_rates_are_asked_about(user, button, rates):
    user.open(project([rated(1, 1e-3), rated(2, 1e-3)], "in>1>2>out"))
    user.click(user.cell(user.tab("blocks"), 0, VALUE))
    QGuiApplication.clipboard().setText("100000\n50000\n")
    reply = QMessageBox.StandardButton[button]
    (message,) = user.with_dialogs(lambda: user.press("Ctrl+V"), reply)
    assert "a mean life of only 1e-5 h" in message
    assert [block.life.constant_rate for block in user.project.blocks] == pytest.approx(rates)
    assert user.workspace.history.count() == (button != "Cancel")


def test_an_unlikely_rate_typed_into_the_table_is_pointed_out(user):
    user.open(project([rated(1, 1e-3)], "in>1>out"))
    user.click(user.cell(user.tab("blocks"), 0, VALUE))
    status_message = []
    user.workspace.status_message.connect(status_message.append)
    user.type("5000")
    user.wait(lambda: any("a mean life of only" in text for text in status_message))
    assert user.project.blocks[0].life.rate == 5000


def test_several_files_are_chosen_as_one_model(user, tmp_path):
    (tmp_path / "a.xml").write_text(tree({"top": '<basic-event name="a"/>'}))
    data = '<define-basic-event name="a"><float value="0.25"/></define-basic-event>'
    (tmp_path / "b.xml").write_text(tree({}, data))
    settings().setValue("folder", str(tmp_path))
    user.with_dialogs(user.window.commands.by_name["import"].trigger, '"a.xml" "b.xml"')
    preview = Preview(user)
    assert not any(field.isVisible() for field in preview.dialog.fields.values())
    preview.accept()
    assert P(user) == pytest.approx(0.75)


def test_a_network_with_no_data_takes_a_default(user, tmp_path):
    path = tmp_path / "net.json"
    path.write_text('{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}]}')
    user.window.open_path(str(path))
    preview = Preview(user)
    for key, value in {"source": "1", "target": "2", "failing": "links"}.items():
        preview.choose(key, value)
    fields = preview.dialog.fields
    assert [key for key, field in fields.items() if field.isVisible()] == ["link_default"]
    QTest.keyClicks(fields["link_default"], "p=9")
    preview.wait()
    assert "p = 9" in preview.dialog.question.text() and not preview.dialog.ok.isEnabled()
    QTest.keyClicks(fields["link_default"], "e-1")
    preview.wait()
    preview.accept()
    assert P(user) == pytest.approx(0.9)


def test_a_pasted_list_gives_the_project_no_title(user):
    pasted(user, "Part\tFIT\nFan\t12\n").accept()
    assert user.project.blocks and not user.project.title
