"""Reading a sheet back."""

import ctypes

import pypdfium2
from pypdfium2 import raw


def text_of(pdf):
    pdf = pypdfium2.PdfDocument(pdf) if isinstance(pdf, bytes) else pdf
    return " ".join(" ".join(page.get_textpage().get_text_range() for page in pdf).split())


def letters(page):
    """Each with its box and its height in points."""
    text, matrix = page.get_textpage(), raw.FS_MATRIX()
    for i in range(text.count_chars()):
        if not chr(raw.FPDFText_GetUnicode(text, i)).isspace():
            raw.FPDFText_GetMatrix(text, i, ctypes.byref(matrix))
            yield text.get_charbox(i), raw.FPDFText_GetFontSize(text, i) * matrix.d
