"""What a PDF has around its text: page numbers, the frame, the contents and the bookmarks.

Numbers that are known only at the end are drawn as forms and filled in then, in the one pass.
"""

from collections.abc import Callable
from functools import partial
from io import BytesIO
from typing import Any

from reportlab import platypus
from reportlab.lib.utils import simpleSplit

from relgui.progress import checkpoint
from relgui.report.document.parts import Document, Heading
from relgui.report.writers.fonts import (
    REGULAR_FONT,
    SMALLEST_FONT_SIZE,
    FontCanvas,
    elided,
    text_width,
)
from relgui.report.writers.page import (
    BINDING,
    EDGE,
    MM,
    PAGE_COUNT,
    PAGE_NUMBER,
    TITLE_ROW_HEIGHT,
    PageMeasures,
    TitleBlockCell,
    page_count_text,
    title_block,
)
from relgui.report.writers.pdf_flow import NEGLIGIBLE_GAP, TOLERATED_GAP, RoomNeeded
from relgui.report.writers.plain_text import printable
from relgui.version import VERSION

_CONTENTS_SIZE, _CONTENTS_LINE = 8, 11


class PdfTemplate(platypus.BaseDocTemplate):
    def __init__(self, document: Document) -> None:
        self._output = BytesIO()
        self._document = document
        page = self._page = PageMeasures.of(document.sheet)
        metadata = {
            "title": document.title,
            "author": document.sheet.author,
            "subject": document.sheet.number,
        }
        super().__init__(
            self._output,
            pagesize=(page.width, page.height),
            initialFontName=REGULAR_FONT,
            creator=f"relgui {VERSION}",
            **metadata,
        )
        for name, bottom in (("first", page.first_bottom), ("later", page.bottom)):
            frame = platypus.Frame(
                page.left, bottom, page.text_width, page.height - page.top - bottom, 0, 0, 0, 0
            )
            self.addPageTemplates(
                platypus.PageTemplate(
                    name, [frame], self._decorate_page, autoNextPageTemplate="later"
                )
            )
        self._heading_pages: dict[str, int] = {}
        self._waiting_figures: list[Any] = []
        self._waiting_since = 0  # the page
        self._outline_depth = 0
        self._deferred: list[Callable[[], None]] = []
        self._story: list[Any] = []
        self._length = 0

    def filled(self, story: list[Any]) -> bytes:
        while isinstance(story[-1], platypus.PageBreak):
            story.pop()
        story.append(platypus.PageBreak())  # the figures that still wait come before it
        self._story, self._length = story, len(story)
        self._doSave = False
        self.build(story, canvasmaker=FontCanvas)
        for number, draw in enumerate(self._deferred):
            self.canv.beginForm(f"late{number}", -200, -20, 200, 20)
            draw()
            self.canv.endForm()
        checkpoint(1)
        self.canv.showOutline()
        self.canv.save()
        return self._output.getvalue()

    def filterFlowables(self, flowables: list[Any]) -> None:
        """Decide, before the first of the flowables is placed, whether the page ends there."""
        if flowables is not self._story:
            return
        first, is_at_top = flowables[0], self.frame._atTop
        if self._waiting_figures and self._must_follow_figures(first):
            flowables[:0] = self._waiting_figures
            self._waiting_figures = []
        elif isinstance(first, platypus.PageBreak):
            if is_at_top or len(flowables) == 1:
                flowables[0] = None
        elif isinstance(first, RoomNeeded):
            needed = first.wanted if self._is_gap_tolerable else first.needed
            if needed <= self._room_left or is_at_top:
                flowables[0] = None
            elif first.floats and self._room_left > NEGLIGIBLE_GAP * self.frame.height:
                flowables[0] = None
                self._waiting_figures.append(flowables.pop(1))
                self._waiting_since = self.page
            else:
                flowables.insert(0, platypus.FrameBreak())

    @property
    def _room_left(self) -> float:
        return self.frame._y - self.frame._y1p

    @property
    def _is_gap_tolerable(self) -> bool:
        return self._room_left < TOLERATED_GAP * self.frame.height

    def _must_follow_figures(self, flowable: Any) -> bool:
        """A figure that waits comes soon on the next page, but not amid a table or equations.

        No figure or closing line overtakes it, and a new section does only to fill a wide gap.
        """
        if not isinstance(flowable, RoomNeeded):
            return isinstance(flowable, platypus.PageBreak)
        if flowable.floats or self.page > self._waiting_since or flowable.is_last:
            return True
        return flowable.starts_section and self._is_gap_tolerable

    def afterFlowable(self, flowable: Any) -> None:
        checkpoint(1 - len(self._story) / self._length / 2)
        if heading := getattr(flowable, "heading", None):
            self._heading_pages[_bookmark(heading)] = self.page
            top = self.frame._y + flowable.height + 12
            self.canv.bookmarkHorizontalAbsolute(_bookmark(heading), top)
            self._outline_depth = min(heading.level, self._outline_depth + 1)  # it skips no level
            self.canv.addOutlineEntry(
                printable(heading.text), _bookmark(heading), self._outline_depth - 1, closed=True
            )

    def page_of(self, heading: Heading) -> str:
        return str(self._heading_pages[_bookmark(heading)])

    def draw_later(
        self, x: float, y: float, size: float, align: float, text: Callable[[], str]
    ) -> None:
        """Draw a text that is known only at the end. `align` is the share of it left of x."""

        def draw() -> None:
            self.canv.setFont(REGULAR_FONT, size)
            self.canv.drawString(-align * text_width(text(), size), 0, text())

        self.canv.saveState()
        self.canv.translate(x, y)
        self.canv.doForm(f"late{len(self._deferred)}")
        self.canv.restoreState()
        self._deferred.append(draw)

    def _with_page_numbers(self, text: str) -> Callable[[], str]:
        text = text.replace(PAGE_NUMBER, str(self.page))
        return lambda: text.replace(PAGE_COUNT, str(self.page))

    def _decorate_page(self, canvas: Any, _template: Any) -> None:
        page, document = self._page, self._document
        canvas.saveState()
        if document.sheet.frame:
            canvas.setLineWidth(1.2)
            canvas.rect(BINDING, EDGE, page.width - BINDING - EDGE, page.height - 2 * EDGE)
            cells = title_block(document, self.page == 1)
            left = page.width - EDGE - 185 * MM
            height = max(cell.top + cell.rows for cell in cells) * TITLE_ROW_HEIGHT * MM
            canvas.rect(left, EDGE, 185 * MM, height)
            canvas.setLineWidth(0.5)
            for cell in cells:
                self._draw_cell(
                    cell,
                    left + cell.left * MM,
                    EDGE + height - (cell.top + cell.rows) * TITLE_ROW_HEIGHT * MM,
                )
        else:
            canvas.setFont(REGULAR_FONT, SMALLEST_FONT_SIZE)
            canvas.drawString(
                page.left,
                26,
                elided(document.running_title, SMALLEST_FONT_SIZE, page.text_width - 110),
            )
            self.draw_later(
                page.width - page.right,
                26,
                SMALLEST_FONT_SIZE,
                1,
                self._with_page_numbers(page_count_text()),
            )
        canvas.restoreState()

    def _draw_cell(self, cell: TitleBlockCell, x: float, y: float) -> None:
        width, height, size = cell.width * MM, cell.rows * TITLE_ROW_HEIGHT * MM, cell.size
        self.canv.rect(x, y, width, height)
        x, y = x + width / 2, y + height / 2
        if PAGE_NUMBER in cell.text or PAGE_COUNT in cell.text:
            self.draw_later(x, y - 0.35 * size, size, 0.5, self._with_page_numbers(cell.text))
            return
        max_lines = int(height / (1.2 * size))
        lines = simpleSplit(cell.text, REGULAR_FONT, size, width - 2)
        if len(lines) > max_lines:
            lines[max_lines - 1 :] = [" ".join(lines[max_lines - 1 :])]
        for i, line in enumerate(lines):
            # The first page's table has the names in full.
            line = elided(line, size, (width - 2) / 0.75)
            narrowed = min(1, (width - 2) / (text_width(line, size) or 1))
            baseline = y + size * (0.6 * (len(lines) - 1) - 1.2 * i - 0.35)
            text = self.canv.beginText(x - narrowed * text_width(line, size) / 2, baseline)
            text.setFont(REGULAR_FONT, size)
            text.setHorizScale(100 * narrowed)
            text.textOut(line)
            text.setHorizScale(100)
            self.canv.drawText(text)


def _bookmark(heading: Heading) -> str:
    """Two headings may read alike, so they are told apart by identity."""
    return f"heading{id(heading)}"


class ContentsList(platypus.Flowable):
    """The contents list the sections in two columns, and each line is a link."""

    def __init__(self, template: PdfTemplate, headings: list[Heading], width: float) -> None:
        super().__init__()
        self._template, self._headings = template, headings
        self._rows = (len(headings) + 1) // 2
        self.width, self.height = width, self._rows * _CONTENTS_LINE

    def draw(self) -> None:
        size, width, template = _CONTENTS_SIZE, self.width / 2 - 12, self._template
        for i, heading in enumerate(self._headings):
            column, row = divmod(i, self._rows)
            x, y = column * (width + 24), self.height - (row + 1) * _CONTENTS_LINE + 2
            text = elided(heading.text, size, width - 22)
            self.canv.setFont(REGULAR_FONT, size)
            self.canv.drawString(x, y, text)
            self.canv.setDash(0.5, 2)
            self.canv.setLineWidth(0.5)
            self.canv.line(x + text_width(text, size) + 3, y, x + width - 17, y)
            template.draw_later(x + width, y, size, 1, partial(template.page_of, heading))
            self.canv.linkRect("", _bookmark(heading), (x, y - 2, x + width, y + size), relative=1)
