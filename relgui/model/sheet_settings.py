"""The settings of the calculation sheet, which are saved with the project."""

from typing import Annotated, Literal

from msgspec import Meta

from relgui.model.records import Id, Prose, Record, Text

MAX_LOGO_BYTES = 1_000_000

SheetProfile = Literal["report", "solution", "full"]
PROFILES: tuple[SheetProfile, ...] = ("report", "solution", "full")


class Sheet(Record, frozen=True):
    """This holds what the calculation sheet says besides the calculation, and how it is set."""

    organisation: Text = ""
    number: Text = ""
    author: Text = ""
    checker: Text = ""
    date: Text = ""
    criterion: Prose = ""
    assumptions: Prose = ""
    conclusion: Prose = ""
    omit: tuple[Id, ...] = ()  # the keys of sections
    language: Literal["en", "ru"] | None = None
    paper: Literal["A4", "Letter"] = "A4"
    frame: bool = False
    profile: SheetProfile | None = None
    include: tuple[Id, ...] = ()  # the keys of sections that the profile would not print
    client: Text = ""
    revision: Text = ""
    logo: Annotated[bytes, Meta(max_length=MAX_LOGO_BYTES)] = b""  # a PNG or JPEG file
