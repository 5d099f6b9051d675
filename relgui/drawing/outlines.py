"""The outlines of all the nodes of a diagram at once, and which of them stand too close."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import NamedTuple

import numpy as np

from relgui.drawing.boxes import NodeSymbol, stands_upright, vote_height
from relgui.drawing.geometry import Rect, Size
from relgui.drawing.nets import distinct_links
from relgui.drawing.sizes import PLAIN_SIZE, BlockSize
from relgui.model.project import TERMINALS, Diagram, Junction, Link
from relgui.model.records import Point

# Two nodes stand too close if they are nearer than this both across and down.
LEAST_GAP = Size(16, 8)

# A wire ends in the middle of a dot, so a dot may stand this much nearer.
_DOT_ALLOWANCE = 10


class NodeOutlines:
    """Row i of `centres` and of `sizes` belongs to `ids[i]`."""

    def __init__(self, diagram: Diagram, blocks: Mapping[str, BlockSize]) -> None:
        self.positions = diagram.positions
        self._links, self._blocks = diagram.links, blocks
        self.ids = list(self.positions)
        self.upright = _upright_blocks(diagram, blocks)
        self.size_of: dict[str, Size] = _junction_sizes(diagram)
        self.size_of.update((id, size.lying) for id, size in blocks.items())
        self.size_of.update((id, blocks[id].upright) for id in self.upright)
        self.centres = _table(self.positions.values())
        self.sizes = _table(map(self.size_of.__getitem__, self.ids))

    def rect(self, id: str) -> Rect:
        return Rect.around(self.positions[id], *self.size_of[id])

    def least_size(self, id: str) -> Size:
        """Return the size that the node would have with a short name."""
        if id in self.upright:
            return PLAIN_SIZE.upright
        if id in self._blocks:
            return PLAIN_SIZE.lying
        return self.size_of[id]

    def is_dot(self, id: str) -> bool:
        return self.size_of[id] == NodeSymbol.DOT.value

    def meeting(self, rect: Rect) -> list[str]:
        """Return the nodes that reach into the rectangle."""
        reach = (self.sizes + np.array([rect.width, rect.height])) / 2
        met = (np.abs(self.centres - rect.centre) < reach).all(axis=1)
        return [self.ids[i] for i in np.flatnonzero(met)]

    def pinched_links(self) -> list[tuple[str, str]]:
        """Return the ends of the links whose bus has lost its lane to a wide block.

        The two need not be near each other, since a bus may run far up or down that lane.
        """
        wide = {id for id in self._blocks if self.size_of[id].width > NodeSymbol.BLOCK.width}
        if not wide:
            return []
        outputs = Counter(link.source for link in self._links)
        inputs = Counter(link.target for link in self._links)
        pinched = []
        for link in self._links:
            a, b = link.source, link.target
            if (a in wide or b in wide) and a in self.positions and b in self.positions:
                distance = self.positions[b][0] - self.positions[a][0]
                plain_gap = distance - (self.least_size(a).width + self.least_size(b).width) / 2
                gap = distance - (self.size_of[a].width + self.size_of[b].width) / 2
                is_bus = not link.two_way and max(outputs[a], inputs[b]) > 1
                if is_bus and gap < LEAST_GAP.width <= plain_gap:
                    pinched.append((a, b))
        return pinched

    def close_pairs(self, gap: Size) -> list[tuple[str, str]]:
        """Return the pairs that are nearer than the gap. A dot needs only a part of it.

        The nodes are sorted along the longer side of the diagram, and each is compared with its
        first follower, its second and so on, for as long as any of those is within reach.
        """
        if len(self.ids) < 2:
            return []
        halves = (self.sizes + np.array(gap)) / 2
        halves[self.sizes[:, 0] == NodeSymbol.DOT.width, 0] -= _DOT_ALLOWANCE
        axis = int(np.argmax(np.ptp(self.centres, axis=0)))
        order = np.argsort(self.centres[:, axis] - halves[:, axis], kind="stable")
        lows, highs = (self.centres - halves)[order].T, (self.centres + halves)[order].T
        first = np.arange(len(order) - 1)
        pairs: list[tuple[str, str]] = []
        for step in range(1, len(order)):
            first = first[first + step < len(order)]
            first = first[lows[axis][first + step] < highs[axis][first]]
            if not len(first):
                break
            low, high = lows[1 - axis], highs[1 - axis]
            met = first[(low[first + step] < high[first]) & (low[first] < high[first + step])]
            pairs += [(self.ids[a], self.ids[b]) for a, b in zip(order[met], order[met + step])]
        return pairs


_recent_outlines: deque[tuple[Diagram, Mapping[str, BlockSize], NodeOutlines]] = deque(maxlen=3)


def outlines_of(diagram: Diagram, blocks: Mapping[str, BlockSize]) -> NodeOutlines:
    """An edit, the canvas that shows it and its undo all ask for the same outlines."""
    for known, sizes, outlines in _recent_outlines.copy():
        if known is diagram and sizes == blocks:
            return outlines
    outlines = NodeOutlines(diagram, blocks)
    _recent_outlines.append((diagram, blocks, outlines))
    return outlines


class _Limit(NamedTuple):
    """A block keeps this share of its growth along the axis."""

    axis: int
    share: float


def size_limits(diagram: Diagram, blocks: Mapping[str, BlockSize]) -> dict[str, Size]:
    """Return smaller sizes for the blocks that have no room to grow as their names ask."""
    if all(size == PLAIN_SIZE for size in blocks.values()):
        return {}
    outlines = outlines_of(diagram, blocks)
    least_size, pinched = outlines.least_size, set(outlines.pinched_links())
    limits: dict[str, Size] = {}
    for pair in [*pinched, *outlines.close_pairs(LEAST_GAP)]:
        a, b = pair
        # Both give up the same share of their growth, along the axis where that share is less.
        choices = []
        for axis in (0,) if pair in pinched else (0, 1):
            least = (least_size(a)[axis] + least_size(b)[axis]) / 2
            growth = (outlines.size_of[a][axis] + outlines.size_of[b][axis]) / 2 - least
            spare = abs(outlines.positions[a][axis] - outlines.positions[b][axis]) - least
            if spare > 0:
                share = max(0, spare - LEAST_GAP[axis]) / growth if growth else 1
                choices.append(_Limit(axis, min(1, share)))
        kept = [_Limit(0, 0), _Limit(1, 0)]
        if choices:
            kept = [max(choices, key=lambda limit: limit.share)]
        for id in pair:
            size = list(limits.get(id, outlines.size_of[id]))
            for axis, share in kept:
                least = least_size(id)[axis]
                allowed = least + share * (outlines.size_of[id][axis] - least)
                size[axis] = min(size[axis], 2 * int(allowed / 2))
            limits[id] = Size(*size)
    return limits


def _table(pairs: Iterable[Point]) -> np.ndarray:
    return np.fromiter(chain.from_iterable(pairs), float).reshape(-1, 2)


def _junction_sizes(diagram: Diagram) -> dict[str, Size]:
    """A vote that could stretch along its inputs is taken at its shortest."""
    sizes = dict.fromkeys(TERMINALS, Size(*NodeSymbol.TERMINAL.value))
    junctions = [node for node in diagram.nodes if type(node) is Junction]
    sizes.update(dict.fromkeys((node.id for node in junctions), Size(*NodeSymbol.DOT.value)))
    if votes := [node.id for node in junctions if node.k > 1]:
        inputs = Counter(target for _source, target in set(diagram.arcs))
        for id in votes:
            sizes[id] = Size(NodeSymbol.VOTE.width, int(vote_height(inputs[id], 0)))
    return sizes


def _upright_blocks(diagram: Diagram, blocks: Mapping[str, BlockSize]) -> set[str]:
    places = diagram.positions
    candidates: set[str] = set()
    for link in diagram.links:
        source, target = places.get(link.source), places.get(link.target)
        if source and target and (link.two_way or abs(source[0] - target[0]) <= 20):
            candidates.update(link.ends)
    candidates &= blocks.keys()
    if not candidates:
        return set()
    touching: dict[str, list[Link]] = defaultdict(list)
    for link in distinct_links(diagram):
        if link.source in places and link.target in places:
            touching[link.source].append(link)
            touching[link.target].append(link)
    return {id for id in candidates if stands_upright(id, touching[id], places.__getitem__)}
