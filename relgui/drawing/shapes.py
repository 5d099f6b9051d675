"""A schematic as plain shapes, which the canvas and the sheet each paint in their own way."""

import re
import textwrap
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from relgui.drawing.boxes import NodeBox, NodeSymbol
from relgui.drawing.geometry import Rect
from relgui.drawing.layout import tidy
from relgui.drawing.nets import as_drawn
from relgui.drawing.routes import step_between
from relgui.drawing.schematic import Schematic
from relgui.laws import Exponential, Fixed
from relgui.laws.forms import MEAN_FORM, form_of, mean_of
from relgui.model.naming import COLD, HOT, MIXED, WARM, reserve_kind
from relgui.model.project import (
    IN,
    Block,
    DesignItem,
    Diagram,
    Element,
    Junction,
    Link,
    Mirror,
    Project,
    Standby,
    Subsystem,
)
from relgui.model.records import Point
from relgui.text.catalogue import N_, _
from relgui.text.numbers import complement, format_number, format_probability
from relgui.text.units import time_unit

TITLE_SIZE, VALUE_SIZE = 13, 11

_CROSSING_GAP = 4
_MAX_LISTED = 60
_AFTER_SYMBOL = re.compile(r"(?<==) |(?<=^MTBF) |(?<=^MTTR) ")
_NOTE_WIDTH, _NOTE_LETTERS = 460, 64
# Whole messages, since Russian must shorten the word to fit a block.
_RESERVES = {
    COLD: N_("{n} + {m} cold"),
    WARM: N_("{n} + {m} warm"),
    HOT: N_("{n} + {m} hot"),
    MIXED: N_("{n} + {m} mixed"),
    "": "{n} + {m}",
}


class LineSegment(NamedTuple):
    start: Point
    end: Point


class Arrow(NamedTuple):
    corners: tuple[Point, Point, Point]


class Disc(NamedTuple):
    centre: Point
    radius: float
    solid: bool


class Frame(NamedTuple):
    rect: Rect
    dashed: bool = False
    marked: bool = False
    rounded: bool = False


class Label(NamedTuple):
    """A label is plain text, centred. What is wider than `width` is cut short with an ellipsis."""

    centre: Point
    text: str
    size: float
    width: float


Shape = LineSegment | Arrow | Disc | Frame | Label


@dataclass(frozen=True)
class Picture:
    shapes: list[Shape]
    bounds: Rect
    is_complete: bool = True


def picture(
    project: Project,
    diagram: Diagram,
    values: Mapping[str, str],
    marked: Collection[str] = (),
    ids: bool = False,
) -> Picture:
    """Draw a whole diagram. With `ids`, a named block has above it the id that formulas use.

    An arrangement that cannot be read is laid out anew. What is unclear even then is listed.
    """
    schematic = Schematic.of(diagram)
    notes = []
    if not schematic.is_legible and (tidied := tidy(diagram)) != diagram:
        schematic = Schematic.of(tidied)
        notes.append(_("Laid out anew: the saved arrangement cannot be drawn clearly."))
    shapes = wire_shapes(schematic, schematic.wires)
    for id in sorted(schematic.boxes):
        shapes += node_shapes(project, schematic, id, values, id in marked)
        node, box = project.original(id), schematic.boxes[id].rect
        if ids and isinstance(node, DesignItem) and node.name not in ("", node.id):
            if schematic.boxes[id].symbol is NodeSymbol.UPRIGHT:  # its wire comes from above
                shapes.append(Label((box.right + 20, box.centre[1]), node.id, VALUE_SIZE, 36))
            else:
                shapes.append(Label((box.left + 22, box.top - 8), node.id, VALUE_SIZE, 46))
    bounds = schematic.bounds().grown(24)
    if schematic.tangled:
        notes.append(_missing_links(schematic))
        for id in sorted({end for link in schematic.tangled for end in link.ends}):
            if isinstance(diagram.by_id.get(id), Junction):
                corner = schematic.boxes[id].rect
                shapes.append(Label((corner.right + 12, corner.top - 6), id, VALUE_SIZE, 40))
    if schematic.overlapping:
        notes.append(_("Some nodes lie on one another."))
    return _with_notes(Picture(shapes, bounds, schematic.is_legible), notes)


def _missing_links(schematic: Schematic) -> str:
    links = sorted(map(as_drawn, schematic.tangled), key=lambda link: link.ends)
    names = []
    for link in links[:_MAX_LISTED]:
        sign = "↔" if link.two_way else "→"
        names.append(f"{link.source}{sign}{link.target}")
    if len(links) > _MAX_LISTED:
        names.append("…")
    return _(
        "The picture is incomplete. Links with no room to be drawn ({n}): {links}",
        n=len(links),
        links=", ".join(names),
    )


def _with_notes(picture: Picture, notes: list[str]) -> Picture:
    """The notes stand above the picture, so that they go wherever it is printed or pasted."""
    lines = [line for note in notes for line in textwrap.wrap(note, _NOTE_LETTERS)]
    if not lines:
        return picture
    left, top, right, bottom = picture.bounds
    top -= 16 * len(lines)
    labels = [
        Label((left + _NOTE_WIDTH / 2, top + 8 + 16 * i), line, VALUE_SIZE, _NOTE_WIDTH)
        for i, line in enumerate(lines)
    ]
    bounds = Rect(left, top, max(right, left + _NOTE_WIDTH), bottom)
    return Picture([*picture.shapes, *labels], bounds, picture.is_complete)


def node_shapes(
    project: Project,
    schematic: Schematic,
    id: str,
    values: Mapping[str, str],
    marked: bool = False,
) -> list[Shape]:
    """Draw one node. `values` holds captions to show in place of the nodes' own data."""
    box, node = schematic.boxes[id], project.node_by_id.get(id)
    x, y = box.at
    if node is None:
        name = _("in") if id == IN else _("out")
        wires_above = set(schematic.links_in(Rect(x, y - 12, x, y - 12))) - schematic.tangled
        label_y = y + 17 if wires_above else y - 17
        return [Disc(box.at, 6, solid=False), Label((x, label_y), name, VALUE_SIZE, 48)]
    if isinstance(node, Junction):
        if node.k <= 1:
            return [Disc(box.at, 4, solid=True)]
        outline: Shape = Disc(box.at, 18, solid=False)
        if box.rect.height > box.rect.width:
            outline = Frame(box.rect, rounded=True)
        return [
            outline,
            Label(box.at, f"{node.k}/{len(schematic.nets.inputs(id))}", VALUE_SIZE, 48),
        ]
    original = project.original(id) or node
    shapes: list[Shape] = []
    if isinstance(original, Standby):
        shapes += _spare_shapes(schematic, id)
    shapes.append(Frame(box.rect, isinstance(node, Mirror), marked))
    if isinstance(original, Subsystem):
        shapes.append(Frame(box.rect.grown(-3), isinstance(node, Mirror), marked))
    title = node.name or original.name or original.id
    value = values.get(original.id, "")
    if isinstance(original, Standby) and not value:
        spares = sum(unit.count for unit in original.spares)
        value = _(_RESERVES[reserve_kind(original)], n=original.places, m=spares)
    repair = ""
    if isinstance(original, Element) and original.repair:
        repair = _mean_caption("MTTR", mean_of(original.repair), project)
    if isinstance(original, Block) and not value:
        value = _law_caption(project, original)
    if isinstance(original, Block) and original.count > 1:
        if original.needed == original.count:
            units = f"×{original.count}"
        else:
            units = f"{original.needed}/{original.count}"
        shapes.append(Label((box.rect.right - 14, box.rect.top - 8), units, VALUE_SIZE, 80))
    return shapes + list(_caption(box, title, value, repair))


def _mean_caption(symbol: str, mean: float | None, project: Project) -> str:
    if mean is None:
        return f"{symbol} …"
    return f"{symbol} {format_number(mean, 4)} {time_unit(project.time_unit)}"


def _law_caption(project: Project, block: Block) -> str:
    law = block.life
    is_mtbf = block.repair or (project.asks_availability and form_of(law).form is MEAN_FORM)
    if not law:
        caption = ""
    elif is_mtbf and (mean := mean_of(law)):
        caption = _mean_caption("MTBF", mean, project)
    elif isinstance(law, Exponential | Fixed):
        caption = "; ".join(
            f"{parameter.symbol} = {_short_number(value)}" for parameter, value in law.given()
        )
    else:
        numbers = "; ".join(format_number(value, 4) for _parameter, value in law.given())
        short_title, _comma, _rest = _(law.title).partition(",")
        caption = f"{short_title} {numbers}"
    if block.window or not block.load == block.environment == 1:
        caption += " *"  # it is not used as it stands: see the inspector, or the sheet's inputs
    return caption


def _spare_shapes(schematic: Schematic, id: str) -> list[Shape]:
    """Draw a second box behind the first and, where no wire is in its way, an open switch."""
    box = schematic.boxes[id]
    left, top, right, bottom = rect = box.rect
    room = Rect(left - 21, box.at[1] + 1, right + 17, bottom + 19)
    taps = (Rect(x, box.at[1], x, box.at[1]) for x in (left - 21, right + 17))
    if (
        box.symbol is NodeSymbol.UPRIGHT
        or schematic.links_in(room)
        or schematic.nodes_in(room) != [id]
        or not all(schematic.touching[id].intersection(schematic.links_in(at)) for at in taps)
    ):
        return [Frame(Rect(left + 3, top + 3, right + 3, bottom + 3))]
    return [
        Frame(Rect(left + 16, bottom - 10, rect.right - 6, bottom + 13)),
        LineSegment((left - 16, rect.centre[1]), (left - 16, bottom + 7)),
        LineSegment((left - 16, bottom + 7), (left - 8, bottom + 7)),
        LineSegment((left - 8, bottom + 7), (left + 4, bottom + 15)),
        LineSegment((left + 6, bottom + 7), (left + 16, bottom + 7)),
        LineSegment((rect.right - 6, bottom + 7), (rect.right + 12, bottom + 7)),
        LineSegment((rect.right + 12, bottom + 7), (rect.right + 12, rect.centre[1])),
    ]


def _short_number(value: float) -> str:
    if 0.1 < value < 1:
        return format_probability(value, complement(value), 4)
    return format_number(value, 4)


def _caption(box: NodeBox, title: str, value: str, repair: str) -> Iterator[Label]:
    """A box holds three small lines, or five if it is upright. A fourth stands under it."""
    lines = [line for line in (value, repair) if line]
    if box.symbol is NodeSymbol.UPRIGHT:
        lines = [part for line in lines for part in _AFTER_SYMBOL.split(line, maxsplit=1)]
    names = [title]
    if box.symbol is NodeSymbol.BLOCK and len(title) > 15:
        first, *rest = textwrap.wrap(title[:60], 15, break_long_words=False) or [title]
        if rest:
            names = [first, " ".join(rest)]
    if len(names) + len(lines) > 3 and box.symbol is NodeSymbol.BLOCK:
        yield Label((box.at[0], box.rect.bottom + 7), lines.pop(), VALUE_SIZE, box.rect.width - 24)
    if len(names) > 1 or (repair and value):
        lines = [*names, *lines]
        for i, line in enumerate(lines):
            y = box.at[1] + 12 * i - 6 * (len(lines) - 1)
            yield Label((box.at[0], y), line, VALUE_SIZE, box.rect.width - 8)
        return
    x, y = box.at[0], box.at[1] - 8 * len(lines)
    yield Label((x, y), title, TITLE_SIZE, box.rect.width - 8)
    for i, line in enumerate(lines, 1):
        yield Label((x, y + 16 * i), line, VALUE_SIZE, box.rect.width - 6)


def wire_shapes(schematic: Schematic, links: Iterable[Link]) -> list[Shape]:
    """Draw each net as one figure, with a dot where it branches and a gap where it crosses."""
    spans: dict[tuple[bool, Hashable, float], list[tuple[float, float]]] = defaultdict(list)
    corners: set[tuple[Hashable, Point]] = set()
    arrows = set()
    for link in links:
        if link in schematic.tangled:
            continue
        wire, link = schematic.wires[link], as_drawn(link)
        for left, top, right, bottom in wire.segments:
            if left == right:
                spans[True, wire.net, left].append((top, bottom))
            else:
                spans[False, wire.net, top].append((left, right))
        corners.update((wire.net, point) for point in wire.route[1:-1])
        ends = [(link.target, wire.route[-2], wire.route[-1])]
        if link.two_way:
            ends.append((link.source, wire.route[1], wire.route[0]))
        for id, before, tip in ends:
            at_dot = schematic.boxes[id].symbol is NodeSymbol.DOT
            # A dot's own wires share their tracks, so an arrowhead there would speak for them all.
            if not at_dot:
                arrows.add(arrow(before, tip))
            elif schematic.nets.of_junction.get(id) != wire.net:
                arrows.add(arrow(before, tip, short_by=4))
    tracks = {key: _merged_spans(parts) for key, parts in spans.items()}

    uprights = sorted(
        (
            (x, *span, net)
            for (upright, net, x), parts in tracks.items()
            if upright
            for span in parts
        ),
        key=lambda track: track[:3],
    )
    xs = [track[0] for track in uprights]
    shapes: list[Shape] = [LineSegment((x, top), (x, bottom)) for x, top, bottom, _net in uprights]
    for (upright, net, y), parts in tracks.items():
        if upright:
            continue
        for left, right in parts:
            for x, top, bottom, other in uprights[bisect_right(xs, left) : bisect_left(xs, right)]:
                if top < y < bottom and other == net:
                    corners.add((net, (x, y)))
                elif top < y < bottom and not schematic.nodes_in(Rect(x, y, x, y)):
                    shapes.append(LineSegment((left, y), (max(left, x - _CROSSING_GAP), y)))
                    left = min(right, x + _CROSSING_GAP)
            shapes.append(LineSegment((left, y), (right, y)))
    for net, (x, y) in sorted(corners, key=lambda corner: corner[1]):
        through = [(y, tracks.get((True, net, x), [])), (x, tracks.get((False, net, y), []))]
        if any(low < at < high for at, parts in through for low, high in parts):
            shapes.append(Disc((x, y), 2.5, solid=True))
    return shapes + sorted(arrows)


def _merged_spans(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    merged: list[tuple[float, float]] = []
    for low, high in sorted(spans):
        if merged and low <= merged[-1][1]:
            last_low, last_high = merged.pop()
            merged.append((last_low, max(high, last_high)))
        else:
            merged.append((low, high))
    return merged


def arrow(before: Point, end: Point, short_by: float = 0) -> Arrow:
    dx, dy = step_between(before, end)
    x, y = end[0] - dx * short_by, end[1] - dy * short_by
    base_x, base_y = x - 7 * dx, y - 7 * dy
    return Arrow(((x, y), (base_x + 3 * dy, base_y + 3 * dx), (base_x - 3 * dy, base_y - 3 * dx)))
