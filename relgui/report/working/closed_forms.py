"""The system's P is written as one closed formula, and multiplied out."""

from collections.abc import Iterable, Iterator
from decimal import Decimal, localcontext
from fractions import Fraction

from relgui.analysis import expansion
from relgui.analysis.analysis import Analysis
from relgui.report.document.formula import (
    ONE,
    ZERO,
    Equation,
    Exp,
    Formula,
    MathSymbol,
    Multiplication,
    Number,
    Ratio,
    Sum,
    power_of,
    product_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.step_formulas import gate_formula
from relgui.structure.terms import Item, Term, Vote, postorder
from relgui.text.catalogue import _
from relgui.text.numbers import format_decimal, format_number
from relgui.text.units import time_unit

_MAX_SYMBOLS = 300


def item_symbol(item: Item) -> MathSymbol:
    return MathSymbol("p", "/".join(item.path))


def closed_forms(analysis: Analysis) -> Iterator[DocumentPart]:
    P = MathSymbol("P")
    nested = _nested_formula(analysis.solved_structure.root)
    if nested:
        yield Paragraph(_("The closed formula, in the blocks' reliabilities:"))
        yield Equation([P, nested])
    else:
        yield Paragraph(_("The closed formula is too long to show."))
    terms = expansion.in_each_p(analysis)
    if terms and len(terms) > 1:
        yield Paragraph(_("Multiplied out:"))
        yield Equation(
            [
                P,
                signed_sum(
                    (coefficient, product_of(map(item_symbol, items)))
                    for coefficient, items in terms
                ),
            ]
        )
    powers = expansion.in_common_p(analysis)
    if powers and len(analysis.items) > 1:
        yield Paragraph(_("If every block had the same reliability p:"))
        yield Equation(
            [
                P,
                signed_sum(
                    (coefficient, power_of(MathSymbol("p"), int(power)))
                    for power, coefficient in powers.items()
                ),
            ]
        )
    if analysis.ages:
        yield from _exponentials(analysis)


def _exponentials(analysis: Analysis) -> Iterator[DocumentPart]:
    """Yield P(t) = Σc·exp(−λt), f(t) = Σcλ·exp(−λt) and, if no λ is 0, MTTF = Σc/λ."""
    terms = expansion.in_exponentials(analysis)
    if terms is None:
        yield Paragraph(
            _(
                "P(t) is written as a sum of exponentials only for plain exponential blocks, and "
                "only if it is short."
            )
        )
        return

    yield Paragraph(
        _(
            "As sums of exponentials, with t in {unit}. They are for reading: "
            "their terms nearly cancel, so the results are not taken from them.",
            unit=time_unit(analysis.project.time_unit),
        )
    )
    yield Equation(
        [
            MathSymbol("P(t)"),
            signed_sum((coefficient, decay_formula(rate)) for rate, coefficient in terms.items()),
        ]
    )
    yield Equation(
        [
            MathSymbol("f(t)"),
            signed_sum(
                (coefficient * rate, decay_formula(rate)) for rate, coefficient in terms.items()
            ),
        ]
    )
    if terms and 0 not in terms:
        parts = [
            (_sign(coefficient), Ratio(_magnitude(coefficient), _magnitude(rate)))
            for rate, coefficient in terms.items()
        ]
        yield Equation([MathSymbol(_("MTTF")), Sum(parts), Number(format_number(analysis.mttf, 6))])


def _nested_formula(root: Term) -> Formula | None:
    """Return P as the gates' formulas one within another, or None if that is too long to read."""
    formulas: dict[Term, Formula] = {}
    length: dict[Term, int] = {}
    for term in postorder(root):
        parts = [formulas[child] for child in term.children]
        formula = item_symbol(term) if isinstance(term, Item) else gate_formula(term, parts)
        if formula is None:
            return None
        repeats = 1
        if isinstance(term, Vote) and isinstance(formula, Sum):
            repeats = len(formula.terms)  # each addend names every member
        length[term] = 1 + repeats * sum(length[child] for child in term.children)
        if length[term] > _MAX_SYMBOLS:
            return None
        formulas[term] = formula
    return formulas[root]


def decay_formula(rate: Fraction | int, digits: int = 15) -> Formula:
    """Return the formula exp(−rate·t)."""
    if rate == 0:
        return ONE
    return Exp(Sum([(-1, Multiplication([_magnitude(rate, digits), MathSymbol("t")]))]))


def signed_sum(terms: Iterable[tuple[Fraction | int, Formula]], digits: int = 15) -> Formula:
    """Return the sum of the formulas, each times its coefficient."""
    parts = [
        (_sign(coefficient), product_of([_magnitude(coefficient, digits), rest]))
        for coefficient, rest in terms
        if coefficient
    ]
    if not parts:
        return ZERO
    return Sum(parts)


def _sign(value: Fraction | int) -> int:
    return 1 if value > 0 else -1


def _magnitude(value: Fraction | int, digits: int = 15) -> Number:
    with localcontext(prec=digits):
        return Number(format_decimal(Decimal(abs(value.numerator)) / value.denominator))
