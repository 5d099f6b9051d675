"""Typing one line on the canvas: a name, a value or a frame's title."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QToolTip, QWidget

from relgui.errors import InputError
from relgui.gui.canvas.name_offer import NameOffer
from relgui.gui.canvas.words import could_be_name
from relgui.gui.widgets.labels import plain_tip
from relgui.gui.workspace import Workspace
from relgui.model.records import MAX_TEXT

PASSING_FOCUS_REASONS = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)

_Key = Qt.Key


@dataclass(frozen=True)
class LineEntry:
    """`commit` may refuse a text with InputError. An entry with `rename` then offers that."""

    commit: Callable[[str], None]
    text: str
    hint: str
    rename: Callable[[str], None] | None = None


class InPlaceEditor(QLineEdit):
    """`value_entered` follows Enter on a value, and `tabbed` says whether Tab went backwards."""

    value_entered = Signal()
    tabbed = Signal(bool)
    closed = Signal()

    def __init__(self, workspace: Workspace, canvas: QWidget) -> None:
        super().__init__(canvas, maxLength=MAX_TEXT)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hide()
        self.offer = NameOffer(self, canvas)
        self.began_as_word = False
        self._workspace = workspace
        self._canvas = canvas
        self._entry: LineEntry | None = None
        self._around = QRect()
        self.offer.button.clicked.connect(self._take_as_name)
        self.textChanged.connect(self._follow_text)
        workspace.changed.connect(self.abandon)

    def begin(self, entry: LineEntry, around: QRect, typed: str = "") -> None:
        """Show the entry's text, or what has been typed in its place."""
        self._entry, self._around = entry, around
        self.setPlaceholderText(entry.hint)
        self.setAccessibleName(entry.hint)
        self.setText(typed or entry.text)
        self.setModified(bool(typed))
        self.began_as_word = bool(typed) and not entry.rename
        self._follow_text()
        self.show()
        self.raise_()
        self.setFocus()
        if not typed:
            self.selectAll()

    def finish(self) -> bool:
        """Put the entry into effect. The result is False if it is refused and stays open."""
        entry, self._entry = self._entry, None
        if entry and self.isModified():
            try:
                with self._workspace.typed_entry():
                    entry.commit(self.text())
            except InputError as error:
                self._entry = entry
                self._refuse(entry, str(error))
                return False
        self.abandon()
        return True

    def abandon(self) -> None:
        self._entry, self.began_as_word = None, False
        if self.hasFocus():
            self._workspace.status_message.emit("")
            self._canvas.setFocus()
        if not self.isHidden():
            self.offer.hide()
            self.hide()
            self.closed.emit()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            key = event.key()
            if key == _Key.Key_Escape:
                self.abandon()
                return True
            if key in (_Key.Key_Return, _Key.Key_Enter):
                self._answer_enter()
                return True
            if key in (_Key.Key_Tab, _Key.Key_Backtab):
                if self.finish():
                    shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
                    self.tabbed.emit(shifted or key == _Key.Key_Backtab)
                return True
        return super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in PASSING_FOCUS_REASONS and not self.finish():
            self.abandon()

    def _answer_enter(self) -> None:
        is_value = bool(self._entry and self._entry.rename)
        if self.offer.isVisible():
            self._take_as_name()
        elif self.finish() and is_value:
            self.value_entered.emit()

    def _refuse(self, entry: LineEntry, reason: str) -> None:
        self._workspace.status_message.emit(reason)
        if entry.rename and could_be_name(self.text()):
            self.offer.offer(self.text().strip(), reason)
        else:
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), plain_tip(reason), self)

    def _take_as_name(self) -> None:
        entry, text = self._entry, self.text()
        self.abandon()
        if entry and entry.rename:
            entry.rename(text)

    def _follow_text(self) -> None:
        """Grow with the text, and stay within the canvas."""
        self.offer.hide()
        room = self._canvas.rect()
        width = max(130, self.fontMetrics().horizontalAdvance(self.text()[:60]) + 24)
        place = QRect(0, 0, min(width, room.width()), self.sizeHint().height())
        place.moveCenter(self._around.center())
        place.moveLeft(max(0, min(place.left(), room.width() - place.width())))
        place.moveTop(max(0, min(place.top(), room.height() - place.height())))
        self.setGeometry(place)
