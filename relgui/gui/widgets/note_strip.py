"""A note under a table. It keeps its height whatever it says, so that nothing moves."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QFrame, QScrollArea

from relgui.gui.widgets.labels import plain_label, plain_tip
from relgui.text.catalogue import _

_LINES = 2


class NoteStrip(QScrollArea):
    """A longer note scrolls, by the wheel or the arrow keys, and is whole in the tooltip."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self._label = plain_label(wrap=True)
        self._label.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setWidget(self._label)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName(_("Notes"))
        self._fit_lines()

    def text(self) -> str:
        return self._label.text()

    def setText(self, text: str) -> None:
        self._label.setText(text)
        self.setToolTip(plain_tip(text))
        self.setAccessibleDescription(text)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit_lines()

    def _fit_lines(self) -> None:
        line = self.fontMetrics().lineSpacing()
        self.setFixedHeight(_LINES * line + 2)
        self.verticalScrollBar().setSingleStep(line)
