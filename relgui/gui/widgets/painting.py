"""Shapes on a QPainter."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen, QPolygonF

from relgui.drawing.colours import Shade, shade
from relgui.drawing.geometry import Rect
from relgui.drawing.shapes import Arrow, Disc, Frame, Label, LineSegment, Panel, Picture, Shape
from relgui.gui.application.theme import theme
from relgui.model.annotations import Colour


class _FittedText(NamedTuple):
    font: QFont
    text: str
    width: float


def qrect(rect: Rect) -> QRectF:
    return QRectF(rect.left, rect.top, rect.width, rect.height)


def themed_shade(colour: Colour) -> Shade:
    return shade(colour, dark=QColor(theme().paper).lightness() < 128)


def block_fill(colour: Colour | None) -> str:
    return themed_shade(colour).fill if colour else theme().block


def paint(
    painter: QPainter,
    shapes: Iterable[Shape],
    ink: str,
    fill: str | QColor = "",
    width: float = 1.4,
) -> None:
    pen = _pen(ink, width)
    inside = QColor(fill or theme().block)
    painter.setPen(pen)
    for shape in shapes:
        match shape:
            case LineSegment(start, end):
                painter.drawLine(QLineF(*start, *end))
            case Arrow(corners):
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(pen.color())
                painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
                painter.setPen(pen)
            case Disc(centre, radius, solid):
                if solid:
                    painter.setBrush(pen.color())
                    radius -= 0.5
                else:
                    painter.setBrush(inside)
                painter.drawEllipse(QPointF(*centre), radius, radius)
            case Panel(rect, colour, is_note):
                colours, radius = themed_shade(colour), 2 if is_note else 6
                painter.setPen(QPen(QColor(colours.line), 1))
                painter.setBrush(QColor(colours.fill if is_note else colours.wash))
                painter.drawRoundedRect(qrect(rect), radius, radius)
                painter.setPen(pen)
            case Frame(rect, dashed, marked, rounded, colour):
                if marked:
                    painter.setBrush(QColor(theme().mark))
                elif colour and not fill:
                    painter.setBrush(QColor(block_fill(colour)))
                else:
                    painter.setBrush(inside)
                if dashed:
                    painter.setPen(QPen(pen.color(), width, Qt.PenStyle.DashLine))
                if rounded:
                    painter.drawRoundedRect(qrect(rect), rect.width / 2, rect.width / 2)
                else:
                    painter.drawRect(qrect(rect))
                painter.setPen(pen)
            case Label((x, y), text, size, max_width, flush_left, bold):
                font, text, text_width = _fit_text(text, int(size), max_width, bold)
                left = x - (max_width if flush_left else text_width) / 2
                painter.setFont(font)
                painter.drawText(QPointF(left, y + 0.36 * size), text)


def image_of(picture: Picture, scale: float, pixel_ratio: float) -> QImage:
    bounds = picture.bounds
    pixels = scale * pixel_ratio
    image = QImage(
        int(bounds.width * pixels), int(bounds.height * pixels), QImage.Format.Format_RGB32
    )
    image.fill(QColor(theme().paper))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(pixels, pixels)
        painter.translate(-bounds.left, -bounds.top)
        paint(painter, picture.shapes, theme().ink)
    image.setDevicePixelRatio(pixel_ratio)
    return image


@lru_cache(maxsize=64)
def _pen(ink: str, width: float) -> QPen:
    pen = QPen(QColor(ink), width)
    pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
    return pen


@lru_cache(maxsize=4096)
def _fit_text(text: str, size: int, max_width: float, bold: bool) -> _FittedText:
    """Shrink the font by up to two pixels, and then cut the text short, until it fits."""
    font = QFont()
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # so that it scales evenly
    font.setBold(bold)
    text = " ".join(text.split())
    for pixels in (size, size - 1, size - 2):
        font.setPixelSize(pixels)
        metrics = QFontMetricsF(font)
        if metrics.horizontalAdvance(text) <= max_width:
            break
    text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, max_width + 1)
    return _FittedText(font, text, metrics.horizontalAdvance(text))
