"""Two ways to part nodes that stand too close: some step aside, or all the drawing opens up."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from relgui.drawing.annotations import with_annotations_following
from relgui.drawing.geometry import GRID, Size
from relgui.drawing.outlines import LEAST_GAP, NodeOutlines
from relgui.drawing.sizes import BlockSize, block_sizes
from relgui.model.edits import placed
from relgui.model.project import Diagram
from relgui.model.records import Point

# Nodes that are pushed apart get this much room for their wires.
OPENED_GAP = Size(40, 20)

NodePair = tuple[str, str]

# Parting nodes may stand a block upright, which then needs other room.
_MAX_ROUNDS = 12


def step_aside(outlines: NodeOutlines, ids: Collection[str]) -> Point:
    """Return the shortest move along the grid that takes these nodes clear of the others."""
    moving = np.array([id in ids for id in outlines.ids])
    centres, sizes = outlines.centres, outlines.sizes
    offsets = (centres[~moving][None] - centres[moving][:, None]).reshape(-1, 2)
    reaches = (sizes[~moving][None] + sizes[moving][:, None]).reshape(-1, 2) / 2 + GRID
    moves = []
    for axis, sign in ((1, 1), (1, -1), (0, 1), (0, -1)):
        in_line = np.abs(offsets[:, 1 - axis]) < reaches[:, 1 - axis] - GRID + LEAST_GAP[1 - axis]
        ahead, reach = sign * offsets[in_line, axis], reaches[in_line, axis]
        distance = 0
        for low, high in sorted(zip((ahead - reach).tolist(), (ahead + reach).tolist())):
            if low < distance < high:
                distance = math.ceil(high / GRID) * GRID
        moves.append((0, sign * distance) if axis else (sign * distance, 0))
    return min(moves, key=lambda move: abs(sum(move)))


def pushed_apart(
    diagram: Diagram,
    ids: Collection[str],
    blocks: Mapping[str, BlockSize] | None = None,
    cramped: Iterable[NodePair] = (),
) -> Diagram:
    """Open the drawing wherever one of these nodes is too close to another, and at `cramped`.

    All that lies to the right of a gap, or below it, moves as one, so rows and columns stay
    straight.
    """
    blocks = blocks or block_sizes(diagram)
    result, pairs, watched = diagram, list(cramped), set(ids)
    outlines = NodeOutlines(result, blocks)
    for _round in range(_MAX_ROUNDS):
        pairs += [pair for pair in outlines.close_pairs(LEAST_GAP) if not watched.isdisjoint(pair)]
        if not pairs:
            break
        watched.update(id for pair in pairs for id in pair)
        places = _unstacked(outlines, pairs, ids) or _opened(outlines, pairs)
        result, pairs = placed(result, places), []
        was_upright, outlines = outlines.upright, NodeOutlines(result, blocks)
        watched |= was_upright ^ outlines.upright
    if result is diagram:
        return diagram
    return with_annotations_following(diagram, result)


def _unstacked(
    outlines: NodeOutlines, pairs: list[NodePair], fixed: Collection[str]
) -> dict[str, Point]:
    """Nodes with one centre have no gap to open, so all but one of them go a little lower."""
    stacks: dict[Point, set[str]] = defaultdict(set)
    for a, b in pairs:
        if outlines.positions[a] == outlines.positions[b]:
            stacks[outlines.positions[a]].update((a, b))
    taken = set(outlines.positions.values())
    places = {}
    for (x, y), stack in stacks.items():
        for id in sorted(stack, key=lambda id: (id not in fixed, id))[1:]:
            while (x, y) in taken:
                y += GRID
            places[id] = x, y
            taken.add((x, y))
    return places


def _opened(outlines: NodeOutlines, pairs: list[NodePair]) -> dict[str, Point]:
    # For each axis and each line across it: the earlier lines, with the distance that each needs.
    needs: list[dict[float, list[tuple[float, float]]]] = [defaultdict(list), defaultdict(list)]
    pinched = set(outlines.pinched_links())
    for a, b in pairs:
        first, second = outlines.positions[a], outlines.positions[b]
        touching = [sum(sides) / 2 for sides in zip(outlines.size_of[a], outlines.size_of[b])]
        axis = max((0, 1), key=lambda axis: abs(first[axis] - second[axis]) / touching[axis])
        if (a, b) in pinched:
            axis = 0
        gap = GRID if outlines.is_dot(a) or outlines.is_dot(b) else OPENED_GAP[axis]
        low, high = sorted((first[axis], second[axis]))
        needs[axis][high].append((low, touching[axis] + gap))
    shifts: list[dict[float, float]] = [{}, {}]
    for axis in (0, 1):
        shift = 0.0
        for line in sorted({at[axis] for at in outlines.positions.values()}):
            for earlier, distance in needs[axis].get(line, ()):
                missing = earlier + shifts[axis][earlier] + distance - line
                shift = max(shift, math.ceil(missing / GRID) * GRID)
            shifts[axis][line] = shift
    across, down = shifts
    return {
        id: (x + across[x], y + down[y])
        for id, (x, y) in outlines.positions.items()
        if across[x] or down[y]
    }
