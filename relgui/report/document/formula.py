"""Formulas as trees, written out for reading, as plain text and as LaTeX."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple


class Span(NamedTuple):
    text: str
    style: Literal["", "sub", "super"] = ""


@dataclass(frozen=True)
class Symbol:
    base: str
    index: str = ""


@dataclass(frozen=True)
class Number:
    text: str


@dataclass(frozen=True)
class Sum:
    """Each term with its sign, 1 or −1."""

    terms: Sequence[tuple[int, "Formula"]]


@dataclass(frozen=True)
class Product:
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


Formula = Symbol | Number | Sum | Product | Power | Ratio | Exp

ZERO, ONE = Number("0"), Number("1")

_LATEX_TEXT = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
}


def added(terms: Iterable[Formula]) -> Formula:
    kept = [term for term in terms if term != ZERO]
    return Sum([(1, term) for term in kept]) if len(kept) > 1 else next(iter(kept), ZERO)


def multiplied(factors: Iterable[Formula]) -> Formula:
    kept = [f for g in factors for f in (g.factors if isinstance(g, Product) else [g]) if f != ONE]
    if ZERO in kept:
        return ZERO
    return Product(kept) if len(kept) > 1 else next(iter(kept), ONE)


def one_minus(formula: Formula) -> Formula:
    if (
        isinstance(formula, Sum)
        and [s for s, _ in formula.terms] == [1, -1]
        and formula.terms[0][1] == ONE
    ):
        return formula.terms[1][1]
    return Sum([(1, ONE), (-1, formula)])


def raised(base: Formula, exponent: int) -> Formula:
    return Power(base, exponent) if exponent > 1 else base if exponent else ONE


@dataclass(frozen=True)
class Equation:
    sides: Sequence[Formula]

    def spans(self) -> list[Span]:
        return list(self._written(_Notation()))

    def text(self) -> str:
        return "".join(span.text for span in self._written(_Plain()))

    def latex(self) -> str:
        return "".join(span.text for span in self._written(_Latex()))

    def _written(self, notation: "_Notation") -> Iterator[Span]:
        for i, side in enumerate(self.sides):
            yield Span(" = " if i else "")
            yield from notation.write(side)


class _Notation:
    """For reading. The spaces around signs are where a long formula may wrap."""

    minus, times = "−", " · "
    tight = "\N{NO-BREAK SPACE}"  # keeps “1 − p” on one line

    def write(self, formula: Formula) -> Iterator[Span]:
        match formula:
            case Symbol():
                yield from self.symbol(formula)
            case Number(text):
                yield from self.number(text)
            case Sum(terms):
                for i, (sign, term) in enumerate(terms):
                    mark = "+" if sign > 0 else self.minus
                    space = self.tight if terms[0][1] == ONE else " "
                    yield Span(f"{space}{mark}{space}" if i else mark.strip("+"))
                    yield from self.bracketed(term, Sum) if sign < 0 else self.write(term)
            case Product(factors):
                for i, factor in enumerate(factors):
                    yield Span(self.times if i else "")
                    yield from self.bracketed(factor, Sum)
            case Power(base, exponent):
                scientific = isinstance(base, Number) and "e" in base.text
                yield from self.bracketed(base, Sum, Product, Exp, *[Number] * scientific)
                yield self.power(exponent)
            case Ratio(top, bottom):
                yield from self.ratio(top, bottom)
            case Exp(argument):
                yield from self.exp(argument)

    def bracketed(self, formula: Formula, *kinds: type) -> list[Span]:
        spans = list(self.write(formula))
        return [Span("("), *spans, Span(")")] if isinstance(formula, kinds) else spans

    def symbol(self, symbol: Symbol) -> list[Span]:
        return [Span(symbol.base), Span(symbol.index, "sub")]

    def number(self, text: str) -> list[Span]:
        return [Span(text)]

    def power(self, exponent: int) -> Span:
        return Span(str(exponent), "super")

    def ratio(self, top: Formula, bottom: Formula) -> list[Span]:
        return [*self.bracketed(top, Sum), Span("/"), *self.bracketed(bottom, Sum, Product)]

    def exp(self, argument: Formula) -> list[Span]:
        inner = (
            span._replace(text=span.text.replace(" ", self.tight)) for span in self.write(argument)
        )
        return [Span("exp("), *inner, Span(")")]


class _Plain(_Notation):
    minus, times, tight = "-", "*", " "

    def symbol(self, symbol: Symbol) -> list[Span]:
        index = symbol.index
        return [
            Span(
                symbol.base
                + (index and f"_{index}" if index.isalnum() or not index else f"[{index}]")
            )
        ]

    def power(self, exponent: int) -> Span:
        return Span(f"^{exponent}")


class _Latex(_Notation):
    minus, times, tight = "-", r" \cdot ", " "

    def symbol(self, symbol: Symbol) -> list[Span]:
        base = symbol.base.replace("λ", r"\lambda")
        if symbol.base.isalpha() and len(symbol.base) > 1:
            base = rf"\mathrm{{{base}}}"
        index = symbol.index
        if index and not index.isdigit():
            index = r"\text{" + "".join(_LATEX_TEXT.get(c, c) for c in index) + "}"
        return [Span(f"{base}_{{{index}}}" if index else base)]

    def number(self, text: str) -> list[Span]:
        return [Span(re.sub(r"e(-?\d+)", r" \\times 10^{\1}", text.replace(",", "{,}")))]

    def power(self, exponent: int) -> Span:
        return Span(f"^{{{exponent}}}")

    def ratio(self, top: Formula, bottom: Formula) -> list[Span]:
        return [Span(r"\frac{"), *self.write(top), Span("}{"), *self.write(bottom), Span("}")]

    def exp(self, argument: Formula) -> list[Span]:
        return [Span("e^{"), *self.write(argument), Span("}")]
