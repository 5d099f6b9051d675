"""Reduction of a network to series, parallel, k-of-n and bridge groups, and meshes.

Local rules run off a work list, in near-linear time. Only what they leave is searched with
dominators. Every step keeps the Boolean function, so the result holds with mirrors too.

A voting junction counts its distinct inputs: no rule may merge or multiply them.
"""

from relgui.progress import checkpoint
from relgui.structure import regions
from relgui.structure.graph import Graph
from relgui.structure.terms import (
    ENTRY,
    EXIT,
    FAILS,
    WORKS,
    Bridge,
    Network,
    Parallel,
    Series,
    Term,
    Vote,
    vote,
)


def reduce(network: Network) -> Term:
    graph = Graph(network)
    for node, element in enumerate(network.elements):
        if element is FAILS:
            graph.remove(node)
    rules = _Rules(graph)
    rules.apply()
    while (term := _finished(graph)) is None:
        if not (regions.prune(graph) or regions.collapse_meshes(graph, rules.apply)):
            return regions.mesh(graph.subnetwork(graph.alive, ENTRY, EXIT))
        rules.apply()
    return term


def _finished(graph: Graph) -> Term | None:
    if EXIT in graph.outputs[ENTRY]:
        return WORKS
    if len(graph.alive) > 1:
        return None
    return graph.term(next(iter(graph.alive))) if graph.alive else FAILS


class _Rules:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._by_signature: dict[int, int] = {}

    def apply(self) -> None:
        graph = self._graph
        touched: set[int] = set()
        while graph.pending:
            # Groups come first: a junction that is taken out early can hide one.
            while graph.pending:
                checkpoint()
                batch, graph.pending = graph.pending, {}
                touched.update(batch)
                for node in batch:
                    if node in graph.alive:
                        self._simplify(node)
            near = touched & graph.alive
            for node in tuple(near):
                for neighbours in (graph.inputs[node], graph.outputs[node]):
                    if len(neighbours) <= 2:
                        near |= neighbours
            touched.clear()
            junctions = [node for node in near if graph.element[node] is WORKS]
            for rule, nodes in (
                (self._junction, junctions),
                (self._vote, junctions),
                (self._bridge, near),
            ):
                for node in nodes:
                    if node in graph.alive:
                        rule(node)

    def _simplify(self, node: int) -> None:
        graph = self._graph
        inputs, outputs, votes = graph.inputs[node], graph.outputs[node], graph.votes
        if not outputs or len(inputs) < votes.get(node, 1):
            return graph.remove(node)
        if node in votes:
            return None
        if len(inputs) == 1:
            (source,) = inputs
            if source in outputs:  # it cannot feed its only feeder
                return graph.unlink(node, source)
            if len(graph.outputs[source]) == 1 and source != ENTRY and source not in votes:
                return self._series(source, node)
        if len(outputs) == 1:
            (target,) = outputs
            if target in inputs:
                return graph.unlink(target, node)
            if target not in votes:
                if len(graph.inputs[target]) == 1 and target != EXIT:
                    return self._series(node, target)
                if len(inputs) == 1 and inputs <= graph.inputs[target]:  # shorted by a wire
                    return graph.remove(node)
        elif len(outputs) == 2 and inputs == outputs:
            for other in outputs:
                beyond = graph.outputs[other]
                chained = len(beyond) == 2 and beyond == graph.inputs[other]
                if chained and not beyond & outputs and other not in votes:
                    return self._two_way_series(node, other)
        return self._parallel(node)

    def _series(self, first: int, second: int) -> None:
        graph = self._graph
        if len(graph.inputs[first]) > len(graph.outputs[second]):  # move the fewer arcs
            self._merge(first, second, first, (), tuple(graph.outputs[second]))
        else:
            self._merge(first, second, second, tuple(graph.inputs[first]), ())

    def _two_way_series(self, node: int, other: int) -> None:
        beyond = tuple(self._graph.outputs[other] - {node})
        self._merge(node, other, node, beyond, beyond)

    def _merge(
        self, first: int, second: int, kept: int, inputs: tuple[int, ...], outputs: tuple[int, ...]
    ) -> None:
        self._graph.join(Series, first, second, kept)
        self._graph.remove(second if kept == first else first)
        self._graph.connect(inputs, kept, outputs)

    def _parallel(self, node: int) -> None:
        graph = self._graph
        twin = self._by_signature.get(graph.signature[node], node)
        if (
            twin != node
            and graph.inputs[twin] == graph.inputs[node]
            and graph.outputs[twin] == graph.outputs[node]
            and graph.votes.keys().isdisjoint(graph.outputs[node])
        ):
            graph.join(Parallel, twin, node, twin)
            graph.remove(node)
            graph.pending[twin] = None
        else:
            self._by_signature[graph.signature[node]] = node

    def _junction(self, node: int) -> None:
        """Wire a plain junction's inputs straight to its outputs, where that adds no arcs."""
        graph = self._graph
        if graph.element[node] is not WORKS or node in graph.votes:
            return
        inputs, outputs = graph.inputs[node], graph.outputs[node]
        tap = len(inputs) + len(outputs) <= 4 and not inputs.isdisjoint(outputs)
        if min(len(inputs), len(outputs)) > 1 and not tap:
            return
        for target in outputs:
            if target in graph.votes and (len(inputs) > 1 or inputs <= graph.inputs[target]):
                return
        for source in tuple(inputs):
            graph.connect((), source, outputs)
        graph.remove(node)

    def _vote(self, node: int) -> None:
        graph = self._graph
        if node not in graph.votes or not graph.inputs[node]:
            return
        branches = graph.inputs[node]
        feeders = graph.inputs[next(iter(branches))]
        if node in feeders or not all(
            len(graph.outputs[b]) == 1 and graph.inputs[b] == feeders and b not in graph.votes
            for b in branches
        ):
            return
        terms = [graph.term(b) for b in sorted(branches, key=graph.rank.__getitem__)]
        k = graph.votes[node]
        if k <= len(terms) and feeders:
            term = vote(terms, k) if WORKS in terms else Vote(terms, k, graph.ids[node])
            graph.collapse([node, *branches], term, feeders, graph.outputs[node])

    def _bridge(self, cross: int) -> None:
        graph = self._graph
        inputs, outputs = graph.inputs, graph.outputs
        two_way = len(inputs[cross]) == 2
        if not len(inputs[cross]) == len(outputs[cross]) == (2 if two_way else 1):
            return
        a = min(inputs[cross], key=graph.rank.__getitem__)
        if len(outputs[a]) != 2:
            return
        (c,) = outputs[a] - {cross}
        if len(outputs[cross] - {c}) != 1:
            return
        (d,) = outputs[cross] - {c}
        if len(inputs[d]) != 2:
            return
        (b,) = inputs[d] - {cross}
        nodes = {a, b, c, d, cross}
        back = {cross} if two_way else set()
        if (
            len(nodes) == 5
            and outputs[b] == {d} | back
            and inputs[c] == {a} | back
            and inputs[a] == inputs[b]
            and outputs[c] == outputs[d]
            and nodes <= graph.alive
            and nodes.isdisjoint(inputs[a] | outputs[c])
            and graph.votes.keys().isdisjoint(nodes | outputs[c])
            and all(graph.element[node] is not WORKS for node in nodes)
        ):
            term = Bridge(map(graph.term, (a, b, c, d, cross)), two_way)
            graph.collapse(nodes, term, inputs[a], outputs[c])
