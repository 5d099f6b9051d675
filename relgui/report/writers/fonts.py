"""The sheet's fonts. ReportLab's own lack Cyrillic, so DejaVu is embedded."""

import threading
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache
from importlib.resources import files
from io import BytesIO
from typing import Any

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

    @cached_property
    def glyph_codes(self) -> dict[tuple[str, float], Any]:
        """Its painters keep here how this document encodes each font, at each size."""
        return {}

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


class _LetterWidths(dict[str, float]):
    """The widths are in thousandths of the size."""

    def __init__(self, font: str) -> None:
        self._face = pdfmetrics.getFont(font).face

    def __missing__(self, letter: str) -> float:
        self[letter] = self._face.getCharWidth(ord(letter))
        return self[letter]


_letter_widths = cache(_LetterWidths)


def text_width(text: str, size: float, font: str = REGULAR_FONT) -> float:
    return 0.001 * size * _width_in_thousandths(text, font)


@lru_cache(maxsize=32768)
def _width_in_thousandths(text: str, font: str) -> float:
    return sum(map(_letter_widths(font).__getitem__, unmarked(text)))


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
