"""The boxes of which a typeset formula is built. They measure themselves, and give their marks.

Lengths are in points. A box stands on its baseline, and y runs upwards.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from relgui.report.writers.fonts import (
    ITALIC_FONT,
    MATH_FONT,
    SMALLEST_FONT_SIZE,
    font_having,
    text_width,
)

# These are shares of the font's size.
_ASCENT, _DESCENT = 0.76, 0.22
_AXIS = 0.31  # the height of a minus, and so of a fraction's bar
_BRACKET_TOP, _BRACKET_BOTTOM = 0.76, -0.16
_RULE = 0.055
_GAP = 0.14


class Glyphs(NamedTuple):
    """A run of text. A tall bracket is its glyph, drawn `stretch` times as high."""

    x: float
    y: float
    text: str
    font: str
    size: float
    stretch: float = 1


class Stroke(NamedTuple):
    points: Sequence[tuple[float, float]]
    width: float


Mark = Glyphs | Stroke


def script_size(size: float) -> float:
    return max(SMALLEST_FONT_SIZE, 0.72 * size)


class Box:
    width: float
    ascent: float
    descent: float

    @property
    def height(self) -> float:
        return self.ascent + self.descent

    def marks(self, x: float, y: float) -> Iterator[Mark]:
        raise NotImplementedError


class Row(Box):
    def __init__(self, boxes: Sequence[Box]) -> None:
        self.boxes = boxes
        self.width = sum(box.width for box in boxes)
        self.ascent = max((box.ascent for box in boxes), default=0)
        self.descent = max((box.descent for box in boxes), default=0)

    def marks(self, x: float, y: float) -> Iterator[Mark]:
        for box in self.boxes:
            yield from box.marks(x, y)
            x += box.width


class Letters(Box):
    def __init__(self, text: str, size: float, italic: bool = False) -> None:
        self.text, self.size, self.italic = text, size, italic
        self.font = font_having(text, ITALIC_FONT if italic else MATH_FONT)
        self.width = text_width(text, size, self.font)
        self.ascent, self.descent = _ASCENT * size, _DESCENT * size

    def marks(self, x: float, y: float) -> Iterator[Mark]:
        yield Glyphs(x, y, self.text, self.font, self.size)


class Sign(Letters):
    """A sign has space around it. A line may break at it, the sooner the lower its `penalty`."""

    def __init__(self, text: str, size: float, space: float, penalty: float) -> None:
        super().__init__(text, size)
        self.space, self.penalty = space, penalty
        self.width += 2 * space

    def marks(self, x: float, y: float) -> Iterator[Mark]:
        return super().marks(x + self.space, y)


class Bracket(Letters):
    """A bracket grows to the height of what it holds."""

    def __init__(self, text: str, size: float, held: Box) -> None:
        super().__init__(text, size)
        self._stretch, self._rise = 1.0, 0.0
        if held.height > 1.5 * size:
            self.ascent, self.descent = held.ascent, held.descent
            self._stretch = held.height / size / (_BRACKET_TOP - _BRACKET_BOTTOM)
            self._rise = held.ascent - _BRACKET_TOP * size * self._stretch

    def marks(self, x: float, y: float) -> Iterator[Mark]:
        yield Glyphs(x, y + self._rise, self.text, self.font, self.size, self._stretch)


class Fenced(Row):
    def __init__(self, inner: Row, pair: str, size: float) -> None:
        self.inner, self.pair = inner, pair
        opening, closing = (Bracket(sign, size, inner) for sign in pair)
        super().__init__([opening, *inner.boxes, closing])


class Scripts(Box):
    """A base with an index, an exponent, or one above the other."""

    def __init__(self, base: Box, below: Row | None, above: Row | None, size: float) -> None:
        self.base, self.below, self.above = base, below, above
        self.ascent, self.descent = base.ascent, base.descent
        self._drop = self._rise = 0.0
        if below:
            self._drop = base.descent + (0.1 * size if above else 0)
            self.descent = self._drop + 0.7 * below.descent
        if above:
            self._rise = max(base.ascent - 0.36 * size, above.descent + 0.2 * size)
            self.ascent = max(base.ascent, self._rise + above.ascent)
        self._left = base.width + 0.04 * size
        self.width = self._left + max(row.width for row in (below, above) if row) + 0.03 * size

    def marks(self, x: float, y: float) -> Iterator[Mark]:
        yield from self.base.marks(x, y)
        if self.below:
            yield from self.below.marks(x + self._left, y - self._drop)
        if self.above:
            yield from self.above.marks(x + self._left, y + self._rise)


class Stack(Box):
    """A fraction or, without its bar, the inside of a binomial coefficient."""

    def __init__(self, top: Row, bottom: Row, size: float, has_bar: bool = True) -> None:
        self.top, self.bottom, self.has_bar, self._size = top, bottom, has_bar, size
        self._rise = (_AXIS + _GAP) * size + top.descent
        self._drop = (1.4 * _GAP - _AXIS) * size + bottom.ascent
        self.width = max(top.width, bottom.width) + 3 * _GAP * size
        self.ascent, self.descent = self._rise + top.ascent, self._drop + bottom.descent

    def marks(self, x: float, y: float) -> Iterator[Mark]:
        for row, rise in ((self.top, self._rise), (self.bottom, -self._drop)):
            yield from row.marks(x + (self.width - row.width) / 2, y + rise)
        if self.has_bar:
            inset, level = _GAP * self._size / 2, y + _AXIS * self._size
            yield Stroke([(x + inset, level), (x + self.width - inset, level)], _RULE * self._size)


class Radical(Box):
    def __init__(self, inner: Row, degree: Row | None, size: float) -> None:
        self.inner, self.degree, self._size = inner, degree, size
        self._left = max(0, degree.width - 0.35 * size) if degree else 0
        self._top = inner.ascent + 1.3 * _GAP * size
        self._hook = 0.45 * inner.height - inner.descent
        self.width = self._left + inner.width + 0.9 * size
        self.ascent, self.descent = self._top + _RULE * size, inner.descent
        if degree:
            self.ascent = max(self.ascent, self._hook + degree.height)

    def marks(self, x: float, y: float) -> Iterator[Mark]:
        size, left, hook = self._size, x + self._left, y + self._hook
        if self.degree:
            yield from self.degree.marks(x, hook + self.degree.descent)
        corners = [
            (left + 0.05 * size, hook - 0.1 * size),
            (left + 0.2 * size, hook),
            (left + 0.4 * size, y - self.descent + _RULE * size),
            (left + 0.7 * size, y + self._top),
            (x + self.width - 0.05 * size, y + self._top),
        ]
        yield Stroke(corners, _RULE * size)
        yield from self.inner.marks(left + 0.78 * size, y)


class LargeOperator(Box):
    """Σ, Π or ∫ has its limits under and over it, and is followed by what it applies to."""

    def __init__(self, sign: str, lower: Row, upper: Row, body: Row, size: float) -> None:
        self.sign, self.lower, self.upper, self.body = sign, lower, upper, body
        self._glyph = Letters(sign, 1.5 * size)
        self._stretch = 1.35 if sign == "∫" else 1
        self._half = 0.5 * self._glyph.size * self._stretch
        self._axis = _AXIS * size
        self._column = max(self._glyph.width, lower.width, upper.width)
        self._left = self._column + _GAP * size
        self.width = self._left + body.width
        self.ascent = max(body.ascent, self._axis + self._half + upper.height)
        self.descent = max(body.descent, self._half - self._axis + lower.height)

    def marks(self, x: float, y: float) -> Iterator[Mark]:
        glyph, middle, axis = self._glyph, x + self._column / 2, y + self._axis
        baseline = axis - 0.55 * self._half
        yield Glyphs(
            middle - glyph.width / 2, baseline, self.sign, glyph.font, glyph.size, self._stretch
        )
        lower, upper = self.lower, self.upper
        yield from lower.marks(middle - lower.width / 2, axis - self._half - lower.ascent)
        yield from upper.marks(middle - upper.width / 2, axis + self._half + upper.descent)
        yield from self.body.marks(x + self._left, y)
