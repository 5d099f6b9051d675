"""A document as a PDF."""

from collections.abc import Iterator
from dataclasses import replace
from html import escape
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import Color
from reportlab.lib.enums import TA_CENTER, TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle

from relgui.progress import checkpoint
from relgui.report.document.equation import Equation
from relgui.report.document.numbering import numbered
from relgui.report.document.parts import (
    AnswerBox,
    BarPlot,
    BulletList,
    Document,
    DocumentPart,
    Heading,
    PageBreak,
    Paragraph,
    PictureRow,
    PlotGrid,
    Table,
)
from relgui.report.writers.columns import (
    CELL_PADDING,
    CELL_SIZE,
    cell_width,
    column_widths,
    split_by_columns,
)
from relgui.report.writers.figures import FigureRow, figure_rows
from relgui.report.writers.fonts import BOLD_FONT, REGULAR_FONT, register_fonts
from relgui.report.writers.page import PageMeasures
from relgui.report.writers.pdf_pages import ContentsList, PdfTemplate
from relgui.report.writers.plain_text import printable
from relgui.text.markup import TextSpan

_ROWS_PER_TABLE = 200  # splitting one long table over pages takes quadratic time
_ALL_CELLS = (0, 0), (-1, -1)


def pdf_bytes(document: Document) -> bytes:
    register_fonts()
    document = replace(document, parts=numbered(document.parts))
    template, page = PdfTemplate(document), PageMeasures.of(document.sheet)
    story = [_paragraph(document.title, _style(15, BOLD_FONT, spaceAfter=6))]
    story += _tables(document.signatures, page.text_width, 14)
    if headings := document.contents:
        story += platypus.Spacer(0, 4), ContentsList(template, headings, page.text_width)
    for part, following in zip(document.parts, [*document.parts[1:], None]):
        checkpoint()
        story += _flowables(part, following, page)
    return template.filled(story)


def _style(size: float, font: str = REGULAR_FONT, **more: Any) -> Any:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=1.35 * size, **more)


def _paragraph(text: str, style: Any) -> Any:
    return platypus.Paragraph(escape(printable(text)), style)


def _flowables(
    part: DocumentPart, following: DocumentPart | None, page: PageMeasures
) -> Iterator[Any]:
    match part:
        case Heading(text, level):
            # Held to a long table, a heading would leave the rest of its page empty.
            keep_with_next = isinstance(following, PictureRow | PlotGrid)
            if level == 1:
                size, before, room_needed = 11, 10, 100
            else:
                size, before, room_needed = 9, 6, 80
            heading = _paragraph(
                text,
                _style(
                    size, BOLD_FONT, spaceBefore=before, spaceAfter=3, keepWithNext=keep_with_next
                ),
            )
            heading.heading = part
            yield from (platypus.CondPageBreak(room_needed), heading)
        case Paragraph(text, strong):
            if text.endswith(":"):
                yield platypus.CondPageBreak(55)
            yield _paragraph(
                text, _style(9, BOLD_FONT if strong else REGULAR_FONT, spaceBefore=3, spaceAfter=3)
            )
        case PageBreak():
            yield platypus.PageBreak()
        case BulletList(items):
            for item in items:
                yield _paragraph(f"• {item}", _style(9))
        case AnswerBox(headline, lines):
            for line in (headline, *lines):
                yield _paragraph(line, _style(10, BOLD_FONT))
        case Equation():
            style = _style(9, leftIndent=30, firstLineIndent=-16, spaceAfter=2)
            style.leading = 14
            yield platypus.Paragraph("".join(map(_markup, part.spans())), style)
        case Table():
            for piece in split_by_columns(part, page.text_width):
                yield from _tables(piece, page.text_width)
        case PictureRow() | PlotGrid() | BarPlot():
            for row in figure_rows(part, page.text_width, page.figure_height):
                yield _side_by_side(row, page.text_width)


def _markup(span: TextSpan) -> str:
    text = escape(printable(span.text))
    if text and span.style:
        return f"<{span.style}>{text}</{span.style}>"
    return text


def _side_by_side(row: FigureRow, width: float) -> Any:
    style = _style(8, alignment=TA_CENTER)
    cells = []
    for drawing, caption in row:
        cell = [drawing]
        if caption:
            cell.append(_paragraph(caption, style))
        cells.append(cell)
    layout: list[Any] = [(f"{side}PADDING", *_ALL_CELLS, 0) for side in ("LEFT", "RIGHT", "TOP")]
    layout += (
        ("FONTNAME", *_ALL_CELLS, REGULAR_FONT),
        ("VALIGN", *_ALL_CELLS, "BOTTOM"),
        ("ALIGN", *_ALL_CELLS, "CENTER"),
    )
    return platypus.Table([cells], width / len(row), style=layout)


def _tables(table: Table, width: float, padding: float = 1.5) -> Iterator[Any]:
    widths = column_widths(table, width)
    styles = [
        _style(CELL_SIZE, alignment=TA_RIGHT if i >= table.first_number else TA_LEFT)
        for i in range(len(widths))
    ]
    header = [_paragraph(text, style) for text, style in zip(table.header, styles)]
    layout = [
        ("FONT", *_ALL_CELLS, REGULAR_FONT, CELL_SIZE),
        ("ALIGN", (table.first_number, 0), (-1, -1), "RIGHT"),
        ("VALIGN", *_ALL_CELLS, "TOP"),
        ("GRID", *_ALL_CELLS, 0.3, Color(0.6, 0.6, 0.6)),
        ("BACKGROUND", (0, 0), (-1, 0), Color(0.92, 0.92, 0.92)),
        *((f"{side}PADDING", *_ALL_CELLS, CELL_PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *_ALL_CELLS, 1.5) for side in ("TOP", "BOTTOM")),
        ("BOTTOMPADDING", (0, 1), (-1, -1), padding + 1),
    ]
    for start in range(0, len(table.rows), _ROWS_PER_TABLE):
        checkpoint()
        rows = [
            [
                text if cell_width(text) <= room else _paragraph(text, style)
                for text, room, style in zip(map(printable, row), widths, styles)
            ]
            for row in table.rows[start : start + _ROWS_PER_TABLE]
        ]
        marked = [i - start + 1 for i in table.marked if 0 <= i - start < len(rows)]
        shades = [("BACKGROUND", (0, i), (-1, i), Color(0.84, 0.84, 0.84)) for i in marked]
        # Only a row that no page could hold is split.
        tall = any(
            len(text) * CELL_SIZE > 30 * room
            for row in table.rows[start : start + _ROWS_PER_TABLE]
            for text, room in zip(row, widths)
        )
        yield platypus.Table(
            [header, *rows],
            widths,
            style=[*layout, *shades],
            repeatRows=1,
            splitInRow=int(tall),
            hAlign="LEFT",
            spaceAfter=4,
        )
