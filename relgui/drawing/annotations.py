"""Where notes and frames lie, what a frame holds, and how both follow the blocks."""

import math
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache

from msgspec.structs import replace

from relgui.drawing.geometry import GRID, Rect
from relgui.drawing.lettering import wrapped
from relgui.drawing.outlines import NodeOutlines
from relgui.drawing.sizes import block_sizes
from relgui.model.annotations import MIN_LENGTH, AnnotationKey, Note, TitledFrame
from relgui.model.edits import within_limits
from relgui.model.project import TERMINALS, Diagram
from relgui.model.records import MAX_COORDINATE, Point

NOTE_SIZE, NOTE_LINE, NOTE_PADDING = 12, 16, 8
TITLE_HEIGHT = 24

# A frame stands this far from what it holds: left, top, right and bottom.
_MARGINS = (20, 36, 20, 16)
_NOTE_MARGINS = (12, TITLE_HEIGHT + 4, 12, 12)
# A note that is further than this from every block belongs to none.
_NOTE_REACH = 160


@lru_cache(maxsize=1024)
def note_lines(text: str, width: float) -> tuple[str, ...]:
    lines: list[str] = []
    for paragraph in text.splitlines() or [""]:
        lines += wrapped(paragraph, NOTE_SIZE, width - 2 * NOTE_PADDING, break_words=True) or [""]
    return tuple(lines)


def outline_of(annotation: Note | TitledFrame) -> Rect:
    left, top = annotation.at
    if isinstance(annotation, Note):
        width = annotation.width
        height: float = NOTE_LINE * len(note_lines(annotation.text, width)) + 2 * NOTE_PADDING
    else:
        width, height = annotation.size
    return Rect(left, top, left + width, top + height)


def title_rect(frame: TitledFrame) -> Rect:
    rect = outline_of(frame)
    return rect._replace(bottom=min(rect.bottom, rect.top + TITLE_HEIGHT))


def annotations_of(diagram: Diagram) -> dict[AnnotationKey, Note | TitledFrame]:
    """Return the frames and the notes, from the back to the front."""
    frames = sorted(enumerate(diagram.frames), key=lambda entry: -math.prod(entry[1].size))
    found: dict[AnnotationKey, Note | TitledFrame] = {}
    found.update((AnnotationKey("frame", i), frame) for i, frame in frames)
    found.update((AnnotationKey("note", i), note) for i, note in enumerate(diagram.notes))
    return found


def annotation_rect(diagram: Diagram, key: AnnotationKey) -> Rect:
    return outline_of(annotations_of(diagram)[key])


def annotation_at(diagram: Diagram, point: Point, reach: float) -> AnnotationKey | None:
    """Find the foremost note at the point, or a frame by its title or its border."""
    for key, annotation in reversed(annotations_of(diagram).items()):
        rect = outline_of(annotation)
        if rect.grown(reach).holds(point) and (
            isinstance(annotation, Note)
            or title_rect(annotation).holds(point)
            or not rect.grown(-reach).holds(point)
        ):
            return key
    return None


def annotations_in(diagram: Diagram, rect: Rect) -> list[AnnotationKey]:
    """Return those that lie wholly in the rectangle."""
    annotations = annotations_of(diagram).items()
    return [key for key, annotation in annotations if rect.covers(outline_of(annotation))]


def held_by(frame: TitledFrame, positions: Mapping[str, Point]) -> list[str]:
    """A frame holds the nodes whose centres are in it."""
    rect = outline_of(frame)
    return [id for id, at in positions.items() if rect.holds(at)]


def with_outline(frame: TitledFrame, rect: Rect) -> TitledFrame:
    size = allowed_length(rect.width), allowed_length(rect.height)
    return replace(frame, at=within_limits((rect.left, rect.top)), size=size)


def allowed_length(length: float) -> float:
    return min(max(length, MIN_LENGTH), MAX_COORDINATE)


def surrounding(rects: Iterable[Rect]) -> Rect:
    """Return the outline of a frame around these nodes, with room for its title."""
    return _padded(Rect.covering(rects), _MARGINS)


def with_frames_holding(diagram: Diagram, frames: Collection[int], fragment: Diagram) -> Diagram:
    """Stretch these frames over a fragment that is about to be added."""
    bodies = _bodies(fragment) if frames else {}
    if not bodies:
        return diagram
    stretched = list(diagram.frames)
    wanted = surrounding(bodies.values())
    for i in sorted(frames, key=lambda i: math.prod(diagram.frames[i].size)):
        rect = Rect.covering([outline_of(stretched[i]), wanted])
        stretched[i] = with_outline(stretched[i], rect)
        wanted = rect.grown(_NOTE_MARGINS[0])
    return replace(diagram, frames=tuple(stretched))


def with_annotations_following(old: Diagram, new: Diagram, snug: bool = False) -> Diagram:
    """Give `new` the notes and frames of `old`, moved as the nodes have moved between the two.

    A note goes with the nearest block. A frame surrounds the blocks that it held, with its former
    margins or, if `snug`, with the usual ones.
    """
    if not old.notes and not old.frames:
        return new
    before, after = _bodies(old), _bodies(new)
    before = {id: rect for id, rect in before.items() if id in after}
    centres = {id: rect.centre for id, rect in before.items()}
    notes = []
    for note in old.notes:
        rect = _following(outline_of(note), before, after)
        notes.append(replace(note, at=within_limits((rect.left, rect.top))))
    frames = list(old.frames)
    done: list[int] = []
    for i in sorted(range(len(frames)), key=lambda i: math.prod(frames[i].size)):
        outline, held = outline_of(frames[i]), held_by(frames[i], centres)
        if held:
            rect = _refitted(outline, held, before, after, snug)
        else:
            rect = _following(outline, before, after)
        inner: list[tuple[Note | TitledFrame, Note | TitledFrame]] = [*zip(old.notes, notes)]
        inner += [(old.frames[j], frames[j]) for j in done]
        for was, now in inner:
            if outline.covers(outline_of(was)) and not rect.covers(outline_of(now)):
                rect = Rect.covering([rect, _padded(outline_of(now), _NOTE_MARGINS)])
        if rect != outline:
            frames[i] = with_outline(frames[i], rect)
        done.append(i)
    return replace(new, notes=tuple(notes), frames=tuple(frames))


def with_notes_clear_of(diagram: Diagram, ids: Collection[str]) -> Diagram:
    """Move aside the notes that these nodes cover."""
    bodies = _bodies(diagram)
    covering = [bodies[id] for id in ids if id in bodies]
    notes = []
    for note in diagram.notes:
        if any(map(outline_of(note).meets, covering)):
            rect = _stepped_aside(outline_of(note), bodies.values())
            note = replace(note, at=within_limits((rect.left, rect.top)))
        notes.append(note)
    return replace(diagram, notes=tuple(notes))


def _bodies(diagram: Diagram) -> dict[str, Rect]:
    """Return the outlines of the blocks and votes. Dots and terminals go where the wires need."""
    outlines = NodeOutlines(diagram, block_sizes(diagram))
    ids = (id for id in outlines.ids if id not in TERMINALS and not outlines.is_dot(id))
    return {id: outlines.rect(id) for id in ids}


def _padded(rect: Rect, margins: Iterable[float]) -> Rect:
    left, top, right, bottom = margins
    return Rect(rect.left - left, rect.top - top, rect.right + right, rect.bottom + bottom)


def _refitted(
    outline: Rect,
    held: list[str],
    before: Mapping[str, Rect],
    after: Mapping[str, Rect],
    snug: bool,
) -> Rect:
    was, now = (Rect.covering(bodies[id] for id in held) for bodies in (before, after))
    margins = (
        was.left - outline.left,
        was.top - outline.top,
        outline.right - was.right,
        outline.bottom - was.bottom,
    )
    rect = _padded(now, margins)
    is_reshaped = (was.width, was.height) != (now.width, now.height)
    strangers = before.keys() - held
    if (snug and is_reshaped) or any(
        rect.meets(after[id]) and not outline.meets(before[id]) for id in strangers
    ):
        return _padded(now, _MARGINS)
    return rect


def _following(rect: Rect, before: Mapping[str, Rect], after: Mapping[str, Rect]) -> Rect:
    """Move a rectangle as the nearest block has moved, and aside if a block then comes over it."""

    def distance(id: str) -> float:
        spot = rect.nearest(before[id].centre)
        return math.dist(spot, before[id].nearest(spot))

    moved = rect
    nearest = min(before, key=distance, default=None)
    if nearest and distance(nearest) <= _NOTE_REACH:
        (x1, y1), (x2, y2) = before[nearest].centre, after[nearest].centre
        moved = rect.shifted(x2 - x1, y2 - y1)
    if any(moved.meets(after[id]) and not rect.meets(before[id]) for id in before):
        return _stepped_aside(moved, after.values())
    return moved


def _stepped_aside(rect: Rect, bodies: Iterable[Rect]) -> Rect:
    """Move a rectangle up or down, whichever is shorter, until it is clear of the nodes."""
    column = [body for body in bodies if body.left <= rect.right and rect.left <= body.right]
    up = down = rect
    for body in sorted(column, key=lambda body: body.top):
        if down.meets(body.grown(GRID - 1)):
            down = down.shifted(0, body.bottom + GRID - down.top)
    for body in sorted(column, key=lambda body: -body.bottom):
        if up.meets(body.grown(GRID - 1)):
            up = up.shifted(0, body.top - GRID - up.bottom)
    return min(up, down, key=lambda moved: abs(moved.top - rect.top))
