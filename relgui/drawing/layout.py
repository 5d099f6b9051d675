"""Positions as in a textbook: series runs across, parallel stacks, a cross-link stands between."""

import math
from collections import Counter
from collections.abc import Iterable

from msgspec.structs import replace

from relgui.drawing.boxes import vote_height
from relgui.drawing.geometry import GRID, Index, Rect, snapped
from relgui.drawing.layers import layers_of
from relgui.model.edits import placed
from relgui.model.flow import Flow
from relgui.model.project import IN, OUT, TERMINALS, Diagram, Junction, Point, Project
from relgui.structure.build import network_of
from relgui.structure.reduce import reduce
from relgui.structure.terms import (
    WORKS,
    Bridge,
    Item,
    Mesh,
    Network,
    Parallel,
    Series,
    Term,
    Vote,
    items,
    postorder,
)

COLUMN, ROW = 160, 80

_VOTE_COLUMN = 80
_LOOSE_PER_ROW = 8

Size = tuple[int, int]
Offsets = list[tuple[Term | str, Point]]


def with_positions(project: Project) -> Project:
    """The project with every node placed. What was placed already stays where it is."""
    diagrams = tuple(completed(diagram) for diagram in project.diagrams)
    return project if diagrams == project.diagrams else replace(project, diagrams=diagrams)


def tidy(diagram: Diagram) -> Diagram:
    """Lay a diagram out anew. Branches keep their order from top to bottom."""
    nodes = sorted(diagram.nodes, key=lambda node: node.at[1] if node.at else 0)
    elements = [WORKS if type(node) is Junction else Item((node.id,)) for node in nodes]
    root = reduce(network_of(replace(diagram, nodes=tuple(nodes)), elements))
    flow = Flow(diagram)
    places, (width, height) = _place(root, flow)
    places |= {IN: (0, 0), OUT: ((width or 4 * COLUMN) + 80, 0)}
    loose = [n.id for n in nodes if type(n) is not Junction and n.id not in places]
    _place_in_rows(_in_flow_order(loose, flow), places, height // 2 + ROW)
    _place_junctions(diagram, places, flow, height // 2 + ROW)
    x0, y0 = diagram.in_at or (0, 0)
    return placed(diagram, {id: (x + x0, y + y0) for id, (x, y) in places.items()})


def completed(diagram: Diagram) -> Diagram:
    places = dict(diagram.positions)
    missing = [node for node in diagram.nodes if node.at is None]
    if not missing and IN in places and OUT in places:
        return diagram
    if len(missing) == len(diagram.nodes):
        return tidy(diagram)
    xs, ys = zip(*places.values())
    middle = round((min(ys) + max(ys)) / 40) * 20
    places.setdefault(IN, (min(xs) - 120, middle))
    places.setdefault(OUT, (max(xs) + 120, middle))
    _place_in_rows(
        [node.id for node in missing if type(node) is not Junction], places, max(ys) + ROW
    )
    _place_junctions(diagram, places, Flow(diagram), max(ys) + ROW)
    return placed(diagram, places)


def _place(root: Term, flow: Flow) -> tuple[dict[str, Point], Size]:
    """Sizes go up the structure and centres come down it."""
    order = postorder(root)
    sizes: dict[Term, Size] = {}
    offsets: dict[Term, Offsets] = {}
    for term in order:
        sizes[term], offsets[term] = _arrange(term, sizes, flow)
    centres: dict[Term | str, Point] = {root: (40 + sizes[root][0] // 2, 0)}
    for term in reversed(order):
        if term in centres:  # the groups within a cross-link have no place of their own
            x, y = centres[term]
            centres.update((part, (x + dx, y + dy)) for part, (dx, dy) in offsets[term])
    return {id: at for id, at in centres.items() if isinstance(id, str) and id}, sizes[root]


def _arrange(term: Term, sizes: dict[Term, Size], flow: Flow) -> tuple[Size, Offsets]:
    children = term.children
    if isinstance(term, Item):
        return (COLUMN, ROW), [(term.id, (0, 0))]
    if isinstance(term, Series):
        return _columns([[child] for child in children], sizes)
    if isinstance(term, Parallel):
        return _columns([list(children)], sizes)
    if isinstance(term, Vote):
        # A member with several exits is gathered at a dot of its own before the vote.
        room = 40 if any(map(_has_several_exits, children)) else 0
        return _columns([list(children), [term.junction]], sizes, [room, 0])
    if isinstance(term, Bridge):
        return _bridge(children, sizes, flow)
    if isinstance(term, Mesh):
        return _mesh(term.network, sizes, flow)
    return (0, 0), []


def _has_several_exits(term: Term) -> bool:
    while isinstance(term, Series):
        term = term.children[-1]
    return isinstance(term, Parallel | Bridge | Mesh)


def _mesh(network: Network, sizes: dict[Term, Size], flow: Flow) -> tuple[Size, Offsets]:
    """Each gap between columns has a lane for every wire that must change its row there."""
    parts = [id if e is WORKS else e for e, id in zip(network.elements, network.ids)]
    layers = layers_of(network)
    spots = {
        node: (column, row - len(layer) / 2)
        for column, layer in enumerate(layers)
        for row, node in enumerate(layer)
    }
    lanes: Counter[int] = Counter()
    passing: Counter[int] = Counter()
    for a, b in {tuple(sorted(arc)) for arc in network.arcs if spots.keys() >= set(arc)}:
        (left, left_row), (right, right_row) = sorted((spots[a], spots[b]))
        if right - left > 1:
            lanes.update((left, right - 1))
            passing.update(range(left + 1, right))
        elif abs(right_row - left_row) > (1 if left == right else 0):
            lanes[left] += 1
    gaps = [40 * (lanes[column] // 4) for column in range(len(layers))]
    crowding = max((count / len(layers[column]) for column, count in passing.items()), default=0)
    votes = (network.ids[node] for node in network.votes)
    heights = {id: vote_height(len(flow.inputs[id])) for id in votes}
    columns = [[parts[node] for node in layer] for layer in layers]
    return _columns(columns, sizes, gaps, heights, 40 * min(4, int(crowding // 2)))


def _columns(
    columns: list[list[Term | str]],
    sizes: dict[Term, Size],
    gaps: list[int] | None = None,
    vote_heights: dict[str, float] | None = None,
    row_gap: int = 0,
) -> tuple[Size, Offsets]:
    """A short column is spread to the height of the tallest, so that rows run straight.

    `gaps` is further room after each column.
    """

    def size_of(part: Term | str) -> Size:
        if isinstance(part, str):
            rows = math.ceil((vote_heights or {}).get(part, ROW) / ROW)
            return _VOTE_COLUMN, rows * ROW + row_gap
        return sizes[part][0], sizes[part][1] + row_gap

    gaps = gaps or [0] * len(columns)
    measured = [[size_of(part) for part in column] for column in columns]
    widths = [max(w for w, _h in column) for column in measured]
    heights = [sum(h for _w, h in column) for column in measured]
    offsets: Offsets = []
    whole_width, tallest = sum(widths) + sum(gaps), max(heights)
    left = -whole_width // 2
    for column, part_sizes, width, height, after in zip(columns, measured, widths, heights, gaps):
        gap = (tallest - height) // max(1, len(column) - 1) // ROW * ROW
        top = -(height + gap * (len(column) - 1)) // 2
        for part, (_w, h) in zip(column, part_sizes):
            offsets.append((part, (left + width // 2, top + h // 2)))
            top += h + gap
        left += width + after
    return (whole_width, tallest), offsets


def _bridge(
    children: tuple[Term, ...], sizes: dict[Term, Size], flow: Flow
) -> tuple[Size, Offsets]:
    (aw, ah), (bw, bh), (cw, ch), (dw, dh) = (sizes[child] for child in children[:4])
    left, right, upper, lower = max(aw, bw), max(cw, dw), max(ah, ch), max(bh, dh)
    (middle, eh), cross = _cross_link(children[4], children[0], sizes, flow)
    width, height = left + middle + right, upper + eh + lower
    x1, x2 = (left - width) // 2, (width - right) // 2
    y1, y2 = (upper - height) // 2, (height - lower) // 2
    x, y = (left - right) // 2, (upper - lower) // 2
    offsets: Offsets = list(zip(children, [(x1, y1), (x1, y2), (x2, y1), (x2, y2)]))
    return (width, height), offsets + [(part, (x + dx, y + dy)) for part, (dx, dy) in cross]


def _cross_link(
    cross: Term, upper: Term, sizes: dict[Term, Size], flow: Flow
) -> tuple[Size, Offsets]:
    """Its blocks stand in rows, by their distance from the upper branch."""
    if not cross.children:
        return (COLUMN // 2, ROW), [(cross, (0, 0))]
    if any(isinstance(term, Vote) for term in postorder(cross)):
        return sizes[cross], [(cross, (0, 0))]
    left = {item.id: item for item in items(cross)}
    reached = [item.id for item in items(upper)]
    rows = []
    while left:
        onward = {id for source in reached for id in flow.outputs[source]}
        while not onward & left.keys() and (
            further := {id for source in onward for id in flow.outputs[source]} - onward
        ):
            onward |= further
        reached = [id for id in left if id in onward] or list(left)
        rows.append([left.pop(id) for id in reached])
    widest = max(map(len, rows))
    pitch = 120 if widest == 1 else 160
    offsets: Offsets = [
        (item, (120 * i - 60 * (len(row) - 1), pitch * j - pitch // 2 * (len(rows) - 1)))
        for j, row in enumerate(rows)
        for i, item in enumerate(row)
    ]
    return (120 * widest - 40, pitch * len(rows) - 40), offsets


def _in_flow_order(ids: list[str], flow: Flow) -> list[str]:
    """Chains among the loose blocks stay chains."""
    loose = set(ids)
    order = []
    for id in sorted(ids, key=lambda id: not loose.isdisjoint(flow.inputs[id])):
        while id in loose:
            loose.remove(id)
            order.append(id)
            id = min(flow.outputs[id] & loose, default=id)
    return order


def _place_in_rows(ids: Iterable[str], places: dict[str, Point], top: float) -> None:
    left = places[IN][0] + 120
    for i, id in enumerate(ids):
        places[id] = left + COLUMN * (i % _LOOSE_PER_ROW), top + ROW * (i // _LOOSE_PER_ROW)


def _place_junctions(diagram: Diagram, places: dict[str, Point], flow: Flow, below: float) -> None:
    """Each goes in the gap between the placed nodes that feed it and those that it feeds."""
    junctions = [n for n in diagram.nodes if type(n) is Junction and n.id not in places]
    known = dict(places)
    taken: Index[Rect] = Index()
    votes = {n.id for n in diagram.nodes if type(n) is Junction and n.k > 1}

    def outline(id: str, at: Point) -> Rect:
        if id in votes:
            return Rect.around(at, 36, vote_height(len(flow.inputs[id])))
        if id in TERMINALS or type(diagram.by_id[id]) is Junction:
            return Rect.around(at, 8, 8)
        return Rect.around(at, 100, 72)

    for id, at in places.items() if junctions else ():
        rect = outline(id, at).grown(15)
        taken.put(rect, [rect])
    for junction in junctions:
        id = junction.id
        before, after = (
            [known[other] for other in _nearest(id, onward, known)]
            for onward in (flow.inputs, flow.outputs)
        )
        if before and flow.outputs[id] and flow.outputs[id] <= votes:
            x, y = _gathering_spot(before)
        else:
            x, y = _junction_spot(before, after, below)
        while any(map((spot := outline(id, (x, y))).meets, taken.near(spot))):
            x += GRID
        taken.put(spot.grown(15), [spot.grown(15)])
        places[id] = x, y


def _gathering_spot(before: list[Point]) -> Point:
    """Just after a group, level with its middle."""
    xs, ys = zip(*before)
    return snapped((max(xs) + 80, (min(ys) + max(ys)) / 2))


def _nearest(id: str, onward: dict[str, set[str]], known: dict[str, Point]) -> set[str]:
    seen, pending = {id}, [id]
    while pending and len(seen) < 1000:
        fresh = onward[pending.pop()] - seen
        seen |= fresh
        pending += [node for node in fresh if node not in known]
    return {node for node in seen if node in known}


def _junction_spot(before: list[Point], after: list[Point], below: float) -> Point:
    if not before or not after:
        x, y = max(before, default=None) or min(after, default=(COLUMN / 2, below))
        return x + (COLUMN if before else -COLUMN) / 2, y
    crossing = set(before) & set(after)
    before, after = ([p for p in side if p not in crossing] or side for side in (before, after))
    for y in {y for _x, y in before} & {y for _x, y in after}:  # a tap on a straight branch
        line = {x for x, other in before + after if other == y}
        taps = [x for x, other in [*before, *after, *crossing] if other != y]
        if len(line) == 2 and len(set(taps)) == 1 and min(line) + 80 < taps[0] < max(line) - 80:
            return taps[0], y
    left, right = max(x for x, _y in before), min(x for x, _y in after)
    middle = sum(x for x, _y in crossing) / len(crossing) if crossing else left
    x = left + 80 if len(before) < len(after) else right - 80
    ys = [y for _x, y in min(before, after, key=len)]
    if right - left <= COLUMN or len(before) == len(after):
        x = (left + right) / 2
    if left + 80 <= middle <= right - 80:  # above or below its cross-link
        x = middle
    return round(x / 20) * 20, round((min(ys) + max(ys)) / 40) * 20
