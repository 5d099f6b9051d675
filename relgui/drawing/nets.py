"""Which wires may touch. A net is a set of links in which every source feeds every target.

Joining the wires of one net therefore shows nothing false, and joining any others would.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from relgui.model.project import IN, OUT, TERMINALS, Diagram, Link


class Neighbours(NamedTuple):
    """The nodes at the other ends of a node's one-way links."""

    inputs: frozenset[str]
    outputs: frozenset[str]


def distinct_links(diagram: Diagram) -> set[Link]:
    """The links without loops and repeats, which a vote would seem to count."""
    links = {link for link in diagram.links if link.source != link.target}
    for link in diagram.links:
        if link.two_way and link in links:
            a, b = link.ends
            links -= {Link(a, b), Link(b, a), Link(b, a, True)}
    return links


def as_drawn(link: Link) -> Link:
    """A two-way link conducts only away from `in`, and only towards `out`."""
    if not link.two_way:
        return link
    if link.source == IN or link.target == OUT:
        return Link(link.source, link.target)
    if link.source == OUT or link.target == IN:
        return Link(link.target, link.source)
    return link


def far_end(link: Link, id: str) -> str:
    return link.target if link.source == id else link.source


class Nets:
    def __init__(self) -> None:
        self.touching: dict[str, set[Link]] = defaultdict(set)
        # The net of each plain junction and terminal, named after one of those in it.
        self.of_junction: dict[str, str] = {}
        self._votes: set[str] = set()
        self._neighbours: dict[str, Neighbours] = {}

    def toggle(self, link: Link) -> None:
        """Add the link, or remove it if it is there."""
        for end in link.ends:
            self.touching[end] ^= {link}
            self._neighbours.pop(end, None)

    def regroup(self, junctions: Mapping[str, int], links: set[Link]) -> list[str]:
        """Take note of each junction's k, and return the junctions whose net has changed."""
        self._votes = {id for id, k in junctions.items() if k > 1}
        old = self.of_junction
        self.of_junction = {id: id for id in (*TERMINALS, *junctions) if id not in self._votes}
        plain = self.of_junction
        between = (as_drawn(k) for k in links if k.source in plain and k.target in plain)
        self._merge(sorted(k.ends for k in between if not k.two_way and not _is_idle(k)))
        return [id for id, net in plain.items() if old.get(id) != net]

    def of(self, link: Link) -> Hashable:
        link = as_drawn(link)
        source, target = link.ends
        plain = self.of_junction
        if _is_idle(link):
            return link
        if link.two_way:
            dots = [end for end in link.ends if end in plain]
            if len(dots) == 1 and self._votes.isdisjoint(link.ends):
                return "both ways", dots[0]
            return link
        if source in plain:
            return plain[source]
        if target in plain:
            return plain[target]
        if target in self._votes:
            return "vote of", source
        inputs, outputs = self.neighbours(target).inputs, self.neighbours(source).outputs
        return ("from", inputs) if len(inputs) > len(outputs) else ("to", outputs)

    def neighbours(self, id: str) -> Neighbours:
        if id not in self._neighbours:
            links = [link for link in self.touching[id] if not link.two_way]
            self._neighbours[id] = Neighbours(
                frozenset(link.source for link in links if link.target == id),
                frozenset(link.target for link in links if link.source == id),
            )
        return self._neighbours[id]

    def inputs(self, id: str) -> list[str]:
        """The nodes that feed this one, over links of either kind."""
        links = (k for k in self.touching[id] if k.two_way or k.target == id)
        return [other for link in links if (other := far_end(link, id)) != OUT]

    def _merge(self, arcs: list[tuple[str, str]]) -> None:
        """Two nets are one where the link between is the only way on, or the only way in."""
        members = {id: [id] for arc in arcs for id in arc}
        ways_in = {id: len(self.inputs(id)) + (id == IN) for id in members}
        ways_on = {
            id: sum(k.two_way or k.source == id for k in self.touching[id]) + (id == OUT)
            for id in members
        }
        for source, target in arcs:
            kept, gone = self.of_junction[source], self.of_junction[target]
            if kept != gone and (ways_on[kept] == 1 or ways_in[gone] == 1):
                if len(members[kept]) < len(members[gone]):
                    kept, gone = gone, kept
                ways_in[kept] += ways_in[gone] - 1
                ways_on[kept] += ways_on[gone] - 1
                members[kept] += members[gone]
                self.of_junction.update(dict.fromkeys(members[gone], kept))


def _is_idle(link: Link) -> bool:
    return link.source == OUT or link.target == IN
