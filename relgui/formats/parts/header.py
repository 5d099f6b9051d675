"""Where a list's header is, and what it says."""

from collections.abc import Sequence
from dataclasses import dataclass

from relgui.errors import InputError
from relgui.formats.cell_numbers import cell_text, is_number
from relgui.formats.parts.headings import VALUE_KINDS, kind_of, unit_in
from relgui.formats.tabular import Row, Sheet, cell_at
from relgui.text.catalogue import _
from relgui.text.lists import letters

_MAX_TITLE_ROWS = 100
_MAX_HEADER_ROWS = 4


@dataclass(frozen=True)
class Header:
    """It takes up the rows from `start` to before `end`: none, where a list has no header."""

    start: int
    end: int
    headings: Sequence[str]
    kinds: Sequence[str]

    @property
    def names_a_value(self) -> bool:
        return any(kind in VALUE_KINDS for kind in self.kinds)

    def having(self, *kinds: str) -> list[int]:
        """The columns of the first of these kinds that has any."""
        found = ([i for i, own in enumerate(self.kinds) if own == kind] for kind in kinds)
        return next(filter(None, found), [])

    def title(self, column: int) -> str:
        heading = self.headings[column][:60]
        return f"{letters(column)} ({heading})" if heading else letters(column)

    def titles(self, columns: Sequence[int]) -> str:
        return ", ".join(map(self.title, columns))

    def column_called(self, text: str) -> int:
        """By its heading or, failing that, by its letter."""
        columns = range(len(self.headings))
        found = [i for i in columns if self.headings[i] == text and text != text.upper()]
        found += [i for i in columns if letters(i) == text.upper()]
        found += [i for i in columns if self.headings[i].casefold() == text.casefold()]
        if not found:
            raise InputError(
                _("it has no column “{name}”, only: {all}.", name=text, all=self.titles(columns))
            )
        return found[0]


def header_of(sheet: Sheet) -> Header:
    rows = sheet.rows
    kinds = [
        set() if any(map(is_number, row)) else {kind_of(cell_text(cell)) for cell in row} - {""}
        for row in rows[:_MAX_TITLE_ROWS]
    ]
    width = max(map(len, rows))
    wide = [i for i, row in enumerate(rows) if len(row) - row.count("") >= min(2, width)]
    named = [i for i in wide if i < len(kinds) and not kinds[i].isdisjoint(VALUE_KINDS)]
    first = next((i for i, row in enumerate(rows) if any(map(is_number, row))), 0)
    above = [i for i in wide if i < first]
    if named:
        # A title may name a rate too, and a second table may have a fuller header.
        start = max(named, key=lambda i: (min(len(kinds[i]), 3), -abs(i - first)))
    else:
        start = above[-1] if above else first
    end = start + bool(named or above)
    if start < end < len(rows) and _continues_header(rows[end]):
        end += 1
    for merged in sheet.merged:  # a heading that is two rows high makes the header so
        top, bottom = merged.rows.start, min(merged.rows.stop, len(rows))
        joins = top < end and start < bottom and start < end and bottom - top <= _MAX_HEADER_ROWS
        if joins and not any(is_number(cell) for row in rows[top:bottom] for cell in row):
            start, end = min(start, top), max(end, bottom)
    headings = [_heading(sheet, range(start, end), i) for i in range(width)]
    return Header(start, end, headings, [kind_of(heading) for heading in headings])


def is_header(row: Row) -> bool:
    """Whether a row is the header of some list: it names a value and something else."""
    if len(row) < 2 or any(map(is_number, row)):
        return False
    kinds = {kind_of(cell_text(cell)) for cell in row}
    return not kinds.isdisjoint(VALUE_KINDS) and not kinds.isdisjoint(("name", "part", "count"))


def _heading(sheet: Sheet, rows: range, column: int) -> str:
    """The column's own words, after those of a merged cell that stands over it and others."""
    texts = {i: cell_text(cell_at(sheet.rows[i], column)) for i in rows}
    for merged in sheet.merged:
        if merged.rows.start in rows[:-1] and column in merged.columns:
            top = merged.rows.start
            texts[top] = cell_text(cell_at(sheet.rows[top], merged.columns.start))
    return " ".join(dict.fromkeys(texts.values())).strip()


def _continues_header(row: Row) -> bool:
    """Units, on a line of their own under the headings."""
    texts = [cell_text(cell) for cell in row]
    return not any(map(is_number, row)) and any(
        unit_in(text)[1] for text in texts[1:] if len(text) < 30
    )
