"""The P of a group follows from those of its independent members. Equal members make powers."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from relgui.report.document.formula import (
    ZERO,
    BigSum,
    Binomial,
    Formula,
    MathSymbol,
    Multiplication,
    Power,
    difference,
    equals,
    one_minus,
    power_of,
    product_of,
    sum_of,
)
from relgui.report.working.substitution import whole
from relgui.structure.terms import Parallel, Pivot, Series, Term, Vote

MAX_MEMBERS = 60

_MAX_ADDENDS = 11
_MAX_VOTING_KINDS = 10


class EqualMembers(NamedTuple):
    p: Formula
    number: int


def gate_formula(
    gate: Term, members: Sequence[EqualMembers], by_failures: bool = False
) -> Formula | None:
    """Return the gate's P, or None if that is too long to read.

    A pivot's members are its three children. With `by_failures` a sum is written as 1 − Q, so
    that a calculator keeps the digits of a very small Q.
    """
    if len(members) > MAX_MEMBERS:
        return None
    if isinstance(gate, Series):
        return at_least(sum(member.number for member in members), members)
    if isinstance(gate, Parallel):
        return at_least(1, members)
    if isinstance(gate, Vote):
        return at_least(gate.k, members, by_failures)
    if isinstance(gate, Pivot):
        pivot, shorted, opened = (member.p for member in members)
        if by_failures:
            return one_minus(_total_probability(pivot, one_minus(shorted), one_minus(opened)))
        return _total_probability(pivot, shorted, opened)
    return None


def at_least(k: int, members: Sequence[EqualMembers], by_failures: bool = False) -> Formula | None:
    """Return the P that at least k members work, or None if that is too long to read."""
    n = sum(member.number for member in members)
    if k == n:
        return product_of(power_of(p, number) for p, number in members)
    if k == 1:
        return one_minus(product_of(power_of(one_minus(p), number) for p, number in members))
    working = None if by_failures else _outcomes(members, range(k, n + 1))
    if working is not None:
        return working
    failing = _outcomes(members, range(k))
    if failing is not None and (by_failures or 2 * k <= n + 1):
        return one_minus(failing)
    if len(members) == 1:
        return binomial_sum(members[0], k, by_failures)
    if by_failures:
        return _outcomes(members, range(k, n + 1))
    return None


def binomial_sum(members: EqualMembers, k: int, by_failures: bool = False) -> Formula:
    """Return Σ C(n, j)·pʲ·(1 − p)ⁿ⁻ʲ over j ≥ k, or 1 less that sum over j < k."""
    j, n = MathSymbol("j"), whole(members.number)
    chance = Multiplication(
        [Binomial(n, j), Power(members.p, j), Power(one_minus(members.p), difference(n, j))]
    )
    if by_failures:
        return one_minus(BigSum(chance, equals(j, ZERO), whole(k - 1)))
    return BigSum(chance, equals(j, whole(k)), n)


def _total_probability(pivot: Formula, shorted: Formula, opened: Formula) -> Formula:
    return sum_of([product_of([pivot, shorted]), product_of([one_minus(pivot), opened])])


def _outcomes(members: Sequence[EqualMembers], totals: range) -> Formula | None:
    """Return the P that the number of working members is among `totals`, term by term."""
    if len(members) > _MAX_VOTING_KINDS or len(totals) > _MAX_ADDENDS:
        return None
    sizes = [member.number for member in members]
    outcomes = (counts for total in reversed(totals) for counts in _shares(total, sizes))
    listed = list(islice(outcomes, _MAX_ADDENDS + 1))
    if len(listed) > _MAX_ADDENDS:
        return None
    return sum_of(_outcome(members, counts) for counts in listed)


def _outcome(members: Sequence[EqualMembers], counts: Sequence[int]) -> Formula:
    ways = math.prod(math.comb(member.number, count) for member, count in zip(members, counts))
    factors: list[Formula] = [whole(ways)]
    for (p, number), working in zip(members, counts):
        factors += [power_of(p, working), power_of(one_minus(p), number - working)]
    return product_of(factors)


def _shares(total: int, sizes: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Yield each way to split the total into parts that do not exceed these sizes."""
    if not sizes:
        yield ()
        return
    first, *rest = sizes
    for part in range(min(first, total), max(0, total - sum(rest)) - 1, -1):
        for others in _shares(total - part, rest):
            yield part, *others
