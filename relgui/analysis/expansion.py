"""P multiplied out: in the blocks' p, in one common p, or as a sum of exponentials.

The arithmetic is exact, on the inputs as typed. The sums are for reading: they cancel badly, so
no result is taken from them.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce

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

# Σ coefficient · x^exponent, as {exponent: coefficient}.
Sum = dict[Fraction | int, Fraction | int]

_ONE: Sum = {0: 1}


class _TooLong(Exception):
    pass


def in_each_p(analysis: Analysis) -> list[tuple[int, list[Item]]] | None:
    """Each term's coefficient and its blocks. None, here and below, where it is too long."""
    items = analysis.items
    if len(items) > MAX_TERMS:
        return None
    bit = {item: 1 << i for i, item in enumerate(items)}
    found = _Algebra().expand(analysis.solved_structure.root, lambda item: {bit[item]: 1})
    if found is None:
        return None
    terms = [(int(c), [i for i in items if bit[i] & int(mask)]) for mask, c in found.items()]
    return sorted(terms, key=lambda term: (len(term[1]), [bit[item] for item in term[1]]))


def in_common_p(analysis: Analysis) -> Sum | None:
    return _Algebra().expand(analysis.solved_structure.root, lambda item: {1: 1})


def in_exponentials(analysis: Analysis) -> Sum | None:
    """P(t) = Σ c·exp(−Λt), as {Λ: c}."""
    algebra = _Algebra()

    def leaf(item: Item) -> Sum:
        block = analysis.element_of(item)
        if not isinstance(block, Block):
            raise _TooLong
        law = unit_of(block)
        if law.constant_rate is not None:
            rate = Fraction(f"{law.constant_rate:.15g}")
            if block.needed == block.count:
                return {rate * block.count: 1}
            unit: Sum = {rate: 1}
        elif isinstance(law, Fixed):
            unit = {0: _exact(law.p) if law.p is not None else 1 - _exact(law.q or 0)}
        else:
            raise _TooLong
        if block.count > _MAX_VOTED_UNITS:
            raise _TooLong
        return algebra.at_least(block.needed, [unit] * block.count)

    return algebra.expand(analysis.solved_structure.root, leaf)


def _exact(value: float) -> Fraction:
    return Fraction(repr(value))


class _Algebra:
    def __init__(self) -> None:
        self._work = 0

    def expand(self, root: Term, leaf: Callable[[Item], Sum]) -> Sum | None:
        sums: dict[Term, Sum] = {}
        try:
            for term in postorder(root):
                checkpoint()
                parts = [sums[child] for child in term.children]
                sums[term] = leaf(term) if isinstance(term, Item) else self._gate(term, parts)
        except _TooLong:
            return None
        return dict(sorted(sums[root].items())) if len(sums[root]) <= MAX_TERMS else None

    def at_least(self, k: int, parts: Sequence[Sum]) -> Sum:
        reached = [_ONE] + [{}] * k
        for p in parts:
            reached[1:] = [self._pivot(p, reached[j], reached[j + 1]) for j in range(k)]
        return reached[k]

    def _gate(self, term: Term, parts: list[Sum]) -> Sum:
        if isinstance(term, Series):
            return reduce(self._times, parts)
        if isinstance(term, Parallel):
            return self.at_least(1, parts)
        if isinstance(term, Vote):
            return self.at_least(term.k, parts)
        if isinstance(term, Pivot):
            return self._pivot(*parts)
        if isinstance(term, Decision):
            if term.diagram.size > 2000:
                raise _TooLong
            below: list[Sum] = [{}, _ONE]
            for p, (fails, works) in zip(parts[::-1], term.diagram.levels[::-1]):
                below = [self._pivot(p, below[w], below[f]) for f, w in zip(fails, works)]
            return below[term.diagram.root]
        return parts[0] if parts else _ONE if term is WORKS else {}

    def _pivot(self, p: Sum, shorted: Sum, opened: Sum) -> Sum:
        return _plus(opened, self._times(p, _plus(shorted, opened, -1)), 1)

    def _times(self, a: Sum, b: Sum) -> Sum:
        self._work += len(a) * len(b) + 1
        if self._work > _MAX_WORK or max(len(a), len(b)) > _MAX_WORKING_TERMS:
            raise _TooLong
        product: Sum = {}
        for x, c in a.items():
            for y, d in b.items():
                product[x + y] = product.get(x + y, 0) + c * d
        if any(c.denominator.bit_length() > 2000 for c in product.values()):
            raise _TooLong
        return {x: c for x, c in product.items() if c}


def _plus(a: Sum, b: Sum, sign: int) -> Sum:
    return {x: c for x in a | b if (c := a.get(x, 0) + sign * b.get(x, 0))}
