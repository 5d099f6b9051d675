"""A document as a PDF."""

from collections.abc import Iterator
from io import BytesIO
from typing import Any

from reportlab import platypus, rl_config
from reportlab.lib.colors import Color, black
from reportlab.lib.enums import TA_CENTER

from relgui.progress import checkpoint
from relgui.report.document.equation import Equation
from relgui.report.document.numbering import full_caption, numbered_document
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
from relgui.report.writers.columns import split_by_columns
from relgui.report.writers.diagram_drawings import DiagramDrawing
from relgui.report.writers.figures import FigureRow, figure_rows
from relgui.report.writers.fonts import BOLD_FONT, REGULAR_FONT, register_fonts
from relgui.report.writers.logo import read_logo
from relgui.report.writers.page import PageMeasures, client_line
from relgui.report.writers.pdf_flow import FloatingFigure, Lead, with_leads_kept
from relgui.report.writers.pdf_pages import ContentsList, PdfTemplate
from relgui.report.writers.pdf_tables import table_flowables
from relgui.report.writers.pdf_text import equation_flowables, paragraph, text_style

_TEXT_SIZE, _CAPTION_SIZE = 9, 8
_ALL_CELLS = (0, 0), (-1, -1)
_NO_PADDING = [(f"{side}PADDING", *_ALL_CELLS, 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
_OWN_FONT = ("FONTNAME", *_ALL_CELLS, REGULAR_FONT)  # or the PDF would name Helvetica


# ReportLab would write every stream in ASCII, which is slow and a quarter larger.
rl_config.useA85 = 0


def pdf_bytes(document: Document) -> bytes:
    register_fonts()
    document = numbered_document(document)
    template, page = PdfTemplate(document), PageMeasures.of(document.sheet)
    story = _title(document, page.text_width)
    story += table_flowables(document.signatures, page.text_width, 12)
    if headings := document.contents:
        story.append(ContentsList(template, headings, page.text_width))
    for part in document.parts:
        checkpoint()
        story += _flowables(part, page)
    return template.filled(with_leads_kept(story, page))


def _title(document: Document, width: float) -> list[Any]:
    lines = [paragraph(document.title, text_style(15, BOLD_FONT, spaceAfter=5))]
    if client := client_line(document.sheet):
        lines.append(paragraph(client, text_style(_TEXT_SIZE, spaceAfter=5)))
    if not document.sheet.logo:
        return lines
    logo = read_logo(document.sheet.logo)
    image = platypus.Image(BytesIO(logo.png), logo.width, logo.height)
    layout = [
        *_NO_PADDING,
        _OWN_FONT,
        ("VALIGN", *_ALL_CELLS, "MIDDLE"),
        ("ALIGN", (1, 0), (1, 0), "RIGHT"),
    ]
    widths = [width - logo.width - 12, logo.width + 12]
    return [platypus.Table([[lines, image]], widths, style=layout, spaceAfter=6, splitInRow=1)]


def _flowables(part: DocumentPart, page: PageMeasures) -> Iterator[Any]:
    match part:
        case Heading(text, level, appendix):
            if appendix:
                yield platypus.PageBreak()
            size, before = (11, 10) if level == 1 else (_TEXT_SIZE, 6)
            heading = paragraph(text, text_style(size, BOLD_FONT, spaceBefore=before, spaceAfter=3))
            heading.heading = part
            yield Lead(heading)
        case Paragraph(text, strong):
            font = BOLD_FONT if strong else REGULAR_FONT
            sentence = paragraph(text, text_style(_TEXT_SIZE, font, spaceBefore=3, spaceAfter=3))
            yield Lead(sentence) if text.endswith(":") else sentence
        case BulletList(items):
            style = text_style(
                _TEXT_SIZE,
                leftIndent=14,
                bulletIndent=3,
                bulletFontSize=_TEXT_SIZE,
                bulletFontName=REGULAR_FONT,
                spaceAfter=2,
            )
            yield from (paragraph(item, style, "•") for item in items)
        case AnswerBox():
            yield _answer_box(part, page.text_width)
        case PageBreak():
            yield platypus.PageBreak()
        case Equation():
            yield from equation_flowables(part, page.text_width)
        case Table():
            if part.rows and (caption := full_caption(part)):
                style = text_style(_CAPTION_SIZE, spaceBefore=4, spaceAfter=2)
                yield Lead(paragraph(caption, style))
            for piece in split_by_columns(part, page.text_width):
                yield from table_flowables(piece, page.text_width)
        case PictureRow() | PlotGrid() | BarPlot():
            rows = list(figure_rows(part, page.text_width, page.figure_height))
            for row in rows:
                caption = full_caption(part) if row is rows[-1] else ""
                figure = _side_by_side(row, caption, page.text_width)
                yield FloatingFigure(figure) if part.number and len(rows) == 1 else figure


def _answer_box(box: AnswerBox, width: float) -> Any:
    lines = [paragraph(box.headline, text_style(11.5, BOLD_FONT))]
    lines += [paragraph(line, text_style(_TEXT_SIZE, spaceBefore=3)) for line in box.lines]
    layout = [
        _OWN_FONT,
        ("BOX", *_ALL_CELLS, 1.2, black),
        ("BACKGROUND", *_ALL_CELLS, Color(0.96, 0.96, 0.96)),
        *((f"{side}PADDING", *_ALL_CELLS, 9) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *_ALL_CELLS, 7) for side in ("TOP", "BOTTOM")),
    ]
    is_long = sum(len(line) + 100 for line in (box.headline, *box.lines)) > 2000
    return platypus.Table(
        [[lines]], width, style=layout, spaceBefore=5, spaceAfter=6, splitInRow=int(is_long)
    )


def _side_by_side(row: FigureRow, caption: str, width: float) -> Any:
    first, title = row[0]
    if isinstance(first, DiagramDrawing) and len(row) == 1 and not title and not caption:
        first.hAlign, first.spaceBefore, first.spaceAfter = "CENTER", 2, 5
        return first  # as are most of the hundreds of tiles of a large diagram
    style = text_style(_CAPTION_SIZE, alignment=TA_CENTER, spaceBefore=1)
    cells = []
    for drawing, title in row:
        cells.append([drawing, paragraph(title, style)] if title else [drawing])
    rows: list[list[Any]] = [cells]
    layout: list[Any] = [
        *_NO_PADDING,
        _OWN_FONT,
        ("VALIGN", *_ALL_CELLS, "BOTTOM"),
        ("ALIGN", *_ALL_CELLS, "CENTER"),
    ]
    if caption:
        rows.append([paragraph(caption, style), *[""] * (len(row) - 1)])
        layout += ("SPAN", (0, 1), (-1, 1)), ("TOPPADDING", (0, 1), (-1, 1), 2)
        layout.append(("NOSPLIT", *_ALL_CELLS))
    return platypus.Table(rows, width / len(row), style=layout, spaceBefore=2, spaceAfter=5)
