"""Where the pages of a PDF break.

A heading, a caption or a sentence that ends in a colon stays with the start of what it leads to.
A numbered figure that does not fit waits for the next page, while the text fills this one.
"""

from typing import Any, NamedTuple

from reportlab import platypus

from relgui.report.writers.diagram_drawings import DiagramDrawing
from relgui.report.writers.page import PageMeasures
from relgui.report.writers.pdf_tables import RuledTable

# So much of a page may be left empty, to keep a section with its first table or its figure.
TOLERATED_GAP = 0.36
# To fill less than this, no text is taken past a figure.
NEGLIGIBLE_GAP = 0.18

_LEAST_ROWS = 3  # of a table, at the foot of a page
_LEAST_OF_TALL_ROW = 80  # points
_LEAST_LINES = 3  # of a paragraph; a shorter one is not split

_TABLES_AND_FIGURES = RuledTable, DiagramDrawing, platypus.Table


class Lead(NamedTuple):
    flowable: Any


class FloatingFigure(NamedTuple):
    flowable: Any


class RoomNeeded(platypus.Flowable):
    """The page ends here if less than `needed` is left of it. `PdfTemplate` sees to it.

    It also ends if less than `wanted` is left, and that is a tolerable gap. If a figure follows
    that `floats`, only the figure waits for the next page.
    """

    def __init__(self, needed: float, floats: bool, starts_section: bool) -> None:
        super().__init__()
        self.needed = self.wanted = needed
        self.floats, self.starts_section = floats, starts_section
        self.is_last = False


def with_leads_kept(story: list[Any], page: PageMeasures) -> list[Any]:
    """Return the story as flowables, with the room that must be left before each group of them."""
    flowables: list[Any] = []
    leads: list[Any] = []
    opening: RoomNeeded | None = None  # of a heading that only one sentence has followed so far
    room = None
    for item in _with_ending_joined(story, page):
        if isinstance(item, Lead):
            leads.append(item.flowable)
            continue
        floats = isinstance(item, FloatingFigure)
        if floats:
            item = item.flowable
        room = None
        headings = [lead.heading for lead in leads if hasattr(lead, "heading")]
        if leads or isinstance(item, (*_TABLES_AND_FIGURES, platypus.Paragraph)):
            needed = sum(_height(lead, page) for lead in leads) + _least_height(item, page)
            if opening and not headings and isinstance(item, _TABLES_AND_FIGURES):
                sentence = flowables[-1]
                opening.wanted += _height(sentence, page) - _least_height(sentence, page) + needed
            starts_section = any(heading.level == 1 for heading in headings)
            room = RoomNeeded(needed, floats and not leads, starts_section)
            flowables.append(room)
        opening = room if headings and isinstance(item, platypus.Paragraph) else None
        flowables += *leads, item
        leads = []
    if room:
        room.is_last = True
    return flowables + leads


def _with_ending_joined(story: list[Any], page: PageMeasures) -> list[Any]:
    """The closing line takes a short paragraph along, rather than stand on a page alone."""
    paragraphs = [item for item in story[-2:] if isinstance(item, platypus.Paragraph)]
    if len(paragraphs) < 2 or _height(paragraphs[0], page) > page.height / 5:
        return story
    return [*story[:-2], Lead(paragraphs[0]), paragraphs[1]]


def _height(flowable: Any, page: PageMeasures) -> float:
    _width, height = flowable.wrap(page.text_width, page.height)
    return height + flowable.getSpaceBefore() + flowable.getSpaceAfter()


def _least_height(flowable: Any, page: PageMeasures) -> float:
    """Return how much of it must stand on the page where it starts."""
    if isinstance(flowable, platypus.PageBreak):
        return 0
    height = _height(flowable, page) - flowable.getSpaceAfter()
    if isinstance(flowable, platypus.Paragraph):
        return min(height, _LEAST_LINES * flowable.style.leading + flowable.getSpaceBefore())
    if isinstance(flowable, platypus.Table) and flowable.splitInRow:
        return min(height, _LEAST_OF_TALL_ROW)
    if isinstance(flowable, RuledTable):
        if flowable.splits_rows:
            return min(height, _LEAST_OF_TALL_ROW)
        if len(flowable.row_heights) > 2 * _LEAST_ROWS:
            return sum(flowable.row_heights[: _LEAST_ROWS + 1])
    return height
