"""What a drawing holds for its reader alone. None of it has a bearing on a result."""

from typing import Annotated, Literal, NamedTuple

from msgspec import Meta, field

from relgui.model.records import MAX_COORDINATE, Id, Point, Prose, Record, Text

MIN_LENGTH = 20
MAX_CORNERS = 100

Colour = Literal["red", "orange", "yellow", "green", "blue", "violet", "grey"]
Length = Annotated[float, Meta(ge=MIN_LENGTH, le=MAX_COORDINATE)]


class AnnotationKey(NamedTuple):
    """A key names a note or a frame by its place in the diagram's list of them."""

    kind: Literal["note", "frame"]
    index: int  # type: ignore[assignment]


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
    """The user has dragged the wire of this link, so that it turns at the points `via`.

    The first and the last stretch slide to meet their nodes, wherever those are.
    """

    source: Id = field(name="from")
    target: Id = field(name="to")
    via: Annotated[tuple[Point, ...], Meta(max_length=MAX_CORNERS)] = ()

    @property
    def ends(self) -> tuple[str, str]:
        return self.source, self.target
