"""Lines, outlines and text are written straight as the operators of a PDF page.

ReportLab's own shapes, cells and strings take ten times as long, which thousands of blocks show.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfgen.pathobject import PDFPathObject

from relgui.model.records import Point
from relgui.report.writers.fonts import FontCanvas
from relgui.report.writers.labels import SHARE_LEFT, label_runs

_CIRCLE_HANDLE = 0.5522847498  # of a Bézier curve that follows a quarter of a unit circle


class Outline(NamedTuple):
    """This is how a closed shape is filled and bordered. Colours are red, green and blue in 0…1."""

    fill: tuple[float, ...]
    line: tuple[float, ...]
    width: float
    dashed: bool = False


class _GlyphCodes(dict[int, str]):
    """This gives each letter's code in the font's first subset, or the way to another and back."""

    def __init__(self, canvas: Any, font: str, size: float) -> None:
        self._document, self._font, self._size = canvas._doc, pdfmetrics.getFont(font), size
        self._font.splitString(" ", self._document)
        self.selection = self._selection_of(0)

    def _selection_of(self, subset: int) -> str:
        return f"{self._font.getSubsetInternalName(subset, self._document)} {self._size:.5f} Tf"

    def __missing__(self, letter: int) -> str:
        ((subset, code),) = self._font.splitString(chr(letter), self._document)
        self[letter] = code.hex()
        if subset:
            self[letter] = f"> Tj {self._selection_of(subset)} <{code.hex()}> Tj {self.selection} <"
        return self[letter]


class PdfPainter:
    """Nothing reaches the page until `flush`, which leaves the canvas's state as it was."""

    def __init__(self, canvas: FontCanvas) -> None:
        self._canvas = canvas
        self._operators: list[str] = []
        self._codes: dict[tuple[str, float], _GlyphCodes] = canvas.glyph_codes
        self._pen_width = 0.0

    def flush(self) -> None:
        self._canvas.addLiteral("\n".join(["q", *self._operators, "Q"]))
        self._operators, self._pen_width = [], 0

    def line(self, x1: float, y1: float, x2: float, y2: float, width: float) -> None:
        """The line is black, and has square ends."""
        if width != self._pen_width:
            self._pen_width = width
            self._operators.append(f"2 J {width:.5f} w")
        self._operators.append(f"{x1:.4f} {y1:.4f} m {x2:.4f} {y2:.4f} l S")

    def grid(self, xs: Sequence[float], ys: Sequence[float], width: float, grey: float) -> None:
        lines = [f"{xs[0]:.4f} {y:.4f} m {xs[-1]:.4f} {y:.4f} l S" for y in ys]
        lines += [f"{x:.4f} {ys[0]:.4f} m {x:.4f} {ys[-1]:.4f} l S" for x in xs]
        self._operators += f"q {width} w {grey} {grey} {grey} RG 1 J 1 j", *lines, "Q"

    def shade(self, x: float, y: float, width: float, height: float, grey: float) -> None:
        self._operators.append(
            f"q {grey} {grey} {grey} rg {x:.4f} {y:.4f} {width:.4f} {height:.4f} re f* Q"
        )

    def polygon(self, corners: Iterable[Point]) -> None:
        """The polygon is solid black."""
        first, *others = [f"{x:.4f} {y:.4f}" for x, y in corners]
        self._operators.append(f"{first} m {' l '.join(others)} l h f*")

    def circle(self, x: float, y: float, radius: float, outline: Outline) -> None:
        self._operators.append(f"{_style(outline)} 1 0 0 1 {x:.4f} {y:.4f} cm {_circle(radius)}")

    def rectangle(
        self, x: float, y: float, width: float, height: float, radius: float, outline: Outline
    ) -> None:
        path = f"{x:.4f} {y:.4f} {width:.4f} {height:.4f} re"
        if radius:
            rounded = PDFPathObject()
            rounded.roundRect(x, y, width, height, radius)
            path = rounded.getCode()
        self._operators.append(f"{_style(outline)} {path} B* Q")

    def label(
        self,
        baseline: Point,
        text: str,
        size: float,
        room: float,
        anchor: str,
        font: str,
        narrowed: float = 1,
    ) -> None:
        runs, width = label_runs(text, size, room, font)
        x, y = baseline
        for start, drop, letters, run_size in runs:
            left = x + narrowed * (start - SHARE_LEFT[anchor] * width)
            self.text(left, y - drop, letters, font, run_size, narrowed)

    def text(
        self, x: float, y: float, text: str, font: str, size: float, narrowed: float = 1
    ) -> None:
        codes = self._codes.get((font, size))
        if codes is None:
            codes = self._codes[font, size] = _GlyphCodes(self._canvas, font, size)
        self._operators.append(
            f"BT {codes.selection} {'1' if narrowed == 1 else f'{narrowed:.6f}'} 0 0 1 "
            f"{x:.4f} {y:.4f} Tm <{text.translate(codes)}> Tj ET"
        )


@lru_cache(maxsize=64)
def _style(outline: Outline) -> str:
    fill, line = (" ".join(f"{part:.5g}" for part in each) for each in outline[:2])
    dashes = "[3 3] 0 d" if outline.dashed else ""
    return f"q {fill} rg {line} RG 0 J {outline.width:.5f} w {dashes}"


@lru_cache(maxsize=64)
def _circle(radius: float) -> str:
    r, h = f"{radius:.5f}", f"{_CIRCLE_HANDLE * radius:.5f}"
    return (
        f"{r} 0 m {r} {h} {h} {r} 0 {r} c -{h} {r} -{r} {h} -{r} 0 c "
        f"-{r} -{h} -{h} -{r} 0 -{r} c {h} -{r} {r} -{h} {r} 0 c B* Q"
    )
