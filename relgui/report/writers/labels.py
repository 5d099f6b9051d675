"""A line of text in a vector drawing, with its subscripts."""

from typing import Any

from reportlab.graphics.shapes import Group, String

from relgui.report.writers.fonts import REGULAR_FONT, SMALLEST_FONT_SIZE, elided, text_width
from relgui.report.writers.plain_text import printable
from relgui.text.markup import has_subscripts, text_spans

_SHARE_LEFT = {"start": 0, "middle": 0.5, "end": 1}


def vector_label(
    x: float,
    y: float,
    text: str,
    size: float,
    room: float,
    anchor: str = "start",
    font: str = REGULAR_FONT,
) -> Any:
    """Return the text at its baseline, cut short if it is wider than `room`."""
    if not has_subscripts(text) or text_width(text, size, font) > room:
        shown = elided(text, size, room, font)
        return String(x, y, shown, fontName=font, fontSize=size, textAnchor=anchor)
    strings, width = [], 0.0
    for span in text_spans(text):
        span_size, drop = size, 0.0
        if span.style:
            span_size, drop = min(size, max(SMALLEST_FONT_SIZE, 0.75 * size)), 0.25 * size
        letters = printable(span.text)
        strings.append(String(width, -drop, letters, fontName=font, fontSize=span_size))
        width += text_width(letters, span_size, font)
    return Group(*strings, transform=(1, 0, 0, 1, x - _SHARE_LEFT[anchor] * width, y))
