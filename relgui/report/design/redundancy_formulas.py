"""The mean life and the availability of a redundant group of like units, in closed form."""

from fractions import Fraction
from typing import NamedTuple

from relgui.analysis.elements import unit_of
from relgui.model.project import Block, Element
from relgui.report.design.patterns import Pattern
from relgui.report.document.formula import (
    ONE,
    BigSum,
    Formula,
    MathSymbol,
    Ratio,
    equals,
    number,
    one_minus,
    power_of,
    product_of,
    sum_of,
)
from relgui.report.working.substitution import whole
from relgui.synthesis.allocation.problem import paid_units

MAX_ADDENDS = 8

RATE, INDEX = MathSymbol("λ"), MathSymbol("j")

_MAX_DEPTH = 20


class LikeUnits(NamedTuple):
    """So many units of one constant rate are at work, needed, and waiting at `idle_rate`."""

    rate: float
    at_work: int
    needed: int
    spares: int
    idle_rate: float
    switch: float


def like_units(element: Element) -> LikeUnits | None:
    """Describe an element whose units are alike and whose rates are constant."""
    if isinstance(element, Block):
        rate = unit_of(element).constant_rate
        return LikeUnits(rate, element.count, element.needed, 0, 0, 1) if rate else None
    rates = {unit.life.constant_rate for unit in element.units if unit.life}
    idle_rates = {unit.idle.constant_rate if unit.idle else 0 for unit in element.spares} or {0}
    if len(rates) > 1 or len(idle_rates) > 1 or any(unit.idle for unit in element.active):
        return None
    rate, idle_rate = rates.pop(), idle_rates.pop()
    if not rate or idle_rate is None or (element.switch < 1 and element.switching != "shared"):
        return None
    spares = paid_units(element) - element.places
    return LikeUnits(rate, element.places, element.needed, spares, idle_rate, element.switch)


def as_like_units(pattern: Pattern) -> LikeUnits | None:
    """Describe a system that is one redundant group. A chain of constant rates is one unit."""
    if pattern.kind == "group" and pattern.element:
        return like_units(pattern.element)
    if pattern.kind not in ("parallel", "vote") or len(pattern.members) > 1:
        return None
    ((member, total),) = pattern.members
    rate = _constant_rate(member)
    return LikeUnits(rate, total, pattern.needed or 1, 0, 0, 1) if rate else None


def mean_life(units: LikeUnits) -> tuple[Formula, ...]:
    """Return the mean stays in the working states, summed in symbols and then in numbers.

    There is no such sum where a spare may fail in waiting, or its switch.
    """
    if units.idle_rate or units.switch < 1:
        return ()
    rate, at_work = number(units.rate, 6), whole(units.at_work)
    if units.at_work == units.needed:
        k, spares = MathSymbol("k"), MathSymbol("m" if units.needed == 1 else "r")
        return (
            Ratio(sum_of([spares, ONE]), RATE if units.needed == 1 else product_of([k, RATE])),
            Ratio(sum_of([whole(units.spares), ONE]), product_of([at_work, rate])),
        )
    stays: Formula = BigSum(Ratio(ONE, INDEX), equals(INDEX, whole(units.needed)), at_work)
    written_out = stays
    if units.at_work - units.needed < MAX_ADDENDS:
        counts = range(units.needed, units.at_work + 1)
        written_out = sum_of(Ratio(ONE, whole(j)) if j > 1 else ONE for j in counts)
    if units.spares:
        stays = sum_of([Ratio(MathSymbol("r"), MathSymbol("n")), stays])
        written_out = sum_of([Ratio(whole(units.spares), at_work), written_out])
    return (product_of([Ratio(ONE, RATE), stays]), product_of([Ratio(ONE, rate), written_out]))


def group_availability(element: Element, ratio: Formula) -> Formula | None:
    """Return K of a process of failures and repairs, as a ratio of polynomials in ρ = λ/μ.

    The flows between j and j + 1 failed units are equal, which gives each state's weight.
    """
    units, total = like_units(element), paid_units(element)
    if not units or not element.repair or units.switch < 1 or total > MAX_ADDENDS:
        return None
    if units.idle_rate not in (0, units.rate):
        return None
    weights = [Fraction(1)]
    for failed in range(total):
        failing = total - failed if units.idle_rate else min(units.at_work, total - failed)
        weights.append(weights[-1] * failing / min(failed + 1, element.crews or total))

    terms: list[Formula] = []
    for failed, weight in enumerate(weights):
        top = product_of([whole(weight.numerator), power_of(ratio, failed)])
        terms.append(Ratio(top, whole(weight.denominator)) if weight.denominator > 1 else top)
    return one_minus(Ratio(sum_of(terms[total - units.needed + 1 :]), sum_of(terms)))


def _constant_rate(pattern: Pattern) -> float | None:
    if pattern.kind == "unit" and isinstance(pattern.element, Block):
        return unit_of(pattern.element).constant_rate
    if pattern.kind != "series" or pattern.depth > _MAX_DEPTH:
        return None
    total = 0.0
    for member, times in pattern.members:
        if (rate := _constant_rate(member)) is None:
            return None
        total += times * rate
    return total
