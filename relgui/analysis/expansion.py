"""P is multiplied out: in the blocks' p, in one common p, or as a sum of exponentials.

The arithmetic is exact, on the inputs as typed. The sums are for reading: they cancel badly, so
no result is taken from them. Each function returns None where the sum would be too long to read.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.laws import Fixed
from relgui.markov.chain import MarkovChain
from relgui.markov.closed_form import state_probabilities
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
_MAX_GROUP_STATES = 40
_RATE_DIGITS = 12

# Σ coefficient · x^exponent is held as {exponent: coefficient}. Exponents need only add up.
Polynomial = dict[Any, Fraction | int]


@dataclass(frozen=True, order=True)
class Decay:
    """This stands for t^power·exp(−rate·t). A product of two is their sum, as of exponents."""

    rate: Fraction | int
    power: int = 0

    def __add__(self, other: "Decay") -> "Decay":
        return Decay(self.rate + other.rate, self.power + other.power)


ExponentialTerms = dict[Decay, Fraction | int]

# Each index of the working asks for the same sum.
_exponentials: WeakKeyDictionary[Analysis, ExponentialTerms | None] = WeakKeyDictionary()


class _NoExpansion(Exception):
    """The sum would be too long, or a block's law does not have the form that it needs."""


class ProductTerm(NamedTuple):
    """This term is the coefficient times the p of each set of items, to its power."""

    coefficient: int
    powers: list[int]


def in_each_p(analysis: Analysis, sets: Sequence[Sequence[Item]]) -> list[ProductTerm] | None:
    """Return P as a sum of products, the shortest first. The items of a set have the same p."""
    if len(analysis.items) > MAX_TERMS:
        return None
    # Each set has one digit of the exponent, so adding exponents multiplies the p.
    base = len(analysis.items) + 1
    place = {item: base**i for i, items in enumerate(sets) for item in items}
    polynomial = _Expander(0).expand(analysis.solved_structure.root, lambda item: {place[item]: 1})
    if polynomial is None:
        return None
    terms = [
        ProductTerm(int(coefficient), [exponent // base**i % base for i in range(len(sets))])
        for exponent, coefficient in polynomial.items()
    ]
    return sorted(terms, key=lambda term: (sum(term.powers), [-power for power in term.powers]))


def in_common_p(analysis: Analysis) -> Polynomial | None:
    """Return P as a polynomial in p, for items that all have the same p."""
    return _Expander(0).expand(analysis.solved_structure.root, lambda item: {1: 1})


def in_exponentials(analysis: Analysis) -> ExponentialTerms | None:
    """Return P(t) = Σ c·tᵏ·exp(−Λt), for constant rates and fixed probabilities only."""
    if analysis not in _exponentials:
        _exponentials[analysis] = _find_exponentials(analysis)
    return _exponentials[analysis]


def group_exponentials(life: MarkovChain) -> ExponentialTerms | None:
    """Return P(t) of a group without repair, as the sum over its working states."""
    graph = life.graph
    states = state_probabilities(graph) if len(graph.states) <= _MAX_GROUP_STATES else None
    if states is None:
        return None
    total: Polynomial = {}
    for terms, works in zip(states, graph.up):
        if works:
            total = _add(total, {Decay(*shape): c for shape, c in terms.items()}, 1)
    return _merged(total)


def _find_exponentials(analysis: Analysis) -> ExponentialTerms | None:
    expander = _Expander(Decay(0))

    def leaf(item: Item) -> Polynomial:
        block = analysis.element_of(item)
        if not isinstance(block, Block):
            life = analysis.reliability(item.id)
            if isinstance(life, MarkovChain) and (terms := group_exponentials(life)):
                return terms
            raise _NoExpansion
        law = unit_of(block)
        if law.constant_rate is not None:
            rate = Fraction(f"{law.constant_rate:.{_RATE_DIGITS}g}")
            if block.needed == block.count:
                return {Decay(rate * block.count): 1}
            unit: Polynomial = {Decay(rate): 1}
        elif isinstance(law, Fixed) and law.p is not None:
            unit = {Decay(0): _as_fraction(law.p)}
        elif isinstance(law, Fixed):
            unit = {Decay(0): 1 - _as_fraction(law.q or 0)}
        else:
            raise _NoExpansion
        if block.count > _MAX_VOTED_UNITS:
            raise _NoExpansion
        return expander.at_least(block.needed, [unit] * block.count)

    terms = expander.expand(analysis.solved_structure.root, leaf)
    return None if terms is None else _merged(terms)


def _merged(terms: ExponentialTerms) -> ExponentialTerms:
    """Join the terms whose rates differ only by rounding, as 3·(1/3000) and 1/1000 do."""
    merged: ExponentialTerms = defaultdict(int)
    for term, coefficient in terms.items():
        rate = Fraction(f"{float(term.rate):.{_RATE_DIGITS - 2}g}")
        merged[Decay(rate, term.power)] += coefficient
    return {term: coefficient for term, coefficient in sorted(merged.items()) if coefficient}


def _as_fraction(value: float) -> Fraction:
    return Fraction(repr(value))


class _Expander:
    def __init__(self, no_exponent: int | Decay) -> None:
        self._one: Polynomial = {no_exponent: 1}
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
        reached = [self._one] + [{}] * k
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
            below: list[Polynomial] = [{}, self._one]
            for p, (fails, works) in zip(parts[::-1], term.diagram.levels[::-1]):
                below = [
                    self._pivot(p, below[if_works], below[if_fails])
                    for if_fails, if_works in zip(fails, works)
                ]
            return below[term.diagram.root]
        if parts:
            return parts[0]
        if term is WORKS:
            return self._one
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
