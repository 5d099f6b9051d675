"""The .rbdlib file: a library of components."""

import os
from collections.abc import Sequence
from typing import Annotated

import msgspec

from relgui.errors import InputError
from relgui.formats.atomic import write_atomically
from relgui.formats.json_text import write_json
from relgui.formats.reading import content_of
from relgui.formats.validation_messages import explain
from relgui.formats.versions import read_versioned
from relgui.model.components import Component, merged_library
from relgui.model.records import Record
from relgui.text.catalogue import _

SUFFIX = "rbdlib"
FORMAT, FORMAT_VERSION = "relgui-library", 1
MAX_MEGABYTES = 50
MAX_COMPONENTS = 20_000


class Library(Record, frozen=True):
    components: Annotated[tuple[Component, ...], msgspec.Meta(max_length=MAX_COMPONENTS)]


def load_library(path: str | os.PathLike[str]) -> list[Component]:
    with content_of(path, MAX_MEGABYTES) as content:
        document = read_versioned(content, FORMAT, FORMAT_VERSION)
        try:
            return merged_library([], msgspec.convert(document, Library).components)
        except msgspec.ValidationError as error:
            raise InputError(explain(error, document)) from None


def _plain_number(number: float) -> float:
    if isinstance(number, int):
        return int(number)
    return float(number)


def save_library(components: Sequence[Component], path: str | os.PathLike[str]) -> None:
    """A computed number is saved as its value: parameters belong to a project."""
    records = msgspec.to_builtins(components, enc_hook=_plain_number)
    content = (
        write_json({"format": FORMAT, "version": FORMAT_VERSION, "components": records}) + "\n"
    ).encode()
    if len(components) > MAX_COMPONENTS or len(content) > MAX_MEGABYTES * 1_000_000:
        raise InputError(
            _(
                "A library may have up to {n} components and {size} MB.",
                n=MAX_COMPONENTS,
                size=MAX_MEGABYTES,
            )
        )
    write_atomically(path, content)
