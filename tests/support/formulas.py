"""One equation or more for every kind of node in a formula."""

from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    INFINITY,
    ONE,
    ZERO,
    BigProduct,
    BigSum,
    Binomial,
    Brackets,
    Derivative,
    Exp,
    Factorial,
    Integral,
    MathSymbol,
    Multiplication,
    Number,
    Phrase,
    Power,
    Ratio,
    Relation,
    Root,
    Sum,
    Words,
    applied,
    difference,
    equals,
    negative,
    number,
    one_minus,
    then,
)

P, p, t, i, n, k = map(MathSymbol, "Pptink")
RATE = MathSymbol("λ", "1")


def times(*factors):
    return Multiplication(factors)


def specimens():
    survival = Exp(negative(times(RATE, t)))
    binomial = times(Binomial(n, i), Power(p, i), Power(one_minus(p), difference(n, i)))
    poisson = Ratio(Power(times(RATE, t), i), Factorial(i))
    weibull = Power(Ratio(t, MathSymbol("η")), MathSymbol("β"))
    return {
        "value": worked(
            applied(P, t),
            survival,
            Exp(negative(times(number(2.41e-3), number(72)))),
            Number("0.840026"),
        ),
        "unit": worked(RATE, Ratio(ONE, MathSymbol("T", "ср")), 2.41e-3, unit="1/h", label="rate"),
        "binomial": Equation([P, BigSum(binomial, equals(i, k), n)]),
        "poisson": Equation([P, times(survival, BigSum(poisson, equals(i, ZERO), n))]),
        "product": Equation(
            [P, one_minus(BigProduct(one_minus(MathSymbol("p", "i")), equals(i, ONE), n))]
        ),
        "integral": worked(
            MathSymbol("MTTF"),
            Integral(applied(P, t), t, ZERO, INFINITY),
            541.1,
            unit="h",
            approximate=True,
        ),
        "root": Equation([p, Root(P, n), Root(Ratio(ONE, Sum([(1, ONE), (1, Power(k, 2))])))]),
        "derivative": Equation(
            [Derivative(applied(MathSymbol("P", "0"), t), t), negative(times(RATE, P))]
        ),
        "weibull": Equation(
            [P, Exp(negative(weibull)), Power(Exp(t), 2), Power(MathSymbol("p", "Насос"), 2)]
        ),
        "functions": Equation(
            [t, times(applied("Γ", Sum([(1, ONE), (1, Ratio(ONE, k))])), applied("min", p, k))]
        ),
        "relations": Equation(
            [
                n,
                then("≥", Brackets(Ratio(applied("ln", P), applied("ln", p)), "⌈⌉")),
                then("⇒", equals(n, number(3))),
            ]
        ),
        "words": Equation([Phrase([Words("for all"), Relation(t, "≤", Power(number(-2e-3), 2))])]),
    }
