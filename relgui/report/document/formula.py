"""A formula is a tree, which is written out for reading, as plain text or as LaTeX."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple


class TextSpan(NamedTuple):
    text: str
    style: Literal["", "sub", "super"] = ""


@dataclass(frozen=True)
class MathSymbol:
    base: str
    index: str = ""


@dataclass(frozen=True)
class Number:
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
    exponent: int


@dataclass(frozen=True)
class Ratio:
    top: "Formula"
    bottom: "Formula"


@dataclass(frozen=True)
class Exp:
    argument: "Formula"


Formula = MathSymbol | Number | Sum | Multiplication | Power | Ratio | Exp

ZERO, ONE = Number("0"), Number("1")

_LATEX_TEXT = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
}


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


@dataclass(frozen=True)
class Equation:
    sides: Sequence[Formula]

    def spans(self) -> list[TextSpan]:
        return list(self._written(_Notation()))

    def text(self) -> str:
        return "".join(span.text for span in self._written(_PlainNotation()))

    def latex(self) -> str:
        return "".join(span.text for span in self._written(_LatexNotation()))

    def _written(self, notation: "_Notation") -> Iterator[TextSpan]:
        for i, side in enumerate(self.sides):
            if i > 0:
                yield TextSpan(" = ")
            yield from notation.write(side)


class _Notation:
    """This notation is for reading. The spaces around signs are where a long formula may wrap."""

    minus, times = "−", " · "
    tight_space = "\N{NO-BREAK SPACE}"  # keeps “1 − p” on one line

    def write(self, formula: Formula) -> Iterator[TextSpan]:
        match formula:
            case MathSymbol():
                yield from self.symbol(formula)
            case Number(text):
                yield from self.number(text)
            case Sum(terms):
                yield from self.sum(terms)
            case Multiplication(factors):
                for i, factor in enumerate(factors):
                    if i > 0:
                        yield TextSpan(self.times)
                    yield from self.bracketed(factor, Sum)
            case Power(base, exponent):
                kinds: list[type] = [Sum, Multiplication, Exp]
                if isinstance(base, Number) and "e" in base.text:
                    kinds.append(Number)
                yield from self.bracketed(base, *kinds)
                yield self.power(exponent)
            case Ratio(top, bottom):
                yield from self.ratio(top, bottom)
            case Exp(argument):
                yield from self.exp(argument)

    def sum(self, terms: Sequence[tuple[int, Formula]]) -> Iterator[TextSpan]:
        space = " "
        for i, (sign, term) in enumerate(terms):
            if i > 0:
                mark = "+" if sign > 0 else self.minus
                yield TextSpan(f"{space}{mark}{space}")
            elif sign < 0:
                yield TextSpan(self.minus)
            if i == 0 and term == ONE:
                space = self.tight_space
            if sign < 0:
                yield from self.bracketed(term, Sum)
            else:
                yield from self.write(term)

    def bracketed(self, formula: Formula, *kinds: type) -> list[TextSpan]:
        """Write the formula, in brackets if it is of one of these kinds."""
        spans = list(self.write(formula))
        if isinstance(formula, kinds):
            return [TextSpan("("), *spans, TextSpan(")")]
        return spans

    def symbol(self, symbol: MathSymbol) -> list[TextSpan]:
        return [TextSpan(symbol.base), TextSpan(symbol.index, "sub")]

    def number(self, text: str) -> list[TextSpan]:
        return [TextSpan(text)]

    def power(self, exponent: int) -> TextSpan:
        return TextSpan(str(exponent), "super")

    def ratio(self, top: Formula, bottom: Formula) -> list[TextSpan]:
        return [
            *self.bracketed(top, Sum),
            TextSpan("/"),
            *self.bracketed(bottom, Sum, Multiplication),
        ]

    def exp(self, argument: Formula) -> list[TextSpan]:
        inner = (
            span._replace(text=span.text.replace(" ", self.tight_space))
            for span in self.write(argument)
        )
        return [TextSpan("exp("), *inner, TextSpan(")")]


class _PlainNotation(_Notation):
    minus, times, tight_space = "-", "*", " "

    def symbol(self, symbol: MathSymbol) -> list[TextSpan]:
        if not symbol.index:
            return [TextSpan(symbol.base)]
        if symbol.index.isalnum():
            return [TextSpan(f"{symbol.base}_{symbol.index}")]
        return [TextSpan(f"{symbol.base}[{symbol.index}]")]

    def power(self, exponent: int) -> TextSpan:
        return TextSpan(f"^{exponent}")


class _LatexNotation(_Notation):
    minus, times, tight_space = "-", r" \cdot ", " "

    def symbol(self, symbol: MathSymbol) -> list[TextSpan]:
        base = symbol.base.replace("λ", r"\lambda")
        if symbol.base.isalpha() and len(symbol.base) > 1:
            base = rf"\mathrm{{{base}}}"
        index = symbol.index
        if not index:
            return [TextSpan(base)]
        if not index.isdigit():
            index = (
                r"\text{"
                + "".join(_LATEX_TEXT.get(character, character) for character in index)
                + "}"
            )
        return [TextSpan(f"{base}_{{{index}}}")]

    def number(self, text: str) -> list[TextSpan]:
        return [TextSpan(re.sub(r"e(-?\d+)", r" \\times 10^{\1}", text.replace(",", "{,}")))]

    def power(self, exponent: int) -> TextSpan:
        return TextSpan(f"^{{{exponent}}}")

    def ratio(self, top: Formula, bottom: Formula) -> list[TextSpan]:
        return [
            TextSpan(r"\frac{"),
            *self.write(top),
            TextSpan("}{"),
            *self.write(bottom),
            TextSpan("}"),
        ]

    def exp(self, argument: Formula) -> list[TextSpan]:
        return [TextSpan("e^{"), *self.write(argument), TextSpan("}")]
