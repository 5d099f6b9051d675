"""The start page: recent files, and the examples with their pictures.

It stands under the empty canvas, so that drawing needs no click first.
"""

from functools import cache
from pathlib import Path

from PySide6.QtCore import QEvent, QRectF, QSize, Qt, QTimer, Signal, SignalInstance
from PySide6.QtGui import QColor, QIcon, QPainter, QPaintEvent, QPixmap, QShowEvent
from PySide6.QtWidgets import QFrame, QLabel, QListWidget, QListWidgetItem, QWidget

from relgui.drawing.layout import with_positions
from relgui.drawing.shapes import picture
from relgui.gui.application.examples import EXAMPLES, example
from relgui.gui.application.theme import ColourTheme, theme
from relgui.gui.commands.file_commands import recent_files
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.labels import embolden, plain_label, plain_tip
from relgui.gui.widgets.layouts import column, row
from relgui.gui.widgets.painting import paint
from relgui.gui.widgets.scrolling import give_viewport
from relgui.text.catalogue import _, language

_PICTURE = QSize(196, 60)
_KEY = Qt.ItemDataRole.UserRole


class StartPage(QWidget):
    file_chosen = Signal(str)
    example_chosen = Signal(str)
    command_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.recent = QListWidget()
        self.recent.setAccessibleName(_("Recent files"))
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.examples = QListWidget()
        self.examples.setAccessibleName(_("Examples"))
        self.examples.setIconSize(_PICTURE)
        self.examples.setViewMode(QListWidget.ViewMode.IconMode)
        self.examples.setMovement(QListWidget.Movement.Static)
        self.examples.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.examples.setWordWrap(True)
        cell = QSize(_PICTURE.width() + 12, _PICTURE.height() + 2 * self.fontMetrics().height() + 8)
        self.examples.setGridSize(cell)
        for key, title in EXAMPLES.items():
            item = QListWidgetItem(_(title), self.examples)
            item.setData(_KEY, key)
            item.setToolTip(_(title))
            item.setSizeHint(cell - QSize(4, 2))
            item.setTextAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        for items, chosen in (
            (self.recent, self.file_chosen),
            (self.examples, self.example_chosen),
        ):
            items.setFrameShape(QFrame.Shape.NoFrame)
            give_viewport(items)
            items.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
            items.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            for signal in (items.itemClicked, items.itemActivated):
                signal.connect(lambda item, chosen=chosen: self._choose(item, chosen))
        self._arrange()
        self._undrawn: list[int] = []
        # One picture at a time, once the window is up, so that it starts no later for them.
        self._drawing = QTimer(self, singleShot=True, interval=15)
        self._drawing.timeout.connect(self._draw_next)

    def _arrange(self) -> None:
        commands = row(
            button(_("Open…"), lambda: self.command_chosen.emit("open")),
            button(_("Import…"), lambda: self.command_chosen.emit("import")),
        )
        self.recent.setFixedWidth(240)
        files = column(_heading(_("Recent files")), self.recent, commands)
        layout = row(files, column(_heading(_("Examples")), self.examples))
        layout.setStretch(1, 1)
        layout.setContentsMargins(8, 4, 4, 4)
        layout.setSpacing(4)
        layout.insertSpacing(1, 8)
        self.setLayout(layout)

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for path in recent_files():
            item = QListWidgetItem(Path(path).name, self.recent)
            item.setData(_KEY, path)
            item.setToolTip(plain_tip(path))
        if not self.recent.count():
            QListWidgetItem(_("None yet"), self.recent).setFlags(Qt.ItemFlag.NoItemFlags)
        self._draw_pictures()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._draw_pictures()

    def _choose(self, item: QListWidgetItem, chosen: SignalInstance) -> None:
        if self.isVisible() and (key := item.data(_KEY)):  # a double click chooses once
            chosen.emit(key)

    def _draw_pictures(self) -> None:
        self._undrawn = list(range(self.examples.count()))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._undrawn and not self._drawing.isActive():
            self._drawing.start()

    def _draw_next(self) -> None:
        if self._undrawn and self.isVisible():
            item = self.examples.item(self._undrawn.pop(0))
            item.setIcon(_thumbnail(item.data(_KEY), theme(), language(), self.devicePixelRatioF()))
            self._drawing.start()


def _heading(text: str) -> QLabel:
    label = plain_label(text)
    embolden(label)
    return label


@cache
def _thumbnail(key: str, colours: ColourTheme, _language: str, pixel_ratio: float) -> QIcon:
    project = with_positions(example(key))
    drawn = picture(project, project.system, {})
    bounds = drawn.bounds
    scale = min((_PICTURE.width() - 6) / bounds.width, (_PICTURE.height() - 4) / bounds.height)
    pixmap = QPixmap(_PICTURE * pixel_ratio)
    pixmap.setDevicePixelRatio(pixel_ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(colours.grid))
        painter.setBrush(QColor(colours.paper))
        card = QRectF(0.5, 0.5, _PICTURE.width() - 1, _PICTURE.height() - 1)
        painter.drawRoundedRect(card, 4, 4)
        painter.translate(card.center())
        painter.scale(scale, scale)
        painter.translate(-bounds.centre[0], -bounds.centre[1])
        paint(painter, drawn.shapes, colours.ink, width=0.8 / scale)
    return QIcon(pixmap)
