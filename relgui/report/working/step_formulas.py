"""The formula of each gate and of each block is written in symbols or in numbers alike."""

import math
from collections.abc import Sequence
from itertools import combinations

from relgui.report.document.formula import (
    ONE,
    ZERO,
    Formula,
    Number,
    one_minus,
    power_of,
    product_of,
    sum_of,
)
from relgui.structure.terms import WORKS, Assembly, Parallel, Pivot, Series, Term, Vote
from relgui.text.numbers import format_probability

MAX_MEMBERS = 60

_MAX_ADDENDS = 16


def gate_formula(term: Term, p: Sequence[Formula]) -> Formula | None:
    """Return a gate's P from its independent members' `p`, or None if it is too long to read."""
    if not term.children:
        return ONE if term is WORKS else ZERO
    if len(p) > MAX_MEMBERS:
        return None
    if isinstance(term, Series | Assembly):
        return product_of(p)
    if isinstance(term, Parallel):
        return one_minus(product_of(map(one_minus, p)))
    if isinstance(term, Pivot):
        pivot, shorted, opened = p
        return sum_of([product_of([pivot, shorted]), product_of([one_minus(pivot), opened])])
    if isinstance(term, Vote):
        failure_counts = range(len(p) - term.k + 1)
        if sum(math.comb(len(p), j) for j in failure_counts) <= _MAX_ADDENDS:
            return sum_of(
                product_of(
                    one_minus(member) if i in failed else member for i, member in enumerate(p)
                )
                for j in failure_counts
                for failed in combinations(range(len(p)), j)
            )
    return None


def binomial_formula(unit: Formula, count: int, need: int) -> Formula | None:
    """Return Σ C(n, j)·pⁿ⁻ʲ·(1 − p)ʲ over j ≤ n − k, or None if it is too long to read."""
    if count - need >= _MAX_ADDENDS:
        return None
    return sum_of(
        product_of(
            [
                Number(str(math.comb(count, j))),
                power_of(unit, count - j),
                power_of(one_minus(unit), j),
            ]
        )
        for j in range(count - need + 1)
    )


def probability_formula(P: float, Q: float) -> Formula:
    """Write P as a number. Near 1 it keeps enough digits of Q to carry the next step."""
    digits = 6
    if Q and P >= 0.1:
        digits = min(15, max(6, 3 - math.floor(math.log10(Q))))
    value, _minus, subtracted = format_probability(P, Q, digits).partition(" − ")
    if subtracted:
        return one_minus(Number(subtracted))
    return Number(value)
