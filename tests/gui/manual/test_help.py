import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QGuiApplication, QTextDocument
from PySide6.QtWidgets import QApplication

from relgui.gui.manual.pages import PAGES
from relgui.gui.manual.window import HelpWindow
from relgui.text.catalogue import in_language


def opened_manual(user):
    user.press("F1")
    manual = user.window.findChild(HelpWindow)
    user.wait_for_keyboard(manual)
    return manual


def heading_at_cursor(manual):
    return manual.text.textCursor().block().text()


def test_f1_opens_the_manual_and_its_links_lead_on(user):
    manual = opened_manual(user)
    assert "0.766226" in manual.text.toPlainText()
    manual.follow(QUrl("methods.md#allocation"))
    assert heading_at_cursor(manual) == "Allocation"
    manual.finder.setText("graphml")
    manual.finder.returnPressed.emit()
    assert manual.text.textCursor().selectedText().lower() == "graphml"


def test_a_link_from_an_english_page_finds_its_heading_in_the_translation(user):
    with in_language("ru"):
        manual = opened_manual(user)
        manual.follow(QUrl("editor.md#parameters"))
        assert heading_at_cursor(manual) == "Параметры"
        manual.follow(QUrl("#набор-на-схеме"))
        assert heading_at_cursor(manual) == "Набор на схеме"


def test_a_page_opens_where_it_was_left(user):
    manual = opened_manual(user)
    manual.text.verticalScrollBar().setValue(900)
    manual.follow(QUrl("glossary.md"))
    assert manual.text.verticalScrollBar().value() == 0
    manual.pages.setCurrentRow(0)
    QApplication.processEvents()
    assert manual.text.verticalScrollBar().value() == 900


@pytest.mark.parametrize("width", [600, 1200])
def test_the_pictures_are_shown_and_fit_the_page(user, width):
    manual = opened_manual(user)
    manual.resize(width, 600)
    user.wait(lambda: manual.width() == width and manual.text.geometry().right() < width)
    QApplication.processEvents()
    kind = QTextDocument.ResourceType.ImageResource
    picture = manual.text.document().resource(kind, QUrl("pictures/mission-answer.png"))
    room = manual.text.viewport().width()
    assert room - 40 < picture.deviceIndependentSize().width() < room
    assert manual.text.horizontalScrollBar().maximum() == 0


def test_the_equipment_list_can_be_copied_from_its_page(user):
    manual = opened_manual(user)
    manual.pages.setCurrentRow(list(PAGES).index("tutorial-availability"))
    document = manual.text.document()
    cursor = document.find("Name; MTBF")
    cursor.setPosition(cursor.selectionStart())
    cursor.setPosition(document.find("Valve; 50000; 8").selectionEnd(), cursor.MoveMode.KeepAnchor)
    manual.text.setTextCursor(cursor)
    manual.text.copy()
    assert len(QGuiApplication.clipboard().text().splitlines()) == 6
    user.activate()
    user.wait_for_keyboard(user.window)
    user.click((200, 100))
    user.press("Ctrl+V")
    user.wait(QApplication.activeModalWidget)
    dialog = QApplication.activeModalWidget()
    user.wait(dialog.ok.isEnabled)
    dialog.ok.click()
    assert [block.repair.mean for block in user.project.blocks] == [4, 24, 24, 6, 8]
