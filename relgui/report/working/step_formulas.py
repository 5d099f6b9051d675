"""The formula of each gate and of each block, in whatever its inputs are written as."""

import math
from collections.abc import Sequence
from itertools import combinations

from relgui.report.document.formula import (
    ONE,
    ZERO,
    Formula,
    Number,
    added,
    multiplied,
    one_minus,
    raised,
)
from relgui.structure.terms import WORKS, Assembly, Parallel, Pivot, Series, Term, Vote
from relgui.text.numbers import format_probability

MAX_MEMBERS = 60

_MAX_ADDENDS = 16


def gate_formula(term: Term, p: Sequence[Formula]) -> Formula | None:
    """None where it would be too long to read."""
    if not term.children:
        return ONE if term is WORKS else ZERO
    if len(p) > MAX_MEMBERS:
        return None
    if isinstance(term, Series | Assembly):
        return multiplied(p)
    if isinstance(term, Parallel):
        return one_minus(multiplied(map(one_minus, p)))
    if isinstance(term, Pivot):
        return added([multiplied(p[:2]), multiplied([one_minus(p[0]), p[2]])])
    if isinstance(term, Vote):
        spare = range(len(p) - term.k + 1)
        if sum(math.comb(len(p), j) for j in spare) <= _MAX_ADDENDS:
            return added(
                multiplied(one_minus(x) if i in failed else x for i, x in enumerate(p))
                for j in spare
                for failed in combinations(range(len(p)), j)
            )
    return None


def binomial_formula(unit: Formula, count: int, need: int) -> Formula | None:
    if count - need >= _MAX_ADDENDS:
        return None
    return added(
        multiplied(
            [Number(str(math.comb(count, j))), raised(unit, count - j), raised(one_minus(unit), j)]
        )
        for j in range(count - need + 1)
    )


def probability(P: float, Q: float) -> Formula:
    """Near 1 it keeps enough digits of Q to carry the next step."""
    digits = min(15, max(6, 3 - math.floor(math.log10(Q)))) if Q else 6
    value, _minus, rest = format_probability(P, Q, 6 if P < 0.1 else digits).partition(" − ")
    return one_minus(Number(rest)) if rest else Number(value)
