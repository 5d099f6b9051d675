"""The list as it is read, against what else it says: its totals, N·λ, mean lives, designators."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from relgui.formats.cell_numbers import cell_text, is_ambiguous, rounding_of
from relgui.formats.cell_tables import cell_at
from relgui.formats.parts.designators import designator_count
from relgui.formats.parts.headings import HeadingUnit, unit_in
from relgui.formats.parts.measures import has_number, measure_in
from relgui.formats.parts.row_numbers import rows_text
from relgui.formats.parts.rows import TOTAL, PartsLine, RowReader, rate_of, unit_rate
from relgui.formats.parts.sums import RunningSums
from relgui.formats.rate_units import RateUnit
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import format_number

_ROW_TOLERANCE = 0.05
_TOTAL_TOLERANCE = 0.01


@dataclass
class CheckedTotals:
    """`wrong` says what is amiss with each total, by its row. `right` are totals of rates."""

    wrong: dict[int, str] = field(default_factory=dict)
    right: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class CrossCheck:
    """`unit` is that of the value column, and `time` is the blocks' unit of time."""

    reader: RowReader
    unit: RateUnit
    time: str

    def totals(self, lines: Sequence[PartsLine]) -> CheckedTotals:
        """A total is right if it sums a run of whole sections that ends or begins at it."""
        checked = self._totals_of_preceding(lines)
        if checked.wrong:
            reverse = self._totals_of_preceding(lines[::-1])
            checked.wrong = {n: text for n, text in checked.wrong.items() if n in reverse.wrong}
        return checked

    def row_mismatches(self, lines: Sequence[PartsLine]) -> Iterator[str]:
        header, columns = self.reader.header, self.reader.columns
        if products := self._other_columns("product"):
            # Of several, one may be before the factors and another after them.
            differing = [line for line in lines if all(self._differs(line, i) for i in products)]
            if differing:
                yield _(
                    "The list's own N·λ differs from this in rows {rows}.", rows=_rows(differing)
                )
        means = self._other_columns("mean")
        if means and not self.unit.mean:
            differing = [line for line in lines if all(self._differs(line, i) for i in means)]
            if differing:
                yield _(
                    "The mean lives in column {column} do not match the rates in rows {rows}.",
                    column=header.titles(means),
                    rows=_rows(differing),
                )
        if "count" in columns and not self.reader.counts_in_text:
            for column in header.columns_of("designator"):
                if differing := [line for line in lines if _has_more_designators(line, column)]:
                    yield _("Rows {rows} have more designators than parts.", rows=_rows(differing))

    def _totals_of_preceding(self, lines: Sequence[PartsLine]) -> CheckedTotals:
        checked, sums = CheckedTotals(), RunningSums()
        value_column = self.reader.columns["value"]
        for line in lines:
            if line.skipped == TOTAL:
                products = self._other_columns("product")
                filled = [i for i in [*products, value_column] if self._number(line, i)]
                if any(self._is_sum(line, i, sums) for i in filled):
                    checked.right.append(line.number)
                elif filled:
                    scale = self._unit_of(filled[0]) or self.unit
                    checked.wrong[line.number] = self._mismatch(
                        line, filled[0], self._in_unit(sums.weighted[-1], scale)
                    )
                elif self._is_wrong_count(line, sums):
                    column = self.reader.columns["count"]
                    checked.wrong[line.number] = self._mismatch(line, column, sums.counts[-1])
            sums.add(line)
        return checked

    def _is_sum(self, line: PartsLine, column: int, sums: RunningSums) -> bool:
        value = self._number(line, column)
        tolerance = _TOTAL_TOLERANCE + min(rounding_of(value), 0.1)
        unit = self._unit_of(column) or self.unit
        # A total is often given in plain 1/h, or in the unit that its label names.
        label = next((cell for cell in line.cells if isinstance(cell, str) and cell), "")
        labelled, stated = unit_in(label)
        units = [unit, RateUnit(unit.time)]
        if labelled and stated:
            units.append(labelled)
        return any(
            sums.breaks.intersection(
                sums.starts_of(self._rate(value, each), tolerance, column_sums)
            )
            for each in units
            for column_sums in (sums.weighted, sums.plain)
        )

    def _is_wrong_count(self, line: PartsLine, sums: RunningSums) -> bool:
        if "count" not in self.reader.columns:
            return False
        count = self._number(line, self.reader.columns["count"])
        return count > 1 and not sums.breaks.intersection(sums.starts_of(count, 0, sums.counts))

    def _mismatch(self, line: PartsLine, column: int, expected: float) -> str:
        return _(
            "The total in row {n}, column {column}, is {total}, but the parts above give {sum}.",
            n=line.number,
            column=self.reader.header.title(column),
            total=cell_text(cell_at(line.cells, column)),
            sum=format_number(expected),
        )

    def _differs(self, line: PartsLine, column: int) -> bool:
        value, unit = self._number(line, column), self._unit_of(column)
        if not line.block or not value or not unit:
            return False
        block, stated = line.block, self._rate(value, unit)
        given = self._number(line, self.reader.columns["value"])
        tolerance = _ROW_TOLERANCE + min(rounding_of(value), 0.5)
        if given < 1:  # a spreadsheet saves small rates as rounded as it shows them
            tolerance += min(rounding_of(given), 0.1)
        rates = [rate_of(block), block.count * unit_rate(block)]
        if unit.mean:
            rates.append(unit_rate(block))
        return not any(abs(rate - stated) <= tolerance * stated for rate in rates)

    def _other_columns(self, kind: str) -> list[int]:
        columns = self.reader.header.columns_of(kind)
        return [i for i in columns if i not in self.reader.columns.values()]

    def _unit_of(self, column: int) -> RateUnit | None:
        """An N·λ that names no unit is in that of λ."""
        header = self.reader.header
        if column == self.reader.columns["value"]:
            return self.unit
        own, stated = self._heading_units[column]
        if header.kinds[column] == "product" and not stated and not self.unit.mean:
            return self.unit
        if own and own.time_for(self.time) == self.time:
            return own
        return None

    @cached_property
    def _heading_units(self) -> list[HeadingUnit]:
        return list(map(unit_in, self.reader.header.headings))

    def _number(self, line: PartsLine, column: int) -> float:
        """Return the cell's number, or 0 if it has none that could be checked."""
        cell = cell_at(line.cells, column)
        if not has_number(cell) or (is_ambiguous(measure_in(cell).number) and not self.reader.mark):
            return 0
        value = self.reader.value_in(cell, self._unit_of(column) or self.unit)
        if 1e-100 < value < 1e100:
            return value
        return 0

    def _rate(self, value: float, unit: RateUnit) -> float:
        return unit.hourly_rate(value) * RateUnit(self.time).hours

    def _in_unit(self, rate: float, unit: RateUnit) -> float:
        ratio = rate / self._rate(1, unit)
        if unit.mean and ratio:
            return 1 / ratio
        return ratio


def _has_more_designators(line: PartsLine, column: int) -> bool:
    text = cell_text(cell_at(line.cells, column))
    # With one dash and no letters after it, С2-33 is as likely a type.
    is_type = re.fullmatch(r"\w+-\d+", text)
    return bool(line.block and not is_type and (designator_count(text) or 0) > line.block.count)


def _rows(lines: Sequence[PartsLine]) -> str:
    return listed(rows_text(line.number for line in lines).split(", "), 12)
