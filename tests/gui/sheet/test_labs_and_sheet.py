import io

import openpyxl
import pypdfium2
import pytest
from PIL import Image
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QApplication, QMessageBox
from sheets import text_of

from relgui.formats import rbd
from relgui.gui.application.examples import example
from relgui.gui.application.setup import switch_language
from relgui.gui.sheet.pages import printer_for
from relgui.gui.window.main_window import MainWindow
from relgui.text.arithmetic import as_typed


def put(user, table, row, column, text):
    user.click(user.cell(table, row, column))
    user.type(text)
    QApplication.processEvents()


def menu_of(widget):
    widget.customContextMenuRequested.emit(widget.rect().center())
    menu = QApplication.activePopupWidget()
    menu.hide()
    return {action.text(): action for action in menu.actions()}


def test_a_lab_from_an_empty_window(user, tmp_path):
    panel = user.tab("sweep")
    put(user, panel.list, 0, 0, "N")
    user.wait(lambda: panel.list.currentColumn() == 1)
    user.type("7")
    user.canvas.setFocus()
    user.press("B", "S", "Ctrl+A")
    user.type("(0.2*i + N/100)*1e-3")
    user.press("Ctrl+T")
    user.type("90 + 5N")
    assert "P = 0.840026" in user.answer() and "541.096" in user.answer()
    assert as_typed(user.project.node_by_id["4"].life.rate) == "(0.2*4 + N/100)*1e-3"

    put(user, panel.list, 0, 1, "16")
    assert "P = 0.766226" in user.answer() and user.project.mission_time == 170
    user.press("Ctrl+Z")
    user.press_in(panel.sweep.parameter, "Down")
    user.wait(lambda: panel.sweep.ready and len(panel.sweep.grid.source.order) == 30)
    assert panel.sweep.grid.source.table.rows[6][:3] == ["7", "125", "0.840026"]

    user.with_dialogs(lambda: user.press("Ctrl+S"), tmp_path / "lab.rbd")
    assert rbd.encode(rbd.load(tmp_path / "lab.rbd")).count(b"expression") == 7
    user.with_dialogs(menu_of(panel.sweep.grid)["Save the table…"].trigger, tmp_path / "key.xlsx")
    assert openpyxl.load_workbook(tmp_path / "key.xlsx").active["C8"].value == 0.840026


def test_an_expression_of_the_same_value_is_still_an_edit(user):
    user.open(example("lab-bridge"))
    user.press("Ctrl+T")
    user.type("125")
    assert as_typed(user.project.mission_time) == "125"
    user.press("Ctrl+Z")
    assert user.window.summary.time.text() == "90 + 5N"


def test_a_parameter_in_use_is_not_deleted_and_i_needs_a_block(user):
    user.open(before := example("lab-bridge"))
    table = user.tab("sweep").list
    user.click(user.cell(table, 0, 0))
    user.press("Del")
    assert "no parameter “N”" in user.window.status.currentMessage()
    user.click("2")
    user.press("Ctrl+T")
    user.type("100i")
    assert "a block's number" in user.window.status.currentMessage()
    assert user.project.parameters == before.parameters and user.project.mission_time == 125


def test_the_sheet_is_set_previewed_undone_and_printed(user, tmp_path):
    user.open(example("lab-bridge"))
    user.press("Ctrl+P")
    sheet = user.window.exports.sheet_window
    user.wait_for_keyboard(sheet)
    sheet.form.fields["author"].setFocus()
    user.type("A. Student")
    sheet.form.sections["working"].click()
    sheet.form.setCurrentIndex(2)
    sheet.form.fields["conclusion"].setFocus()
    user.type("It will do.", enter=False)
    sheet.form.fields["conclusion"].finish()
    user.wait(lambda: sheet.ready)
    text = text_of(sheet.view.pdf)
    assert "A. Student" in text and "It will do." in text and "Pivot on 3" not in text
    assert rbd.decode(rbd.encode(user.project)).sheet.omit == ("working",)

    printer = printer_for(sheet.view.pdf)
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    sheet.print_on(printer)
    printed = pypdfium2.PdfDocument((tmp_path / "printed.pdf").read_bytes())
    assert len(printed) == sheet.view.count and round(printed[0].get_width()) == 595

    sheet.activateWindow()
    user.wait_for_keyboard(sheet)
    sheet.print_button.setFocus()
    user.press("Ctrl+Z", "Ctrl+Z")
    assert sheet.form.sections["working"].isChecked()
    assert not sheet.form.fields["conclusion"].toPlainText()


def test_the_profile_and_the_title_block_are_chosen_saved_and_undone(user, tmp_path):
    user.open(before := example("pump-station"))
    user.press("Ctrl+P")
    sheet = user.window.exports.sheet_window
    user.wait_for_keyboard(sheet)
    form = sheet.form
    assert form.profile.currentData() == "report" and not form.sections["working"].isChecked()
    user.press_in(form.profile, "Down")
    assert form.sections["working"].isChecked() and not form.sections["importance"].isChecked()
    form.sections["importance"].click()
    form.fields["client"].setFocus()
    user.type("Waterworks")
    Image.new("RGB", (3000, 1000), "navy").save(logo := tmp_path / "logo.jpg")
    user.with_dialogs(form.choose_logo.click, logo)
    user.wait(lambda: sheet.ready)
    text = text_of(sheet.view.pdf)
    assert "1. Given" in text and "Importance" in text and "Waterworks" in text
    saved = rbd.decode(rbd.encode(user.project)).sheet
    assert (saved.profile, saved.include, saved.client) == (
        "solution",
        ("importance",),
        "Waterworks",
    )
    assert Image.open(io.BytesIO(saved.logo)).size == (800, 267)

    logo.write_bytes(logo.read_bytes()[:400])
    told = user.with_dialogs(form.choose_logo.click, logo, QMessageBox.StandardButton.Ok)
    assert "logo.jpg" in told[-1] and user.project.sheet == saved
    sheet.activateWindow()
    user.wait_for_keyboard(sheet)
    sheet.print_button.setFocus()
    user.press(*["Ctrl+Z"] * 4)
    assert user.project.sheet == before.sheet and form.profile.currentData() == "report"
    assert form.remove_logo.isHidden()


def test_a_sheet_cannot_take_the_place_of_a_project(user, tmp_path):
    user.open(example("lab-bridge"))
    rbd.save(user.project, path := tmp_path / "lab.rbd")
    buttons = QMessageBox.StandardButton
    told = user.with_dialogs(lambda: user.press("Ctrl+E"), path, buttons.Yes, buttons.Ok)
    assert "should end in" in told[-1] and rbd.load(path) == user.project


def test_figures_go_to_files_and_the_clipboard(user, tmp_path):
    user.open(example("lab-bridge"))
    user.press("Ctrl+Shift+C")
    assert QGuiApplication.clipboard().image().width() > 1000
    chart = user.tab("curves").charts["P"]
    user.with_dialogs(menu_of(chart)["Save the figure…"].trigger, tmp_path / "P.svg")
    assert "P(t)" in (tmp_path / "P.svg").read_text(encoding="utf-8")
    user.with_dialogs(user.window.commands.by_name["save_picture"].trigger, tmp_path / "d.png")
    assert (tmp_path / "d.png").read_bytes().startswith(b"\x89PNG")


def test_a_change_of_language_keeps_the_project_and_its_history(user, request):
    request.addfinalizer(lambda: switch_language("en"))
    user.open(example("lab-bridge"))
    user.press("S", "S", "Ctrl+Z")
    before, old = user.project, user.window
    old.set_language("ru")
    user.adopt(
        next(
            w for w in QApplication.topLevelWidgets() if isinstance(w, MainWindow) and w.isVisible()
        )
    )
    assert user.project is before and user.window.isWindowModified()
    user.press("Ctrl+Z")
    assert "P = 0,840026" in user.answer() and not user.window.isWindowModified()
    user.press("Ctrl+Y", "Ctrl+Y")
    assert len(user.project.blocks) == 8
    box = QMessageBox(standardButtons=QMessageBox.StandardButton.Cancel)
    assert "Отмена" in box.buttons()[0].text()


@pytest.mark.parametrize("focus", ["canvas", "field"])
def test_shortcuts_on_a_russian_layout(user, focus):
    def press(letter, modifiers=Qt.KeyboardModifier.NoModifier):
        text = letter.lower() * (modifiers == Qt.KeyboardModifier.NoModifier)
        event = QKeyEvent(QEvent.Type.KeyPress, ord(letter), modifiers, text)
        QApplication.sendEvent(QApplication.focusWidget(), event)

    press("И")
    assert len(user.project.blocks) == 5
    if focus == "field":
        user.press("Ctrl+F")
        press("Ы")
        assert user.window.toolbar.search.text() == "ы" and len(user.project.blocks) == 5
    press("Я", Qt.KeyboardModifier.ControlModifier)
    assert not user.project.blocks
