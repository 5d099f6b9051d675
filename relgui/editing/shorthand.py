"""A structure typed as a formula: 1 * (2*3 | 4*5) * 6, 2of(A, B, C), bridge(1, 2, 3, 4, 5).

`*` binds tighter than `|`. A name that comes again is a mirror. `?` is a block with the next
free number.
"""

import re
from typing import NoReturn

from relgui.editing.copying import Names
from relgui.errors import InputError
from relgui.model.project import (
    IN,
    OUT,
    TERMINALS,
    Block,
    Diagram,
    Junction,
    Link,
    Mirror,
    Node,
    Project,
)
from relgui.text.catalogue import _

MAX_LENGTH = 20_000
MAX_DEPTH = 100

_TOKEN = re.compile(r"(\d{1,6}\s*(?:of|из)|bridge|мост)\s*\(|\w{1,100}|\|\||\S", re.IGNORECASE)
_SERIES, _PARALLEL = ("*", "·", "×", "&"), ("|", "||", "+")

Ends = tuple[list[str], list[str]]


def fragment_from(project: Project, text: str) -> Diagram:
    if len(text) > MAX_LENGTH:
        raise InputError(_("The formula is longer than {n} characters.", n=MAX_LENGTH))
    return _Parser(project, text).fragment()


class _Parser:
    def __init__(self, project: Project, text: str) -> None:
        self._tokens = [(m[0], m.start()) for m in _TOKEN.finditer(text)] + [("", len(text))]
        self._next = 0
        self._names = Names(project)
        typed = {token for token, _at in self._tokens}
        self._free = typed - project.ids - set(TERMINALS)
        self._names.reserve(typed)
        self._ids: dict[str, str] = {}
        self._nodes: list[Node] = []
        self._links: list[Link] = []

    def fragment(self) -> Diagram:
        entries, exits = self._parallel(0)
        if self._tokens[self._next][0]:
            self._expected(_("“*” or “|”"))
        self._wire([IN], entries)
        self._wire(exits, [OUT])
        return Diagram("fragment", nodes=tuple(self._nodes), links=tuple(self._links))

    def _parallel(self, depth: int) -> Ends:
        if depth > MAX_DEPTH:
            raise InputError(_("The formula is nested more than {n} deep.", n=MAX_DEPTH))
        entries, exits = self._series(depth)
        while self._take(*_PARALLEL):
            more = self._series(depth)
            entries, exits = entries + more[0], exits + more[1]
        return entries, exits

    def _series(self, depth: int) -> Ends:
        entries, exits = self._element(depth)
        while self._take(*_SERIES):
            following, beyond = self._element(depth)
            self._wire(self._gathered(exits) if len(following) > 1 else exits, following)
            exits = beyond
        return entries, exits

    def _element(self, depth: int) -> Ends:
        token, at = self._tokens[self._next]
        if token != "?" and not token.endswith("(") and not re.fullmatch(r"\w+", token):
            self._expected(_("a block's name"))
        self._next += 1
        if not token.endswith("("):
            return self._block(token)
        parts = [self._parallel(depth + 1)]
        while token != "(" and self._take(",", ";"):
            parts.append(self._parallel(depth + 1))
        if not self._take(")"):
            self._expected("“)”")
        if token == "(":
            return parts[0]
        k = re.match(r"\d+", token)
        if k and 1 <= int(k[0]) <= len(parts):
            voter = self._junction(int(k[0]))
            for _entries, exits in parts:
                self._wire(self._gathered(exits), voter)
            return [id for entries, _exits in parts for id in entries], voter
        if k or len(parts) != 5:
            text = (
                _("k must be from 1 to the number of members.")
                if k
                else _("a bridge has five members.")
            )
            raise InputError(_("Formula, character {n}: {cause}", n=at + 1, cause=text))
        return self._bridge(parts, at)

    def _bridge(self, parts: list[Ends], at: int) -> Ends:
        a, b, cross, c, d = parts
        if cross[0] != cross[1]:
            text = _(
                "a bridge's third member, its cross-link, must be one block or several in parallel."
            )
            raise InputError(_("Formula, character {n}: {cause}", n=at + 1, cause=text))
        upper, lower = self._junction(), self._junction()
        for left, middle, right in ((a, upper, c), (b, lower, d)):
            self._wire(left[1], middle)
            self._wire(middle, right[0])
        self._wire(upper, cross[0], two_way=True)
        self._wire(cross[0], lower, two_way=True)
        return a[0] + b[0], c[1] + d[1]

    def _block(self, name: str) -> Ends:
        node: Node
        if name == "?":
            node = Block(self._names.new(Block))
        elif name in self._ids:
            node = Mirror(self._names.new(Mirror), of=self._ids[name])
        elif name in self._free:
            node = Block(name)
        else:
            node = Block(self._names.new(Block), "" if name.isdigit() else name)
        self._ids.setdefault(name, node.id)
        self._nodes.append(node)
        return [node.id], [node.id]

    def _junction(self, k: int = 1) -> list[str]:
        self._nodes.append(Junction(self._names.new(Junction), k=k))
        return [self._nodes[-1].id]

    def _gathered(self, exits: list[str]) -> list[str]:
        if len(exits) == 1:
            return exits
        junction = self._junction()
        self._wire(exits, junction)
        return junction

    def _wire(self, sources: list[str], targets: list[str], two_way: bool = False) -> None:
        self._links += [Link(source, target, two_way) for source in sources for target in targets]

    def _take(self, *tokens: str) -> bool:
        found = self._tokens[self._next][0] in tokens
        self._next += found
        return found

    def _expected(self, what: str) -> NoReturn:
        token, at = self._tokens[self._next]
        if token:
            text = _("expected {what}, found “{token}”.", what=what, token=token)
        else:
            text = _("expected {what}, but the formula ends.", what=what)
        raise InputError(_("Formula, character {n}: {cause}", n=at + 1, cause=text))
