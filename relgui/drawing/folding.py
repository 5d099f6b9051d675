"""A long chain is folded into rows, as a text is into lines."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate

from relgui.drawing.geometry import GRID, Size

# A folding takes the sizes of a chain's parts and the gap between rows, and returns the rows.
Folding = Callable[[Sequence[Size], int], list[range]]

# A chain up to this wide stays in one row.
_WIDEST_UNFOLDED = 1600
# The rows are chosen to look largest in a window of this shape, with these margins around them.
_WINDOW, _MARGINS = Size(1080, 410), Size(120, 40)
_MAX_ROWS = 24
# One more row must make the picture this much larger to be worth its return wire.
_LEAST_GAIN = 1.1
# A page takes this much of a row once its wires are squeezed, and more of a single small one.
_PAGE_ROW, _WIDEST_PRINTED = 960, 1160


def in_one_row(sizes: Sequence[Size], row_gap: int) -> list[range]:
    return [range(len(sizes))]


def folded_for_window(sizes: Sequence[Size], row_gap: int) -> list[range]:
    """Split the parts of a chain into rows of about one width."""
    best = [range(len(sizes))]
    total = sum(size.width for size in sizes)
    if total <= _WIDEST_UNFOLDED:
        return best
    ends = [0, *accumulate(size.width for size in sizes)]
    widths = range(max(size.width for size in sizes), total + GRID, GRID)
    best_zoom, lowest = _zoom(sizes, best, row_gap), min(size.height for size in sizes)
    for count in range(2, min(len(sizes), _MAX_ROWS) + 1):
        if _WINDOW.height / (count * lowest + _MARGINS.height) < _LEAST_GAIN * best_zoom:
            break  # so many rows are too tall to gain anything
        narrowest = bisect_left(widths, True, key=lambda width: len(_filled(ends, width)) <= count)
        rows = _filled(ends, widths[narrowest])
        zoom = _zoom(sizes, rows, row_gap)
        if zoom >= _LEAST_GAIN * best_zoom:
            best, best_zoom = rows, zoom
    return best


def folded_for_page(sizes: Sequence[Size], row_gap: int) -> list[range]:
    """Split the parts of a chain into rows that are not cut when they are printed."""
    if sum(size.width for size in sizes) <= _WIDEST_PRINTED:
        return in_one_row(sizes, row_gap)
    ends = [0, *accumulate(size.width for size in sizes)]
    return _filled(ends, max(_PAGE_ROW, *(size.width for size in sizes)))


def _filled(ends: Sequence[int], width: int) -> list[range]:
    """`ends` are the running sums of the parts' widths, from 0. No part is wider than a row."""
    rows, start = [], 0
    while start < len(ends) - 1:
        stop = bisect_right(ends, ends[start] + width) - 1
        rows.append(range(start, stop))
        start = stop
    return rows


def _zoom(sizes: Sequence[Size], rows: list[range], row_gap: int) -> float:
    width = max(sum(sizes[i].width for i in row) for row in rows)
    height = sum(max(sizes[i].height for i in row) + row_gap for row in rows) - row_gap
    return min(
        _WINDOW.width / (width + _MARGINS.width), _WINDOW.height / (height + _MARGINS.height)
    )
