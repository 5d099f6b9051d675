"""The systems whose life has a textbook formula: a series, identical spares, a single law."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from relgui.analysis import expansion
from relgui.analysis.analysis import Analysis
from relgui.analysis.elements import unit_of
from relgui.laws.ageing import Rayleigh, Weibull
from relgui.markov.element_models import has_constant_rates
from relgui.model.distinct_names import item_number
from relgui.model.project import Block, Standby
from relgui.report.document.equation import Equation
from relgui.report.document.formula import (
    ONE,
    Formula,
    MathSymbol,
    Multiplication,
    Power,
    Ratio,
    Root,
    applied,
    negative,
    one_minus,
    product_of,
    sum_of,
)
from relgui.report.working.element_steps import identical_items
from relgui.report.working.evaluation import exponentials_of
from relgui.report.working.law_formulas import RATE_DIGITS, LawFormulas, rate_number
from relgui.report.working.reduction_plan import unwrapped
from relgui.report.working.standby_formulas import waiting_rate, working_rate
from relgui.report.working.substitution import Substitution, input_number, whole
from relgui.report.working.symbols import numbered_element
from relgui.structure.terms import Item, Parallel, Vote
from relgui.text.units import rate_unit, time_unit

_MAX_ADDENDS = 30
_MAX_STAYS = 8

TOTAL_RATE = MathSymbol("Λ")


class SystemLaw(NamedTuple):
    """The system follows one law. `derivation` finds its parameter, unless that is a block's."""

    formulas: LawFormulas
    derivation: Equation | None = None


class _Inverse(NamedTuple):
    """A structure has a given P when x to the power `step` has the value `level`."""

    level: Formula
    step: Fraction


def total_rate_equation(analysis: Analysis) -> Equation | None:
    """Return Λ = Σ λᵢ for several units in series whose rates are constant."""
    blocks = _series_blocks(analysis)
    if not blocks or sum(count for _index, _block, count in blocks) == 1:
        return None
    numbers, addends, total = Substitution(), [], 0.0
    for index, block, count in blocks:
        rate = unit_of(block).constant_rate
        if rate is None:
            return None
        symbol = numbers.let(MathSymbol("λ", index), rate_number(rate))
        addends.append(product_of([whole(count), symbol]))
        total += count * rate
    unit = rate_unit(analysis.project.time_unit)
    return numbers.equation([TOTAL_RATE], sum_of(addends), rate_number(total), unit)


def system_law(analysis: Analysis, numbers: Substitution) -> SystemLaw | None:
    """Return the law of a single unit, or of a series of Weibull units that have one shape."""
    blocks = _series_blocks(analysis)
    if not blocks or any(unit_of(block) is not block.life for _index, block, _count in blocks):
        return None
    index, first, count = blocks[0]
    assert first.life
    if len(blocks) == 1 and count == 1:
        return SystemLaw(LawFormulas(first.life, index, numbers))
    shapes, addends, total = set(), [], 0.0
    for index, block, count in blocks:
        law = block.life
        if isinstance(law, Weibull):
            shapes.add(law.shape)
            scale, size = numbers.given("η", index, law.scale), law.scale
        elif isinstance(law, Rayleigh):
            shapes.add(2)
            scale = Multiplication([numbers.given("σ", index, law.sigma), Root(whole(2))])
            size = law.sigma * math.sqrt(2)
        else:
            return None
        if len(shapes) > 1 or abs(max(shapes) * math.log10(size)) > 99:
            return None
        addends.append(Ratio(whole(count), Power(scale, MathSymbol("β"))))
        total += count / size ** max(shapes)
    (shape,) = shapes
    common = Weibull(shape, float(f"{total ** (-1 / shape):.{RATE_DIGITS}g}"))
    formula = Power(sum_of(addends), negative(Ratio(ONE, numbers.given("β", "", shape))))
    unit = time_unit(analysis.project.time_unit)
    derivation = numbers.equation([MathSymbol("η")], formula, input_number(common.scale), unit)
    return SystemLaw(LawFormulas(common, "", numbers), derivation)


def mean_of_stays(analysis: Analysis, numbers: Substitution) -> Formula | None:
    """Return MTTF of identical redundant units, as the sum of the mean times between failures."""
    if not analysis.items:
        return None
    element = numbered_element(analysis.project, analysis.items[0])
    if isinstance(element, Standby):
        if len(analysis.items) > 1:
            return None
        return _stays_of_group(element, numbers)
    rate, root = unit_of(element).constant_rate, unwrapped(analysis.solved_structure.root)
    count, need = element.count, element.needed
    if not isinstance(root, Item):
        is_flat = isinstance(root, Parallel | Vote) and set(root.children) == set(analysis.items)
        if not is_flat or count > 1 or len(identical_items(analysis, with_repair=False)) > 1:
            return None
        count, need = len(root.children), getattr(root, "k", 1)
    if not rate or not 0 < count - need < _MAX_STAYS:
        return None
    symbol = numbers.let(MathSymbol("λ", element.id), rate_number(rate))
    shares = (Ratio(ONE, whole(j)) if j > 1 else ONE for j in range(need, count + 1))
    return Multiplication([Ratio(ONE, symbol), sum_of(shares)])


def root_of_exponentials(
    analysis: Analysis, level: Formula, numbers: Substitution
) -> Formula | None:
    """Return the time at which P(t) = c·[1 − (1 − exp(−Λt))ⁿ]ᵐ falls to the level.

    That is a series system (n = 1), or one with identical hot spares for the whole (m = 1) or
    for each of its equal blocks.
    """
    terms = exponentials_of(analysis) or {}
    if any(term.power for term in terms):
        return None
    inverse = _inverse([term.rate for term in terms], list(terms.values()), level)
    if inverse is None:
        return None
    rate = rate_number(float(inverse.step))
    if total_rate_equation(analysis) and len(terms) == 1:
        rate = numbers.let(TOTAL_RATE, rate)
    return negative(Ratio(applied("ln", inverse.level), rate))


def root_of_one_law(analysis: Analysis, level: Formula, numbers: Substitution) -> Formula | None:
    """Return that time for identical blocks of any law, if they are joined in such a way."""
    sets = identical_items(analysis, with_repair=False)
    if len(sets) != 1:
        return None
    block = numbered_element(analysis.project, sets[0][0])
    if not isinstance(block, Block) or unit_of(block) is not block.life:
        return None
    powers = expansion.in_common_p(analysis) or {}
    inverse = _inverse(list(powers), list(powers.values()), level)
    if inverse is None or 1 < block.needed < block.count:
        return None
    level = _root(inverse.level, int(inverse.step))
    if block.needed == block.count:
        level = _root(level, block.count)
    else:
        level = one_minus(_root(one_minus(level), block.count))
    assert block.life
    return LawFormulas(block.life, block.id, numbers).time_at(level)


class _SeriesBlock(NamedTuple):
    subscript: str
    block: Block
    units: int


def _series_blocks(analysis: Analysis) -> list[_SeriesBlock]:
    """List the kinds of block of a system without any redundancy, if they are few."""
    sets = identical_items(analysis, with_repair=False)
    if not analysis.solved_structure.is_series or len(sets) > _MAX_ADDENDS:
        return []
    blocks = []
    for items in sets:
        block = analysis.element_of(items[0])
        if not isinstance(block, Block) or block.needed < block.count:
            return []
        index = item_number(analysis.project, items[0].path)
        blocks.append(_SeriesBlock(index, block, len(items) * block.count))
    return blocks


def _stays_of_group(group: Standby, numbers: Substitution) -> Formula | None:
    if not has_constant_rates(group) or group.switch < 1 or not group.spares:
        return None
    rates = {working_rate(unit) for unit in group.units}
    waiting = {waiting_rate(unit) for unit in group.spares}
    spares = sum(unit.count for unit in group.spares)
    if len(rates) > 1 or len(waiting) > 1 or 0 in rates or group.places - group.needed > _MAX_STAYS:
        return None
    rate = numbers.let(MathSymbol("λ", group.active[0].id), rate_number(rates.pop()))
    idle: Formula = whole(0)
    if waiting != {0}:
        idle = numbers.let(MathSymbol("ν", group.spares[0].id), rate_number(waiting.pop()))
        if spares > _MAX_STAYS:
            return None
    flows = [
        sum_of([product_of([whole(group.places), rate]), product_of([whole(left), idle])])
        for left in range(min(spares, _MAX_STAYS), -1, -1)
    ]
    stays = [Ratio(ONE, flow) for flow in flows]
    if idle == whole(0):
        stays = [Ratio(whole(spares + 1), flows[0])]
    for at_work in range(group.places - 1, group.needed - 1, -1):
        stays.append(Ratio(ONE, product_of([whole(at_work), rate])))
    return sum_of(stays)


def _inverse(
    exponents: Sequence[Fraction | int], coefficients: Sequence[Fraction | int], level: Formula
) -> _Inverse | None:
    """Solve Σ c·x^exponent = level, if the sum is c·[1 − (1 − x^step)ⁿ]ᵐ."""
    if not exponents or not exponents[0]:
        return None
    step = Fraction(exponents[1] - exponents[0] if len(exponents) > 1 else exponents[0])
    stages = round(exponents[0] / step)
    if not stages or (len(exponents) - 1) % stages:
        return None
    if any(abs(float(each / step) - stages - j) > 1e-8 for j, each in enumerate(exponents)):
        return None
    copies = (len(exponents) - 1) // stages + 1
    expected = _redundant_chain(copies, stages)
    scale = Fraction(coefficients[0]) / expected[0]
    if list(coefficients) != [scale * c for c in expected]:
        return None
    if scale != 1:
        level = Ratio(level, input_number(float(scale)))
    return _Inverse(one_minus(_root(one_minus(_root(level, stages)), copies)), step)


def _root(radicand: Formula, degree: int) -> Formula:
    if degree == 1:
        return radicand
    return Root(radicand, whole(degree) if degree > 2 else None)


def _redundant_chain(copies: int, stages: int) -> list[int]:
    """Return the coefficients of [1 − (1 − x)ⁿ]ᵐ, from that of xᵐ upwards."""
    stage = [(-1) ** j * math.comb(copies, j + 1) for j in range(copies)]
    chain = [1]
    for _stage in range(stages):
        product = [0] * (len(chain) + copies - 1)
        for i, a in enumerate(chain):
            for j, b in enumerate(stage):
                product[i + j] += a * b
        chain = product
    return chain
