"""Labels and tooltips. None of them reads the user's text as markup."""

from collections.abc import Callable
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return label


class ElidedLabel(QLabel):
    """It is one line that asks for no width. What is cut short can be read in its tooltip."""

    def __init__(self, shorten: Callable[[str], str] = str) -> None:
        """`shorten` gives a briefer form of a text, to be tried before it is cut."""
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self._shorten = shorten
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(plain_tip(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, shown = self.fontMetrics(), self.text()
        if metrics.horizontalAdvance(shown) > self.width():
            shown = metrics.elidedText(
                self._shorten(shown), Qt.TextElideMode.ElideRight, self.width()
            )
        if shown == self.text():
            super().paintEvent(event)
        else:
            with QPainter(self) as painter:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, shown)


def embolden(label: QLabel) -> None:
    """Make the font bold. A style sheet would also freeze the colour when the theme changes."""
    font = label.font()
    font.setBold(True)
    label.setFont(font)


def plain_tip(text: str) -> str:
    return f"<qt>{escape(text)}</qt>" if text else ""
