"""The parts of a document, which the window, the command line and the PDF each set in their way.

All text here is plain: a writer that knows markup must escape it.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from relgui.drawing.shapes import Picture
from relgui.laws.base import Array
from relgui.report.formula import Equation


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


@dataclass(frozen=True)
class Plots:
    plots: Sequence[Plot]


@dataclass(frozen=True)
class Bars:
    y_label: str
    names: Sequence[str]
    series: Sequence[tuple[str, Sequence[float]]]


Part = Heading | Paragraph | Equation | Table | Figures | Plots | Bars


@dataclass(frozen=True)
class Document:
    title: str
    parts: Sequence[Part]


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
    parts: Sequence[Part]
    depth: int = 0
    blocks: set[str] = field(default_factory=set)
    choice: PivotChoice | None = None
