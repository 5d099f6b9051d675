"""Where a formula needs brackets. Every notation and the typesetter agree on it."""

import re

from relgui.report.document.formula import (
    BigProduct,
    BigSum,
    Brackets,
    Derivative,
    Formula,
    Function,
    Integral,
    MathSymbol,
    Multiplication,
    Number,
    Power,
    Ratio,
    Relation,
    Sum,
    Words,
)


def is_loose(formula: Formula) -> bool:
    """Return whether a sign before the formula would bind only a part of it, or meet another."""
    match formula:
        case Sum([(1, only)]) | Multiplication([only]):
            return is_loose(only)
        case Number(text):
            return text.startswith(("-", "−")) or " − " in text or "±" in text
    return isinstance(formula, Sum | Relation)


def is_atom(formula: Formula) -> bool:
    """Return whether the formula can be raised to a power as it stands."""
    if isinstance(formula, Number):
        return bool(re.fullmatch(r"[\d.,]+|∞", formula.text))
    if isinstance(formula, Function):
        return isinstance(formula.name, MathSymbol) or len(formula.name) == 1
    return isinstance(formula, MathSymbol | Words | Brackets)


def as_operand(formula: Formula) -> Formula:
    if is_loose(formula):
        return Brackets(formula)
    return formula


def as_base(formula: Formula) -> Formula:
    if is_atom(formula):
        return formula
    return Brackets(formula)


def signed_terms(total: Sum) -> list[tuple[int, Formula]]:
    """Bracket what is subtracted, and an added term that starts with a minus of its own."""
    terms = []
    for i, (sign, term) in enumerate(total.terms):
        if sign < 0 or (i > 0 and _starts_with_minus(term)):
            term = as_operand(term)
        terms.append((sign, term))
    return terms


def factors_of(product: Multiplication) -> list[Formula]:
    """Bracket sums, and a Σ or Π that would take in the factors after it."""
    factors = [as_operand(factor) for factor in product.factors]
    for i, factor in enumerate(factors[:-1]):
        if isinstance(factor, BigSum | BigProduct):
            factors[i] = Brackets(factor)
    return factors


def exponent_of(power: Power) -> Formula:
    if isinstance(power.exponent, int):
        return Number(str(power.exponent))
    return power.exponent


def as_divisor(formula: Formula) -> Formula:
    """Bracket what follows a slash, unless it is one thing."""
    kinds = Multiplication | Ratio | BigSum | BigProduct | Integral | Derivative
    if isinstance(formula, kinds) or (isinstance(formula, Number) and not is_atom(formula)):
        return Brackets(formula)
    return as_operand(formula)


def _starts_with_minus(formula: Formula) -> bool:
    match formula:
        case Sum([(sign, _first), *_rest]):
            return sign < 0
        case Number(text):
            return text.startswith(("-", "−"))
    return False
