"""P as one formula, and multiplied out."""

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
    Number,
    Product,
    Ratio,
    Sum,
    Symbol,
    multiplied,
    raised,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.step_formulas import gate_formula
from relgui.structure.terms import Item, Term, postorder
from relgui.text.catalogue import _
from relgui.text.numbers import format_decimal, format_number
from relgui.text.units import time_unit

_MAX_SYMBOLS = 300


def item_symbol(item: Item) -> Symbol:
    return Symbol("p", "/".join(item.path))


def closed_forms(analysis: Analysis) -> Iterator[DocumentPart]:
    P = Symbol("P")
    nested = _nested(analysis.solved_structure.root)
    if nested:
        yield Paragraph(_("The closed formula, in the blocks' reliabilities:"))
        yield Equation([P, nested])
    else:
        yield Paragraph(_("The closed formula is too long to show."))
    if (terms := expansion.in_each_p(analysis)) and len(terms) > 1:
        yield Paragraph(_("Multiplied out:"))
        yield Equation([P, signed((c, multiplied(map(item_symbol, items))) for c, items in terms)])
    if (powers := expansion.in_common_p(analysis)) and len(analysis.items) > 1:
        yield Paragraph(_("If every block had the same reliability p:"))
        yield Equation([P, signed((c, raised(Symbol("p"), int(n))) for n, c in powers.items())])
    if analysis.ages:
        yield from _exponentials(analysis)


def _exponentials(analysis: Analysis) -> Iterator[DocumentPart]:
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
    yield Equation([Symbol("P(t)"), signed((c, decay(rate)) for rate, c in terms.items())])
    yield Equation([Symbol("f(t)"), signed((c * rate, decay(rate)) for rate, c in terms.items())])
    if terms and 0 not in terms:
        parts = [
            (1 if c > 0 else -1, Ratio(_magnitude(c), _magnitude(r))) for r, c in terms.items()
        ]
        yield Equation([Symbol(_("MTTF")), Sum(parts), Number(format_number(analysis.mttf, 6))])


def _nested(root: Term) -> Formula | None:
    formulas: dict[Term, Formula] = {}
    length: dict[Term, int] = {}
    for term in postorder(root):
        parts = [formulas[child] for child in term.children]
        formula = item_symbol(term) if isinstance(term, Item) else gate_formula(term, parts)
        if formula is None:
            return None
        repeats = len(formula.terms) if isinstance(formula, Sum) and hasattr(term, "k") else 1
        length[term] = 1 + repeats * sum(length[child] for child in term.children)
        if length[term] > _MAX_SYMBOLS:
            return None
        formulas[term] = formula
    return formulas[root]


def decay(rate: Fraction | int, digits: int = 15) -> Formula:
    return Exp(Sum([(-1, Product([_magnitude(rate, digits), Symbol("t")]))])) if rate else ONE


def signed(terms: Iterable[tuple[Fraction | int, Formula]], digits: int = 15) -> Formula:
    parts = [
        (1 if c > 0 else -1, multiplied([_magnitude(c, digits), rest])) for c, rest in terms if c
    ]
    return Sum(parts) if parts else ZERO


def _magnitude(value: Fraction | int, digits: int = 15) -> Number:
    with localcontext(prec=digits):
        return Number(format_decimal(Decimal(abs(value.numerator)) / value.denominator))
