"""The working of the indices with repair that go beyond the steady availability."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.downtime import LongRun
from relgui.analysis.elements import unit_of
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.repair import RepairAnalysis
from relgui.analysis.repaired_element import mean_of
from relgui.model.project import Block
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    ZERO,
    BigSum,
    Binomial,
    Formula,
    Integral,
    MathSymbol,
    Multiplication,
    Power,
    Ratio,
    applied,
    difference,
    number,
    one_minus,
    power_of,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.availability_steps import unit_availability, unit_symbol
from relgui.report.working.block_steps import units_equation
from relgui.report.working.element_steps import identical_items, indices_of
from relgui.report.working.evaluation import reliability_at, structure_formula
from relgui.report.working.law_formulas import decay, rate_number
from relgui.report.working.steady_states import needs_state_graph
from relgui.report.working.substitution import (
    DIGITS,
    Substitution,
    input_number,
    probability_formula,
    result_number,
    result_probability,
    whole,
)
from relgui.report.working.symbols import (
    TIME,
    availability_symbol,
    equated,
    item_key,
    momentary_availability_symbol,
    of_time,
    readiness_symbol,
)
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact
from relgui.text.units import format_time

_MAX_KINDS = 6
_MAX_UNITS = 6


def mission_parts(analysis: Analysis, repair: RepairAnalysis) -> Iterator[DocumentPart]:
    """Yield the availability at the mission time, and the means over the mission."""
    yield from _momentary_availability(analysis, repair)
    means, time = repair.over_mission, analysis.project.mission_time
    if means and time:
        span = input_number(time)
        yield Paragraph(
            _("The mean availability and the expected number of failures are taken numerically:")
        )
        curve = applied(momentary_availability_symbol(), TIME)
        yield worked(
            Multiplication([Ratio(ONE, span), Integral(curve, TIME, ZERO, span)]),
            result_probability(means.availability, means.unavailability, means.error),
        )
        failures = result_number(means.failures, means.failures_error, DIGITS - 1)
        yield worked(Integral(of_time("ω"), TIME, ZERO, span), failures)


def series_parts(analysis: Analysis, repair: RepairAnalysis) -> Iterator[DocumentPart]:
    """Yield the two indices that only a series system has."""
    indices, time = repair.indices, analysis.project.mission_time
    sets = identical_items(analysis, with_repair=True)
    if indices.if_switched_off and len(sets) <= 2 * _MAX_KINDS:
        ratios = []
        for items in sets:
            block = analysis.element_of(items[0])
            assert isinstance(block, Block) and block.repair
            up, down = mean_of(unit_of(block)), mean_of(block.repair)
            if math.isfinite(up):
                ratio = Ratio(number(down, DIGITS + 1), number(up, DIGITS + 1))
                ratios.append(product_of([whole(len(items)), ratio]))
        each = Ratio(MathSymbol("λ", "i"), MathSymbol("μ", "i"))
        yield Paragraph(_("If all is switched off during a repair, nothing else fails meanwhile:"))
        yield worked(
            availability_symbol(),
            Ratio(ONE, sum_of([ONE, BigSum(each, MathSymbol("i"))])),
            Ratio(ONE, sum_of([ONE, *ratios])),
            probability_formula(*indices.if_switched_off),
        )
    if indices.availability and indices.readiness and repair.readiness_applies:
        curves, at = analysis.curves(time), input_number(time)
        yield Paragraph(_("Operational readiness is to be up now and then to last the mission:"))
        yield from reliability_at(analysis, time)
        values = indices.availability, Probabilities(curves.P.item(), curves.Q.item())
        yield worked(
            readiness_symbol(),
            Multiplication([availability_symbol(), of_time("P", at)]),
            Multiplication([probability_formula(*value) for value in values]),
            probability_formula(*indices.readiness),
        )


def independent_state_parts(long_run: LongRun) -> Iterator[DocumentPart]:
    """Yield the binomial chances of each number of units down, where none waits for a crew."""
    analysis, shown = long_run.analysis, 0
    for items in identical_items(analysis, with_repair=True):
        block = analysis.element_of(items[0])
        if not isinstance(block, Block) or needs_state_graph(block) or shown == _MAX_KINDS:
            continue
        if not 1 < block.count <= _MAX_UNITS or not long_run.elements[block.id].frequency:
            continue
        shown += 1
        yield Paragraph(
            _(
                "{blocks} — the units are independent, so the number j that are down is binomial:",
                blocks=item_key(analysis.project, items),
            )
        )
        yield from _binomial_states(block, indices_of(analysis.project, items)[0])


def _binomial_states(block: Block, index: str) -> Iterator[Equation]:
    count, unit, numbers = block.count, unit_availability(block), Substitution()
    k = numbers.let(unit_symbol(index), probability_formula(*unit))
    j, n = MathSymbol("j"), whole(count)
    general = Multiplication([Binomial(n, j), Power(k, difference(n, j)), Power(one_minus(k), j)])
    yield Equation([MathSymbol("P", "j"), general])
    shares = [math.comb(count, i) * unit.P ** (count - i) * unit.Q**i for i in range(count + 1)]
    for down, share in enumerate(shares):
        ways = whole(math.comb(count, down))
        formula = product_of([ways, power_of(k, count - down), power_of(one_minus(k), down)])
        value = probability_formula(share, math.fsum(shares[:down] + shares[down + 1 :]))
        yield Equation([MathSymbol("P", str(down)), numbers.into(formula), value])


def _momentary_availability(analysis: Analysis, repair: RepairAnalysis) -> Iterator[DocumentPart]:
    project, sets = analysis.project, identical_items(analysis, with_repair=True)
    if len(sets) > _MAX_KINDS or not all(_has_two_states(analysis, items[0]) for items in sets):
        return
    t = np.array([float(project.mission_time)])

    def symbol_of(item: Item) -> Formula:
        return _at_time(indices_of(project, [item])[0])

    formula, system = (
        structure_formula(analysis, symbol_of, with_repair=True),
        repair.availability(t),
    )
    if formula is None or system is None:
        return
    mission = format_time(format_exact(project.mission_time), project.time_unit)
    yield Paragraph(_("With all sound at first, the chance to be up at t = {time}:", time=mission))
    numbers = Substitution()
    for items in sets:
        A, U, _error = repair.members[items[0].id].availability(t)
        numbers.let(symbol_of(items[0]), probability_formula(A.item(), U.item()))
        yield from _block_availability(analysis, items)
    name = applied(momentary_availability_symbol(), input_number(project.mission_time))
    yield numbers.equation([name], formula, probability_formula(system.A.item(), system.U.item()))


def _at_time(index: str) -> Formula:
    return applied(momentary_availability_symbol(index), TIME)


def _has_two_states(analysis: Analysis, item: Item) -> bool:
    """Each unit of such a block fails and is repaired on its own, at constant rates."""
    block = analysis.element_of(item)
    if not isinstance(block, Block) or not block.repair or needs_state_graph(block):
        return False
    return bool(unit_of(block).constant_rate and block.repair.constant_rate)


def _block_availability(analysis: Analysis, items: Sequence[Item]) -> Iterator[Equation]:
    block, time = analysis.element_of(items[0]), analysis.project.mission_time
    assert isinstance(block, Block) and block.repair
    indices, numbers = indices_of(analysis.project, items), Substitution()
    failure, repair = unit_of(block).constant_rate or 0, block.repair.constant_rate or 0
    numbers.let(TIME, input_number(time))
    rate = numbers.let(MathSymbol("λ", indices[0]), rate_number(failure))
    total = sum_of([rate, numbers.let(MathSymbol("μ", indices[0]), rate_number(repair))])
    formula = one_minus(Multiplication([Ratio(rate, total), one_minus(decay(total, TIME))]))
    down = failure / (failure + repair) * -math.expm1(-(failure + repair) * time)
    unit = Probabilities(1 - down, down)
    whole_names = equated(list(map(_at_time, indices)))
    if block.count == 1:
        yield numbers.equation(whole_names, formula, probability_formula(*unit))
        return
    name = MathSymbol("a", indices[0])
    yield numbers.equation([name], formula, probability_formula(*unit))
    yield units_equation(whole_names, name, unit, block.count, block.needed)
