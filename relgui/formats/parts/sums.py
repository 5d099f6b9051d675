"""Rows whose rate is the sum of the rows next to them, whatever they are called."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from relgui.formats.cell_numbers import rounding_of
from relgui.formats.cell_tables import cell_at
from relgui.formats.parts.designators import is_designator
from relgui.formats.parts.labels import (
    has_system_word,
    has_total_word,
    names_assembly,
    names_component,
)
from relgui.formats.parts.rows import (
    NO_UNITS,
    ON_REQUEST,
    TOTAL,
    PartsLine,
    RowReader,
    rate_of,
    unit_rate,
)
from relgui.progress import checkpoint

_SHORT_LIST = 60


@dataclass
class RunningSums:
    """These are the sums of N·λ, of λ and of N over the first 0, 1, 2… parts.

    `breaks` are the numbers of parts after which a section ends.
    """

    weighted: list[float] = field(default_factory=lambda: [0.0])
    plain: list[float] = field(default_factory=lambda: [0.0])
    counts: list[float] = field(default_factory=lambda: [0.0])
    breaks: set[int] = field(default_factory=lambda: {0})
    last_break: int = 0

    @property
    def length(self) -> int:
        return len(self.counts) - 1

    def add(self, line: PartsLine) -> None:
        if block := line.block:
            self.weighted.append(self.weighted[-1] + rate_of(block))
            self.plain.append(self.plain[-1] + unit_rate(block))
            self.counts.append(self.counts[-1] + block.count)
        elif _is_break(line):
            self.end_section()

    def end_section(self) -> None:
        self.last_break = self.length
        self.breaks.add(self.length)

    def starts_of(self, total: float, tolerance: float, sums: list[float]) -> list[int]:
        """Return where the last parts begin that add up to the total, to a relative tolerance."""
        margin = total * max(tolerance, 1e-7)
        nearest = bisect_left(sums, sums[-1] - total)
        starts = sorted({0, self.last_break, max(nearest - 1, 0), nearest})
        return [i for i in starts if i < self.length and abs(sums[-1] - sums[i] - total) <= margin]


def with_totals_found(lines: Sequence[PartsLine], kept_rows: frozenset[int]) -> list[PartsLine]:
    """A row such as “PSU total” is a total if it has the sum of the parts above it."""
    revised, sums = [], RunningSums()
    for line in lines:
        block = line.block
        is_named = block and (has_total_word(block.name) or has_system_word(block.name))
        if block and is_named and line.number not in kept_rows:
            starts = [
                start
                for column in (sums.weighted, sums.plain)
                for start in sums.starts_of(unit_rate(block), 0.02, column)
                # A “Cooling system” may well have the rate of the one row above it.
                if sums.length - start > 1 or has_total_word(block.name)
            ]
            if sums.breaks.intersection(starts):
                line = PartsLine(line.number, line.cells, skipped=TOTAL)
        sums.add(line)
        revised.append(line)
    return revised


def unlabelled_sums(lines: Sequence[PartsLine], reader: RowReader) -> set[int]:
    """Return the numbers of the rows that seem to sum those above them, or else those below."""
    below = set(_sums_of_preceding(lines, reader)) | _chained_sums(lines)
    rest = [line for line in reversed(lines) if line.number not in below]
    return below | set(_sums_of_preceding(rest, reader)) | _chained_sums(rest)


def _sums_of_preceding(lines: Sequence[PartsLine], reader: RowReader) -> Iterator[int]:
    sums, part_count = RunningSums(), sum(bool(line.block) for line in lines)
    for index, line in enumerate(lines):
        checkpoint()
        ends_section = index + 1 == len(lines) or _is_break(lines[index + 1])
        if line.block and _is_sum(line, reader, sums, ends_section, part_count):
            yield line.number
            sums.end_section()
        else:
            sums.add(line)


def _is_sum(
    line: PartsLine, reader: RowReader, sums: RunningSums, ends_section: bool, part_count: int
) -> bool:
    """Round numbers often add up by chance, so a sum needs three further signs of being one."""
    block = line.block
    assert block
    rate = unit_rate(block)
    is_long = part_count > _SHORT_LIST
    if is_long and sums.plain[-1] - sums.plain[sums.last_break] > 2 * rate_of(block):
        return False
    value = reader.value_in(cell_at(line.cells, reader.columns["value"]))
    is_assembly, has_many_digits = names_assembly(block.name), float(f"{value:.2g}") != value
    tolerance = min(rounding_of(value), 0.02 if is_assembly else 0.002)
    starts = sums.starts_of(rate, tolerance, sums.weighted) + sums.starts_of(
        rate, tolerance, sums.plain
    )
    for start in starts + sums.starts_of(rate_of(block), tolerance, sums.weighted):
        members, begins_section = sums.length - start, start in sums.breaks
        if members < 2 or (is_long and not begins_section):
            continue
        if not (begins_section or ends_section or has_many_digits):
            continue
        signs = [
            begins_section,
            ends_section,
            has_many_digits,
            members > 2,
            members == part_count - 1,
        ]
        score = signs.count(True)
        if is_assembly:
            score += 2
        if names_component(block.name):
            score -= 2
        if is_designator(block.name):
            score -= 1
        if block.count > 1:
            if block.count == sums.counts[-1] - sums.counts[start]:
                score += 2
            else:
                score -= 1
        if score >= 3:
            return True
    return False


def _chained_sums(lines: Sequence[PartsLine]) -> set[int]:
    """Find sums that cut the list into groups from its start. Two in a row are no coincidence."""
    sum_rows, total, members = set(), 0.0, 0
    for line in lines:
        if block := line.block:
            if members > 1 and total and abs(unit_rate(block) - total) <= 1e-3 * total:
                sum_rows.add(line.number)
                total, members = 0.0, 0
            else:
                total, members = total + rate_of(block), members + 1
    if len(sum_rows) < 2:
        return set()
    return sum_rows


def _is_break(line: PartsLine) -> bool:
    return bool(line.skipped) and line.skipped not in (NO_UNITS, ON_REQUEST)
