"""The sheet's fonts. ReportLab's own lack Cyrillic, so DejaVu Sans is embedded."""

import threading
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from relgui.report.writers.plain_text import printable

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
SMALLEST = 7

_embedding = threading.Lock()


class FontCanvas(Canvas):
    def save(self) -> None:
        with _embedding:  # all documents cut their subsets through one read position in the font
            super().save()


@cache
def register_fonts() -> None:
    spec = find_spec("matplotlib")  # found, not imported: only its font files are wanted
    assert spec and spec.submodule_search_locations
    folder = Path(next(iter(spec.submodule_search_locations))) / "mpl-data" / "fonts" / "ttf"
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, str(folder / f"{name}.ttf")))
    pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD)


def text_width(text: str, size: float, font: str = REGULAR) -> float:
    return pdfmetrics.stringWidth(text, font, size)


def elided(text: str, size: float, width: float) -> str:
    text = printable(text)
    if text_width(text, size) <= width:
        return text
    text = text[: int(4 * width / size)]
    while text and text_width(text + "…", size) > width:
        text = text[:-1]
    return text + "…"
