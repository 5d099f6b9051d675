"""Making room. A tidy drawing is tidied again; one arranged by hand is only pushed apart."""

from collections.abc import Collection
from typing import NamedTuple

from relgui.drawing.geometry import COLUMN, ROW, Rect, snapped
from relgui.drawing.layout import tidy, with_missing_positions
from relgui.model.edits import placed, shifted
from relgui.model.project import OUT, Diagram, Junction
from relgui.model.records import Point

# Past this, laying everything out twice would be felt at each key press.
_MAX_RETIDIED = 300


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


def moved_to(fragment: Diagram, centre: Point) -> Diagram:
    x, y = extent(fragment, fragment.by_id).centre
    return shifted(fragment, fragment.by_id, *snapped((centre[0] - x, centre[1] - y)))


def room_beside(diagram: Diagram, x: float, y: float, fragment: Diagram) -> OpenedDiagram:
    """Open the diagram up to the right of x, and move the fragment into the gap."""
    width = extent(fragment, fragment.by_id).width
    right = [id for id, at in diagram.positions.items() if at[0] > x or (id == OUT and at[0] == x)]
    nearest = min((diagram.positions[id][0] for id in right), default=x)
    push = max(0, x + width + 2 * COLUMN - 40 - nearest)
    if push:
        push += 40
    return OpenedDiagram(
        shifted(diagram, right, push, 0), moved_to(fragment, (x + COLUMN + width / 2, y))
    )


def room_below(diagram: Diagram, above: Rect, fragment: Diagram) -> OpenedDiagram:
    size = extent(fragment, fragment.by_id)
    if (wider := size.width - above.width) > 0:
        right = [id for id, (x, _y) in diagram.positions.items() if x > above.right]
        diagram = shifted(diagram, right, wider, 0)
        above = above._replace(right=above.right + wider)
    fragment = moved_to(fragment, (above.centre[0], above.bottom + ROW + size.height / 2))
    wanted = extent(fragment, fragment.by_id)
    wanted = Rect(wanted.left - 110, above.bottom + 1, wanted.right + 110, wanted.bottom + ROW - 1)
    if any(wanted.meets(Rect(x, y, x, y)) for x, y in diagram.positions.values()):
        lower = [id for id, (_x, y) in diagram.positions.items() if y > above.bottom]
        diagram = shifted(diagram, lower, 0, size.height + ROW)
    return OpenedDiagram(diagram, fragment)


def laid_out(diagram: Diagram, was_tidy: bool) -> Diagram:
    if was_tidy:
        return tidy(diagram)
    return with_missing_positions(diagram)


def aligned(diagram: Diagram, ids: Collection[str], in_row: bool) -> Diagram:
    """Put the nodes in one row or one column, through the first of them."""
    places = {id: diagram.positions[id] for id in ids}
    if in_row:
        _x, row_y = snapped(min(places.values()))
        return placed(diagram, {id: (x, row_y) for id, (x, _y) in places.items()})
    column_x, _y = snapped(min(places.values(), key=lambda at: at[::-1]))
    return placed(diagram, {id: (column_x, y) for id, (_x, y) in places.items()})
