"""A long chain is folded into rows, as a text is into lines."""

from bisect import bisect_left
from collections.abc import Callable, Sequence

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
    widths = range(max(size.width for size in sizes), total + GRID, GRID)
    for count in range(2, min(len(sizes), _MAX_ROWS) + 1):
        narrowest = bisect_left(widths, True, key=lambda width: len(_filled(sizes, width)) <= count)
        rows = _filled(sizes, widths[narrowest])
        if _zoom(sizes, rows, row_gap) >= _LEAST_GAIN * _zoom(sizes, best, row_gap):
            best = rows
    return best


def folded_for_page(sizes: Sequence[Size], row_gap: int) -> list[range]:
    """Split the parts of a chain into rows that are not cut when they are printed."""
    if sum(size.width for size in sizes) <= _WIDEST_PRINTED:
        return in_one_row(sizes, row_gap)
    return _filled(sizes, max(_PAGE_ROW, *(size.width for size in sizes)))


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
