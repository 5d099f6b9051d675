"""Lining nodes up, and spacing them evenly."""

import math
from collections.abc import Collection
from itertools import pairwise

from relgui.drawing.geometry import GRID, snapped
from relgui.drawing.outlines import NodeOutlines
from relgui.drawing.sizes import block_sizes
from relgui.editing.separating import OPENED_GAP, pushed_apart
from relgui.editing.spacing import extent
from relgui.errors import InputError
from relgui.model.edits import placed
from relgui.model.project import Diagram
from relgui.model.records import Point
from relgui.text.catalogue import _


def aligned(diagram: Diagram, ids: Collection[str], in_row: bool) -> Diagram:
    """Put the nodes in one row or one column, through the first of them, and in their order."""
    along = 0 if in_row else 1
    order = _in_order(diagram, ids, along)
    line = snapped(diagram.positions[order[0]])[1 - along]
    sizes = NodeOutlines(diagram, block_sizes(diagram)).size_of
    spots = [diagram.positions[order[0]][along]]
    for previous, id in pairwise(order):
        touching = (sizes[previous][along] + sizes[id][along]) / 2
        spot = diagram.positions[id][along]
        if spot - spots[-1] < touching + GRID:
            spot = spots[-1] + math.ceil((touching + OPENED_GAP[0]) / GRID) * GRID
        spots.append(spot)
    places = {id: _point(along, spot, line) for id, spot in zip(order, spots)}
    return pushed_apart(placed(diagram, places), ids)


def distributed(diagram: Diagram, ids: Collection[str], in_row: bool | None = None) -> Diagram:
    """Make the gaps between the nodes equal: across, down, or else the way that they spread most.

    The first and the last stay where they are, unless there is too little room between them.
    """
    if len(ids) < 3:
        raise InputError(_("Select three or more nodes."))
    if in_row is None:
        spread = extent(diagram, ids)
        in_row = spread.width >= spread.height
    along = 0 if in_row else 1
    order = _in_order(diagram, ids, along)
    sizes = NodeOutlines(diagram, block_sizes(diagram)).size_of
    steps = [(sizes[a][along] + sizes[b][along]) / 2 for a, b in pairwise(order)]
    start, end = (diagram.positions[id][along] for id in (order[0], order[-1]))
    gap = max(GRID, (end - start - sum(steps)) / len(steps))
    places = {}
    spot = start
    for id, step in zip(order[1:], steps):
        spot += step + gap
        places[id] = _point(along, round(spot), diagram.positions[id][1 - along])
    return pushed_apart(placed(diagram, places), ids)


def _in_order(diagram: Diagram, ids: Collection[str], along: int) -> list[str]:
    positions = diagram.positions
    return sorted(ids, key=lambda id: (positions[id][along], positions[id][1 - along], id))


def _point(along: int, spot: float, line: float) -> Point:
    if along == 0:
        return spot, line
    return line, spot
