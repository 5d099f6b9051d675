"""Which nodes of one diagram are fed, and which lead to `out`."""

from collections import defaultdict
from collections.abc import Container, Mapping
from typing import Any, TypeVar

from relgui.model.project import IN, OUT, Diagram, Junction

N = TypeVar("N")


def spread(root: N, onward: Any, votes: Mapping[N, int], failed: Container[N] = ()) -> set[N]:
    """What is fed from the root. `onward[node]` is the set that a node feeds."""
    missing = dict(votes)
    fed, pending = {root}, [root]
    while pending:
        for node in onward[pending.pop()] - fed:
            if missing.get(node, 1) > 1:
                missing[node] -= 1
            elif node not in failed:
                fed.add(node)
                pending.append(node)
    return fed


class Flow:
    def __init__(self, diagram: Diagram) -> None:
        self.inputs: dict[str, set[str]] = defaultdict(set)
        self.outputs: dict[str, set[str]] = defaultdict(set)
        for source, target in diagram.arcs:
            self.outputs[source].add(target)
            self.inputs[target].add(source)
        self._k = {n.id: n.k for n in diagram.nodes if type(n) is Junction and n.k > 1}

    def fed(self, failed: Container[str] = ()) -> set[str]:
        return spread(IN, self.outputs, self._k, failed)

    def leading_out(self, among: Container[str]) -> set[str]:
        leading, pending = {OUT}, [OUT]
        while pending:
            for node in self.inputs[pending.pop()]:
                if node not in leading and node in among:
                    leading.add(node)
                    pending.append(node)
        return leading

    def is_cross_link(self, node: str) -> bool:
        """Whether all that the node does is to join two separate branches."""
        if len(self.inputs[node]) > 2 or len(self.outputs[node]) > 2:
            return False
        # The input first: from there the search most often ends at once.
        ends = list(dict.fromkeys([*self.inputs[node], *self.outputs[node]]))
        return len(ends) == 2 and self.are_abreast(ends[0], ends[1], node)

    def are_abreast(self, a: str, b: str, without: str = "") -> bool:
        """Both are wired on both sides, and neither is upstream of the other."""
        for end in (a, b):
            sides = self.inputs[end], self.outputs[end]
            if end in self._k or any(len(side) <= (without in side) for side in sides):
                return False
        return not self._may_reach(a, b, without) and not self._may_reach(b, a, without)

    def _may_reach(self, start: str, goal: str, without: str) -> bool:
        """Searches from both ends, and only so far. In doubt it says yes."""
        if len(self.outputs[start]) + len(self.inputs[goal]) > 100:
            return True
        ahead, behind = {start}, {goal}
        front, back = {start}, {goal}
        while front and back and len(ahead) + len(behind) < 100:
            front = {n for node in front for n in self.outputs[node]} - ahead - {without}
            back = {n for node in back for n in self.inputs[node]} - behind - {without}
            ahead |= front
            behind |= back
            if not ahead.isdisjoint(behind):
                return True
        return bool(front and back)
