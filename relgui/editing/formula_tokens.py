"""The signs and names of a formula. A name may hold any sign, if it is known or is in quotes."""

import re
from typing import NamedTuple

from relgui.editing.named_nodes import NamedNodes
from relgui.errors import InputError
from relgui.model.records import MAX_TEXT
from relgui.text.catalogue import _

SERIES, PARALLEL = ("*", "·", "×", "&"), ("|", "||", "+")

_QUOTES = {'"': '"', "'": "'", "«": "»", "“": "”", "„": "“"}
_SIGNS = "*·×&|+,;"
_GROUP = re.compile(r"(\d{1,6}\s*(?:of|из)|bridge|мост)\s*\(", re.IGNORECASE)
_SIGN = re.compile(r"\|\||\S")
_BARE_NAME = re.compile(rf"\w[^{_SIGNS}()]{{0,{MAX_TEXT - 1}}}")
_NAME_END = re.compile(rf"[{_SIGNS})]|\Z")
_LONGEST_WORD = 100


class FormulaError(InputError):
    def __init__(self, index: int, cause: str) -> None:
        super().__init__(_("Formula, character {n}: {cause}", n=index + 1, cause=cause))
        self.index = index


class FormulaToken(NamedTuple):
    """The token that ends the formula has no text. A name's text is without its quotes."""

    text: str
    start: int
    end: int
    is_name: bool = False
    is_quoted: bool = False


def tokens_of(text: str, existing: NamedNodes) -> list[FormulaToken]:
    tokens: list[FormulaToken] = []
    position, wants_member = 0, True
    while sign := _SIGN.search(text, position):
        token = FormulaToken(sign[0], *sign.span())
        if wants_member:
            token = _member_at(text, sign.start(), existing) or token
        elif word := re.compile(r"\w+").match(text, sign.start()):
            token = FormulaToken(word[0][:_LONGEST_WORD], *word.span())
        tokens.append(token)
        position = token.end
        wants_member = not token.is_name and token.text not in (")", "?")
    return [*tokens, FormulaToken("", len(text), len(text))]


def written_name(name: str) -> str:
    """Return the name as a formula should have it: bare if it is plain, or else in quotes."""
    if _BARE_NAME.fullmatch(name) and not name.isdigit():
        return name
    return '"' + name.replace('"', '""') + '"'


def name_start(text: str) -> int:
    """Return where the name begins that is being typed at the end of an unfinished formula."""
    if text.count('"') % 2:
        return text.rindex('"')
    start = max(map(text.rfind, _SIGNS + '()"')) + 1
    return len(text) - len(text[start:].lstrip())


def _member_at(text: str, start: int, existing: NamedNodes) -> FormulaToken | None:
    """Return the name, or the opening of a vote or a bridge, that begins here."""
    if known := _known_name(text, start, existing):
        return known
    if text[start] in _QUOTES:
        return _quoted_name(text, start)
    if group := _GROUP.match(text, start):
        return FormulaToken(group[0], *group.span())
    if bare := _BARE_NAME.match(text, start):
        name = bare[0].rstrip()
        if re.fullmatch(r"\w+", name):
            name = name[:_LONGEST_WORD]
        return FormulaToken(name, start, start + len(name), is_name=True)
    return None


def _known_name(text: str, start: int, existing: NamedNodes) -> FormulaToken | None:
    """Return the longest existing name that begins here and is followed by a sign or the end."""
    name = ""
    for end in _NAME_END.finditer(text, start + 1):
        candidate = text[start : end.start()].rstrip()
        if len(" ".join(candidate.split())) > existing.longest_name:
            break
        if existing.has_name(candidate) and candidate != "?":
            name = candidate
    if not name:
        return None
    members = re.split(f"[{_SIGNS}]", name)
    if len(members) > 1 and all(map(existing.has_name, members)):
        cause = _("“{name}” may be one block or several. Put each name in quotes.", name=name)
        raise FormulaError(start, cause)
    return FormulaToken(name, start, start + len(name), is_name=True)


def _quoted_name(text: str, start: int) -> FormulaToken:
    """A closing quote within the name is typed twice."""
    closing = _QUOTES[text[start]]
    match = re.compile(f"((?:[^{closing}]|{closing * 2})*+){closing}").match(text, start + 1)
    if not match:
        raise FormulaError(start, _("the quotation mark is not closed."))
    name = match[1].replace(closing * 2, closing).strip()
    if not 0 < len(name) <= MAX_TEXT:
        raise FormulaError(start, _("a name has from 1 to {n} characters.", n=MAX_TEXT))
    return FormulaToken(name, start, match.end(), is_name=True, is_quoted=True)
