"""Rows that read as parts, but may not be parts, or may be counted in another row already."""

import math
import re
import statistics
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from relgui.formats.cell_numbers import cell_number, cell_text, is_number
from relgui.formats.cell_tables import cell_at
from relgui.formats.parts.assemblies import counted_in_assemblies
from relgui.formats.parts.columns import FACTORS
from relgui.formats.parts.designators import is_designator
from relgui.formats.parts.labels import (
    has_total_word,
    is_remark,
    may_name_result,
    names_component,
    names_result,
)
from relgui.formats.parts.row_numbers import rows_text
from relgui.formats.parts.rows import (
    BLANK,
    HEADER,
    RESULT,
    TITLE,
    TOTAL,
    PartsLine,
    RowReader,
    rate_of,
    unit_rate,
)
from relgui.formats.parts.sums import unlabelled_sums
from relgui.formats.rate_units import RateUnit
from relgui.laws import Exponential
from relgui.text.catalogue import N_, _
from relgui.text.lists import listed


class _DoubtText(NamedTuple):
    title: str
    reason: str


# What the rows of each doubt are called, and why they are in doubt.
_TEXTS = {
    "hidden": _DoubtText(N_("Hidden rows"), N_("hidden in the worksheet, by hand or by a filter")),
    "unfitted": _DoubtText(N_("Parts not fitted"), N_("the part is marked as not fitted")),
    "assemblies": _DoubtText(
        N_("Assemblies"),
        N_("an assembly's rate may be the sum of its parts' on the next level, and count twice"),
    ),
    "repeats": _DoubtText(
        N_("Repeated rows"),
        N_("an earlier row's rate is repeated, as where failure modes share one part's rate"),
    ),
    "sums": _DoubtText(N_("Possible totals"), N_("the rate is the sum of the rows above or below")),
    "results": _DoubtText(
        N_("Possible results"),
        N_("by its name, its number or its place below the total, this may be a result"),
    ),
    "outliers": _DoubtText(
        N_("Unlikely rates"), N_("the rate is unlikely, and far above the others")
    ),
}

_UNFITTED = re.compile(
    r"dn[pfi]|not? (fit|fitted|installed|populated|mounted)|do not (fit|install|populate|place)"
    r"|не (устанавл|установл|монтир)\w*\.?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class RowDoubt:
    """A doubt names rows, by their numbers, that are to be either left out or taken as parts."""

    key: str
    rows: frozenset[int]

    @property
    def title(self) -> str:
        return _(_TEXTS[self.key].title)

    @property
    def reason(self) -> str:
        return _(_TEXTS[self.key].reason)

    @property
    def question(self) -> str:
        rows = listed(rows_text(self.rows).split(", "), 12)
        return _("Leave out row {rows}? In doubt: {reason}.", rows=rows, reason=self.reason)


def with_lone_names_faulted(lines: Sequence[PartsLine], reader: RowReader) -> list[PartsLine]:
    """A name alone right under a part, in a list with no sections, is a part that lacks its data.

    Merged cells leave such rows when a workbook is saved as text.
    """
    body = [line for line in lines[reader.header.end :] if line.skipped not in (BLANK, HEADER)]
    revised = list(lines)
    if not body or body[0].skipped == TITLE:
        return revised
    for index in range(reader.header.end + 1, len(lines)):
        line, above = lines[index], revised[index - 1]
        name = reader.text(line.cells, "name")
        if line.skipped == TITLE and name and not above.skipped and not is_remark(name):
            fault = _("it has a name, but no numbers. Were its cells merged with those above?")
            revised[index] = PartsLine(line.number, line.cells, fault=fault)
    return revised


def row_doubts(
    lines: Sequence[PartsLine],
    reader: RowReader,
    assemblies: Mapping[int, Sequence[int]],
    time: str,
    confirmed_rows: int,
) -> list[RowDoubt]:
    """Each row is in one doubt at most. The list's own total confirms its first rows."""
    doubts: list[RowDoubt] = []
    rest = list(lines)

    def doubt(key: str, numbers: set[int]) -> None:
        rows = frozenset(line.number for line in rest if line.block and line.number in numbers)
        if rows:
            doubts.append(RowDoubt(key, rows))
            rest[:] = [line for line in rest if line.number not in rows]

    doubt("hidden", {index + 1 for index in reader.sheet.hidden_rows})
    doubt("unfitted", {line.number for line in rest if line.has_mark(_UNFITTED)})
    doubt("assemblies", set(counted_in_assemblies(lines, assemblies)))
    doubt("repeats", set(_repeats(rest, reader)))
    doubt("results", set(_results(rest, reader, time, confirmed_rows)))
    doubt("sums", {number for number in unlabelled_sums(rest, reader) if number > confirmed_rows})
    doubt("outliers", {number for number in _outliers(rest, time) if number > confirmed_rows})
    return doubts


def _repeats(lines: Sequence[PartsLine], reader: RowReader) -> Iterator[int]:
    """Yield the further rows of one part. Two rows with merely one name and rate are two parts."""
    header, columns = reader.header, reader.columns
    if any(columns.get(role) in header.columns_of("share") for role in FACTORS):
        return
    spanned = {
        role: {
            row + 1
            for merged in reader.sheet.merged
            if merged.columns.start == columns.get(role)
            for row in merged.rows[1 : len(reader.sheet.rows)]
        }
        for role in ("name", "value")
    }
    if header.kinds[columns["value"]] == "product":
        yield from spanned["value"]
    yield from spanned["name"] & spanned["value"]
    designators, has_modes = header.columns_of("designator"), bool(header.columns_of("mode"))
    groups = defaultdict(list)
    section = 0
    for line in lines:
        if line.skipped in (TITLE, TOTAL):
            section += 1
        if line.block:
            marks = tuple(cell_text(cell_at(line.cells, i)) for i in designators)
            groups[section, line.block.name, marks, unit_rate(line.block)].append(line)
    for (_section, name, marks, _rate), group in groups.items():
        if len(group) == 1 or not (name or any(marks)):
            continue
        is_run = group[-1].number - group[0].number < len(group)
        is_one_part = is_run and (any(marks) or is_designator(name))
        if has_modes or is_one_part or _has_shares(group, reader):
            yield from (line.number for line in group[1:])


def _has_shares(group: Sequence[PartsLine], reader: RowReader) -> bool:
    """Tell whether some other column adds up to a whole over these rows."""
    for column, kind in enumerate(reader.header.kinds):
        cells = [cell_at(line.cells, column) for line in group]
        is_free = kind in ("share", "factor", "") and column not in reader.columns.values()
        if is_free and all(map(is_number, cells)):
            total = sum(cell_number(cell, reader.mark or ".") for cell in cells)
            if any(math.isclose(total, whole, rel_tol=0.02) for whole in (1, 100)):
                return True
    return False


def _results(
    lines: Sequence[PartsLine], reader: RowReader, time: str, confirmed_rows: int
) -> Iterator[int]:
    """Yield rows that are named as results, follow the last total, or hold the rest's mean life."""
    parts = [line for line in lines if line.block]
    closing = [line.number for line in lines if line.skipped in (TOTAL, RESULT)]
    if closing and parts and parts[0].number < closing[-1]:
        ends = [line.number for line in lines if line.skipped == TOTAL] or closing
        after = [line for line in lines if line.number > ends[-1]]
        is_new_section = "count" in reader.columns and any(
            later.skipped == TITLE for later in after[:2]
        )
        if not is_new_section and parts[0].number < ends[-1]:
            yield from (line.number for line in after)
    blocks = {line.number: line.block for line in lines if line.block}
    is_at_end, rate_above = True, sum(map(rate_of, blocks.values())) / RateUnit(time).hours
    for line in reversed(parts):
        block = blocks[line.number]
        rate_above -= rate_of(block) / RateUnit(time).hours
        if block.count > 1 or line.number < confirmed_rows:
            is_at_end = False
        elif is_at_end and line is not parts[0] and _may_be_result(line, reader, rate_above):
            yield line.number
        else:
            is_at_end = False
            is_total = has_total_word(block.name) and not names_component(block.name)
            if is_total or names_result(block.name):
                yield line.number


def _may_be_result(line: PartsLine, reader: RowReader, hourly_rate_above: float) -> bool:
    """Tell whether a row is named like a result, or holds the mean life of the rows above."""
    assert line.block and isinstance(line.block.life, Exponential)
    if may_name_result(line.block.name):
        return True
    value = reader.value_in(cell_at(line.cells, reader.columns["value"]))
    return line.block.life.mean is None and any(
        math.isclose(value * RateUnit(time).hours * hourly_rate_above, 1, rel_tol=0.002)
        for time in ("h", "yr")
    )


def _outliers(lines: Sequence[PartsLine], time: str) -> Iterator[int]:
    """Yield parts that fail within 1,000 hours, and over 1,000 times as often as the median one."""
    hours = RateUnit(time).hours
    rates = {line.number: unit_rate(line.block) / hours for line in lines if line.block}
    if positive := [rate for rate in rates.values() if rate]:
        limit = max(1e-3, min(1000 * statistics.median_low(positive), 1))
        if statistics.median_low(positive) < limit:
            yield from (number for number, rate in rates.items() if rate > limit)
