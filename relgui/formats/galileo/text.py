"""The text of a Galileo fault tree: statements that each end with a semicolon."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from relgui.errors import InputError
from relgui.formats.encodings import one_line
from relgui.progress import checkpoint
from relgui.text.catalogue import _

_TOKEN = re.compile(
    r'(?P<blank>\s+|//[^\n]*|/\*.*?\*/)|"(?P<quoted>[^"\n]*)"|(?P<mark>[;=])'
    r'|(?P<word>(?:[^\s;="/]|/(?![/*]))+)|(?P<stray>.)',
    re.DOTALL,
)


@dataclass(eq=False)
class GalileoEvent:
    """A gate has a `kind` and `inputs`. A basic event has neither, and may have `data`."""

    name: str
    line: int
    kind: str = ""
    inputs: list[str] = field(default_factory=list)
    data: dict[str, str] = field(default_factory=dict)

    def refuse(self, cause: str) -> NoReturn:
        if self.kind:
            title = _("gate “{name}”", name=self.name[:200])
        else:
            title = _("basic event “{name}”", name=self.name[:200])
        _refuse(self.line, f"{title}: {cause}")


class GalileoModel(NamedTuple):
    top: str
    events: dict[str, GalileoEvent]


class _Token(NamedTuple):
    kind: str
    text: str


_EQUALS = _Token("mark", "=")
_HAS_EQUALS = re.compile("(?i)pdep|rdep|pand<|por<")  # as in pdep=0.5 and pand<=


def parse_galileo(text: str) -> GalileoModel:
    top = ""
    events: dict[str, GalileoEvent] = {}
    for line, (first, *rest) in _statements(text):
        checkpoint()
        if first.kind == "word" and first.text.lower() == "toplevel":
            if top or len(rest) != 1:
                _refuse(line, _("“toplevel” must come once, with one name and a semicolon."))
            top = rest[0].text
            continue
        if first.kind == "word" and first.text == "param" and len(rest) == 1:
            _refuse(line, _("the parameter “{name}” has no value.", name=rest[0].text[:200]))
        event = _event(first.text, line, rest)
        if events.setdefault(event.name, event) is not event:
            event.refuse(_("it is defined twice."))
    if top not in events:
        raise InputError(_("the top event “{name}” is not defined.", name=top[:200]))
    for event in events.values():
        for name in event.inputs:
            if name not in events:
                event.refuse(_("its input “{name}” is not defined.", name=name[:200]))
    return GalileoModel(top, events)


def _statements(text: str) -> Iterator[tuple[int, list[_Token]]]:
    """Yield the tokens of each statement, with the line on which it starts."""
    tokens: list[_Token] = []
    line = start = 1
    for match in _TOKEN.finditer(text.replace("\r\n", "\n").replace("\r", "\n")):
        kind = match.lastgroup or ""
        if kind == "blank":
            line += match[0].count("\n")
        elif kind == "stray":
            _refuse(line, _("a quotation mark or a comment is not closed."))
        elif match[0] != ";":
            if not tokens:
                start = line
            tokens.append(_Token(kind, one_line(match[kind])))
            if not tokens[-1].text:
                _refuse(line, _("a name is empty."))
        elif tokens:
            yield start, tokens
            tokens = []
    if tokens:  # the file may have been cut short in the middle of a number
        _refuse(start, _("the statement does not end with a semicolon."))


def _event(name: str, line: int, tokens: list[_Token]) -> GalileoEvent:
    event = GalileoEvent(name, line)
    if not tokens:
        return event
    if tokens[0].kind == "word" and _HAS_EQUALS.fullmatch(tokens[0].text):
        event.kind = tokens[0].text.lower().rstrip("<")  # it is refused, so the rest is of no use
    elif _EQUALS not in tokens and tokens[0].kind == "word":
        event.kind, event.inputs = tokens[0].text.lower(), [token.text for token in tokens[1:]]
    else:
        if len(tokens) % 3 or any(token != _EQUALS for token in tokens[1::3]):
            event.refuse(
                _("write its data like lambda=0.001 dorm=0.5, and end it with a semicolon.")
            )
        for key, value in zip(tokens[::3], tokens[2::3]):
            if key.text.lower() in event.data:
                event.refuse(_("the key “{key}” is given twice in one record.", key=key.text[:40]))
            event.data[key.text.lower()] = value.text
    return event


def _refuse(line: int, cause: str) -> NoReturn:
    raise InputError(_("line {line}, {cause}", line=line, cause=cause)) from None
