"""Each node, unit, common cause and diagram of one revision finds its counterpart in the other.

Any pairing is sound, for whatever differs within a pair is listed. A good one keeps the list short.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from msgspec.structs import replace

from relgui.model.edits import unplaced
from relgui.model.project import (
    TERMINALS,
    DesignItem,
    Diagram,
    Junction,
    Mirror,
    Node,
    Project,
    Standby,
    Subsystem,
)
from relgui.progress import checkpoint

_MAX_REFINEMENT_STEPS = 100_000  # rounds times vertices


class Renumbering(NamedTuple):
    """These give the later id for each earlier one. What has gone gets an id that is free."""

    nodes: dict[str, str]  # also units and common causes
    diagrams: dict[str, str]


class _Vertex(NamedTuple):
    id: str
    is_diagram: bool = False


_Pair = tuple[_Vertex, _Vertex]


class _ProjectGraph:
    """All that refers to something else by its id is an edge. A diagram stands for its terminals.

    `colours[r]` are equal where the data and all within r edges are (Weisfeiler and Leman).
    """

    def __init__(self, project: Project, rounds: int) -> None:
        self.records: dict[_Vertex, Any] = {}
        self.edges: dict[_Vertex, list[tuple[Hashable, _Vertex]]] = defaultdict(list)
        self.system = _Vertex(project.system.id, True)
        for diagram in unplaced(project.diagrams):
            self._add_diagram(diagram)
        for cause in project.common_causes:
            self.records[_Vertex(cause.id)] = replace(cause, id="", members=())
            for member in cause.members:
                self._join(_Vertex(cause.id), "strikes", _Vertex(member))
        for number, phase in enumerate(project.phases):
            self._join(self.system, ("phase", number), _Vertex(phase.diagram, True))
            for id, factor in phase.loads.items():
                self._join(self.system, ("load", number, factor), _Vertex(id))
        for vertex in self.records:  # a damaged project may refer to what is not there
            self.edges[vertex] = [edge for edge in self.edges[vertex] if edge[1] in self.records]
        self.colours = [{vertex: hash(repr(record)) for vertex, record in self.records.items()}]
        for _round in range(rounds):
            self.colours.append(self._refined(self.colours[-1]))

    def _add_diagram(self, diagram: Diagram) -> None:
        own = _Vertex(diagram.id, True)
        self.records[own] = Diagram("", diagram.name)
        for node in diagram.nodes:
            vertex, references = _Vertex(node.id), dict[str, Any](id="")
            if isinstance(node, Mirror):
                references["of"] = ""
                self._join(vertex, "mirrors", _Vertex(node.of))
            elif isinstance(node, Subsystem):
                references["diagram"] = ""
                self._join(vertex, "uses", _Vertex(node.diagram, True))
            elif isinstance(node, Standby):
                references |= {"active": (), "spares": ()}
                for number, unit in enumerate(node.units):
                    self.records[_Vertex(unit.id)] = replace(unit, id="")
                    self._join(vertex, ("unit", number), _Vertex(unit.id))
            self.records[vertex] = replace(node, **references)
        for arc in dict.fromkeys(diagram.arcs):
            source, target = (own if id in TERMINALS else _Vertex(id) for id in arc)
            self._join(source, "feeds", target)

    def _join(self, source: _Vertex, relation: Hashable, target: _Vertex) -> None:
        self.edges[source].append(((relation, "to"), target))
        self.edges[target].append(((relation, "from"), source))

    def beside(self, vertex: _Vertex, side: str) -> set[_Vertex]:
        """Return what it is fed "from", or feeds "to", directly or through junctions."""
        seen, pending = {vertex}, [vertex]
        while pending:
            for relation, other in self.edges[pending.pop()]:
                if relation == ("feeds", side) and other not in seen:
                    seen.add(other)
                    if isinstance(self.records[other], Junction):
                        pending.append(other)
        return {each for each in seen - {vertex} if not isinstance(self.records[each], Junction)}

    def _refined(self, colours: Mapping[_Vertex, int]) -> dict[_Vertex, int]:
        checkpoint()
        refined = {}
        for vertex, colour in colours.items():
            around = [hash((relation, colours[other])) for relation, other in self.edges[vertex]]
            refined[vertex] = hash((colour, *sorted(around)))
        return refined


class _Matcher:
    def __init__(self, before: Project, after: Project) -> None:
        size = len(before.ids) + len(after.ids) + 1
        rounds = min(size // 4 + 2, max(2, _MAX_REFINEMENT_STEPS // size))
        self._old, self._new = _ProjectGraph(before, rounds), _ProjectGraph(after, rounds)
        self._rounds = rounds
        self._reused = set(filter(self._is_reused, self._old.records))

    def renumbering(self, trusting_ids: bool) -> Renumbering:
        self._later = {self._old.system: self._new.system}
        self._earlier = {self._new.system: self._old.system}
        old, new = self._old.records, self._new.records
        if trusting_ids:
            self._pair_all(self._pairs_by(old, new, self._id))
        for pair in list(self._later.items()):
            self._spread_from(pair)
        for key in (self._surroundings, self._name, self._place, self._id):
            for pair in self._pairs_by(old, new, key):
                self._pair_all([pair])
                self._spread_from(pair)
        return self._with_free_ids()

    def _pair_all(self, pairs: Iterable[_Pair]) -> None:
        for old, new in pairs:
            self._later[old], self._earlier[new] = new, old

    def _spread_from(self, start: _Pair) -> None:
        """Pair like neighbours, depth first, so that one choice between twins decides the rest."""
        pending = [self._like_neighbours(*start)]
        while pending:
            if pair := next(pending[-1], None):
                self._pair_all([pair])
                pending.append(self._like_neighbours(*pair))
            else:
                pending.pop()

    def _like_neighbours(self, old: _Vertex, new: _Vertex) -> Iterator[_Pair]:
        """Those whose surroundings agree the farthest come first, and of these, equal ids."""
        olds = [edge for edge in self._old.edges[old] if edge[1] not in self._later]
        news = [edge for edge in self._new.edges[new] if edge[1] not in self._earlier]
        for depth in range(self._rounds, -1, -1):
            if not olds or not news:
                return
            earlier, later = self._old.colours[depth], self._new.colours[depth]
            for with_id in (True, False):
                yield from self._free_pairs(
                    (((edge, earlier[each], with_id and each.id), each) for edge, each in olds),
                    (((edge, later[each], with_id and each.id), each) for edge, each in news),
                )
            olds = [edge for edge in olds if edge[1] not in self._later]
            news = [edge for edge in news if edge[1] not in self._earlier]

    def _pairs_by(
        self,
        olds: Iterable[_Vertex],
        news: Iterable[_Vertex],
        key: Callable[[_ProjectGraph, _Vertex], Hashable],
    ) -> Iterator[_Pair]:
        return self._free_pairs(
            [(key(self._old, vertex), vertex) for vertex in olds],
            [(key(self._new, vertex), vertex) for vertex in news],
        )

    def _free_pairs(
        self, olds: Iterable[tuple[Hashable, _Vertex]], news: Iterable[tuple[Hashable, _Vertex]]
    ) -> Iterator[_Pair]:
        """Yield vertices of equal keys, that are both unpaired at the moment of asking."""
        waiting: dict[Hashable, deque[_Vertex]] = defaultdict(deque)
        for key, vertex in news:
            if key is not None:
                waiting[key].append(vertex)
        for key, vertex in olds:
            candidates = waiting.get(key)
            while candidates and candidates[0] in self._earlier:
                candidates.popleft()
            if candidates and vertex not in self._later:
                yield vertex, candidates.popleft()

    def _id(self, graph: _ProjectGraph, vertex: _Vertex) -> Hashable:
        """A node may change its kind, but does not become a unit or a cause."""
        record = graph.records[vertex]
        if vertex in self._reused:
            return None
        return vertex, isinstance(record, Node) or type(record).__name__

    def _is_reused(self, vertex: _Vertex) -> bool:
        """The editor gives a deleted block's id to the next new one, with other data, elsewhere."""
        old, new = self._old.records[vertex], self._new.records.get(vertex)
        if not isinstance(old, DesignItem) or not new or old == new or old.name == new.name != "":
            return False
        sides = [
            (self._old.beside(vertex, side), self._new.beside(vertex, side))
            for side in ("from", "to")
        ]
        return all(a != b for a, b in sides) and any(a.isdisjoint(b) for a, b in sides)

    def _surroundings(self, graph: _ProjectGraph, vertex: _Vertex) -> Hashable:
        return graph.colours[-1][vertex]

    def _name(self, graph: _ProjectGraph, vertex: _Vertex) -> Hashable:
        record = graph.records[vertex]
        return (type(record).__name__, record.name) if record.name else None

    def _place(self, graph: _ProjectGraph, vertex: _Vertex) -> Hashable:
        """This pairs what has other data and another id, but the same neighbours."""
        record, edges = graph.records[vertex], graph.edges[vertex]
        later = self._later if graph is self._old else {}
        paired = self._later if graph is self._old else self._earlier
        around = frozenset((edge, later.get(each, each)) for edge, each in edges if each in paired)
        return (type(record).__name__, record.name, around) if around else None

    def _with_free_ids(self) -> Renumbering:
        found = Renumbering({}, {})
        taken = set(self._new.records)
        for vertex in self._old.records:
            later = self._later.get(vertex)
            if later is None:
                later = vertex
                while later in taken:
                    later = later._replace(id=later.id + "′")
                taken.add(later)
            ids = found.diagrams if vertex.is_diagram else found.nodes
            ids[vertex.id] = later.id
        return found


def renumberings(before: Project, after: Project) -> Iterator[Renumbering]:
    """Yield the pairing that trusts equal ids, and then the one that goes by data and wiring."""
    matcher = _Matcher(before, after)
    yield matcher.renumbering(trusting_ids=True)
    yield matcher.renumbering(trusting_ids=False)


def renumbered(project: Project, ids: Renumbering) -> Project:
    """Return the same design under other ids. Its baseline and its variants keep their own."""

    def new(id: str) -> str:
        return ids.nodes.get(id, id)

    def new_diagram(id: str) -> str:
        return ids.diagrams.get(id, id)

    def with_new_id(record: Any) -> Any:
        fields: dict[str, Any] = {"id": new(record.id)}
        if isinstance(record, Mirror):
            fields["of"] = new(record.of)
        elif isinstance(record, Subsystem):
            fields["diagram"] = new_diagram(record.diagram)
        elif isinstance(record, Standby):
            fields["active"] = tuple(map(with_new_id, record.active))
            fields["spares"] = tuple(map(with_new_id, record.spares))
        return replace(record, **fields)

    def with_new_ends(wire: Any) -> Any:
        return replace(wire, source=new(wire.source), target=new(wire.target))

    diagrams = tuple(
        replace(
            diagram,
            id=new_diagram(diagram.id),
            nodes=tuple(map(with_new_id, diagram.nodes)),
            links=tuple(map(with_new_ends, diagram.links)),
            routes=tuple(map(with_new_ends, diagram.routes)),
        )
        for diagram in project.diagrams
    )
    causes = tuple(
        replace(cause, id=new(cause.id), members=tuple(map(new, cause.members)))
        for cause in project.common_causes
    )
    phases = tuple(
        replace(
            phase,
            diagram=new_diagram(phase.diagram),
            loads={new(id): factor for id, factor in phase.loads.items()},
        )
        for phase in project.phases
    )
    seek = project.seek
    if seek and seek.vary != "parameter":
        seek = replace(seek, of=tuple(map(new, seek.of)))
    lists = {
        key: tuple(map(new, getattr(project, key))) for key in ("failed", "overlay", "compare")
    }
    return replace(
        project, diagrams=diagrams, common_causes=causes, phases=phases, seek=seek, **lists
    )
