"""A block's p at a time follows from its law, its factors, its window and its number of units."""

from collections.abc import Iterator, Sequence

import numpy as np

from relgui.analysis.elements import unit_of
from relgui.analysis.probabilities import Probabilities
from relgui.laws import Fixed
from relgui.laws.ageing import Uniform
from relgui.laws.base import LifeDistribution
from relgui.laws.composite import simple_laws
from relgui.laws.k_out_of_n import binomial_tails
from relgui.model.project import Block, Project
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    Formula,
    MathSymbol,
    Power,
    difference,
    one_minus,
    product_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.gate_formulas import EqualMembers, at_least, binomial_sum
from relgui.report.working.law_formulas import LawFormulas, decay, rate_number
from relgui.report.working.law_steps import parameter_equations
from relgui.report.working.substitution import (
    LEAST_SHOWN_Q,
    Substitution,
    input_number,
    probability_formula,
)
from relgui.report.working.symbols import TIME, equated, translated_symbol
from relgui.report.working.typed_values import typed_equations
from relgui.text.catalogue import _
from relgui.text.units import rate_unit, time_unit


def block_letter(block: Block) -> str:
    """One unit has p. A block of several has P, as any other group."""
    return "p" if block.count == 1 else "P"


def probabilities_at(life: LifeDistribution, time: float) -> Probabilities:
    with np.errstate(all="ignore"):
        P, Q, _f = life.value(np.array([float(time)]))
    return Probabilities(float(P[0]), float(Q[0]))


def block_data(project: Project, block: Block, indices: Sequence[str]) -> Iterator[DocumentPart]:
    """Yield the block's parameters that are not simply given, and its rate under its factors."""
    law = block.life
    assert law
    rate = unit_of(block).constant_rate
    if rate is None or not _has_factors(block):
        yield from parameter_equations(project, law, indices)
        return
    base_index, numbers = f"0({indices[0]})", Substitution()
    yield from parameter_equations(project, law, [base_index])
    base = numbers.let(MathSymbol("λ", base_index), rate_number(law.constant_rate or 0))
    names = equated([MathSymbol("λ", index) for index in indices])
    formula = product_of([_factors(block, numbers), base])
    yield numbers.equation(names, formula, rate_number(rate), rate_unit(project.time_unit))


def block_reliability(
    project: Project, block: Block, indices: Sequence[str], t: Formula, time: float
) -> Iterator[DocumentPart]:
    """Yield p of the identical blocks with these subscripts, at the time that `t` stands for."""
    names = equated([MathSymbol("p", index) for index in indices])
    numbers, unit = Substitution(), probabilities_at(unit_of(block), time)
    numbers.let(t, input_number(time))
    law, index, value = block.life, indices[0], probability_formula(*unit, block.count)
    if isinstance(law, Fixed):
        yield from _fixed_probability(project, law, names, index)
    else:
        if block.window:
            yield from _window_parts(project, block.window, t, time, numbers)
        formula = _unit_formula(block, index, t, time, numbers)
        if formula is None:
            yield worked(*names, value)
        else:
            yield numbers.equation(names, formula, value)
    if block.count > 1:
        whole_names = equated([MathSymbol("P", index) for index in indices])
        yield units_equation(whole_names, names[0], unit, block.count, block.needed)


def block_in_time(block: Block) -> Formula | None:
    """Return the block's P(t) with its numbers, if one formula holds for all t."""
    law, numbers = block.life, Substitution()
    assert law
    if block.window or any(isinstance(simple, Uniform) for simple in simple_laws(law)):
        return None
    unit: Formula | None = probability_formula(*probabilities_at(law, 0))
    if not isinstance(law, Fixed):
        unit = _unit_formula(block, "", TIME, 1, numbers)
    if unit is None:
        return None
    return at_least(block.needed, [EqualMembers(numbers.into(unit), block.count)])


def units_equation(
    names: Sequence[Formula], p: Formula, unit: Probabilities, count: int, need: int
) -> Equation:
    """Return the P that `need` of `count` identical units work."""
    tails = binomial_tails(np.array([unit.P]), np.array([unit.Q]), count, need)
    P, Q = tails.P.item(), tails.Q.item()
    numbers, by_failures = Substitution(), Q < LEAST_SHOWN_Q
    units = EqualMembers(numbers.let(p, probability_formula(*unit, count)), count)
    formula = at_least(need, [units], by_failures)
    assert formula
    if 1 < need < count:
        names = [*names, binomial_sum(units, need, by_failures)]
    return numbers.equation(names, formula, probability_formula(P, Q))


def _has_factors(block: Block) -> bool:
    return not block.load == block.environment == 1


def _factors(block: Block, numbers: Substitution) -> Formula:
    factors = {_("k_load"): block.load, _("k_env"): block.environment}
    return product_of(
        numbers.let(translated_symbol(name), input_number(value))
        for name, value in factors.items()
        if value != 1
    )


def _fixed_probability(
    project: Project, law: Fixed, names: Sequence[Formula], index: str
) -> Iterator[Equation]:
    if law.p is not None:
        typed = list(typed_equations(project, names, law.p))
        yield from typed or [worked(*names, input_number(law.p))]
        return
    numbers = Substitution()
    q = numbers.given("q", index, law.q or 0)
    yield from typed_equations(project, [q], law.q or 0)
    yield numbers.equation(names, one_minus(q), probability_formula(*probabilities_at(law, 0)))


def _working_time() -> MathSymbol:
    return translated_symbol(_("t_work"))


def _stored_time() -> MathSymbol:
    return translated_symbol(_("t_store"))


def _window_parts(
    project: Project, window: tuple[float, float], t: Formula, time: float, numbers: Substitution
) -> Iterator[DocumentPart]:
    unit = time_unit(project.time_unit)
    start, end = (min(edge, time) for edge in window)
    worked_for, stored_for = (input_number(span) for span in (end - start, time - (end - start)))
    numbers.let(_working_time(), worked_for)
    numbers.let(_stored_time(), stored_for)
    yield Paragraph(_("It works only within its window, and is stored for the rest of the time:"))
    span = difference(input_number(end), input_number(start))
    yield worked(_working_time(), span, worked_for, unit=unit)
    yield numbers.equation([_stored_time()], difference(t, _working_time()), stored_for, unit)


def _unit_formula(
    block: Block, index: str, t: Formula, time: float, numbers: Substitution
) -> Formula | None:
    law, rate = block.life, unit_of(block).constant_rate
    assert law
    if rate is not None and _has_factors(block):
        return decay(numbers.let(MathSymbol("λ", index), rate_number(rate)), t)
    storage: Formula = ONE
    if block.window:
        start, end = (min(edge, time) for edge in block.window)
        t, time = _working_time(), end - start
        if block.storage_rate:
            stored = numbers.let(translated_symbol(_("λ_store")), input_number(block.storage_rate))
            storage = decay(stored, _stored_time())
    at_work = LawFormulas(law, index, numbers).reliability(t, time)
    if at_work is None:
        return None
    if _has_factors(block):  # they multiply the hazard
        at_work = Power(at_work, _factors(block, numbers))
    return product_of([at_work, storage])
