"""The system's P is written as one formula, and found by substitution at any time."""

from collections.abc import Callable, Iterable, Iterator

from relgui.analysis import expansion
from relgui.analysis.analysis import Analysis
from relgui.analysis.expansion import ExponentialTerms, group_exponentials
from relgui.markov.chain import MarkovChain
from relgui.model.project import Block
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    ZERO,
    Formula,
    MathSymbol,
    Phrase,
    Sum,
    applied,
    equals,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.block_steps import block_in_time, probabilities_at
from relgui.report.working.element_steps import element_reliability, identical_items
from relgui.report.working.exponential_sums import digits_at, digits_of_integral, sum_formula
from relgui.report.working.gate_formulas import EqualMembers, gate_formula
from relgui.report.working.reduction_plan import ReductionPlan
from relgui.report.working.reduction_steps import item_symbol
from relgui.report.working.substitution import (
    DIGITS,
    Substitution,
    input_number,
    probability_formula,
    result_probability,
)
from relgui.report.working.symbols import TIME, of_time
from relgui.structure.terms import WORKS, Assembly, Item, Term, Vote
from relgui.text.catalogue import _

MAX_EXPONENTIALS = 24

_MAX_SYMBOLS = 40
_MAX_LAWS = 20
_MAX_KINDS = 12
_MAX_SUBSTITUTED = 4
_MAX_ITEMS = 2000


def structure_formula(
    analysis: Analysis,
    symbol_of: Callable[[Item], Formula] | None = None,
    with_repair: bool = False,
    most_symbols: int = _MAX_SYMBOLS,
) -> Formula | None:
    """Return P in the blocks' p, or None if that is too long to read.

    Identical blocks go by the symbol of the first of them.
    """
    if len(analysis.items) > _MAX_ITEMS:
        return None
    plan = ReductionPlan(analysis, with_repair)
    first_of_kind = {plan.kind[item]: item for item in reversed(analysis.items)}
    formulas: dict[Term, Formula] = {}
    length: dict[Term, int] = {}
    for term in plan.order:
        if isinstance(term, Assembly):
            continue
        sets = plan.equal_members(term)
        formula: Formula | None = ONE if term is WORKS else ZERO
        if isinstance(term, Item):
            first = first_of_kind[plan.kind[term]]
            formula = symbol_of(first) if symbol_of else item_symbol(analysis, first)
        elif sets:
            members = [EqualMembers(formulas[equal[0]], len(equal)) for equal in sets]
            formula = gate_formula(term, members)
        repeats = 1
        if isinstance(term, Vote) and isinstance(formula, Sum):
            repeats = len(formula.terms) + 1  # an addend may name each member twice
        length[term] = max(1, repeats * sum(length[equal[0]] for equal in sets))
        if formula is None or length[term] > most_symbols:
            return None
        formulas[term] = formula
    return formulas[plan.root]


def exponentials_of(analysis: Analysis) -> ExponentialTerms | None:
    """Return P(t) as a sum of exponentials, if the rates are constant and the sum is short."""
    if not analysis.project.is_one_structure:
        return None
    terms = expansion.in_exponentials(analysis)
    if not terms or len(terms) > MAX_EXPONENTIALS:
        return None
    return terms


def reliability_in_time(analysis: Analysis) -> Formula | None:
    """Return P(t) with its numbers: as Σ c·tᵏ·exp(−Λt), or else with each law in its place."""
    terms = exponentials_of(analysis)
    if terms and not (all(term.rate for term in terms) and analysis.mttf):
        return sum_formula(terms, TIME, DIGITS)
    if terms and (digits := digits_of_integral(terms, analysis.mttf or 0)):
        return sum_formula(terms, TIME, digits)
    sets = identical_items(analysis, with_repair=False)
    if len(sets) > _MAX_KINDS:
        return None
    laws = {items[0]: law for items in sets if (law := _element_in_time(analysis, items[0]))}
    if len(laws) < len(sets):
        return None
    return structure_formula(analysis, laws.__getitem__, most_symbols=_MAX_LAWS)


def _element_in_time(analysis: Analysis, item: Item) -> Formula | None:
    element, life = analysis.element_of(item), analysis.reliability(item.id)
    if isinstance(element, Block):
        return block_in_time(element)
    terms = group_exponentials(life) if isinstance(life, MarkovChain) else None
    if not terms or len(terms) > _MAX_KINDS or not isinstance(life, MarkovChain):
        return None
    digits = digits_of_integral(terms, life.mean_time_to_failure)
    return sum_formula(terms, TIME, digits) if digits else None


def reliability_at(analysis: Analysis, time: float) -> Iterator[DocumentPart]:
    """Yield P(time) by substitution: into the sum of exponentials, or else block by block."""
    curves, at = analysis.curves(time), input_number(time)
    P, Q, error = curves.P.item(), curves.Q.item(), curves.errors.P.item()
    name, value = of_time("P", at), result_probability(P, Q, error)
    terms = exponentials_of(analysis)
    if terms and (digits := digits_at(terms, time, P, min(P, Q))):
        yield Equation([name, sum_formula(terms, at, digits), value])
        return
    sets, formula = identical_items(analysis, with_repair=False), structure_formula(analysis)
    if formula is None or len(sets) > _MAX_KINDS:
        yield worked(name, value, approximate=bool(error))
        return
    numbers, values = Substitution(), []
    for items in sets:
        own = probabilities_at(analysis.reliability(items[0].id), time)
        symbol, number = item_symbol(analysis, items[0]), probability_formula(*own, len(items))
        numbers.let(symbol, number)
        values.append(equals(applied(symbol, at), number))
    if len(sets) > _MAX_SUBSTITUTED:
        yield Paragraph(_("The blocks' own formulas give:"))
        yield Equation([Phrase(values, ";")])
    else:
        for items in sets:
            yield from _substitutions(element_reliability(analysis, items[:1], TIME, time), at)
    yield worked(name, numbers.into(formula), value, approximate=bool(error))


def _substitutions(parts: Iterable[DocumentPart], at: Formula) -> Iterator[Equation]:
    """Keep only the numbers of each p, as its formula has been given for the mission time."""
    for part in parts:
        if isinstance(part, Equation) and len(part.sides) > 1:
            name, *sides = part.sides
            if isinstance(name, MathSymbol) and name.base in ("p", "P"):
                yield Equation([applied(name, at), *sides[-2:]])
