"""The working of availability: each element's K, and the system's downtime and mean times."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from relgui.analysis.downtime import LongRun
from relgui.analysis.elements import unit_of
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.repaired_element import mean_of
from relgui.laws import Exponential
from relgui.laws.base import Law
from relgui.model.project import Block, Project, Standby
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    INFINITY,
    ONE,
    ZERO,
    Formula,
    Integral,
    MathSymbol,
    Multiplication,
    Ratio,
    number,
    one_minus,
    power_of,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, WorkingStep
from relgui.report.working.block_steps import block_data, units_equation
from relgui.report.working.element_steps import (
    MAX_CAPTIONED,
    block_caption,
    group_title,
    identical_items,
    ids_of,
    indices_of,
    left_out_sets,
    worked_sets,
)
from relgui.report.working.law_formulas import LawFormulas, rate_number
from relgui.report.working.law_steps import parameter_equations
from relgui.report.working.rate_steps import (
    SHARES_LABEL,
    failure_shares,
    shares_sum,
    shares_table,
    shares_total,
)
from relgui.report.working.standby_steps import group_data
from relgui.report.working.steady_states import needs_state_graph, steady_state_parts
from relgui.report.working.substitution import (
    DIGITS,
    Substitution,
    complement_formula,
    input_number,
    probability_formula,
    whole,
)
from relgui.report.working.symbols import (
    TIME,
    availability_symbol,
    down_time_symbol,
    equated,
    item_key,
    of_time,
    repair_time_symbol,
    unavailability_symbol,
    up_time_symbol,
)
from relgui.report.working.typed_values import typed_equations
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.markup import reference
from relgui.text.units import HOURS_A_YEAR, rate_unit, time_unit
from relgui.value import PlainValue

_MAX_WRITTEN_UNITS = 30


def element_availability_steps(
    long_run: LongRun, only_groups: bool = False
) -> Iterator[WorkingStep]:
    """Yield one step for all the independent blocks, and one for each element with a graph."""
    analysis = long_run.analysis
    plain, grouped = [], []
    for items in identical_items(analysis, with_repair=True):
        if needs_state_graph(analysis.element_of(items[0])):
            grouped.append(items)
        else:
            plain.append(items)
    if plain and not only_groups:
        yield WorkingStep(_("Availability of the blocks"), list(_block_parts(long_run, plain)))
    for items in worked_sets(grouped):
        yield group_availability_step(long_run, items)


def group_availability_step(long_run: LongRun, items: Sequence[Item]) -> WorkingStep:
    analysis = long_run.analysis
    project, element = analysis.project, analysis.element_of(items[0])
    indices = indices_of(project, items)
    assert element.repair
    if isinstance(element, Standby):
        title, parts = group_title(project, items), list(group_data(analysis, items[0]))
    else:
        title = _("Steady states: {name}", name=item_key(project, items))
        needed = _(
            "Identical units: {n}, of which {k} must work.", k=element.needed, n=element.count
        )
        parts = [Paragraph(needed), *block_data(project, element, indices)]
    if element.crews:
        parts.append(Paragraph(_("Repair crews: {n}.", n=element.crews)))
    parts += parameter_equations(project, element.repair, indices, "μ")
    solution = list(steady_state_parts(analysis, items))
    if not solution:
        text = _("The balance equations of its state graph are solved numerically:")
        solution = [Paragraph(text), _stated_availability(long_run, items)]
    return WorkingStep(title, parts + solution, blocks=ids_of(items))


def downtime_parts(long_run: LongRun) -> Iterator[DocumentPart]:
    numbers = Substitution()
    U = numbers.let(unavailability_symbol(), complement_formula(long_run.K, long_run.U))
    formula = Multiplication([whole(HOURS_A_YEAR), U])
    yield Paragraph(_("A year has 8760 hours, and the system is down for this many of them:"))
    yield numbers.equation([MathSymbol("D")], formula, number(long_run.downtime, 4), time_unit("h"))


def frequency_parts(long_run: LongRun) -> Iterator[DocumentPart]:
    """Yield ω = Σ ξᵢ·ωᵢ, and the mean up and down times that follow from it."""
    analysis, indices = long_run.analysis, long_run.indices
    if not indices.frequency:
        return
    unit, numbers = analysis.project.time_unit, Substitution()
    frequency = numbers.let(MathSymbol("ω"), number(indices.frequency, DIGITS))
    yield from _system_frequency(long_run, numbers.into(frequency))
    K = numbers.let(availability_symbol(), probability_formula(long_run.K, long_run.U))
    U = numbers.let(unavailability_symbol(), complement_formula(long_run.K, long_run.U))
    times = [
        (_("The mean up time between failures:"), up_time_symbol(), K, indices.mean_up_time),
        (_("The mean down time:"), down_time_symbol(), U, indices.mean_down_time),
    ]
    for text, name, share, value in times:
        if value is not None:
            yield Paragraph(text)
            yield numbers.equation([name], Ratio(share, frequency), number(value), time_unit(unit))


def _system_frequency(long_run: LongRun, value: Formula) -> Iterator[DocumentPart]:
    analysis = long_run.analysis
    unit, name = rate_unit(analysis.project.time_unit), MathSymbol("ω")

    def leaf(item: Item) -> PlainValue:
        state = long_run.elements[item.id]
        return np.array([float(state.P)]), np.array([float(state.Q)]), None

    _system, slopes = analysis.solved_structure.circuit.significance(leaf, 1)
    own = {id: state.frequency for id, state in long_run.elements.items()}
    sets = identical_items(analysis, with_repair=True)
    shares = failure_shares(sets, slopes, own)
    if shares and (each := [line for items in sets for line in _block_frequency(long_run, items)]):
        yield Paragraph(_("A unit fails once in each cycle of work and repair, so:"))
        yield from each
    if len(analysis.items) == 1:
        yield worked(
            name, MathSymbol("ω", *indices_of(analysis.project, analysis.items)), value, unit=unit
        )
        return
    text = _(
        "Each block adds its own failure frequency ω, times its significance ξ: the system's K "
        "with that block up, less its K with that block down."
    )
    if shares:
        text += " " + _("In Table {n}, n counts equal blocks.", n=reference(SHARES_LABEL))
    yield Paragraph(text)
    if shares:
        yield shares_table(analysis, shares, "ω")
        yield worked(name, shares_sum("ω"), shares_total(shares), value, unit=unit)
    else:
        yield worked(name, shares_sum("ω"), value, unit=unit)


def _mean_times(block: Block, index: str, numbers: Substitution) -> tuple[Formula, Formula]:
    assert block.repair
    up, down = mean_of(unit_of(block)), mean_of(block.repair)
    return (
        numbers.let(up_time_symbol(index), number(up, DIGITS + 1)),
        numbers.let(repair_time_symbol(index), number(down, DIGITS + 1)),
    )


def _block_frequency(long_run: LongRun, items: Sequence[Item]) -> Iterator[Equation]:
    """A block of independent units fails when one does while just `need` − 1 others are up."""
    project, block = long_run.analysis.project, long_run.analysis.element_of(items[0])
    if not isinstance(block, Block) or needs_state_graph(block):
        return
    count, need = block.count, block.needed
    if count > _MAX_WRITTEN_UNITS or not long_run.elements[block.id].frequency:
        return
    indices, numbers = indices_of(project, items), Substitution()
    k = numbers.let(unit_symbol(indices[0]), probability_formula(*unit_availability(block), count))
    ways = whole(need * math.comb(count, need))
    critical = product_of([ways, power_of(k, need - 1), power_of(one_minus(k), count - need)])
    formula: Formula = Ratio(critical, sum_of(_mean_times(block, indices[0], numbers)))
    if _is_given_by_rates(block):
        rate = numbers.let(
            MathSymbol("λ", indices[0]), rate_number(unit_of(block).constant_rate or 0)
        )
        own = numbers.let(availability_symbol(indices[0]), numbers.into(k))
        formula = product_of([critical, rate, k if count > 1 else own])
    value = number(long_run.elements[block.id].frequency, DIGITS)
    names = equated([MathSymbol("ω", index) for index in indices])
    yield numbers.equation(names, formula, value, rate_unit(project.time_unit))


def _block_parts(long_run: LongRun, sets: Sequence[list[Item]]) -> Iterator[DocumentPart]:
    analysis, shown = long_run.analysis, worked_sets(sets)
    text = _(
        "In the long run a unit is up for the share of the time that its mean up time MTBF takes "
        "in the whole cycle with its mean repair time MTTR."
    )
    elements = [analysis.element_of(items[0]) for items in shown]
    if any(isinstance(each, Block) and _is_given_by_rates(each) for each in elements):
        text += " " + _("With constant rates, MTBF = 1/λ and MTTR = 1/μ.")
    if any(len(items) > 1 for items in shown):
        text += " " + _("Identical blocks are worked once.")
    yield Paragraph(text)
    for items in shown:
        block = analysis.element_of(items[0])
        if isinstance(block, Block) and block.repair and long_run.elements[block.id].frequency:
            yield from block_caption(analysis, items, named=len(shown) <= MAX_CAPTIONED)
            yield from _repaired_block(analysis.project, block, indices_of(analysis.project, items))
            continue
        text = _("{blocks} — not repaired, so this is the chance to work for ever:")
        if block.repair:
            text = _("{blocks} — never fails:")
        yield Paragraph(text.format(blocks=item_key(analysis.project, items)))
        yield _stated_availability(long_run, items)
    yield from left_out_sets(sets)


def _stated_availability(long_run: LongRun, items: Sequence[Item]) -> Equation:
    state = long_run.elements[items[0].id]
    symbols = list(map(availability_symbol, indices_of(long_run.analysis.project, items)))
    return Equation([*equated(symbols), probability_formula(state.P, state.Q)])


def unit_symbol(index: str) -> MathSymbol:
    """One unit of several has a small letter, as it has p."""
    return MathSymbol("k", availability_symbol(index).index)


def unit_availability(block: Block) -> Probabilities:
    assert block.repair
    up, down = mean_of(unit_of(block)), mean_of(block.repair)
    return Probabilities(up / (up + down), down / (up + down))


def _repaired_block(
    project: Project, block: Block, indices: Sequence[str]
) -> Iterator[DocumentPart]:
    assert block.life and block.repair
    numbers, index = Substitution(), indices[0]
    if _is_given_by_rates(block):
        yield from block_data(project, block, indices)
        yield from parameter_equations(project, block.repair, indices, "μ")
        failure = numbers.let(
            MathSymbol("λ", index), rate_number(unit_of(block).constant_rate or 0)
        )
        repair = numbers.let(MathSymbol("μ", index), rate_number(block.repair.constant_rate or 0))
        formula = Ratio(repair, sum_of([failure, repair]))
    else:
        up, down = _mean_times(block, index, numbers)
        yield from _up_time_equations(project, block, indices, numbers)
        yield from _mean_equations(project, block.repair, index, down, numbers, "μ")
        formula = Ratio(up, sum_of([up, down]))
    whole_names = equated(list(map(availability_symbol, indices)))
    names = whole_names
    if block.count > 1:
        names = equated(list(map(unit_symbol, indices)))
    availability = unit_availability(block)
    yield numbers.equation(names, formula, probability_formula(*availability, block.count))
    if block.count > 1:
        yield units_equation(whole_names, names[0], availability, block.count, block.needed)


def _is_given_by_rates(block: Block) -> bool:
    return all(
        isinstance(law, Exponential) and law.mean is None for law in (block.life, block.repair)
    )


def _up_time_equations(
    project: Project, block: Block, indices: Sequence[str], numbers: Substitution
) -> Iterator[DocumentPart]:
    assert block.life
    up, unit, life = up_time_symbol(indices[0]), time_unit(project.time_unit), unit_of(block)
    if life is block.life:
        yield from _mean_equations(project, block.life, indices[0], up, numbers, "λ")
    elif life.constant_rate:
        yield from block_data(project, block, indices)
        rate = numbers.let(MathSymbol("λ", indices[0]), rate_number(life.constant_rate))
        yield numbers.equation([up], Ratio(ONE, rate), numbers.into(up), unit)
    else:
        yield _mean_as_integral(up, numbers.into(up), unit)


def _mean_equations(
    project: Project, law: Law, index: str, name: Formula, numbers: Substitution, letter: str
) -> Iterator[Equation]:
    """Yield how the mean time follows from the law, unless it is what was typed."""
    unit, value = time_unit(project.time_unit), numbers.into(name)
    if isinstance(law, Exponential) and law.mean is not None:
        yield from typed_equations(project, [name], law.mean, unit)
        numbers.let(name, input_number(law.mean))
        return
    yield from parameter_equations(project, law, [index], letter)
    own_numbers = Substitution()
    formula = LawFormulas(law, index, own_numbers).mean()
    if law.constant_rate:
        formula = Ratio(
            ONE, own_numbers.let(MathSymbol(letter, index), rate_number(law.constant_rate))
        )
    if formula:
        yield own_numbers.equation([name], formula, value, unit)
    else:
        yield _mean_as_integral(name, value, unit)


def _mean_as_integral(name: Formula, value: Formula, unit: str) -> Equation:
    return worked(name, Integral(of_time("p"), TIME, ZERO, INFINITY), value, unit=unit)
