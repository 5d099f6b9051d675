"""Each gate's probabilities from those of its independent inputs.

P and Q are separate sums of non-negative terms, so neither is ever found as 1 minus the other.
A value is (P, Q, f); its f is None when the density is not wanted.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from relgui.progress import checkpoint
from relgui.structure.decision import Array, DecisionDiagram, gain
from relgui.structure.tail import Tail, certain, pivoted

Value = tuple[Array, Array, Any]


class Gate:
    def value(self, inputs: Sequence[Value]) -> Value:
        raise NotImplementedError

    def partials(self, inputs: Sequence[Value]) -> Sequence[Array]:
        """∂P/∂p for each input."""
        raise NotImplementedError

    def tail(self, inputs: Sequence[Tail]) -> Tail:
        raise NotImplementedError


class Both(Gate):
    def value(self, inputs: Sequence[Value]) -> Value:
        (p1, q1, f1), (p2, q2, f2) = inputs
        return p1 * p2, q1 + p1 * q2, None if f1 is None else f1 * p2 + p1 * f2

    def partials(self, inputs: Sequence[Value]) -> Sequence[Array]:
        return inputs[1][0], inputs[0][0]

    def tail(self, inputs: Sequence[Tail]) -> Tail:
        return inputs[0][0] + inputs[1][0], inputs[0][1] + inputs[1][1]


class Either(Gate):
    def value(self, inputs: Sequence[Value]) -> Value:
        (p1, q1, f1), (p2, q2, f2) = inputs
        return p1 + q1 * p2, q1 * q2, None if f1 is None else f1 * q2 + q1 * f2

    def partials(self, inputs: Sequence[Value]) -> Sequence[Array]:
        return inputs[1][1], inputs[0][1]

    def tail(self, inputs: Sequence[Tail]) -> Tail:
        return pivoted(inputs[0], certain([True], len(inputs[0][0]))[:, 0], inputs[1])


class TotalProbability(Gate):
    """P = p·P(shorted) + q·P(opened)."""

    def value(self, inputs: Sequence[Value]) -> Value:
        (p, q, f), (P1, Q1, f1), (P0, Q0, f0) = inputs
        density = None if f is None else f * gain(P0, Q0, P1, Q1) + p * f1 + q * f0
        return p * P1 + q * P0, p * Q1 + q * Q0, density

    def partials(self, inputs: Sequence[Value]) -> Sequence[Array]:
        (p, q, _f), (P1, Q1, _f1), (P0, Q0, _f0) = inputs
        return gain(P0, Q0, P1, Q1), p, q

    def tail(self, inputs: Sequence[Tail]) -> Tail:
        return pivoted(*inputs)


class Decided(Gate):
    def __init__(self, diagram: DecisionDiagram) -> None:
        self._diagram = diagram

    def value(self, inputs: Sequence[Value]) -> Value:
        p, q, f = zip(*inputs)
        P, Q, density = self._diagram.evaluate(p, q, None if f[0] is None else f)
        return P, Q, None if f[0] is None else density

    def partials(self, inputs: Sequence[Value]) -> Sequence[Array]:
        p, q, _f = zip(*inputs)
        return self._diagram.partials(p, q)

    def tail(self, inputs: Sequence[Tail]) -> Tail:
        diagram = self._diagram
        result = np.empty((2, len(inputs[0][0])))
        for start in range(0, result.shape[1], 8):
            part = slice(start, start + 8)
            rows = certain([False, True], result[:, part].shape[1])
            for (H, h), (fails, works) in zip(inputs[::-1], diagram.levels[::-1]):
                checkpoint()
                rows = np.array(pivoted((H[part], h[part]), rows[:, works], rows[:, fails]))
            result[:, part] = rows[:, diagram.root]
        return result[0], result[1]


class AtLeast(Gate):
    """k of n, by the distribution of the number of successes or, if fewer decide, of failures."""

    def __init__(self, k: int) -> None:
        self._k = k

    def value(self, inputs: Sequence[Value]) -> Value:
        n = len(inputs)
        by_failures = n - self._k + 1 < self._k
        goal = n - self._k + 1 if by_failures else self._k
        columns = len(inputs[0][0])
        exactly = np.zeros((goal + 1, columns))  # the last row holds "goal or more"
        exactly[0] = 1
        scratch = np.empty((goal, columns))
        # Row j: Σ fᵢ·Pr(exactly j of the others). The gate is critical at j = goal − 1.
        critical = None if inputs[0][2] is None else np.zeros((goal + 1, columns))
        for i, (p, q, f) in enumerate(inputs):
            checkpoint()
            hit, miss = (q, p) if by_failures else (p, q)
            # Rows below `low` can no longer reach the goal; they stay as they are.
            low, high = max(0, goal - (n - i)), min(i + 1, goal)
            if critical is not None:
                _advance(critical, max(0, low - 1), high, hit, miss, scratch)
                critical[low:high] += np.multiply(exactly[low:high], f, out=scratch[low:high])
            _advance(exactly, low, high, hit, miss, scratch)
        reached, short = exactly[goal].copy(), exactly[:goal].sum(axis=0)
        density = None if critical is None else critical[goal - 1].copy()
        return (short, reached, density) if by_failures else (reached, short, density)

    def partials(self, inputs: Sequence[Value]) -> Sequence[Array]:
        """Pr(exactly k − 1 of the others work), from the counts before and after each input."""
        before = [np.zeros((self._k, len(inputs[0][0])))]
        before[0][0] = 1
        after = before[0]
        for p, q, _f in inputs[:-1]:
            before.append(_with_one_more(before[-1], p, q))
        result = []
        for p, q, _f in reversed(inputs):
            result.append((before.pop() * after[::-1]).sum(axis=0))
            after = _with_one_more(after, p, q)
        return result[::-1]

    def tail(self, inputs: Sequence[Tail]) -> Tail:
        rows = certain([True] + [False] * self._k, len(inputs[0][0]))  # row j: at least j work
        for member in inputs:
            checkpoint()
            rows[:, 1:] = pivoted(member, rows[:, :-1], rows[:, 1:])
        return rows[0, -1], rows[1, -1]


def _advance(rows: Array, low: int, high: int, hit: Array, miss: Array, scratch: Array) -> None:
    moved = np.multiply(rows[low:high], hit, out=scratch[low:high])
    rows[low:high] *= miss
    rows[low + 1 : high + 1] += moved


def _with_one_more(exactly: Array, p: Array, q: Array) -> Array:
    result = exactly * q
    result[1:] += exactly[:-1] * p
    return result
