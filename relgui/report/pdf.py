"""A document on A4 pages."""

from collections.abc import Iterator
from datetime import date
from html import escape
from io import BytesIO
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import Color
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle

from relgui.progress import checkpoint
from relgui.report.document import Bars, Document, Figures, Heading, Paragraph, Part, Plots, Table
from relgui.report.formula import Equation
from relgui.report.pdf_figures import MIN_SCALE, tiles
from relgui.report.pdf_fonts import BOLD, REGULAR, elided, register_fonts, text_width
from relgui.report.pdf_plots import bars_drawing, legend_rows, plot_drawing
from relgui.text.catalogue import _
from relgui.version import VERSION

_MARGIN = 42
_WIDTH = A4[0] - 2 * _MARGIN - 12
_FIGURE_HEIGHT = A4[1] - 2 * _MARGIN - 100
_CELL_SIZE, _CELL_PADDING = 8, 4
_ROWS_PER_TABLE = 200  # splitting one long table over pages takes quadratic time


def _style(size: float, font: str = REGULAR, **more: Any) -> Any:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=1.35 * size, **more)


def pdf_bytes(document: Document) -> bytes:
    register_fonts()
    story = [
        _text(document.title, _style(16, BOLD)),
        _text(f"{_('Calculation sheet')}, {date.today().isoformat()}", _style(9, spaceAfter=4)),
    ]
    for part in document.parts:
        checkpoint()
        story += _flowables(part)

    def footer(canvas: Any, _template: Any) -> None:
        checkpoint()
        canvas.setFont(REGULAR, 7)
        title = elided(" ".join(document.title.split()), 7, _WIDTH - 150)
        canvas.drawString(_MARGIN + 6, 26, f"{title} · relgui {VERSION}")
        canvas.drawRightString(A4[0] - _MARGIN - 6, 26, _("Page {n}", n=canvas.getPageNumber()))

    output = BytesIO()
    margins = {f"{side}Margin": _MARGIN for side in ("left", "right", "top", "bottom")}
    about = {"title": document.title, "author": "", "subject": "", "creator": f"relgui {VERSION}"}
    template = platypus.SimpleDocTemplate(
        output, pagesize=A4, initialFontName=REGULAR, **about, **margins
    )
    template.build(story, onFirstPage=footer, onLaterPages=footer)
    return output.getvalue()


def _text(text: str, style: Any) -> Any:
    return platypus.Paragraph(escape(text), style)


def _flowables(part: Part) -> Iterator[Any]:
    match part:
        case Heading(text, 1):
            yield _text(text, _style(12, BOLD, spaceBefore=12, spaceAfter=4, keepWithNext=True))
        case Heading(text):
            yield _text(text, _style(9, BOLD, spaceBefore=7, spaceAfter=2, keepWithNext=True))
        case Paragraph(text, strong):
            yield _text(text, _style(9, BOLD if strong else REGULAR, spaceBefore=3, spaceAfter=3))
        case Equation():
            markup = (f"<{s}>{escape(t)}</{s}>" if s else escape(t) for t, s in part.spans() if t)
            style = _style(9, leftIndent=30, firstLineIndent=-16, spaceAfter=3)
            style.leading = 15
            yield platypus.Paragraph("".join(markup), style)
        case Table():
            yield from _tables(part)
        case Figures():
            yield from _figures(part)
        case Bars(names=names) if names:
            yield bars_drawing(part, _WIDTH, 130)
        case Plots(plots):
            drawings = [plot_drawing(plot, _WIDTH / 2, 150) for plot in plots]
            yield _side_by_side([drawings[i : i + 2] for i in range(0, len(drawings), 2)])
            if len(plots[0].lines) > 1:
                yield from legend_rows(plots[0], _WIDTH)
            yield platypus.Spacer(0, 6)


def _side_by_side(rows: list[list[Any]]) -> Any:
    style = [(name, (0, 0), (-1, -1), 0) for name in ("LEFTPADDING", "RIGHTPADDING")]
    layout: list[Any] = [*style, ("FONTNAME", (0, 0), (-1, -1), REGULAR)]
    layout += [("VALIGN", (0, 0), (-1, -1), "MIDDLE"), ("ALIGN", (0, 0), (-1, -1), "CENTER")]
    return platypus.Table(rows, _WIDTH / len(rows[0]), style=layout)


def _figures(figures: Figures) -> Iterator[Any]:
    caption = _style(8, alignment=1, spaceAfter=4)
    scale = MIN_SCALE if figures.small else 0.75
    pictures = figures.pictures
    if len(pictures) > 1:
        pairs = [tiles(picture, _WIDTH / len(pictures), 400, scale) for _title, picture in pictures]
        if all(len(found) == 1 for found in pairs):
            rows = [[found[0][2] for found in pairs], [_text(t, caption) for t, _p in pictures]]
            yield platypus.KeepTogether(_side_by_side(rows))
            return
    for title, picture in pictures:
        found = tiles(picture, _WIDTH, _FIGURE_HEIGHT, scale)
        if not found:
            yield _text(f"{title} {_('The diagram is too large to print.')}", caption)
        for row, column, tile in found:
            place = _("(row {row}, part {column})", row=row, column=column) * (len(found) > 1)
            yield _side_by_side([[[tile, _text(f"{title} {place}", caption)]]])


def _tables(table: Table) -> Iterator[Any]:
    widths = _column_widths(table)
    styles = [
        _style(_CELL_SIZE, alignment=2 * (i >= table.first_number)) for i in range(len(widths))
    ]
    header = [_text(text, style) for text, style in zip(table.header, styles)]
    everything = (0, 0), (-1, -1)
    layout = [
        ("FONT", *everything, REGULAR, _CELL_SIZE),
        ("ALIGN", (table.first_number, 0), (-1, -1), "RIGHT"),
        ("VALIGN", *everything, "TOP"),
        ("GRID", *everything, 0.3, Color(0.6, 0.6, 0.6)),
        ("BACKGROUND", (0, 0), (-1, 0), Color(0.92, 0.92, 0.92)),
        *((f"{side}PADDING", *everything, _CELL_PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *everything, 2) for side in ("TOP", "BOTTOM")),
    ]
    for start in range(0, len(table.rows), _ROWS_PER_TABLE):
        checkpoint()
        rows = [
            [
                text if _cell_width(text) <= width else _text(text, style)
                for text, width, style in zip(row, widths, styles)
            ]
            for row in table.rows[start : start + _ROWS_PER_TABLE]
        ]
        marked = [i - start + 1 for i in table.marked if 0 <= i - start < len(rows)]
        shades = [("BACKGROUND", (0, i), (-1, i), Color(0.84, 0.84, 0.84)) for i in marked]
        yield platypus.Table(
            [header, *rows],
            widths,
            style=[*layout, *shades],
            repeatRows=1,
            splitInRow=1,
            hAlign="LEFT",
            spaceAfter=4,
        )


def _cell_width(text: str) -> float:
    return text_width(text, _CELL_SIZE) + 2 * _CELL_PADDING + 1


def _column_widths(table: Table) -> list[float]:
    """Each column gets what it needs, headings wrapping first; then the widest give way."""
    cells = [max(map(_cell_width, column)) for column in zip(*table.rows)] or [0] * len(
        table.header
    )
    widths = [max(w, _cell_width(head)) for w, head in zip(cells, table.header)]
    if sum(widths) > _WIDTH:
        widths = [max(w, *map(_cell_width, head.split())) for w, head in zip(cells, table.header)]
    room = _WIDTH
    for done, i in enumerate(sorted(range(len(widths)), key=widths.__getitem__)):
        widths[i] = min(widths[i], room / (len(widths) - done))
        room -= widths[i]
    return [width + room / len(widths) for width in widths]
