"""A network is reduced to series, parallel, k-of-n and bridge groups, and meshes.

Local rules run off a work list, in near-linear time. Only what they leave is searched with
dominators. Every step keeps the Boolean function, so the result holds with mirrors too.

A voting junction counts its distinct inputs: no rule may merge or multiply them.
"""

from relgui.progress import checkpoint
from relgui.structure import regions
from relgui.structure.graph import ReductionGraph
from relgui.structure.stages import stages_in_series
from relgui.structure.terms import (
    ENTRY,
    EXIT,
    FAILS,
    WORKS,
    Bridge,
    ElementNetwork,
    Parallel,
    Series,
    Term,
    Vote,
    vote,
)


def reduce(network: ElementNetwork) -> Term:
    return stages_in_series(network) or reduce_by_rules(network)


def reduce_by_rules(network: ElementNetwork) -> Term:
    graph = ReductionGraph(network)
    for node, element in enumerate(network.elements):
        if element is FAILS:
            graph.remove(node)
    rules = _LocalRules(graph)
    rules.apply()
    while (term := _final_term(graph)) is None:
        if not (regions.prune(graph) or regions.collapse_meshes(graph, rules.apply)):
            return regions.mesh(graph.subnetwork(graph.alive, ENTRY, EXIT))
        rules.apply()
    return term


def _final_term(graph: ReductionGraph) -> Term | None:
    """Return the term that the graph has reduced to, or None while several nodes are left."""
    if EXIT in graph.outputs[ENTRY]:
        return WORKS
    if len(graph.alive) > 1:
        return None
    if not graph.alive:
        return FAILS
    (node,) = graph.alive
    return graph.term(node)


class _LocalRules:
    def __init__(self, graph: ReductionGraph) -> None:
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
                (self._remove_junction, junctions),
                (self._collapse_vote, junctions),
                (self._collapse_bridge, near),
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
                return self._merge_series(source, node)
        if len(outputs) == 1:
            (target,) = outputs
            if target in inputs:
                return graph.unlink(target, node)
            if target not in votes:
                if len(graph.inputs[target]) == 1 and target != EXIT:
                    return self._merge_series(node, target)
                if len(inputs) == 1 and inputs <= graph.inputs[target]:  # shorted by a wire
                    return graph.remove(node)
        elif len(outputs) == 2 and inputs == outputs:
            for other in outputs:
                beyond = graph.outputs[other]
                chained = len(beyond) == 2 and beyond == graph.inputs[other]
                if chained and not beyond & outputs and other not in votes:
                    return self._merge_two_way_series(node, other)
        return self._merge_parallel(node)

    def _merge_series(self, first: int, second: int) -> None:
        graph = self._graph
        if len(graph.inputs[first]) > len(graph.outputs[second]):  # move the fewer arcs
            self._merge(first, second, first, (), tuple(graph.outputs[second]))
        else:
            self._merge(first, second, second, tuple(graph.inputs[first]), ())

    def _merge_two_way_series(self, node: int, other: int) -> None:
        beyond = tuple(self._graph.outputs[other] - {node})
        self._merge(node, other, node, beyond, beyond)

    def _merge(
        self, first: int, second: int, kept: int, inputs: tuple[int, ...], outputs: tuple[int, ...]
    ) -> None:
        self._graph.join(Series, first, second, kept)
        self._graph.remove(second if kept == first else first)
        self._graph.connect(inputs, kept, outputs)

    def _merge_parallel(self, node: int) -> None:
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

    def _remove_junction(self, node: int) -> None:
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

    def _collapse_vote(self, node: int) -> None:
        graph = self._graph
        if node not in graph.votes or not graph.inputs[node]:
            return
        branches = graph.inputs[node]
        feeders = graph.inputs[next(iter(branches))]
        if node in feeders or not all(
            len(graph.outputs[branch]) == 1
            and graph.inputs[branch] == feeders
            and branch not in graph.votes
            for branch in branches
        ):
            return
        terms = [graph.term(branch) for branch in sorted(branches, key=graph.rank.__getitem__)]
        k = graph.votes[node]
        if k <= len(terms) and feeders:
            term: Term = Vote(terms, k, graph.ids[node])
            if WORKS in terms:  # a bare wire always votes, so fewer of the others must
                term = vote(terms, k)
            graph.collapse([node, *branches], term, feeders, graph.outputs[node])

    def _collapse_bridge(self, cross: int) -> None:
        graph = self._graph
        inputs, outputs = graph.inputs, graph.outputs
        degree = len(inputs[cross])
        if degree not in (1, 2) or len(outputs[cross]) != degree:
            return
        two_way = degree == 2
        upper_left = min(inputs[cross], key=graph.rank.__getitem__)
        if len(outputs[upper_left]) != 2:
            return
        (upper_right,) = outputs[upper_left] - {cross}
        if len(outputs[cross] - {upper_right}) != 1:
            return
        (lower_right,) = outputs[cross] - {upper_right}
        if len(inputs[lower_right]) != 2:
            return
        (lower_left,) = inputs[lower_right] - {cross}
        nodes = {upper_left, lower_left, upper_right, lower_right, cross}
        back = {cross} if two_way else set()
        if (
            len(nodes) == 5
            and outputs[lower_left] == {lower_right} | back
            and inputs[upper_right] == {upper_left} | back
            and inputs[upper_left] == inputs[lower_left]
            and outputs[upper_right] == outputs[lower_right]
            and nodes <= graph.alive
            and nodes.isdisjoint(inputs[upper_left] | outputs[upper_right])
            and graph.votes.keys().isdisjoint(nodes | outputs[upper_right])
            and all(graph.element[node] is not WORKS for node in nodes)
        ):
            term = Bridge(
                map(graph.term, (upper_left, lower_left, upper_right, lower_right, cross)), two_way
            )
            graph.collapse(nodes, term, inputs[upper_left], outputs[upper_right])
