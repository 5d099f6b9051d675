"""The rules that tell a typed word from a run of one-key commands."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from relgui.editing.typed_data import names_its_form, symbol_of

FORMULA_KEY, EVIDENCE_KEY = "f", "e"

_BUILDING_KEYS = re.compile("[spbkr]*(c*|[tf])")
_FORMULA = re.compile(r".*[*|]|bridge\(")
# “R1” and “C220” are names, and “R0.9”, “R3e-4” and “R5000” a command and then a value.
_VALUE = re.compile(r"0?[.,]\d|[\d.,]+[eе]|\d{4}")
_NAMED_VALUE = re.compile(r"([^\W\d]\w*)\s*=|(\w{4}):?\s+\d")


class TypedLetter(NamedTuple):
    """`key` is the small Latin letter that is on the same key."""

    text: str
    key: str
    is_capital: bool


def is_word(letters: Sequence[TypedLetter]) -> bool:
    """Tell whether letters typed in a row are a word, although each of them is a command."""
    if len({letter.key for letter in letters}) == 1:
        return False
    if len(letters) == 2:
        return all(letter.is_capital for letter in letters)
    return not _only_build(letters)


def takes_value(letters: Sequence[TypedLetter]) -> bool:
    """Tell whether a digit after these letters begins a value, and is no part of a name."""
    if len(letters) == 1:
        return not letters[0].is_capital
    return _only_build(letters)


def commands_before_entry(commands: Sequence[TypedLetter], text: str) -> int | None:
    """Count the commands that begin a text whose rest has turned out to be data or a formula.

    `commands` are the first letters of the text. The result is None while the text is a name.
    """
    for count in range(len(commands) + 1):
        named = _NAMED_VALUE.match(text, count)
        if named and symbol_of(named[1] or named[2]) and _only_build(commands[:count]):
            return count
    if commands:
        last, rest = commands[-1], text[len(commands) :]
        if last.key == FORMULA_KEY and _FORMULA.match(rest):
            return len(commands)
        if last.is_capital and _VALUE.match(rest):
            return len(commands)
    return None


def could_be_name(text: str) -> bool:
    """Tell an entry that is no number at all from a number with a slip in it."""
    text = text.strip()
    if re.search("[*^;·]", text) or names_its_form(text):
        return False
    if re.fullmatch(r"[-+−\d\s.,eEеЕ]*", text):
        return False
    return text[0].isalpha() or bool(re.search(r"[^\W\d]{2}", text))


def life_symbol_without_number(text: str) -> str | None:
    """Find a slip such as “MTBF =”. A repair with no number is none: that removes the repair."""
    for word in re.findall(r"(\w+)\s*=\s*(?:;|$)", text):
        if symbol_of(word) not in (None, "MTTR", "μ"):
            return str(word)
    return None


def _only_build(letters: Sequence[TypedLetter]) -> bool:
    if any(letter.is_capital for letter in letters):
        return False
    return bool(_BUILDING_KEYS.fullmatch("".join(letter.key for letter in letters)))
