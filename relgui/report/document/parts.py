"""The parts of a document, which the window, the command line and the PDF each set in their way.

Text here is plain but for the marks of `text.markup`: a writer must escape it. A table or a figure
with a caption or a label gets its `number` from `numbering.numbered`.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from relgui.drawing.shapes import Picture
from relgui.laws.base import Array
from relgui.model.sheet_settings import Sheet
from relgui.report.document.equation import Equation
from relgui.text.catalogue import _


@dataclass(frozen=True)
class Heading:
    """An appendix starts a page, and is lettered by `numbering.numbered`."""

    text: str
    level: int = 1
    appendix: bool = False
    label: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: str
    strong: bool = False


@dataclass(frozen=True)
class BulletList:
    items: Sequence[str]


@dataclass(frozen=True)
class AnswerBox:
    """The answer stands out in a frame: a headline, and lines that qualify it."""

    headline: str
    lines: Sequence[str] = ()


@dataclass(frozen=True)
class PageBreak:
    """What follows starts a page."""


@dataclass(frozen=True, kw_only=True)
class Captioned:
    """A sentence refers to it by `markup.reference(label)`."""

    caption: str = ""
    label: str = ""
    number: str = ""


@dataclass(frozen=True)
class Table(Captioned):
    """Columns from `first_number` on hold numbers. `blocks` are the ids that each row is about."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    first_number: int = 1
    blocks: Sequence[Sequence[str]] = ()
    sort_keys: Sequence[Sequence[float | str]] = ()
    # Rows that call for attention, and the input that each editable column holds.
    marked: Collection[int] = ()
    inputs: Mapping[int, str] = field(default_factory=dict)
    # How deep each row stands in a hierarchy, and the rows that are set in bold, such as totals.
    indents: Sequence[int] = ()
    strong: Collection[int] = ()
    # Columns of words that stand among the numbers, or after them.
    text_columns: Collection[int] = ()

    def holds_numbers(self, column: int) -> bool:
        return column >= self.first_number and column not in self.text_columns


@dataclass(frozen=True)
class PictureRow(Captioned):
    """These pictures stand side by side, each with its caption."""

    pictures: Sequence[tuple[str, Picture]]
    small: bool = False


class PlotBand(NamedTuple):
    """The stretch from `low` to `high` is shaded, behind the lines."""

    name: str
    x: Array
    low: Array
    high: Array


@dataclass(frozen=True)
class Plot:
    x_label: str
    y_label: str
    x: Array
    lines: Sequence[tuple[str, Array]]
    logarithmic: bool = False
    # Stretches of x that follow each other from 0, each with its name and its end.
    spans: Sequence[tuple[str, float]] = ()
    bands: Sequence[PlotBand] = ()


@dataclass(frozen=True)
class PlotGrid(Captioned):
    plots: Sequence[Plot]


@dataclass(frozen=True)
class BarPlot(Captioned):
    y_label: str
    names: Sequence[str]
    series: Sequence[tuple[str, Sequence[float]]]
    horizontal: bool = False  # a ranking, which reads from the top down and has room for names


DocumentPart = (
    Heading
    | Paragraph
    | BulletList
    | AnswerBox
    | PageBreak
    | Equation
    | Table
    | PictureRow
    | PlotGrid
    | BarPlot
)
Figure = Picture | Plot | BarPlot


class TitledTable(NamedTuple):
    title: str
    table: Table


@dataclass(frozen=True)
class Document:
    title: str
    sheet: Sheet
    signatures: Table
    parts: Sequence[DocumentPart]

    @property
    def running_title(self) -> str:
        revision = self.sheet.revision and _("Revision {revision}", revision=self.sheet.revision)
        return " · ".join(filter(None, (self.sheet.number, revision, self.title)))

    @property
    def contents(self) -> list[Heading]:
        if "contents" in self.sheet.omit:
            return []
        return [part for part in self.parts if isinstance(part, Heading) and part.level == 1]

    @property
    def tables(self) -> list[TitledTable]:
        """Each table is titled by the heading above it. If there is none, the signatures serve."""
        tables, title = [], self.title
        for part in self.parts:
            if isinstance(part, Heading):
                title = part.text
            elif isinstance(part, Table):
                tables.append(TitledTable(part.caption or title, part))
        if not tables:
            return [TitledTable(self.title, self.signatures)]
        return tables


@dataclass(frozen=True)
class PivotChoice:
    """A step could pivot on any of the `options`, {key: name}; `current` is the key in use.

    `chosen` tells whether the user picked it.
    """

    subproblem: str
    options: dict[str, str]
    current: str
    chosen: bool


@dataclass(frozen=True)
class WorkingStep:
    title: str
    parts: Sequence[DocumentPart]
    depth: int = 0
    blocks: set[str] = field(default_factory=set)
    choice: PivotChoice | None = None
