"""A chart of one run shows when the system and each unit are up, down or waiting."""

import math
from collections.abc import Iterator
from itertools import pairwise

from relgui.drawing.geometry import Rect
from relgui.drawing.lettering import estimated_width
from relgui.drawing.shapes import Label, LineSegment, Panel, Picture, Shape
from relgui.lifecycle.layout import NONE, UnitStatus
from relgui.lifecycle.plant import PlantUnit
from relgui.lifecycle.results import LifeCycleResults
from relgui.lifecycle.simulation import first_run
from relgui.model.annotations import Colour
from relgui.model.distinct_names import item_name
from relgui.model.naming import label
from relgui.report.document.parts import DocumentPart, Paragraph, PictureRow
from relgui.report.lifecycle.tables import STATUS_TITLES, element_name, ranked_elements
from relgui.report.results.tables import time_heading
from relgui.text.catalogue import N_, _
from relgui.text.numbers import format_number
from relgui.text.units import format_time

_MAX_ROWS, _MAX_CHANGES = 30, 600
_NAME_WIDTH, _WIDTH, _ROW, _TEXT_SIZE = 170, 520, 19, 10
_NARROWEST_BAR = 2.5

# Each status has a colour and, for a sheet in black and white, the height of its bar.
_BARS: dict[int, tuple[Colour, float]] = {
    UnitStatus.AT_WORK: ("green", 4),
    UnitStatus.STANDING_BY: ("grey", 1.5),
    UnitStatus.IN_REPAIR: ("red", 15),
    UnitStatus.WAITS_FOR_CREW: ("orange", 10),
    UnitStatus.WAITS_FOR_SPARE: ("violet", 10),
    UnitStatus.IN_REPLACEMENT: ("blue", 12),
    UnitStatus.HIDDEN_FAILURE: ("yellow", 10),
    UnitStatus.NEVER_REPAIRED: ("red", 15),
}
_TITLES = STATUS_TITLES | {
    UnitStatus.AT_WORK: N_("Up"),
    UnitStatus.STANDING_BY: N_("Standing by"),
    UnitStatus.IN_REPAIR: N_("Down"),
    UnitStatus.NEVER_REPAIRED: N_("Down"),
}


def run_chart(results: LifeCycleResults) -> Iterator[DocumentPart]:
    plant, unit_of_time = results.plant, results.plant.project.time_unit
    place = {id: number for number, id in enumerate(ranked_elements(results))}
    numbers = sorted(range(len(plant.units)), key=lambda n: place[plant.units[n].item.id])
    numbers = sorted(numbers[:_MAX_ROWS])
    history = first_run(results, numbers, _MAX_CHANGES)
    changes: dict[int, list[tuple[float, int]]] = {number: [] for number in (NONE, *numbers)}
    changes[NONE].append((0, UnitStatus.AT_WORK))
    for time, number, status in history.changes:
        changes[number].append((time, status))
    names = [_("System"), *(_unit_name(results, plant.units[number]) for number in numbers)]
    until = history.until or results.mission
    shapes: list[Shape] = []
    for row, (name, own) in enumerate(zip(names, changes.values())):
        y = (row + 0.5) * _ROW
        shapes.append(
            Label((_NAME_WIDTH / 2 - 4, y), name, _TEXT_SIZE, _NAME_WIDTH - 8, True, not row)
        )
        shapes += _bars(own, until, y)
    bottom = len(names) * _ROW + 2
    shapes += _axis(until, bottom, time_heading(plant.project))
    shapes += _legend({status for own in changes.values() for _time, status in own}, bottom + 40)
    notes = [_("This is the first run, not a typical one. A short stop is drawn wider than it is.")]
    if until < results.mission:
        notes.append(_("Only its first {time} are shown.", time=format_time(until, unit_of_time)))
    if len(numbers) < len(plant.units):
        notes.append(_("The {n} units that cause the most downtime are shown.", n=_MAX_ROWS))
    yield Paragraph(" ".join(notes))
    bounds = Rect(-4, -4, _NAME_WIDTH + _WIDTH + 24, bottom + 70)
    yield PictureRow([("", Picture(shapes, bounds))], caption=_("One run of the life cycle"))


def _unit_name(results: LifeCycleResults, unit: PlantUnit) -> str:
    element, design = results.plant.elements[unit.item], results.plant.design
    name, count = element_name(results, element.id), element.unit_count
    if len(unit.item.path) > 1:
        name = item_name(design, unit.item.path)
    if unit.member:
        name, count = f"{name}: {label(unit.member)}", unit.member.count
    return f"{name} [{unit.number + 1}]" if count > 1 else name


def _bars(changes: list[tuple[float, int]], until: float, y: float) -> list[Shape]:
    """The sound stretches are drawn first, so that a short stop lies on top of them."""
    bars = []
    for (start, status), (end, _next) in pairwise([*changes, (until, NONE)]):
        is_sound = status <= UnitStatus.STANDING_BY
        if end > start:
            left, right = (_NAME_WIDTH + _WIDTH * time / until for time in (start, end))
            bars.append((not is_sound, _bar(status, left, max(right, left + _NARROWEST_BAR), y)))
    return [bar for _on_top, bar in sorted(bars, key=lambda entry: entry[0])]


def _bar(status: int, left: float, right: float, y: float) -> Panel:
    colour, height = _BARS[status]
    return Panel(Rect(left, y - height / 2, right, y + height / 2), colour, is_note=True)


def _axis(until: float, y: float, heading: str) -> Iterator[Shape]:
    decade = 10 ** math.floor(math.log10(until / 8))
    step = next(each * decade for each in (1, 2, 5, 10) if until / (each * decade) <= 8)
    yield LineSegment((_NAME_WIDTH, y), (_NAME_WIDTH + _WIDTH, y))
    yield Label((_NAME_WIDTH / 2 - 4, y + 13), heading, _TEXT_SIZE, _NAME_WIDTH - 8, True)
    for tick in range(int(until / step + 1e-9) + 1):
        x = _NAME_WIDTH + _WIDTH * tick * step / until
        yield LineSegment((x, y), (x, y + 4))
        yield Label((x, y + 13), format_number(tick * step), _TEXT_SIZE, 60)


def _legend(statuses: set[int], y: float) -> Iterator[Shape]:
    titles = {_(_TITLES[UnitStatus(status)]): status for status in sorted(statuses)}
    x = 0.0
    for title, status in titles.items():
        width = estimated_width(title, _TEXT_SIZE) + 8
        if x + width + 22 > _NAME_WIDTH + _WIDTH:
            x, y = 0, y + _ROW
        yield _bar(status, x, x + 16, y)
        yield Label((x + 21 + width / 2, y), title, _TEXT_SIZE, width, True)
        x += width + 32
