"""Labels and tooltips. None of them reads the user's text as markup."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return label


def embolden(label: QLabel) -> None:
    """Make the font bold. A style sheet would also freeze the colour when the theme changes."""
    font = label.font()
    font.setBold(True)
    label.setFont(font)


def plain_tip(text: str) -> str:
    return f"<qt>{escape(text)}</qt>" if text else ""
