"""Each row of a list: a part, a row that is skipped and why, or a bad row and its fault."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.formats.cell_numbers import (
    cell_number,
    cell_text,
    is_number,
    is_percentage,
    times_power,
)
from relgui.formats.cell_tables import BareFormula, Cell, CellTable, Row, cell_at
from relgui.formats.parts.columns import EMPTY_CELLS, FACTORS, holds_numbers
from relgui.formats.parts.costs import cost_in
from relgui.formats.parts.designators import count_in_text
from relgui.formats.parts.header import Header, is_header
from relgui.formats.parts.headings import VALUE_KINDS, full_scale, mentions_scale, unit_in
from relgui.formats.parts.labels import begins_as_total, names_result, names_total
from relgui.formats.parts.measures import bare_numbers, has_number, measure_in
from relgui.formats.rate_units import RateUnit
from relgui.laws import Exponential
from relgui.model.project import MAX_COUNT, Block
from relgui.model.records import MAX_TEXT
from relgui.model.validation import ENVIRONMENT, LOAD
from relgui.progress import checkpoint
from relgui.text.catalogue import N_, _
from relgui.text.units import time_unit

BLANK, TITLE, HEADER, TOTAL = N_("blank row"), N_("title row"), N_("header row"), N_("total row")
NO_UNITS, RESULT, ON_REQUEST = N_("quantity 0"), N_("result row"), N_("on request")

_NOTE = re.compile(r"\*|(notes?|примечани[ея]|прим)\b", re.IGNORECASE)
_PIECES = re.compile(r"(?<=\d) ?(шт|pcs?|ea)\.?$", re.IGNORECASE)


@dataclass(frozen=True)
class PartsLine:
    """One of `block`, `skipped` and `fault` is set. `number` is the row's, as the user sees it."""

    number: int
    cells: Row
    block: Block | None = None
    skipped: str = ""
    fault: str = ""

    def has_mark(self, mark: re.Pattern[str]) -> bool:
        return any(isinstance(cell, str) and mark.fullmatch(cell) for cell in self.cells)


@dataclass(frozen=True)
class RowReader:
    sheet: CellTable
    header: Header
    columns: Mapping[str, int]
    mark: str
    kept_rows: frozenset[int] = frozenset()
    # Whether the unit is itself a per cent, so that a cell of 0.5 % holds 0.5 of it.
    unit_is_percent: bool = False
    # The units of those cells that name none.
    unit: RateUnit | None = None
    repair_unit: RateUnit | None = None

    def lines(self, time: str, origin: str) -> Iterator[PartsLine]:
        other_header = 0
        for number, row in enumerate(self.sheet.rows, 1):
            checkpoint()
            reason = self._reason_to_skip(number - 1, row)
            if reason == HEADER:
                other_header = 0
            elif self._heads_other_table(row):
                other_header, reason = number, HEADER
            elif other_header and reason in ("", TITLE) and any(map(has_number, row)):
                fault = _("it is in another table, whose header is row {n}.", n=other_header)
                yield PartsLine(number, row, fault=fault)
                continue
            if reason:
                yield PartsLine(number, row, skipped=reason)
                continue
            try:
                block = self._block(row, time)
            except InputError as error:
                yield PartsLine(number, row, fault=str(error))
                continue
            source = block.source or _("{file}, row {n}", file=origin, n=number)
            yield PartsLine(number, row, replace(block, source=source[:MAX_TEXT]))

    def cells(self, column: int) -> list[Cell]:
        """Return a column's cells in the rows that are not skipped."""
        return [cell_at(row, column) for row in self._part_rows]

    def values(self) -> list[float]:
        """Return those values that name no unit of their own."""
        return list(map(self.value_in, bare_numbers(self.cells(self.columns["value"]))))

    def value_in(self, cell: Cell, unit: RateUnit | None = None) -> float:
        """Return the cell's number, converted to `unit` if the cell names another."""
        measure = measure_in(cell)
        value = measure.value(self.mark or ".")
        if unit and measure.unit:
            return measure.unit.converted(value, unit)
        if self.unit_is_percent and is_percentage(cell):
            return times_power(value, 2)
        return value

    @cached_property
    def counts_in_text(self) -> bool:
        """This is true if the quantities are counted from designators or names."""
        if "count" not in self.columns or self.header.kinds[self.columns["count"]] == "count":
            return False
        rows = self.sheet.rows[self.header.end :]
        return not holds_numbers([cell_at(row, self.columns["count"]) for row in rows])

    def text(self, row: Row, role: str) -> str:
        return cell_text(cell_at(row, self.columns.get(role)))

    @cached_property
    def _part_rows(self) -> list[Row]:
        rows = enumerate(self.sheet.rows)
        return [row for index, row in rows if not self._reason_to_skip(index, row)]

    def _heads_other_table(self, row: Row) -> bool:
        return not has_number(cell_at(row, self.columns.get("value"))) and is_header(row)

    def _reason_to_skip(self, index: int, row: Row) -> str:
        if not row:
            return BLANK
        texts = [cell_text(cell) for cell in row if cell != ""]
        if index < self.header.start:
            return TITLE
        if index < self.header.end:
            return HEADER
        if row in self.sheet.rows[self.header.start : self.header.end]:
            return HEADER
        # Russian forms number their columns under the headings.
        numbered = texts == [str(n) for n in range(1, len(self.header.headings) + 1)]
        if numbered and index == self.header.end > self.header.start and "name" in self.columns:
            return HEADER
        name, value = self.text(row, "name"), self.text(row, "value")
        if index + 1 in self.kept_rows:
            return ""
        labels = texts[0], name
        if any(map(names_total, labels)) or (not value and begins_as_total(name)):
            return TOTAL
        has_counts = "count" in self.columns and not self.counts_in_text
        is_whole_part = has_counts and value and self.text(row, "count")
        if not is_whole_part and len(texts) > 1 and names_result(name or texts[0]):
            return RESULT
        # In a list of two columns, a name alone is as likely a part that lacks its rate.
        alone = len(texts) == 1 and not value and not is_number(texts[0])
        if alone and (not name or has_counts or _NOTE.match(name)):
            return TITLE
        if self.text(row, "count") == "0":
            return NO_UNITS
        return ""

    def _block(self, row: Row, time: str) -> Block:
        if self.sheet.separator == ",":
            extra = row[self._width() :]
            if any(is_number(cell) or not mentions_scale(cell_text(cell)) for cell in extra):
                raise InputError(_("it has more cells than the header. Is a comma not quoted?"))
        name, value = self.text(row, "name"), self._number(row, "value")
        if "name" in self.columns and not name:
            raise self._cell_error("name", _("the cell is empty."))
        count = self._count(row)
        if not 1 <= count <= MAX_COUNT or count % 1:
            raise self._cell_error(
                "count", _("The number of units must be from 1 to {n}.", n=MAX_COUNT)
            )
        load, environment = (self._number(row, role) for role in FACTORS)
        for role, parameter, factor in zip(FACTORS, (LOAD, ENVIRONMENT), (load, environment)):
            if fault := parameter.fault(factor):
                raise self._cell_error(role, fault)
        life = None
        if "value" in self.columns:
            if self.header.kinds[self.columns["value"]] == "product":
                value /= count
            self._check_against_heading(row, value)
            life = self._law(row, "value", value, time)
        return Block(
            "",
            name[:MAX_TEXT],
            life=life,
            count=int(count),
            load=load,
            environment=environment,
            source=self.text(row, "source"),
            repair=self._repair(row, time),
            cost=self._cost(row),
        )

    def _law(self, row: Row, role: str, value: float, time: str) -> Exponential:
        column_unit = self.repair_unit if role == "repair" else self.unit
        unit = measure_in(cell_at(row, self.columns[role])).unit or column_unit
        assert unit
        if unit.time_for(time) != time:
            cause = _("“{a}” does not convert to “{b}”.", a=time_unit(unit.time), b=time_unit(time))
            raise self._cell_error(role, cause)
        try:
            return unit.law(value, time)
        except InputError as error:
            raise self._cell_error(role, str(error)) from None

    def _check_against_heading(self, row: Row, value: float) -> None:
        """Refuse “5 /h” under “λ·10⁶”, and “2e-6 h” under “λ”: either may mean two things."""
        column = self.columns["value"]
        own = measure_in(cell_at(row, column)).unit
        if not own or self.header.kinds[column] not in VALUE_KINDS:
            return
        headed = self._headed_unit
        may_be_scaled = headed.power and own == RateUnit(headed.time, 0, headed.mean)
        is_other_form = own.mean != headed.mean and value > 0 and own.hourly_rate(value) > 0.01
        if may_be_scaled or is_other_form:
            cause = _("“{text}” disagrees with the heading.", text=self.text(row, "value"))
            raise self._cell_error("value", cause)

    @cached_property
    def _headed_unit(self) -> RateUnit:
        column = self.columns["value"]
        is_mean = self.header.kinds[column] == "mean"
        return unit_in(self.header.headings[column]).unit or RateUnit(mean=is_mean)

    def _repair(self, row: Row, time: str) -> Exponential | None:
        if self.text(row, "repair") in EMPTY_CELLS:
            return None
        value = self._number(row, "repair")
        if value <= 0 or is_percentage(cell_at(row, self.columns["repair"])):
            raise self._cell_error("repair", _("a repair needs a time or a rate above 0."))
        return self._law(row, "repair", value, time)

    def _cost(self, row: Row) -> float | None:
        if "cost" not in self.columns:
            return None
        return cost_in(cell_at(row, self.columns["cost"]), self.mark)

    def _width(self) -> int:
        header = self.header
        if header.start < header.end:
            return len(self.sheet.rows[header.start])
        return len(header.headings)

    def _count(self, row: Row) -> float:
        if not self.counts_in_text:
            return self._number(row, "count")
        text = self.text(row, "count")
        count = count_in_text(text, self.header.kinds[self.columns["count"]] == "designator")
        if count is None:
            raise self._cell_error("count", _("“{text}” cannot be counted.", text=text[:60]))
        return count

    def _number(self, row: Row, role: str) -> float:
        """Return the number in a role's column, or 1 if the list has no such column."""
        if role not in self.columns:
            return 1
        cell = cell_at(row, self.columns[role])
        if cell == "":
            raise self._cell_error(role, _("the cell is empty."))
        if isinstance(cell, str) and not isinstance(cell, BareFormula):
            cell = _PIECES.sub("", cell)
        try:
            if role in ("value", "repair"):
                number = measure_in(cell).value(self.mark)
            else:
                number = cell_number(cell, self.mark)
        except InputError as error:
            raise self._cell_error(role, str(error)) from None
        if role in FACTORS and not is_percentage(cell):
            return number / full_scale(self.header.headings[self.columns[role]])
        if role == "value" and is_percentage(cell):
            return self.value_in(cell)
        return number

    def _cell_error(self, role: str, cause: str) -> InputError:
        column = self.header.title(self.columns[role])
        return InputError(_("column {column}: {cause}", column=column, cause=cause))


def rate_of(block: Block) -> float:
    """Return N·load·environment·λ, the failure rate of all the block's units in series."""
    return block.count * block.load * block.environment * unit_rate(block)


def unit_rate(block: Block) -> float:
    """Return the rate of one unit, as its row gives it."""
    assert block.life
    return block.life.constant_rate or 0
