"""Which nodes of one diagram are fed, and which lead to `out`."""

from collections import defaultdict
from collections.abc import Container

from relgui.model.project import IN, OUT, Diagram, Junction


class Flow:
    def __init__(self, diagram: Diagram) -> None:
        self.inputs: dict[str, set[str]] = defaultdict(set)
        self.outputs: dict[str, set[str]] = defaultdict(set)
        for source, target in diagram.arcs():
            self.outputs[source].add(target)
            self.inputs[target].add(source)
        self._k = {n.id: n.k for n in diagram.nodes if type(n) is Junction and n.k > 1}

    def fed(self, failed: Container[str] = ()) -> set[str]:
        missing = dict(self._k)
        fed, pending = {IN}, [IN]
        while pending:
            for node in self.outputs[pending.pop()]:
                if node in fed or node in failed:
                    continue
                if missing.get(node, 1) > 1:
                    missing[node] -= 1
                else:
                    fed.add(node)
                    pending.append(node)
        return fed

    def leading_out(self, among: Container[str]) -> set[str]:
        leading, pending = {OUT}, [OUT]
        while pending:
            for node in self.inputs[pending.pop()]:
                if node not in leading and node in among:
                    leading.add(node)
                    pending.append(node)
        return leading
