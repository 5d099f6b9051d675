"""How a law's parameters follow from what was typed: a mean time, P at a time, an expression."""

from collections.abc import Iterator, Sequence

from relgui.laws.ageing import Gamma, Lognormal, Normal
from relgui.laws.base import Law
from relgui.laws.composite import Composite, Product, simple_laws
from relgui.laws.exponential import Exponential
from relgui.model.project import Project
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    Formula,
    MathSymbol,
    Multiplication,
    Power,
    Ratio,
    applied,
    negative,
    product_of,
    sum_of,
)
from relgui.report.working.law_formulas import MAX_LAW_PARTS, part_index, rate_number
from relgui.report.working.substitution import Substitution, input_number, whole
from relgui.report.working.symbols import equated, repair_time_symbol
from relgui.report.working.typed_values import typed_equations
from relgui.text.catalogue import _
from relgui.text.units import rate_unit, time_unit


def parameter_equations(
    project: Project, law: Law, indices: Sequence[str], letter: str = "λ"
) -> Iterator[Equation]:
    """Yield what is not simply given. A constant rate is called by `letter`."""
    if isinstance(law, Exponential):
        yield from _rate_equations(project, law, indices, letter)
    elif isinstance(law, Product) and law.constant_rate is not None:
        yield _total_rate_equation(project, law, indices, letter)
    elif not isinstance(law, Composite):
        for parameter, value in law.given():
            names = _names(parameter.symbol, indices)
            yield from typed_equations(project, names, value, parameter.unit(project.time_unit))
    elif len(simple_laws(law)) <= MAX_LAW_PARTS:
        for place, part in enumerate(law.parts, 1):
            yield from parameter_equations(project, part.life, [part_index(indices[0], place)])


def law_notes(laws: Sequence[Law]) -> Iterator[str]:
    """Say what the special functions in the formulas of these laws are."""
    kinds = {type(simple) for law in laws for simple in simple_laws(law)}
    if kinds & {Normal, Lognormal}:
        yield _("Φ is the standard normal distribution function, with Φ(0) = 0.5.")
    if Gamma in kinds:
        yield _("Γ(k, x) is the upper incomplete gamma function.")


def _rate_equations(
    project: Project, law: Exponential, indices: Sequence[str], letter: str
) -> Iterator[Equation]:
    names, index, numbers = _names(letter, indices), indices[0], Substitution()
    per_time, time = rate_unit(project.time_unit), time_unit(project.time_unit)
    formula: Formula
    if law.rate is not None:
        yield from typed_equations(project, names, law.rate, per_time)
        return
    if law.mean is not None:
        mean = numbers.let(_mean_symbol(letter, index), input_number(law.mean))
        yield from typed_equations(project, [mean], law.mean, time)
        formula = Ratio(ONE, mean)
    elif law.p is not None and law.time is not None:
        known_time = numbers.given("t", "0", law.time)
        known = numbers.given("p", "0", law.p)
        yield from typed_equations(project, [known], law.p)
        formula = negative(Ratio(applied("ln", known), known_time))
    elif law.fit is not None:
        formula = Multiplication([input_number(law.fit), Power(whole(10), negative(whole(9)))])
    else:
        per_million = input_number(law.per_million or 0)
        formula = Multiplication([per_million, Power(whole(10), negative(whole(6)))])
    yield numbers.equation(names, formula, rate_number(law.constant_rate), per_time)


def _total_rate_equation(
    project: Project, law: Product, indices: Sequence[str], letter: str
) -> Equation:
    sides = _names(letter, indices)
    if len(law.parts) <= MAX_LAW_PARTS:
        sides.append(
            sum_of(
                product_of([input_number(part.weight), rate_number(part.life.constant_rate or 0)])
                for part in law.parts
            )
        )
    return worked(*sides, rate_number(law.constant_rate or 0), unit=rate_unit(project.time_unit))


def _mean_symbol(letter: str, index: str) -> MathSymbol:
    if letter == "μ":
        return repair_time_symbol(index)
    return MathSymbol("T′" if letter == "ν" else "T", index)


def _names(base: str, indices: Sequence[str]) -> list[Formula]:
    return equated([MathSymbol(base, index) for index in indices])
