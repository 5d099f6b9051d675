"""A message or a question in a box. Its text is never read as markup."""

from collections.abc import Mapping
from functools import reduce
from operator import or_

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QMessageBox,
    QWidget,
)


def ask(
    parent: QWidget | None,
    text: str,
    buttons: QMessageBox.StandardButton
    | Mapping[QMessageBox.StandardButton, str] = QMessageBox.StandardButton.Ok,
) -> QMessageBox.StandardButton:
    """Buttons may come with titles of their own. The first of those is the default."""
    titles = buttons if isinstance(buttons, Mapping) else {}
    shown = reduce(or_, buttons) if isinstance(buttons, Mapping) else buttons
    box = QMessageBox(QMessageBox.Icon.Warning, "relgui", text, shown, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    for each, title in reversed(list(titles.items())):
        box.button(each).setText(title)
        box.setDefaultButton(each)
    answer = QMessageBox.StandardButton(box.exec())
    box.deleteLater()
    return answer
