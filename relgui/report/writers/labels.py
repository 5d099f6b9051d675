"""A line of text in a vector drawing, with its subscripts."""

from typing import Any

from reportlab.graphics.shapes import Group, String

from relgui.report.writers.fonts import REGULAR_FONT, SMALLEST_FONT_SIZE, elided, text_width
from relgui.report.writers.plain_text import printable
from relgui.text.markup import has_subscripts, text_spans

SHARE_LEFT = {"start": 0, "middle": 0.5, "end": 1}

# Where a piece of text starts, how far it is lowered, its letters and their size.
TextRun = tuple[float, float, str, float]


def label_runs(text: str, size: float, room: float, font: str) -> tuple[list[TextRun], float]:
    """Return the pieces of a text and their whole width. One wider than `room` is cut short."""
    whole = text_width(text, size, font)
    if whole <= room and text.isprintable():
        return [(0, 0, text, size)], whole
    if not has_subscripts(text) or whole > room:
        shown = elided(text, size, room, font)
        return [(0, 0, shown, size)], text_width(shown, size, font)
    runs, width = [], 0.0
    for span in text_spans(text):
        span_size, drop = size, 0.0
        if span.style:
            span_size, drop = min(size, max(SMALLEST_FONT_SIZE, 0.75 * size)), 0.25 * size
        letters = printable(span.text)
        runs.append((width, drop, letters, span_size))
        width += text_width(letters, span_size, font)
    return runs, width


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
    runs, width = label_runs(text, size, room, font)
    if len(runs) == 1:
        _start, drop, letters, size = runs[0]
        return String(x, y - drop, letters, fontName=font, fontSize=size, textAnchor=anchor)
    strings = (
        String(start, -drop, letters, fontName=font, fontSize=run_size)
        for start, drop, letters, run_size in runs
    )
    return Group(*strings, transform=(1, 0, 0, 1, x - SHARE_LEFT[anchor] * width, y))
