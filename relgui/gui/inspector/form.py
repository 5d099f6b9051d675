"""A form of labelled rows that can be hidden."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QLabel, QWidget

from relgui.gui.widgets.fields import EntryField
from relgui.gui.widgets.labels import plain_label

_LABEL_WIDTH = 92


class LabelledForm(QWidget):
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setVerticalSpacing(4)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def add(self, widget: QWidget, title: str = "") -> None:
        if title:
            label = QLabel(title, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
            # One width lines up the forms under each other, but no word may be cut.
            words = map(label.fontMetrics().horizontalAdvance, title.split())
            label.setFixedWidth(max([_LABEL_WIDTH, *words]))
            self._layout.addRow(label, widget)
            widget.setAccessibleName(title)
        else:
            self._layout.addRow(widget)
        if isinstance(widget, EntryField | LabelledForm):
            widget.refused.connect(self.refused)

    def heading(self, title: str) -> QLabel:
        label = plain_label(title)
        label.setEnabled(False)
        label.setContentsMargins(0, 6, 0, 0)
        self.add(label)
        return label

    def field(
        self, title: str, commit: Callable[[str, object], None], hint: str = ""
    ) -> EntryField:
        field = EntryField(commit)
        field.setPlaceholderText(hint)
        field.setMinimumWidth(60)
        self.add(field, title)
        return field

    def choice(self, title: str, chosen: Callable[[int], None]) -> QComboBox:
        box = _WheelProofBox(minimumContentsLength=6)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        box.setMaxVisibleItems(20)
        box.activated.connect(chosen)
        self.add(box, title)
        return box

    def show_row(self, widget: QWidget, shown: object) -> None:
        already_shown = shown and not widget.isHidden()
        if not already_shown:
            self._layout.setRowVisible(widget, bool(shown))

    def retitle(self, widget: QWidget, title: str) -> None:
        self.title_of(widget).setText(title)
        widget.setAccessibleName(title)

    def title_of(self, widget: QWidget) -> QLabel:
        label = self._layout.labelForField(widget)
        assert isinstance(label, QLabel)
        return label


class _WheelProofBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the inspector; it must not change a law on its way past."""
        event.ignore()


def fill_choices(box: QComboBox, options: Iterable[tuple[str, object]], current: object) -> None:
    """Fill a box with options, each a text and its key, and choose the key `current`."""
    box.clear()
    for text, key in options:
        box.addItem(text, key)
    box.setCurrentIndex(box.findData(current))
