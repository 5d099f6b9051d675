"""The page's measures, and the title block that Russian design documents carry on their frame."""

from dataclasses import dataclass
from typing import NamedTuple

from relgui.model.sheet_settings import Sheet
from relgui.report.document.parts import Document
from relgui.text.catalogue import _

MM = 72 / 25.4
PAPERS = {"A4": (210 * MM, 297 * MM), "Letter": (612.0, 792.0)}

# The frame stands so far from the left edge and from the others, and the text so far within it.
BINDING, EDGE, INSET = 20 * MM, 5 * MM, 5 * MM
TITLE_ROW_HEIGHT = 5  # mm, the height of a row of the title block

EQUATION_INDENT, EQUATION_NUMBER_WIDTH = 14, 34

# Stand-ins for the numbers that only the writer knows.
PAGE_NUMBER, PAGE_COUNT = "\ue000", "\ue001"


@dataclass(frozen=True)
class PageMeasures:
    """The page's size and its margins are in points. The first page has its own bottom margin."""

    width: float
    height: float
    left: float
    right: float
    top: float
    bottom: float
    first_bottom: float

    @classmethod
    def of(cls, sheet: Sheet) -> "PageMeasures":
        if not sheet.frame:
            return cls(*PAPERS[sheet.paper], 48, 40, 42, 46, 46)
        side = EDGE + INSET
        return cls(
            *PAPERS[sheet.paper], BINDING + INSET, side, side, side + 15 * MM, side + 40 * MM
        )

    @property
    def text_width(self) -> float:
        return self.width - self.left - self.right

    @property
    def figure_height(self) -> float:
        """A figure this high leaves room for a heading and a caption."""
        return self.height - self.top - self.bottom - 70


class TitleBlockCell(NamedTuple):
    """A cell's left edge and width are in mm; its top and its height are in rows."""

    left: int
    width: int
    top: int
    rows: int
    text: str = ""
    size: float = 7


def title_block(document: Document, first: bool) -> list[TitleBlockCell]:
    """Return the cells. The block is 185 mm wide, and 40 mm high on the first page, else 15."""
    sheet = document.sheet
    columns = (0, 7), (7, 10), (17, 23), (40, 15), (55, 10)
    headings = _("Rev."), _("Sheet"), _("Doc. no."), _("Sign."), _("Date")
    cells = [TitleBlockCell(*column, 0, 1) for column in columns]
    cells.append(TitleBlockCell(*columns[0], 1, 1, sheet.revision))
    cells += [TitleBlockCell(*column, 1, 1) for column in columns[1:]]
    cells += [TitleBlockCell(*column, 2, 1, heading) for column, heading in zip(columns, headings)]
    if not first:
        numbers = (
            TitleBlockCell(175, 10, 0, 1, _("Sheet")),
            TitleBlockCell(175, 10, 1, 2, f"{PAGE_NUMBER}/{PAGE_COUNT}", 8),
        )
        return [*cells, TitleBlockCell(65, 110, 0, 3, sheet.number, 12), *numbers]
    signers = (_("Author"), sheet.author), (_("Checker"), sheet.checker), ("", "")
    for row, (role, name) in enumerate([*signers, (_("Norms"), ""), (_("Approved"), "")], 3):
        cells += TitleBlockCell(0, 17, row, 1, role), TitleBlockCell(17, 23, row, 1, name)
        cells += TitleBlockCell(40, 15, row, 1), TitleBlockCell(55, 10, row, 1)
    return [
        *cells,
        TitleBlockCell(65, 120, 0, 3, sheet.number, 12),
        TitleBlockCell(65, 70, 3, 5, document.title, 10),
        TitleBlockCell(135, 15, 3, 1, _("Stage")),
        TitleBlockCell(150, 15, 3, 1, _("Sheet")),
        TitleBlockCell(165, 20, 3, 1, _("Sheets")),
        *(TitleBlockCell(left, 5, 4, 1) for left in (135, 140, 145)),
        TitleBlockCell(150, 15, 4, 1, PAGE_NUMBER),
        TitleBlockCell(165, 20, 4, 1, PAGE_COUNT),
        TitleBlockCell(135, 50, 5, 3, sheet.organisation, 9),
    ]


def client_line(sheet: Sheet) -> str:
    """Return what stands under the title."""
    facts = []
    if sheet.client:
        facts.append(_("Client: {name}", name=sheet.client))
    if sheet.revision:
        facts.append(_("Revision {revision}", revision=sheet.revision))
    return " · ".join(facts)


def page_count_text() -> str:
    return _("Page {n} of {total}", n=PAGE_NUMBER, total=PAGE_COUNT)
