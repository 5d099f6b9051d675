"""Equations on the screen, drawn from the same layout and in the same fonts as in the PDF."""

import math
from functools import cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QImage, QPainter, QPen

from relgui.report.document.equation import Equation
from relgui.report.writers.fonts import ITALIC_FONT, font_file
from relgui.report.writers.mathematics.boxes import Glyphs
from relgui.report.writers.mathematics.lines import MATH_SIZE, FormulaLine, equation_lines

_FONT_PIXELS = 100  # a font has whole sizes only, so a large one is scaled down
_MARGIN = 1.5  # points


def equation_images(
    equation: Equation, width: float, font_pixels: float, ink: QColor, pixel_ratio: float
) -> list[QImage]:
    """Return a picture of each line, at most `width` pixels wide."""
    scale = font_pixels / MATH_SIZE
    lines = equation_lines(equation, width / scale - 2 * _MARGIN)
    return [_line_image(line, scale, ink, pixel_ratio) for line in lines]


def _line_image(line: FormulaLine, scale: float, ink: QColor, pixel_ratio: float) -> QImage:
    indent, row = line
    pixels = scale * pixel_ratio
    image = QImage(
        math.ceil((indent + row.width + 2 * _MARGIN) * pixels),
        math.ceil((row.height + 2 * _MARGIN) * pixels),
        QImage.Format.Format_ARGB32_Premultiplied,
    )
    image.fill(Qt.GlobalColor.transparent)
    baseline = round((_MARGIN + row.ascent) * pixels)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for mark in row.marks(indent + _MARGIN, 0):
            painter.resetTransform()
            if isinstance(mark, Glyphs):
                shrunk = mark.size * pixels / _FONT_PIXELS
                painter.translate(mark.x * pixels, baseline - mark.y * pixels)
                painter.scale(shrunk, shrunk * mark.stretch)
                painter.setPen(ink)
                painter.setFont(_font(mark.font))
                painter.drawText(QPointF(), mark.text)
            else:
                painter.setPen(QPen(ink, max(1, mark.width * pixels)))
                # Half-way between pixels a level line is sharp.
                painter.drawPolyline(
                    [
                        QPointF(x * pixels, baseline - round(y * pixels) + 0.5)
                        for x, y in mark.points
                    ]
                )
    image.setDevicePixelRatio(pixel_ratio)
    return image


@cache
def _font(name: str) -> QFont:
    number = QFontDatabase.addApplicationFontFromData(font_file(name))
    font = QFont(QFontDatabase.applicationFontFamilies(number))
    font.setPixelSize(_FONT_PIXELS)
    font.setItalic(name == ITALIC_FONT)
    font.setKerning(False)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font
