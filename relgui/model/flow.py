"""The flow of a diagram says which nodes are fed from `in`, and which lead to `out`."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping
from typing import Any, TypeVar

from relgui.model.project import IN, OUT, Diagram, Junction

N = TypeVar("N")

_MAX_SEARCHED = 100


def fed_from(root: N, onward: Any, votes: Mapping[N, int], failed: Container[N] = ()) -> set[N]:
    """Return the nodes that are fed from the root. `onward[node]` is the set that a node feeds.

    A node in `votes` needs that many fed inputs, and any other needs one. A failed node is not fed.
    """
    votes_missing = dict(votes)
    fed, pending = {root}, [root]
    while pending:
        for node in onward[pending.pop()]:
            if node in fed:
                continue
            if node in votes_missing and votes_missing[node] > 1:
                votes_missing[node] -= 1
            elif node not in failed:
                fed.add(node)
                pending.append(node)
    return fed


class ListedFlow:
    """Each node's distinct neighbours are in lists, which are quicker to make than sets."""

    inputs: Mapping[str, Collection[str]]
    outputs: Mapping[str, Collection[str]]

    def __init__(self, diagram: Diagram) -> None:
        self._connect(diagram.arcs)
        self._votes_needed = {
            node.id: node.k for node in diagram.nodes if type(node) is Junction and node.k > 1
        }

    def _connect(self, arcs: Iterable[tuple[str, str]]) -> None:
        inputs, outputs = defaultdict(list), defaultdict(list)
        for source, target in dict.fromkeys(arcs):
            outputs[source].append(target)
            inputs[target].append(source)
        self.inputs, self.outputs = inputs, outputs

    def fed(self, failed: Container[str] = ()) -> set[str]:
        return fed_from(IN, self.outputs, self._votes_needed, failed)

    def leading_out(self, among: Container[str]) -> set[str]:
        """Return the nodes from which `out` is reached through the nodes in `among` alone."""
        leading, pending = {OUT}, [OUT]
        while pending:
            for node in self.inputs[pending.pop()]:
                if node not in leading and node in among:
                    leading.add(node)
                    pending.append(node)
        return leading

    def is_cross_link(self, node: str) -> bool:
        """Return whether all that the node does is to join two separate branches."""
        if len(self.inputs[node]) > 2 or len(self.outputs[node]) > 2:
            return False
        # The input first: from there the search most often ends at once.
        ends = list(dict.fromkeys([*self.inputs[node], *self.outputs[node]]))
        return len(ends) == 2 and self.are_parallel_branches(ends[0], ends[1], node)

    def are_parallel_branches(self, a: str, b: str, without: str = "") -> bool:
        """Return whether both are wired on both sides, and neither is upstream of the other.

        The node `without` is taken as absent.
        """
        for end in (a, b):
            if end in self._votes_needed:
                return False
            if any(map({without}.issuperset, (self.inputs[end], self.outputs[end]))):
                return False
        return not self._may_reach(a, b, without) and not self._may_reach(b, a, without)

    def _may_reach(self, start: str, goal: str, without: str) -> bool:
        """Search for a path from both ends. If the search grows too large, assume one."""
        if len(self.outputs[start]) + len(self.inputs[goal]) > _MAX_SEARCHED:
            return True
        ahead, behind = {start}, {goal}
        front, back = {start}, {goal}
        while front and back and len(ahead) + len(behind) < _MAX_SEARCHED:
            front = (
                {neighbour for node in front for neighbour in self.outputs[node]}
                - ahead
                - {without}
            )
            back = (
                {neighbour for node in back for neighbour in self.inputs[node]} - behind - {without}
            )
            ahead |= front
            behind |= back
            if not ahead.isdisjoint(behind):
                return True
        return bool(front and back)


class DiagramFlow(ListedFlow):
    """Each node's neighbours are in sets."""

    inputs: dict[str, set[str]]
    outputs: dict[str, set[str]]

    def _connect(self, arcs: Iterable[tuple[str, str]]) -> None:
        self.inputs, self.outputs = defaultdict(set), defaultdict(set)
        for source, target in arcs:
            self.outputs[source].add(target)
            self.inputs[target].add(source)
