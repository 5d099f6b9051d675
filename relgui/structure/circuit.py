"""A solved structure as a flat list of gates: compiled once, evaluated on arrays."""

from collections.abc import Callable, Collection, Iterator

import numpy as np

from relgui.progress import checkpoint
from relgui.structure.decision import Array
from relgui.structure.gates import AtLeast, Both, Decided, Either, Gate, TotalProbability, Value
from relgui.structure.tail import Tail, certain
from relgui.structure.terms import WORKS, Decision, Item, Parallel, Pivot, Series, Term, Vote

Leaf = Callable[[Item], Value]

_PAIRWISE: dict[type[Term], Gate] = {Series: Both(), Parallel: Either()}
_TOTAL_PROBABILITY = TotalProbability()


class Circuit:
    """Step i fills slot i, from a leaf or from earlier slots.

    Series and parallel groups are folded pairwise as their members appear, and a slot is freed
    after its last use, so a long chain needs a few arrays and not one for each block.
    """

    def __init__(self, root: Term) -> None:
        self.items: list[Item] = []
        self._steps: list[tuple[Gate | Term, tuple[int, ...]]] = []
        self._slot: dict[Term, int] = {}
        self._compile(root)
        self._root = self._slot[root]
        self._last_use = list(range(len(self._steps)))
        for slot, (_gate, inputs) in enumerate(self._steps):
            for source in inputs:
                self._last_use[source] = slot

    def evaluate(self, leaf: Leaf, columns: int, density: bool = False) -> Value:
        return self._run(leaf, columns, density, keep=())[self._root]

    def values(self, leaf: Leaf, columns: int, terms: Collection[Term]) -> dict[Term, Value]:
        """P and Q of chosen terms of the solved structure."""
        values = self._run(leaf, columns, False, keep={self._slot[term] for term in terms})
        return {term: values[self._slot[term]] for term in terms}

    def significance(self, leaf: Leaf, columns: int) -> tuple[Value, dict[Item, Array]]:
        """The system's value and, from one backward sweep, ∂P/∂p of every item."""
        values = self._run(leaf, columns, False, keep=range(len(self._steps)))
        slopes = {self._root: np.ones(columns)}
        for slot in reversed(range(len(self._steps))):
            gate, inputs = self._steps[slot]
            if isinstance(gate, Gate):
                slope = slopes.pop(slot)
                for source, partial in zip(inputs, gate.partials([values[i] for i in inputs])):
                    share = slope * partial
                    slopes[source] = slopes[source] + share if source in slopes else share
        return values[self._root], {item: slopes[self._slot[item]] for item in self.items}

    def tail(self, leaf: Callable[[Item], Tail], columns: int) -> Tail:
        """−ln P and the hazard, which hold where P itself underflows."""
        tails: dict[int, Tail] = {}
        for slot, (gate, inputs) in enumerate(self._steps):
            checkpoint()
            if isinstance(gate, Gate):
                tails[slot] = gate.tail([tails[i] for i in inputs])
                for source in inputs:
                    if self._last_use[source] == slot:
                        tails.pop(source, None)
            else:
                H, h = (
                    leaf(gate)
                    if isinstance(gate, Item)
                    else certain([gate is WORKS], columns)[:, 0]
                )
                tails[slot] = H, h
        return tails[self._root]

    def _run(
        self, leaf: Leaf, columns: int, density: bool, keep: Collection[int]
    ) -> dict[int, Value]:
        values: dict[int, Value] = {}
        last_use = self._last_use
        for slot, (gate, inputs) in enumerate(self._steps):
            if not slot & 255:
                checkpoint()
            if isinstance(gate, Gate):
                values[slot] = gate.value([values[i] for i in inputs])
                for source in inputs:
                    if last_use[source] == slot and source not in keep:
                        values.pop(source, None)
            elif isinstance(gate, Item):
                values[slot] = leaf(gate)
            else:
                P = np.full(columns, float(gate is WORKS))
                values[slot] = P, 1 - P, np.zeros(columns) if density else None
        return values

    def _compile(self, root: Term) -> None:
        slot, steps = self._slot, self._steps
        stack: list[tuple[Term, Iterator[Term], list[int]]] = [(root, iter(root.children), [])]
        ready = None  # the slot of a child that has just been compiled
        while stack:
            term, children, inputs = stack[-1]
            pairwise = _PAIRWISE.get(type(term))
            while ready is not None or (child := next(children, None)) is not None:
                if ready is None:
                    assert child
                    if (ready := slot.get(child)) is None:
                        if child.children:
                            stack.append((child, iter(child.children), []))
                            break
                        ready = slot[child] = self._finish(child, [])
                if pairwise and inputs:
                    steps.append((pairwise, (inputs.pop(), ready)))
                    ready = len(steps) - 1
                inputs.append(ready)
                ready = None
            else:
                ready = slot[term] = inputs[0] if pairwise else self._finish(term, inputs)
                stack.pop()

    def _finish(self, term: Term, inputs: list[int]) -> int:
        gate: Gate | Term = term
        if isinstance(term, Item):
            self.items.append(term)
        elif isinstance(term, Pivot):
            gate = _TOTAL_PROBABILITY
        elif isinstance(term, Vote):
            gate = AtLeast(term.k)
        elif isinstance(term, Decision):
            gate = Decided(term.diagram)
        elif inputs:
            return inputs[0]
        self._steps.append((gate, tuple(inputs)))
        return len(self._steps) - 1
