"""A short list of titles at the side of a pane, of which one is chosen."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import (
    QFrame,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from relgui.gui.application.theme import theme
from relgui.gui.widgets.scrolling import give_viewport

_KEY = Qt.ItemDataRole.UserRole
_MIDDLE = Qt.AlignmentFlag.AlignVCenter


class SideList(QListWidget):
    """An outer list leads on to another, and shows it by an arrow."""

    chosen = Signal(str)

    def __init__(self, name: str, titles: dict[str, str], is_outer: bool = False) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_EntryPainter(self, is_outer))
        give_viewport(self)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.entries: dict[str, QListWidgetItem] = {}
        for key, title in titles.items():
            entry = self.entries[key] = QListWidgetItem(title, self)
            entry.setData(_KEY, key)
            entry.setSizeHint(QSize(0, self.fontMetrics().height() + 8))
        widest = max(map(self.fontMetrics().horizontalAdvance, titles.values()))
        self._entry_width = widest + (30 if is_outer else 20)
        self.setFixedWidth(self._entry_width)
        self.verticalScrollBar().rangeChanged.connect(self._make_room_to_scroll)
        self.currentItemChanged.connect(lambda entry: self.chosen.emit(entry.data(_KEY)))

    def _make_room_to_scroll(self, _least: int, most: int) -> None:
        bar = self.verticalScrollBar().sizeHint().width() if most else 0
        self.setFixedWidth(self._entry_width + bar)

    def mark(self, key: str) -> None:
        with QSignalBlocker(self):
            self.setCurrentItem(self.entries[key])


class _EntryPainter(QStyledItemDelegate):
    def __init__(self, parent: SideList, is_outer: bool) -> None:
        super().__init__(parent)
        self._is_outer = is_outer

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        from PySide6.QtWidgets import QStyle  # slow to make, and an empty window paints no entry

        flags = QStyle.StateFlag
        colours, area = theme(), option.rect.adjusted(2, 1, -2, -1)
        is_chosen = bool(option.state & flags.State_Selected)
        fill = QColor(colours.grid if self._is_outer or not is_chosen else colours.accent)
        if not is_chosen:
            fill.setAlpha(110 if option.state & flags.State_MouseOver else 0)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        if option.state & flags.State_HasFocus:
            painter.setPen(QColor(colours.ink))
        painter.setBrush(fill)
        painter.drawRoundedRect(area, 3, 3)
        painter.setPen(QColor(colours.paper if is_chosen and not self._is_outer else colours.ink))
        area.adjust(6, 0, -4, 0)
        painter.drawText(area, _MIDDLE, index.data())
        if self._is_outer:
            painter.drawText(area, _MIDDLE | Qt.AlignmentFlag.AlignRight, "›")
        painter.restore()
