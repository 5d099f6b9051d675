"""Typing a note's text on the note itself."""

from collections.abc import Callable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from relgui.errors import InputError
from relgui.gui.canvas.in_place import PASSING_FOCUS_REASONS
from relgui.gui.workspace import Workspace
from relgui.text.catalogue import _

_MIN_WIDTH, MIN_HEIGHT = 220, 90


class NoteEditor(QPlainTextEdit):
    """Enter keeps the text, Shift+Enter begins a new line, and Esc keeps the old text."""

    def __init__(self, workspace: Workspace, canvas: QWidget) -> None:
        super().__init__(canvas)
        self.setAccessibleName(_("Note"))
        self.setPlaceholderText(_("Enter ends the note, and Shift+Enter begins a new line."))
        self.setTabChangesFocus(True)
        self.hide()
        self._workspace = workspace
        self._canvas = canvas
        self._commit: Callable[[str], None] | None = None
        self._old_text = ""
        workspace.changed.connect(self._close)

    def begin(self, commit: Callable[[str], None], text: str, over: QRect, typed: str) -> None:
        self._commit, self._old_text = commit, text
        self.setPlainText(typed or text)
        self.moveCursor(QTextCursor.MoveOperation.End)
        room = self._canvas.rect()
        width = min(max(over.width(), _MIN_WIDTH), room.width())
        height = min(max(over.height(), MIN_HEIGHT), room.height())
        left = max(0, min(over.left(), room.width() - width))
        self.setGeometry(left, max(0, min(over.top(), room.height() - height)), width, height)
        self.show()
        self.raise_()
        self.setFocus()

    def finish(self) -> None:
        self._keep(self.toPlainText())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._keep(self._old_text)
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.insertPlainText("\n")
        else:
            self.finish()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in PASSING_FOCUS_REASONS:
            self.finish()

    def _keep(self, text: str) -> None:
        """A text that is refused stays in the editor, so that none of it is lost."""
        commit, self._commit = self._commit, None
        try:
            if commit:
                commit(text)
        except InputError as error:
            self._commit = commit
            self._workspace.status_message.emit(str(error))
        else:
            self._close()

    def _close(self) -> None:
        self._commit = None
        if self.hasFocus():
            self._canvas.setFocus()
        self.hide()
