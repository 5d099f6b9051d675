"""A structure typed as a formula: 1 * (2*3 | 4*5) * 6, 2of(A, B, C), bridge(1, 2, 3, 4, 5).

`*` binds tighter than `|`. A name that comes again is a mirror. `?` is a block with the next
free number.
"""

import re
from typing import NamedTuple, NoReturn

from relgui.editing.copying import IdAllocator
from relgui.errors import InputError
from relgui.model.draft import DiagramDraft, GroupEnds
from relgui.model.project import (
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


def fragment_from(project: Project, text: str) -> Diagram:
    if len(text) > MAX_LENGTH:
        raise InputError(_("The formula is longer than {n} characters.", n=MAX_LENGTH))
    return _FormulaParser(project, text).fragment()


def _error_at(index: int, cause: str) -> InputError:
    return InputError(_("Formula, character {n}: {cause}", n=index + 1, cause=cause))


class _DraftSize(NamedTuple):
    """The draft held this many nodes and links at some point."""

    nodes: int
    links: int


class _Token(NamedTuple):
    """The token that ends the formula has no text."""

    text: str
    start: int


class _FormulaParser:
    def __init__(self, project: Project, text: str) -> None:
        self._tokens = [_Token(match[0], match.start()) for match in _TOKEN.finditer(text)]
        self._tokens.append(_Token("", len(text)))
        self._next = 0
        self._names = IdAllocator(project)
        typed = {token.text for token in self._tokens}
        self._free = typed - project.ids - set(TERMINALS)
        self._names.reserve(typed)
        self._ids: dict[str, str] = {}
        self._draft = DiagramDraft(lambda: self._names.new(Junction))

    def fragment(self) -> Diagram:
        whole = self._parallel(0)
        if self._tokens[self._next].text:
            self._expected(_("“*” or “|”"))
        return self._draft.diagram("fragment", whole)

    def _parallel(self, depth: int) -> GroupEnds:
        if depth > MAX_DEPTH:
            raise InputError(_("The formula is nested more than {n} deep.", n=MAX_DEPTH))
        parts = [self._series(depth)]
        while self._take(*_PARALLEL):
            parts.append(self._series(depth))
        return self._draft.parallel(parts)

    def _series(self, depth: int) -> GroupEnds:
        whole = self._element(depth)
        while self._take(*_SERIES):
            whole = self._draft.series([whole, self._element(depth)])
        return whole

    def _element(self, depth: int) -> GroupEnds:
        token, at = self._tokens[self._next]
        if token != "?" and not token.endswith("(") and not re.fullmatch(r"\w+", token):
            self._expected(_("a block's name"))
        self._next += 1
        if not token.endswith("("):
            return self._block(token)
        starts = [self._draft_size()]
        parts = [self._parallel(depth + 1)]
        while token != "(" and self._take(",", ";"):
            starts.append(self._draft_size())
            parts.append(self._parallel(depth + 1))
        if not self._take(")"):
            self._expected("“)”")
        if token == "(":
            return parts[0]
        if digits := re.match(r"\d+", token):
            k = int(digits[0])
            if not 1 <= k <= len(parts):
                raise _error_at(at, _("k must be from 1 to the number of members."))
            return self._draft.vote(parts, k)
        if len(parts) != 5:
            raise _error_at(at, _("a bridge has five members."))
        cross_link_start, cross_link_stop = starts[2:4]
        return self._bridge(parts, cross_link_start, cross_link_stop)

    def _draft_size(self) -> _DraftSize:
        return _DraftSize(len(self._draft.nodes), len(self._draft.links))

    def _bridge(self, parts: list[GroupEnds], start: _DraftSize, stop: _DraftSize) -> GroupEnds:
        """The cross-link, which was drafted from `start` to `stop`, conducts both ways."""
        upper_left, lower_left, cross, upper_right, lower_right = parts
        nodes = self._draft.nodes[start.nodes : stop.nodes]
        links = self._draft.links[start.links : stop.links]
        upper, lower = self._draft.junction().exits, self._draft.junction().exits
        for left, middle, right in (
            (upper_left, upper, upper_right),
            (lower_left, lower, lower_right),
        ):
            self._draft.wire(left.exits, middle)
            self._draft.wire(middle, right.entries)
        two_way = not any(isinstance(node, Junction) and node.k > 1 for node in nodes)
        self._draft.wire(upper, cross.entries, two_way)
        self._draft.wire(cross.exits, lower, two_way)
        if two_way:
            self._draft.links[start.links : stop.links] = [Link(*link.ends, True) for link in links]
        else:  # a vote has a direction, so the way back is a mirror of the whole cross-link
            twins = self._mirrored(nodes, links)
            self._draft.wire(lower, [twins[id] for id in cross.entries])
            self._draft.wire([twins[id] for id in cross.exits], upper)
        return GroupEnds(
            upper_left.entries + lower_left.entries, upper_right.exits + lower_right.exits
        )

    def _mirrored(self, nodes: list[Node], links: list[Link]) -> dict[str, str]:
        """Draft the nodes and links again, and return each node's twin."""
        if len(self._draft.nodes) + len(nodes) > MAX_LENGTH:
            raise InputError(_("The formula makes more than {n} nodes.", n=MAX_LENGTH))
        twins = {}
        for node in nodes:
            if isinstance(node, Junction):
                twin = self._draft.junction(node.k)
            else:
                original = node.of if isinstance(node, Mirror) else node.id
                twin = self._draft.add(Mirror(self._names.new(Mirror), of=original))
            twins[node.id] = twin.exits[0]
        self._draft.links += [
            Link(twins[link.source], twins[link.target], link.two_way) for link in links
        ]
        return twins

    def _block(self, name: str) -> GroupEnds:
        node: Node
        if name == "?":
            node = Block(self._names.new(Block))
        elif name in self._ids:
            node = Mirror(self._names.new(Mirror), of=self._ids[name])
        elif name in self._free:
            node = Block(name)
        elif name.isdigit():
            node = Block(self._names.new(Block))
        else:
            node = Block(self._names.new(Block), name)
        self._ids.setdefault(name, node.id)
        return self._draft.add(node)

    def _take(self, *tokens: str) -> bool:
        if self._tokens[self._next].text not in tokens:
            return False
        self._next += 1
        return True

    def _expected(self, what: str) -> NoReturn:
        token, at = self._tokens[self._next]
        if token:
            text = _("expected {what}, found “{token}”.", what=what, token=token)
        else:
            text = _("expected {what}, but the formula ends.", what=what)
        raise _error_at(at, text)
