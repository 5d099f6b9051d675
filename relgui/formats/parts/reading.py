"""A parts list as it is understood, with what must be asked before it can be trusted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from relgui.errors import InputError
from relgui.formats.cell_numbers import cell_number, decimal_mark, is_ambiguous
from relgui.formats.cell_tables import Cell, CellTable, cell_at
from relgui.formats.choices import MARKS, ImportChoices
from relgui.formats.parts.assemblies import assemblies_in, with_assembly_titles
from relgui.formats.parts.checks import CrossCheck
from relgui.formats.parts.columns import FACTORS, OPTIONAL_DATA, ColumnRoles
from relgui.formats.parts.costs import without_currency
from relgui.formats.parts.doubts import RowDoubt, row_doubts, with_lone_names_faulted
from relgui.formats.parts.header import Header, header_of
from relgui.formats.parts.measures import bare_numbers, measure_in, own_units
from relgui.formats.parts.row_numbers import rows_from, rows_text
from relgui.formats.parts.rows import ON_REQUEST, PartsLine, RowReader, rate_of, unit_rate
from relgui.formats.parts.sums import with_totals_found
from relgui.formats.parts.units import DetectedUnit, detect_repair_unit, detect_unit
from relgui.formats.rate_units import RateUnit, unit_from
from relgui.model.project import Block
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.units import TIME_UNITS, time_unit

_MAX_MISMATCHES = 3


@dataclass
class PartsList:
    """`questions` are keyed by the role, the choice or the doubt that they are about.

    There are `lines` once the columns and the unit are settled. `doubts` include the answered ones.
    `mismatches` say where the list contradicts itself, and `right_totals` are the rows that agree.
    """

    sheet: CellTable
    header: Header
    columns: dict[str, int]
    questions: dict[str, str]
    unit: RateUnit | None = None
    unit_is_assumed: bool = False
    repair_unit: RateUnit | None = None
    repair_unit_is_assumed: bool = False
    counts_in_text: bool = False
    time_unit: str = "h"
    mark: str = ""
    lines: Sequence[PartsLine] = field(default_factory=list)
    doubts: Sequence[RowDoubt] = ()
    open_doubts: Sequence[RowDoubt] = ()
    mismatches: Sequence[str] = ()
    right_totals: Sequence[int] = ()

    @property
    def blocks(self) -> list[Block]:
        return [line.block for line in self.lines if line.block]

    @property
    def bad(self) -> list[PartsLine]:
        return [line for line in self.lines if line.fault]

    @property
    def rate(self) -> float:
        return math.fsum(min(rate_of(block), 1e300) for block in self.blocks if block.life)

    def cells(self, role: str) -> list[Cell]:
        return [cell_at(row, self.columns.get(role)) for row in self.sheet.rows[self.header.end :]]

    def has_units_in_cells(self, role: str) -> bool:
        """Tell whether each number in the role's column names its unit, so that none is chosen."""
        cells = self.cells(role)
        return bool(own_units(cells)) and not bare_numbers(cells)


def read_parts(
    sheets: Sequence[CellTable], choices: ImportChoices, time: str, origin: str
) -> PartsList:
    """Read a parts list.

    `time` is the project's unit. Only a new diagram may be in one that does not convert.
    """
    sheet = _chosen_sheet(sheets, choices.sheet)
    header = header_of(sheet)
    if header.end == len(sheet.rows):
        raise InputError(_("The list has no parts."))
    roles = ColumnRoles(sheet, header, choices.columns)
    parts = PartsList(sheet, header, roles.columns, roles.questions)
    if "value" not in parts.columns:
        if choices.place != "update" or not roles.has_only_optional_data:
            return parts
        del parts.questions["value"]
    mark = _find_decimal_mark(parts, choices.decimal)
    reader = RowReader(sheet, header, parts.columns, mark, rows_from(choices.keep_rows))
    parts.time_unit = time
    if "value" in parts.columns:
        reader = _with_unit(parts, reader, choices)
    if "repair" in parts.columns and "unit" not in parts.questions:
        reader = _with_repair_unit(parts, reader, choices.repair_unit)
    if parts.questions:
        return parts
    if len(sheets) > 1:
        origin += f", {sheet.name}"
    skipped = rows_from(choices.skip_rows)
    if (last := max(skipped | reader.kept_rows, default=0)) > len(sheet.rows):
        raise InputError(_("it has no row {n}.", n=last))
    lines = list(reader.lines(parts.time_unit, origin))
    parts.counts_in_text = reader.counts_in_text
    if parts.unit:
        _check_rows(parts, lines, reader, choices)
    else:
        parts.lines = [_skipped_on_request(line, skipped) for line in lines]
    if parts.unit and not choices.repair_unit:
        _ask_about_long_repairs(parts)
    return parts


def _with_unit(parts: PartsList, reader: RowReader, choices: ImportChoices) -> RowReader:
    """Settle the unit of the rates or mean lives, or ask for it."""
    time = parts.time_unit
    if choices.unit:
        unit = unit_from(choices.unit, [*TIME_UNITS, time])
        detected = DetectedUnit(unit, is_percent=unit.power in (2, 5))  # %/yr and %/1000 h
    else:
        detected = detect_unit(reader)
    parts.unit, parts.unit_is_assumed = detected.unit, detected.is_assumed
    if not parts.unit:
        parts.questions["unit"] = detected.question
        return reader
    parts.time_unit = parts.unit.time_for(time)
    if parts.time_unit != time and choices.place != "new":
        parts.questions["unit"] = _(
            "The list counts time in “{a}”, and this project in “{b}”.",
            a=time_unit(parts.time_unit),
            b=time_unit(time),
        )
    return replace(reader, unit=parts.unit, unit_is_percent=detected.is_percent)


def _with_repair_unit(parts: PartsList, reader: RowReader, chosen: str) -> RowReader:
    if chosen:
        detected = DetectedUnit(unit_from(chosen, [*TIME_UNITS, parts.time_unit]))
    else:
        detected = detect_repair_unit(reader)
    unit = parts.repair_unit = detected.unit
    parts.repair_unit_is_assumed = detected.is_assumed
    if not unit:
        parts.questions["repair_unit"] = detected.question
    elif unit.time_for(parts.time_unit) != parts.time_unit:
        parts.questions["repair"] = _(
            "Repair is in “{a}”, which does not convert to “{b}”. Is it to be left out?",
            a=time_unit(unit.time),
            b=time_unit(parts.time_unit),
        )
    return replace(reader, repair_unit=unit)


def _ask_about_long_repairs(parts: PartsList) -> None:
    """A part that is down for longer than it is up suggests a wrong unit or a wrong column."""
    rows = []
    for line in parts.lines:
        block = line.block
        if block and block.repair and unit_rate(block) > (block.repair.constant_rate or 0):
            rows.append(line.number)
    if rows:
        parts.questions["repair_unit"] = _(
            "In what unit is column {column}? In row {rows}, repair takes longer than the life.",
            column=parts.header.title(parts.columns["repair"]),
            rows=listed(rows_text(rows).split(", "), 12),
        )


def _check_rows(
    parts: PartsList, lines: list[PartsLine], reader: RowReader, choices: ImportChoices
) -> None:
    """Find the totals and the rows in doubt, and check the list against itself."""
    assert parts.unit
    skipped = rows_from(choices.skip_rows)
    lines = with_lone_names_faulted(lines, reader)
    assemblies = assemblies_in(lines, reader)
    lines = with_totals_found(with_assembly_titles(lines, reader, assemblies), reader.kept_rows)
    check = CrossCheck(reader, parts.unit, parts.time_unit)
    totals_of_all = check.totals(lines)
    confirmed_rows = 0
    if not totals_of_all.wrong:
        confirmed_rows = max(totals_of_all.right, default=0)
    parts.doubts = row_doubts(lines, reader, assemblies, parts.time_unit, confirmed_rows)
    answered = skipped | reader.kept_rows
    parts.open_doubts = [
        replace(doubt, rows=doubt.rows - answered)
        for doubt in parts.doubts
        if doubt.rows - answered
    ]
    parts.questions |= {doubt.key: doubt.question for doubt in parts.open_doubts}
    parts.lines = [_skipped_on_request(line, skipped) for line in lines]
    # A total may or may not include the rows that are left out.
    totals_of_kept = totals_of_all
    if skipped:
        totals_of_kept = check.totals(parts.lines)
    wrong = [
        text
        for number, text in totals_of_kept.wrong.items()
        if number in totals_of_all.wrong.keys() - skipped
    ]
    row_mismatches = list(check.row_mismatches(parts.lines))
    parts.right_totals, parts.mismatches = (
        totals_of_kept.right,
        [*row_mismatches, *wrong[:_MAX_MISMATCHES]],
    )
    # Bad rows are reason enough for a wrong total, and the user is asked about them.
    unexplained = row_mismatches if parts.bad else parts.mismatches
    if unexplained and not parts.questions and not choices.ignore_totals:
        question = _("Is the list to be taken as it is read, all the same?")
        parts.questions["totals"] = " ".join([*unexplained[:2], question])


def _skipped_on_request(line: PartsLine, numbers: frozenset[int]) -> PartsLine:
    if line.number in numbers and not line.skipped:
        return PartsLine(line.number, line.cells, skipped=ON_REQUEST)
    return line


def _chosen_sheet(sheets: Sequence[CellTable], name: str) -> CellTable:
    if not name:
        return next((sheet for sheet in sheets if header_of(sheet).names_a_value), sheets[0])
    for sheet in sheets:
        if sheet.name.casefold() == name.casefold():
            return sheet
    raise InputError(_("it has no worksheet “{name}”.", name=name))


def _find_decimal_mark(parts: PartsList, chosen: str) -> str:
    rows = parts.sheet.rows[parts.header.end :]
    roles = "value", "count", *FACTORS, *OPTIONAL_DATA
    numbers = [column for role, column in parts.columns.items() if role in roles]
    cells = {
        column: [measure_in(without_currency(cell_at(row, column))).number for row in rows]
        for column in numbers + parts.header.columns_of("product")
    }
    doubtful = [
        (column, cell) for column in numbers for cell in cells[column] if is_ambiguous(cell)
    ]
    if doubtful:
        parts.mark = MARKS.get(chosen) or decimal_mark(cells.values(), parts.sheet.separator)
        column, cell = doubtful[0]
        try:
            cell_number(cell, parts.mark)
        except InputError as error:
            title = parts.header.title(column)
            parts.questions["decimal"] = _("Column {column}: {cause}", column=title, cause=error)
    return parts.mark
