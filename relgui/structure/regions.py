"""This module finds what the local rules of reduction cannot see.

That is dead parts, useless arcs, and meshes with one way in and one way out.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

from relgui.model.flow import fed_from
from relgui.progress import checkpoint
from relgui.structure.graph import ReductionGraph
from relgui.structure.logic import feeds_exit
from relgui.structure.terms import ENTRY, EXIT, WORKS, ElementNetwork, Mesh, Term


def mesh(network: ElementNetwork) -> Term:
    """Return the network as a term, which is WORKS if its junctions alone lead through."""
    perfect = [int(element is WORKS) for element in network.elements]
    if feeds_exit(network, perfect, 1, 0):
        return WORKS
    return Mesh(network)


def prune(graph: ReductionGraph) -> bool:
    """Drop the nodes on no way through, or else the arcs that can only feed what is already fed."""
    fed = fed_from(ENTRY, graph.outputs, graph.votes)
    dead = graph.alive - (fed & fed_from(EXIT, graph.inputs, {}))
    for node in dead:
        graph.remove(node)
    if dead:
        return True
    for root, onward in ((ENTRY, graph.outputs), (EXIT, graph.inputs)):
        tree = _Dominators(graph, root, onward)
        useless = [
            (near, far) for near in graph.alive for far in onward[near] if tree.dominates(far, near)
        ]
        for near, far in useless:
            if root == ENTRY:
                graph.unlink(near, far)
            else:
                graph.unlink(far, near)
        if useless:
            return True
    return False


def collapse_meshes(graph: ReductionGraph, apply_rules: Callable[[], None]) -> bool:
    """Make a quasi-element of each innermost part that has one entry and one exit."""
    _gather_stages(graph)
    before = _Dominators(graph, ENTRY, graph.outputs)
    after = _Dominators(graph, EXIT, graph.inputs)
    pairs = set()
    from_dominators = [(dominator, node) for node, dominator in before.parent.items()]
    for entry, exit in [*after.parent.items(), *from_dominators]:
        while exit in graph.votes:  # a vote counts the arcs from a region, so it joins the region
            exit = after.parent[exit]
        pairs.add((entry, exit))
    spans = [(before.step[exit] - before.step[entry], entry, exit) for entry, exit in pairs]
    changed = False
    for _span, entry, exit in sorted(spans):
        checkpoint()
        seen = {entry, exit}
        starts = min(graph.outputs[entry], graph.inputs[exit], key=len)
        for start in tuple(starts):
            if start in seen or start not in graph.alive:
                continue
            region = _region(graph, start, entry, exit, before, after)
            seen |= region
            if len(region) > 1:
                term = mesh(graph.subnetwork(region, entry, exit))
                graph.collapse(region, term, [entry], [exit])
                changed = True
        if changed:
            apply_rules()
    return changed


def _gather_stages(graph: ReductionGraph) -> None:
    """Put a junction wherever each of some nodes feeds each of some others.

    The junction dominates the later stage, which no single node did.
    """
    stages = defaultdict(list)
    for node in graph.alive:
        if len(graph.outputs[node]) > 1:
            stages[frozenset(graph.outputs[node])].append(node)
    for targets, sources in stages.items():
        if len(sources) > 1 and all(
            len(graph.inputs[target]) == len(sources) and target not in graph.votes
            for target in targets
        ):
            for source in sources:
                for target in targets:
                    graph.unlink(source, target)
            graph.add_junction(sources, targets)


def _region(
    graph: ReductionGraph,
    start: int,
    entry: int,
    exit: int,
    before: "_Dominators",
    after: "_Dominators",
) -> set[int]:
    """Return all that is connected with `start` between entry and exit.

    The result is empty if that part has any other way in or out.
    """
    region, pending = {start}, [start]
    while pending:
        node = pending.pop()
        inputs, outputs = graph.inputs[node], graph.outputs[node]
        if node in (ENTRY, EXIT) or exit in inputs or entry in outputs:
            return set()
        # The trees may be out of date. They only end a hopeless search early.
        if not (before.dominates(entry, node) and after.dominates(exit, node)):
            return set()
        fresh = (inputs | outputs) - region - {entry, exit}
        region |= fresh
        pending += fresh
    return region


class _Dominators:
    """Node u dominates node v when every way from the root to v passes through u."""

    def __init__(self, graph: ReductionGraph, root: int, onward: Sequence[set[int]]) -> None:
        import networkx as nx

        digraph = nx.DiGraph([(u, v) for u in (root, *graph.alive) for v in onward[u]])
        self.parent: dict[int, int] = nx.immediate_dominators(digraph, root)
        self.parent.pop(root, None)
        order = list(nx.dfs_postorder_nodes(digraph, root))
        self.step = {node: i for i, node in enumerate(reversed(order))}
        # Number the tree so that each subtree is one range. A dominator is later in `order`.
        self._size = dict.fromkeys(order, 1)
        for node in order[:-1]:
            self._size[self.parent[node]] += self._size[node]
        self._first = {root: 0}
        free = {root: 1}
        for node in reversed(order[:-1]):
            self._first[node] = free[self.parent[node]]
            free[self.parent[node]] += self._size[node]
            free[node] = self._first[node] + 1

    def dominates(self, u: int, v: int) -> bool:
        return 0 <= self._first[v] - self._first[u] < self._size[u]
