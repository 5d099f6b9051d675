"""The one translation catalogue of the window, the command line and the sheet."""

import locale
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.resources import files

LANGUAGES = {"en": "English", "ru": "Русский"}

_default = "en"
_override: ContextVar[str | None] = ContextVar("language", default=None)


def language() -> str:
    return _override.get() or _default


def system_language() -> str:
    """The user's language if there is a catalogue for it, else English."""
    names = [os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    code = name[:2].lower()  # Windows says "Russian_Russia", others "ru_RU"
    return code if code in LANGUAGES else "en"


def set_language(code: str) -> None:
    global _default
    _default = code


@contextmanager
def in_language(code: str) -> Iterator[None]:
    """Speak another language in this thread alone, as a sheet does while the window goes on."""
    token = _override.set(code)
    try:
        yield
    finally:
        _override.reset(token)


def _(message: str, /, **values: object) -> str:
    """Translate, then fill the {fields}. The values stay as they are, braces and all."""
    code = language()
    text = message if code == "en" else _messages(code).get(message, message)
    return text.format(**values) if values else text


def N_(message: str) -> str:
    """Mark a message for the catalogue where it is defined; it is translated where it is shown."""
    return message


@cache
def _messages(code: str) -> dict[str, str]:
    from babel.messages.pofile import read_po

    # Reading the .po itself leaves no compiled copy to go stale.
    with (files("relgui.resources") / "locale" / f"{code}.po").open("rb") as source:
        return {str(m.id): str(m.string) for m in read_po(source) if m.id and m.string}
