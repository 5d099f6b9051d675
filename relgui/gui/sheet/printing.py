"""The pages of a PDF on a printer.

Qt cannot withdraw a job: `QPrinter.abort` does nothing on Windows, and the pages drawn so far are
printed. So every page is made ready first, while the user may cancel, and only then is a job begun.
"""

from io import BytesIO

from PySide6.QtCore import QEvent, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from relgui.errors import InputError
from relgui.gui.sheet.pages import PRINTER_DPI
from relgui.report.writers.images import page_image, page_sizes
from relgui.text.catalogue import _


class PrintProgress(QProgressDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(_("Preparing the pages…"), _("Cancel"), 0, 100, parent)
        self._sending = False
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setMinimumDuration(300)
        self.setAutoReset(False)  # a reset at the last page would forget a cancellation

    def begin_sending(self) -> None:
        """Take the Cancel button away, since a job that has begun cannot be withdrawn."""
        self._sending = True
        self.setLabelText(_("Printing…"))
        self.setCancelButton(None)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Close, QEvent.Type.KeyPress) and self._sending:
            event.ignore()
            return True
        return super().event(event)


def print_pages(pdf: bytes, printer: QPrinter, progress: PrintProgress) -> None:
    sizes = page_sizes(pdf)
    order = _page_order(printer, len(sizes))
    pictures = dict.fromkeys(order, b"")
    steps = len(pictures) + len(order)
    for done, index in enumerate(pictures, 1):
        pictures[index] = _compressed_page(pdf, index)
        progress.setValue(100 * done // steps)
        if progress.isVisible():  # it is modal, so only its own button can be pressed
            QApplication.processEvents()
        if progress.wasCanceled():
            return
    progress.begin_sending()
    painter = QPainter()
    if not painter.begin(printer):
        raise InputError(_("The printer does not take the job."))
    try:
        paper = printer.paperRect(QPrinter.Unit.DevicePixel).size()
        for sent, index in enumerate(order):
            if sent:
                printer.newPage()
            size = QSizeF(*sizes[index]).scaled(paper, Qt.AspectRatioMode.KeepAspectRatio)
            painter.drawImage(
                QRectF(0, 0, size.width(), size.height()), QImage.fromData(pictures[index])
            )
            progress.setValue(100 * (len(pictures) + sent + 1) // steps)
    finally:
        painter.end()


def _page_order(printer: QPrinter, count: int) -> list[int]:
    ranges = printer.pageRanges()
    whole = printer.printRange() != QPrinter.PrintRange.PageRange or ranges.isEmpty()
    order = [i for i in range(count) if whole or ranges.contains(i + 1)]
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        order.reverse()
    if not printer.supportsMultipleCopies():
        order *= printer.copyCount()
    return order


def _compressed_page(pdf: bytes, index: int) -> bytes:
    """Render a page as PNG, because its bare pixels take 26 MB."""
    output = BytesIO()
    page_image(pdf, index, PRINTER_DPI / 72).save(output, "PNG", compress_level=1)
    return output.getvalue()
