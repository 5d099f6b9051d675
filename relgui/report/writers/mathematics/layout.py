"""A formula becomes a run of boxes, none of them wider than a line.

What cannot be broken and does not fit is written another way: a fraction with a slash, a power of
e as exp(…), and a root as a power.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from relgui.report.document.formula import (
    ONE,
    BigProduct,
    BigSum,
    Binomial,
    Brackets,
    Derivative,
    Exp,
    Factorial,
    Formula,
    Function,
    Integral,
    MathSymbol,
    Multiplication,
    Number,
    Phrase,
    Power,
    Quantity,
    Ratio,
    Relation,
    Root,
    Sum,
    Words,
)
from relgui.report.document.notation import argument_separator
from relgui.report.document.precedence import (
    as_base,
    as_divisor,
    as_operand,
    exponent_of,
    factors_of,
    signed_terms,
)
from relgui.report.writers.fonts import pieces_within
from relgui.report.writers.mathematics.boxes import (
    Box,
    Fenced,
    Glyphs,
    LargeOperator,
    Letters,
    Radical,
    Row,
    Scripts,
    Sign,
    Stack,
    script_size,
)
from relgui.report.writers.plain_text import printable
from relgui.text.catalogue import language
from relgui.text.numbers import typeset_number
from relgui.text.units import typeset_unit

# The penalty for breaking a line is counted in the share of a line that may be left empty instead.
_AT_RELATION, _AT_SPACE, _AT_TERM, _AT_FACTOR, _WITHIN_BRACKETS = 0, 0.3, 0.45, 0.6, 0.2
_TALLEST = 14  # times the font's size
_VARIABLE = re.compile("[A-Za-zα-ω][′*\u0300-\u036f]*")


@dataclass(frozen=True)
class Typesetter:
    """`room` is the width of a line. `depth` counts the brackets around the formula."""

    size: float
    room: float
    is_script: bool = False
    depth: int = 0

    def boxes(self, formula: Formula) -> list[Box]:
        match formula:
            case MathSymbol():
                return self._symbol(formula)
            case Number(text):
                return self._letters(typeset_number(text))
            case Words(text):
                return self._words(text)
            case Sum():
                return self._sum(formula)
            case Multiplication():
                return self._product(factors_of(formula))
            case Power(base):
                return self._power(self.boxes(as_base(base)), exponent_of(formula))
            case Ratio(top, bottom):
                return self._ratio(top, bottom)
            case Exp(argument):
                return self._exp(argument)
            case Root():
                return self._root(formula)
            case Function(name, arguments):
                symbol = MathSymbol(name) if isinstance(name, str) else name
                inner = Brackets(Phrase(arguments, argument_separator()))
                return self._symbol(symbol) + self.boxes(inner)
            case BigSum() | BigProduct() | Integral():
                return self._operator(formula)
            case Binomial():
                return self._binomial(formula)
            case Factorial(argument):
                return self.boxes(as_base(argument)) + self._letters("!")
            case Derivative():
                return self._derivative(formula)
            case Brackets(inner, pair):
                return self._fenced(replace(self, depth=self.depth + 1).boxes(inner), pair)
            case Quantity(value, unit):
                if isinstance(value, Sum):
                    value = as_operand(value)
                return self.boxes(value) + self._letters(f" {typeset_unit(unit)}".rstrip())
            case Relation(left, sign, right):
                before = self.boxes(left) if left else []
                return [*before, self._sign(sign, 0.28, _AT_RELATION), *self.boxes(right)]
            case Phrase(items, separator):
                return self._phrase(items, separator)

    def _fits(self, box: Box) -> bool:
        return box.width <= self.room and box.height <= _TALLEST * self.size

    def _script(self, formula: Formula | None) -> Row:
        if formula is None:
            return Row([])
        return Row(Typesetter(script_size(self.size), self.room, is_script=True).boxes(formula))

    def _sign(self, text: str, space: float, penalty: float) -> Sign:
        if self.is_script:
            space /= 6
        return Sign(text, self.size, space * self.size, penalty + self.depth * _WITHIN_BRACKETS)

    def _letters(self, text: str, italic: bool = False) -> list[Box]:
        whole = Letters(printable(text), self.size, italic)
        if whole.width <= self.room:
            return [whole]
        pieces = pieces_within(whole.text, self.size, self.room / 2, whole.font)
        return [Letters(piece, self.size, italic) for piece in pieces]

    def _words(self, text: str) -> list[Box]:
        return self._phrase_of([self._letters(word) for word in text.split()], "")

    def _phrase(self, items: Sequence[Formula], separator: str) -> list[Box]:
        inner = replace(self, depth=self.depth + 3) if separator else self  # a list parts at commas
        return self._phrase_of([inner.boxes(item) for item in items], separator)

    def _phrase_of(self, items: list[list[Box]], separator: str) -> list[Box]:
        boxes: list[Box] = []
        for item in items:
            if boxes and separator:
                boxes += self._letters(separator)
            if boxes:
                boxes.append(self._sign(" ", 0, _AT_SPACE))
            boxes += item
        return boxes

    def _symbol(self, symbol: MathSymbol) -> list[Box]:
        base = self._letters(symbol.base, bool(_VARIABLE.fullmatch(symbol.base)))
        if not symbol.index:
            return base
        is_counter = symbol.index in "ijkmn" and len(symbol.index) == 1
        index = Letters(printable(symbol.index), script_size(self.size), is_counter)
        indexed = Scripts(Row(base), Row([index]), None, self.size)
        if self._fits(indexed):
            return [indexed]
        return base + self._fenced(self._words(symbol.index), "[]")

    def _sum(self, total: Sum) -> list[Box]:
        boxes: list[Box] = []
        for sign, term in signed_terms(total):
            if boxes:
                penalty = _AT_TERM + (1 if total.terms[0][1] == ONE else 0)  # keeps “1 − p” whole
                boxes.append(self._sign("+" if sign > 0 else "−", 0.2, penalty))
            elif sign < 0:
                boxes += self._letters("−")
            boxes += self.boxes(term)
        return boxes

    def _product(self, factors: list[Formula]) -> list[Box]:
        boxes: list[Box] = []
        for factor in factors:
            if boxes:
                boxes.append(self._sign("·", 0.16, _AT_FACTOR))
            if self.is_script and isinstance(factor, Ratio):
                factor = Brackets(factor)
            boxes += self.boxes(factor)
        return boxes

    def _fenced(self, inner: list[Box], pair: str = "()") -> list[Box]:
        fenced = Fenced(Row(inner), pair, self.size)
        if fenced.width <= 0.6 * self.room:
            return [fenced]
        return list(fenced.boxes)

    def _power(self, base: list[Box], exponent: Formula) -> list[Box]:
        *before, last = base
        below = None
        if isinstance(last, Scripts) and not last.above:
            below, last = last.below, last.base
        raised = Scripts(last, below, self._script(exponent), self.size)
        if self._fits(raised):
            return [*before, raised]
        return base + self._letters("^") + self.boxes(as_base(exponent))

    def _exp(self, argument: Formula) -> list[Box]:
        exponent = self._script(argument)
        is_small = exponent.width <= self.room / 2 and exponent.height < 1.7 * self.size
        if is_small and not _has_power_of_ten(exponent):
            return [Scripts(Letters("e", self.size, italic=True), None, exponent, self.size)]
        return self.boxes(Function("exp", [argument]))

    def _ratio(self, top: Formula, bottom: Formula) -> list[Box]:
        over, under = self.boxes(top), self.boxes(bottom)
        stack = Stack(Row(over), Row(under), self.size)
        if self._fits(stack) and not self.is_script:
            return [stack]
        if as_operand(top) is not top:
            over = self._fenced(over)
        if as_divisor(bottom) is not bottom:
            under = self._fenced(under)
        return [*over, self._sign("/", 0.1, _AT_TERM), *under]

    def _root(self, root: Root) -> list[Box]:
        inner = self.boxes(root.radicand)
        degree = self._script(root.degree) if root.degree else None
        radical = Radical(Row(inner), degree, self.size)
        if self._fits(radical):
            return [radical]
        return self._power(self._fenced(inner), Ratio(ONE, root.degree or Number("2")))

    def _differential(self, of: Formula) -> list[Box]:
        return self._letters("d", italic=True) + self.boxes(of)

    def _derivative(self, derivative: Derivative) -> list[Box]:
        over = self._differential(as_base(derivative.function))
        under = self._differential(derivative.variable)
        stack = Stack(Row(over), Row(under), self.size)
        if self._fits(stack):
            return [stack]
        return [*over, *self._letters("/"), *under]

    def _operator(self, operator: BigSum | BigProduct | Integral) -> list[Box]:
        sign = {BigSum: "∑", BigProduct: "∏", Integral: "∫"}[type(operator)]
        body = self.boxes(as_operand(operator.body))
        if isinstance(operator, Integral):
            body += self._letters(" ") + self._differential(operator.variable)
        lower, upper = self._script(operator.lower), self._script(operator.upper)
        for held in (len(body), 1, 0):
            large = LargeOperator(sign, lower, upper, Row(body[:held]), self.size)
            if self._fits(large):
                return [large, *body[held:]]
        limits = [limit for limit in (operator.lower, operator.upper) if limit]
        return self._letters(sign) + self.boxes(Brackets(Phrase(limits, " …"), "[]")) + body

    def _binomial(self, binomial: Binomial) -> list[Box]:
        total, chosen = binomial.total, binomial.chosen
        box: Box
        if language() == "ru":
            letter = Letters("C", self.size, italic=True)
            box = Scripts(letter, self._script(total), self._script(chosen), self.size)
        else:
            stack = Stack(Row(self.boxes(total)), Row(self.boxes(chosen)), self.size, has_bar=False)
            box = Fenced(Row([stack]), "()", self.size)
        if self._fits(box):
            return [box]
        return self.boxes(Function("C", [total, chosen]))


def _has_power_of_ten(exponent: Row) -> bool:
    """Raised twice, the figures of 2.41·10⁻³ would be too small to read."""
    return any(isinstance(mark, Glyphs) and "·10" in mark.text for mark in exponent.marks(0, 0))
