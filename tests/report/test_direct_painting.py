"""What is written straight into a PDF reads as ReportLab's own would."""

import random

import pypdfium2
from reportlab.pdfbase.pdfmetrics import stringWidth
from sheets import document_of, letters, text_of

from relgui.report.document.parts import Table
from relgui.report.writers.fonts import REGULAR_FONT, register_fonts, text_width
from relgui.report.writers.pdf import pdf_bytes
from relgui.report.writers.pdf_text import paragraph, plain_lines, text_style

WORDS = ["repair:", "Exponential,", "μ = 0.04", "1/h", "насос", "a", "10 %", "long-lived", "漢"]


def test_plain_lines_break_where_a_paragraphs_do():
    register_fonts()
    rng, compared = random.Random(1), 0
    for _ in range(400):
        text, room = " ".join(rng.choices(WORDS, k=rng.randint(1, 12))), rng.uniform(40, 200)
        assert text_width(text, 8) == stringWidth(text, REGULAR_FONT, 8)
        if lines := plain_lines(text, 8, REGULAR_FONT, room):
            own = paragraph(text, text_style(8))
            own.wrap(room, 1000)
            assert lines == [" ".join(words) for _spare, words in own.blPara.lines]
            compared += 1
    assert compared > 300


def test_more_letters_than_one_subset_of_a_font_holds_are_read_back():
    alphabet = [chr(code) for code in (*range(0xC0, 0x130), *range(0x400, 0x480))]
    names = [f"({a}{b}\\" for a, b in zip(alphabet, reversed(alphabet))]
    text = text_of(pdf_bytes(document_of(Table(["Name"], [[name] for name in names]))))
    assert all(name in text for name in names)


def test_a_row_taller_than_a_page_goes_on_and_loses_no_word():
    words = [f"w{n}" for n in range(4000)]
    rows = [["first", "short", "1"], ["tall", " ".join(words), "2"], ["last", "short", "3"]]
    pdf = pypdfium2.PdfDocument(pdf_bytes(document_of(Table(["A", "B", "C"], rows, 2))))
    assert len(pdf) > 2 and [word for word in text_of(pdf).split() if word[0] == "w"] == words
    assert min(box[1] for page in pdf for box, _size in letters(page)) > 20
