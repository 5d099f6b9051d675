"""The widths of a table's columns on the page, in points."""

from relgui.report.document.parts import Table
from relgui.report.writers.fonts import text_width

CELL_SIZE, CELL_PADDING = 8, 3

_TEXT_WIDTH = 55  # the least in which words can wrap


def cell_width(text: str) -> float:
    return text_width(text, CELL_SIZE) + 2 * CELL_PADDING + 1


def split_by_columns(table: Table, room: float) -> list[Table]:
    """Split a table whose numbers would break across lines. Each piece has the first column."""
    needs = [
        max(map(cell_width, ["", *heading.split(), *cells]))
        for heading, *cells in zip(table.header, *table.rows)
    ]
    for i, need in enumerate(needs[: table.first_number]):
        needs[i] = min(need, _TEXT_WIDTH)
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
    widths = [max(width, cell_width(heading)) for width, heading in zip(cells, table.header)]
    if sum(widths) > room:
        widths = [
            max(width, *map(cell_width, ["", *heading.split()]))
            for width, heading in zip(cells, table.header)
        ]
    # Words give way first: a number must not be broken.
    text_columns = min(table.first_number, len(widths))
    if room - sum(widths[text_columns:]) < text_columns * 20:
        text_columns = len(widths)
    room -= sum(widths[text_columns:])
    for done, i in enumerate(sorted(range(text_columns), key=widths.__getitem__)):
        widths[i] = min(widths[i], room / (text_columns - done))
        room -= widths[i]
    return [width + room / len(widths) for width in widths]
