"""Sentences and equations in a PDF."""

import re
from html import escape
from typing import Any

from reportlab import platypus
from reportlab.lib.styles import ParagraphStyle

from relgui.report.document.equation import Equation
from relgui.report.writers.fonts import MATH_FONT, REGULAR_FONT, SMALLEST_FONT_SIZE, text_width
from relgui.report.writers.mathematics.boxes import Glyphs, Stroke
from relgui.report.writers.mathematics.lines import MATH_SIZE, FormulaLine, equation_lines
from relgui.report.writers.page import EQUATION_INDENT, EQUATION_NUMBER_WIDTH
from relgui.report.writers.plain_text import printable
from relgui.text.markup import has_subscripts, text_spans

_LINE_GAP = 2
# A line does not break between a number and its unit, or within “P = 0.9”.
_TIED_SPACE = re.compile(
    r"(?<=[\d⁰¹²³⁴⁵⁶⁷⁸⁹]) (?=%|[^\W\d]{1,3}\b)"
    r"|(?<=\b\w) (?=[=≈≥≤] \d)|(?<=[=≈≥≤]) (?=\d)"
)


def text_style(size: float, font: str = REGULAR_FONT, **more: Any) -> Any:
    return ParagraphStyle(
        "", fontName=font, fontSize=size, leading=1.3 * size, allowWidows=0, **more
    )


def paragraph(text: str, style: Any, bullet: str | None = None) -> Any:
    pieces = []
    for span in text_spans(text):
        piece = escape(_tied(span.text))
        if span.style:
            size = max(SMALLEST_FONT_SIZE, 0.75 * style.fontSize)
            piece = f'<sub rise="2" size="{size}">{piece}</sub>'
        pieces.append(piece)
    return platypus.Paragraph("".join(pieces), style, bullet)


def plain_lines(text: str, size: float, font: str, room: float) -> list[str]:
    """Break a text as a paragraph would, or return nothing if that takes a paragraph.

    It does for a subscript, a word that must be broken, and a line whose spaces must shrink.
    """
    if has_subscripts(text) or "\N{SOFT HYPHEN}" in text:
        return []
    lines: list[str] = []
    space, used = text_width(" ", size, font), 0.0
    for word in filter(None, _tied(text).split(" ")):
        width = text_width(word, size, font)
        used += space + width
        if width > room or (lines and room < used < room + space * (lines[-1].count(" ") + 2) / 20):
            return []
        if lines and used <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
            used = width
    return lines


def _tied(text: str) -> str:
    return _TIED_SPACE.sub("\N{NO-BREAK SPACE}", printable(text))


def equation_flowables(equation: Equation, width: float) -> list[Any]:
    """Each line flows by itself, so that a long equation goes on over the page."""
    room = width - EQUATION_INDENT - (EQUATION_NUMBER_WIDTH if equation.number else 0)
    *lines, last = equation_lines(equation, room)
    return [
        *(_EquationLine(line, width) for line in lines),
        _EquationLine(last, width, equation.number),
    ]


class _EquationLine(platypus.Flowable):
    def __init__(self, line: FormulaLine, width: float, number: str = "") -> None:
        super().__init__()
        self._line, self._number = line, number
        self.width, self.height = width, line.row.height + 2 * _LINE_GAP

    def draw(self) -> None:
        indent, row = self._line
        baseline = _LINE_GAP + row.descent
        marks = list(row.marks(EQUATION_INDENT + indent, baseline))
        if self._number:
            number = f"({self._number})"
            left = self.width - text_width(number, MATH_SIZE, MATH_FONT)
            marks.append(Glyphs(left, baseline, number, MATH_FONT, MATH_SIZE))
        text, font = self.canv.beginText(), None
        for mark in marks:
            if isinstance(mark, Stroke):
                self._draw_stroke(mark)
                continue
            if font != (mark.font, mark.size):
                font = mark.font, mark.size
                text.setFont(*font)
            text.setTextTransform(1, 0, 0, mark.stretch, round(mark.x, 2), round(mark.y, 2))
            text.textOut(mark.text)
        self.canv.drawText(text)

    def _draw_stroke(self, stroke: Stroke) -> None:
        path = self.canv.beginPath()
        path.moveTo(*stroke.points[0])
        for point in stroke.points[1:]:
            path.lineTo(*point)
        self.canv.setLineWidth(stroke.width)
        self.canv.drawPath(path)
