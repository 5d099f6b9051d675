"""A document as DOCX, to be edited further. Its formulas are equations, not pictures."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from io import BytesIO
from itertools import pairwise
from typing import Any

import docx
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT, WD_ROW_HEIGHT_RULE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.shared import Mm, Pt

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
from relgui.report.writers.columns import (
    CELL_PADDING,
    column_widths,
    row_indent,
    split_by_columns,
)
from relgui.report.writers.figures import FigureRow, figure_rows
from relgui.report.writers.fonts import register_fonts
from relgui.report.writers.images import png_files
from relgui.report.writers.logo import read_logo
from relgui.report.writers.mathematics.lines import equation_lines
from relgui.report.writers.mathematics.office_math import office_math
from relgui.report.writers.page import (
    EDGE,
    EQUATION_INDENT,
    EQUATION_NUMBER_WIDTH,
    INSET,
    PAGE_COUNT,
    PAGE_NUMBER,
    TITLE_ROW_HEIGHT,
    PageMeasures,
    TitleBlockCell,
    client_line,
    page_count_text,
    title_block,
)
from relgui.report.writers.plain_text import printable
from relgui.report.writers.word_styles import set_styles
from relgui.report.writers.word_xml import (
    WordPictures,
    add_text,
    add_xml,
    pad_cells,
    parsed,
    runs_xml,
)

_MATH_SIZE = 10
_SIGNATURE_HEIGHT = 24
_LONGEST_WHOLE_CELL = 400  # letters; a row with more may go on over the page


def docx_bytes(document: Document) -> bytes:
    register_fonts()
    return _DocxWriter(numbered_document(document)).written()


class _DocxWriter:
    def __init__(self, document: Document) -> None:
        self._document, self._page = document, PageMeasures.of(document.sheet)
        self._file: Any = docx.Document()
        # Appending searches the body from its start; inserting ahead of a mark does not.
        self._end = self._file.add_paragraph()
        self._bookmarks = {heading: f"_Toc{i}" for i, heading in enumerate(document.contents, 1)}
        self._styles = set_styles(self._file.styles)
        self._pictures = WordPictures(self._file.part)
        self._starts_page = False
        self._set_page()

    def written(self) -> bytes:
        document, output = self._document, BytesIO()
        self._title()
        self._table(document.signatures, _SIGNATURE_HEIGHT)
        if self._bookmarks:
            self._contents()
        for done, part in enumerate(document.parts):
            checkpoint(0.5 + done / len(document.parts) / 2)
            self._part(part)
        metadata = self._file.core_properties
        metadata.title = printable(document.title)[:255]
        metadata.author = printable(document.sheet.author)[:255]
        metadata.comments = metadata.last_modified_by = ""
        metadata.created = metadata.modified = datetime.now(UTC)
        self._file.save(output)
        return output.getvalue()

    def _set_page(self) -> None:
        section, page = self._file.sections[0], self._page
        section.page_width, section.page_height = Pt(page.width), Pt(page.height)
        section.left_margin, section.right_margin = Pt(page.left), Pt(page.right)
        section.top_margin, section.bottom_margin = Pt(page.top), Pt(page.bottom)
        if not self._document.sheet.frame:
            section.footer_distance = Pt(22)
            line = section.footer.paragraphs[0]
            self._file.styles["Footer"].paragraph_format.tab_stops.clear_all()
            line.paragraph_format.tab_stops.add_tab_stop(
                Pt(page.text_width), WD_TAB_ALIGNMENT.RIGHT
            )
            _add_with_page_numbers(
                line, f"{printable(self._document.running_title)[:110]}\t{page_count_text()}"
            )
            return
        section.footer_distance = section.header_distance = Pt(EDGE)
        section.different_first_page_header_footer = True
        borders = add_xml(section._sectPr, "pgBorders", offsetFrom="text")
        section._sectPr.pgMar.addnext(borders)
        for side in ("top", "left", "bottom", "right"):
            add_xml(
                borders, side, val="single", sz=10, space=0 if side == "bottom" else round(INSET)
            )
        for footer, first in ((section.first_page_footer, True), (section.footer, False)):
            self._title_block(footer, title_block(self._document, first))

    def _title_block(self, footer: Any, cells: list[TitleBlockCell]) -> None:
        edges = sorted({x for cell in cells for x in (cell.left, cell.left + cell.width)})
        footer.paragraphs[0].paragraph_format.line_spacing = Pt(6)
        table = footer.add_table(
            max(cell.top + cell.rows for cell in cells), len(edges) - 1, Mm(edges[-1])
        )
        table.style, table.autofit = "Table Grid", False
        indent = self._page.text_width + INSET - Mm(edges[-1]).pt
        layout = table._tbl.tblPr.find(qn("w:tblLayout"))
        layout.addprevious(add_xml(table._tbl.tblPr, "tblInd", w=round(20 * indent), type="dxa"))
        pad_cells(table, 0)
        for column, (left, right) in zip(table.columns, pairwise(edges)):
            for part in (column, *column.cells):
                part.width = Mm(right - left)
        for row in table.rows:
            row.height, row.height_rule = Mm(TITLE_ROW_HEIGHT), WD_ROW_HEIGHT_RULE.EXACTLY
        for cell in cells:
            corner = table.cell(cell.top + cell.rows - 1, edges.index(cell.left + cell.width) - 1)
            merged = table.cell(cell.top, edges.index(cell.left)).merge(corner)
            merged.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER
            line = merged.paragraphs[0]
            line.style, line.alignment = "Cell", WD_ALIGN_PARAGRAPH.CENTER
            _add_with_page_numbers(line, printable(cell.text))
            for run in line.runs:
                run.font.size = Pt(cell.size)
        footer.add_paragraph("", "Footer").paragraph_format.line_spacing = Pt(1)  # Word needs one

    def _paragraph(self, text: str, style: str = "Normal", is_strong: bool = False) -> Any:
        paragraph = self._end.insert_paragraph_before()
        paragraph._p.style = self._styles[style]
        if self._starts_page:
            paragraph.paragraph_format.page_break_before, self._starts_page = True, False
        add_text(paragraph._p, text, is_strong)
        return paragraph

    def _title(self) -> None:
        sheet = self._document.sheet
        if sheet.logo:
            logo, line = read_logo(sheet.logo), self._paragraph("", "Cell")
            line.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            self._pictures.add(line, logo.png, logo.width, logo.height)
        self._paragraph(self._document.title, "Title")
        if client := client_line(sheet):
            self._paragraph(client)

    def _part(self, part: DocumentPart) -> None:
        match part:
            case Heading(text, level, appendix):
                self._starts_page |= appendix
                element = self._paragraph(text, f"Heading {min(level, 3)}")._p
                if bookmark := self._bookmarks.get(part):
                    number = bookmark.removeprefix("_Toc")
                    add_xml(element, "bookmarkStart", id=number, name=bookmark)
                    add_xml(element, "bookmarkEnd", id=number)
            case Paragraph(text, strong):
                line = self._paragraph(text, is_strong=strong)
                if text.endswith(":"):
                    line.paragraph_format.keep_with_next = True
            case BulletList(items):
                for item in items:
                    self._paragraph(item, "List Bullet")
            case AnswerBox(headline, lines):
                for run in self._paragraph(headline, "Answer", is_strong=True).runs:
                    run.font.size = Pt(12)
                for text in lines:
                    self._paragraph(text, "Answer")
                self._paragraph("", "Gap")
            case PageBreak():
                self._starts_page = True
            case Equation():
                self._equation(part)
            case Table():
                if part.rows and (caption := full_caption(part)):
                    self._paragraph(caption, "Caption").paragraph_format.keep_with_next = True
                for piece in split_by_columns(part, self._page.text_width):
                    self._table(piece)
            case PictureRow() | PlotGrid() | BarPlot():
                rows = list(figure_rows(part, self._page.text_width, self._page.figure_height))
                caption = full_caption(part)
                pngs = png_files([drawing for row in rows for drawing, _title in row])
                for row in rows:
                    self._figures(row, pngs, leads=bool(caption) and row is rows[-1])
                if rows and caption:
                    self._paragraph(caption, "Caption").alignment = WD_ALIGN_PARAGRAPH.CENTER

    def _equation(self, equation: Equation) -> None:
        """The lines are broken as in the PDF, because LibreOffice never breaks an equation."""
        room = self._page.text_width - (EQUATION_NUMBER_WIDTH if equation.number else 0)
        paragraphs = []
        for indent, row in equation_lines(equation, room - EQUATION_INDENT, _MATH_SIZE):
            line = self._paragraph("", "Equation")
            if indent:
                line.paragraph_format.left_indent = Pt(EQUATION_INDENT + indent)
            line._p.append(parse_xml(office_math(row)))
            paragraphs.append(line._p)
        if not equation.number:
            return
        # Beside text Word would set the equation small, so the number has a cell of its own.
        grid = self._grid([room, EQUATION_NUMBER_WIDTH], None)
        pad_cells(grid, 0)
        formula, number = grid.add_row().cells
        formula._tc.replace(formula.paragraphs[0]._p, paragraphs[0])
        formula._tc.extend(paragraphs[1:])
        number.text, number.vertical_alignment = (
            f"({equation.number})",
            WD_CELL_VERTICAL_ALIGNMENT.CENTER,
        )
        number.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
        self._paragraph("", "Gap").paragraph_format.line_spacing = Pt(1)  # or tables would merge

    def _grid(self, widths: list[float], style: str | None) -> Any:
        if self._starts_page:
            self._paragraph("", "Gap")
        grid = self._file.add_table(0, len(widths), style)
        self._end._p.addprevious(grid._tbl)
        grid.autofit = False
        for column, width in zip(grid.columns, widths):
            column.width = Pt(width)
        return grid

    def _figures(self, row: FigureRow, pngs: Iterator[bytes], leads: bool) -> None:
        line, captioned = self._paragraph("", "Cell"), any(title for _drawing, title in row)
        line.alignment = WD_ALIGN_PARAGRAPH.CENTER
        line.paragraph_format.keep_with_next = captioned or leads
        for drawing, _title in row:
            self._pictures.add(line, next(pngs), drawing.width - 1)
        if captioned:
            captions = self._paragraph("", "Cell")
            captions.paragraph_format.keep_with_next = leads
            for i, (_drawing, title) in enumerate(row):
                middle = Pt((i + 0.5) * self._page.text_width / len(row))
                captions.paragraph_format.tab_stops.add_tab_stop(middle, WD_TAB_ALIGNMENT.CENTER)
                captions.add_run("\t")
                add_text(captions._p, title)

    def _contents(self) -> None:
        """Write links, inside a field that Word updates to a list with page numbers."""
        lines = [self._paragraph("", "Cell")._p for _heading in self._bookmarks]
        add_xml(add_xml(lines[0], "r"), "fldChar", fldCharType="begin")
        add_xml(add_xml(lines[0], "r"), "instrText").text = r'TOC \o "1-1" \h'
        add_xml(add_xml(lines[0], "r"), "fldChar", fldCharType="separate")
        for line, (heading, bookmark) in zip(lines, self._bookmarks.items()):
            add_xml(
                add_xml(add_xml(line, "hyperlink", anchor=bookmark), "r"), "t"
            ).text = printable(heading.text)
        add_xml(add_xml(lines[-1], "r"), "fldChar", fldCharType="end")

    def _table(self, table: Table, row_height: float = 0) -> None:
        if not table.rows:
            return
        widths = column_widths(table, self._page.text_width)
        grid = self._grid(widths, "Table Grid")
        pad_cells(grid, CELL_PADDING)
        # The library's own cells cost the size of the table to reach.
        for number in range(-1, len(table.rows)):
            checkpoint()
            grid._tbl.extend(parsed(self._row_xml(table, number, widths, row_height)))
        self._paragraph("", "Gap")

    def _row_xml(self, table: Table, number: int, widths: list[float], height: float) -> str:
        """The head is row −1."""
        is_header = number < 0
        texts = table.header if is_header else table.rows[number]
        row_marks = shade = indent = ""
        if max(map(len, texts), default=0) < _LONGEST_WHOLE_CELL:
            row_marks = "<w:cantSplit/>"
        if is_header:
            row_marks += "<w:tblHeader/>"
        elif height:
            row_marks += f'<w:trHeight w:val="{round(20 * height)}"/>'
        if is_header or number in table.marked:
            shade = f'<w:shd w:val="clear" w:fill="{"EBEBEB" if is_header else "D6D6D6"}"/>'
        line_marks = f'<w:pStyle w:val="{self._styles["Cell"]}"/>'
        if number < min(2, len(table.rows) - 1):  # the head is not left alone on a page
            line_marks += "<w:keepNext/>"
        if not is_header and (points := row_indent(table, number)):
            indent = f'<w:ind w:left="{round(20 * points)}"/>'
        cells = []
        for i, (text, width) in enumerate(zip(texts, widths)):
            side = "right" if table.holds_numbers(i) else "left"
            cells.append(
                f'<w:tc><w:tcPr><w:tcW w:w="{round(20 * width)}" w:type="dxa"/>{shade}</w:tcPr>'
                f'<w:p><w:pPr>{line_marks}{indent}<w:jc w:val="{side}"/></w:pPr>'
                f"{runs_xml(text, number in table.strong)}</w:p></w:tc>"
            )
            indent = ""
        return f"<w:tr><w:trPr>{row_marks}</w:trPr>{''.join(cells)}</w:tr>"


def _add_with_page_numbers(paragraph: Any, text: str) -> None:
    """The page numbers are fields, so they stay right as the text is edited."""
    for piece in filter(None, re.split(f"([{PAGE_NUMBER}{PAGE_COUNT}])", text)):
        if field := {PAGE_NUMBER: "PAGE", PAGE_COUNT: "NUMPAGES"}.get(piece):
            add_xml(add_xml(add_xml(paragraph._p, "fldSimple", instr=field), "r"), "t").text = "1"
        else:
            paragraph.add_run(piece)
