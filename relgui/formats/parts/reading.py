"""A parts list as it is understood, with what must be asked before it can be trusted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from relgui.errors import InputError
from relgui.formats.cell_numbers import (
    MARKS,
    cell_number,
    cell_text,
    decimal_mark,
    is_ambiguous,
    is_number,
)
from relgui.formats.choices import Choices
from relgui.formats.parts.columns import FACTORS, Header, columns_of, header_of
from relgui.formats.parts.headings import unit_in
from relgui.formats.parts.rows import Line, RowReader, rate_of, with_totals_found
from relgui.formats.rate_units import RateUnit, unit_from
from relgui.formats.tabular import Sheet, cell_at
from relgui.model.project import Block
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact
from relgui.text.units import TIME_UNITS, time_unit


@dataclass
class PartsList:
    """`questions` are keyed by the role or the choice that answers them. Till then, no `lines`."""

    sheet: Sheet
    header: Header
    columns: dict[str, int]
    questions: dict[str, str]
    unit: RateUnit | None = None
    unit_is_assumed: bool = False
    time_unit: str = "h"
    mark: str = ""
    lines: Sequence[Line] = field(default_factory=list)

    @property
    def blocks(self) -> list[Block]:
        return [line.block for line in self.lines if line.block]

    @property
    def bad(self) -> list[Line]:
        return [line for line in self.lines if line.fault]

    @property
    def rate(self) -> float:
        return math.fsum(min(rate_of(block), 1e300) for block in self.blocks)

    def at_odds(self) -> list[Line]:
        """The parts whose own N·λ, in the list, is not what their other columns give."""
        products = [i for i in self.header.having("product") if i != self.columns.get("value")]
        if len(products) != 1 or not self.unit or self.unit.mean:
            return []
        own, stated = unit_in(self.header.headings[products[0]])
        unit = own if own and stated and own.time == self.unit.time else self.unit
        scale = unit.law(1, self.time_unit).constant_rate
        return [
            line
            for line in self.lines
            if line.block and is_number(cell := cell_at(line.cells, products[0]))
            if self.mark or not is_ambiguous(cell)
            if not math.isclose(
                cell_number(cell, self.mark) * scale, rate_of(line.block), rel_tol=0.05
            )
        ]


def read_parts(sheets: Sequence[Sheet], choices: Choices, time: str, origin: str) -> PartsList:
    """`time` is the project's unit. Only a new diagram may be in one that does not convert."""
    sheet = _chosen_sheet(sheets, choices.sheet)
    header = header_of(sheet)
    if header.end == len(sheet.rows):
        raise InputError(_("The list has no parts."))
    parts = PartsList(sheet, header, *columns_of(sheet, header, choices.columns))
    if "value" not in parts.columns:
        return parts
    reader = RowReader(sheet, header, parts.columns, _settle_mark(parts, choices.decimal))
    if choices.unit:
        parts.unit = unit_from(choices.unit, [*TIME_UNITS, time])
    else:
        _settle_unit(parts, reader.values())
    if parts.unit:
        parts.time_unit = parts.unit.time_for(time)
        if parts.time_unit != time and choices.place != "new":
            parts.questions["unit"] = _(
                "The list counts time in “{a}”, and this project in “{b}”.",
                a=time_unit(parts.time_unit),
                b=time_unit(time),
            )
        if not parts.questions:
            origin += f", {sheet.name}" * (len(sheets) > 1)
            parts.lines = with_totals_found(list(reader.lines(parts.unit, parts.time_unit, origin)))
    return parts


def _chosen_sheet(sheets: Sequence[Sheet], name: str) -> Sheet:
    if not name:
        return next((sheet for sheet in sheets if header_of(sheet).names_a_value), sheets[0])
    for sheet in sheets:
        if sheet.name.casefold() == name.casefold():
            return sheet
    raise InputError(_("it has no worksheet “{name}”.", name=name))


def _settle_mark(parts: PartsList, chosen: str) -> str:
    rows = parts.sheet.rows[parts.header.end :]
    numbers = [i for role, i in parts.columns.items() if role in ("value", "count", *FACTORS)]
    cells = {i: [cell_at(row, i) for row in rows] for i in numbers + parts.header.having("product")}
    doubtful = [(i, cell) for i in numbers for cell in cells[i] if is_ambiguous(cell)]
    if doubtful:
        parts.mark = MARKS.get(chosen) or decimal_mark(cells.values(), parts.sheet.separator)
        column, cell = doubtful[0]
        try:
            cell_number(cell, parts.mark)
        except InputError as error:
            title = parts.header.title(column)
            parts.questions["decimal"] = _("Column {column}: {cause}", column=title, cause=error)
    return parts.mark


def _settle_unit(parts: PartsList, values: list[float]) -> None:
    header, column = parts.header, parts.columns["value"]
    rows, title = parts.sheet.rows[header.end :], header.title(column)
    beside = {
        text
        for i in header.having("unit")
        for row in rows
        if unit_in(text := cell_text(cell_at(row, i)))[1]
    }
    if len({unit_in(text) for text in beside}) > 1:
        raise InputError(_("column {column} is in several units. Convert it to one.", column=title))
    heading = " ".join([header.headings[column], *sorted(beside)[:1]])
    unit, stated = unit_in(heading)
    if not unit or not ((stated and beside) or header.kinds[column] in ("rate", "mean", "product")):
        parts.questions["unit"] = _("In what unit is column {column}?", column=title)
    elif not unit.suits(values, stated):
        parts.questions["unit"] = _(
            "In what unit is column {column}? Values from {low} to {high} are unlikely as {unit}.",
            column=title,
            low=format_exact(min(values)),
            high=format_exact(max(values)),
            unit=unit.title,
        )
    else:
        parts.unit, parts.unit_is_assumed = unit, not stated
