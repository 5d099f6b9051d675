"""Where a list's header is, and which column holds what."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from relgui.errors import InputError
from relgui.formats.cell_numbers import cell_text, is_number
from relgui.formats.parts.headings import kind_of, unit_in
from relgui.formats.tabular import Cell, Row, Sheet, cell_at
from relgui.text.catalogue import N_, _
from relgui.text.lists import letters

ROLES = {
    "name": N_("Name"),
    "count": N_("Quantity"),
    "value": N_("Rate or mean life"),
    "load": N_("Load factor"),
    "environment": N_("Environment factor"),
    "source": N_("Source"),
}
FACTORS = ("load", "environment")

_MAX_TITLE_ROWS = 100
_VALUES = ("rate", "mean", "product")
_NAMES = ("name", "part", "description", "designator")


@dataclass(frozen=True)
class Header:
    """It takes up the rows from `start` to before `end`: none, where a list has no header."""

    start: int
    end: int
    headings: Sequence[str]
    kinds: Sequence[str]

    @property
    def names_a_value(self) -> bool:
        return any(kind in _VALUES for kind in self.kinds)

    def having(self, *kinds: str) -> list[int]:
        """The columns of the first of these kinds that has any."""
        found = ([i for i, own in enumerate(self.kinds) if own == kind] for kind in kinds)
        return next(filter(None, found), [])

    def title(self, column: int) -> str:
        heading = self.headings[column][:60]
        return letters(column) + f" ({heading})" * bool(heading)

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
    named = [i for i in wide if i < len(kinds) and not kinds[i].isdisjoint(_VALUES)]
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
    headings = [
        " ".join(cell_text(cell_at(row, i)) for row in rows[start:end]).strip()
        for i in range(width)
    ]
    return Header(start, end, headings, [kind_of(heading) for heading in headings])


def columns_of(
    sheet: Sheet, header: Header, chosen: Mapping[str, str]
) -> tuple[dict[str, int], dict[str, str]]:
    """The column of each role that has one, and the questions that only the user can answer."""
    columns = {role: header.column_called(text) for role, text in chosen.items() if text}
    if len(set(columns.values())) < len(columns):
        raise InputError(_("one column is chosen for two things."))
    questions: dict[str, str] = {}
    cells = [
        [cell for row in sheet.rows[header.end :] if (cell := cell_at(row, i)) != ""]
        for i in range(len(header.kinds))
    ]
    numeric = [
        i for i, own in enumerate(cells) if 2 * sum(map(is_number, own[:50])) > len(own[:50])
    ]

    def free(found: Sequence[int]) -> list[int]:
        return [i for i in found if i not in columns.values() and cells[i]]

    def ask(role: str, found: Sequence[int], question: str) -> None:
        if found and role not in chosen:
            questions[role] = _(question, columns=header.titles(found))

    def take(role: str, found: Sequence[int], question: str = "") -> None:
        if len(found) > 1 and question:
            ask(role, found, question)
        elif found and role not in chosen:
            columns[role] = found[0]

    values = next(filter(None, (free(header.having(kind)) for kind in _VALUES)), [])
    unknown = [i for i in numeric if not header.kinds[i]]
    take("value", values or free(unknown)[-1:], N_("Which column has the rates: {columns}?"))
    if "value" not in columns:
        questions.setdefault("value", _("Which column has the rates or the mean lives?"))
    # “N” heads a column of quantities in one list, and numbers the rows in another.
    counts = free(header.having("count"))
    sure = [i for i in counts if len(header.headings[i]) > 1 or not _numbers_rows(cells[i])]
    take("count", sure, N_("Which column has the quantities: {columns}?"))
    take("source", free(header.having("source")))
    names = [i for kind in _NAMES for i in free(header.having(kind))]
    words = [i for i in names + free(header.having("")) if i not in numeric]
    take("name", words + names)
    if not sure:
        vague = free([i for i in numeric if header.kinds[i] in ("", "unit", "part", "ordinal")])
        counts += [i for i in vague if _are_whole(cells[i]) and not _numbers_rows(cells[i])]
        ask("count", counts, N_("Are the quantities in column {columns}?"))
    if chosen.keys().isdisjoint(FACTORS):
        # A load factor multiplies the rate in one handbook, and is an input to a table in another.
        factors = [i for i in free(header.having("factor")) if i in numeric]
        ask("load", factors, N_("Are the rates to be multiplied by column {columns}?"))
    return columns, questions


def _are_whole(cells: Sequence[Cell]) -> bool:
    return 2 * sum(cell_text(cell).isdecimal() for cell in cells) > len(cells)


def _numbers_rows(cells: Sequence[Cell]) -> bool:
    texts = [text for cell in cells if (text := cell_text(cell)).isdecimal()]
    return len(texts) > 2 and texts == [str(n) for n in range(1, len(texts) + 1)]


def _continues_header(row: Row) -> bool:
    """Units, on a line of their own under the headings."""
    texts = [cell_text(cell) for cell in row]
    return not any(map(is_number, row)) and any(
        unit_in(text)[1] for text in texts[1:] if len(text) < 30
    )
