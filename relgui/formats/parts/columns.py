"""Which column holds what. Each column of numbers is used, known to be harmless, or asked about."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from relgui.errors import InputError
from relgui.formats.cell_numbers import cell_number, cell_text, is_number, is_percentage
from relgui.formats.cell_tables import BareFormula, Cell, CellTable, cell_at
from relgui.formats.parts.costs import currencies_in, without_currency
from relgui.formats.parts.designators import count_in_text, designator_count
from relgui.formats.parts.header import Header
from relgui.formats.parts.headings import (
    VALUE_KINDS,
    full_scale,
    may_count,
    may_name_repair,
    names_unit_cost,
)
from relgui.formats.parts.measures import has_number, own_units
from relgui.formats.parts.outline import is_outline
from relgui.text.catalogue import N_, _

FACTORS = ("load", "environment")
# A part may lack these, and a list that updates blocks may have nothing else.
OPTIONAL_DATA = ("repair", "cost")
EMPTY_CELLS = ("", "-", "–", "—", "n/a", "N/A", "н/д", "нет")

_NAMES = ("name", "part", "description", "designator", "code")
_SAMPLE_CELLS = 200
_LARGEST_FACTOR = 100
_LARGEST_LIKELY_COUNT = 1000


class ColumnRoles:
    """This finds the column of each role, and the questions that only the user can answer."""

    def __init__(self, sheet: CellTable, header: Header, chosen: Mapping[str, str]) -> None:
        self._header, self._chosen = header, chosen
        self._cells = [
            [cell for row in sheet.rows[header.end :] if (cell := cell_at(row, column)) != ""]
            for column in range(len(header.kinds))
        ]
        self._numeric = [column for column, cells in enumerate(self._cells) if holds_numbers(cells)]
        self._measured = [
            column
            for column, cells in enumerate(self._cells)
            if 2 * len(own_units(cells[:_SAMPLE_CELLS])) > len(cells[:_SAMPLE_CELLS])
        ]
        self.columns = {role: header.column_called(text) for role, text in chosen.items() if text}
        self.questions: dict[str, str] = {}
        if len(set(self._used_columns())) < len(self._used_columns()):
            raise InputError(_("one column is chosen for two things."))
        self._find_value()
        self._find_repair()
        self._find_cost()
        self._take("source", self._unused(header.columns_of("source")))
        possible_counts = self._find_count()
        names = [column for kind in _NAMES for column in self._unused(header.columns_of(kind))]
        words = [
            column
            for column in names + self._unused(header.columns_of(""))
            if column not in self._numeric + self._measured
        ]
        self._take("name", words + names)
        possible_counts = [
            column for column in possible_counts if column != self.columns.get("name")
        ]
        self._ask("count", possible_counts, N_("Are the quantities in column {columns}?"))
        if "count" not in {*self.columns, *self.questions, *chosen}:
            self._find_counts_in_text()
        if "value" in self.columns:
            self._find_factors(possible_counts)

    @property
    def has_only_optional_data(self) -> bool:
        """This is true of a list of repair times or costs that has no column of rates."""
        has_rates = any(map(self._has_number, self._value_columns()))
        if has_rates and self._chosen.get("value") != "":
            return False
        return not {*self.columns, *self.questions}.isdisjoint(OPTIONAL_DATA)

    def _value_columns(self) -> list[int]:
        kinds = ("", *VALUE_KINDS)
        return self._unused([i for i, kind in enumerate(self._header.kinds) if kind in kinds])

    def _find_value(self) -> None:
        header = self._header
        named = [self._unused(header.columns_of(kind)) for kind in VALUE_KINDS]
        with_numbers = [
            [column for column in columns if self._has_number(column)] for columns in named
        ]
        # The best kind of heading wins, and a column that has numbers before one that has none.
        values = next(filter(None, with_numbers + named), [])
        if not values:
            values = [column for column in self._unused(self._measured) if not header.kinds[column]]
        if not values:
            values = [column for column in self._unused(self._numeric) if not header.kinds[column]]
            # With no headings the rates are taken to come last, after positions and quantities.
            if header.start == header.end and not any(
                map(self._is_too_large_to_count, values[:-1])
            ):
                values = values[-1:]
        self._take("value", values, N_("Which column has the rates: {columns}?"))
        if "value" not in self.columns:
            self.questions.setdefault("value", _("Which column has the rates or the mean lives?"))

    def _is_too_large_to_count(self, column: int) -> bool:
        cells = filter(is_number, self._cells[column][:_SAMPLE_CELLS])
        return any(cell_number(cell, ".") > _LARGEST_LIKELY_COUNT for cell in cells)

    def _find_repair(self) -> None:
        header = self._header
        filled = list(filter(self._has_number, self._unused(range(len(header.kinds)))))
        sure = [column for column in filled if header.kinds[column] == "repair"]
        self._take("repair", sure, N_("Which column has the repair times: {columns}?"))
        if not sure:
            possible = [
                column
                for column in filled
                if header.kinds[column] in ("", "other")
                and may_name_repair(header.headings[column])
            ]
            self._ask("repair", possible, N_("Are the repair times in column {columns}?"))

    def _find_cost(self) -> None:
        header = self._header
        costs = [
            column
            for column in self._unused(header.columns_of("cost"))
            if any(has_number(without_currency(cell)) for cell in self._cells[column])
        ]
        costs = [column for column in costs if names_unit_cost(header.headings[column])] or costs
        if len(costs) == 1 and len(currencies_in(self._cells[costs[0]])) > 1:
            question = N_("Column {columns} has several currencies. Are its numbers the costs?")
            self._ask("cost", costs, question)
        else:
            self._take("cost", costs, N_("Which column has the cost of one unit: {columns}?"))

    def _find_count(self) -> list[int]:
        """Take a column that is surely the quantity, or else return those that may be."""
        header, cells = self._header, self._cells
        # “N” heads a column of quantities in one list, and numbers the rows in another.
        counts = self._unused(header.columns_of("count"))
        sure = [
            column
            for column in counts
            if len(header.headings[column]) > 1 or not _is_row_numbering(cells[column])
        ]
        self._take("count", sure, N_("Which column has the quantities: {columns}?"))
        if sure or "count" in self.columns or "value" not in self.columns:
            return []
        for column in self._unused(self._numeric):
            kind = header.kinds[column]
            if full_scale(header.headings[column]) > 1:
                continue
            if kind in ("", "unit", "part", "ordinal") and _are_whole(cells[column]):
                is_index = _is_row_numbering(cells[column]) or is_outline(
                    list(map(cell_text, cells[column]))
                )
                if kind in ("part", "ordinal"):
                    is_index = is_index or _may_be_item_numbers(cells[column])
                if may_count(header.headings[column]) or not is_index:
                    counts.append(column)
        return counts

    def _find_counts_in_text(self) -> None:
        """With no column of quantities, designators say how many parts a row has. Names may."""
        possible = []
        for column, kind in enumerate(self._header.kinds):
            if column in self._numeric + self._measured or kind not in (*_NAMES, "", "other"):
                continue
            texts = list(map(cell_text, self._cells[column]))
            if all(count_in_text(text, kind == "designator") == 1 for text in texts):
                continue
            if kind == "designator" and any((designator_count(text) or 0) > 1 for text in texts):
                self.columns["count"] = column
                return
            possible.append(column)
        question = N_("Some rows seem to name several parts. Is the quantity in column {columns}?")
        self._ask("count", possible, question)

    def _find_factors(self, possible_counts: Sequence[int]) -> None:
        # A load factor multiplies the rate in one handbook, and is an input to a table in another.
        if any(self._chosen.get(role) == "" for role in FACTORS):
            return
        factors = [
            column
            for column in self._unused(self._numeric)
            if column not in possible_counts and self._may_scale(column)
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
        numbers = []
        for cell in filter(is_number, cells):
            number = cell_number(cell, ".")
            if not is_percentage(cell):
                number /= whole
            numbers.append(number)
        if numbers and set(numbers) == {1}:
            return False
        if kind == "share":  # shares of the total, or of a part's failure modes, add up
            adds_up = any(abs(sum(numbers) / full - 1) < 0.05 for full in (1, 2, 100, 200))
            return not adds_up and not self._header.columns_of("mode")
        if kind or not numbers:
            return kind in ("factor", "")
        if _is_row_numbering(cells) or is_outline(list(map(cell_text, cells))):
            return may_count(self._header.headings[column])
        return 2 * sum(0 <= number <= _LARGEST_FACTOR for number in numbers) >= len(numbers)

    def _has_number(self, column: int) -> bool:
        cells = self._cells[column]
        if self._is_column_of_units(column):
            return False
        return any(_is_numeric(cell) or has_number(cell) for cell in cells)

    def _is_column_of_units(self, column: int) -> bool:
        """One heading may span a column of numbers and the next, which says “1/h” in each row."""
        kinds = self._header.kinds
        follows_numbers = column - 1 in self._numeric and kinds[column - 1] == kinds[column]
        return follows_numbers and column in self._measured and len(set(self._cells[column])) == 1

    def _used_columns(self) -> list[int]:
        """A column of text may give both the names and the quantities."""
        return [
            column
            for role, column in self.columns.items()
            if role != "count" or column in self._numeric
        ]

    def _unused(self, columns: Sequence[int]) -> list[int]:
        taken = self._used_columns()
        return [column for column in columns if column not in taken and self._cells[column]]

    def _ask(self, role: str, columns: Sequence[int], question: str) -> None:
        if columns and role not in self._chosen:
            self.questions[role] = _(question, columns=self._header.titles(columns))

    def _take(self, role: str, columns: Sequence[int], question: str = "") -> None:
        if len(columns) > 1 and question:
            self._ask(role, columns, question)
        elif columns and role not in self._chosen:
            self.columns[role] = columns[0]


def holds_numbers(cells: Sequence[Cell]) -> bool:
    """Tell whether most cells are numbers, not counting those that are empty or hold a dash."""
    filled = [cell for cell in cells if cell not in EMPTY_CELLS]
    sample = filled[:_SAMPLE_CELLS]
    return 2 * sum(map(_is_numeric, sample)) > len(sample)


def _is_numeric(cell: Cell) -> bool:
    return isinstance(cell, BareFormula) or is_number(cell)


def _are_whole(cells: Sequence[Cell]) -> bool:
    return 2 * len(_whole_numbers(cells)) > len(cells)


def _whole_numbers(cells: Sequence[Cell]) -> list[int]:
    texts = map(cell_text, cells)
    return [int(text) for text in texts if text.isdecimal() and len(text) < 20]


def _is_row_numbering(cells: Sequence[Cell]) -> bool:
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
