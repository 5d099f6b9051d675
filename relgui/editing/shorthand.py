"""A structure typed as a formula: 1 * (2*3 | 4*5) * 6, 2of(A, B, C), bridge(1, 2, 3, 4, 5).

`*` binds tighter than `|`. A name that comes again is a mirror. `?` is a block with the next
free number. A formula that names a block of the diagram is made of the blocks that are there.
"""

import re
from typing import NamedTuple, NoReturn

from msgspec.structs import replace

from relgui.editing.copying import IdAllocator
from relgui.editing.formula_tokens import (
    PARALLEL,
    SERIES,
    FormulaError,
    FormulaToken,
    tokens_of,
    written_name,
)
from relgui.editing.named_nodes import NamedNodes
from relgui.errors import InputError
from relgui.model.draft import DiagramDraft, GroupEnds
from relgui.model.naming import diagram_title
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
from relgui.text.lists import listed

MAX_LENGTH = 20_000
MAX_DEPTH = 100
_MAX_LOOKALIKES = 5


class ParsedFormula(NamedTuple):
    """`named` are the ids of the existing items in the fragment, which are to be rewired.

    `lookalikes` give, for each new block's name that resembles an existing one, that name.
    """

    fragment: Diagram
    named: frozenset[str]
    lookalikes: dict[str, str]


def fragment_from(project: Project, text: str) -> Diagram:
    """Return a fragment of new blocks, whatever the project's blocks are called."""
    return parsed_formula(project, Diagram(""), text).fragment


def parsed_formula(project: Project, diagram: Diagram, text: str) -> ParsedFormula:
    if len(text) > MAX_LENGTH:
        raise InputError(_("The formula is longer than {n} characters.", n=MAX_LENGTH))
    return _FormulaParser(project, diagram, text).parsed()


class _DraftSize(NamedTuple):
    """The draft held this many nodes and links at some point."""

    nodes: int
    links: int


class _FormulaParser:
    def __init__(self, project: Project, diagram: Diagram, text: str) -> None:
        self._project, self._existing = project, NamedNodes(project, diagram)
        self._tokens = tokens_of(text, self._existing)
        self._rewires = any(map(self._names_existing, self._tokens))
        self._named: set[str] = set()
        self._lookalikes: dict[str, str] = {}
        self._next = 0
        self._names = IdAllocator(project)
        typed = {token.text for token in self._tokens if not token.is_quoted}
        self._free = typed - project.ids - set(TERMINALS)
        self._names.reserve(typed)
        self._ids: dict[str, str] = {}
        self._draft = DiagramDraft(lambda: self._names.new(Junction))

    def parsed(self) -> ParsedFormula:
        whole = self._parallel(0)
        if self._next < len(self._tokens) - 1:
            self._expected(_("“*” or “|”"))
        fragment = self._draft.diagram("fragment", whole)
        return ParsedFormula(fragment, frozenset(self._named), self._lookalikes)

    def _names_existing(self, token: FormulaToken) -> bool:
        """A bare number or id asks for a new block, so that one formula can be typed twice."""
        if not token.is_name:
            return False
        if token.is_quoted:
            return bool(self._existing.called(token.text))
        if token.text.isdigit() or self._existing.is_bare_id(token.text):
            return False
        return self._existing.has_name(token.text)

    def _parallel(self, depth: int) -> GroupEnds:
        if depth > MAX_DEPTH:
            raise InputError(_("The formula is nested more than {n} deep.", n=MAX_DEPTH))
        parts = [self._series(depth)]
        while self._take(*PARALLEL):
            parts.append(self._series(depth))
        return self._draft.parallel(parts)

    def _series(self, depth: int) -> GroupEnds:
        whole = self._element(depth)
        while self._take(*SERIES):
            whole = self._draft.series([whole, self._element(depth)])
        return whole

    def _element(self, depth: int) -> GroupEnds:
        first = self._tokens[self._next]
        token, at = first.text, first.start
        if not first.is_name and token != "?" and not token.endswith("("):
            self._expected(_("a block's name"))
        self._next += 1
        if first.is_name and self._rewires:
            return self._existing_item(first)
        if first.is_name:
            return self._new_block(first)
        if token == "?":
            return self._draft.add(Block(self._names.new(Block)))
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
                raise FormulaError(at, _("k must be from 1 to the number of members."))
            return self._draft.vote(parts, k)
        if len(parts) != 5:
            raise FormulaError(at, _("a bridge has five members."))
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

    def _existing_item(self, token: FormulaToken) -> GroupEnds:
        nodes = self._existing.called(token.text)
        if not nodes:
            self._refuse_unknown(token)
        if len(nodes) > 1:
            cause = _(
                "several blocks are called “{name}”. Rename them, or type one of these: {ids}.",
                name=token.text,
                ids=listed([f'"{node.id}"' for node in nodes]),
            )
            raise FormulaError(token.start, cause)
        node = nodes[0]
        original = self._project.original(node.id) or node
        if original.id in self._named:
            return self._draft.add(Mirror(self._names.new(Mirror), of=original.id))
        self._named.add(original.id)
        return self._draft.add(replace(node, at=None))

    def _refuse_unknown(self, token: FormulaToken) -> NoReturn:
        name = token.text
        if home := self._existing.other_home(name):
            title = diagram_title(self._project, home)
            cause = _(
                "“{name}” is in the diagram “{title}”. Open it first.", name=name, title=title
            )
        elif nearest := self._existing.nearest(name):
            cause = _(
                "no block is called “{name}”. Is it {other}? For a new block, type ?.",
                name=name,
                other=written_name(nearest),
            )
        else:
            cause = _("no block is called “{name}”. For a new block, type ?.", name=name)
        raise FormulaError(token.start, cause)

    def _check_new_name(self, token: FormulaToken) -> None:
        """One word that is like an existing name is pointed out. A longer name is refused."""
        name = token.text
        if name.isdigit() or name in self._ids:
            return
        is_word = not token.is_quoted and re.fullmatch(r"\w+", name)
        if is_word and len(self._lookalikes) >= _MAX_LOOKALIKES:
            return
        nearest = self._existing.nearest(name)
        if nearest and is_word:
            self._lookalikes[name] = nearest
        elif nearest:
            self._refuse_unknown(token)
        elif not is_word and not token.is_quoted:
            word = re.match(r"\w+\s*", name)
            assert word
            cause = _(
                "expected {what}, found “{token}”.", what=_("“*” or “|”"), token=name[word.end() :]
            )
            hint = _("A new name of several words goes in quotes.")
            raise FormulaError(token.start + word.end(), f"{cause} {hint}")

    def _new_block(self, token: FormulaToken) -> GroupEnds:
        self._check_new_name(token)
        name = token.text
        node: Node
        if name in self._ids:
            node = Mirror(self._names.new(Mirror), of=self._ids[name])
        elif name in self._free:
            is_word = name.isalpha() and len(name) > 2  # a copy of “Valve” is then “Valve 2”
            node = Block(name, name if is_word else "")
        elif name.isdigit():
            node = Block(self._names.new(Block))
        else:
            node = Block(self._names.new(Block), name)
        self._ids.setdefault(name, node.id)
        return self._draft.add(node)

    def _take(self, *tokens: str) -> bool:
        token = self._tokens[self._next]
        if token.is_name or token.text not in tokens:
            return False
        self._next += 1
        return True

    def _expected(self, what: str) -> NoReturn:
        token = self._tokens[self._next]
        if token.text:
            text = _("expected {what}, found “{token}”.", what=what, token=token.text)
        else:
            text = _("expected {what}, but the formula ends.", what=what)
        raise FormulaError(token.start, text)
