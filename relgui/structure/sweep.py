"""A sweep orders a mesh's elements so that the frontier between done and undone stays narrow."""

from collections.abc import Iterator
from typing import NamedTuple

from relgui.progress import checkpoint
from relgui.structure.terms import ENTRY, EXIT, WORKS, ElementNetwork

Arcs = dict[int, set[int]]


class _SweepPlan(NamedTuple):
    """A sweep goes along `distance`, and with `by_layer` it finishes each layer before the next.

    Each place on the frontier multiplies the number of states by about `state_growth`, which was
    measured on square grids.
    """

    distance: dict[int, int]
    by_layer: bool
    state_growth: float


class _Sweep(NamedTuple):
    estimated_states: float
    order: list[int]


def element_arcs(network: ElementNetwork) -> Arcs:
    """Map each element, and the entry, to what it feeds directly or through junctions."""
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
    """Map each element to its neighbouring elements, whichever way the arcs run."""
    neighbours = {node: targets - {EXIT} for node, targets in arcs.items() if node != ENTRY}
    for node in neighbours:
        for other in arcs[node] - {EXIT}:
            neighbours[other].add(node)
    return neighbours


def sweep_order(arcs: Arcs) -> list[int]:
    """Return the best of a few greedy sweeps, by an estimate of the number of states."""
    neighbours = undirected(arcs)
    sweeps = (_greedy_sweep(neighbours, *plan) for plan in _plans(arcs, neighbours))
    return min(sweeps).order


def _plans(arcs: Arcs, neighbours: Arcs) -> Iterator[_SweepPlan]:
    before_exit = {node for node in neighbours if EXIT in arcs[node]}
    # Layers from a terminal are cheaper than their width: all that it feeds is one state.
    for side in (arcs[ENTRY] - {EXIT}, before_exit):
        distance = distances(neighbours, side)
        yield _SweepPlan(distance, by_layer=True, state_growth=2.5)
        yield _SweepPlan(distance, by_layer=False, state_growth=3.2)
    corner = max(distance, key=lambda node: (distance[node], -len(neighbours[node])))
    for _ in range(2):
        distance = distances(neighbours, {corner})
        yield _SweepPlan(distance, by_layer=True, state_growth=3.2)
        yield _SweepPlan(distance, by_layer=False, state_growth=3.2)
        corner = max(distance, key=distance.__getitem__)


def distances(neighbours: Arcs, start: set[int]) -> dict[int, int]:
    """Count the steps from the start to each element. One that is not reached is the farthest."""
    distance: dict[int, int] = {}
    layer, step = start, 0
    while layer:
        distance.update(dict.fromkeys(layer, step))
        layer = {other for node in layer for other in neighbours[node] if other not in distance}
        step += 1
    return dict.fromkeys(neighbours, step) | distance


def _greedy_sweep(
    neighbours: Arcs, distance: dict[int, int], by_layer: bool, state_growth: float
) -> _Sweep:
    unmet_neighbours = {node: len(others) for node, others in neighbours.items()}
    starts = iter(
        sorted(neighbours, key=lambda node: (distance[node], unmet_neighbours[node], node))
    )
    seen: set[int] = set()
    frontier: dict[int, None] = {}
    order: list[int] = []
    estimated_states = 0.0

    def meet(node: int) -> None:
        seen.add(node)
        frontier[node] = None
        for other in neighbours[node]:
            unmet_neighbours[other] -= 1

    while len(order) < len(neighbours):
        checkpoint()
        if not frontier:
            meet(next(node for node in starts if node not in seen))
        if by_layer:
            node = min(
                frontier, key=lambda candidate: (distance[candidate], unmet_neighbours[candidate])
            )
        else:
            node = min(
                frontier, key=lambda candidate: (unmet_neighbours[candidate], distance[candidate])
            )
        del frontier[node]
        order.append(node)
        for other in sorted(neighbours[node] - seen):
            meet(other)
        estimated_states += state_growth ** min(len(frontier), 200)
    return _Sweep(estimated_states, order)
