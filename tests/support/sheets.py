"""Reading a sheet back."""

import ctypes
import math

import pypdfium2
from pypdfium2 import raw

from relgui.model.sheet_settings import Sheet
from relgui.report.document.parts import Document, Table


def text_of(pdf):
    pdf = pypdfium2.PdfDocument(pdf) if isinstance(pdf, bytes) else pdf
    return " ".join(" ".join(page.get_textpage().get_text_range() for page in pdf).split())


def letters(page):
    """Each with its box and its height in points."""
    text, matrix = page.get_textpage(), raw.FS_MATRIX()
    for i in range(text.count_chars()):
        if not chr(raw.FPDFText_GetUnicode(text, i)).isspace():
            raw.FPDFText_GetMatrix(text, i, ctypes.byref(matrix))
            yield (
                text.get_charbox(i),
                raw.FPDFText_GetFontSize(text, i) * math.hypot(matrix.c, matrix.d),
            )


def document_of(*parts, **settings):
    """A document of these parts alone, without a list of contents."""
    return Document("Title", Sheet(omit=("contents",), **settings), Table([""], []), parts)
