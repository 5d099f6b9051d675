"""A parts list as it is understood, with what must be asked before it can be trusted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from relgui.errors import InputError
from relgui.formats.cell_numbers import MARKS, cell_number, decimal_mark, is_ambiguous
from relgui.formats.choices import ImportChoices
from relgui.formats.parts.assemblies import assemblies_in, with_assembly_titles
from relgui.formats.parts.checks import CrossCheck
from relgui.formats.parts.columns import FACTORS, ColumnRoles
from relgui.formats.parts.doubts import RowDoubt, row_doubts, with_lone_names_faulted
from relgui.formats.parts.header import Header, header_of
from relgui.formats.parts.row_numbers import rows_from
from relgui.formats.parts.rows import ON_REQUEST, PartsLine, RowReader, rate_of
from relgui.formats.parts.sums import with_totals_found
from relgui.formats.parts.units import DetectedUnit, detect_unit
from relgui.formats.rate_units import RateUnit, unit_from
from relgui.formats.tabular import CellTable, cell_at
from relgui.model.project import Block
from relgui.text.catalogue import _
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
        return math.fsum(min(rate_of(block), 1e300) for block in self.blocks)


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
        return parts
    mark = _find_decimal_mark(parts, choices.decimal)
    reader = RowReader(sheet, header, parts.columns, mark, rows_from(choices.keep_rows))
    if choices.unit:
        unit = unit_from(choices.unit, [*TIME_UNITS, time])
        detected = DetectedUnit(unit, is_percent=unit.power in (2, 5))  # %/yr and %/1000 h
    else:
        detected = detect_unit(reader)
    parts.unit, parts.unit_is_assumed = detected.unit, detected.is_assumed
    if not parts.unit:
        parts.questions["unit"] = detected.question
        return parts
    parts.time_unit = parts.unit.time_for(time)
    if parts.time_unit != time and choices.place != "new":
        parts.questions["unit"] = _(
            "The list counts time in “{a}”, and this project in “{b}”.",
            a=time_unit(parts.time_unit),
            b=time_unit(time),
        )
    if not parts.questions:
        if len(sheets) > 1:
            origin += f", {sheet.name}"
        _read_rows(parts, replace(reader, unit_is_percent=detected.is_percent), choices, origin)
    return parts


def _read_rows(parts: PartsList, reader: RowReader, choices: ImportChoices, origin: str) -> None:
    assert parts.unit
    skipped = rows_from(choices.skip_rows)
    if (last := max(skipped | reader.kept_rows, default=0)) > len(parts.sheet.rows):
        raise InputError(_("it has no row {n}.", n=last))
    lines = list(reader.lines(parts.unit, parts.time_unit, origin))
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
    parts.counts_in_text = reader.counts_in_text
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
    numbers = [
        column for role, column in parts.columns.items() if role in ("value", "count", *FACTORS)
    ]
    cells = {
        column: [cell_at(row, column) for row in rows]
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
