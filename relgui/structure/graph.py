"""This module holds a network while it is being reduced."""

from collections import deque
from collections.abc import Iterable
from operator import itemgetter

from relgui.structure.terms import ENTRY, EXIT, WORKS, ElementNetwork, Parallel, Series, Term


class GrowingGroup:
    """This is a series or parallel group that may still grow. Its parts are (rank, term)."""

    __slots__ = ("gate", "parts")

    def __init__(self, gate: type[Term], parts: Iterable[tuple[int, Term]]) -> None:
        self.gate = gate
        self.parts = deque(parts)


class ReductionGraph:
    """This is a mutable network. A change puts the nodes that it touches in `pending`."""

    def __init__(self, network: ElementNetwork) -> None:
        count = len(network.elements)
        self.element: list[Term | GrowingGroup] = list(network.elements)
        self.ids = list(network.ids)
        self.votes = dict(network.votes)
        # The earliest original node within each node, which keeps branches in the user's order.
        self.rank = list(range(count))
        self.alive = set(range(2, count))
        self.inputs: list[set[int]] = [set() for _ in range(count)]
        self.outputs: list[set[int]] = [set() for _ in range(count)]
        # Equal neighbours give equal signatures, so twins are found in constant time.
        self.signature = [0] * count
        self._as_input = [hash((node, 1)) for node in range(count)]
        self._as_output = [hash((node, 2)) >> 1 for node in range(count)]
        self.pending = dict.fromkeys(range(count))
        for source, target in set(network.arcs):
            self.outputs[source].add(target)
            self.inputs[target].add(source)
            self.signature[source] += self._as_output[target]
            self.signature[target] += self._as_input[source]

    def link(self, source: int, target: int) -> None:
        if source != target and target not in self.outputs[source]:
            self.outputs[source].add(target)
            self.inputs[target].add(source)
            self.signature[source] += self._as_output[target]
            self.signature[target] += self._as_input[source]
            self.pending[source] = self.pending[target] = None

    def unlink(self, source: int, target: int) -> None:
        self.outputs[source].remove(target)
        self.inputs[target].remove(source)
        self.signature[source] -= self._as_output[target]
        self.signature[target] -= self._as_input[source]
        self.pending[source] = self.pending[target] = None

    def remove(self, node: int) -> None:
        signature, pending = self.signature, self.pending
        for source in self.inputs[node]:
            self.outputs[source].remove(node)
            signature[source] -= self._as_output[node]
            pending[source] = None
        for target in self.outputs[node]:
            self.inputs[target].remove(node)
            signature[target] -= self._as_input[node]
            pending[target] = None
        self.inputs[node], self.outputs[node], signature[node] = set(), set(), 0
        self.alive.remove(node)
        self.votes.pop(node, None)

    def add_junction(self, inputs: Iterable[int], outputs: Iterable[int]) -> None:
        node = len(self.element)
        self.element.append(WORKS)
        self.ids.append("")
        self.rank.append(node)
        self.inputs.append(set())
        self.outputs.append(set())
        self.signature.append(0)
        self._as_input.append(hash((node, 1)))
        self._as_output.append(hash((node, 2)) >> 1)
        self.alive.add(node)
        self.connect(inputs, node, outputs)

    def connect(self, inputs: Iterable[int], node: int, outputs: Iterable[int]) -> None:
        for source in inputs:
            self.link(source, node)
        for target in outputs:
            self.link(node, target)

    def collapse(
        self, nodes: Iterable[int], term: Term, inputs: Iterable[int], outputs: Iterable[int]
    ) -> None:
        """Put one quasi-element in the place of several nodes."""
        inputs, outputs = tuple(inputs), tuple(outputs)  # they may be the nodes' own sets
        kept, *others = sorted(nodes, key=self.rank.__getitem__)
        for node in (kept, *others):
            self.remove(node)
        self.alive.add(kept)
        self.element[kept] = term
        self.connect(inputs, kept, outputs)

    def join(self, gate: type[Series | Parallel], first: int, second: int, kept: int) -> None:
        """Give `kept` the group of two nodes' elements. The arcs are the caller's business."""
        if self.element[first] is WORKS or self.element[second] is WORKS:
            # A bare wire shorts what is in parallel with it, and adds nothing in series.
            other = second if self.element[first] is WORKS else first
            if gate is Parallel:
                self.element[kept] = WORKS
            else:
                self.element[kept] = self.element[other]
            self.rank[kept] = self.rank[other]
            return
        left, right = self._group(gate, first), self._group(gate, second)
        # Moving the smaller into the larger keeps a long chain near-linear.
        if len(left.parts) >= len(right.parts):
            left.parts.extend(right.parts)
            self.element[kept] = left
        else:
            right.parts.extendleft(reversed(left.parts))
            self.element[kept] = right
        self.rank[kept] = min(self.rank[first], self.rank[second])

    def term(self, node: int) -> Term:
        element = self.element[node]
        if not isinstance(element, GrowingGroup):
            return element
        if element.gate is Series:
            return Series([term for _rank, term in element.parts])
        by_rank = sorted(element.parts, key=itemgetter(0))
        return element.gate([term for _rank, term in by_rank])

    def subnetwork(self, nodes: Iterable[int], entry: int, exit: int) -> ElementNetwork:
        inner = sorted(nodes, key=self.rank.__getitem__)
        number = {entry: ENTRY, exit: EXIT} | {node: i for i, node in enumerate(inner, 2)}
        arcs = [(ENTRY, number[node]) for node in inner if entry in self.inputs[node]]
        arcs += [
            (number[node], number[target])
            for node in inner
            for target in sorted(self.outputs[node])
        ]
        return ElementNetwork(
            [WORKS, WORKS, *map(self.term, inner)],
            arcs,
            {number[node]: self.votes[node] for node in inner if node in self.votes},
            ["", "", *(self.ids[node] for node in inner)],
        )

    def _group(self, gate: type[Term], node: int) -> GrowingGroup:
        element = self.element[node]
        if isinstance(element, GrowingGroup) and element.gate is gate:
            return element
        return GrowingGroup(gate, [(self.rank[node], self.term(node))])
