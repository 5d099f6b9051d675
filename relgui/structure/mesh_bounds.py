"""A mesh that is too wide to solve is bounded by the meshes of its two halves.

Let its elements be split into X and Y. No structure gets better when an element fails, so

    φ(X, Y fail) or φ(X fail, Y)  ≤  φ  ≤  φ(X, Y work) and φ(X work, Y).

That holds for any split. It is close on the left for two lanes side by side, and on the right for
two stretches one after the other. Where few elements lie at the terminals, lanes would part them,
so the core around a shortest way is closer by itself. A part that is too wide is split again.
"""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from enum import Enum

from relgui.errors import TooComplexError
from relgui.structure.bdd import decide_by_bdd
from relgui.structure.frontier import decide_by_frontier
from relgui.structure.pivot import with_states
from relgui.structure.sweep import Arcs, distances, element_arcs, undirected
from relgui.structure.terms import (
    ENTRY,
    EXIT,
    FAILS,
    WORKS,
    Decision,
    Mesh,
    Term,
    parallel,
    postorder,
    series,
)

_MIN_SPLIT_ELEMENTS = 4
_CORE_SHARE = 0.7


class Narrowing(Enum):
    """Stretches are never worse than their mesh. Lanes and a core are never better."""

    STRETCHES = "stretches"
    LANES = "lanes"
    CORE = "core"


def with_meshes_bounded(
    root: Term, atoms: Collection[Term], narrowing: Narrowing, width: int
) -> Term:
    """Return a structure that bounds this one, from the side that the `narrowing` gives.

    Each mesh becomes decision diagrams with about `width` subproblems to a level at most.
    """
    replaced: dict[Term, Term] = {}
    for term in postorder(root, atoms):
        if term in atoms or not term.children:
            continue
        gate = with_states(term, [replaced.get(child, child) for child in term.children])
        if isinstance(gate, Mesh):
            gate = _decided(gate, width) or _from_parts(gate, narrowing, width)
        elif isinstance(term, Mesh):  # a constant has let it reduce, perhaps to other meshes
            inputs = {replaced.get(child, child) for child in term.children}
            gate = with_meshes_bounded(gate, inputs, narrowing, width)
        replaced[term] = gate
    return replaced.get(root, root)


def _decided(mesh: Mesh, width: int) -> Decision | None:
    elements = list(dict.fromkeys(mesh.children))
    if len(elements) < _MIN_SPLIT_ELEMENTS:
        return decide_by_bdd(mesh, elements)
    with suppress(TooComplexError):
        if mesh.network.votes:
            return decide_by_bdd(mesh, elements, node_capacity=10 * (width + len(elements)))
        return decide_by_frontier(mesh, width)
    return None


def _from_parts(mesh: Mesh, narrowing: Narrowing, width: int) -> Term:
    arcs = element_arcs(mesh.network)

    def with_only(nodes: Collection[int], others: Term) -> Term:
        children = [
            element if node in nodes else others
            for node, element in enumerate(mesh.network.elements)
            if element is not WORKS
        ]
        return with_meshes_bounded(
            with_states(mesh, children), set(mesh.children), narrowing, width
        )

    if narrowing is Narrowing.STRETCHES:
        return series([with_only(half, WORKS) for half in _split(_places_along(arcs), 0.5)])
    if narrowing is Narrowing.LANES:
        return parallel([with_only(half, FAILS) for half in _split(_places_across(arcs), 0.5)])
    core, _outskirts = _split(_places_outwards(arcs), _CORE_SHARE)
    return with_only(core, FAILS)


def _split(places: Mapping[int, int], share: float) -> tuple[set[int], set[int]]:
    """Split off about this share of the elements: between two places, if they have several."""
    nodes = sorted(places, key=places.__getitem__)
    wanted = int(share * len(nodes))
    steps = [i for i in range(1, len(nodes)) if places[nodes[i - 1]] < places[nodes[i]]]
    count = min(steps, key=lambda i: abs(i - wanted), default=wanted)
    if abs(count - wanted) > len(nodes) / 4:  # such a split would leave a part nearly as wide
        count = wanted
    return set(nodes[:count]), set(nodes[count:])


def _from_terminals(arcs: Arcs, neighbours: Arcs) -> tuple[dict[int, int], dict[int, int]]:
    before_exit = {node for node in neighbours if EXIT in arcs[node]}
    return distances(neighbours, arcs[ENTRY] - {EXIT}), distances(neighbours, before_exit)


def _places_along(arcs: Arcs) -> dict[int, int]:
    """Return how much nearer each element is to the exit than to the entry."""
    from_entry, from_exit = _from_terminals(arcs, undirected(arcs))
    return {node: from_entry[node] - from_exit[node] for node in from_entry}


def _places_across(arcs: Arcs) -> dict[int, int]:
    """Return how much nearer each element is to one outermost way through than to the other."""
    neighbours = undirected(arcs)
    from_terminals = _from_terminals(arcs, neighbours)

    def from_way_through(start: int) -> dict[int, int]:
        return distances(neighbours, _shortest_way(start, neighbours, from_terminals))

    def farthest(distance: dict[int, int]) -> int:
        return max(distance, key=distance.__getitem__)

    one_side = from_way_through(farthest(from_way_through(min(neighbours))))
    other_side = from_way_through(farthest(one_side))
    return {node: one_side[node] - other_side[node] for node in neighbours}


def _places_outwards(arcs: Arcs) -> dict[int, int]:
    """Return each element's distance from the terminals or from one shortest way between them."""
    neighbours = undirected(arcs)
    from_terminals = _from_terminals(arcs, neighbours)
    from_entry, from_exit = from_terminals
    at_terminals = {node for node in neighbours if not from_entry[node] or not from_exit[node]}
    start = min(neighbours, key=lambda node: from_entry[node] + from_exit[node])
    return distances(neighbours, at_terminals | _shortest_way(start, neighbours, from_terminals))


def _shortest_way(start: int, neighbours: Arcs, to_ends: Iterable[dict[int, int]]) -> set[int]:
    way = {start}
    for distance in to_ends:
        node = start
        while nearer := [other for other in neighbours[node] if distance[other] < distance[node]]:
            node = min(nearer)
            way.add(node)
    return way
