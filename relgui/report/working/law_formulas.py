"""The formulas of each failure law: its P, its density, its mean and its γ-percent life."""

from relgui.laws.ageing import Gamma, Lognormal, Normal, Rayleigh, Uniform, Weibull
from relgui.laws.base import Law
from relgui.laws.composite import Mixture, Product, simple_laws
from relgui.laws.exponential import Exponential
from relgui.report.document.formula import (
    ONE,
    ZERO,
    Exp,
    Formula,
    MathSymbol,
    Multiplication,
    Power,
    Ratio,
    Root,
    applied,
    difference,
    negative,
    number,
    power_of,
    product_of,
    sum_of,
)
from relgui.report.working.substitution import Substitution, input_number, whole

MAX_LAW_PARTS = 12
RATE_DIGITS = 7

_TWO, _PI = whole(2), MathSymbol("π")


def decay(rate: Formula, time: Formula) -> Formula:
    return Exp(negative(product_of([rate, time])))


def rate_number(rate: float) -> Formula:
    return number(rate, RATE_DIGITS)


class LawFormulas:
    """The parameters carry `index`, and `numbers` learns their values. None means no formula."""

    def __init__(self, law: Law, index: str, numbers: Substitution) -> None:
        self._law, self._index, self._numbers = law, index, numbers

    def reliability(self, t: Formula, time: float) -> Formula | None:
        """Return P(t), on the branch that holds at this time."""
        law = self._law
        if isinstance(law, Exponential | Product) and law.constant_rate is not None:
            return decay(self._rate(), t)
        if isinstance(law, Mixture | Product):
            return self._of_parts(law, t, time)
        match law, self._parameters():
            case Weibull(), [shape, scale]:
                return Exp(negative(Power(Ratio(t, scale), shape)))
            case Rayleigh(), [sigma]:
                return Exp(negative(Ratio(Power(t, 2), Multiplication([_TWO, Power(sigma, 2)]))))
            case Normal(), [mean, sigma]:
                return Ratio(_normal(difference(mean, t), sigma), _normal(mean, sigma))
            case Lognormal(), [mean, sigma] if time > 0:
                return _normal(difference(mean, applied("ln", t)), sigma)
            case Gamma(), [shape, scale]:
                return Ratio(applied("Γ", shape, Ratio(t, scale)), applied("Γ", shape))
            case Uniform(low=low, high=high), [a, b]:
                if not low < time < high:
                    return ONE if time <= low else ZERO
                return Ratio(difference(b, t), difference(b, a))
        return None

    def density(self, t: Formula, time: float) -> Formula | None:
        law, P = self._law, self.reliability(t, time)
        if P is None or time == 0:
            return None
        if isinstance(law, Exponential | Product) and law.constant_rate is not None:
            return product_of([self._rate(), P])
        match law, self._parameters():
            case Weibull(), [shape, scale]:
                growth = Power(Ratio(t, scale), difference(shape, ONE))
                return product_of([Ratio(shape, scale), growth, P])
            case Rayleigh(), [sigma]:
                return product_of([Ratio(t, Power(sigma, 2)), P])
            case Normal(), [mean, sigma]:
                width = Multiplication([sigma, _root_of_two_pi(), _normal(mean, sigma)])
                return Ratio(_bell(difference(t, mean), sigma), width)
            case Lognormal(), [mean, sigma]:
                width = Multiplication([t, sigma, _root_of_two_pi()])
                return Ratio(_bell(difference(applied("ln", t), mean), sigma), width)
            case Gamma(), [shape, scale]:
                x = Ratio(t, scale)
                top = Multiplication([Power(x, difference(shape, ONE)), Exp(negative(x))])
                return Ratio(top, Multiplication([scale, applied("Γ", shape)]))
            case Uniform(low=low, high=high), [a, b] if low < time < high:
                return Ratio(ONE, difference(b, a))
        return None

    def mean(self) -> Formula | None:
        law = self._law
        if isinstance(law, Exponential | Product) and law.constant_rate:
            return Ratio(ONE, self._rate())
        match law, self._parameters():
            case Weibull(), [shape, scale]:
                return Multiplication([scale, applied("Γ", sum_of([ONE, Ratio(ONE, shape)]))])
            case Rayleigh(), [sigma]:
                return Multiplication([sigma, Root(Ratio(_PI, _TWO))])
            case Normal(), [mean, sigma]:
                top = Multiplication([sigma, _bell(mean, sigma)])
                bottom = Multiplication([_root_of_two_pi(), _normal(mean, sigma)])
                return sum_of([mean, Ratio(top, bottom)])
            case Lognormal(), [mean, sigma]:
                return Exp(sum_of([mean, Ratio(Power(sigma, 2), _TWO)]))
            case Gamma(), [shape, scale]:
                return Multiplication([shape, scale])
            case Uniform(), [a, b]:
                return Ratio(sum_of([a, b]), _TWO)
        return None

    def time_at(self, level: Formula) -> Formula | None:
        """Return the time at which P falls to the level."""
        hazard = negative(applied("ln", level))
        match self._law, self._parameters():
            case Weibull(), [shape, scale]:
                return Multiplication([scale, Power(hazard, Ratio(ONE, shape))])
            case Rayleigh(), [sigma]:
                twice = negative(Multiplication([_TWO, applied("ln", level)]))
                return Multiplication([sigma, Root(twice)])
            case Normal(), [mean, sigma]:
                score = applied("Φ⁻¹", Multiplication([level, _normal(mean, sigma)]))
                return difference(mean, Multiplication([sigma, score]))
            case Lognormal(), [mean, sigma]:
                return Exp(difference(mean, Multiplication([sigma, applied("Φ⁻¹", level)])))
            case Uniform(), [a, b]:
                return difference(b, Multiplication([level, difference(b, a)]))
        return None

    def _rate(self) -> Formula:
        rate = self._law.constant_rate or 0
        return self._numbers.let(MathSymbol("λ", self._index), rate_number(rate))

    def _parameters(self) -> list[Formula]:
        return [
            self._numbers.given(parameter.symbol, self._index, value)
            for parameter, value in self._law.given()
        ]

    def _of_parts(self, law: Mixture | Product, t: Formula, time: float) -> Formula | None:
        if len(simple_laws(law)) > MAX_LAW_PARTS:
            return None
        terms = []
        for place, part in enumerate(law.parts, 1):
            formulas = LawFormulas(part.life, part_index(self._index, place), self._numbers)
            P = formulas.reliability(t, time)
            if P is None:
                return None
            if isinstance(law, Mixture):
                terms.append(product_of([input_number(part.weight), P]))
            else:
                terms.append(raised(P, part.weight))
        return sum_of(terms) if isinstance(law, Mixture) else product_of(terms)


def part_index(index: str, place: int) -> str:
    """Return the subscript of one part of a composite law."""
    return f"{index}({place})"


def raised(base: Formula, exponent: float) -> Formula:
    if exponent == int(exponent):
        return power_of(base, int(exponent))
    return Power(base, input_number(exponent))


def _normal(distance: Formula, sigma: Formula) -> Formula:
    return applied("Φ", Ratio(distance, sigma))


def _bell(distance: Formula, sigma: Formula) -> Formula:
    return Exp(negative(Ratio(Power(distance, 2), Multiplication([_TWO, Power(sigma, 2)]))))


def _root_of_two_pi() -> Formula:
    return Root(Multiplication([_TWO, _PI]))
