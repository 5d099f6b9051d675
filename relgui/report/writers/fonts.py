"""The sheet's fonts. ReportLab's own lack Cyrillic, so DejaVu is embedded."""

import threading
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from io import BytesIO

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from relgui.report.writers.plain_text import printable
from relgui.text.markup import unmarked

REGULAR_FONT, BOLD_FONT = "DejaVuSans", "DejaVuSans-Bold"
MATH_FONT, ITALIC_FONT = "DejaVuSerif", "DejaVuSerif-Italic"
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
    for name in (REGULAR_FONT, BOLD_FONT, MATH_FONT, ITALIC_FONT):
        pdfmetrics.registerFont(TTFont(name, BytesIO(font_file(name))))
    pdfmetrics.registerFontFamily(REGULAR_FONT, normal=REGULAR_FONT, bold=BOLD_FONT)


def font_file(name: str) -> bytes:
    return (files("relgui.resources") / "fonts" / f"{name}.ttf").read_bytes()


@lru_cache(maxsize=4096)
def font_having(text: str, wanted: str) -> str:
    """Return the wanted font if it has all the letters, and else the one that has the most."""
    known = pdfmetrics.getFont(wanted).face.charToGlyph
    if all(ord(letter) in known for letter in text):
        return wanted
    return REGULAR_FONT


@lru_cache(maxsize=8192)
def text_width(text: str, size: float, font: str = REGULAR_FONT) -> float:
    return pdfmetrics.stringWidth(unmarked(text), font, size)


def pieces_within(text: str, size: float, width: float, font: str) -> Iterator[str]:
    """Cut a word that is too long for any line."""
    piece = ""
    for letter in text:
        if piece and text_width(piece + letter, size, font) > width:
            yield piece
            piece = ""
        piece += letter
    yield piece


def elided(text: str, size: float, width: float, font: str = REGULAR_FONT) -> str:
    """Give the text as it fits the width in points, cut short with an ellipsis if need be."""
    text = printable(text)
    if text_width(text, size, font) <= width:
        return text
    # Hardly any letter is narrower than a quarter of the size, so no more than these can fit.
    text = text[: int(4 * width / size)]
    while text and text_width(text + "…", size, font) > width:
        text = text[:-1]
    return text + "…"
