"""A solved structure is compiled once to a flat list of gates, and evaluated on arrays."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property, reduce
from itertools import repeat
from typing import NamedTuple

import numpy as np

from relgui.progress import checkpoint
from relgui.structure.gates import (
    DecisionGate,
    Gate,
    ParallelGate,
    PivotGate,
    SeriesGate,
    VotingGate,
)
from relgui.structure.stacks import PartStack, stacks_of
from relgui.structure.tail import PlainTail, TailValue, constant_tails
from relgui.structure.terms import (
    WORKS,
    Decision,
    Item,
    Parallel,
    Pivot,
    Series,
    Term,
    Vote,
    series,
)
from relgui.value import Array, PlainValue, ReliabilityValue

Leaf = Callable[[Item], PlainValue]
StackedLeaves = Callable[[Sequence[Item]], PlainValue]

# Arrays of this size stay in the processor's cache.
_STACKED_CELLS = 16_000
_MIN_BATCH = 12

_SERIES_GATE = SeriesGate()
_PAIRWISE: dict[type[Term], Gate] = {Series: _SERIES_GATE, Parallel: ParallelGate()}
_PIVOT_GATE = PivotGate()


class SystemSignificance(NamedTuple):
    """`by_item` holds Birnbaum's measure ∂P/∂p of each item, where the system has that value."""

    system: ReliabilityValue
    by_item: dict[Item, Array]


class Circuit:
    """A circuit evaluates a solved structure. It is compiled when it is first used."""

    def __init__(self, root: Term) -> None:
        self._term = root

    @property
    def items(self) -> list[Item]:
        return self._program.items

    @cached_property
    def _program(self) -> "_Program":
        return _Program(self._term)

    @cached_property
    def _stacked(self) -> tuple[list[tuple[PartStack, "Circuit"]], list["Circuit"]]:
        """These are the stacks, each with the circuit of its model, and the rest if it is there."""
        stacks, others = stacks_of(self._term)
        with_circuits = [(stack, Circuit(stack.model)) for stack in stacks]
        return with_circuits, [Circuit(series(others))] if stacks and others else []

    def evaluate_stacked(
        self, leaf: Leaf, leaves: StackedLeaves, columns: int, density: bool = False
    ) -> ReliabilityValue:
        """Return what `evaluate` does. `leaves` gives the values of several items, end to end."""
        stacks, rest = self._stacked
        if not stacks:
            return self._evaluate_in_batches(leaf, leaves, columns, density)
        values: list[PlainValue] = [
            circuit._evaluate_in_batches(leaf, leaves, columns, density) for circuit in rest
        ]
        batch_size = max(1, _STACKED_CELLS // max(1, columns))
        for stack, circuit in stacks:
            by_count: dict[int, PlainValue] = {}
            for start in range(0, len(stack.places[0]), batch_size):
                batch = {place[0]: place[start : start + batch_size] for place in stack.places}
                count = len(batch[stack.places[0][0]])
                given = {model_item: leaves(items) for model_item, items in batch.items()}
                value: PlainValue = circuit.evaluate(given.__getitem__, count * columns, density)
                if count in by_count:
                    value = _SERIES_GATE.value((by_count[count], value))
                by_count[count] = value
            values += [_folded(value, count, columns) for count, value in by_count.items()]
        return ReliabilityValue(*reduce(lambda *pair: _SERIES_GATE.value(pair), values))

    def _evaluate_in_batches(
        self, leaf: Leaf, leaves: StackedLeaves, columns: int, density: bool
    ) -> ReliabilityValue:
        """The steps ask for each item once, in the order of `items`, so values are found ahead."""
        batch_size = _STACKED_CELLS // max(1, columns)
        if min(batch_size, len(self.items)) < _MIN_BATCH:
            return self.evaluate(leaf, columns, density)

        def in_order() -> Iterator[PlainValue]:
            for start in range(0, len(self.items), batch_size):
                batch = self.items[start : start + batch_size]
                P, Q, f = leaves(batch)
                shape = len(batch), columns
                densities = f.reshape(shape) if density else repeat(None)
                yield from zip(P.reshape(shape), Q.reshape(shape), densities)

        values = in_order()
        return self.evaluate(lambda _item: next(values), columns, density)

    def evaluate(self, leaf: Leaf, columns: int, density: bool = False) -> ReliabilityValue:
        """Return the system's value, given by `leaf` that of each item. Items are independent.

        Every array has `columns` entries. With `density`, the leaves must give f too.
        """
        return ReliabilityValue(*self._run(leaf, columns, density, keep=())[self._program.root])

    def values(
        self, leaf: Leaf, columns: int, terms: Collection[Term]
    ) -> dict[Term, ReliabilityValue]:
        """Return P and Q of chosen terms of the solved structure."""
        values = self._run(leaf, columns, False, keep={self._program.slot[term] for term in terms})
        return {term: ReliabilityValue(*values[self._program.slot[term]]) for term in terms}

    def significance(self, leaf: Leaf, columns: int) -> SystemSignificance:
        """Return the system's value and, by the chain rule in one backward sweep, every ∂P/∂p."""
        values = self._run(leaf, columns, False, keep=range(len(self._program.steps)))
        slopes = {self._program.root: np.ones(columns)}
        for slot in reversed(range(len(self._program.steps))):
            gate, inputs = self._program.steps[slot]
            if isinstance(gate, Gate):
                slope = slopes.pop(slot)
                for source, partial in zip(inputs, gate.partials([values[i] for i in inputs])):
                    if source in slopes:
                        slopes[source] = slopes[source] + slope * partial
                    else:
                        slopes[source] = slope * partial
        by_item = {item: slopes[self._program.slot[item]] for item in self.items}
        return SystemSignificance(ReliabilityValue(*values[self._program.root]), by_item)

    def tail(self, leaf: Callable[[Item], PlainTail], columns: int) -> TailValue:
        """Return −ln P and the hazard, which hold even where P itself underflows."""
        tails: dict[int, PlainTail] = {}
        for slot, (gate, inputs) in enumerate(self._program.steps):
            checkpoint()
            if isinstance(gate, Gate):
                tails[slot] = gate.tail([tails[i] for i in inputs])
                for source in inputs:
                    if self._program.last_use[source] == slot:
                        tails.pop(source, None)
            elif isinstance(gate, Item):
                tails[slot] = leaf(gate)
            else:
                tails[slot] = TailValue(*constant_tails([gate is WORKS], columns)[:, 0])
        return TailValue(*tails[self._program.root])

    def _run(
        self, leaf: Leaf, columns: int, density: bool, keep: Collection[int]
    ) -> dict[int, PlainValue]:
        values: dict[int, PlainValue] = {}
        last_use = self._program.last_use
        for slot, (gate, inputs) in enumerate(self._program.steps):
            if slot % 256 == 0:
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


def _folded(value: PlainValue, count: int, columns: int) -> PlainValue:
    """Return the value of `count` parts in series, whose own values lie end to end."""

    def of_parts(first: int, last: int) -> PlainValue:
        P, Q, f = value
        span = slice(first * columns, last * columns)
        return P[span], Q[span], None if f is None else f[span]

    if count == 1:
        return value
    half = count // 2
    pairs = _SERIES_GATE.value((of_parts(0, half), of_parts(half, 2 * half)))
    if count % 2:
        return _SERIES_GATE.value((_folded(pairs, half, columns), of_parts(count - 1, count)))
    return _folded(pairs, half, columns)


class _Program:
    """Step i fills slot i, from a leaf or from earlier slots.

    Series and parallel groups are folded pairwise as their members appear, and a slot is freed
    after its last use, so a long chain needs a few arrays and not one for each block.
    """

    def __init__(self, root: Term) -> None:
        self.items: list[Item] = []
        self.steps: list[tuple[Gate | Term, tuple[int, ...]]] = []
        self.slot: dict[Term, int] = {}
        self._compile(root)
        self.root = self.slot[root]
        self.last_use = list(range(len(self.steps)))
        for slot, (_gate, inputs) in enumerate(self.steps):
            for source in inputs:
                self.last_use[source] = slot

    def _compile(self, root: Term) -> None:
        """Add the steps depth first. The stack is explicit, as nesting may be thousands deep."""
        slot, steps = self.slot, self.steps
        stack: list[tuple[Term, Iterator[Term], list[int]]] = [(root, iter(root.children), [])]
        ready = None  # the slot of a child that has just been compiled
        while stack:
            term, children, inputs = stack[-1]
            pairwise = _PAIRWISE.get(type(term))
            if ready is None:
                child = next(children, None)
                if child is None:
                    stack.pop()
                    ready = slot[term] = inputs[0] if pairwise else self._add_step(term, inputs)
                    continue
                if child in slot:
                    ready = slot[child]
                elif child.children:
                    stack.append((child, iter(child.children), []))
                    continue
                else:
                    ready = slot[child] = self._add_step(child, [])
            if pairwise and inputs:
                steps.append((pairwise, (inputs.pop(), ready)))
                ready = len(steps) - 1
            inputs.append(ready)
            ready = None

    def _add_step(self, term: Term, inputs: list[int]) -> int:
        gate: Gate | Term = term
        if isinstance(term, Item):
            self.items.append(term)
        elif isinstance(term, Pivot):
            gate = _PIVOT_GATE
        elif isinstance(term, Vote):
            gate = VotingGate(term.k)
        elif isinstance(term, Decision):
            gate = DecisionGate(term.diagram)
        elif inputs:  # an assembly has the value of its only child
            return inputs[0]
        self.steps.append((gate, tuple(inputs)))
        return len(self.steps) - 1
