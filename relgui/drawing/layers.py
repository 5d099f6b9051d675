"""Columns for a mesh. Unlike general layered layout, it lets two-way links stand upright."""

from graphlib import CycleError, TopologicalSorter
from statistics import fmean

from relgui.structure.terms import ENTRY, EXIT, ElementNetwork


def layers_of(network: ElementNetwork) -> list[list[int]]:
    """Return the inner nodes of a mesh in columns, from the entry to the exit.

    A node's column is its longest distance from the entry, or its shortest if there are cycles. A
    cross-link stands midway between its ends. Within a column, nodes are ordered by the mean row of
    their neighbours (the barycentre rule).
    """
    nodes = range(EXIT + 1, len(network.elements))
    inputs: dict[int, set[int]] = {node: set() for node in range(len(network.elements))}
    outputs: dict[int, set[int]] = {node: set() for node in inputs}
    for source, target in network.arcs:
        outputs[source].add(target)
        inputs[target].add(source)
    cross_links = {n for n in nodes if len(inputs[n]) == 2 and inputs[n] == outputs[n]}
    try:
        depth = _longest_distances(
            {n: inputs[n] - cross_links for n in inputs if n not in cross_links}
        )
    except CycleError:
        depth = {}
    if any(depth.get(node, 0) == 0 for node in nodes if node not in cross_links):
        depth = _shortest_distances(outputs)
    for node in cross_links:
        a, b = (depth.get(other, 1) for other in inputs[node])
        depth[node] = max(1, (a + b + 1) // 2)

    by_depth: dict[int, list[int]] = {}
    for node in nodes:
        by_depth.setdefault(depth.get(node, 1), []).append(node)
    neighbours = {node: (inputs[node] | outputs[node]) - {ENTRY, EXIT} for node in nodes}
    row: dict[int, float] = {}
    layers = []
    for _depth, layer in sorted(by_depth.items()):
        layer = _linked_together(layer, neighbours)
        barycentre = {}
        for node in layer:
            if rows := [row[other] for other in neighbours[node] if other in row]:
                barycentre[node] = fmean(rows)
        for node in layer:
            if node not in barycentre:
                barycentre[node] = fmean(
                    [barycentre[other] for other in neighbours[node] if other in barycentre] or [0]
                )
        layer.sort(key=barycentre.__getitem__)
        row.update((node, i - len(layer) / 2) for i, node in enumerate(layer))
        layers.append(layer)
    return layers


def _longest_distances(inputs: dict[int, set[int]]) -> dict[int, int]:
    depth: dict[int, int] = {}
    for node in TopologicalSorter(inputs).static_order():
        depth[node] = max((depth[source] + 1 for source in inputs[node]), default=0)
    return depth


def _shortest_distances(outputs: dict[int, set[int]]) -> dict[int, int]:
    depth, queue = {ENTRY: 0}, [ENTRY]
    for node in queue:
        for target in sorted(outputs[node] - depth.keys()):
            depth[target] = depth[node] + 1
            queue.append(target)
    return depth


def _linked_together(layer: list[int], neighbours: dict[int, set[int]]) -> list[int]:
    """Return the layer in an order that puts linked nodes next to each other."""
    unplaced = set(layer)
    order = []
    for node in sorted(layer, key=lambda node: len(neighbours[node] & unplaced) > 1):
        while node in unplaced:
            unplaced.remove(node)
            order.append(node)
            node = min(neighbours[node] & unplaced, default=node)
    return order
