"""What a wire must keep clear of: nodes, and the wires of other nets.

Wires may cross. A corner on another wire needs no test of its own, since one of the corner's two
stretches then runs along that wire.
"""

from collections.abc import Hashable, Iterable

import numpy as np

from relgui.drawing.boxes import NodeBox, NodeSymbol
from relgui.drawing.geometry import Rect, SpatialIndex
from relgui.drawing.routes import SPACING
from relgui.model.project import Link

_STRIP = 40  # wires run at multiples of this, in the middle of their strips
_CELL = 640
_MAX_CELLS = 4

# Whether it is upright, its strip, and its cell along the strip. Long stretches have no cell.
_Bucket = tuple[bool, int, int | None]
# A net, and the line on which its stretches lie.
_Track = tuple[Hashable, float]


def _cells_along(low: float, high: float) -> Iterable[int | None]:
    cells = range(int(low // _CELL), int(high // _CELL) + 1)
    if len(cells) > _MAX_CELLS:
        return [None]
    return cells


class WireObstacles:
    def __init__(self) -> None:
        self.boxes: dict[str, NodeBox] = {}
        self.box_index: SpatialIndex[str] = SpatialIndex()
        self._table: tuple[list[str], np.ndarray] | None = None
        self._tracks: dict[_Bucket, dict[_Track, dict[tuple[Link, int], Rect]]] = {}
        self._filed: dict[Link, list[tuple[_Bucket, _Track, int]]] = {}

    def put_box(self, id: str, box: NodeBox) -> None:
        self.boxes[id] = box
        self.box_index.put(id, [box.rect])
        self._table = None

    def drop_box(self, id: str) -> NodeBox | None:
        self.box_index.discard(id)
        self._table = None
        return self.boxes.pop(id, None)

    def put_wire(self, link: Link, net: Hashable, stretches: Iterable[Rect]) -> None:
        filed = self._filed[link] = []
        for i, stretch in enumerate(stretches):
            left, top, right, bottom = stretch
            upright = top != bottom
            across, low, high = (left, top, bottom) if upright else (top, left, right)
            strip, track = round(across / _STRIP), (net, across)
            for cell in _cells_along(low, high):
                bucket = upright, strip, cell
                self._tracks.setdefault(bucket, {}).setdefault(track, {})[link, i] = stretch
                filed.append((bucket, track, i))

    def drop_wire(self, link: Link) -> None:
        for bucket, track, i in self._filed.pop(link, ()):
            tracks = self._tracks[bucket]
            del tracks[track][link, i]
            if not tracks[track]:
                del tracks[track]

    def boxes_near(self, rect: Rect, distance: float) -> list[str]:
        """Return the nodes that are less than this far from the rectangle."""
        left, top, right, bottom = area = rect.grown(distance)
        if right - left + bottom - top > _CELL * _MAX_CELLS:
            if not self._table:
                self._table = (
                    list(self.boxes),
                    np.array([box.rect for box in self.boxes.values()]).T,
                )
            ids, (lefts, tops, rights, bottoms) = self._table
            met = (lefts < right) & (left < rights) & (tops < bottom) & (top < bottoms)
            return [ids[i] for i in np.flatnonzero(met)]
        nearby, boxes = [], self.boxes
        for id in self.box_index.near(area):
            x1, y1, x2, y2 = boxes[id].rect
            if y1 < bottom and top < y2 and x1 < right and left < x2:
                nearby.append(id)
        return nearby

    def is_centred(self, id: str, stretch: Rect) -> bool:
        """Tell whether the node is a dot on the stretch's own line."""
        box = self.boxes[id]
        x, y = box.at
        return box.symbol is NodeSymbol.DOT and (
            stretch.left == x == stretch.right or stretch.top == y == stretch.bottom
        )

    def is_crowded(self, stretch: Rect, net: Hashable, upright: bool) -> bool:
        """Tell whether the stretch would run close beside a wire, or along one of another net."""
        left, top, right, bottom = stretch
        across, low, high = (left, top, bottom) if upright else (top, left, right)
        low, high, axis = low - SPACING, high + SPACING, int(upright)
        cells = [None, *range(int(low // _CELL), int(high // _CELL) + 1)]
        for strip in {round((across - SPACING) / _STRIP), round((across + SPACING) / _STRIP)}:
            for cell in cells:
                tracks = self._tracks.get((upright, strip, cell))
                if not tracks:
                    continue
                for (other, line), parts in tracks.items():
                    if abs(line - across) < SPACING and (line != across or other != net):
                        for part in parts.values():
                            if part[axis] < high and low < part[axis + 2]:
                                return True
        return False
