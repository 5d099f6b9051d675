"""A document as DOCX, to be edited further. Text, formulas and tables stay text."""

import re
from datetime import UTC, datetime
from io import BytesIO
from itertools import groupby, pairwise
from typing import Any

import docx
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT, WD_ROW_HEIGHT_RULE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from relgui.progress import checkpoint
from relgui.report.document.formula import Equation
from relgui.report.document.parts import (
    BarPlot,
    Document,
    DocumentPart,
    Heading,
    Paragraph,
    PictureRow,
    PlotGrid,
    Table,
)
from relgui.report.writers.columns import CELL_PADDING, CELL_SIZE, column_widths, split_by_columns
from relgui.report.writers.figures import FigureRow, figure_rows
from relgui.report.writers.fonts import SMALLEST_FONT_SIZE, register_fonts
from relgui.report.writers.images import png_bytes
from relgui.report.writers.page import (
    EDGE,
    INSET,
    PAGE_COUNT,
    PAGE_NUMBER,
    TITLE_ROW_HEIGHT,
    PageMeasures,
    TitleBlockCell,
    page_count_text,
    title_block,
)
from relgui.report.writers.plain_text import printable
from relgui.text.catalogue import language

_FONT = "Arial"  # wherever Word is, it is too, and it has Cyrillic and Greek
_SIZES = {"Normal": 10, "Title": 16, "Heading 1": 12, "Heading 2": 10, "Footer": SMALLEST_FONT_SIZE}


def docx_bytes(document: Document) -> bytes:
    register_fonts()
    return _DocxWriter(document).written()


class _DocxWriter:
    def __init__(self, document: Document) -> None:
        self._document, self._page = document, PageMeasures.of(document.sheet)
        self._file: Any = docx.Document()
        # Appending searches the body from its start; inserting ahead of a mark does not.
        self._end = self._file.add_paragraph()
        self._bookmarks = {heading: f"_Toc{i}" for i, heading in enumerate(document.contents, 1)}
        self._set_styles()
        self._set_page()

    def written(self) -> bytes:
        document, output = self._document, BytesIO()
        self._paragraph(document.title, "Title")
        self._table(document.signatures)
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

    def _set_styles(self) -> None:
        styles = self._file.styles
        styles.add_style("Cell", styles["Normal"].type).base_style = styles["Normal"]
        for name, size in (_SIZES | {"Cell": CELL_SIZE}).items():
            font, spacing = styles[name].font, styles[name].paragraph_format
            styles[name].element.get_or_add_rPr()._remove_rFonts()  # the theme's would win
            font.name, font.size, font.color.rgb = _FONT, Pt(size), RGBColor(0, 0, 0)
            spacing.line_spacing, spacing.space_after = 1, Pt(0 if size < 10 else 4)
            spacing.space_before = Pt(8 if name.startswith("Heading") else 0)
        _add_xml(
            styles["Normal"].element.rPr, "lang", val={"ru": "ru-RU", "en": "en-GB"}[language()]
        )
        self._styles = {name: styles[name].style_id for name in (*_SIZES, "Cell")}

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
        borders = _add_xml(section._sectPr, "pgBorders", offsetFrom="text")
        section._sectPr.pgMar.addnext(borders)
        for side in ("top", "left", "bottom", "right"):
            _add_xml(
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
        layout.addprevious(_add_xml(table._tbl.tblPr, "tblInd", w=round(20 * indent), type="dxa"))
        _pad_cells(table, 0)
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

    def _paragraph(self, text: str, style: str = "Normal") -> Any:
        paragraph = self._end.insert_paragraph_before(printable(text))
        paragraph._p.style = self._styles[style]
        return paragraph

    def _part(self, part: DocumentPart) -> None:
        match part:
            case Heading(text, level):
                element = self._paragraph(text, f"Heading {level}")._p
                if bookmark := self._bookmarks.get(part):
                    number = bookmark.removeprefix("_Toc")
                    _add_xml(element, "bookmarkStart", id=number, name=bookmark)
                    _add_xml(element, "bookmarkEnd", id=number)
            case Paragraph(text, strong):
                run = self._paragraph("").add_run(printable(text))
                if strong:
                    run.bold = True
            case Equation():
                line = self._paragraph("")
                line.paragraph_format.left_indent = Pt(14)
                for style, spans in groupby(
                    (span for span in part.spans() if span.text), lambda span: span.style
                ):
                    font = line.add_run(printable("".join(span.text for span in spans))).font
                    if style == "sub":
                        font.subscript = True
                    elif style == "super":
                        font.superscript = True
            case Table():
                for piece in split_by_columns(part, self._page.text_width):
                    self._table(piece)
            case PictureRow() | PlotGrid() | BarPlot():
                for row in figure_rows(part, self._page.text_width, self._page.figure_height):
                    self._figures(row)

    def _figures(self, row: FigureRow) -> None:
        line, captioned = self._paragraph("", "Cell"), any(title for _drawing, title in row)
        line.alignment, line.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, captioned
        for drawing, _title in row:
            line.add_run().add_picture(BytesIO(png_bytes(drawing)), Pt(drawing.width - 1))
        if captioned:
            captions = self._paragraph("", "Cell")
            for i, (_drawing, title) in enumerate(row):
                middle = Pt((i + 0.5) * self._page.text_width / len(row))
                captions.paragraph_format.tab_stops.add_tab_stop(middle, WD_TAB_ALIGNMENT.CENTER)
                captions.add_run("\t" + printable(title))

    def _contents(self) -> None:
        """Write links, inside a field that Word updates to a list with page numbers."""
        lines = [self._paragraph("", "Cell")._p for _heading in self._bookmarks]
        _add_xml(_add_xml(lines[0], "r"), "fldChar", fldCharType="begin")
        _add_xml(_add_xml(lines[0], "r"), "instrText").text = r'TOC \o "1-1" \h'
        _add_xml(_add_xml(lines[0], "r"), "fldChar", fldCharType="separate")
        for line, (heading, bookmark) in zip(lines, self._bookmarks.items()):
            _add_xml(
                _add_xml(_add_xml(line, "hyperlink", anchor=bookmark), "r"), "t"
            ).text = heading.text
        _add_xml(_add_xml(lines[-1], "r"), "fldChar", fldCharType="end")

    def _table(self, table: Table) -> None:
        if not table.rows:
            return
        widths = column_widths(table, self._page.text_width)
        grid = self._file.add_table(0, len(widths), "Table Grid")
        self._end._p.addprevious(grid._tbl)
        grid.autofit = False
        _pad_cells(grid, CELL_PADDING)
        for column, width in zip(grid.columns, widths):
            column.width = Pt(width)
        # The library's own cells cost the size of the table to reach.
        for number, cells in enumerate([table.header, *table.rows], -1):
            checkpoint()
            row = _add_xml(grid._tbl, "tr")
            is_header = number < 0
            if is_header:
                _add_xml(_add_xml(row, "trPr"), "tblHeader")
            for i, (text, width) in enumerate(zip(cells, widths)):
                cell = _add_xml(row, "tc")
                cell_properties = _add_xml(cell, "tcPr")
                _add_xml(cell_properties, "tcW", w=round(20 * width), type="dxa")
                if is_header:
                    _add_xml(cell_properties, "shd", val="clear", fill="EBEBEB")
                elif number in table.marked:
                    _add_xml(cell_properties, "shd", val="clear", fill="D6D6D6")
                line = _add_xml(cell, "p")
                line_properties = _add_xml(line, "pPr")
                _add_xml(line_properties, "pStyle", val=self._styles["Cell"])
                _add_xml(line_properties, "jc", val="right" if i >= table.first_number else "left")
                _add_xml(_add_xml(line, "r"), "t").text = printable(text)
        self._paragraph("", "Cell")


def _add_xml(parent: Any, tag: str, **attributes: object) -> Any:
    element = OxmlElement(
        f"w:{tag}", {qn(f"w:{key}"): str(value) for key, value in attributes.items()}
    )
    parent.append(element)
    return element


def _pad_cells(table: Any, points: float) -> None:
    margins = _add_xml(table._tbl.tblPr, "tblCellMar")
    table._tbl.tblPr.find(qn("w:tblLayout")).addnext(margins)
    for side in ("left", "right"):
        _add_xml(margins, side, w=round(20 * points), type="dxa")


def _add_with_page_numbers(paragraph: Any, text: str) -> None:
    """The page numbers are fields, so they stay right as the text is edited."""
    for piece in filter(None, re.split(f"([{PAGE_NUMBER}{PAGE_COUNT}])", text)):
        if field := {PAGE_NUMBER: "PAGE", PAGE_COUNT: "NUMPAGES"}.get(piece):
            _add_xml(
                _add_xml(_add_xml(paragraph._p, "fldSimple", instr=field), "r"), "t"
            ).text = "1"
        else:
            paragraph.add_run(piece)
