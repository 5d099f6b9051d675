"""A mesh that is too wide to solve is bounded by the meshes of its two halves.

Let its elements be split into X and Y. No structure gets better when an element fails, so

    φ(X, Y fail) or φ(X fail, Y)  ≤  φ  ≤  φ(X, Y work) and φ(X work, Y).

That holds for any split. It is close on the left for two lanes side by side, and on the right for
two stretches one after the other. A half that is still too wide is split again.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress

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


def with_meshes_bounded(root: Term, atoms: Collection[Term], is_upper: bool, width: int) -> Term:
    """Return a structure that is never worse than this one or, unless `is_upper`, never better.

    Each mesh becomes decision diagrams with about `width` subproblems to a level at most.
    """
    replaced: dict[Term, Term] = {}
    for term in postorder(root, atoms):
        if term in atoms or not term.children:
            continue
        gate = with_states(term, [replaced.get(child, child) for child in term.children])
        if isinstance(gate, Mesh):
            gate = _decided(gate, width) or _from_halves(gate, is_upper, width)
        elif isinstance(term, Mesh):  # a constant has let it reduce, perhaps to other meshes
            inputs = {replaced.get(child, child) for child in term.children}
            gate = with_meshes_bounded(gate, inputs, is_upper, width)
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


def _from_halves(mesh: Mesh, is_upper: bool, width: int) -> Term:
    arcs = element_arcs(mesh.network)
    first = _first_half(_places_along(arcs) if is_upper else _places_across(arcs))
    fixed = WORKS if is_upper else FAILS
    halves = []
    for half in (first, arcs.keys() - first):
        children = [
            element if node in half else fixed
            for node, element in enumerate(mesh.network.elements)
            if element is not WORKS
        ]
        structure = with_states(mesh, children)
        halves.append(with_meshes_bounded(structure, set(mesh.children), is_upper, width))
    if is_upper:
        return series(halves)
    return parallel(halves)


def _first_half(places: Mapping[int, int]) -> set[int]:
    """Split the elements near their median, and between two places if they have several."""
    nodes = sorted(places, key=places.__getitem__)
    middle = len(nodes) // 2
    steps = [i for i in range(1, len(nodes)) if places[nodes[i - 1]] < places[nodes[i]]]
    return set(nodes[: min(steps, key=lambda i: abs(i - middle), default=middle)])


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
        way = {start}
        for distance in from_terminals:
            node = start
            while nearer := [n for n in neighbours[node] if distance[n] < distance[node]]:
                node = min(nearer)
                way.add(node)
        return distances(neighbours, way)

    def farthest(distance: dict[int, int]) -> int:
        return max(distance, key=distance.__getitem__)

    one_side = from_way_through(farthest(from_way_through(min(neighbours))))
    other_side = from_way_through(farthest(one_side))
    return {node: one_side[node] - other_side[node] for node in neighbours}
