"""Which column holds what. Each column of numbers is used, known to be harmless, or asked about."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from relgui.errors import InputError
from relgui.formats.cell_numbers import cell_number, cell_text, is_number, is_percentage
from relgui.formats.parts.designators import count_in_text, designator_count
from relgui.formats.parts.header import Header
from relgui.formats.parts.headings import VALUE_KINDS, full_scale, may_count
from relgui.formats.parts.outline import is_outline
from relgui.formats.tabular import Cell, Sheet, cell_at
from relgui.formats.worksheets import BareFormula
from relgui.text.catalogue import N_, _

ROLES = {
    "name": N_("Name"),
    "count": N_("Quantity"),
    "value": N_("Rate or mean life"),
    "load": N_("Load factor"),
    "environment": N_("Environment factor"),
    "source": N_("Source"),
}
FACTORS = ("load", "environment")

_NAMES = ("name", "part", "description", "designator", "code")
_SAMPLE_CELLS = 200
_LARGEST_FACTOR = 100


class ColumnRoles:
    """The column of each role that has one, and the questions that only the user can answer."""

    def __init__(self, sheet: Sheet, header: Header, chosen: Mapping[str, str]) -> None:
        self._header, self._chosen = header, chosen
        self._cells = [
            [cell for row in sheet.rows[header.end :] if (cell := cell_at(row, i)) != ""]
            for i in range(len(header.kinds))
        ]
        self._numeric = [i for i, cells in enumerate(self._cells) if holds_numbers(cells)]
        self.columns = {role: header.column_called(text) for role, text in chosen.items() if text}
        self.questions: dict[str, str] = {}
        if len(set(self._taken())) < len(self._taken()):
            raise InputError(_("one column is chosen for two things."))
        self._find_value()
        self._take("source", self._free(header.having("source")))
        possible_counts = self._find_count()
        names = [i for kind in _NAMES for i in self._free(header.having(kind))]
        words = [i for i in names + self._free(header.having("")) if i not in self._numeric]
        self._take("name", words + names)
        possible_counts = [i for i in possible_counts if i != self.columns.get("name")]
        self._ask("count", possible_counts, N_("Are the quantities in column {columns}?"))
        if "count" not in {*self.columns, *self.questions, *chosen}:
            self._find_counts_in_text()
        if "value" in self.columns:
            self._find_factors(possible_counts)

    def _find_value(self) -> None:
        header = self._header
        named = [self._free(header.having(kind)) for kind in VALUE_KINDS]
        with_numbers = [[i for i in found if self._has_number(i)] for found in named]
        values = next(filter(None, with_numbers + named), [])
        if not values:
            values = [i for i in self._free(self._numeric) if not header.kinds[i]]
            if header.start == header.end:
                values = values[-1:]
        self._take("value", values, N_("Which column has the rates: {columns}?"))
        if "value" not in self.columns:
            self.questions.setdefault("value", _("Which column has the rates or the mean lives?"))

    def _find_count(self) -> list[int]:
        """Takes a column that is surely the quantity, or else gives those that may be."""
        header, cells = self._header, self._cells
        # “N” heads a column of quantities in one list, and numbers the rows in another.
        counts = self._free(header.having("count"))
        sure = [i for i in counts if len(header.headings[i]) > 1 or not _numbers_rows(cells[i])]
        self._take("count", sure, N_("Which column has the quantities: {columns}?"))
        if sure or "count" in self.columns or "value" not in self.columns:
            return []
        for i in self._free(self._numeric):
            kind = header.kinds[i]
            if full_scale(header.headings[i]) > 1:
                continue
            if kind in ("", "unit", "part", "ordinal") and _are_whole(cells[i]):
                is_index = _numbers_rows(cells[i]) or is_outline(list(map(cell_text, cells[i])))
                if kind in ("part", "ordinal"):
                    is_index = is_index or _may_be_item_numbers(cells[i])
                if may_count(header.headings[i]) or not is_index:
                    counts.append(i)
        return counts

    def _find_counts_in_text(self) -> None:
        """With no column of quantities, designators say how many parts a row has. Names may."""
        possible = []
        for i, kind in enumerate(self._header.kinds):
            if i in self._numeric or kind not in (*_NAMES, "", "other"):
                continue
            texts = list(map(cell_text, self._cells[i]))
            if all(count_in_text(text, kind == "designator") == 1 for text in texts):
                continue
            if kind == "designator" and any((designator_count(text) or 0) > 1 for text in texts):
                self.columns["count"] = i
                return
            possible.append(i)
        question = N_("Some rows seem to name several parts. Is the quantity in column {columns}?")
        self._ask("count", possible, question)

    def _find_factors(self, possible_counts: Sequence[int]) -> None:
        # A load factor multiplies the rate in one handbook, and is an input to a table in another.
        if any(self._chosen.get(role) == "" for role in FACTORS):
            return
        factors = [
            i for i in self._free(self._numeric) if i not in possible_counts and self._may_scale(i)
        ]
        for role in FACTORS:
            if role not in self._chosen:
                self._ask(role, factors, N_("Are the rates to be multiplied by column {columns}?"))
                return

    def _may_scale(self, column: int) -> bool:
        kind, cells = self._header.kinds[column], self._cells[column]
        is_stray = 2 * len(cells) < len(self._cells[self.columns["value"]])
        if is_stray and not self._header.headings[column]:
            return False
        whole = full_scale(self._header.headings[column])
        numbers = [
            cell_number(cell, ".") / (1 if is_percentage(cell) else whole)
            for cell in cells
            if is_number(cell)
        ]
        if numbers and set(numbers) == {1}:
            return False
        if kind == "share":  # shares of the total, or of a part's failure modes, add up
            adds_up = any(abs(sum(numbers) / full - 1) < 0.05 for full in (1, 2, 100, 200))
            return not adds_up and not self._header.having("mode")
        if kind or not numbers:
            return kind in ("factor", "")
        if _numbers_rows(cells) or is_outline(list(map(cell_text, cells))):
            return may_count(self._header.headings[column])
        return 2 * sum(0 <= number <= _LARGEST_FACTOR for number in numbers) >= len(numbers)

    def _has_number(self, column: int) -> bool:
        return any(map(_is_numeric, self._cells[column]))

    def _taken(self) -> list[int]:
        """A column of text may give both the names and the quantities."""
        return [i for role, i in self.columns.items() if role != "count" or i in self._numeric]

    def _free(self, found: Sequence[int]) -> list[int]:
        taken = self._taken()
        return [i for i in found if i not in taken and self._cells[i]]

    def _ask(self, role: str, found: Sequence[int], question: str) -> None:
        if found and role not in self._chosen:
            self.questions[role] = _(question, columns=self._header.titles(found))

    def _take(self, role: str, found: Sequence[int], question: str = "") -> None:
        if len(found) > 1 and question:
            self._ask(role, found, question)
        elif found and role not in self._chosen:
            self.columns[role] = found[0]


def holds_numbers(cells: Sequence[Cell]) -> bool:
    """Whether most cells are numbers, not counting those that are empty or hold a dash."""
    filled = [cell for cell in cells if cell not in ("", "-", "–", "—", "n/a", "N/A")]
    sample = filled[:_SAMPLE_CELLS]
    return 2 * sum(map(_is_numeric, sample)) > len(sample)


def _is_numeric(cell: Cell) -> bool:
    return isinstance(cell, BareFormula) or is_number(cell)


def _are_whole(cells: Sequence[Cell]) -> bool:
    return 2 * len(_whole_numbers(cells)) > len(cells)


def _whole_numbers(cells: Sequence[Cell]) -> list[int]:
    return [int(text) for cell in cells if (text := cell_text(cell)).isdecimal() and len(text) < 20]


def _numbers_rows(cells: Sequence[Cell]) -> bool:
    numbers = _whole_numbers(cells)
    return len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1))


def _may_be_item_numbers(cells: Sequence[Cell]) -> bool:
    """Item numbers rise from 1, 10 or a long code, or rise by one and start again in a section."""
    numbers = _whole_numbers(cells)
    steps = [after - before for before, after in pairwise(numbers)]
    if min(numbers) >= 1000:
        return True
    if all(step > 0 for step in steps) and (numbers[0] in (1, 10) or numbers[0] >= 100):
        return True
    return 2 * steps.count(1) > len(steps)
