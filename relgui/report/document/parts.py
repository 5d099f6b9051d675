"""The parts of a document, which the window, the command line and the PDF each set in their way.

All text here is plain: a writer that knows markup must escape it.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from relgui.drawing.shapes import Picture
from relgui.laws.base import Array
from relgui.model.project import Sheet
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
class Figures:
    """Pictures side by side, each with its caption."""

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
class Plots:
    plots: Sequence[Plot]


@dataclass(frozen=True)
class Bars:
    y_label: str
    names: Sequence[str]
    series: Sequence[tuple[str, Sequence[float]]]


DocumentPart = Heading | Paragraph | Equation | Table | Figures | Plots | Bars
Figure = Picture | Plot | Bars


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
        listed = "contents" not in self.sheet.omit
        return [p for p in self.parts if listed and isinstance(p, Heading) and p.level == 1]

    @property
    def tables(self) -> list[tuple[str, Table]]:
        """Each with the heading that it stands under."""
        found, title = [], self.title
        for part in self.parts:
            if isinstance(part, Heading):
                title = part.text
            elif isinstance(part, Table):
                found.append((title, part))
        return found or [(self.title, self.signatures)]


@dataclass(frozen=True)
class PivotChoice:
    """The elements on which a step could pivot, as {key: name}, and the key in use."""

    subproblem: str
    options: dict[str, str]
    current: str
    chosen: bool


@dataclass(frozen=True)
class Step:
    title: str
    parts: Sequence[DocumentPart]
    depth: int = 0
    blocks: set[str] = field(default_factory=set)
    choice: PivotChoice | None = None
