"""A formula on one line: for reading, as plain text, or as LaTeX."""

import re
import unicodedata
from collections.abc import Iterator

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
from relgui.report.document.precedence import (
    as_base,
    as_divisor,
    as_operand,
    exponent_of,
    factors_of,
    signed_terms,
)
from relgui.text.catalogue import language
from relgui.text.markup import TextSpan, unmarked
from relgui.text.numbers import plain_number, typeset_number
from relgui.text.units import typeset_unit

Spans = Iterator[TextSpan]

_LATEX_TEXT = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
}
_LATEX_SIGNS = {
    "≈": r"\approx",
    "≠": r"\ne",
    "≤": r"\le",
    "≥": r"\ge",
    "⇒": r"\Rightarrow",
    "→": r"\to",
    "⌈": r"\lceil ",
    "⌉": r"\rceil ",
    "⌊": r"\lfloor ",
    "⌋": r"\rfloor ",
    "∞": r"\infty",
    "±": r"\pm",
    "…": r"\dots",
    "−": "-",
    "′": "'",
    "%": r"\%",
}
_LATEX_FUNCTIONS = ("ln", "lg", "log", "exp", "min", "max", "lim")


def argument_separator() -> str:
    """Where the comma is the decimal mark, a semicolon parts arguments."""
    return ";" if language() == "ru" else ","


class Notation:
    """This notation is for reading. The spaces around signs are where a long formula may wrap."""

    minus, times = "−", " · "
    tight_space = "\N{NO-BREAK SPACE}"  # keeps “1 − p” on one line

    def write(self, formula: Formula) -> Spans:
        match formula:
            case MathSymbol():
                yield from self.symbol(formula)
            case Number(text):
                yield TextSpan(self.number(text))
            case Words(text):
                yield TextSpan(self.words(unmarked(text)))
            case Sum():
                yield from self.sum(formula)
            case Multiplication():
                yield from self.joined(factors_of(formula), self.times)
            case Power(base):
                yield from self.write(as_base(base))
                yield from self.raised(exponent_of(formula))
            case Ratio(top, bottom):
                yield from self.ratio(top, bottom)
            case Exp(argument):
                yield from self.exp(argument)
            case Root():
                yield from self.root(formula)
            case Function(name, arguments):
                yield from self.function_name(name)
                yield from self.write(Brackets(Phrase(arguments, argument_separator())))
            case BigSum() | BigProduct() | Integral():
                yield from self.operator(formula)
            case Binomial():
                yield from self.binomial(formula)
            case Factorial(argument):
                yield from self.pieces(as_base(argument), "!")
            case Derivative(function, variable):
                yield from self.derivative(as_base(function), variable)
            case Brackets():
                yield from self.brackets(formula)
            case Quantity(value, unit):
                if isinstance(value, Sum):
                    value = as_operand(value)
                yield from self.pieces(value, self.unit(unit))
            case Relation(left, sign, right):
                yield from self.pieces(left, f" {self.sign(sign)} ", right)
            case Phrase(items, separator):
                yield from self.joined(list(items), self.separator(separator))

    def pieces(self, *pieces: Formula | str | None) -> Spans:
        for piece in pieces:
            if isinstance(piece, str):
                yield TextSpan(piece)
            elif piece is not None:
                yield from self.write(piece)

    def joined(self, formulas: list[Formula], between: str) -> Spans:
        for i, formula in enumerate(formulas):
            if i > 0:
                yield TextSpan(between)
            yield from self.write(formula)

    def flat(self, formula: Formula) -> str:
        return "".join(span.text for span in self.write(formula))

    def sum(self, total: Sum) -> Spans:
        space = " "
        for i, (sign, term) in enumerate(signed_terms(total)):
            if i > 0:
                mark = "+" if sign > 0 else self.minus
                yield TextSpan(f"{space}{mark}{space}")
            elif sign < 0:
                yield TextSpan(self.minus)
            if i == 0 and term == ONE:
                space = self.tight_space
            yield from self.write(term)

    def symbol(self, symbol: MathSymbol) -> Spans:
        yield from (TextSpan(symbol.base), TextSpan(symbol.index, "sub"))

    def number(self, text: str) -> str:
        return typeset_number(text)

    def words(self, text: str) -> str:
        return text

    def sign(self, sign: str) -> str:
        return sign

    def separator(self, mark: str) -> str:
        return f"{mark} "

    def unit(self, unit: str) -> str:
        return self.tight_space + typeset_unit(unit)

    def function_name(self, name: str | MathSymbol) -> Spans:
        return self.pieces(name)

    def brackets(self, brackets: Brackets) -> Spans:
        return self.pieces(brackets.pair[0], brackets.inner, brackets.pair[1])

    def raised(self, exponent: Formula) -> Spans:
        yield TextSpan(self.flat(exponent), "super")

    def ratio(self, top: Formula, bottom: Formula) -> Spans:
        return self.pieces(as_operand(top), "/", as_divisor(bottom))

    def exp(self, argument: Formula) -> Spans:
        for span in self.pieces("exp(", argument, ")"):
            yield span._replace(text=span.text.replace(" ", self.tight_space))

    def root(self, root: Root) -> Spans:
        if root.degree is None:
            return self.pieces("sqrt(", root.radicand, ")")
        return self.write(Power(root.radicand, Ratio(ONE, root.degree)))

    def operator(self, operator: BigSum | BigProduct | Integral) -> Spans:
        yield TextSpan({BigSum: "Σ", BigProduct: "Π", Integral: "∫"}[type(operator)])
        limits = [self.flat(limit) for limit in (operator.lower, operator.upper) if limit]
        if limits:
            yield TextSpan(f"[{'..'.join(limits)}]")
        yield from self.pieces(" ", as_operand(operator.body))
        if isinstance(operator, Integral):
            yield from self.pieces(" d", operator.variable)

    def binomial(self, binomial: Binomial) -> Spans:
        return self.write(Function("C", [binomial.total, binomial.chosen]))

    def derivative(self, function: Formula, variable: MathSymbol) -> Spans:
        return self.pieces("d", function, "/d", variable)


class PlainNotation(Notation):
    minus, times, tight_space = "-", "*", " "

    def symbol(self, symbol: MathSymbol) -> Spans:
        if not symbol.index:
            yield TextSpan(symbol.base)
        elif symbol.index.isalnum():
            yield TextSpan(f"{symbol.base}_{symbol.index}")
        else:
            yield TextSpan(f"{symbol.base}[{symbol.index}]")

    def number(self, text: str) -> str:
        return plain_number(text)

    def unit(self, unit: str) -> str:
        return " " + re.sub(r"^(\w+)⁻¹$", r"1/\1", unit)

    def raised(self, exponent: Formula) -> Spans:
        return self.pieces("^", as_base(exponent))


class LatexNotation(Notation):
    minus, times, tight_space = "-", r" \cdot ", " "

    def symbol(self, symbol: MathSymbol) -> Spans:
        yield TextSpan(self._letters(symbol.base))
        if symbol.index.isdigit() or (len(symbol.index) == 1 and _is_variable(symbol.index)):
            yield TextSpan(f"_{{{self._letters(symbol.index)}}}")
        elif symbol.index:
            yield TextSpan(f"_{{{self.words(symbol.index)}}}")

    def _letters(self, text: str) -> str:
        if not all(_is_variable(letter) or letter in "0123456789′*" for letter in text):
            return self.words(text)
        if text.isascii() and text.isalpha() and len(text) > 1:
            return rf"\mathrm{{{text}}}"
        commands = (
            f"{_greek_command(letter)} " if _greek_command(letter) else self.sign(letter)
            for letter in text
        )
        return "".join(commands).rstrip()

    def number(self, text: str) -> str:
        text = plain_number(text).replace(",", "{,}")
        return "".join(map(self.sign, re.sub(r"e(-?\d+)", r" \\times 10^{\1}", text)))

    def words(self, text: str) -> str:
        return r"\text{" + "".join(_LATEX_TEXT.get(letter, letter) for letter in text) + "}"

    def sign(self, sign: str) -> str:
        return _LATEX_SIGNS.get(sign, sign)

    def separator(self, mark: str) -> str:
        return rf"{mark}\ "

    def unit(self, unit: str) -> str:
        unit = typeset_unit(unit)
        if unit.endswith("⁻¹"):
            return rf"\ {self.words(unit[:-2])}^{{-1}}"
        return rf"\ {self.words(unit)}"

    def function_name(self, name: str | MathSymbol) -> Spans:
        if name in _LATEX_FUNCTIONS:
            return self.pieces(f"\\{name}")
        return self.symbol(MathSymbol(name) if isinstance(name, str) else name)

    def brackets(self, brackets: Brackets) -> Spans:
        opening, closing = map(self.sign, brackets.pair)
        inner = self.flat(brackets.inner)
        if re.search(r"\\(frac|sum|prod|int|binom)", inner):
            opening, closing = rf"\left{opening}", rf"\right{closing}"
        return self.pieces(opening, inner, closing)

    def raised(self, exponent: Formula) -> Spans:
        return self.pieces("^{", exponent, "}")

    def ratio(self, top: Formula, bottom: Formula) -> Spans:
        return self.pieces(r"\frac{", top, "}{", bottom, "}")

    def exp(self, argument: Formula) -> Spans:
        return self.pieces("e^{", argument, "}")

    def root(self, root: Root) -> Spans:
        if root.degree is None:
            return self.pieces(r"\sqrt{", root.radicand, "}")
        return self.pieces(r"\sqrt[{", root.degree, "}]{", root.radicand, "}")

    def operator(self, operator: BigSum | BigProduct | Integral) -> Spans:
        yield TextSpan({BigSum: r"\sum", BigProduct: r"\prod", Integral: r"\int"}[type(operator)])
        for mark, limit in (("_{", operator.lower), ("^{", operator.upper)):
            if limit is not None:
                yield from self.pieces(mark, limit, "}")
        yield from self.pieces(" ", as_operand(operator.body))
        if isinstance(operator, Integral):
            yield from self.pieces(r"\,d", operator.variable)

    def binomial(self, binomial: Binomial) -> Spans:
        if language() == "ru":
            return self.pieces("C_{", binomial.total, "}^{", binomial.chosen, "}")
        return self.pieces(r"\binom{", binomial.total, "}{", binomial.chosen, "}")

    def derivative(self, function: Formula, variable: MathSymbol) -> Spans:
        return self.pieces(r"\frac{d", function, "}{d", variable, "}")


def _is_variable(letter: str) -> bool:
    return (letter.isascii() and letter.isalpha()) or bool(_greek_command(letter))


def _greek_command(letter: str) -> str:
    match = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if not match:
        return ""
    name = match[2].lower().replace("lamda", "lambda")
    return "\\" + (name if match[1] == "SMALL" else name.capitalize())
