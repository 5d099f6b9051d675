"""What a drawing holds for its reader alone. None of it has a bearing on a result."""

from typing import Annotated, Literal

from msgspec import Meta, field

from relgui.model.records import MAX_COORDINATE, Id, Point, Prose, Record, Text

Colour = Literal["red", "orange", "yellow", "green", "blue", "violet", "grey"]
Length = Annotated[float, Meta(ge=20, le=MAX_COORDINATE)]


class Note(Record, frozen=True):
    """The text wraps at `width`, below and to the right of `at`."""

    text: Prose
    at: Point
    width: Length = 200
    colour: Colour | None = None


class TitledFrame(Record, frozen=True):
    """A frame lies behind the nodes, and `at` is its top left corner."""

    title: Text
    at: Point
    size: tuple[Length, Length]
    colour: Colour | None = None


class WireRoute(Record, frozen=True):
    """The user has dragged the wire of this link, so that it turns at the points `via`."""

    source: Id = field(name="from")
    target: Id = field(name="to")
    via: Annotated[tuple[Point, ...], Meta(max_length=100)] = ()
