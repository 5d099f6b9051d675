"""Every edit passes through here, so that none leaves a node on another or a stale route."""

from itertools import pairwise

from msgspec.structs import replace

from relgui.drawing.annotations import (
    annotations_of,
    with_annotations_following,
    with_notes_clear_of,
)
from relgui.drawing.geometry import Rect, Size
from relgui.drawing.layout import tidy
from relgui.drawing.nets import as_drawn
from relgui.drawing.outlines import LEAST_GAP, NodeOutlines, outlines_of
from relgui.drawing.routes import route_through
from relgui.drawing.sizes import BlockSize, block_sizes
from relgui.editing import annotating
from relgui.editing.separating import NodePair, pushed_apart, step_aside
from relgui.editing.spacing import is_tidy
from relgui.model.annotations import WireRoute
from relgui.model.edits import with_diagram
from relgui.model.project import Diagram, Mirror, Project

# A block that has grown or has gone into a wire gets room if it has less than this.
_ROOMY_GAP = Size(24, 16)
# Stepping aside compares each moved node with each of the others.
_MAX_COMPARISONS = 100_000


def settled(before: Project, after: Project) -> Project:
    """Return the edited project with room for all that the edit has added, moved or enlarged.

    What was dropped on another node goes to the nearest free place. What went into a wire, or grew
    where it stood, pushes the rest apart. Nodes that the edit did not concern stay as they were.
    """
    result = after
    if after.diagrams is before.diagrams:
        return result
    for new in after.diagrams:
        old = before.diagram_by_id.get(new.id, Diagram(new.id))
        # A mirror grows with its original, wherever that is.
        if new is not old or Mirror in map(type, new.nodes):
            diagram = _settled(old, new, block_sizes(old, before), block_sizes(new, after))
            if diagram is not new and diagram != new:
                result = with_diagram(result, diagram)
    return result


def _settled(
    old: Diagram, new: Diagram, old_sizes: dict[str, BlockSize], sizes: dict[str, BlockSize]
) -> Diagram:
    resized = {id for id, size in sizes.items() if old_sizes.get(id, size) != size}
    if resized and new.positions == old.positions:
        was_tidy = new.links == old.links and is_tidy(old)
        if (new.notes, new.frames) == (old.notes, old.frames):
            new = with_annotations_following(old, new)
        if was_tidy:
            new = tidy(new)
    outlines = outlines_of(new, sizes)
    if close := outlines.close_pairs(_ROOMY_GAP) + outlines.pinched_links():
        new = _parted(old, new, sizes, outlines_of(old, old_sizes), outlines, close)
    if new.notes:
        new = with_notes_clear_of(new, new.by_id.keys() - old.by_id.keys())
    if new.routes and replace(new, routes=old.routes) != old:
        new = _without_stale_routes(new, NodeOutlines(new, sizes))
    return new


def _parted(
    old: Diagram,
    new: Diagram,
    sizes: dict[str, BlockSize],
    was: NodeOutlines,
    now: NodeOutlines,
    close: list[NodePair],
) -> Diagram:
    moves = {}
    for id, (x, y) in now.positions.items():
        if at := was.positions.get(id):
            moves[id] = x - at[0], y - at[1]
    added = now.positions.keys() - moves.keys()
    grown = {id for id in moves if any(map(int.__gt__, now.size_of[id], was.size_of[id]))}
    changed = added | grown

    def is_new(pair: NodePair) -> bool:
        a, b = pair
        return a in changed or b in changed or moves[a] != moves[b]

    colliding = list(filter(is_new, now.close_pairs(LEAST_GAP)))
    moved = {id for id, move in moves.items() if move != (0, 0)}
    # These ask for room of their own: a longer name, or a place in a wire.
    pushing = grown - (was.upright ^ now.upright)
    if new.links is not old.links and (cut := set(old.links).difference(new.links)):
        cut_ends = {id for link in cut for id in link.ends}
        wired = {id for link in set(new.links).difference(old.links) for id in link.ends}
        pushing |= (wired - cut_ends) & (added | moved)
    cramped = [pair for pair in close if is_new(pair) and not pushing.isdisjoint(pair)]
    cramped += filter(is_new, now.pinched_links())
    if not colliding and (not cramped or is_tidy(new)):
        return new
    dropped = added | moved
    is_one_piece = len({moves.get(id) for id in dropped}) == 1
    if (
        colliding
        and not pushing
        and is_one_piece
        and all((a in dropped) != (b in dropped) for a, b in colliding)
        and len(dropped) * len(now.ids) <= _MAX_COMPARISONS
    ):
        new = _shifted_with_annotations(old, new, dropped, *step_aside(now, dropped))
        now = NodeOutlines(new, sizes)
        pinched = [pair for pair in now.pinched_links() if not dropped.isdisjoint(pair)]
        return pushed_apart(new, now.upright ^ was.upright, sizes, pinched)
    return pushed_apart(new, pushing, sizes, colliding + cramped)


def _shifted_with_annotations(
    old: Diagram, new: Diagram, ids: set[str], dx: float, dy: float
) -> Diagram:
    """The notes and frames that came or moved with these nodes go on with them."""
    keys = [
        key
        for key, annotation in annotations_of(new).items()
        if annotation not in (*old.notes, *old.frames)
    ]
    return annotating.moved(new, ids, keys, dx, dy)


def _without_stale_routes(diagram: Diagram, outlines: NodeOutlines) -> Diagram:
    """Drop the routes whose links are gone, and those that now run into a node."""
    linked = {as_drawn(link).ends for link in diagram.links}

    def is_sound(saved: WireRoute) -> bool:
        if saved.ends not in linked or not outlines.positions.keys() >= set(saved.ends):
            return False
        source, target = (outlines.positions[id] for id in saved.ends)
        route = route_through(source, saved.via, target)
        for start, end in pairwise(route):
            met = set(outlines.meeting(Rect.between(start, end)))
            if start == source:
                met.discard(saved.source)
            if end == target:
                met.discard(saved.target)
            if not all(map(outlines.is_dot, met)):
                return False
        return bool(route)

    return replace(diagram, routes=tuple(filter(is_sound, diagram.routes)))
