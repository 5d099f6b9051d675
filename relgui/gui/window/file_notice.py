"""A notice about the project's file. It floats over the canvas, and does not stop the work."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtWidgets import QFrame, QPushButton

from relgui.gui.application.theme import theme
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import row


class FileNotice(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("notice")
        self.message = plain_label(wrap=True)
        self.buttons: dict[str, QPushButton] = {}
        self._line = row(self.message)
        self._line.setContentsMargins(10, 4, 6, 4)
        self.setLayout(self._line)
        self.hide()

    def say(self, text: str, answers: Mapping[str, Callable[[], object] | None]) -> None:
        """Each answer is a button that closes the notice, and then does what it stands for."""
        for old in self.buttons.values():
            old.hide()
            old.deleteLater()
        self.buttons = {
            title: button(title, partial(self._answer, act)) for title, act in answers.items()
        }
        for each in self.buttons.values():
            self._line.addWidget(each)
        self.message.setText(text)
        self.message.setMinimumWidth(min(self.fontMetrics().horizontalAdvance(text) + 8, 460))
        self.setAccessibleName(text)
        colours = theme()
        self.setStyleSheet(
            f"#notice {{ background: {colours.mark}; border: 1px solid {colours.faint}; }}"
        )
        self.show()

    def _answer(self, act: Callable[[], object] | None) -> None:
        self.hide()
        if act:
            act()
