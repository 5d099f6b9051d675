"""How large a block must be for its name and its data."""

import math
from functools import lru_cache
from typing import NamedTuple

from relgui.drawing.boxes import NodeSymbol
from relgui.drawing.geometry import COLUMN, ROW, Size
from relgui.drawing.lettering import fits, is_one_line, wrapped
from relgui.model.project import Diagram, Junction, Mirror, Node, Project

TITLE_SIZE, VALUE_SIZE = 13, 11
# The text keeps this far from the two sides of its box, taken together.
TEXT_MARGIN = 12
# In a box narrower than this, a value stands under its symbol.
ONE_LINE_WIDTH = 100

# These are the widths of a box, each with a number of lines for its name, the best first.
_LYING = (
    *((100, 1), (120, 1), (100, 2), (120, 2), (140, 2), (160, 2)),
    *((140, 3), (160, 3), (200, 3), (200, 4), (240, 5)),
)
_UPRIGHT = ((60, 1), (80, 1), (80, 2), (100, 2), (120, 2), (120, 3), (140, 3), (160, 4), (200, 5))


class BlockSize(NamedTuple):
    """A block has one size when the flow runs across it, and another when it stands upright."""

    lying: Size
    upright: Size


PLAIN_SIZE = BlockSize(Size(*NodeSymbol.BLOCK.value), Size(*NodeSymbol.UPRIGHT.value))


def block_sizes(diagram: Diagram, project: Project | None = None) -> dict[str, BlockSize]:
    """Return the size of each node but the junctions.

    Without the project, a mirror of a node in another diagram is taken to have no name.
    """
    sizes = {}
    for node in diagram.nodes:
        if type(node) is Junction:
            continue
        original: Node = node
        if type(node) is Mirror:
            known = project.original(node.of) if project else diagram.by_id.get(node.of)
            original = known or node
        is_repaired = getattr(original, "repair", None) is not None
        sizes[node.id] = _block_size(node.name or original.name or original.id, is_repaired)
    return sizes


@lru_cache(maxsize=256)
def slot_of(size: Size) -> Size:
    """Return the room that the layout gives a block, with its share of the gaps around it."""
    width, height = (40 * math.ceil(length / 40) for length in (size.width + 40, size.height + 20))
    return Size(max(COLUMN, width), max(ROW, height))


@lru_cache(maxsize=32768)
def _block_size(title: str, is_repaired: bool) -> BlockSize:
    data_lines = 2 if is_repaired else 1
    return BlockSize(
        _box_size(title, data_lines, _LYING, NodeSymbol.BLOCK),
        _box_size(title, data_lines, _UPRIGHT, NodeSymbol.UPRIGHT),
    )


def _box_size(
    title: str, data_lines: int, choices: tuple[tuple[int, int], ...], symbol: NodeSymbol
) -> Size:
    for width, max_lines in choices:
        room = width - TEXT_MARGIN
        if is_one_line(title, TITLE_SIZE, room) or fits(title, TITLE_SIZE, room, max_lines):
            break
    name_lines = 1
    if max_lines > 1:
        lines = wrapped(title, TITLE_SIZE, room, break_words=True)
        name_lines = min(len(lines), max_lines)
    if width < ONE_LINE_WIDTH:
        data_lines *= 2
    height = (TITLE_SIZE + 1) * name_lines + (VALUE_SIZE + 1) * data_lines + 8
    return Size(width, max(symbol.height, 4 * math.ceil(height / 4)))
