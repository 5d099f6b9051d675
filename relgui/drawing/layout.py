"""Positions as in a textbook: series runs across, parallel stacks, a cross-link stands between."""

from collections.abc import Iterable

from msgspec.structs import replace

from relgui.drawing.geometry import GRID, Index, Rect
from relgui.drawing.layers import layers_of
from relgui.model.edits import placed
from relgui.model.flow import Flow
from relgui.model.project import IN, OUT, Diagram, Junction, Point, Project
from relgui.structure.build import network_of
from relgui.structure.reduce import reduce
from relgui.structure.terms import (
    WORKS,
    Bridge,
    Item,
    Mesh,
    Parallel,
    Series,
    Term,
    Vote,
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
    places, (width, height) = _place(root)
    places |= {IN: (0, 0), OUT: ((width or 4 * COLUMN) + 80, 0)}
    flow = Flow(diagram)
    junctions = [n for n in nodes if type(n) is Junction and n.id not in places]
    loose = [n.id for n in nodes if type(n) is not Junction and n.id not in places]
    _place_in_rows(_in_flow_order(loose, flow), places, height // 2 + ROW)
    _place_junctions(junctions, places, flow, height // 2 + ROW)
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
    junctions = [node for node in missing if type(node) is Junction]
    _place_in_rows(
        [node.id for node in missing if type(node) is not Junction], places, max(ys) + ROW
    )
    _place_junctions(junctions, places, Flow(diagram), max(ys) + ROW)
    return placed(diagram, places)


def _place(root: Term) -> tuple[dict[str, Point], Size]:
    """Sizes go up the structure and centres come down it."""
    order = postorder(root)
    sizes: dict[Term, Size] = {}
    offsets: dict[Term, Offsets] = {}
    for term in order:
        sizes[term], offsets[term] = _arrange(term, sizes)
    centres: dict[Term | str, Point] = {root: (40 + sizes[root][0] // 2, 0)}
    for term in reversed(order):
        x, y = centres[term]
        centres.update((part, (x + dx, y + dy)) for part, (dx, dy) in offsets[term])
    return {id: at for id, at in centres.items() if isinstance(id, str) and id}, sizes[root]


def _arrange(term: Term, sizes: dict[Term, Size]) -> tuple[Size, Offsets]:
    children = term.children
    if isinstance(term, Item):
        return (COLUMN, ROW), [(term.id, (0, 0))]
    if isinstance(term, Series):
        return _columns([[child] for child in children], sizes)
    if isinstance(term, Parallel):
        return _columns([list(children)], sizes)
    if isinstance(term, Vote):
        return _columns([list(children), [term.junction]], sizes)
    if isinstance(term, Bridge):
        return _bridge(children, sizes)
    if isinstance(term, Mesh):
        network = term.network
        parts = [id if e is WORKS else e for e, id in zip(network.elements, network.ids)]
        return _columns([[parts[node] for node in layer] for layer in layers_of(network)], sizes)
    return (0, 0), []


def _columns(columns: list[list[Term | str]], sizes: dict[Term, Size]) -> tuple[Size, Offsets]:
    """A short column is spread to the height of the tallest, so that rows run straight."""
    measured = [
        [(_VOTE_COLUMN, ROW) if isinstance(part, str) else sizes[part] for part in column]
        for column in columns
    ]
    widths = [max(w for w, _h in column) for column in measured]
    heights = [sum(h for _w, h in column) for column in measured]
    offsets: Offsets = []
    left = -sum(widths) // 2
    for column, part_sizes, width, height in zip(columns, measured, widths, heights):
        gap = (max(heights) - height) // max(1, len(column) - 1) // ROW * ROW
        top = -(height + gap * (len(column) - 1)) // 2
        for part, (_w, h) in zip(column, part_sizes):
            offsets.append((part, (left + width // 2, top + h // 2)))
            top += h + gap
        left += width
    return (sum(widths), max(heights)), offsets


def _bridge(children: tuple[Term, ...], sizes: dict[Term, Size]) -> tuple[Size, Offsets]:
    (aw, ah), (bw, bh), (cw, ch), (dw, dh), (ew, eh) = (sizes[child] for child in children)
    left, right, upper, lower = max(aw, bw), max(cw, dw), max(ah, ch), max(bh, dh)
    middle = ew if children[4].children else COLUMN // 2
    width, height = left + middle + right, upper + eh + lower
    x1, x2 = (left - width) // 2, (width - right) // 2
    y1, y2 = (upper - height) // 2, (height - lower) // 2
    spots = (x1, y1), (x1, y2), (x2, y1), (x2, y2), ((left - right) // 2, (upper - lower) // 2)
    return (width, height), list(zip(children, spots))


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


def _place_junctions(
    junctions: list[Junction], places: dict[str, Point], flow: Flow, below: float
) -> None:
    """Each goes in the gap between the placed nodes that feed it and those that it feeds."""
    known = dict(places)
    taken: Index[Rect] = Index()
    for id, at in places.items() if junctions else ():
        rect = Rect.around(at, 30, 30) if id in (IN, OUT) else Rect.around(at, 110, 90)
        taken.put(rect, [rect])
    for junction in junctions:
        id, size = junction.id, 32 * (junction.k > 1)
        before, after = _nearest(id, flow.inputs, known), _nearest(id, flow.outputs, known)
        x, y = _junction_spot([known[n] for n in before], [known[n] for n in after], below)
        while any(map((spot := Rect.around((x, y), size, size)).meets, taken.near(spot))):
            x += GRID
        taken.put(spot.grown(22), [spot.grown(22)])
        places[id] = x, y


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
    x = left + 80 if len(before) < len(after) else right - 80
    ys = [y for _x, y in min(before, after, key=len)]
    if right - left <= COLUMN or len(before) == len(after):
        x = (left + right) / 2
    return round(x / 20) * 20, round((min(ys) + max(ys)) / 40) * 20
