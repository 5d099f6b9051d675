"""A field for several lines of plain text."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QPlainTextEdit, QToolTip

from relgui.gui.widgets.fields import PAUSE_MILLISECONDS
from relgui.model.records import MAX_PROSE
from relgui.text.catalogue import _


class TextArea(QPlainTextEdit):
    """Like a Field, it takes effect at each pause and on leaving, all as one undo step."""

    def __init__(self, commit: Callable[[str, object], None]) -> None:
        super().__init__(tabChangesFocus=True)
        self._commit = commit
        self._merge = object()
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._commit_text)
        self.textChanged.connect(self._pause.start)

    def show_value(self, text: str) -> None:
        if not self._pause.isActive() and text != self.toPlainText().strip():
            with QSignalBlocker(self):
                self.setPlainText(text)

    def finish(self) -> None:
        if self._pause.isActive():
            self._commit_text()
        self._merge = object()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.finish()

    def _commit_text(self) -> None:
        self._pause.stop()
        text = self.toPlainText().strip()
        if len(text) > MAX_PROSE:
            tip = _("Only the first {n} characters are kept.", n=MAX_PROSE)
            QToolTip.showText(self.mapToGlobal(self.rect().center()), tip, self)
        self._commit(text[:MAX_PROSE], self._merge)
