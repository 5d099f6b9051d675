"""A value that was typed as an expression, such as (0.2·3 + N/100)·10⁻³, is worked like others."""

import re
from collections.abc import Iterator, Sequence

from relgui.model.project import Project
from relgui.report.document.equation import Equation
from relgui.report.document.formula import (
    Brackets,
    Exp,
    Formula,
    MathSymbol,
    Multiplication,
    Phrase,
    Power,
    Ratio,
    Root,
    Sum,
    Words,
    applied,
    negative,
)
from relgui.report.working.substitution import Substitution, input_number
from relgui.text.arithmetic import NAME, ComputedNumber
from relgui.text.numbers import parse_number

_RAISED = "⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED, "-+0123456789")
_SIGNS = str.maketrans("−–·×⋅∙", "--****")
_TOKEN = re.compile(rf"[0-9.,]+(?:[eEеЕ][-+]?[0-9]+)?|{NAME.pattern}|\S")


def typed_equations(
    project: Project, names: Sequence[Formula], value: float, unit: str = ""
) -> Iterator[Equation]:
    """Yield the equation of a computed value, and nothing for a plain one."""
    if not isinstance(value, ComputedNumber):
        return
    numbers = Substitution()
    for parameter in project.parameters:
        numbers.given(parameter.name, "", parameter.value)
    yield numbers.equation(names, formula_of(value.expression), input_number(value), unit)


def formula_of(expression: str) -> Formula:
    return _Reader(expression).sum()


class _Reader:
    """This reads an expression that is known to be valid. `_tokens` is reversed."""

    def __init__(self, expression: str) -> None:
        text = expression.replace("**", "^").translate(_SIGNS)
        text = re.sub(f"[{_RAISED}]+", lambda power: f"^({power[0].translate(_LOWERED)})", text)
        self._tokens = ["", *_TOKEN.findall(text)[::-1]]

    def sum(self) -> Formula:
        terms = [(1, self._product())]
        while sign := self._take("+", "-"):
            terms.append((1 if sign == "+" else -1, self._product()))
        if len(terms) == 1:
            return terms[0][1]
        return Sum(terms)

    def _product(self) -> Formula:
        formula = self._signed()
        while self._tokens[-1] not in ("", "+", "-", ")"):
            sign, operand = self._take("*", "/", "mod"), self._signed()
            if sign == "/":
                formula = Ratio(formula, operand)
            elif sign == "mod":
                formula = Brackets(Phrase([_enclosed(formula), Words("mod"), _enclosed(operand)]))
            else:
                formula = Multiplication([formula, operand])
        return formula

    def _signed(self) -> Formula:
        if self._take("-"):
            return negative(self._signed())
        if self._take("+"):
            return self._signed()
        base = self._operand()
        if self._take("^"):
            return Power(base, self._signed())
        return base

    def _operand(self) -> Formula:
        token = self._tokens.pop()
        if token == "(":
            inner = self.sum()
            self._take(")")
            return inner
        if token == "exp":
            return Exp(self._operand())
        if token == "sqrt":
            return Root(self._operand())
        if token == "floor":
            return Brackets(self._operand(), "⌊⌋")
        if token in ("ln", "lg"):
            return applied(token, self._operand())
        if NAME.fullmatch(token):
            return MathSymbol(token)
        return input_number(parse_number(token))

    def _take(self, *wanted: str) -> str:
        if self._tokens[-1] in wanted:
            return self._tokens.pop()
        return ""


def _enclosed(formula: Formula) -> Formula:
    if isinstance(formula, Sum):
        return Brackets(formula)
    return formula
