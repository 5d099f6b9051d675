"""A formula is written once, in symbols, and its numbers are put in by rule.

The numbers have enough digits for a calculator to give the printed value back.
"""

import math
from collections.abc import Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    Formula,
    Function,
    MathSymbol,
    Number,
    Sum,
    number,
    one_minus,
)
from relgui.text.approximate import format_approximate, format_approximate_probability, keeps_digits
from relgui.text.numbers import format_exact, format_probability

DIGITS = 6

# A calculator has too few places to show a smaller Q within P, so P is then written 1 − Q.
LEAST_SHOWN_Q = 1e-6

_FIGURES_OF_Q = 5
_MAX_TYPED_DIGITS = 10


class Substitution:
    """This holds the number that each symbol stands for."""

    def __init__(self) -> None:
        self._numbers: dict[Formula, Formula] = {}

    def let(self, symbol: Formula, value: Formula) -> Formula:
        """Return the symbol, which stands for this value from now on."""
        self._numbers[symbol] = value
        return symbol

    def given(self, base: str, index: str, value: float) -> Formula:
        """Return the symbol of an input."""
        return self.let(MathSymbol(base, index), input_number(value))

    def into(self, formula: Formula) -> Formula:
        """Return the formula with a number in place of each symbol that has one."""
        match formula:
            case MathSymbol():
                return self._numbers.get(formula, formula)
            case Function(_name, (MathSymbol(),)) if formula in self._numbers:
                return self._numbers[formula]
            case Sum([(1, first), (-1, second)]) if first == ONE:
                return one_minus(self.into(second))
        parts = {
            field.name: self._into_each(getattr(formula, field.name))
            for field in fields(formula)
            if field.name not in ("name", "variable")
        }
        return replace(formula, **parts)

    def equation(
        self, names: Sequence[Formula], formula: Formula, value: Formula, unit: str = ""
    ) -> Equation:
        """Return “names = formula = substitution = value unit”."""
        return worked(*names, formula, self.into(formula), value, unit=unit)

    def _into_each(self, part: Any) -> Any:
        if isinstance(part, list | tuple):
            return type(part)(map(self._into_each, part))
        if is_dataclass(part):
            return self.into(part)  # type: ignore[arg-type]
        return part


def input_number(value: float) -> Number:
    """Write an input as typed, unless it is the long tail of a conversion or of a fit."""
    if float(f"{value:.{_MAX_TYPED_DIGITS}g}") == value:
        return Number(format_exact(value))
    return number(value, _MAX_TYPED_DIGITS - 2)


def whole(value: int) -> Number:
    return Number(str(value))


def probability_formula(P: float, Q: float, power: int = 1) -> Formula:
    """Write P as a number, which near 1 keeps enough figures of Q to carry the next step.

    One that will be raised to a high `power` has more.
    """
    more = len(str(power)) - 1
    if 0 < Q < LEAST_SHOWN_Q:
        return one_minus(number(Q, _FIGURES_OF_Q + more))
    if not Q or P < 0.1:
        return number(P, DIGITS + more)
    places = max(DIGITS, _FIGURES_OF_Q - 1 - math.floor(math.log10(Q)))
    return Number(format_probability(P, Q, places + more))


def complement_formula(P: float, Q: float) -> Formula:
    """Write Q with the figures that `probability_formula` shows of it."""
    if Q < 0.1:
        return number(Q, _FIGURES_OF_Q)
    return probability_formula(Q, P)


def result_number(value: float, error: float = 0, digits: int = DIGITS) -> Number:
    """An error is written only where it shows in the digits."""
    if keeps_digits(value, error, digits):
        return number(value, digits)
    return Number(format_approximate(value, error, digits))


def result_probability(P: float, Q: float, error: float = 0) -> Formula:
    if not keeps_digits(min(P, Q), error, _FIGURES_OF_Q):
        return Number(format_approximate_probability(P, Q, error))
    return probability_formula(P, Q)
