"""An order for a mesh's elements that keeps the frontier between done and undone narrow."""

from collections.abc import Iterator

from relgui.progress import checkpoint
from relgui.structure.terms import ENTRY, EXIT, WORKS, Network

Arcs = dict[int, set[int]]


def element_arcs(network: Network) -> Arcs:
    """Whom each element, and the entry, feeds through junctions alone."""
    outputs: list[list[int]] = [[] for _ in network.elements]
    for source, target in network.arcs:
        outputs[source].append(target)
    junctions = {n for n, element in enumerate(network.elements) if n > EXIT and element is WORKS}
    arcs: Arcs = {}
    for node in range(len(outputs)):
        if node not in junctions and node != EXIT:
            seen, pending = {node}, [node]
            while pending:
                fresh = set(outputs[pending.pop()]) - seen
                seen |= fresh
                pending += fresh & junctions
            arcs[node] = seen - junctions - {node}
    return arcs


def undirected(arcs: Arcs) -> Arcs:
    """Each element's neighbouring elements."""
    neighbours = {node: targets - {EXIT} for node, targets in arcs.items() if node != ENTRY}
    for node in neighbours:
        for other in arcs[node] - {EXIT}:
            neighbours[other].add(node)
    return neighbours


def sweep_order(arcs: Arcs) -> list[int]:
    """The best of a few greedy sweeps, by an estimate of the number of states."""
    neighbours = undirected(arcs)
    sweeps = (_greedy(neighbours, *plan) for plan in _plans(arcs, neighbours))
    return min(sweeps)[1]


def _plans(arcs: Arcs, neighbours: Arcs) -> Iterator[tuple[dict[int, int], bool, float]]:
    """Distances to sweep along, whether to finish each layer first, and the states' growth.

    The growth, for each place on the frontier, was measured on square grids.
    """
    last = {node for node in neighbours if EXIT in arcs[node]}
    # Layers from a terminal are cheaper than their width: all that it feeds is one state.
    for side in (arcs[ENTRY] - {EXIT}, last):
        distance = _distances(neighbours, side)
        yield distance, True, 2.5
        yield distance, False, 3.2
    corner = max(distance, key=lambda node: (distance[node], -len(neighbours[node])))
    for _ in range(2):
        distance = _distances(neighbours, {corner})
        yield distance, True, 3.2
        yield distance, False, 3.2
        corner = max(distance, key=distance.__getitem__)


def _distances(neighbours: Arcs, start: set[int]) -> dict[int, int]:
    distance: dict[int, int] = {}
    layer, step = start, 0
    while layer:
        distance.update(dict.fromkeys(layer, step))
        layer = {n for node in layer for n in neighbours[node] if n not in distance}
        step += 1
    return dict.fromkeys(neighbours, step) | distance


def _greedy(
    neighbours: Arcs, distance: dict[int, int], by_layer: bool, base: float
) -> tuple[float, list[int]]:
    growth = {node: len(others) for node, others in neighbours.items()}
    starts = iter(sorted(neighbours, key=lambda node: (distance[node], growth[node], node)))
    seen: set[int] = set()
    frontier: dict[int, None] = {}
    order: list[int] = []
    cost = 0.0

    def meet(node: int) -> None:
        seen.add(node)
        frontier[node] = None
        for other in neighbours[node]:
            growth[other] -= 1

    while len(order) < len(neighbours):
        checkpoint()
        if not frontier:
            meet(next(node for node in starts if node not in seen))
        if by_layer:
            node = min(frontier, key=lambda n: (distance[n], growth[n]))
        else:
            node = min(frontier, key=lambda n: (growth[n], distance[n]))
        del frontier[node]
        order.append(node)
        for other in sorted(neighbours[node] - seen):
            meet(other)
        cost += base ** min(len(frontier), 200)
    return cost, order
