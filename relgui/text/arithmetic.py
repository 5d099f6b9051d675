"""Number fields take arithmetic, such as (0.2·i + N/100)·10⁻³. It is parsed, never executed.

It is done in decimal, so that the result has the digits that it would have on paper.
"""

import decimal
import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from typing import Any, NoReturn

from relgui.errors import InputError
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, localised, parse_number

MAX_LENGTH = 500
MAX_DEPTH = 30

BLOCK_NUMBER = "i"

_FUNCTIONS: dict[str, Callable[[Decimal], Decimal]] = {
    "exp": Decimal.exp,
    "ln": Decimal.ln,
    "lg": Decimal.log10,
    "sqrt": Decimal.sqrt,
    "floor": lambda x: x.to_integral_value(decimal.ROUND_FLOOR),
}
# 2e-3 must stay a number, so no kind of e is a name.
RESERVED = (BLOCK_NUMBER, "mod", *_FUNCTIONS, *"eEеЕ")

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
NAME = re.compile(rf"[^\W\d{_SUPERSCRIPTS}][^\W{_SUPERSCRIPTS}]*")
_TOKEN = re.compile(
    rf"(?P<number>[0-9.,]+(?:[eEеЕ][-+−]?[0-9]+)?)|(?P<superscript>[⁻⁺]?[{_SUPERSCRIPTS}]+)"
    rf"|(?P<name>{NAME.pattern})|(?P<sign>\*\*|\S)"
)
_PLAIN = str.maketrans(_SUPERSCRIPTS + "⁻⁺−–·×⋅∙", "0123456789-+--****")
_CONTEXT = decimal.Context(
    prec=34,
    Emin=-999,
    Emax=999,
    traps=[decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow, decimal.Underflow],
)

_names: ContextVar[Mapping[str, float] | None] = ContextVar("names", default=None)


class ComputedNumber:
    """A computed number remembers its expression.

    To the engine it is the number that it equals, and whatever is derived from it is plain. So
    copying and undo need no special care, and an edit that overwrites it drops the expression.
    """

    expression: str


class _ComputedFloat(float, ComputedNumber):
    pass


class _ComputedInt(int, ComputedNumber):
    pass


def computed(value: float, expression: str, whole: bool = False) -> float:
    if whole and value != int(value):
        raise InputError(
            _(
                "“{text}” gives {value}, not a whole number.",
                text=expression,
                value=format_exact(value),
            )
        )
    number = _ComputedInt(value) if whole else _ComputedFloat(value)
    number.expression = expression
    return number


@contextmanager
def with_names(values: Mapping[str, float]) -> Iterator[None]:
    """Let `parse_value` use these names within the block."""
    token = _names.set(values)
    try:
        yield
    finally:
        _names.reset(token)


def known_names() -> Mapping[str, float]:
    return _names.get() or {}


def parse_value(text: str) -> float:
    """Read a plain number, or else an expression, which gives a `ComputedNumber` number."""
    text = text.strip()
    try:
        return parse_number(text)
    except InputError:
        without_signs = re.sub(r"(^|[eEеЕ])[-+−]", "", text)
        if not re.search(r"[^\d\s.,eEеЕ]", without_signs):  # it is a mistyped plain number
            raise
    value = evaluate(text, known_names())
    return computed(value, " ".join(text.replace(",", ".").split()))


def evaluate(expression: str, names: Mapping[str, float]) -> float:
    if len(expression) > MAX_LENGTH:
        raise InputError(_("An expression may have up to {n} characters.", n=MAX_LENGTH))
    parser = ExpressionParser(expression, names)
    try:
        with decimal.localcontext(_CONTEXT):
            exact = parser.evaluate()
        value = float(exact) + 0.0
        if math.isinf(value) or (exact and not value):
            raise OverflowError
    except (decimal.Overflow, decimal.Underflow, OverflowError):
        raise InputError(
            _("“{text}” is too large or too small to calculate with.", text=expression)
        ) from None
    except ArithmeticError:
        raise InputError(
            _(
                "“{text}” has no value: it divides by 0, or takes an impossible root or logarithm.",
                text=expression,
            )
        ) from None
    return value


def names_in(expression: str) -> list[str]:
    """Return the names that an expression uses, but for those of functions."""
    names = dict.fromkeys(token["name"] for token in _TOKEN.finditer(expression))
    return [name for name in names if name and name not in ("mod", *_FUNCTIONS)]


def substituted(expression: str, name: str, text: str) -> str:
    """Return the expression with `text` in place of each use of the name."""

    def swap(token: re.Match[str]) -> str:
        if token["name"] != name:
            return token.group()
        follows_number = re.search(r"[\d.]\s*$", expression[: token.start()])
        if follows_number and text[0].isdigit():  # 2i must become 2·5, and not 25
            return "·" + text
        return text

    return _TOKEN.sub(swap, expression)


def multiplied(value: float, factor: Fraction, names: Mapping[str, float]) -> float:
    """Return the product, so rounded that the inverse factor gives a typed number back.

    A computed number stays one: its expression gains the factor.
    """
    if factor == 1:
        return value
    if isinstance(value, ComputedNumber):
        return extended(value, _factor_text(factor), _factor_text(1 / factor), names)
    if not value:
        return value
    product = float(Decimal(repr(float(value))) * factor.numerator / factor.denominator)
    if math.isinf(product) or not product:
        raise InputError(
            _("“{text}” is too large or too small to calculate with.", text=format_exact(value))
        )
    short = float(f"{product:.12g}")
    return short if math.isclose(short, product, rel_tol=1e-15) else product


def extended(
    number: ComputedNumber, operation: str, inverse: str, names: Mapping[str, float]
) -> float:
    """Append an operation, such as “*24”, to an expression, or take its `inverse` off the end."""
    expression = f"({number.expression}){operation}"
    if match := re.fullmatch(rf"\((.*)\){re.escape(inverse)}", number.expression):
        depths = accumulate({"(": 1, ")": -1}.get(sign, 0) for sign in match[1])
        if min(depths) >= 0:  # the outer brackets are a pair, unlike those of (a)+(b)
            expression = match[1]
    return computed(evaluate(expression, names), expression)


def _factor_text(factor: Fraction) -> str:
    if factor.numerator == 1:
        return f"/{factor.denominator}"
    return f"*{factor}"


def as_typed(value: float) -> str:
    if isinstance(value, ComputedNumber):
        return localised(value.expression)
    return format_exact(value)


def worked_out(value: float) -> str:
    """Return “90 + 5N = 125” for a computed number, and the number alone for a plain one."""
    if isinstance(value, ComputedNumber):
        return f"{as_typed(value)} = {format_exact(value)}"
    return format_exact(value)


class ExpressionParser:
    """This evaluates by recursive descent. `_tokens` is reversed, so its last is the next one.

    A subclass may calculate with another kind of number.
    """

    functions: Mapping[str, Callable[[Any], Any]] = _FUNCTIONS

    def __init__(self, text: str, names: Mapping[str, Any]) -> None:
        self._text, self._names = text, names
        self._tokens = list(_TOKEN.finditer(text))[::-1]
        self._depth = 0

    def evaluate(self) -> Decimal:
        value = self._sum()
        if self._tokens:
            self._unexpected()
        return value

    def number(self, value: Any) -> Any:
        return Decimal(repr(float(value)))

    def check(self, value: Any) -> None:
        if not value.is_finite():  # ln 0, or 0 to a negative power
            raise ArithmeticError

    def _sum(self) -> Decimal:
        value = self._product()
        while sign := self._take("+", "-"):
            if sign == "+":
                value += self._product()
            else:
                value -= self._product()
        return value

    def _product(self) -> Decimal:
        value, operator = self._signed(), "*"
        while True:
            sign = self._take("*", "/", "mod")
            if not sign:
                if not self._tokens or not (self._tokens[-1]["name"] or self._next == "("):
                    return value
                if operator != "*":  # 1/2N is read both ways
                    self._refuse(_("add brackets or a “*” here, to say what is divided"))
                sign = "*"  # it is implied, as in 5N
            operator, operand = sign, self._signed()
            if operator == "*":
                value *= operand
            elif operator == "/":
                value /= operand
            else:
                value -= operand * self.functions["floor"](value / operand)

    def _signed(self) -> Decimal:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            self._refuse(_("it is nested more than {n} deep", n=MAX_DEPTH))
        if sign := self._take("+", "-"):
            value = self._signed() * (-1 if sign == "-" else 1)
        else:
            value = self._operand()
            if self._tokens and self._tokens[-1]["superscript"]:
                value **= self.number(self._tokens.pop().group().translate(_PLAIN))
            elif self._take("^", "**"):
                value **= self._signed()
        self._depth -= 1
        self.check(value)
        return value

    def _operand(self) -> Decimal:
        if self._next == "(":
            return self._bracketed()
        if not self._tokens or not (self._tokens[-1]["number"] or self._tokens[-1]["name"]):
            self._unexpected()
        if self._tokens[-1]["number"]:
            return self.number(parse_number(self._tokens.pop().group()))
        if name := self._take(*_FUNCTIONS):
            return self.functions[name](self._bracketed())
        name = self._next
        if name == BLOCK_NUMBER and name not in self._names:
            self._refuse(_("“i” is a block's number, and there is none here"))
        if name not in self._names:
            self._refuse(_("there is no parameter “{name}”", name=name))
        self._tokens.pop()
        return self.number(self._names[name])

    def _bracketed(self) -> Decimal:
        if not self._take("("):
            self._refuse(_("“{sign}” is missing", sign="("))
        value = self._sum()
        if not self._take(")"):
            self._refuse(_("“{sign}” is missing", sign=")"))
        return value

    @property
    def _next(self) -> str:
        if not self._tokens:
            return ""
        token = self._tokens[-1]
        if token["sign"]:
            return token.group().translate(_PLAIN)
        return token.group()

    def _take(self, *wanted: str) -> str:
        """Consume the next token and return it if it is one of these. Otherwise return ""."""
        token = self._next
        if token not in wanted:
            return ""
        self._tokens.pop()
        return token

    def _unexpected(self) -> NoReturn:
        if not self._tokens:
            self._refuse(_("a number is missing"))
        self._refuse(_("“{sign}” is out of place", sign=self._tokens[-1].group()))

    def _refuse(self, cause: str) -> NoReturn:
        place = self._tokens[-1].start() if self._tokens else len(self._text)
        raise InputError(
            _("“{text}”, character {n}: {cause}.", text=self._text, n=place + 1, cause=cause)
        )
