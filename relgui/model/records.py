"""The base of every record in a project, and the limits of its texts and coordinates."""

from typing import Annotated

from msgspec import Meta, Struct

MAX_TEXT = 1000
MAX_PROSE = 20_000
MAX_COORDINATE = 10_000_000

Id = Annotated[str, Meta(min_length=1, max_length=200)]
Text = Annotated[str, Meta(max_length=MAX_TEXT)]
Prose = Annotated[str, Meta(max_length=MAX_PROSE)]
Coordinate = Annotated[float, Meta(ge=-MAX_COORDINATE, le=MAX_COORDINATE)]
Point = tuple[Coordinate, Coordinate]


class Record(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    pass
