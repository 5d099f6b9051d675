"""The wiring of two revisions is compared by what feeds what, however the wires are drawn."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from relgui.model.project import IN, OUT, TERMINALS, Diagram, Junction, Link, Project, Subsystem
from relgui.progress import checkpoint


class LinkEnd(NamedTuple):
    """This is a node, or with a `diagram` one of its terminals."""

    id: str
    diagram: str = ""


class Connection(NamedTuple):
    source: LinkEnd
    target: LinkEnd


@dataclass
class Rewiring:
    """These nodes, diagrams and connections came, went or moved together, at one place."""

    nodes: list[str] = field(default_factory=list)
    diagrams: list[str] = field(default_factory=list)
    removed: list[Connection] = field(default_factory=list)
    added: list[Connection] = field(default_factory=list)


class WiringComparison:
    """The two revisions have the same ids for the same things.

    A junction with k = 1 is only a wire, unless it joins several inputs into one input of a vote.
    """

    def __init__(self, before: Project, after: Project) -> None:
        self._before, self._after = before, after
        self.wires = (before.home.keys() | after.home.keys()) - _deciding(before) - _deciding(after)
        self._old, self._new = _feeders(before, self.wires), _feeders(after, self.wires)

    def rewirings(self) -> list[Rewiring]:
        """Two edits are at one place if they touch the same input or the same output."""
        from networkx.utils import UnionFind  # it is slow to import

        before, after, places = self._before, self._after, UnionFind()
        diagrams = [
            id
            for id in before.diagram_by_id | after.diagram_by_id
            if (id in before.diagram_by_id) != (id in after.diagram_by_id)
        ]
        nodes = [
            id
            for id in before.home | after.home
            if before.home.get(id) != after.home.get(id) and id not in self.wires
        ]
        for id in nodes:
            places.union(*self._touched_by(id, diagrams))
        removed, added = _lacking(self._old, self._new), _lacking(self._new, self._old)
        for source, target in removed + added:
            ends = [("diagram", end.diagram) for end in (source, target) if end.diagram in diagrams]
            places.union((OUT, source), (IN, target), *ends)
        found: dict[Hashable, Rewiring] = defaultdict(Rewiring)
        for id in nodes:
            found[places[IN, LinkEnd(id)]].nodes.append(id)
        for id in diagrams:
            found[places["diagram", id]].diagrams.append(id)
        for connection in removed:
            found[places[IN, connection.target]].removed.append(connection)
        for connection in added:
            found[places[IN, connection.target]].added.append(connection)
        return list(found.values())

    def _touched_by(self, id: str, diagrams: Collection[str]) -> Iterator[Hashable]:
        yield from ((IN, LinkEnd(id)), (OUT, LinkEnd(id)))
        homes = self._before.home.get(id), self._after.home.get(id)
        if None not in homes:
            yield "moved", *homes
        node = self._after.node_by_id.get(id) or self._before.node_by_id[id]
        inner = node.diagram if isinstance(node, Subsystem) else None
        yield from (("diagram", each) for each in (*homes, inner) if each in diagrams)

    def rewired(self, project: Project, rewiring: Rewiring) -> Project:
        """Make this one change in the earlier revision. A changed input is wired directly."""
        after, nodes = self._after, set(rewiring.nodes)
        targets = {connection.target for connection in rewiring.removed + rewiring.added}
        targets |= {LinkEnd(id) for id in nodes}
        diagrams = [each for each in project.diagrams if each.id not in rewiring.diagrams]
        diagrams += [Diagram(id) for id in rewiring.diagrams if id in after.diagram_by_id]
        for number, diagram in enumerate(diagrams):
            kept = [node for node in diagram.nodes if node.id not in nodes]
            arcs = [
                (source, target)
                for source, target in diagram.arcs
                if source not in nodes and _end(diagram, target) not in targets
            ]
            kept += [
                after.node_by_id[id] for id in rewiring.nodes if after.home.get(id) == diagram.id
            ]
            ids = dict.fromkeys([*(node.id for node in kept), *TERMINALS])
            for id in ids:
                if (target := _end(diagram, id)) in targets:
                    arcs += [(source.id, id) for source in self._new.get(target, ())]
            links = tuple(Link(source, target) for source, target in arcs if source in ids)
            diagrams[number] = replace(diagram, nodes=tuple(kept), links=links, routes=())
        return replace(project, diagrams=tuple(diagrams))


_Feeders = dict[LinkEnd, dict[LinkEnd, None]]


def _deciding(project: Project) -> set[str]:
    """Return the ids of the nodes that are more than a wire."""
    nodes = project.node_by_id.values()
    votes = {node.id for node in nodes if isinstance(node, Junction) and node.k != 1}
    inputs = {s for diagram in project.diagrams for s, target in diagram.arcs if target in votes}
    return votes | inputs | {node.id for node in nodes if not isinstance(node, Junction)}


def _end(diagram: Diagram, id: str) -> LinkEnd:
    return LinkEnd(id, diagram.id if id in TERMINALS else "")


def _feeders(project: Project, wires: Collection[str]) -> _Feeders:
    """Return what feeds each node and each `out`, directly or through wires alone."""
    feeders: _Feeders = {}
    for diagram in project.diagrams:
        inputs: dict[str, list[str]] = defaultdict(list)
        for source, target in diagram.arcs:
            inputs[target].append(source)
        for id in (*diagram.by_id, OUT):
            if id in wires:
                continue
            checkpoint()
            reached, seen = [id], {id}
            for each in reached:
                if each == id or each in wires:
                    fresh = [source for source in dict.fromkeys(inputs[each]) if source not in seen]
                    seen.update(fresh)
                    reached += fresh
            sources = (_end(diagram, each) for each in reached[1:] if each not in wires)
            feeders[_end(diagram, id)] = dict.fromkeys(sources)
    return feeders


def _lacking(feeders: _Feeders, other: _Feeders) -> list[Connection]:
    return [
        Connection(source, target)
        for target, sources in feeders.items()
        for source in sources
        if source not in other.get(target, ())
    ]
