"""The pages of a PDF on the screen, and the printer that fits them."""

from PySide6.QtCore import QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QImage,
    QPageSize,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QAbstractScrollArea

from relgui.gui.application.theme import theme
from relgui.report.writers.images import page_image, page_sizes
from relgui.text.catalogue import _

_GAP = 10
PRINTER_DPI = 300


def _rendered_page(pdf: bytes, index: int, scale: float) -> QImage:
    image = page_image(pdf, index, scale)
    pixels = image.tobytes()
    return QImage(
        pixels, image.width, image.height, 3 * image.width, QImage.Format.Format_RGB888
    ).copy()


def printer_for(pdf: bytes) -> QPrinter:
    printer, sizes = QPrinter(), page_sizes(pdf)
    printer.setResolution(PRINTER_DPI)
    printer.setPageSize(QPageSize(QSizeF(*sizes[0]), QPageSize.Unit.Point))
    printer.setFullPage(True)  # the sheet has its own margins, and a frame must keep its size
    printer.setFromTo(1, len(sizes))
    return printer


class PageView(QAbstractScrollArea):
    """Only the pages in sight are rendered. Ctrl and the wheel zoom."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(_("Calculation sheet"))
        self.pdf = b""
        self.count = 0
        self._page_points = QSizeF(1, 1)
        self._zoom = 1.0
        self._images: dict[tuple[int, float], QImage] = {}
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)

    def show_pdf(self, pdf: bytes) -> None:
        sizes = page_sizes(pdf)
        self.pdf, self.count, self._images = pdf, len(sizes), {}
        self._page_points = QSizeF(*sizes[0])
        self._set_scroll_ranges()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_scroll_ranges()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            bar, old = self.verticalScrollBar(), self._zoom
            top = bar.value()
            self._zoom = min(3, max(0.3, old * 1.0015 ** event.angleDelta().y()))
            self._set_scroll_ranges()
            bar.setValue(round(top * self._zoom / old))
        else:
            super().wheelEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        view, ratio = self.viewport(), self.devicePixelRatioF()
        width, pitch = self._page_width(), self._page_pitch()
        top = self.verticalScrollBar().value()
        left = max(_GAP, (view.width() - width) // 2) - self.horizontalScrollBar().value()
        scale = width / self._page_points.width() * ratio
        shown = range(top // pitch, min(self.count, (top + view.height()) // pitch + 1))
        self._images = {
            (i, scale): self._images.get((i, scale)) or _rendered_page(self.pdf, i, scale)
            for i in shown
        }
        with QPainter(view) as painter:
            painter.fillRect(view.rect(), QColor(theme().faint))
            painter.setOpacity(1 if view.isEnabled() else 0.6)  # they are being made anew
            for (i, _scale), image in self._images.items():
                image.setDevicePixelRatio(ratio)
                painter.drawImage(left, _GAP + i * pitch - top, image)

    def _page_width(self) -> int:
        return round(max(100, min(900, self.viewport().width() - 2 * _GAP)) * self._zoom)

    def _page_pitch(self) -> int:
        """Give the distance in pixels from the top of one page to the top of the next."""
        return (
            round(self._page_width() * self._page_points.height() / self._page_points.width())
            + _GAP
        )

    def _set_scroll_ranges(self) -> None:
        view = self.viewport()
        self.verticalScrollBar().setRange(0, self.count * self._page_pitch() + _GAP - view.height())
        self.verticalScrollBar().setPageStep(view.height())
        self.horizontalScrollBar().setRange(0, self._page_width() + 2 * _GAP - view.width())
        self.horizontalScrollBar().setPageStep(view.width())
        view.update()
