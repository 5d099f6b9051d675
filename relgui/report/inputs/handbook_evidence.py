"""The working of the plan with addition, of a margin by linearisation, and of level crossing."""

import math
from collections.abc import Iterator

from relgui.estimation import addition, crossing, margin
from relgui.estimation.evidence import LevelCrossing, Margin, TrialsWithAddition
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    BigSum,
    Brackets,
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
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph, Table
from relgui.report.working.substitution import (
    DIGITS,
    Substitution,
    input_number,
    probability_formula,
    whole,
)
from relgui.report.working.typed_values import formula_of
from relgui.text.approximate import format_approximate
from relgui.text.catalogue import _
from relgui.text.numbers import NO_VALUE, format_exact, format_number, format_probability
from relgui.text.units import rate_unit

_P, _TWO = MathSymbol("P"), whole(2)
_LEAST_HIGH_LEVEL = 3  # standard deviations above the mean


def addition_parts(evidence: TrialsWithAddition, unit: str) -> Iterator[DocumentPart]:
    yield Paragraph(
        _(
            "The plan with addition. Items tested: n = {n}; failed: k = {k}. One item was added "
            "for each of those; failed among the added: m = {m}.",
            n=evidence.items,
            k=evidence.failures,
            m=evidence.added_failures,
        )
    )
    numbers = Substitution()
    n = numbers.let(MathSymbol("n"), whole(evidence.items))
    k = numbers.let(MathSymbol("k"), whole(evidence.failures))
    m = numbers.let(MathSymbol("m"), whole(evidence.added_failures))
    estimate: Formula = Ratio(difference(n, m), sum_of([n, k]))
    if not evidence.failures:
        yield Paragraph(_("With no failure, the centred estimate is taken:"))
        estimate = Power(number(0.5), Ratio(ONE, n))
    q = addition.failure_probability(evidence)
    yield numbers.equation([_P], estimate, probability_formula(1 - q, q))
    bound = addition.failure_probability_bound(evidence)
    yield Paragraph(
        _(
            "The one-sided lower bound at {percent} % confidence is P ≥ {P}. At that P, an "
            "outcome with as high a share of passes has the chance 1 − γ.",
            percent=format_number(100 * evidence.confidence, 8),
            P=format_probability(1 - bound, bound),
        )
    )
    if evidence.use == "bound":
        q = bound
    if evidence.duration and q < 1:
        yield Paragraph(_("The rate is taken as constant over the time t of a trial:"))
        numbers.let(_P, probability_formula(1 - q, q))
        rate = Ratio(negative(applied("ln", _P)), numbers.given("t", "", evidence.duration))
        value = number(-math.log1p(-q) / evidence.duration)
        yield numbers.equation([MathSymbol("λ")], rate, value, rate_unit(unit))


def margin_parts(evidence: Margin) -> Iterator[DocumentPart]:
    linear, formula = margin.linearised(evidence), formula_of(evidence.formula)
    yield Paragraph(
        _(
            "The part works while its margin y is above 0. The variables are independent and "
            "normal, and y is linearised at their means."
        )
    )
    yield Equation([MathSymbol("y"), formula])
    yield _variables_table(evidence, linear)
    at_means = Substitution()
    for variable in evidence.variables:
        at_means.given(variable.name, "", variable.mean)
    mean, deviation = MathSymbol("m", "y"), MathSymbol("σ", "y")
    yield worked(mean, at_means.into(formula), number(linear.mean, DIGITS))
    squares = [
        Power(Multiplication([number(slope, DIGITS), input_number(variable.deviation)]), 2)
        for variable, slope in zip(evidence.variables, linear.slopes)
        if variable.deviation
    ]
    term = Brackets(Multiplication([MathSymbol("a", "i"), MathSymbol("σ", "i")]))
    yield worked(
        deviation,
        Root(BigSum(Power(term, 2))),
        Root(sum_of(squares)),
        number(linear.deviation, DIGITS),
    )
    numbers = Substitution()
    numbers.let(mean, number(linear.mean, DIGITS))
    numbers.let(deviation, number(linear.deviation, DIGITS))
    normal = applied("Φ", Ratio(mean, deviation))
    yield numbers.equation([_P], normal, probability_formula(linear.P, linear.Q))
    yield from _sampling_parts(evidence, linear)


def _variables_table(evidence: Margin, linear: margin.LinearMargin) -> Table:
    rows = []
    for variable, slope in zip(evidence.variables, linear.slopes):
        effect = [NO_VALUE, NO_VALUE]
        if variable.deviation:
            share = (slope * variable.deviation / linear.deviation) ** 2
            effect = [format_number(slope, DIGITS), format_number(100 * share, 3)]
        rows.append(
            [variable.name, format_exact(variable.mean), format_exact(variable.deviation), *effect]
        )
    header = [_("Variable"), "m", "σ", "a = ∂y/∂x", _("Share of the variance, %")]
    return Table(header, rows, caption=_("The variables of the margin"))


def _sampling_parts(evidence: Margin, linear: margin.LinearMargin) -> Iterator[DocumentPart]:
    found = margin.sampled(evidence)
    if found.Q:
        text = _(
            "Check: {n} weighted samples of y itself give Q = {Q} (two standard "
            "errors), against {linear} by linearisation.",
            n=margin.SAMPLES,
            Q=format_approximate(found.Q, found.error, 4),
            linear=format_number(linear.Q, 4),
        )
    else:
        text = _("Check: none of {n} samples of y itself failed.", n=margin.SAMPLES)
    if found.undefined > 0.01 * found.Q:
        text += " " + _(
            "With a chance of {chance} the formula has no value, which counts as a failure.",
            chance=format_number(found.undefined, 2),
        )
    yield Paragraph(text)
    if warning := margin.disagreement(evidence):
        yield Paragraph(warning, strong=True)


def crossing_parts(evidence: LevelCrossing, unit: str) -> Iterator[DocumentPart]:
    yield Paragraph(
        _(
            "A stationary normal load with the mean m and the speed v fails the part when it "
            "rises through the level x. By Rice's formula it does so at the rate:"
        )
    )
    numbers = Substitution()
    height = difference(
        numbers.given("x", "", evidence.level), numbers.given("m", "", evidence.mean)
    )
    deviation = numbers.given("σ", "x", evidence.deviation)
    speed = numbers.given("σ", "v", evidence.speed_deviation)
    formula = Multiplication(
        [
            Ratio(speed, Multiplication([_TWO, MathSymbol("π"), deviation])),
            Exp(negative(Ratio(Power(height, 2), Multiplication([_TWO, Power(deviation, 2)])))),
        ]
    )
    rate = number(crossing.crossing_rate(evidence), DIGITS)
    yield numbers.equation([MathSymbol("λ"), MathSymbol("ν")], formula, rate, rate_unit(unit))
    yield Paragraph(
        _(
            "The crossings are taken as a Poisson stream, so P(t) = exp(−νt). That leaves out the "
            "chance of {chance} that the load is above the level from the start.",
            chance=format_number(crossing.chance_above(evidence), 3),
        )
    )
    if crossing.height(evidence) < _LEAST_HIGH_LEVEL:
        yield Paragraph(
            _("The level is less than 3σ above the mean, so that law is only a rough one."),
            strong=True,
        )
