"""Where a list's header is, and what it says."""

from collections.abc import Sequence
from dataclasses import dataclass

from relgui.errors import InputError
from relgui.formats.cell_numbers import cell_text, is_number
from relgui.formats.cell_tables import CellTable, Row, cell_at
from relgui.formats.parts.headings import VALUE_KINDS, kind_of, unit_in
from relgui.formats.parts.measures import has_number, measure_in, power_of_ten
from relgui.text.catalogue import _
from relgui.text.lists import letters

_MAX_TITLE_ROWS = 100
_MAX_HEADER_ROWS = 4


@dataclass(frozen=True)
class Header:
    """A header takes up the rows from `start` to before `end`. It may take up none."""

    start: int
    end: int
    headings: Sequence[str]
    kinds: Sequence[str]

    @property
    def names_a_value(self) -> bool:
        return any(kind in VALUE_KINDS for kind in self.kinds)

    def columns_of(self, kind: str) -> list[int]:
        return [column for column, own in enumerate(self.kinds) if own == kind]

    def title(self, column: int) -> str:
        heading = self.headings[column][:60]
        if not heading:
            return letters(column)
        return f"{letters(column)} ({heading})"

    def titles(self, columns: Sequence[int]) -> str:
        return ", ".join(map(self.title, columns))

    def column_called(self, text: str) -> int:
        """Find a column by its heading or, failing that, by its letter."""
        columns = range(len(self.headings))
        matches = [i for i in columns if self.headings[i] == text and text != text.upper()]
        matches += [i for i in columns if letters(i) == text.upper()]
        matches += [i for i in columns if self.headings[i].casefold() == text.casefold()]
        if not matches:
            raise InputError(
                _("it has no column “{name}”, only: {all}.", name=text, all=self.titles(columns))
            )
        return matches[0]


def header_of(sheet: CellTable) -> Header:
    rows = sheet.rows
    kinds = [
        set() if _has_data(rows, i) else _kinds_in(row)
        for i, row in enumerate(rows[:_MAX_TITLE_ROWS])
    ]
    width = max(map(len, rows))
    wide = [i for i, row in enumerate(rows) if len(row) - row.count("") >= min(2, width)]
    named = [i for i in wide if i < len(kinds) and not kinds[i].isdisjoint(VALUE_KINDS)]
    first_with_number = next((i for i in range(len(rows)) if _has_data(rows, i)), 0)
    above = [i for i in wide if i < first_with_number]
    if named:
        # A title may name a rate too, and a second table may have a fuller header.
        start = max(named, key=lambda i: (min(len(kinds[i]), 3), -abs(i - first_with_number)))
    else:
        start = max(above, default=first_with_number)
    end = start
    if named or above:
        end += 1
    if start < end < len(rows) and not _has_data(rows, end) and _names_units(rows[end]):
        end += 1
    for merged in sheet.merged:  # a heading that is two rows high makes the header so
        top, bottom = merged.rows.start, min(merged.rows.stop, len(rows))
        joins = top < end and start < bottom and start < end and bottom - top <= _MAX_HEADER_ROWS
        if joins and not any(_has_data(rows, i) for i in range(top, bottom)):
            start, end = min(start, top), max(end, bottom)
    headings = [_heading(sheet, range(start, end), i) for i in range(width)]
    return Header(start, end, headings, [kind_of(heading) for heading in headings])


def is_header(row: Row) -> bool:
    """Tell whether a row is the header of some list: it names a value and something else."""
    if len(row) < 2:
        return False
    kinds = _kinds_in(row)
    return not kinds.isdisjoint(VALUE_KINDS) and not kinds.isdisjoint(("name", "part", "count"))


def _has_data(rows: Sequence[Row], index: int) -> bool:
    """Tell whether a row has numbers. Over plain numbers, “1/h” or “1000 h” is only their unit."""
    row = rows[index]
    below = next(filter(None, rows[index + 1 : index + _MAX_HEADER_ROWS]), ())
    for column, cell in enumerate(row):
        if is_number(cell):
            return True
        if not has_number(cell):
            continue
        names_part = column > 0 and _begins_with_part(rows, index)
        is_scale = power_of_ten(measure_in(cell).number) is not None
        if names_part or not is_scale or not is_number(cell_at(below, column)):
            return True
    return False


def _begins_with_part(rows: Sequence[Row], index: int) -> bool:
    """“Block” may begin a header. Under one, it is a part, unless it continues the cell above."""
    first = cell_text(rows[index][0])
    kind = kind_of(first)
    if not kind:
        return any(map(str.isalpha, first))
    above = next(filter(None, reversed(rows[max(index - _MAX_HEADER_ROWS, 0) : index])), ())
    is_continued = first.islower() or first == cell_at(above, 0)
    return is_header(above) and kind != "unit" and not is_continued


def _kinds_in(row: Row) -> set[str]:
    """Return the kinds of column that the cells name. A row with a number in it names none."""
    if any(map(is_number, row)):
        return set()
    return {kind_of(cell_text(cell)) for cell in row} - {""}


def _heading(sheet: CellTable, rows: range, column: int) -> str:
    """Return the column's own words, after those of a merged cell over it and its neighbours."""
    texts = {i: cell_text(cell_at(sheet.rows[i], column)) for i in rows}
    for merged in sheet.merged:
        if merged.rows.start in rows[:-1] and column in merged.columns:
            top = merged.rows.start
            texts[top] = cell_text(cell_at(sheet.rows[top], merged.columns.start))
    return " ".join(dict.fromkeys(texts.values())).strip()


def _names_units(row: Row) -> bool:
    """Tell whether a row holds units, on a line of their own under the headings."""
    texts = [cell_text(cell) for cell in row]
    return any(unit_in(text).is_stated for text in texts[1:] if len(text) < 30)
