"""The meaning of a diagram, by trying every state of its blocks. It shares no code with the engine.

It knows one level of subsystems, whose mirrors are of their own items or of the system's.
"""

import numpy as np

from relgui.model.project import Block, Junction, Mirror, Subsystem


class Truth:
    def __init__(self, project):
        self.project = project
        self.blocks = {}
        for node in project.system.nodes:
            if isinstance(node, Block):
                self.blocks[node.id,] = node
            elif isinstance(node, Subsystem):
                inner = project.diagram_by_id[node.diagram].nodes
                self.blocks |= {(node.id, n.id): n for n in inner if isinstance(n, Block)}
        self.states = np.arange(2 ** len(self.blocks))
        self.up = {path: self.states >> i & 1 == 1 for i, path in enumerate(self.blocks)}
        self.works = self._diagram(project.system, ())

    def _node(self, node, use):
        if isinstance(node, Junction):
            return True
        if isinstance(node, Mirror):
            outside = node.of in self.project.system.by_id
            return self._node(self.project.node_by_id[node.of], () if outside else use)
        if isinstance(node, Subsystem):
            return self._diagram(self.project.diagram_by_id[node.diagram], (node.id,))
        return self.up[*use, node.id]

    def _diagram(self, diagram, use):
        arcs = {link.ends for link in diagram.links}
        arcs |= {link.ends[::-1] for link in diagram.links if link.two_way}
        needs = {n.id: (self._node(n, use), getattr(n, "k", 1)) for n in diagram.nodes}
        needs["out"] = (True, 1)
        none = np.zeros(len(self.states), int)
        fed = dict.fromkeys(needs, none > 0) | {"in": none == 0}
        while True:
            before = sum(state.sum() for state in fed.values())
            for id, (works, k) in needs.items():
                fed[id] = works & (sum((fed[u] for u, v in arcs if v == id), none) >= k)
            if before == sum(state.sum() for state in fed.values()):
                return fed["out"]

    def chances(self, t, forced=None):
        """The probability of each state; `forced` maps blocks to their p."""
        weights = np.ones(len(self.states))
        for path, block in self.blocks.items():
            p, q = np.exp(-block.life.rate * t), -np.expm1(-block.life.rate * t)
            if forced and path in forced:
                p, q = forced[path], 1 - forced[path]
            weights *= np.where(self.up[path], p, q)
        return weights

    def P(self, t, forced=None):
        return self.chances(t, forced)[self.works].sum()

    def Q(self, t, forced=None):
        return self.chances(t, forced)[~self.works].sum()

    def critical(self, path):
        """The states that work, and would not without this block."""
        bit = 1 << list(self.blocks).index(path)
        return self.works & ~self.works[self.states & ~bit]

    def f(self, t):
        chances = self.chances(t)
        return sum(b.life.rate * chances[self.critical(p)].sum() for p, b in self.blocks.items())

    def mttf(self):
        """The mean time to absorption of the chain of states."""
        if self.works[0]:
            return np.inf
        rates = [block.life.rate for block in self.blocks.values()]
        mean = np.zeros(len(self.states))
        for state in self.states[self.works]:
            up = [(rate, state & ~(1 << i)) for i, rate in enumerate(rates) if state >> i & 1]
            mean[state] = (1 + sum(r * mean[s] for r, s in up)) / sum(r for r, _ in up)
        return mean[-1]

    def minimal_sets(self, cuts):
        holds = ~self.works[::-1] if cuts else self.works
        minimal = holds.copy()
        for i, up in enumerate(self.up.values()):
            minimal &= ~(up & holds[self.states & ~(1 << i)])
        return {
            frozenset(path for path, up in self.up.items() if up[state])
            for state in self.states[minimal]
        }
