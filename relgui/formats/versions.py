"""The two keys with which each of our own files begins."""

from typing import Any

from relgui.errors import InputError
from relgui.formats.json_text import read_json
from relgui.text.catalogue import _


def read_versioned(content: bytes, format: str, newest: int) -> dict[str, Any]:
    """Check the format and the version, and return the rest of the document."""
    document = read_json(content)
    if not isinstance(document, dict) or document.pop("format", None) != format:
        raise InputError(
            _("it is another kind of file: “format” should be “{format}”.", format=format)
        )
    version = document.pop("version", None)
    if type(version) is not int or version < 1:
        raise InputError(_("“version” should be a whole number, 1 or more."))
    if version > newest:
        raise InputError(
            _(
                "it was saved by a newer relgui, in format version {version}. "
                "This one reads up to version {known}: update relgui.",
                version=version,
                known=newest,
            )
        )
    return document
