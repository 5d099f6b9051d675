"""Positions as in a textbook: series runs across, parallel stacks, a cross-link stands between."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from relgui.drawing.annotations import held_by, with_annotations_following
from relgui.drawing.boxes import vote_height
from relgui.drawing.folding import Folding, folded_for_page, folded_for_window, in_one_row
from relgui.drawing.geometry import COLUMN, ROW, Size
from relgui.drawing.junction_layout import place_junctions
from relgui.drawing.layers import layers_of
from relgui.drawing.sizes import PLAIN_SIZE, BlockSize, block_sizes, slot_of
from relgui.model.edits import placed
from relgui.model.flow import DiagramFlow
from relgui.model.project import IN, OUT, Diagram, Junction, Project
from relgui.model.records import Point
from relgui.structure.build import network_of
from relgui.structure.reduce import reduce
from relgui.structure.terms import (
    WORKS,
    Bridge,
    ElementNetwork,
    Item,
    Mesh,
    Parallel,
    Series,
    Term,
    Vote,
    items,
    postorder,
)

_VOTE_COLUMN = 80
_LOOSE_PER_ROW = 8
# This much more room lies between the rows of a folded chain, and between different frames.
_FOLD_GAP = _FRAME_GAP = 40
# A longer chain cannot be taken in at a glance however it is folded.
_MAX_FOLDED = 300

# Each part of a group, or the id of a node, with its offset from the group's centre.
Offsets = list[tuple[Term | str, Point]]


class Arrangement(NamedTuple):
    size: Size
    offsets: Offsets


class _Measures(NamedTuple):
    """The layout needs the size of each block and term, and the frames that hold its blocks."""

    flow: DiagramFlow
    blocks: Mapping[str, BlockSize]
    sizes: dict[Term, Size]
    frames: dict[Term, frozenset[int]]


def with_positions(project: Project) -> Project:
    """Return the project with every node placed. What was placed already stays where it is."""
    diagrams = tuple(with_missing_positions(diagram) for diagram in project.diagrams)
    if diagrams == project.diagrams:
        return project
    return replace(project, diagrams=diagrams)


def tidy(diagram: Diagram, folding: Folding = folded_for_window) -> Diagram:
    """Lay a diagram out anew. Branches keep their order from top to bottom.

    A long chain goes on in further rows. Notes and frames follow their blocks.
    """
    return _DiagramLayout(diagram).folded(folding)


def laid_out_for_page(diagram: Diagram) -> Diagram:
    """Fold an automatic layout to the width of a page. What was arranged by hand stays."""
    if len(diagram.nodes) <= _MAX_FOLDED:
        layout = _DiagramLayout(diagram)
        if layout.folded(folded_for_window) == diagram:
            return layout.folded(folded_for_page)
    return diagram


def with_missing_positions(diagram: Diagram) -> Diagram:
    """Return the diagram with its unplaced nodes in rows below the rest, or tidied if all are."""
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
    blocks = block_sizes(diagram)
    loose = [node.id for node in missing if type(node) is not Junction]
    _place_in_rows(loose, places, max(ys) + ROW, blocks)
    place_junctions(diagram, places, DiagramFlow(diagram), max(ys) + ROW, blocks)
    return placed(diagram, places)


class _DiagramLayout:
    """Sizes go up the structure once. Centres come down it for each way of folding."""

    def __init__(self, diagram: Diagram) -> None:
        self._diagram = diagram
        nodes = self._nodes = sorted(diagram.nodes, key=lambda node: node.at[1] if node.at else 0)
        elements = [WORKS if type(node) is Junction else Item((node.id,)) for node in nodes]
        self._root = reduce(network_of(replace(diagram, nodes=tuple(nodes)), elements))
        frames = _frames_of_terms(diagram, self._root)
        self._measures = _Measures(DiagramFlow(diagram), block_sizes(diagram), {}, frames)
        self._offsets: dict[Term, Offsets] = {}
        for term in postorder(self._root):
            self._measures.sizes[term], self._offsets[term] = _arrange(term, self._measures)

    def folded(self, folding: Folding) -> Diagram:
        diagram, nodes = self._diagram, self._nodes
        flow, blocks = self._measures.flow, self._measures.blocks
        places, bottom = self._places(folding if len(nodes) <= _MAX_FOLDED else in_one_row)
        loose = [node.id for node in nodes if type(node) is not Junction and node.id not in places]
        _place_in_rows(_in_flow_order(loose, flow), places, bottom + ROW, blocks)
        place_junctions(diagram, places, flow, bottom + ROW, blocks)
        x0, y0 = diagram.in_at or (0, 0)
        moved = {id: (x + x0, y + y0) for id, (x, y) in places.items()}
        tidied = placed(replace(diagram, routes=()), moved)
        return with_annotations_following(diagram, tidied, snug=True)

    def _places(self, folding: Folding) -> tuple[dict[str, Point], int]:
        """Return the centres of the nodes that are on a path, and the bottom of the last row."""
        root, measures = self._root, self._measures
        rows = [Arrangement(measures.sizes[root], self._offsets[root])]
        row_gap = _FOLD_GAP + (_FRAME_GAP if measures.frames[root] else 0)
        if isinstance(root, Series) and folding is not in_one_row:
            rows = _folded(root.children, measures, row_gap, folding)
        centres: dict[Term | str, Point] = {IN: (0, 0)}
        bottom = -rows[0].size.height // 2 - row_gap
        for (width, height), parts in rows:
            middle = bottom + row_gap + height // 2
            centres.update((part, (40 + width // 2 + dx, middle + dy)) for part, (dx, dy) in parts)
            centres[OUT] = (width or 4 * COLUMN) + 80, middle
            bottom += row_gap + height
        for term, offsets in reversed(self._offsets.items()):
            if term in centres:  # the groups within a cross-link have no place of their own
                x, y = centres[term]
                for part, (dx, dy) in offsets:
                    centres[part] = x + dx, y + dy
        return {id: at for id, at in centres.items() if isinstance(id, str) and id}, bottom


def _frames_of_terms(diagram: Diagram, root: Term) -> dict[Term, frozenset[int]]:
    frames: dict[Term, frozenset[int]] = defaultdict(frozenset)
    if not diagram.frames:
        return frames
    holders = defaultdict(set)
    for i, frame in enumerate(diagram.frames):
        for id in held_by(frame, diagram.positions):
            holders[id].add(i)
    for term in postorder(root):
        if isinstance(term, Item):
            frames[term] = frozenset(holders[term.id])
        else:
            frames[term] = frozenset().union(*(frames[child] for child in term.children))
    return frames


def _folded(
    parts: Sequence[Term], measures: _Measures, row_gap: int, folding: Folding
) -> list[Arrangement]:
    """Parts that share a frame stay in one row, or the frame would have to take in others."""
    runs = [[parts[0]]]
    for previous, part in pairwise(parts):
        if measures.frames[previous].isdisjoint(measures.frames[part]):
            runs.append([])
        runs[-1].append(part)
    sizes = [_chain(run, measures).size if run[1:] else measures.sizes[run[0]] for run in runs]
    rows = folding(sizes, row_gap)
    return [_chain([part for i in row for part in runs[i]], measures) for row in rows]


def _chain(parts: Sequence[Term], measures: _Measures) -> Arrangement:
    frames = measures.frames
    gaps = [0 if frames[a] == frames[b] else _FRAME_GAP for a, b in pairwise(parts)]
    return _columns([[part] for part in parts], measures.sizes, [*gaps, 0])


def _arrange(term: Term, measures: _Measures) -> Arrangement:
    children, sizes = term.children, measures.sizes
    if isinstance(term, Item):
        return Arrangement(slot_of(measures.blocks[term.id].lying), [(term.id, (0, 0))])
    if isinstance(term, Series):
        return _chain(children, measures)
    row_gap = 0
    if measures.frames[term] and len({measures.frames[child] for child in children}) > 1:
        row_gap = _FRAME_GAP
    if isinstance(term, Parallel):
        return _columns([list(children)], sizes, row_gap=row_gap)
    if isinstance(term, Vote):
        # A member with several exits is gathered at a dot of its own before the vote.
        room = 40 if any(map(_has_several_exits, children)) else 0
        return _columns([list(children), [term.junction]], sizes, [room, 0], row_gap=row_gap)
    if isinstance(term, Bridge):
        return _bridge(children, measures)
    if isinstance(term, Mesh):
        return _mesh(term.network, sizes, measures.flow)
    return Arrangement(Size(0, 0), [])


def _has_several_exits(term: Term) -> bool:
    while isinstance(term, Series):
        term = term.children[-1]
    return isinstance(term, Parallel | Bridge | Mesh)


def _mesh(network: ElementNetwork, sizes: dict[Term, Size], flow: DiagramFlow) -> Arrangement:
    """Each gap between columns has a lane for every wire that must change its row there."""
    parts: list[Term | str] = list(network.elements)
    for node, element in enumerate(network.elements):
        if element is WORKS:
            parts[node] = network.ids[node]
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
        elif left == right:
            if abs(right_row - left_row) > 1:
                lanes[left] += 1
        elif right_row != left_row:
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
) -> Arrangement:
    """A short column is spread to the height of the tallest, so that rows run straight.

    `gaps` is further room after each column.
    """

    def size_of(part: Term | str) -> Size:
        if isinstance(part, str):
            rows = math.ceil((vote_heights or {}).get(part, ROW) / ROW)
            return Size(_VOTE_COLUMN, rows * ROW + row_gap)
        if row_gap:
            return Size(sizes[part].width, sizes[part].height + row_gap)
        return sizes[part]

    gaps = gaps or [0] * len(columns)
    measured = [[size_of(part) for part in column] for column in columns]
    widths = [max(column).width for column in measured]
    heights = [sum([size.height for size in column]) for column in measured]
    offsets: Offsets = []
    whole_width, tallest = sum(widths) + sum(gaps), max(heights)
    left = -whole_width // 2
    for column, part_sizes, width, height, after in zip(columns, measured, widths, heights, gaps):
        gap = (tallest - height) // max(1, len(column) - 1) // ROW * ROW
        top = -(height + gap * (len(column) - 1)) // 2
        for part, size in zip(column, part_sizes):
            offsets.append((part, (left + width // 2, top + size.height // 2)))
            top += size.height + gap
        left += width + after
    return Arrangement(Size(whole_width, tallest), offsets)


def _bridge(children: tuple[Term, ...], measures: _Measures) -> Arrangement:
    sizes = measures.sizes
    upper_left, lower_left, upper_right, lower_right = (sizes[arm] for arm in children[:4])
    left = max(upper_left.width, lower_left.width)
    right = max(upper_right.width, lower_right.width)
    upper = max(upper_left.height, upper_right.height)
    lower = max(lower_left.height, lower_right.height)
    cross = _cross_link(children[4], children[0], measures)
    width, height = left + cross.size.width + right, upper + cross.size.height + lower
    x1, x2 = (left - width) // 2, (width - right) // 2
    y1, y2 = (upper - height) // 2, (height - lower) // 2
    x, y = (left - right) // 2, (upper - lower) // 2
    offsets: Offsets = list(zip(children, [(x1, y1), (x1, y2), (x2, y1), (x2, y2)]))
    offsets += [(part, (x + dx, y + dy)) for part, (dx, dy) in cross.offsets]
    return Arrangement(Size(width, height), offsets)


def _cross_link(cross: Term, upper: Term, measures: _Measures) -> Arrangement:
    """A cross-link's blocks stand in rows, by their distance from the upper branch."""
    sizes, flow = measures.sizes, measures.flow
    blocks = [PLAIN_SIZE, *(measures.blocks[item.id] for item in items(cross))]
    widest_block = max(size.width for block in blocks for size in block)
    tallest_block = max(size.height for block in blocks for size in block)
    more_height = 40 * math.ceil((tallest_block - PLAIN_SIZE.upright.height) / 40)
    if not cross.children:
        width = COLUMN // 2 if blocks[-1].upright.width <= 100 else COLUMN
        return Arrangement(Size(width, ROW + more_height), [(cross, (0, 0))])
    if any(isinstance(term, Vote) for term in postorder(cross)):
        return Arrangement(sizes[cross], [(cross, (0, 0))])
    unplaced = {item.id: item for item in items(cross)}
    reached = [item.id for item in items(upper)]
    rows = []
    while unplaced:
        onward = {id for source in reached for id in flow.outputs[source]}
        while onward.isdisjoint(unplaced):
            further = {id for source in onward for id in flow.outputs[source]} - onward
            if not further:
                break
            onward |= further
        reached = [id for id in unplaced if id in onward] or list(unplaced)
        rows.append([unplaced.pop(id) for id in reached])
    widest = max(map(len, rows))
    pitch = (120 if widest == 1 else 160) + more_height
    step = 40 * math.ceil((widest_block + 20) / 40)
    offsets: Offsets = [
        (item, (step * i - step // 2 * (len(row) - 1), pitch * j - pitch // 2 * (len(rows) - 1)))
        for j, row in enumerate(rows)
        for i, item in enumerate(row)
    ]
    return Arrangement(Size(step * widest - 40, pitch * len(rows) - 40), offsets)


def _in_flow_order(ids: list[str], flow: DiagramFlow) -> list[str]:
    """Chains among the loose blocks stay chains."""
    loose = set(ids)
    order = []
    for id in sorted(ids, key=lambda id: not loose.isdisjoint(flow.inputs[id])):
        while id in loose:
            loose.remove(id)
            order.append(id)
            id = min(flow.outputs[id] & loose, default=id)
    return order


def _place_in_rows(
    ids: Sequence[str], places: dict[str, Point], top: float, blocks: Mapping[str, BlockSize]
) -> None:
    for start in range(0, len(ids), _LOOSE_PER_ROW):
        slots = {id: slot_of(blocks[id].lying) for id in ids[start : start + _LOOSE_PER_ROW]}
        height = max(slot.height for slot in slots.values())
        left = places[IN][0] + 40
        for id, slot in slots.items():
            places[id] = left + slot.width // 2, top + (height - ROW) // 2
            left += slot.width
        top += height
