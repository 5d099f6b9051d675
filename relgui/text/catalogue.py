"""The one translation catalogue of the window, the command line and the sheet."""

import locale
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations
from importlib.resources import files

from relgui.text.markup import with_subscripts

LANGUAGES = {"en": "English", "ru": "Русский"}

_program_language = "en"
_thread_language: ContextVar[str | None] = ContextVar("language", default=None)


def language() -> str:
    """Give the code of the language that this thread speaks now."""
    return _thread_language.get() or _program_language


def system_language() -> str:
    """Give the user's language if there is a catalogue for it, and English otherwise."""
    code = _locale_name()[:2].lower()  # Windows says "Russian_Russia", others "ru_RU"
    if code in LANGUAGES:
        return code
    return "en"


def _locale_name() -> str:
    for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if name := os.environ.get(variable):
            return name
    name, _encoding = locale.getlocale()
    return name or ""


def set_language(code: str) -> None:
    global _program_language
    _program_language = code


@contextmanager
def in_language(code: str) -> Iterator[None]:
    """Speak another language in this thread alone, as a sheet does while the window goes on."""
    token = _thread_language.set(code)
    try:
        yield
    finally:
        _thread_language.reset(token)


def _(message: str, /, **values: object) -> str:
    """Translate, then fill the {fields}. The values stay as they are, braces and all."""
    code = language()
    text = message
    if message and code != "en":  # gettext answers an empty text with the catalogue's header
        text = _compiled_catalogue(code).gettext(message)
    text = with_subscripts(text)
    if values:
        return text.format(**values)
    return text


def ngettext(singular: str, plural: str, n: int | str, /, **values: object) -> str:
    """Translate into the form that agrees with `n`, and fill {n} and the other fields.

    `n` is a count, or a number as it is written, because 0.99999 may be written as 1.
    """
    count = _agreeing_count(str(n))
    text = singular if count == 1 else plural
    if language() != "en":
        text = _compiled_catalogue(language()).ngettext(singular, plural, count)
    return with_subscripts(text).format(**{"n": n} | values)


def _agreeing_count(number: str) -> int:
    """Return a whole number that takes the same form: “1,5 года” as 2, and “2·10⁶ лет” as 5."""
    if re.fullmatch(r"[-−]?[0-9]+", number):
        return int(number.lstrip("-−"))
    if re.search(r"[.,][0-9]+$", number):
        return 2
    return 5


def N_(message: str) -> str:
    """Mark a message for the catalogue where it is defined; it is translated where it is shown."""
    return message


@cache
def _compiled_catalogue(code: str) -> GNUTranslations:
    """Read the .mo file, which tests/support/messages.py compiles from the .po beside it."""
    with (files("relgui.resources") / "locale" / f"{code}.mo").open("rb") as file:
        return GNUTranslations(file)
