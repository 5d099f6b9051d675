"""Where the pages of a PDF break.

A heading, a caption or a sentence that ends in a colon stays with the start of what it leads to.
A numbered figure that does not fit waits for the next page, while the text fills this one.
"""

from typing import Any, NamedTuple

from reportlab import platypus

from relgui.report.writers.page import PageMeasures

_LEAST_ROWS = 3  # of a table, at the foot of a page
_LEAST_LINES = 3  # of a paragraph; a shorter one is not split


class Lead(NamedTuple):
    flowable: Any


class FloatingFigure(NamedTuple):
    flowable: Any


class RoomNeeded(platypus.Flowable):
    """The page ends here if less than `needed` is left of it. `PdfTemplate` sees to it.

    If a figure follows that `floats`, it waits for the next page instead.
    """

    def __init__(self, needed: float, floats: bool = False) -> None:
        super().__init__()
        self.needed, self.floats = needed, floats


def with_leads_kept(story: list[Any], page: PageMeasures) -> list[Any]:
    """Return the story as flowables, with the room that must be left before each group of them."""
    flowables: list[Any] = []
    leads: list[Any] = []
    for item in story:
        if isinstance(item, Lead):
            leads.append(item.flowable)
            continue
        floats = isinstance(item, FloatingFigure)
        if floats:
            item = item.flowable
        if leads or isinstance(item, platypus.Table):
            needed = sum(_height(lead, page) for lead in leads) + _least_height(item, page)
            flowables.append(RoomNeeded(needed, floats and not leads))
        flowables += *leads, item
        leads = []
    return flowables + leads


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
        return min(height, 80)
    if isinstance(flowable, platypus.Table) and len(flowable._rowHeights) > 2 * _LEAST_ROWS:
        return sum(flowable._rowHeights[: _LEAST_ROWS + 1])
    return height
