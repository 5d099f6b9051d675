"""A gate computes its P, Q and f from those of its inputs, which must be independent.

P and Q are separate sums of non-negative terms, so a small one is never 1 minus the other.
Either every input has a density f, or none has.
"""

from collections.abc import Sequence

import numpy as np

from relgui.progress import checkpoint
from relgui.structure.decision import DecisionDiagram, pivot_gain
from relgui.structure.tail import PlainTail, constant_tails, pivot_tail
from relgui.value import Array, PlainValue, ReliabilityValue


class Gate:
    def value(self, inputs: Sequence[PlainValue]) -> PlainValue:
        raise NotImplementedError

    def partials(self, inputs: Sequence[PlainValue]) -> Sequence[Array]:
        """Return ∂P/∂p for each input."""
        raise NotImplementedError

    def tail(self, inputs: Sequence[PlainTail]) -> PlainTail:
        """Return −ln P and the hazard, given those of the inputs."""
        raise NotImplementedError


class SeriesGate(Gate):
    """Two inputs in series have P = p₁·p₂ and Q = q₁ + p₁·q₂."""

    def value(self, inputs: Sequence[PlainValue]) -> PlainValue:
        (p1, q1, f1), (p2, q2, f2) = inputs
        P, Q = p1 * p2, p1 * q2
        Q += q1
        if f1 is None:
            return P, Q, None
        return P, Q, f1 * p2 + p1 * f2

    def partials(self, inputs: Sequence[PlainValue]) -> Sequence[Array]:
        (p1, _q1, _f1), (p2, _q2, _f2) = inputs
        return p2, p1

    def tail(self, inputs: Sequence[PlainTail]) -> PlainTail:
        (H1, h1), (H2, h2) = inputs
        return H1 + H2, h1 + h2


class ParallelGate(Gate):
    """Two inputs in parallel have P = p₁ + q₁·p₂ and Q = q₁·q₂."""

    def value(self, inputs: Sequence[PlainValue]) -> PlainValue:
        (p1, q1, f1), (p2, q2, f2) = inputs
        P, Q = q1 * p2, q1 * q2
        P += p1
        if f1 is None:
            return P, Q, None
        return P, Q, f1 * q2 + q1 * f2

    def partials(self, inputs: Sequence[PlainValue]) -> Sequence[Array]:
        (_p1, q1, _f1), (_p2, q2, _f2) = inputs
        return q2, q1

    def tail(self, inputs: Sequence[PlainTail]) -> PlainTail:
        first, second = inputs
        always_works = constant_tails([True], _column_count(inputs))[:, 0]
        return pivot_tail(first, always_works, second)


class PivotGate(Gate):
    """By total probability, P = p·P(shorted) + q·P(opened)."""

    def value(self, inputs: Sequence[PlainValue]) -> PlainValue:
        (p, q, f), (P1, Q1, f1), (P0, Q0, f0) = inputs
        P, Q = p * P1, p * Q1
        P += q * P0
        Q += q * Q0
        if f is None:
            return P, Q, None
        return P, Q, f * pivot_gain(P0, Q0, P1, Q1) + p * f1 + q * f0

    def partials(self, inputs: Sequence[PlainValue]) -> Sequence[Array]:
        (p, q, _f), (P1, Q1, _f1), (P0, Q0, _f0) = inputs
        return pivot_gain(P0, Q0, P1, Q1), p, q

    def tail(self, inputs: Sequence[PlainTail]) -> PlainTail:
        return pivot_tail(*inputs)


class DecisionGate(Gate):
    """Input i is the element that level i of a decision diagram asks about."""

    def __init__(self, diagram: DecisionDiagram) -> None:
        self._diagram = diagram

    def value(self, inputs: Sequence[PlainValue]) -> PlainValue:
        p, q, f = zip(*inputs)
        if f[0] is None:
            return self._diagram.evaluate(p, q, None)
        return self._diagram.evaluate(p, q, f)

    def partials(self, inputs: Sequence[PlainValue]) -> Sequence[Array]:
        p, q, _f = zip(*inputs)
        return self._diagram.partials(p, q)

    def tail(self, inputs: Sequence[PlainTail]) -> PlainTail:
        return self._diagram.tail(inputs)


class VotingGate(Gate):
    """This gate works when at least k of its n inputs do.

    It builds the distribution of the number of working inputs or, if fewer of them decide the
    outcome, of failed inputs.
    """

    def __init__(self, k: int) -> None:
        self._k = k

    def value(self, inputs: Sequence[PlainValue]) -> ReliabilityValue:
        n = len(inputs)
        fatal_failures = n - self._k + 1
        by_failures = fatal_failures < self._k
        goal = min(fatal_failures, self._k)
        columns = _column_count(inputs)
        exactly = _aligned_zeros(goal + 1, columns)  # the last row holds "goal or more"
        exactly[0] = 1
        scratch = _aligned_zeros(goal, columns)
        # Row j: Σ fᵢ·Pr(exactly j of the others). The gate is critical at j = goal − 1.
        critical = None
        _p, _q, first_density = inputs[0]
        if first_density is not None:
            critical = _aligned_zeros(goal + 1, columns)
        for i, (p, q, f) in enumerate(inputs):
            checkpoint()
            hit, miss = (q, p) if by_failures else (p, q)
            # Rows below `low` can no longer reach the goal; they stay as they are.
            low, high = max(0, goal - (n - i)), min(i + 1, goal)
            if critical is not None:
                _count_input(critical, max(0, low - 1), high, hit, miss, scratch)
                critical[low:high] += np.multiply(exactly[low:high], f, out=scratch[low:high])
            _count_input(exactly, low, high, hit, miss, scratch)
        reached, not_reached = exactly[goal].copy(), exactly[:goal].sum(axis=0)
        density = None
        if critical is not None:
            density = critical[goal - 1].copy()
        if by_failures:
            return ReliabilityValue(not_reached, reached, density)
        return ReliabilityValue(reached, not_reached, density)

    def partials(self, inputs: Sequence[PlainValue]) -> Sequence[Array]:
        """∂P/∂p is the probability that exactly k − 1 of the other inputs work.

        It comes from the counts of working inputs before and after each one.
        """
        before = [np.zeros((self._k, _column_count(inputs)))]
        before[0][0] = 1
        after = before[0]
        for p, q, _f in inputs[:-1]:
            before.append(_with_one_more(before[-1], p, q))
        partials = []
        for p, q, _f in reversed(inputs):
            partials.append((before.pop() * after[::-1]).sum(axis=0))
            after = _with_one_more(after, p, q)
        return partials[::-1]

    def tail(self, inputs: Sequence[PlainTail]) -> PlainTail:
        # Row j is the structure "at least j of the inputs so far work".
        rows = constant_tails([True] + [False] * self._k, _column_count(inputs))
        for member in inputs:
            checkpoint()
            rows[:, 1:] = pivot_tail(member, rows[:, :-1], rows[:, 1:])
        H, h = rows[:, -1]
        return H, h


def _column_count(inputs: Sequence[PlainValue] | Sequence[PlainTail]) -> int:
    first_input = inputs[0]
    return len(first_input[0])


def _aligned_zeros(rows: int, columns: int) -> Array:
    """Return zeros that start on a line of the cache, where sums in place are quicker."""
    cells = np.zeros(rows * columns + 8)
    start = -cells.ctypes.data % 64 // cells.itemsize
    return cells[start : start + rows * columns].reshape(rows, columns)


def _count_input(rows: Array, low: int, high: int, hit: Array, miss: Array, scratch: Array) -> None:
    """Add one input, in place, to a distribution of the number of hits."""
    before, after = rows[low:high], rows[low + 1 : high + 1]
    moved = np.multiply(before, hit, out=scratch[: high - low])
    before *= miss
    after += moved


def _with_one_more(exactly: Array, p: Array, q: Array) -> Array:
    extended = exactly * q
    extended[1:] += exactly[:-1] * p
    return extended
