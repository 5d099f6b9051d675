"""P is multiplied out: in the blocks' p, in one common p, or as a sum of exponentials.

The arithmetic is exact, on the inputs as typed. The sums are for reading: they cancel badly, so
no result is taken from them. Each function returns None where the sum would be too long to read.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.laws import Fixed
from relgui.model.project import Block
from relgui.progress import checkpoint
from relgui.structure.terms import (
    WORKS,
    Decision,
    Item,
    Parallel,
    Pivot,
    Series,
    Term,
    Vote,
    postorder,
)

MAX_TERMS = 64

_MAX_WORKING_TERMS = 256
_MAX_WORK = 200_000
_MAX_VOTED_UNITS = 24

# Σ coefficient · x^exponent is held as {exponent: coefficient}.
Polynomial = dict[Fraction | int, Fraction | int]

_ONE: Polynomial = {0: 1}


class _NoExpansion(Exception):
    """The sum would be too long, or a block's law does not have the form that it needs."""


class ProductTerm(NamedTuple):
    """This term is the coefficient times the product of the items' p."""

    coefficient: int
    items: list[Item]


def in_each_p(analysis: Analysis) -> list[ProductTerm] | None:
    """Return P as a sum of products of the items' p, the shortest products first."""
    items = analysis.items
    if len(items) > MAX_TERMS:
        return None
    # Each item is one bit of the exponent, so adding exponents multiplies distinct p.
    bit = {item: 1 << i for i, item in enumerate(items)}
    polynomial = _Expander().expand(analysis.solved_structure.root, lambda item: {bit[item]: 1})
    if polynomial is None:
        return None
    terms = [
        ProductTerm(int(coefficient), [item for item in items if bit[item] & int(mask)])
        for mask, coefficient in polynomial.items()
    ]
    return sorted(terms, key=lambda term: (len(term.items), [bit[item] for item in term.items]))


def in_common_p(analysis: Analysis) -> Polynomial | None:
    """Return P as a polynomial in p, for items that all have the same p."""
    return _Expander().expand(analysis.solved_structure.root, lambda item: {1: 1})


def in_exponentials(analysis: Analysis) -> Polynomial | None:
    """Return P(t) = Σ c·exp(−Λt) as {Λ: c}, for constant rates and fixed probabilities only."""
    expander = _Expander()

    def leaf(item: Item) -> Polynomial:
        block = analysis.element_of(item)
        if not isinstance(block, Block):
            raise _NoExpansion
        law = unit_of(block)
        if law.constant_rate is not None:
            rate = Fraction(f"{law.constant_rate:.15g}")
            if block.needed == block.count:
                return {rate * block.count: 1}
            unit: Polynomial = {rate: 1}
        elif isinstance(law, Fixed) and law.p is not None:
            unit = {0: _as_fraction(law.p)}
        elif isinstance(law, Fixed):
            unit = {0: 1 - _as_fraction(law.q or 0)}
        else:
            raise _NoExpansion
        if block.count > _MAX_VOTED_UNITS:
            raise _NoExpansion
        return expander.at_least(block.needed, [unit] * block.count)

    return expander.expand(analysis.solved_structure.root, leaf)


def _as_fraction(value: float) -> Fraction:
    return Fraction(repr(value))


class _Expander:
    def __init__(self) -> None:
        self._work = 0

    def expand(self, root: Term, leaf: Callable[[Item], Polynomial]) -> Polynomial | None:
        sums: dict[Term, Polynomial] = {}
        try:
            for term in postorder(root):
                checkpoint()
                if isinstance(term, Item):
                    sums[term] = leaf(term)
                else:
                    sums[term] = self._gate(term, [sums[child] for child in term.children])
        except _NoExpansion:
            return None
        if len(sums[root]) > MAX_TERMS:
            return None
        return dict(sorted(sums[root].items()))

    def at_least(self, k: int, parts: Sequence[Polynomial]) -> Polynomial:
        """Return the P that at least k parts work. `reached[j]` is that of j among those so far."""
        reached = [_ONE] + [{}] * k
        for p in parts:
            reached[1:] = [self._pivot(p, reached[j], reached[j + 1]) for j in range(k)]
        return reached[k]

    def _gate(self, term: Term, parts: list[Polynomial]) -> Polynomial:
        if isinstance(term, Series):
            return reduce(self._multiply, parts)
        if isinstance(term, Parallel):
            return self.at_least(1, parts)
        if isinstance(term, Vote):
            return self.at_least(term.k, parts)
        if isinstance(term, Pivot):
            return self._pivot(*parts)
        if isinstance(term, Decision):
            if term.diagram.size > 2000:
                raise _NoExpansion
            below: list[Polynomial] = [{}, _ONE]
            for p, (fails, works) in zip(parts[::-1], term.diagram.levels[::-1]):
                below = [
                    self._pivot(p, below[if_works], below[if_fails])
                    for if_fails, if_works in zip(fails, works)
                ]
            return below[term.diagram.root]
        if parts:
            return parts[0]
        if term is WORKS:
            return _ONE
        return {}

    def _pivot(self, p: Polynomial, shorted: Polynomial, opened: Polynomial) -> Polynomial:
        """Return p·shorted + (1 − p)·opened."""
        return _add(opened, self._multiply(p, _add(shorted, opened, -1)), 1)

    def _multiply(self, a: Polynomial, b: Polynomial) -> Polynomial:
        self._work += len(a) * len(b) + 1
        if self._work > _MAX_WORK or max(len(a), len(b)) > _MAX_WORKING_TERMS:
            raise _NoExpansion
        product: Polynomial = {}
        for x, c in a.items():
            for y, d in b.items():
                product[x + y] = product.get(x + y, 0) + c * d
        if any(c.denominator.bit_length() > 2000 for c in product.values()):
            raise _NoExpansion
        return {x: c for x, c in product.items() if c}


def _add(a: Polynomial, b: Polynomial, sign: int) -> Polynomial:
    total = {exponent: a.get(exponent, 0) + sign * b.get(exponent, 0) for exponent in a | b}
    return {exponent: coefficient for exponent, coefficient in total.items() if coefficient}
