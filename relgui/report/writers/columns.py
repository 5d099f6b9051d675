"""The widths of a table's columns on the page, in points."""

from dataclasses import replace

from relgui.report.document.parts import Table
from relgui.report.writers.fonts import BOLD_FONT, REGULAR_FONT, text_width

CELL_SIZE, CELL_PADDING = 8, 3

_TEXT_WIDTH = 55  # the least in which words can wrap
_LONGEST_WORD = 110  # a longer one may be broken
_INDENT, _DEEPEST = 9, 8


def cell_width(text: str) -> float:
    return text_width(text, CELL_SIZE, REGULAR_FONT) + 2 * CELL_PADDING + 1


def row_indent(table: Table, number: int) -> float:
    if number >= len(table.indents):
        return 0
    return _INDENT * min(table.indents[number], _DEEPEST)


def split_by_columns(table: Table, room: float) -> list[Table]:
    """Split a table whose numbers would break across lines. Each piece has the first column."""
    needs = _with_heading_words(table, _cell_widths(table))
    for i, need in enumerate(needs):
        if not table.holds_numbers(i):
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
    if len(groups) == 1:
        return [table]
    return [
        replace(
            table,
            header=[table.header[i] for i in group],
            rows=[[row[i] for i in group] for row in table.rows],
            first_number=sum(i < table.first_number for i in group),
            text_columns=[new for new, old in enumerate(group) if old in table.text_columns],
        )
        for group in groups
    ]


def column_widths(table: Table, room: float) -> list[float]:
    """Each column gets what it needs, headings wrapping first; then the widest give way."""
    cells = _cell_widths(table)
    widths = [max(width, cell_width(heading)) for width, heading in zip(cells, table.header)]
    if sum(widths) > room:
        widths = _with_heading_words(table, cells)
    # Words give way first: a number must not be broken.
    yielding = [i for i in range(len(widths)) if not table.holds_numbers(i)]
    for_numbers = sum(widths) - sum(widths[i] for i in yielding)
    if room - for_numbers < len(yielding) * 20:
        yielding, for_numbers = list(range(len(widths))), 0
    room -= for_numbers
    for done, i in enumerate(sorted(yielding, key=widths.__getitem__)):
        widths[i] = min(widths[i], room / (len(yielding) - done))
        room -= widths[i]
    # What is left goes first to the headings that wrap.
    wants = [
        max(0, cell_width(heading) - width) + 1 for width, heading in zip(widths, table.header)
    ]
    given = min(room, sum(wants))
    return [
        width + given * want / sum(wants) + (room - given) / len(widths)
        for width, want in zip(widths, wants)
    ]


def _cell_widths(table: Table) -> list[float]:
    widths = [0.0] * len(table.header)
    for number, row in enumerate(table.rows):
        font = BOLD_FONT if number in table.strong else REGULAR_FONT
        indent = row_indent(table, number)
        for i, text in zip(range(len(widths)), row):
            if (width := text_width(text, CELL_SIZE, font) + indent) > widths[i]:
                widths[i] = width
            indent = 0
    return [width + 2 * CELL_PADDING + 1 for width in widths]


def _with_heading_words(table: Table, widths: list[float]) -> list[float]:
    return [
        max([width, *(min(cell_width(word), _LONGEST_WORD) for word in heading.split())])
        for width, heading in zip(widths, table.header)
    ]
