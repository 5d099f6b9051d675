"""The field for one line of the project's data, and the text of a number in it."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from relgui.errors import InputError
from relgui.gui.application.theme import theme
from relgui.gui.widgets.labels import plain_tip
from relgui.model.records import MAX_TEXT
from relgui.text.arithmetic import as_typed, parse_value

PAUSE_MILLISECONDS = 500
# With Ctrl these are the project's undo, redo, export and baseline, not a line editor's keys.
_WINDOW_KEYS = (Qt.Key.Key_Z, Qt.Key.Key_Y, Qt.Key.Key_E, Qt.Key.Key_B)


def optional_number(text: str) -> float | None:
    return parse_value(text) if text.strip() else None


def number_text(value: float | None) -> str:
    return "" if value is None else as_typed(value)


class EntryField(QLineEdit):
    """An entry takes effect at a pause in typing, on Enter and on leaving, as one undo step.

    `commit` gets the text and a key for merging the steps, and may refuse with InputError.
    """

    refused = Signal(str)

    def __init__(self, commit: Callable[[str, object], None], width: int = 0) -> None:
        super().__init__(maxLength=MAX_TEXT)
        self._commit = commit
        self._text_before_typing: str | None = None  # None while nothing is being typed
        self._project_text = ""
        self._merge = object()
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MILLISECONDS)
        self._pause.timeout.connect(lambda: self._try_commit(self.text()))
        self.textEdited.connect(self._typed)
        self.editingFinished.connect(self.finish)
        if width:
            self.setFixedWidth(width)

    def show_value(self, text: str) -> None:
        self._project_text = text
        if self._text_before_typing is None:
            self.setText(text)
            self.setCursorPosition(0)
            self._show_error("")

    def finish(self) -> None:
        if self._text_before_typing is not None:
            if error_message := self._try_commit(self.text()):
                typed = self.text()
                self._abandon()
                self.setText(typed)
                self._show_error(error_message)
                self.refused.emit(error_message)
            else:
                self._text_before_typing = None
                self.show_value(self._project_text)
                if self.hasFocus():
                    self.selectAll()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            if control and event.key() in _WINDOW_KEYS:
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._abandon()
            event.ignore()  # the window hands the focus back to the canvas
        elif not event.matches(QKeySequence.StandardKey.Undo):
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() == Qt.FocusReason.MouseFocusReason:
            QTimer.singleShot(0, self, self._select_untouched)

    def _select_untouched(self) -> None:
        if self._text_before_typing is None:
            self.selectAll()

    def _typed(self) -> None:
        if self._text_before_typing is None:
            self._text_before_typing, self._merge = self._project_text, object()
        self._show_error("")
        self._pause.start()

    def _abandon(self) -> None:
        """Take back whatever a pause has already put into effect."""
        self._pause.stop()
        if self._text_before_typing is not None and self._text_before_typing != self._project_text:
            self._try_commit(self._text_before_typing)
        self._text_before_typing = None
        self.show_value(self._project_text)

    def _try_commit(self, text: str) -> str:
        """Put a text into effect. Give the reason if it is refused, or else an empty text."""
        self._pause.stop()
        try:
            with self._project_parameters():
                self._commit(text, self._merge)
        except InputError as error:
            return str(error)
        return ""

    def _project_parameters(self) -> AbstractContextManager[None]:
        """A field knows the parameters of the project whose window it is in."""
        owner = _nearest_with(self, "workspace")
        if not owner:
            return nullcontext()
        return owner.workspace.typed_entry()

    def _show_error(self, error_message: str) -> None:
        if error_message or self.styleSheet():
            red_border = f"QLineEdit {{ border: 2px solid {theme().bad}; }}"
            self.setStyleSheet(red_border if error_message else "")
            self.setToolTip(plain_tip(error_message))


def focus_on(widget: QWidget) -> None:
    widget.setFocus()
    if isinstance(widget, QLineEdit):
        widget.selectAll()


def finish_typing() -> None:
    """Put a half-typed entry into effect before a command that reads the project."""
    if widget := _nearest_with(QApplication.focusWidget(), "finish"):
        widget.finish()


def _nearest_with(widget: QWidget | None, attribute: str) -> Any:
    """Give the widget itself or its nearest ancestor that has the attribute, or None."""
    while widget and not hasattr(widget, attribute):
        widget = widget.parentWidget()
    return widget
