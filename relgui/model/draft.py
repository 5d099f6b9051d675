"""A draft collects nodes and links as they are joined in series, parallel and k-of-n groups."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from relgui.model.project import IN, OUT, Diagram, Junction, Link, Node


class GroupEnds(NamedTuple):
    """A group is entered by the nodes in `entries`, and left by those in `exits`."""

    entries: list[str]
    exits: list[str]


class DiagramDraft:
    def __init__(self, junction_id: Callable[[], str]) -> None:
        self._junction_id = junction_id
        self.nodes: list[Node] = []
        self.links: list[Link] = []

    def add(self, node: Node) -> GroupEnds:
        self.nodes.append(node)
        return GroupEnds([node.id], [node.id])

    def junction(self, k: int = 1) -> GroupEnds:
        return self.add(Junction(self._junction_id(), k=k))

    def wire(self, sources: list[str], targets: list[str], two_way: bool = False) -> None:
        self.links += [Link(source, target, two_way) for source in sources for target in targets]

    def gathered(self, exits: list[str]) -> list[str]:
        """Return a single exit in place of these, adding a junction if there are several."""
        if len(exits) == 1:
            return exits
        junction = self.junction().exits
        self.wire(exits, junction)
        return junction

    def series(self, parts: Sequence[GroupEnds]) -> GroupEnds:
        for part, following in pairwise(parts):
            exits = part.exits
            if len(following.entries) > 1:
                exits = self.gathered(exits)
            self.wire(exits, following.entries)
        return GroupEnds(parts[0].entries, parts[-1].exits)

    def parallel(self, parts: Sequence[GroupEnds]) -> GroupEnds:
        entries = [id for part in parts for id in part.entries]
        exits = [id for part in parts for id in part.exits]
        return GroupEnds(entries, exits)

    def vote(self, parts: Sequence[GroupEnds], k: int) -> GroupEnds:
        voter = self.junction(k).exits
        for part in parts:
            self.wire(self.gathered(part.exits), voter)  # each member must count once
        return GroupEnds(self.parallel(parts).entries, voter)

    def diagram(self, id: str, whole: GroupEnds) -> Diagram:
        self.wire([IN], whole.entries)
        self.wire(whole.exits, [OUT])
        return Diagram(id, nodes=tuple(self.nodes), links=tuple(self.links))
