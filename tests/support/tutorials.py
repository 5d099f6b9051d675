"""The manual's three tutorials, done in the real window in the language of the program.

Whatever is pressed or typed here must stand on the page, so that the two cannot drift apart. Each
tutorial yields the name of every stage that it reaches, with the window that shows it.
"""

import re

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from relgui.gui.manual.pages import page_text
from relgui.model.naming import label
from relgui.text.catalogue import _, language


def in_own_words(english, russian=None):
    if language() == "ru":
        return russian or english.replace(".", ",")
    return english


class TutorialReader:
    def __init__(self, user, question):
        self.user, self.page = user, page_text(f"tutorial-{question}")

    def press(self, *keys):
        for key in keys:
            assert f"`{key}`" in self.page, key
            self.user.press(key)

    def type(self, english, russian=None):
        text = in_own_words(english, russian)
        assert f"`{text}`" in self.page, text
        self.user.type(text)

    def click_block(self, english, russian=None):
        name = in_own_words(english, russian)
        self.user.click(next(b.id for b in self.user.project.blocks if label(b) == name))

    def add(self, feature):
        assert f"**{_('Add…')} → {_(feature)}**" in self.page, feature
        self.user.add_feature(_(feature))

    def paste_table(self):
        (table,) = re.findall(r"(?s)```\n(.*?)```", self.page)
        QGuiApplication.clipboard().setText(table)
        self.press("Ctrl+V")
        self.user.wait(QApplication.activeModalWidget)
        dialog = QApplication.activeModalWidget()
        self.user.wait(dialog.ok.isEnabled)
        dialog.ok.click()
        self.user.activate()

    def open_sheet(self):
        self.press("Ctrl+P")
        sheet = self.user.window.exports.sheet_window
        self.user.wait_for_keyboard(sheet)
        return sheet

    def give_title(self, sheet, english, russian):
        sheet.form.title.setFocus()
        self.user.press("Ctrl+A")
        self.type(english, russian)
        self.user.wait(lambda: sheet.ready)


def mission(user):
    reader = TutorialReader(user, "mission")
    reader.press("B", "S")
    for rate in ("1.36e-3", "3.6e-4", "5.6e-4", "7.6e-4", "9.6e-4", "1.16e-3"):
        reader.type(rate)
    reader.press("Ctrl+T")
    reader.type("170")
    yield "answer", user.window

    user.tab("working")
    yield "working", user.window
    user.tab("importance")
    reader.press("Ctrl+Shift+T")
    reader.type("0.9")
    yield "importance", user.window
    reader.click_block("6")
    reader.press("R")
    yield "spare", user.window
    reader.press("Ctrl+Z")

    parameters = user.tab("sweep").list
    user.click(user.cell(parameters, 0, 0))
    reader.type("N")
    user.wait(lambda: parameters.currentColumn() == 1)
    reader.type("7")
    reader.click_block("1")
    reader.press("Ctrl+A")
    reader.type("(0.2*i + N/100)*1e-3")
    reader.press("Ctrl+T")
    reader.type("90 + 5N")
    yield "parameter", user.window

    sheet = reader.open_sheet()
    user.press_in(sheet.form.profile, "Down")
    reader.give_title(sheet, "A bridge", "Мостиковая схема")
    yield "sheet", sheet


def availability(user):
    reader = TutorialReader(user, "availability")
    reader.paste_table()
    yield "series", user.window
    reader.press("F")
    reader.type("Pump A | Pump B", "Насос А | Насос Б")
    reader.press("Ctrl+Shift+T")
    reader.type("5 h/yr", "5 ч/год")
    yield "answer", user.window

    user.tab("importance")
    yield "importance", user.window
    reader.click_block("Filter", "Фильтр")
    reader.press("Ctrl+B", "R")
    yield "spare", user.window

    sheet = reader.open_sheet()
    reader.give_title(sheet, "Cooling water", "Подача охлаждающей воды")
    yield "sheet", sheet


def safety(user):
    reader = TutorialReader(user, "safety")
    reader.press("F")
    reader.type("2of(PT1, PT2, PT3) * Logic * Valve", "2of(PT1, PT2, PT3) * ПЛК * Клапан")
    reader.type("1e-6")
    reader.click_block("Logic", "ПЛК")
    reader.type("1e-7")
    reader.click_block("Valve", "Клапан")
    reader.type("3e-6")

    reader.press("Ctrl+A", "Ctrl+T")
    reader.type("10 years", "10 лет")
    reader.add("Proof test")
    reader.type("1 year", "1 год")
    reader.press("Ctrl+Shift+T")
    reader.type("SIL 2", "УПБ 2")
    yield "answer", user.window

    user.tab("safety")
    yield "parts", user.window
    reader.click_block("Valve", "Клапан")
    reader.press("R")
    yield "spare", user.window
    reader.add("Common cause")
    reader.type("10 %")
    yield "cause", user.window

    sheet = reader.open_sheet()
    reader.give_title(sheet, "Pressure trip", "Защита по давлению")
    yield "sheet", sheet


TUTORIALS = {"mission": mission, "availability": availability, "safety": safety}
