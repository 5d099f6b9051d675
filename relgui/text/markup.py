"""Running text may hold subscripts and references to numbered tables, figures and formulas.

Their marks are code points that Unicode leaves unassigned and invisible, so a name is never markup.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

_SUBSCRIPT, _REFERENCE, _END = "\ufff0", "\ufff1", "\ufff2"
_SUBSCRIPTS = re.compile(f"{_SUBSCRIPT}(.*?){_END}")
_REFERENCES = re.compile(f"{_REFERENCE}(.*?){_END}")

_is_typesetting: ContextVar[bool] = ContextVar("typesetting", default=False)


class TextSpan(NamedTuple):
    text: str
    style: Literal["", "sub", "super"] = ""


@contextmanager
def typesetting(wanted: bool = True) -> Iterator[None]:
    """Meanwhile, write for a page: numbers as 2.41·10⁻³, and subscripts as subscripts."""
    token = _is_typesetting.set(wanted)
    try:
        yield
    finally:
        _is_typesetting.reset(token)


def is_typesetting() -> bool:
    return _is_typesetting.get()


def subscripted(base: str, index: str) -> str:
    """Return a symbol with its index. Off the page, they simply follow each other."""
    if index and is_typesetting():
        return f"{base}{_SUBSCRIPT}{index}{_END}"
    return base + index


def with_subscripts(message: str) -> str:
    """Read <sub>…</sub> in one of the program's own messages, before any value is put in."""
    if "<sub>" not in message:
        return message
    return re.sub("<sub>(.*?)</sub>", lambda match: subscripted("", match[1]), message)


def reference(label: str) -> str:
    """Stand for the number of the table, figure or equation that has this label."""
    return f"{_REFERENCE}{label}{_END}"


def with_references(text: str, number_of: Callable[[str], str]) -> str:
    if _REFERENCE not in text:
        return text
    if is_typesetting():  # “Table” stays on one line with its number
        text = text.replace(f" {_REFERENCE}", f"\N{NO-BREAK SPACE}{_REFERENCE}")
    return _REFERENCES.sub(lambda match: number_of(match[1]), text)


def text_spans(text: str) -> list[TextSpan]:
    pieces = _SUBSCRIPTS.split(text)
    return [TextSpan(piece, "sub" if i % 2 else "") for i, piece in enumerate(pieces) if piece]


def has_subscripts(text: str) -> bool:
    return _SUBSCRIPT in text


def unmarked(text: str) -> str:
    """Return the text for a place that cannot lower a subscript."""
    if _SUBSCRIPT not in text:
        return text
    return _SUBSCRIPTS.sub(r"\1", text)
