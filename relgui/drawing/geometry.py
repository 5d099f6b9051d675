"""Rectangles, and an index of what lies where."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import product
from typing import Generic, NamedTuple, TypeVar

from relgui.model.records import Point

GRID = 20
# The distances between the centres of neighbouring blocks.
COLUMN, ROW = 160, 80

# This makes a named tuple in half the time of its own constructor.
_new_tuple = tuple.__new__

K = TypeVar("K", bound=Hashable)


class Size(NamedTuple):
    width: int
    height: int


class Rect(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def between(cls, a: Point, b: Point) -> "Rect":
        (x1, y1), (x2, y2) = a, b
        if x1 > x2:
            x1, x2 = x2, x1
        if y1 > y2:
            y1, y2 = y2, y1
        return _new_tuple(cls, (x1, y1, x2, y2))

    @classmethod
    def around(cls, centre: Point, width: float, height: float) -> "Rect":
        x, y = centre
        return _new_tuple(cls, (x - width / 2, y - height / 2, x + width / 2, y + height / 2))

    @classmethod
    def covering(cls, rects: Iterable[tuple[float, float, float, float]]) -> "Rect":
        lefts, tops, rights, bottoms = zip(*rects)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def grown(self, by: float) -> "Rect":
        left, top, right, bottom = self
        return _new_tuple(Rect, (left - by, top - by, right + by, bottom + by))

    def shifted(self, dx: float, dy: float) -> "Rect":
        return Rect(self.left + dx, self.top + dy, self.right + dx, self.bottom + dy)

    def holds(self, point: Point) -> bool:
        x, y = point
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def covers(self, other: "Rect") -> bool:
        return self.holds((other.left, other.top)) and self.holds((other.right, other.bottom))

    def nearest(self, point: Point) -> Point:
        x, y = point
        return min(max(x, self.left), self.right), min(max(y, self.top), self.bottom)

    def meets(self, other: "Rect") -> bool:
        left, top, right, bottom = self
        return (
            left <= other.right
            and other.left <= right
            and top <= other.bottom
            and other.top <= bottom
        )


def snapped(point: Point) -> Point:
    x, y = point
    return round(x / GRID) * GRID, round(y / GRID) * GRID


class SpatialIndex(Generic[K]):
    """The index files keys by the cells that they touch, so a look-up costs what is near it."""

    _CELL = 320
    _OFFSET = 160  # a layout is centred on y = 0, which must not be the border of two cells
    _MAX_CELLS = 40

    def __init__(self) -> None:
        self._cells: dict[tuple[float, float], set[K]] = defaultdict(set)
        self._cells_of: dict[K, list[tuple[float, float]]] = {}
        self._oversize: set[K] = set()

    def __len__(self) -> int:
        return len(self._cells_of)

    def put(self, key: K, rects: Iterable[Rect]) -> None:
        if key in self._cells_of:
            self.discard(key)
        cells = self._cells_of[key] = []
        for rect in rects:
            touched = self._cells_in(rect, self._MAX_CELLS)
            if not touched:
                self._oversize.add(key)
            cells += touched
        for cell in cells:
            self._cells[cell].add(key)

    def discard(self, key: K) -> None:
        for cell in self._cells_of.pop(key, ()):
            self._cells[cell].discard(key)
        self._oversize.discard(key)

    def near(self, rect: Rect) -> set[K]:
        """Return all keys that may meet the rectangle."""
        cells, nearby = self._cells, set(self._oversize)
        if touched := self._cells_in(rect, len(cells) + 1):
            for cell in touched:
                if keys := cells.get(cell):
                    nearby |= keys
            return nearby
        left, top, right, bottom = (edge // self._CELL for edge in rect.shifted(0, self._OFFSET))
        within = (
            keys for (x, y), keys in cells.items() if left <= x <= right and top <= y <= bottom
        )
        return nearby.union(*within)

    def _cells_in(self, rect: Rect, most: int) -> list[tuple[float, float]]:
        """Return the cells that the rectangle touches, or none if there are more than `most`."""
        size = self._CELL
        left, top, right, bottom = rect
        left, right = left // size, right // size
        top, bottom = (top + self._OFFSET) // size, (bottom + self._OFFSET) // size
        if left == right and top == bottom:
            return [(left, top)]
        if (right - left + 1) * (bottom - top + 1) > most:
            return []
        if right - left + bottom - top == 1:
            return [(left, top), (right, bottom)]
        return list(product(range(int(left), int(right) + 1), range(int(top), int(bottom) + 1)))
