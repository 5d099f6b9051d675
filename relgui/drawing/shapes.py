"""A schematic as plain shapes, which the canvas and the sheet each paint in their own way."""

import textwrap
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from relgui.drawing.annotations import (
    NOTE_LINE,
    NOTE_PADDING,
    NOTE_SIZE,
    annotations_of,
    note_lines,
    outline_of,
    title_rect,
)
from relgui.drawing.boxes import NodeBox, NodeSymbol
from relgui.drawing.captions import data_lines, dependence_mark, name_lines, units_mark
from relgui.drawing.geometry import Rect
from relgui.drawing.layout import tidy
from relgui.drawing.lettering import estimated_width
from relgui.drawing.nets import as_drawn
from relgui.drawing.routes import step_between
from relgui.drawing.schematic import Schematic
from relgui.drawing.sizes import TITLE_SIZE as TITLE_SIZE
from relgui.drawing.sizes import VALUE_SIZE as VALUE_SIZE
from relgui.model.annotations import Colour, Note
from relgui.model.distinct_names import block_number
from relgui.model.project import (
    IN,
    DesignItem,
    Diagram,
    Junction,
    Link,
    Mirror,
    Project,
    Standby,
    Subsystem,
)
from relgui.model.records import Point
from relgui.text.catalogue import _

_CROSSING_GAP = 4
_MAX_LISTED = 60
_NOTE_WIDTH, _NOTE_LETTERS = 460, 64
_BOLD_WIDENING = 1.16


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
    colour: Colour | None = None


class Panel(NamedTuple):
    """A panel is the ground of a note or of a titled frame. It is no part of the circuit."""

    rect: Rect
    colour: Colour
    is_note: bool


class Label(NamedTuple):
    """A label is plain text. What is wider than `width` is cut short with an ellipsis.

    It stands in the middle of that width, or at its start if it is `flush_left`.
    """

    centre: Point
    text: str
    size: float
    width: float
    flush_left: bool = False
    bold: bool = False


Shape = LineSegment | Arrow | Disc | Frame | Label | Panel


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
    """Draw a whole diagram. With `ids`, a named block has above it its number in the tables.

    An arrangement that cannot be read is laid out anew. What is unclear even then is listed.
    """
    schematic = Schematic.of(diagram, project)
    notes = []
    if not schematic.is_legible and (tidied := tidy(diagram)) != diagram:
        diagram, schematic = tidied, Schematic.of(tidied, project)
        notes.append(_("Laid out anew: the saved arrangement cannot be drawn clearly."))
    shapes = annotation_shapes(diagram) + wire_shapes(schematic, schematic.wires)
    for id in sorted(schematic.boxes):
        shapes += node_shapes(project, schematic, id, values, id in marked)
        node, box = project.original(id), schematic.boxes[id].rect
        if ids and isinstance(node, DesignItem) and node.name not in ("", node.id):
            number = block_number(project, node.id)
            if schematic.boxes[id].symbol is NodeSymbol.UPRIGHT:  # its wire comes from above
                shapes.append(Label((box.right + 20, box.centre[1]), number, VALUE_SIZE, 36))
            else:
                shapes.append(Label((box.left + 22, box.top - 8), number, VALUE_SIZE, 46))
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


def annotation_shapes(diagram: Diagram) -> list[Shape]:
    """Draw the frames and the notes. They lie behind the wires and the nodes."""
    shapes: list[Shape] = []
    for annotation in annotations_of(diagram).values():
        rect = outline_of(annotation)
        left, room = rect.left + NOTE_PADDING, rect.width - 2 * NOTE_PADDING
        if isinstance(annotation, Note):
            shapes.append(Panel(rect, annotation.colour or "yellow", is_note=True))
            for i, line in enumerate(note_lines(annotation.text, annotation.width)):
                y = rect.top + NOTE_PADDING + NOTE_LINE * (i + 0.5)
                shapes += flush_left_label((left, y), line, NOTE_SIZE, room)
        else:
            shapes.append(Panel(rect, annotation.colour or "grey", is_note=False))
            _x, y = title_rect(annotation).centre
            shapes += flush_left_label((left, y + 1), annotation.title, TITLE_SIZE, room, bold=True)
    return shapes


def flush_left_label(
    start: Point, text: str, size: float, room: float, bold: bool = False
) -> list[Shape]:
    """The label is little wider than its text, so that a page may be cut beside it."""
    text = " ".join(text.split())
    if not text:
        return []
    width = estimated_width(text, size) + size
    if bold:
        width *= _BOLD_WIDENING
    width = min(width, room + size / 3)
    return [Label((start[0] + width / 2, start[1]), text, size, width, flush_left=True, bold=bold)]


def node_colour(project: Project, id: str) -> Colour | None:
    """A mirror has the colour of its original."""
    original = project.original(id)
    if isinstance(original, DesignItem):
        return original.colour
    return None


def node_shapes(
    project: Project,
    schematic: Schematic,
    id: str,
    values: Mapping[str, str],
    marked: bool = False,
    name_size: int | None = None,
) -> list[Shape]:
    """Draw one node. `values` holds captions to show in place of the nodes' own data.

    With `name_size`, a block shows its name alone, as near to that size as fits.
    """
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
    outer = Frame(box.rect, isinstance(node, Mirror), marked, colour=node_colour(project, id))
    shapes.append(outer)
    if isinstance(original, Subsystem):
        shapes.append(outer._replace(rect=box.rect.grown(-3)))
    if units := units_mark(original):
        shapes.append(Label((box.rect.right - 14, box.rect.top - 8), units, VALUE_SIZE, 80))
    if marks := dependence_mark(project, original):
        x, y = box.rect.centre[0], box.rect.bottom + 8
        if box.symbol is NodeSymbol.UPRIGHT:  # a wire leaves it downwards
            x, y = box.rect.left - 26, box.rect.centre[1]
        shapes.append(Label((x, y), marks, VALUE_SIZE, 48 if x < box.rect.left else box.rect.width))
    data = []
    if not name_size:
        data = data_lines(project, original, values.get(original.id, ""), box.rect.width)
    title = node.name or original.name or original.id
    return shapes + list(_caption(box, title, name_size or TITLE_SIZE, data))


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


def _caption(box: NodeBox, title: str, max_size: int, data: list[str]) -> Iterator[Label]:
    x, y = box.at
    width, data_height = box.rect.width, (VALUE_SIZE + 1) * len(data)
    size, names = name_lines(title, max_size, width, box.rect.height - data_height)
    text_height = (size + 1) * len(names) + data_height
    parting = min(3, (box.rect.height - text_height) / 4) if data else 0
    top = y - (text_height + parting) / 2
    for line in names:
        yield Label((x, top + (size + 1) / 2), line, size, width - 8)
        top += size + 1
    for line in data:
        yield Label((x, top + parting + (VALUE_SIZE + 1) / 2), line, VALUE_SIZE, width - 6)
        top += VALUE_SIZE + 1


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
