"""Columns for a mesh. Unlike general layered layout, it lets two-way links stand upright."""

from graphlib import CycleError, TopologicalSorter
from statistics import fmean

from relgui.structure.terms import ENTRY, EXIT, Network


def layers_of(network: Network) -> list[list[int]]:
    nodes = range(2, len(network.elements))
    inputs: dict[int, set[int]] = {node: set() for node in range(len(network.elements))}
    outputs: dict[int, set[int]] = {node: set() for node in inputs}
    for source, target in network.arcs:
        outputs[source].add(target)
        inputs[target].add(source)
    crossing = {n for n in nodes if len(inputs[n]) == 2 and inputs[n] == outputs[n]}
    try:
        depth = _longest_ways({n: inputs[n] - crossing for n in inputs if n not in crossing})
    except CycleError:
        depth = {}
    if any(depth.get(node, 0) == 0 for node in nodes if node not in crossing):
        depth = _shortest_ways(outputs)
    for node in crossing:
        a, b = (depth.get(other, 1) for other in inputs[node])
        depth[node] = max(1, (a + b + 1) // 2)

    by_depth: dict[int, list[int]] = {}
    for node in nodes:
        by_depth.setdefault(depth.get(node, 1), []).append(node)
    neighbours = {node: (inputs[node] | outputs[node]) - {ENTRY, EXIT} for node in nodes}
    row: dict[int, float] = {}
    layers = []
    for _depth, layer in sorted(by_depth.items()):
        layer = _chained(layer, neighbours)
        wish = {n: fmean(ys) for n in layer if (ys := [row[o] for o in neighbours[n] if o in row])}
        for node in layer:
            if node not in wish:
                wish[node] = fmean([wish[o] for o in neighbours[node] if o in wish] or [0])
        layer.sort(key=wish.__getitem__)
        row.update((node, i - len(layer) / 2) for i, node in enumerate(layer))
        layers.append(layer)
    return layers


def _longest_ways(inputs: dict[int, set[int]]) -> dict[int, int]:
    depth: dict[int, int] = {}
    for node in TopologicalSorter(inputs).static_order():
        depth[node] = max((depth[source] + 1 for source in inputs[node]), default=0)
    return depth


def _shortest_ways(outputs: dict[int, set[int]]) -> dict[int, int]:
    depth, queue = {ENTRY: 0}, [ENTRY]
    for node in queue:
        for target in sorted(outputs[node] - depth.keys()):
            depth[target] = depth[node] + 1
            queue.append(target)
    return depth


def _chained(layer: list[int], neighbours: dict[int, set[int]]) -> list[int]:
    """Nodes that are linked within the layer come next to each other."""
    left = set(layer)
    order = []
    for node in sorted(layer, key=lambda node: len(neighbours[node] & left) > 1):
        while node in left:
            left.remove(node)
            order.append(node)
            node = min(neighbours[node] & left, default=node)
    return order
