"""The sheet's fonts. ReportLab's own lack Cyrillic, so DejaVu Sans is embedded."""

import threading
from functools import cache
from importlib.resources import files

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from relgui.report.writers.plain_text import printable

REGULAR_FONT, BOLD_FONT = "DejaVuSans", "DejaVuSans-Bold"
SMALLEST_FONT_SIZE = 7  # points

_embedding_lock = threading.Lock()


class FontCanvas(Canvas):
    """A canvas that can be saved while other threads save theirs."""

    def save(self) -> None:
        # All documents cut their subsets through one read position in the font.
        with _embedding_lock:
            super().save()


@cache
def register_fonts() -> None:
    for name in (REGULAR_FONT, BOLD_FONT):
        with (files("relgui.resources") / "fonts" / f"{name}.ttf").open("rb") as font_file:
            pdfmetrics.registerFont(TTFont(name, font_file))
    pdfmetrics.registerFontFamily(REGULAR_FONT, normal=REGULAR_FONT, bold=BOLD_FONT)


def text_width(text: str, size: float, font: str = REGULAR_FONT) -> float:
    return pdfmetrics.stringWidth(text, font, size)


def elided(text: str, size: float, width: float) -> str:
    """Give the text as it fits the width in points, cut short with an ellipsis if need be."""
    text = printable(text)
    if text_width(text, size) <= width:
        return text
    # Hardly any letter is narrower than a quarter of the size, so no more than these can fit.
    text = text[: int(4 * width / size)]
    while text and text_width(text + "…", size) > width:
        text = text[:-1]
    return text + "…"
