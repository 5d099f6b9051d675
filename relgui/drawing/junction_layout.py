"""Positions for junctions, among nodes that are placed already."""

from collections.abc import Mapping

from relgui.drawing.boxes import vote_height
from relgui.drawing.geometry import COLUMN, GRID, Rect, SpatialIndex, snapped
from relgui.drawing.sizes import BlockSize, slot_of
from relgui.model.flow import DiagramFlow
from relgui.model.project import TERMINALS, Diagram, Junction
from relgui.model.records import Point


def place_junctions(
    diagram: Diagram,
    places: dict[str, Point],
    flow: DiagramFlow,
    below: float,
    blocks: Mapping[str, BlockSize],
) -> None:
    """Put each unplaced junction in the gap between the nodes that feed it and those it feeds."""
    junctions = [node for node in diagram.nodes if type(node) is Junction and node.id not in places]
    if not junctions:
        return
    known = dict(places)
    taken: SpatialIndex[Rect] = SpatialIndex()
    votes = {node.id for node in diagram.nodes if type(node) is Junction and node.k > 1}

    def outline(id: str, at: Point) -> Rect:
        if id in votes:
            return Rect.around(at, 36, vote_height(len(flow.inputs[id])))
        if id in TERMINALS or type(diagram.by_id[id]) is Junction:
            return Rect.around(at, 8, 8)
        lying, upright = blocks[id]
        return Rect.around(at, lying.width, max(lying.height, min(upright.height, 72)))

    def facing(id: str, side: int) -> Point:
        """Return where a block of the usual width would stand to have this one's left or right."""
        x, y = known[id]
        if id in blocks:
            x += side * (slot_of(blocks[id].lying).width - COLUMN) // 2
        return x, y

    for id, at in places.items():
        rect = outline(id, at).grown(15)
        taken.put(rect, [rect])
    for junction in junctions:
        id = junction.id
        sources, targets = (
            _nearest_placed(id, onward, known) for onward in (flow.inputs, flow.outputs)
        )
        crossing = sources & targets
        before = [facing(other, 0 if other in crossing else 1) for other in sources]
        after = [facing(other, 0 if other in crossing else -1) for other in targets]
        feeds_votes = flow.outputs[id] and flow.outputs[id] <= votes
        if before and (feeds_votes or _is_fold(before, after)):
            x, y = _gathering_spot(before)
        else:
            x, y = _junction_spot(before, after, below)
        spot = outline(id, (x, y))
        while any(map(spot.meets, taken.near(spot))):
            x += GRID
            spot = outline(id, (x, y))
        taken.put(spot.grown(15), [spot.grown(15)])
        places[id] = x, y


def _is_fold(before: list[Point], after: list[Point]) -> bool:
    """Tell whether the flow goes back from the end of one row to the start of the next."""
    right, bottom = (max(along) for along in zip(*before))
    return bool(after) and all(x < right - COLUMN / 2 and y > bottom for x, y in after)


def _gathering_spot(before: list[Point]) -> Point:
    """Return the place just after a group, level with its middle."""
    xs, ys = zip(*before)
    return snapped((max(xs) + 80, (min(ys) + max(ys)) / 2))


def _nearest_placed(id: str, onward: dict[str, set[str]], known: dict[str, Point]) -> set[str]:
    seen, pending = {id}, [id]
    while pending and len(seen) < 1000:
        fresh = onward[pending.pop()] - seen
        seen |= fresh
        pending += [node for node in fresh if node not in known]
    return {node for node in seen if node in known}


def _junction_spot(before: list[Point], after: list[Point], below: float) -> Point:
    if not before:
        x, y = min(after, default=(COLUMN / 2, below))
        return x - COLUMN / 2, y
    if not after:
        x, y = max(before)
        return x + COLUMN / 2, y
    crossing = set(before) & set(after)
    before, after = ([p for p in side if p not in crossing] or side for side in (before, after))
    for y in {y for _x, y in before} & {y for _x, y in after}:  # a tap on a straight branch
        line = {x for x, other in before + after if other == y}
        taps = [x for x, other in [*before, *after, *crossing] if other != y]
        if len(line) == 2 and len(set(taps)) == 1 and min(line) + 80 < taps[0] < max(line) - 80:
            return taps[0], y
    left, right = max(x for x, _y in before), min(x for x, _y in after)
    middle = left
    if crossing:
        middle = sum(x for x, _y in crossing) / len(crossing)
    if left + 80 <= middle <= right - 80:  # above or below its cross-link
        x = middle
    elif right - left <= COLUMN or len(before) == len(after):
        x = (left + right) / 2
    elif len(before) < len(after):
        x = left + 80
    else:
        x = right - 80
    ys = [y for _x, y in min(before, after, key=len)]
    return round(x / 20) * 20, round((min(ys) + max(ys)) / 40) * 20
