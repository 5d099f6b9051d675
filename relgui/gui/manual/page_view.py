"""One page of the manual on screen, with its pictures fitted to the width."""

from collections.abc import Iterator
from importlib.resources import files

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from relgui.gui.application.theme import theme

_MARGIN = 14


class ManualPageView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self._pictures: dict[str, QImage] = {}
        self.document().setDocumentMargin(_MARGIN)
        # A bar that came and went would change the width, and so the pictures, without end.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)

    def show_page(self, markdown: str) -> None:
        self._pictures = {}
        self.setMarkdown(markdown.replace("\\|", "∣"))  # Qt would show the backslash
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                table_format = table.format()
                table_format.setCellPadding(4)
                table_format.setBorderCollapse(True)
                table_format.setBorderBrush(QColor(theme().faint))
                table.setFormat(table_format)
        for heading in list(self._headings())[1:]:
            block_format = heading.blockFormat()
            block_format.setTopMargin(_MARGIN)
            QTextCursor(heading).setBlockFormat(block_format)

    def go_to_heading(self, number: int) -> None:
        self.moveCursor(QTextCursor.MoveOperation.End)  # so that it comes to the top
        self.setTextCursor(QTextCursor(list(self._headings())[number]))

    def loadResource(self, kind: int, name: QUrl | str) -> QImage | None:
        path = QUrl(name).path()
        file = files("relgui.docs") / path
        if not file.is_file():
            return None
        self._pictures[path] = QImage.fromData(file.read_bytes())
        return self._fitted(self._pictures[path])

    def resizeEvent(self, event: QResizeEvent) -> None:
        for path, picture in self._pictures.items():
            kind = QTextDocument.ResourceType.ImageResource
            self.document().addResource(kind, QUrl(path), self._fitted(picture))
        super().resizeEvent(event)

    def _fitted(self, picture: QImage) -> QImage:
        """Scale a picture to the screen's own pixels, which Qt would do without smoothing."""
        width = max(min(picture.width(), self.viewport().width() - 2 * _MARGIN), 1)
        ratio = self.devicePixelRatioF()
        smooth = Qt.TransformationMode.SmoothTransformation
        fitted = picture.scaledToWidth(int(width * ratio), smooth)
        fitted.setDevicePixelRatio(ratio)
        return fitted

    def _headings(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            if block.blockFormat().headingLevel():
                yield block
            block = block.next()
