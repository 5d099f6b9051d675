"""A sum of terms c·tᵏ·exp(−Λt) is written out, differentiated and integrated.

Its terms may nearly cancel. So it is written with as many digits as its value needs, and it is
not offered where a calculator could not find that value.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal, localcontext
from fractions import Fraction

from relgui.analysis.expansion import Decay, ExponentialTerms
from relgui.report.document.formula import (
    ONE,
    ZERO,
    Formula,
    Number,
    Ratio,
    Sum,
    power_of,
    product_of,
)
from relgui.report.working.law_formulas import decay
from relgui.report.working.substitution import DIGITS
from relgui.text.numbers import format_decimal

_MOST_DIGITS = 10
_AGREEMENT = 1e-5
_MAX_CANCELLATION = 1e6


def signed_sum(terms: Iterable[tuple[Fraction | int, Formula]], digits: int = DIGITS) -> Formula:
    """Return the sum of the formulas, each times its coefficient."""
    parts = [
        (_sign(coefficient), product_of([_magnitude(coefficient, digits), rest]))
        for coefficient, rest in terms
        if coefficient
    ]
    return _sum(parts)


def sum_formula(terms: ExponentialTerms, t: Formula, digits: int = DIGITS) -> Formula:
    def shape(term: Decay) -> Formula:
        fall = decay(_magnitude(term.rate, digits), t) if term.rate else ONE
        return product_of([power_of(t, term.power), fall])

    return signed_sum(((c, shape(term)) for term, c in terms.items()), digits)


def integral_formula(terms: ExponentialTerms, digits: int = DIGITS) -> Formula:
    """Return the integral from 0 to ∞, which is Σ c·k!/Λᵏ⁺¹. No Λ may be 0."""
    parts: list[tuple[int, Formula]] = []
    for term, c in terms.items():
        top = _magnitude(c * math.factorial(term.power), digits)
        parts.append(
            (_sign(c), Ratio(top, power_of(_magnitude(term.rate, digits), term.power + 1)))
        )
    return _sum(parts)


def density_terms(terms: ExponentialTerms) -> ExponentialTerms:
    """Return the derivative with its sign changed."""
    density: ExponentialTerms = defaultdict(Fraction)
    for term, c in terms.items():
        density[term] += c * term.rate
        if term.power:
            density[Decay(term.rate, term.power - 1)] -= c * term.power
    return {term: c for term, c in sorted(density.items()) if c}


def times_two_t(terms: ExponentialTerms) -> ExponentialTerms:
    return {Decay(term.rate, term.power + 1): 2 * c for term, c in terms.items()}


def digits_at(terms: ExponentialTerms, time: float, value: float, scale: float) -> int | None:
    """Return the digits with which the sum gives its value at that time, to five of `scale`."""

    def addends(digits: int) -> Iterator[float]:
        for term, c in terms.items():
            fall = math.exp(-float(_rounded(term.rate, digits)) * time)
            yield float(_rounded(c, digits)) * time**term.power * fall

    return _least_digits(addends, value, scale)


def digits_of_integral(terms: ExponentialTerms, value: float) -> int | None:
    def addends(digits: int) -> Iterator[float]:
        for term, c in terms.items():
            top = _rounded(c * math.factorial(term.power), digits)
            yield float(top / _rounded(term.rate, digits) ** (term.power + 1))

    if not all(term.rate for term in terms):
        return None
    return _least_digits(addends, value, value)


def _least_digits(
    addends: Callable[[int], Iterable[float]], value: float, scale: float
) -> int | None:
    for digits in range(DIGITS, _MOST_DIGITS + 1):
        try:
            parts = list(addends(digits))
        except OverflowError:
            return None
        if not sum(map(abs, parts)) <= _MAX_CANCELLATION * scale:
            return None
        if abs(math.fsum(parts) - value) <= _AGREEMENT * scale:
            return digits
    return None


def _sum(parts: list[tuple[int, Formula]]) -> Formula:
    if not parts:
        return ZERO
    if len(parts) == 1 and parts[0][0] > 0:
        return parts[0][1]
    return Sum(parts)


def _sign(value: Fraction | int) -> int:
    return 1 if value > 0 else -1


def _rounded(value: Fraction | int, digits: int) -> Decimal:
    with localcontext(prec=digits):
        return Decimal(value.numerator) / value.denominator


def _magnitude(value: Fraction | int, digits: int) -> Number:
    """A whole coefficient keeps all its digits."""
    if value.denominator == 1 and abs(value) < 10**_MOST_DIGITS:
        return Number(str(abs(value)))
    return Number(format_decimal(abs(_rounded(value, digits))))
