"""Rows that read as parts, but may not be parts, or may be counted in another row already."""

import math
import re
import statistics
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from relgui.formats.cell_numbers import cell_number, cell_text, is_number
from relgui.formats.parts.columns import FACTORS
from relgui.formats.parts.designators import is_designator
from relgui.formats.parts.labels import (
    has_total_word,
    is_remark,
    may_name_result,
    names_component,
    names_result,
)
from relgui.formats.parts.outline import depths_in, is_outline, members_by_depth
from relgui.formats.parts.row_numbers import rows_text
from relgui.formats.parts.rows import (
    BLANK,
    HEADER,
    RESULT,
    TITLE,
    TOTAL,
    Line,
    RowReader,
    rate_of,
    unit_rate,
)
from relgui.formats.parts.sums import unlabelled_sums
from relgui.formats.rate_units import RateUnit
from relgui.formats.tabular import cell_at
from relgui.laws import Exponential
from relgui.text.catalogue import N_, _
from relgui.text.lists import listed

# What the rows of each doubt are called, and why they are in doubt.
_TEXTS = {
    "hidden": (N_("Hidden rows"), N_("hidden in the worksheet, by hand or by a filter")),
    "unfitted": (N_("Parts not fitted"), N_("the part is marked as not fitted")),
    "assemblies": (
        N_("Assemblies"),
        N_("an assembly's rate may be the sum of its parts' on the next level, and count twice"),
    ),
    "repeats": (
        N_("Repeated rows"),
        N_("an earlier row's rate is repeated, as where failure modes share one part's rate"),
    ),
    "sums": (N_("Possible totals"), N_("the rate is the sum of the rows above or below")),
    "results": (
        N_("Possible results"),
        N_("by its name, its number or its place below the total, this may be a result"),
    ),
    "outliers": (N_("Unlikely rates"), N_("the rate is unlikely, and far above the others")),
}

_UNFITTED = re.compile(
    r"dn[pfi]|not? (fit|fitted|installed|populated|mounted)|do not (fit|install|populate|place)"
    r"|не (устанавл|установл|монтир)\w*\.?",
    re.IGNORECASE,
)
_ASSEMBLY_MARK = re.compile(r"(sub-?)?assembly|assy|сборка|сборочная единица", re.IGNORECASE)


@dataclass(frozen=True)
class RowDoubt:
    """Rows, by their numbers, that are to be either left out or taken as parts."""

    key: str
    rows: frozenset[int]

    @property
    def title(self) -> str:
        return _(_TEXTS[self.key][0])

    @property
    def reason(self) -> str:
        return _(_TEXTS[self.key][1])

    @property
    def question(self) -> str:
        rows = listed(rows_text(self.rows).split(", "), 12)
        return _("Leave out row {rows}? In doubt: {reason}.", rows=rows, reason=self.reason)


def assemblies_in(lines: Sequence[Line], reader: RowReader) -> dict[int, Sequence[int]]:
    """The indices of the rows under each assembly's row, where a column shows the hierarchy."""
    header = reader.header
    for column, kind in enumerate(header.kinds):
        is_name = column == reader.columns.get("name")
        if not is_name and kind not in (
            "level",
            "ordinal",
            "part",
            "designator",
            "code",
            "parent",
            "",
        ):
            continue
        if column in (reader.columns.get(role) for role in ("value", "count", *FACTORS)):
            continue
        texts = [cell_text(cell_at(line.cells, column)) for line in lines]
        texts[: header.end] = [""] * header.end
        if is_name:  # “1.2 Regulator”
            texts = [text.partition(" ")[0] for text in texts]
        if kind == "parent":
            return _members_by_parent(lines, texts)
        if kind == "level" or is_outline(list(filter(None, texts))):
            return dict(members_by_depth(depths_in(texts, kind == "level")))
    marks = [_has_mark(line, _ASSEMBLY_MARK) for line in lines]
    depths = [None if line.skipped else int(not mark) for line, mark in zip(lines, marks)]
    return dict(members_by_depth(depths))


def with_assembly_titles(
    lines: Sequence[Line], reader: RowReader, assemblies: Mapping[int, Sequence[int]]
) -> list[Line]:
    """An assembly with no rate only heads its parts, unless there are several of it."""
    found = list(lines)
    for index in assemblies:
        line = lines[index]
        if not line.fault or reader.text(line.cells, "value"):
            continue
        if reader.counts_in_text or reader.text(line.cells, "count") in ("", "1"):
            found[index] = Line(line.number, line.cells, skipped=TITLE)
        else:
            fault = _("the quantity of this assembly is not applied to the rows under it.")
            found[index] = Line(line.number, line.cells, fault=fault)
    return found


def with_lone_names_faulted(lines: Sequence[Line], reader: RowReader) -> list[Line]:
    """A name alone right under a part, in a list with no sections, is a part that lacks its data.

    Merged cells leave such rows when a workbook is saved as text.
    """
    body = [line for line in lines[reader.header.end :] if line.skipped not in (BLANK, HEADER)]
    found = list(lines)
    if not body or body[0].skipped == TITLE:
        return found
    for index in range(reader.header.end + 1, len(lines)):
        line, above = lines[index], found[index - 1]
        name = reader.text(line.cells, "name")
        if line.skipped == TITLE and name and not above.skipped and not is_remark(name):
            fault = _("it has a name, but no numbers. Were its cells merged with those above?")
            found[index] = Line(line.number, line.cells, fault=fault)
    return found


def row_doubts(
    lines: Sequence[Line],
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
    doubt("unfitted", {line.number for line in rest if _has_mark(line, _UNFITTED)})
    doubt("assemblies", set(_counted_in_assemblies(lines, assemblies)))
    doubt("repeats", set(_repeats(rest, reader)))
    doubt("results", set(_results(rest, reader, time, confirmed_rows)))
    doubt("sums", {number for number in unlabelled_sums(rest, reader) if number > confirmed_rows})
    doubt("outliers", {number for number in _outliers(rest, time) if number > confirmed_rows})
    return doubts


def _has_mark(line: Line, mark: re.Pattern[str]) -> bool:
    return any(isinstance(cell, str) and mark.fullmatch(cell) for cell in line.cells)


def _members_by_parent(lines: Sequence[Line], parents: Sequence[str]) -> dict[int, Sequence[int]]:
    members = defaultdict(list)
    for index, parent in enumerate(parents):
        if parent:
            members[parent].append(index)
    found: dict[int, Sequence[int]] = {}
    for index, line in enumerate(lines):
        for text in map(cell_text, line.cells[:3]):
            if text in members and text != parents[index] and not _is_later_number(line, text):
                found[index] = members[text]
    return found


def _is_later_number(line: Line, text: str) -> bool:
    """A number identifies a row only in its first cell. Further on it is a quantity or a rate."""
    return is_number(text) and cell_text(line.cells[0]) != text


def _counted_in_assemblies(
    lines: Sequence[Line], assemblies: Mapping[int, Sequence[int]]
) -> Iterator[int]:
    """The assemblies' rows; but where there are several of one, only its row counts them all."""
    inside: set[int] = set()
    waiting = [i for i in assemblies if (block := lines[i].block) and block.count > 1]
    while waiting:
        members = set(assemblies.get(waiting.pop(), ())) - inside
        inside |= members
        waiting += members
    yield from (index + 1 for index in inside)
    for index, rows in assemblies.items():
        block = lines[index].block
        if block and block.count == 1 and any(lines[i].block for i in rows):
            yield index + 1


def _repeats(lines: Sequence[Line], reader: RowReader) -> Iterator[int]:
    """Further rows of one part. Two rows that merely have one name and rate are two parts."""
    header, columns = reader.header, reader.columns
    if any(columns.get(role) in header.having("share") for role in FACTORS):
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
    designators, has_modes = header.having("designator"), bool(header.having("mode"))
    groups = defaultdict(list)
    section = 0
    for line in lines:
        section += line.skipped in (TITLE, TOTAL)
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


def _has_shares(group: Sequence[Line], reader: RowReader) -> bool:
    """Whether some other column adds up to a whole over these rows."""
    for column, kind in enumerate(reader.header.kinds):
        cells = [cell_at(line.cells, column) for line in group]
        is_free = kind in ("share", "factor", "") and column not in reader.columns.values()
        if is_free and all(map(is_number, cells)):
            total = sum(cell_number(cell, reader.mark or ".") for cell in cells)
            if any(math.isclose(total, whole, rel_tol=0.02) for whole in (1, 100)):
                return True
    return False


def _results(
    lines: Sequence[Line], reader: RowReader, time: str, confirmed_rows: int
) -> Iterator[int]:
    """Rows that are named as results, follow the last total, or hold the mean life of the rest."""
    parts = [line for line in lines if line.block]
    closing = [line.number for line in lines if line.skipped in (TOTAL, RESULT)]
    if closing and parts and parts[0].number < closing[-1]:
        ends = [line.number for line in lines if line.skipped == TOTAL] or closing
        after = [line for line in lines if line.number > ends[-1]]
        is_new_section = "count" in reader.columns and any(n.skipped == TITLE for n in after[:2])
        if not is_new_section and parts[0].number < ends[-1]:
            yield from (line.number for line in after)
    blocks = {line.number: line.block for line in lines if line.block}
    is_at_end, rest = True, sum(map(rate_of, blocks.values())) / RateUnit(time).hours
    for line in reversed(parts):
        block = blocks[line.number]
        rest -= rate_of(block) / RateUnit(time).hours
        if block.count > 1 or line.number < confirmed_rows:
            is_at_end = False
        elif is_at_end and line is not parts[0] and _may_be_result(line, reader, rest):
            yield line.number
        else:
            is_at_end = False
            is_total = has_total_word(block.name) and not names_component(block.name)
            if is_total or names_result(block.name):
                yield line.number


def _may_be_result(line: Line, reader: RowReader, hourly_rate_above: float) -> bool:
    """Whether it is named like a result, or holds the mean life of the rows above."""
    assert line.block and isinstance(line.block.life, Exponential)
    if may_name_result(line.block.name):
        return True
    value = reader.value_in(cell_at(line.cells, reader.columns["value"]))
    return line.block.life.mean is None and any(
        math.isclose(value * RateUnit(time).hours * hourly_rate_above, 1, rel_tol=0.002)
        for time in ("h", "yr")
    )


def _outliers(lines: Sequence[Line], time: str) -> Iterator[int]:
    """Parts that fail within 1,000 hours, and over 1,000 times as often as the median part."""
    hours = RateUnit(time).hours
    rates = {line.number: unit_rate(line.block) / hours for line in lines if line.block}
    if positive := [rate for rate in rates.values() if rate]:
        limit = max(1e-3, min(1000 * statistics.median_low(positive), 1))
        if statistics.median_low(positive) < limit:
            yield from (number for number, rate in rates.items() if rate > limit)
