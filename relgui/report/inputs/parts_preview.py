"""A parts list as it was understood: its rows, the choices made, and notes."""

import math
from collections.abc import Iterable, Iterator, Sequence

from relgui.editing.importing import NameMatches
from relgui.formats.cell_numbers import cell_text
from relgui.formats.cell_tables import CellTable, cell_at
from relgui.formats.choices import ROLES
from relgui.formats.parts.columns import FACTORS, OPTIONAL_DATA
from relgui.formats.parts.headings import full_scale
from relgui.formats.parts.measures import own_units
from relgui.formats.parts.reading import PartsList
from relgui.formats.parts.row_numbers import rows_text
from relgui.formats.parts.rows import BLANK, HEADER, PartsLine, rate_of
from relgui.report.document.parts import Table
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import NO_VALUE, format_number
from relgui.text.units import rate_unit, time_unit

_MAX_BAD_ROWS = 20
_MAX_RAW_ROWS = 1000


def parts_choices(parts: PartsList) -> list[str]:
    choices = []
    if parts.sheet.name:
        choices.append(f"{_('Worksheet')}: {parts.sheet.name}")
    for role, title in ROLES.items():
        if role in parts.columns:
            choices.append(f"{_(title)}: {parts.header.title(parts.columns[role])}")
    if parts.unit and not parts.has_units_in_cells("value"):
        choices.append(f"{_('Unit')}: {parts.unit.title}")
    if parts.repair_unit and not parts.has_units_in_cells("repair"):
        choices.append(f"{_('Unit of repair')}: {parts.repair_unit.repair_title}")
    return choices


def bad_rows(lines: Sequence[PartsLine]) -> list[str]:
    messages = [
        _("Row {n}, {cause}", n=line.number, cause=line.fault) for line in lines[:_MAX_BAD_ROWS]
    ]
    if rest := lines[_MAX_BAD_ROWS:]:
        messages.append(_("More bad rows: {rows}.", rows=_row_numbers(rest)))
    return messages


def parts_table(parts: PartsList) -> Table:
    if not parts.lines:
        return _cells_table(parts)
    shown_roles = "name", "count", "value", *FACTORS, *OPTIONAL_DATA
    roles = [role for role in shown_roles if role in parts.columns]
    lines = [line for line in parts.lines if line.skipped not in (BLANK, HEADER)]
    doubted = {number: doubt.title for doubt in parts.open_doubts for number in doubt.rows}

    def shown(line: PartsLine, role: str) -> str:
        if role == "count" and parts.counts_in_text:
            if not line.block:
                return ""
            return str(line.block.count)
        if role == "cost" and line.block:
            return format_number(line.block.cost, 12)
        if role == "repair" and line.block:
            if not line.block.repair:
                return NO_VALUE
            return format_number(1 / (line.block.repair.constant_rate or math.nan))
        return cell_text(cell_at(line.cells, parts.columns[role]))

    def remark(line: PartsLine) -> str:
        if line.skipped:
            return _("skipped: {reason}", reason=_(line.skipped))
        if line.number in doubted:
            return _("in doubt: {reason}", reason=doubted[line.number].lower())
        return line.fault

    rows = [
        (
            str(line.number),
            *(shown(line, role) for role in roles),
            format_number(rate_of(line.block)) if line.block and line.block.life else "",
            remark(line),
        )
        for line in lines
    ]
    titles = {role: _(ROLES[role]) for role in roles}
    if parts.unit and not own_units(parts.cells("value")):
        titles["value"] = parts.unit.title
    if "repair" in titles:
        titles["repair"] = _("MTTR, {unit}", unit=time_unit(parts.time_unit))
    header = _("Row"), *titles.values(), f"N·λ, {rate_unit(parts.time_unit)}", _("Remark")
    marked = {i for i, line in enumerate(lines) if line.fault or line.number in doubted}
    return Table(header, rows, len(header), marked=marked)


def _cells_table(parts: PartsList) -> Table:
    """Return the sheet's cells as they stand, for a list whose rows could not be read."""
    columns = range(len(parts.header.headings))
    rows = [
        (str(number), *(cell_text(cell_at(row, i)) for i in columns))
        for number, row in enumerate(parts.sheet.rows[:_MAX_RAW_ROWS], 1)
        if row and not parts.header.start < number <= parts.header.end
    ]
    return Table((_("Row"), *map(parts.header.title, columns)), rows, len(columns) + 1)


def parts_notes(parts: PartsList, sheets: Sequence[CellTable]) -> Iterator[str]:
    header, unit = parts.header, parts.unit
    if parts.blocks and unit:
        yield _(
            "Blocks: {blocks}; parts: {parts}; in series, λ = {rate} {unit}.",
            blocks=len(parts.blocks),
            parts=sum(block.count for block in parts.blocks),
            rate=format_number(parts.rate),
            unit=rate_unit(parts.time_unit),
        )
        value = header.title(parts.columns["value"])
        if parts.unit_is_assumed:
            yield _(
                "Column {column} names no unit. It is read as {unit}.",
                column=value,
                unit=unit.title,
            )
        if header.kinds[parts.columns["value"]] == "product" and "count" in parts.columns:
            yield _("Column {column} is N·λ, so it is divided by N.", column=value)
        if own_units(parts.cells("value")):
            yield _("A cell that names its unit is read in that unit.")
        elif unit.time != parts.time_unit:
            from_unit, to_unit = time_unit(unit.time), time_unit(parts.time_unit)
            yield _("Time is converted from “{a}” to “{b}”.", a=from_unit, b=to_unit)
        yield from _reading_notes(parts)
    if parts.blocks:
        yield from _repair_and_cost_notes(parts)
    yield from bad_rows(parts.bad)
    for reason in dict.fromkeys(line.skipped for line in parts.lines if line.skipped):
        rows = _row_numbers(line for line in parts.lines if line.skipped == reason)
        yield _("Row {rows}: skipped ({reason}).", reason=_(reason), rows=rows)
    filled = {
        i for line in parts.lines if line.block for i, cell in enumerate(line.cells) if cell != ""
    }
    filled |= {i for i, heading in enumerate(header.headings) if heading}
    unused = sorted(filled - set(parts.columns.values()))
    if unused and parts.lines:
        yield _("Columns that are not used: {columns}.", columns=header.titles(unused))
    if others := [sheet.name for sheet in sheets if sheet is not parts.sheet]:
        yield _("Worksheets that are not used: {names}.", names=listed(others))
    if parts.mark:
        yield _("The decimal mark is taken to be “{mark}”.", mark=parts.mark)
    if parts.sheet.guessed_encoding:
        yield _("The encoding is taken to be {name}.", name=parts.sheet.guessed_encoding)


def _reading_notes(parts: PartsList) -> Iterator[str]:
    header, columns = parts.header, parts.columns
    if parts.counts_in_text:
        title = header.title(columns["count"])
        yield _("The quantities are counted from the text of column {column}.", column=title)
    for role in FACTORS:
        if role not in columns:
            continue
        scale = full_scale(header.headings[columns[role]])
        if scale > 1:
            title = header.title(columns[role])
            yield _("In column {column}, {n} is a factor of 1.", column=title, n=scale)
    spanned = {
        index + 1
        for merged in parts.sheet.merged
        if len(merged.rows) > 1 and merged.columns.start in columns.values()
        for index in merged.rows[: len(parts.lines)]
    }
    if merged_rows := [line for line in parts.lines if line.block and line.number in spanned]:
        rows = _row_numbers(merged_rows)
        yield _("A merged cell holds for each row that it spans: {rows}.", rows=rows)
    if zeros := [line for line in parts.lines if line.block and not rate_of(line.block)]:
        yield _("Row {rows}: the rate is 0, so the part never fails.", rows=_row_numbers(zeros))
    yield from parts.mismatches
    if parts.right_totals:
        yield _("The list's own total agrees, in row {rows}.", rows=rows_text(parts.right_totals))


def _repair_and_cost_notes(parts: PartsList) -> Iterator[str]:
    header, columns = parts.header, parts.columns
    if parts.repair_unit and parts.repair_unit_is_assumed:
        yield _(
            "Column {column} names no unit. It is read as {unit}.",
            column=header.title(columns["repair"]),
            unit=parts.repair_unit.repair_title,
        )
    unrepaired = [line for line in parts.lines if line.block and not line.block.repair]
    if "repair" in columns and unrepaired:
        yield _("Row {rows}: no repair time is given.", rows=_row_numbers(unrepaired))
    if "cost" not in columns:
        return
    if any(block.count > 1 for block in parts.blocks):
        title = header.title(columns["cost"])
        yield _("Column {column} is read as the cost of one unit.", column=title)
    if unpriced := [line for line in parts.lines if line.block and line.block.cost is None]:
        yield _("Row {rows}: no cost can be read.", rows=_row_numbers(unpriced))


def match_notes(matches: NameMatches) -> Iterator[str]:
    yield _("Names that are matched and updated: {n}.", n=len(matches.updated))
    if matches.evidenced:
        names = ", ".join(matches.evidenced)
        yield _("Not updated, as their laws come from evidence: {names}.", names=names)
    if matches.unmatched:
        yield _("No block has these names: {names}.", names=", ".join(matches.unmatched))
    if matches.ambiguous:
        names = ", ".join(dict.fromkeys(matches.ambiguous))
        yield _("Not updated, as several blocks or rows have the name: {names}.", names=names)


def _row_numbers(lines: Iterable[PartsLine]) -> str:
    return rows_text(line.number for line in lines)
