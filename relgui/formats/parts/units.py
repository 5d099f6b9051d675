"""The unit of a list's values: what the list says of it anywhere, and whether that is likely."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from relgui.errors import InputError
from relgui.formats.cell_numbers import cell_number, cell_text, is_number
from relgui.formats.cell_tables import cell_at
from relgui.formats.parts.columns import holds_numbers
from relgui.formats.parts.headings import VALUE_KINDS, mentions_scale, repair_unit_in, unit_in
from relgui.formats.parts.measures import bare_numbers, has_number, measure_in, own_units
from relgui.formats.parts.rows import RowReader
from relgui.formats.rate_units import RateUnit
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact

_LONGEST_UNIT = 30
# The heading of such a column says nothing about the unit of the rates.
_OWN_UNIT_KINDS = ("mean", "product", "other", "factor", "repair", "cost")


@dataclass(frozen=True)
class DetectedUnit:
    """Either `unit` or `question` is set."""

    unit: RateUnit | None = None
    is_assumed: bool = False
    is_percent: bool = False
    question: str = ""


def detect_unit(reader: RowReader) -> DetectedUnit:
    header, column = reader.header, reader.columns["value"]
    cells = reader.cells(column)
    in_cells = own_units(cells)
    if in_cells and not bare_numbers(cells) and header.kinds[column] in VALUE_KINDS:
        return DetectedUnit(statistics.mode(in_cells))
    title, beside = header.title(column), sorted(_units_beside(reader))
    if len({unit_in(text) for text in beside}) > 1:
        raise InputError(_("column {column} is in several units. Convert it to one.", column=title))
    heading = " ".join([header.headings[column], *beside[:1]])
    unit, stated = unit_in(heading)
    if header.kinds[column] not in VALUE_KINDS and not (stated and beside):
        text = _(
            "No heading names a failure rate or a mean life. If column {column} has them, in what "
            "unit?",
            column=title,
        )
        return DetectedUnit(question=text)
    if not unit:
        return DetectedUnit(question=_("In what unit is column {column}?", column=title))
    if not stated and set(in_cells) - {unit}:
        return _ask_about_bare_numbers(title)
    if not unit.power:
        for remark in _remarks(reader, stated):
            if mentions_scale(remark) and not _agrees(remark, unit, stated):
                text = _(
                    "In what unit is column {column}? The file also says: “{text}”.",
                    column=title,
                    text=remark[:120],
                )
                return DetectedUnit(question=text)
    is_percent = "%" in heading
    values = replace(reader, unit_is_percent=is_percent).values()
    if not unit.is_plausible_for(values, stated) or _is_unlikely(reader, unit, values, stated):
        text = _(
            "In what unit is column {column}? Values from {low} to {high} are unlikely as {unit}.",
            column=title,
            low=format_exact(min(values)),
            high=format_exact(max(values)),
            unit=unit.title,
        )
        return DetectedUnit(question=text)
    return DetectedUnit(unit, not stated, is_percent)


def detect_repair_unit(reader: RowReader) -> DetectedUnit:
    """With no unit named, repair is in hours, provided that the list speaks of no other time."""
    header, column = reader.header, reader.columns["repair"]
    cells, title = reader.cells(column), header.title(column)
    in_cells = own_units(cells)
    if in_cells and not bare_numbers(cells):
        return DetectedUnit(statistics.mode(in_cells))
    unit, stated = repair_unit_in(header.headings[column])
    if stated:
        return DetectedUnit(unit)
    if set(in_cells) - {unit}:
        return _ask_about_bare_numbers(title)
    beside = (measure_in(f"1 {cell}") for cell in reader.cells(column + 1) if not has_number(cell))
    others = [reader.unit, *(measure.unit for measure in beside)]
    if "value" in reader.columns:
        others += own_units(reader.cells(reader.columns["value"]))
    is_named = header.kinds[column] == "repair"
    if not unit or not is_named or any(other and other.time != "h" for other in others):
        return DetectedUnit(question=_("In what unit is column {column}?", column=title))
    return DetectedUnit(unit, is_assumed=True)


def _ask_about_bare_numbers(title: str) -> DetectedUnit:
    text = _("Only some cells of column {column} name a unit. What is the others'?", column=title)
    return DetectedUnit(question=text)


def _units_beside(reader: RowReader) -> Iterator[str]:
    """Yield the cells of a column of units, which is known by its heading or by what it holds."""
    header = reader.header
    rows = reader.sheet.rows[header.end :]
    rows = [row for row in rows if is_number(cell_at(row, reader.columns["value"]))]
    has_unit_elsewhere = (
        unit_in(header.headings[reader.columns["value"]]).is_stated
        or len(header.columns_of("unit")) > 1
    )
    for column, kind in enumerate(header.kinds):
        if column in reader.columns.values() or kind not in ("unit", "", *VALUE_KINDS):
            continue
        texts = {cell_text(cell_at(row, column)) for row in rows} - {""}
        if holds_numbers(list(texts)) or (kind != "unit" and len(texts) > 10):
            continue
        units = {
            text
            for text in texts
            if len(text) < _LONGEST_UNIT and (unit_in(text).is_stated or mentions_scale(text))
        }
        if column - 1 == reader.columns.get("repair") and has_unit_elsewhere:
            continue  # these are the units of repair
        is_next = column == reader.columns["value"] + 1 and all(len(text) > 1 for text in units)
        if kind or (units == texts and (is_next or all(map(mentions_scale, units)))):
            yield from units


def _remarks(reader: RowReader, stated: bool) -> Iterator[str]:
    """Yield titles, footnotes, headings with nothing under them, and the worksheet's name.

    Where the heading states no unit, notes beside the parts count too.
    """
    header, rows = reader.header, reader.sheet.rows
    for index, row in enumerate(rows):
        is_note = index >= header.end and not has_number(cell_at(row, reader.columns["value"]))
        if index < header.start or (is_note and not any(map(is_number, row))):
            yield " ".join(cell_text(cell) for cell in row if cell != "")
    for column, heading in enumerate(header.headings):
        is_empty = all(cell_at(row, column) == "" for row in rows[header.end :])
        if is_empty and header.kinds[column] not in _OWN_UNIT_KINDS:
            yield heading
        if not stated and header.kinds[column] in ("other", "source", ""):
            cells = dict.fromkeys(cell_at(row, column) for row in rows[header.end :])
            yield from (cell for cell in cells if isinstance(cell, str) and not is_number(cell))
    yield reader.sheet.name


def _agrees(remark: str, unit: RateUnit, stated: bool) -> bool:
    mentioned = unit_in(remark).unit
    if not stated or mentioned is None:
        return False
    return (mentioned.time, mentioned.power) == (unit.time, unit.power)


def _is_unlikely(reader: RowReader, unit: RateUnit, values: Sequence[float], stated: bool) -> bool:
    """Tell whether the list as a whole is too good or too bad to be in this unit."""
    rates = [unit.hourly_rate(value) for value in values if 1e-100 < value < 1e100]
    if not rates:
        return False
    if stated:  # the heading's power of ten may be in the numbers already
        return bool(unit.power) and not unit.mean and max(rates) < 2e-10
    cells = (cell_at(row, reader.columns.get("count")) for row in reader.sheet.rows)
    counts = [cell_number(cell, ".") for cell in cells if is_number(cell)]
    mean_count = sum(counts) / len(counts) if counts else 1
    return statistics.median(rates) > 1e-5 and sum(rates) * mean_count > 0.01
