"""A printed formula is worked as a checker would, from the numbers as they are printed."""

import math
from decimal import Decimal, localcontext

from scipy import special

from relgui.report.document import formula as tree
from relgui.report.document.equation import Equation
from relgui.text.numbers import plain_number

FUNCTIONS = {
    "Φ": special.ndtr,
    "Φ⁻¹": special.ndtri,
    "lg": math.log10,
    "Γ": lambda k, x=0: special.gammaincc(k, x) * special.gamma(k),
}


class Unknown(Exception):
    """The formula holds a symbol that has no value."""


def value_of(formula, known=None):
    with localcontext(prec=60):
        return _value(formula, {tree.MathSymbol("π"): Decimal(math.pi)} | (known or {}))


def _value(formula, known):
    def of(part):
        return _value(part, known)

    match formula:
        case tree.Number(text) if text[0] in "-−0123456789" and " − " not in text:
            return Decimal(plain_number(text.split(" ± ")[0]).replace(",", "."))
        case tree.MathSymbol() if formula in known:
            return Decimal(known[formula])
        case tree.Sum(terms):
            return sum(sign * of(term) for sign, term in terms)
        case tree.Multiplication(factors):
            return math.prod(map(of, factors))
        case tree.Power(base, exponent):
            base, exponent = of(base), exponent if isinstance(exponent, int) else of(exponent)
            return base**exponent if exponent else Decimal(1)
        case tree.Ratio(top, bottom):
            return of(top) / of(bottom)
        case tree.Exp(argument):
            return of(argument).exp()
        case tree.Root(radicand, degree):
            return of(radicand) ** (1 / (of(degree) if degree else Decimal(2)))
        case tree.Function("ln", [argument]):
            return of(argument).ln()
        case tree.Function(name, arguments) if name in FUNCTIONS:
            return Decimal(FUNCTIONS[name](*(float(of(each)) for each in arguments)))
        case tree.BigSum(body, tree.Relation(index, "=", first), last) if last:
            places = range(int(of(first)), int(of(last)) + 1)
            return sum(_value(body, known | {index: place}) for place in places)
        case tree.Binomial(total, chosen):
            return Decimal(math.comb(int(of(total)), int(of(chosen))))
        case tree.Factorial(argument):
            return Decimal(math.factorial(int(of(argument))))
        case tree.Brackets(inner, "⌊⌋"):
            return Decimal(math.floor(of(inner)))
        case tree.Phrase([left, tree.Words("mod"), right]):
            return of(left) % of(right)
        case tree.Brackets(inner) | tree.Quantity(inner) | tree.Relation(None, _, inner):
            return of(inner)
    raise Unknown(formula)


def numeric_sides(equation, known=None):
    values = []
    for side in equation.sides:
        try:
            values.append(value_of(side, known))
        except Unknown:
            continue
    return values


def agree(found, printed, is_probability, tolerance=2e-4):
    """A probability must agree in the smaller of itself and its complement."""
    scale = abs(printed)
    if is_probability:
        scale = min(scale, abs(1 - printed))
    return abs(found - printed) <= Decimal(tolerance) * scale + Decimal("1e-300")


def check_substitutions(parts, tolerance=2e-4):
    """Assert that each substitution gives the value printed after it, and return their number."""
    checked = 0
    for equation in (part for part in parts if isinstance(part, Equation)):
        *substitutions, printed = numeric_sides(equation) or [None]
        last = equation.sides[-1]
        is_probability = not isinstance(last, tree.Quantity) and printed and 0 < printed < 1
        # A downtime is printed to four figures.
        allowed = 6e-4 if equation.sides[0] == tree.MathSymbol("D") else tolerance
        for found in substitutions:
            assert agree(found, printed, is_probability, allowed), (equation.text(), found)
            checked += 1
    return checked


def printed_value(parts, name):
    """Return the value of the last equation that has this name, in plain text, among its sides."""
    for equation in reversed([part for part in parts if isinstance(part, Equation)]):
        if name in equation.text().replace(" ≈ ", " = ").split(" = ")[:-1]:
            return float(value_of(equation.sides[-1]))
    raise KeyError(name)
