"""Each row of a list: a part, a row that is skipped and why, or a bad row and its fault."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.formats.cell_numbers import cell_number, cell_text, is_number
from relgui.formats.parts.columns import FACTORS, Header
from relgui.formats.rate_units import RateUnit
from relgui.formats.tabular import Row, Sheet, cell_at
from relgui.model.faults import ENVIRONMENT, LOAD
from relgui.model.project import MAX_COUNT, MAX_TEXT, Block
from relgui.progress import checkpoint
from relgui.text.catalogue import N_, _

BLANK, TITLE, HEADER, TOTAL = N_("blank row"), N_("title row"), N_("header row"), N_("total row")
NO_UNITS = N_("quantity 0")

_TOTAL = re.compile(
    r"(итого?|всего|sub-?total|grand total|сумма(рная)?|totals? (for|of|fail\w+|rate))\b.*"
    r"|(totals?|sum|σ|∑)\W*",
    re.IGNORECASE,
)
_MAYBE_TOTAL = re.compile(r"\b(totals?|sum|system|итого|всего|система)\b", re.IGNORECASE)
_PIECES = re.compile(r"(?<=\d) ?(шт|pcs?|ea)\.?$", re.IGNORECASE)


@dataclass(frozen=True)
class Line:
    """One of `block`, `skipped` and `fault` is set. `number` is the row's, as the user sees it."""

    number: int
    cells: Row
    block: Block | None = None
    skipped: str = ""
    fault: str = ""


@dataclass(frozen=True)
class RowReader:
    sheet: Sheet
    header: Header
    columns: Mapping[str, int]
    mark: str

    def lines(self, unit: RateUnit, time: str, origin: str) -> Iterator[Line]:
        for number, row in enumerate(self.sheet.rows, 1):
            checkpoint()
            if reason := self._reason_to_skip(number - 1, row):
                yield Line(number, row, skipped=reason)
                continue
            try:
                block = self._block(row, unit, time)
            except InputError as error:
                yield Line(number, row, fault=str(error))
                continue
            source = block.source or _("{file}, row {n}", file=origin, n=number)
            yield Line(number, row, replace(block, source=source[:MAX_TEXT]))

    def values(self) -> list[float]:
        rows = (r for i, r in enumerate(self.sheet.rows) if not self._reason_to_skip(i, r))
        cells = (cell_at(row, self.columns["value"]) for row in rows)
        return [cell_number(cell, self.mark or ".") for cell in cells if is_number(cell)]

    def _reason_to_skip(self, index: int, row: Row) -> str:
        if not row:
            return BLANK
        texts = [cell_text(cell) for cell in row if cell != ""]
        if index < self.header.end:
            return TITLE if index < self.header.start else HEADER
        if self.header.start < self.header.end and row == self.sheet.rows[self.header.start]:
            return HEADER
        # Russian forms number their columns under the headings.
        numbered = texts == [str(n) for n in range(1, len(self.header.headings) + 1)]
        if numbered and index == self.header.end > self.header.start and "name" in self.columns:
            return HEADER
        name, value = self._text(row, "name"), self._text(row, "value")
        labels = texts[0], name
        if any(map(_TOTAL.fullmatch, labels)) or (not value and _MAYBE_TOTAL.match(name)):
            return TOTAL
        # In a list of two columns, a name alone is as likely a part that lacks its rate.
        alone = len(texts) == 1 and not value and not is_number(texts[0])
        if alone and (not name or "count" in self.columns):
            return TITLE
        return NO_UNITS if self._text(row, "count") == "0" else ""

    def _block(self, row: Row, unit: RateUnit, time: str) -> Block:
        if self.sheet.separator == "," and len(row) > self._width():
            raise InputError(_("it has more cells than the header. Is a comma not quoted?"))
        name, value = self._text(row, "name"), self._number(row, "value")
        if "name" in self.columns and not name:
            raise self._fault("name", _("the cell is empty."))
        count = self._number(row, "count")
        if not 1 <= count <= MAX_COUNT or count % 1:
            raise self._fault("count", _("The number of units must be from 1 to {n}.", n=MAX_COUNT))
        factors = [self._number(row, role) for role in FACTORS]
        for role, parameter, factor in zip(FACTORS, (LOAD, ENVIRONMENT), factors):
            if fault := parameter.fault(factor):
                raise self._fault(role, fault)
        if self.header.kinds[self.columns["value"]] == "product":
            value /= count
        try:
            life = unit.law(value, time)
        except InputError as error:
            raise self._fault("value", str(error)) from None
        return Block(
            "",
            name[:MAX_TEXT],
            life=life,
            count=int(count),
            load=factors[0],
            environment=factors[1],
            source=self._text(row, "source"),
        )

    def _width(self) -> int:
        header = self.header
        return len(self.sheet.rows[header.start] if header.start < header.end else header.headings)

    def _text(self, row: Row, role: str) -> str:
        return cell_text(cell_at(row, self.columns.get(role)))

    def _number(self, row: Row, role: str) -> float:
        """1 where the list has no such column."""
        if role not in self.columns:
            return 1
        cell = cell_at(row, self.columns[role])
        if cell == "":
            raise self._fault(role, _("the cell is empty."))
        try:
            return cell_number(_PIECES.sub("", cell) if isinstance(cell, str) else cell, self.mark)
        except InputError as error:
            raise self._fault(role, str(error)) from None

    def _fault(self, role: str, cause: str) -> InputError:
        column = self.header.title(self.columns[role])
        return InputError(_("column {column}: {cause}", column=column, cause=cause))


def rate_of(block: Block) -> float:
    """Of all its units, under their load."""
    assert block.life
    return block.count * block.load * block.environment * (block.life.constant_rate or 0)


def with_totals_found(lines: list[Line]) -> list[Line]:
    """A row such as “PSU total” is a total if it has the sum of the parts above it."""
    found, sums = [], [(0.0, 0.0, 0), (0.0, 0.0, 0)]  # since the start, and since the last total
    for line in lines:
        if (block := line.block) and block.life:
            rate = block.life.constant_rate or 0
            if _MAYBE_TOTAL.search(block.name) and any(
                math.isclose(rate, whole, rel_tol=0.02)
                or math.isclose(rate, plain, rel_tol=0.02)
                or block.count == count > 1
                for whole, plain, count in sums
            ):
                line = Line(line.number, line.cells, skipped=TOTAL)
            else:
                sums = [(w + rate_of(block), p + rate, n + block.count) for w, p, n in sums]
        if line.skipped == TOTAL:
            sums[1] = 0, 0, 0
        found.append(line)
    return found
