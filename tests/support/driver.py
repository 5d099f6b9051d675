"""Works the window with mouse and key events, sent to the window as the system would send them."""

import time

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QListView, QMessageBox, QWidget

from relgui.gui.panels.views import VIEWS
from relgui.gui.window.main_window import MainWindow

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class User:
    def __init__(self):
        self.adopt(MainWindow())

    def adopt(self, window):
        self.window = window
        self.workspace, self.canvas, self.views = (
            self.window.workspace,
            self.window.canvas,
            self.window.views,
        )
        self.window.resize(1366, 740)
        self.window.show()
        self.activate()
        self.actions = 0

    @property
    def project(self):
        return self.workspace.project

    def activate(self):
        self.window.activateWindow()
        assert QTest.qWaitForWindowActive(self.window)

    def wait_for_keyboard(self, window):
        """Qt counts a dialog as active even while the keys still go to its parent."""
        self.wait(lambda: QApplication.focusWindow() is window.windowHandle())

    def leave(self):
        for window in MainWindow.all_open():
            window.workspace.history.setClean()
            window.close()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def wait(self, condition):
        deadline = time.monotonic() + 120  # the simulation compiles at its first run
        while not condition():
            assert time.monotonic() < deadline, self.window.summary.answer.text()
            QApplication.processEvents()
            time.sleep(0.002)

    def answer(self):
        def done():
            results = self.workspace.results
            return results and results.complete and results.project is self.project

        self.wait(done)
        return self.window.summary.answer.text()

    def open(self, model):
        self.workspace.open(model, None)
        self.answer()

    def spot(self, where):
        """A widget's middle, a node's id, a point of the diagram or one of the window."""
        if isinstance(where, QWidget):
            return where.mapTo(self.window, where.rect().center())
        if isinstance(where, QPoint):
            return where
        point = self.workspace.diagram.positions[where] if isinstance(where, str) else where
        return self.canvas.viewport().mapTo(self.window, self.canvas.to_view(point))

    def cell(self, view, row, column=0):
        return view.viewport().mapTo(
            self.window, view.visualRect(view.model().index(row, column)).center()
        )

    def port(self, id, side=1):
        x, y = self.workspace.diagram.positions[id]
        return x + 50 * side, y

    def hover(self, where):
        QTest.mouseMove(self.window.windowHandle(), self.spot(where))

    def click(self, where, modifiers=NONE, button=LEFT):
        self.actions += 1
        QApplication.processEvents()
        self.hover(where)
        QTest.mouseClick(self.window.windowHandle(), button, modifiers, self.spot(where))
        QApplication.processEvents()

    def double_click(self, where):
        self.actions += 1
        QTest.mouseDClick(self.window.windowHandle(), LEFT, NONE, self.spot(where))

    def drag(self, start, end, meanwhile=None, button=LEFT):
        self.actions += 1
        handle, start, end = self.window.windowHandle(), self.spot(start), self.spot(end)
        self.hover(start)
        QTest.mousePress(handle, button, NONE, start)
        self.hover((start + end) / 2)
        self.hover(end)
        if meanwhile:
            meanwhile()
        QTest.mouseRelease(handle, button, NONE, end)

    def press(self, *shortcuts):
        for shortcut in shortcuts:
            self.actions += 1
            combination = QKeySequence(shortcut)[0]
            QTest.keyClick(
                QApplication.focusWindow(), combination.key(), combination.keyboardModifiers()
            )

    def press_in(self, widget, shortcut):
        QTest.keyClick(widget, QKeySequence(shortcut)[0].key())

    def type(self, text, enter=True):
        self.actions += 1
        for character in text:
            if character.isascii():
                QTest.keyClick(QApplication.focusWindow(), character)
            else:
                QApplication.sendEvent(
                    QApplication.focusWidget(), QKeyEvent(QEvent.Type.KeyPress, 0, NONE, character)
                )
        if enter:
            QTest.keyClick(QApplication.focusWindow(), Qt.Key.Key_Return)

    def tab(self, name):
        """Click the view's group and then the view, or use the menu if it is not offered."""
        views = self.views
        if name in views.offered and views.isVisible():
            for chooser, key in ((views.purposes, VIEWS[name].purpose), (views.titles, name)):
                chooser.scrollToItem(chooser.entries[key])
                self.click(self.cell(chooser, chooser.row(chooser.entries[key])))
            assert views.current == name
        else:
            views.go_to(name)
        panel = self.views.panel(name)
        self.wait(lambda: getattr(panel, "ready", True))
        QApplication.processEvents()
        return panel

    def add_feature(self, title):
        """Choose a feature in the inspector's “Add…” menu."""
        menu = self.window.inspector.add.menu()
        menu.aboutToShow.emit()
        next(action for action in menu.actions() if action.text() == title).trigger()
        QApplication.processEvents()

    def with_dialogs(self, act, *replies):
        """Answer each dialog that `act` opens, with a path or a button. Gives the messages."""
        pending, messages, answered = list(replies), [], []

        def enter(dialog, path):
            name = dialog.findChild(QLineEdit, "fileNameEdit")
            dialog.findChild(QListView, "listView").clearSelection()  # as typing would
            name.setText(str(path))  # typed, it would race with the completer's pop-up
            QTest.keyClick(name, Qt.Key.Key_Return)

        def reply():
            dialog = QApplication.activeModalWidget()
            if dialog and dialog not in answered:
                answered.append(dialog)
                answer = pending.pop(0) if pending else None
                if isinstance(dialog, QMessageBox):
                    messages.append(dialog.text())
                if isinstance(answer, QMessageBox.StandardButton):
                    QTest.mouseClick(dialog.button(answer), LEFT)
                elif answer:
                    # Later, so that this timer can answer the question that may follow.
                    QTimer.singleShot(0, lambda: enter(dialog, answer))
                else:
                    dialog.reject()

        timer = QTimer(interval=20)
        timer.timeout.connect(reply)
        timer.start()
        act()
        self.wait(lambda: not pending)
        timer.stop()
        assert len(answered) == len(replies)
        if self.window in MainWindow.all_open():
            self.activate()
        return messages
