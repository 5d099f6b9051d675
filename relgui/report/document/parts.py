"""The parts of a document, which the window, the command line and the PDF each set in their way.

All text here is plain: a writer that knows markup must escape it.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from relgui.drawing.shapes import Picture
from relgui.laws.base import Array
from relgui.model.sheet_settings import Sheet
from relgui.report.document.formula import Equation


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: str
    strong: bool = False


@dataclass(frozen=True)
class Table:
    """Columns from `first_number` on hold numbers. `blocks` are the ids that each row is about."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    first_number: int = 1
    blocks: Sequence[Sequence[str]] = ()
    sort_keys: Sequence[Sequence[float | str]] = ()
    # Rows that call for attention, and the input that each editable column holds.
    marked: Collection[int] = ()
    inputs: Mapping[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class PictureRow:
    """These pictures stand side by side, each with its caption."""

    pictures: Sequence[tuple[str, Picture]]
    small: bool = False


@dataclass(frozen=True)
class Plot:
    x_label: str
    y_label: str
    x: Array
    lines: Sequence[tuple[str, Array]]
    logarithmic: bool = False


@dataclass(frozen=True)
class PlotGrid:
    plots: Sequence[Plot]


@dataclass(frozen=True)
class BarPlot:
    y_label: str
    names: Sequence[str]
    series: Sequence[tuple[str, Sequence[float]]]
    horizontal: bool = False  # a ranking, which reads from the top down and has room for names


DocumentPart = Heading | Paragraph | Equation | Table | PictureRow | PlotGrid | BarPlot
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
        return " · ".join(filter(None, (self.sheet.number, self.title)))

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
                tables.append(TitledTable(title, part))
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
