"""The widths of a table's columns on the page, in points."""

from relgui.report.document import Table
from relgui.report.fonts import text_width

CELL_SIZE, CELL_PADDING = 8, 3


def cell_width(text: str) -> float:
    return text_width(text, CELL_SIZE) + 2 * CELL_PADDING + 1


def column_widths(table: Table, room: float) -> list[float]:
    """Each column gets what it needs, headings wrapping first; then the widest give way."""
    cells = [max(map(cell_width, column)) for column in zip([""] * len(table.header), *table.rows)]
    widths = [max(w, cell_width(head)) for w, head in zip(cells, table.header)]
    if sum(widths) > room:
        widths = [
            max(w, *map(cell_width, ["", *head.split()])) for w, head in zip(cells, table.header)
        ]
    for done, i in enumerate(sorted(range(len(widths)), key=widths.__getitem__)):
        widths[i] = min(widths[i], room / (len(widths) - done))
        room -= widths[i]
    return [width + room / len(widths) for width in widths]
