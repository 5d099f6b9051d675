"""The warning over a drawing that cannot be read as its circuit."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from relgui.drawing.schematic import Schematic
from relgui.gui.application.theme import theme
from relgui.text.catalogue import _


class UnclearNotice(QLabel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setMargin(6)
        self.hide()

    def follow(self, schematic: Schematic) -> None:
        lines = []
        if schematic.overlapping:
            lines.append(_("Some nodes lie on one another."))
        if schematic.tangled:
            lines.append(
                _("Links with no room for a wire are dashed: {n}.", n=len(schematic.tangled))
            )
        if lines:
            lines.append(_("Move the nodes apart, or press T to tidy the layout."))
        text = "\n".join(lines)
        if text != self.text():
            self.setText(text)
            self.setStyleSheet(f"color: {theme().bad}; background: {theme().paper}")
            self.adjustSize()
            self.keep_in_corner()
            self.setVisible(bool(text))

    def keep_in_corner(self) -> None:
        if canvas := self.parentWidget():
            self.move(canvas.width() - self.width(), 0)
