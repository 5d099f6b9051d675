"""Making room. A tidy drawing is tidied again; one arranged by hand is only pushed apart."""

import math
from collections.abc import Collection
from typing import NamedTuple

from relgui.drawing.annotations import (
    annotations_of,
    outline_of,
    with_annotations_following,
    with_frames_holding,
)
from relgui.drawing.geometry import COLUMN, GRID, ROW, Rect, snapped
from relgui.drawing.layout import tidy, with_missing_positions
from relgui.editing.annotating import moved
from relgui.model.edits import shifted
from relgui.model.project import OUT, Diagram, Junction
from relgui.model.records import Point

# Past this, laying everything out twice would be felt at each key press.
_MAX_RETIDIED = 300
# The borders and titles of frames take this much more room.
_FRAME_ROOM = 40


class OpenedDiagram(NamedTuple):
    """The diagram has a gap, and the fragment is moved into it but not yet added."""

    diagram: Diagram
    fragment: Diagram


def is_tidy(diagram: Diagram) -> bool:
    return len(diagram.nodes) <= _MAX_RETIDIED and tidy(diagram) == diagram


def extent(diagram: Diagram, ids: Collection[str]) -> Rect:
    """Return the rectangle around some nodes' centres."""
    xs, ys = zip(*(diagram.positions[id] for id in ids))
    return Rect(min(xs), min(ys), max(xs), max(ys))


def place_among(diagram: Diagram, ids: Collection[str]) -> Point:
    """A node that replaces these goes in their middle or, if that is taken, where one was."""
    x, y = snapped(extent(diagram, ids).centre)
    if len(ids) > 1:
        others = (at for id, at in diagram.positions.items() if id not in ids)
        if any(abs(other_x - x) < 120 and abs(other_y - y) < 60 for other_x, other_y in others):
            blocks = [id for id in ids if type(diagram.by_id[id]) is not Junction]
            return min(diagram.positions[id] for id in blocks or ids)
    return x, y


def footprint(fragment: Diagram) -> list[Rect]:
    """Return the centres of the nodes, and the notes and frames less half a block on each side."""
    rects = [Rect(*node.at, *node.at) for node in fragment.nodes if node.at]
    for annotation in annotations_of(fragment).values():
        left, top, right, bottom = outline_of(annotation)
        rects.append(Rect.between((left + 50, top + 20), (right - 50, bottom - 20)))
    return rects


def moved_by(fragment: Diagram, dx: float, dy: float) -> Diagram:
    return moved(fragment, fragment.by_id, annotations_of(fragment), dx, dy)


def moved_to(fragment: Diagram, centre: Point) -> Diagram:
    x, y = Rect.covering(footprint(fragment)).centre
    return moved_by(fragment, *snapped((centre[0] - x, centre[1] - y)))


def room_beside(
    diagram: Diagram, x: float, y: float, fragment: Diagram, beside: Point | None = None
) -> OpenedDiagram:
    """Open the diagram up to the right of x, and move the fragment into the gap.

    It joins the frames that lie around the point `beside`, or else around (x, y).
    """
    width = 2 * GRID * math.ceil(Rect.covering(footprint(fragment)).width / (2 * GRID))
    right = [id for id, at in diagram.positions.items() if at[0] > x or (id == OUT and at[0] == x)]
    nearest = min((diagram.positions[id][0] for id in right), default=x)
    room = _FRAME_ROOM if diagram.frames else 0
    push = max(0, x + width + 2 * (COLUMN + room) - 40 - nearest)
    if push:
        push += 40
    frames = _frames_around(diagram, Rect.around(beside or (x, y), 0, 0))
    fragment = moved_to(fragment, (x + COLUMN + room + width / 2, y))
    opened = with_frames_holding(_pushed(diagram, right, push, 0), frames, fragment)
    return OpenedDiagram(opened, fragment)


def room_below(diagram: Diagram, above: Rect, fragment: Diagram) -> OpenedDiagram:
    size = extent(fragment, fragment.by_id)
    frames = _frames_around(diagram, above)
    if (wider := size.width - above.width) > 0:
        right = [id for id, (x, _y) in diagram.positions.items() if x > above.right]
        diagram = _pushed(diagram, right, wider, 0)
        above = above._replace(right=above.right + wider)
    fragment = moved_to(fragment, (above.centre[0], above.bottom + ROW + size.height / 2))
    wanted = extent(fragment, fragment.by_id)
    reach = ROW - 1 + (_FRAME_ROOM if diagram.frames else 0)
    wanted = Rect(wanted.left - 110, above.bottom + 1, wanted.right + 110, wanted.bottom + reach)
    if any(wanted.meets(Rect(x, y, x, y)) for x, y in diagram.positions.values()):
        lower = [id for id, (_x, y) in diagram.positions.items() if y > above.bottom]
        diagram = _pushed(diagram, lower, 0, size.height + ROW)
    return OpenedDiagram(with_frames_holding(diagram, frames, fragment), fragment)


def laid_out(diagram: Diagram, was_tidy: bool) -> Diagram:
    if was_tidy:
        return tidy(diagram)
    return with_missing_positions(diagram)


def _pushed(diagram: Diagram, ids: Collection[str], dx: float, dy: float) -> Diagram:
    return with_annotations_following(diagram, shifted(diagram, ids, dx, dy))


def _frames_around(diagram: Diagram, rect: Rect) -> list[int]:
    return [i for i, frame in enumerate(diagram.frames) if outline_of(frame).covers(rect)]
