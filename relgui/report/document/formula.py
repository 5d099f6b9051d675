"""A formula is a tree. `notation` writes it on one line, and the writers typeset it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from relgui.text.numbers import format_number
from relgui.text.units import agreeing_unit

RelationSign = Literal["=", "≈", "≠", "<", ">", "≤", "≥", "⇒", "→"]


@dataclass(frozen=True)
class MathSymbol:
    """A base of one letter is a variable. A longer one, such as MTTF, is set upright."""

    base: str
    index: str = ""


@dataclass(frozen=True)
class Number:
    """The text is as `text.numbers` writes it, with either kind of exponent."""

    text: str


@dataclass(frozen=True)
class Words:
    """These stand upright in a formula, exactly as they are given."""

    text: str


@dataclass(frozen=True)
class Sum:
    """Each term comes with its sign, 1 or −1."""

    terms: Sequence[tuple[int, "Formula"]]


@dataclass(frozen=True)
class Multiplication:
    factors: Sequence["Formula"]


@dataclass(frozen=True)
class Power:
    base: "Formula"
    exponent: "int | Formula"


@dataclass(frozen=True)
class Ratio:
    top: "Formula"
    bottom: "Formula"


@dataclass(frozen=True)
class Exp:
    argument: "Formula"


@dataclass(frozen=True)
class Root:
    radicand: "Formula"
    degree: "Formula | None" = None


@dataclass(frozen=True)
class Function:
    """The name is that of a known function, such as ln, Φ or min, or a symbol, as in P(t)."""

    name: "str | MathSymbol"
    arguments: Sequence["Formula"]


@dataclass(frozen=True)
class BigSum:
    body: "Formula"
    lower: "Formula | None" = None
    upper: "Formula | None" = None


@dataclass(frozen=True)
class BigProduct:
    body: "Formula"
    lower: "Formula | None" = None
    upper: "Formula | None" = None


@dataclass(frozen=True)
class Integral:
    body: "Formula"
    variable: MathSymbol
    lower: "Formula | None" = None
    upper: "Formula | None" = None


@dataclass(frozen=True)
class Binomial:
    """The ways to choose `chosen` of `total`. Russian writes a C with two indices."""

    total: "Formula"
    chosen: "Formula"


@dataclass(frozen=True)
class Factorial:
    argument: "Formula"


@dataclass(frozen=True)
class Derivative:
    function: "Formula"
    variable: MathSymbol


@dataclass(frozen=True)
class Brackets:
    """Brackets that precedence does not call for, or others than round ones: ⌈x⌉, ⌊x⌋, |x|."""

    inner: "Formula"
    pair: Literal["()", "[]", "⌈⌉", "⌊⌋", "||"] = "()"


@dataclass(frozen=True)
class Quantity:
    """The unit is already translated. It agrees with a number, and 1/h is set as h⁻¹."""

    value: "Formula"
    unit: str

    def __post_init__(self) -> None:
        if isinstance(self.value, Number):
            object.__setattr__(self, "unit", agreeing_unit(self.value.text, self.unit))


@dataclass(frozen=True)
class Relation:
    """Without a left part, it is a side of an equation that follows this sign instead of “=”."""

    left: "Formula | None"
    sign: RelationSign
    right: "Formula"


@dataclass(frozen=True)
class Phrase:
    """Formulas and words follow each other, with `separator` and a space between them."""

    items: Sequence["Formula"]
    separator: str = ""


Formula = (
    MathSymbol
    | Number
    | Words
    | Sum
    | Multiplication
    | Power
    | Ratio
    | Exp
    | Root
    | Function
    | BigSum
    | BigProduct
    | Integral
    | Binomial
    | Factorial
    | Derivative
    | Brackets
    | Quantity
    | Relation
    | Phrase
)

ZERO, ONE, INFINITY = Number("0"), Number("1"), Number("∞")


def sum_of(terms: Iterable[Formula]) -> Formula:
    """Return the sum of the terms, without the zeros among them."""
    kept = [term for term in terms if term != ZERO]
    if not kept:
        return ZERO
    if len(kept) == 1:
        return kept[0]
    return Sum([(1, term) for term in kept])


def product_of(factors: Iterable[Formula]) -> Formula:
    """Return one flat product of the factors, without the ones among them."""
    flat: list[Formula] = []
    for factor in factors:
        if isinstance(factor, Multiplication):
            flat += factor.factors
        else:
            flat.append(factor)
    kept = [factor for factor in flat if factor != ONE]
    if ZERO in kept:
        return ZERO
    if not kept:
        return ONE
    if len(kept) == 1:
        return kept[0]
    return Multiplication(kept)


def one_minus(formula: Formula) -> Formula:
    """Return 1 − x, where 1 − (1 − x) is written x."""
    match formula:
        case Sum([(1, first), (-1, second)]) if first == ONE:
            return second
    return Sum([(1, ONE), (-1, formula)])


def power_of(base: Formula, exponent: int) -> Formula:
    if exponent == 0:
        return ONE
    if exponent > 1:
        return Power(base, exponent)
    return base


def number(value: float, digits: int = 5) -> Number:
    return Number(format_number(value, digits))


def negative(formula: Formula) -> Formula:
    return Sum([(-1, formula)])


def difference(first: Formula, second: Formula) -> Formula:
    return Sum([(1, first), (-1, second)])


def applied(name: str | MathSymbol, *arguments: Formula) -> Function:
    return Function(name, arguments)


def equals(left: Formula, right: Formula) -> Relation:
    return Relation(left, "=", right)


def then(sign: RelationSign, side: Formula) -> Relation:
    """Return a side of an equation that follows this sign instead of “=”."""
    return Relation(None, sign, side)
