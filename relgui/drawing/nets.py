"""Which wires may touch. A net is a set of links in which every source feeds every target.

Joining the wires of one net therefore shows nothing false, and joining any others would.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from relgui.model.project import IN, OUT, TERMINALS, Diagram, Link


class Neighbours(NamedTuple):
    """These are the nodes at the other ends of a node's one-way links."""

    inputs: frozenset[str]
    outputs: frozenset[str]


def distinct_links(diagram: Diagram) -> set[Link]:
    """Return the links without loops and repeats, which a vote would seem to count."""
    links = {link for link in diagram.links if link.source != link.target}
    for link in diagram.links:
        if link.two_way and link in links:
            a, b = link.ends
            links -= {Link(a, b), Link(b, a), Link(b, a, True)}
    return links


def as_drawn(link: Link) -> Link:
    """Return the link as it conducts: a two-way one leads only from `in`, and only to `out`."""
    if not link.two_way:
        return link
    if link.source == IN or link.target == OUT:
        return Link(link.source, link.target)
    if link.source == OUT or link.target == IN:
        return Link(link.target, link.source)
    return link


def far_end(link: Link, id: str) -> str:
    if link.source == id:
        return link.target
    return link.source


class WireNets:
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
        net_of = self.of_junction
        between = (
            as_drawn(link) for link in links if link.source in net_of and link.target in net_of
        )
        self._merge(
            sorted(link.ends for link in between if not link.two_way and not _is_idle(link))
        )
        return [id for id, net in net_of.items() if old.get(id) != net]

    def of(self, link: Link) -> Hashable:
        """Return a key that is equal for the links of one net."""
        link = as_drawn(link)
        source, target = link.ends
        net_of = self.of_junction
        if _is_idle(link):
            return link
        if link.two_way:
            dots = [end for end in link.ends if end in net_of]
            if len(dots) == 1 and self._votes.isdisjoint(link.ends):
                return "both ways", dots[0]
            return link
        if source in net_of:
            return net_of[source]
        if target in net_of:
            return net_of[target]
        if target in self._votes:
            return "vote of", source
        inputs, outputs = self.neighbours(target).inputs, self.neighbours(source).outputs
        if len(inputs) > len(outputs):
            return "from", inputs
        return "to", outputs

    def neighbours(self, id: str) -> Neighbours:
        if id not in self._neighbours:
            links = [link for link in self.touching[id] if not link.two_way]
            self._neighbours[id] = Neighbours(
                frozenset(link.source for link in links if link.target == id),
                frozenset(link.target for link in links if link.source == id),
            )
        return self._neighbours[id]

    def inputs(self, id: str) -> list[str]:
        """Return the nodes that feed this one, over links of either kind."""
        links = (link for link in self.touching[id] if link.two_way or link.target == id)
        others = (far_end(link, id) for link in links)
        return [other for other in others if other != OUT]

    def _merge(self, arcs: list[tuple[str, str]]) -> None:
        """Two nets are one where the link between is the only way on, or the only way in."""
        members = {id: [id] for arc in arcs for id in arc}
        ways_in = {id: len(self.inputs(id)) + (id == IN) for id in members}
        ways_on = {
            id: sum(link.two_way or link.source == id for link in self.touching[id]) + (id == OUT)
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
    """A link out of `out` or into `in` can carry nothing."""
    return link.source == OUT or link.target == IN
