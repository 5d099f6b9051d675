"""The offer, under the in-place editor, to take an entry that is no number for the name."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QVBoxLayout, QWidget

from relgui.gui.widgets.labels import plain_label
from relgui.text.catalogue import _

_WIDTH = 300


class NameOffer(QFrame):
    def __init__(self, editor: QWidget, canvas: QWidget) -> None:
        super().__init__(canvas)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        # A click must leave the focus in the editor, which closes without it.
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setFocusProxy(editor)
        self.button = QPushButton()
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._reason = plain_label(wrap=True)
        layout = QVBoxLayout(self)
        layout.addWidget(self.button)
        layout.addWidget(self._reason)
        self._editor, self._canvas = editor, canvas
        self.hide()

    def offer(self, name: str, reason: str) -> None:
        shown = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _WIDTH // 2)
        self.button.setText(_("Name it “{name}” (Enter)", name=shown.replace("&", "&&")))
        self._reason.setText(reason)
        width = max(_WIDTH, self.button.sizeHint().width() + 24)
        self.resize(width, self.heightForWidth(width))
        editor = self._editor.geometry()
        top = editor.bottom() + 4
        if top + self.height() > self._canvas.height():
            top = editor.top() - 4 - self.height()
        left = min(editor.center().x() - width // 2, self._canvas.width() - width)
        self.move(max(0, left), max(0, top))
        self.show()
        self.raise_()
