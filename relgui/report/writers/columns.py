"""The widths of a table's columns on the page, in points."""

from relgui.report.document.parts import Table
from relgui.report.writers.fonts import text_width

CELL_SIZE, CELL_PADDING = 8, 3

_TEXT_WIDTH = 55  # the least in which words can wrap


def cell_width(text: str) -> float:
    return text_width(text, CELL_SIZE) + 2 * CELL_PADDING + 1


def side_pieces(table: Table, room: float) -> list[Table]:
    """A table whose numbers would break across lines is parted. Each part has the first column."""
    needs = [
        max(map(cell_width, ["", *head.split(), *cells]))
        for head, *cells in zip(table.header, *table.rows)
    ]
    needs = [
        min(need, _TEXT_WIDTH) if i < table.first_number else need for i, need in enumerate(needs)
    ]
    groups = [[0]]
    for i in range(1, len(needs)):
        if (
            len(groups[-1]) > 1
            and sum(needs[j] for j in groups[-1]) + needs[i] > room
            and i >= table.first_number
        ):
            groups.append([0])
        groups[-1].append(i)
    return [
        Table(
            [table.header[i] for i in group],
            [[row[i] for i in group] for row in table.rows],
            sum(i < table.first_number for i in group),
            marked=table.marked,
        )
        for group in groups
    ]


def column_widths(table: Table, room: float) -> list[float]:
    """Each column gets what it needs, headings wrapping first; then the widest give way."""
    cells = [max(map(cell_width, column)) for column in zip([""] * len(table.header), *table.rows)]
    widths = [max(w, cell_width(head)) for w, head in zip(cells, table.header)]
    if sum(widths) > room:
        widths = [
            max(w, *map(cell_width, ["", *head.split()])) for w, head in zip(cells, table.header)
        ]
    # Words give way first: a number must not be broken.
    words = min(table.first_number, len(widths))
    if room - sum(widths[words:]) < words * 20:
        words = len(widths)
    room -= sum(widths[words:])
    for done, i in enumerate(sorted(range(words), key=widths.__getitem__)):
        widths[i] = min(widths[i], room / (words - done))
        room -= widths[i]
    return [width + room / len(widths) for width in widths]
