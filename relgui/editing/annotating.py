"""Adding and changing notes, frames and colours."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from relgui.drawing.annotations import (
    allowed_length,
    annotations_in,
    annotations_of,
    held_by,
    outline_of,
    surrounding,
    with_outline,
)
from relgui.drawing.geometry import Rect
from relgui.drawing.outlines import NodeOutlines
from relgui.drawing.sizes import block_sizes
from relgui.errors import InputError
from relgui.model.annotations import AnnotationKey, Colour, Note, TitledFrame
from relgui.model.edits import changed, shifted, with_diagram, within_limits
from relgui.model.project import DesignItem, Diagram, Project
from relgui.model.records import MAX_PROSE, MAX_TEXT, Point
from relgui.text.catalogue import _

_MIN_NOTE_WIDTH = 60


class FrameContents(NamedTuple):
    ids: set[str]
    keys: set[AnnotationKey]


def annotation(diagram: Diagram, key: AnnotationKey) -> Note | TitledFrame:
    return annotations_of(diagram)[key]


def text_of(diagram: Diagram, key: AnnotationKey) -> str:
    found = annotation(diagram, key)
    if isinstance(found, Note):
        return found.text
    return found.title


def with_note(diagram: Diagram, at: Point, text: str) -> Diagram:
    note = Note(_checked(text, MAX_PROSE), within_limits(at))
    return replace(diagram, notes=(*diagram.notes, note))


def with_frame(diagram: Diagram, rect: Rect, title: str) -> Diagram:
    frame = TitledFrame(_checked(title, MAX_TEXT), (0, 0), (rect.width, rect.height))
    return replace(diagram, frames=(*diagram.frames, with_outline(frame, rect)))


def with_frame_around(diagram: Diagram, ids: Collection[str], title: str) -> Diagram:
    """Add a frame around the nodes, and around the frames that hold only such nodes."""
    if not ids:
        raise InputError(_("Select a block first."))
    outlines = NodeOutlines(diagram, block_sizes(diagram))
    rects = [outlines.rect(id) for id in ids]
    for frame in diagram.frames:
        held = [id for id in held_by(frame, diagram.positions) if not outlines.is_dot(id)]
        if held and set(held).issubset(ids):
            rects.append(outline_of(frame).grown(-8))
    return with_frame(diagram, surrounding(rects), title)


def retitled(diagram: Diagram, key: AnnotationKey, text: str) -> Diagram:
    """Change a frame's title or a note's text. A note with no text is deleted."""
    old = annotation(diagram, key)
    if isinstance(old, TitledFrame):
        return _replaced(diagram, {key: replace(old, title=_checked(text, MAX_TEXT))})
    if not text.strip():
        return without_annotations(diagram, [key])
    return _replaced(diagram, {key: replace(old, text=_checked(text, MAX_PROSE))})


def resized(diagram: Diagram, key: AnnotationKey, rect: Rect) -> Diagram:
    """Give a frame this outline. A note takes all but the height, which its text decides."""
    old = annotation(diagram, key)
    if isinstance(old, TitledFrame):
        return _replaced(diagram, {key: with_outline(old, rect)})
    width = allowed_length(max(rect.width, _MIN_NOTE_WIDTH))
    at = within_limits((rect.left, rect.top))
    return _replaced(diagram, {key: replace(old, at=at, width=width)})


def moved(
    diagram: Diagram, ids: Collection[str], keys: Collection[AnnotationKey], dx: float, dy: float
) -> Diagram:
    """Move these nodes, notes and frames together."""
    new = {}
    for key, old in annotations_of(diagram).items():
        if key in keys:
            x, y = old.at
            new[key] = replace(old, at=within_limits((x + dx, y + dy)))
    return _replaced(shifted(diagram, ids, dx, dy), new)


def contents(diagram: Diagram, keys: Collection[AnnotationKey]) -> FrameContents:
    """Return these notes and frames, with all that the frames hold."""
    found = FrameContents(set(), set(keys))
    for key, frame in annotations_of(diagram).items():
        if key in keys and isinstance(frame, TitledFrame):
            found.ids.update(held_by(frame, diagram.positions))
            found.keys.update(annotations_in(diagram, outline_of(frame)))
    return found


def without_annotations(diagram: Diagram, keys: Collection[AnnotationKey]) -> Diagram:
    return _replaced(diagram, dict.fromkeys(keys))


def with_only_annotations(diagram: Diagram, keys: Collection[AnnotationKey]) -> Diagram:
    return without_annotations(diagram, annotations_of(diagram).keys() - set(keys))


def with_annotations_of(diagram: Diagram, fragment: Diagram) -> Diagram:
    """Add the notes, frames and dragged wires of a fragment."""
    return replace(
        diagram,
        notes=diagram.notes + fragment.notes,
        frames=diagram.frames + fragment.frames,
        routes=diagram.routes + fragment.routes,
    )


def coloured(
    project: Project,
    diagram: Diagram,
    ids: Collection[str],
    keys: Collection[AnnotationKey],
    colour: Colour | None,
) -> Project:
    """Colour nodes, notes and frames. A mirror has the colour of its original."""
    items = {node.id for node in map(project.original, ids) if isinstance(node, DesignItem)}
    if not items and not keys:
        raise InputError(_("Select a block first."))
    new = {key: replace(annotation(diagram, key), colour=colour) for key in keys}
    return changed(with_diagram(project, _replaced(diagram, new)), items, colour=colour)


def _replaced(diagram: Diagram, new: Mapping[AnnotationKey, Note | TitledFrame | None]) -> Diagram:
    """Put these in place of the old ones. None deletes one."""
    notes = (new.get(AnnotationKey("note", i), old) for i, old in enumerate(diagram.notes))
    frames = (new.get(AnnotationKey("frame", i), old) for i, old in enumerate(diagram.frames))
    return replace(diagram, notes=tuple(filter(None, notes)), frames=tuple(filter(None, frames)))


def _checked(text: str, max_length: int) -> str:
    if len(text) > max_length:
        raise InputError(_("The text is longer than {n} characters.", n=max_length))
    return text
