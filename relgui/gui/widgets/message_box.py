"""A message or a question in a box. Its text is never read as markup."""

from collections.abc import Mapping
from functools import reduce
from operator import or_

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

_Answer = QMessageBox.StandardButton


def ask(
    parent: QWidget | None,
    text: str,
    buttons: _Answer | Mapping[_Answer, str] = _Answer.Ok,
) -> _Answer:
    """Wait for an answer. Buttons may come with titles, and then the first is the default."""
    titles: Mapping[_Answer, str] = {}
    if isinstance(buttons, Mapping):
        titles, shown = buttons, reduce(or_, buttons)
    else:
        shown = buttons
    box = QMessageBox(QMessageBox.Icon.Warning, "relgui", text, shown, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    for each, title in reversed(list(titles.items())):
        box.button(each).setText(title)
        box.setDefaultButton(each)
    answer = _Answer(box.exec())
    box.deleteLater()
    return answer
