"""Text from bytes, in whichever encoding a spreadsheet or an editor saved it."""

import codecs
import json
import re
from typing import NamedTuple

from relgui.errors import InputError
from relgui.text.catalogue import _

CODE_PAGES = ("cp1251", "cp1252", "koi8-r", "cp866", "mac-cyrillic")

_FOREIGN_WORD = re.compile(r"\b(?![A-Za-z]+\b)[^\W\d_]{3,}\b")
_RUSSIAN_WORD = re.compile("[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+")
_UNSEEN = re.compile("[\0-\x1f\x7f-\x9f\u200b\ud800-\udfff\ufeff]")
_SAMPLE = 100_000


class DecodedText(NamedTuple):
    """`guessed_encoding` is the code page if that had to be guessed, and otherwise empty."""

    text: str
    guessed_encoding: str = ""


def decoded(content: bytes, encoding: str = "") -> DecodedText:
    if encoding:
        return DecodedText(_decoded(content, encoding))
    marked = json.detect_encoding(content)  # by a byte-order mark, or by where the zeros are
    # Cyrillic in UTF-16 has no zeros, but the digits and separators among it do.
    if marked == "utf-8" and 20 * content.count(0) > len(content):
        marked = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        return DecodedText(_decoded(content, marked))
    except InputError:
        # A file that is mostly UTF-8 is a damaged one, and no code page would read it.
        kept = content.decode(errors="replace")
        if marked != "utf-8" or len(content) - len(kept) > kept.count("\ufffd"):
            raise
    guess = _code_page(content)
    return DecodedText(_decoded(content, guess), guess)


def one_line(text: str) -> str:
    """Return the text without line breaks, runs of spaces, or characters that cannot be shown."""
    return " ".join(_UNSEEN.sub(" ", text).split())


def _decoded(content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            _("line {line} is not text in the encoding {name}.", line=line, name=encoding)
        ) from None
    except (LookupError, ValueError):
        raise InputError(_("the encoding “{name}” is not known.", name=encoding)) from None
    if re.search("[\0\ud800-\udfff]", text):
        raise InputError(_("it is not a text file."))
    return text.lstrip(codecs.BOM_UTF8.decode()).rstrip("\x1a")


def _code_page(content: bytes) -> str:
    # On a few words the library often mistakes the commonest one for another.
    words = _FOREIGN_WORD.findall(content[:_SAMPLE].decode("cp1251", "replace"))
    if sum(bool(_RUSSIAN_WORD.fullmatch(word)) for word in words) > 0.8 * len(words):
        return "cp1251"
    from charset_normalizer import from_bytes

    best = from_bytes(content, cp_isolation=list(CODE_PAGES)).best()
    if not best:
        return "cp1252"
    return codecs.lookup(best.encoding).name
