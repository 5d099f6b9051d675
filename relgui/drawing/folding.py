"""A long chain is folded into rows, as a text is into lines."""

from bisect import bisect_left
from collections.abc import Sequence

from relgui.drawing.geometry import GRID, Size

# A chain up to this wide stays in one row.
_WIDEST_UNFOLDED = 1600
# The rows are chosen to look largest in a window of this shape, with these margins around them.
_WINDOW, _MARGINS = Size(1080, 410), Size(120, 40)
_MAX_ROWS = 24
# One more row must make the picture this much larger to be worth its return wire.
_LEAST_GAIN = 1.1


def folded_rows(sizes: Sequence[Size], row_gap: int) -> list[range]:
    """Split the parts of a chain into rows of about one width."""
    best = [range(len(sizes))]
    total = sum(size.width for size in sizes)
    if total <= _WIDEST_UNFOLDED:
        return best
    widths = range(max(size.width for size in sizes), total + GRID, GRID)
    for count in range(2, min(len(sizes), _MAX_ROWS) + 1):
        narrowest = bisect_left(widths, True, key=lambda width: len(_filled(sizes, width)) <= count)
        rows = _filled(sizes, widths[narrowest])
        if _zoom(sizes, rows, row_gap) >= _LEAST_GAIN * _zoom(sizes, best, row_gap):
            best = rows
    return best


def _filled(sizes: Sequence[Size], width: int) -> list[range]:
    rows, start, used = [], 0, 0
    for i, size in enumerate(sizes):
        if used + size.width > width:
            rows.append(range(start, i))
            start, used = i, 0
        used += size.width
    return [*rows, range(start, len(sizes))]


def _zoom(sizes: Sequence[Size], rows: list[range], row_gap: int) -> float:
    width = max(sum(sizes[i].width for i in row) for row in rows)
    height = sum(max(sizes[i].height for i in row) + row_gap for row in rows) - row_gap
    return min(
        _WINDOW.width / (width + _MARGINS.width), _WINDOW.height / (height + _MARGINS.height)
    )
