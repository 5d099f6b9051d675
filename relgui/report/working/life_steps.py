"""The indices of the whole life: its mean and spread, the γ-percent life, conditional survival."""

import math
from collections.abc import Iterator

from relgui.analysis.analysis import Analysis
from relgui.analysis.expansion import ExponentialTerms
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    INFINITY,
    ONE,
    ZERO,
    BigSum,
    Factorial,
    Formula,
    Integral,
    MathSymbol,
    Multiplication,
    Power,
    Ratio,
    Root,
    applied,
    difference,
    number,
    one_minus,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.evaluation import exponentials_of, reliability_at
from relgui.report.working.exponential_sums import (
    digits_of_integral,
    integral_formula,
    times_two_t,
)
from relgui.report.working.law_formulas import rate_number
from relgui.report.working.life_formulas import (
    TOTAL_RATE,
    mean_of_stays,
    root_of_exponentials,
    root_of_one_law,
    system_law,
    total_rate_equation,
)
from relgui.report.working.substitution import (
    DIGITS,
    Substitution,
    input_number,
    probability_formula,
    result_number,
    result_probability,
    whole,
)
from relgui.report.working.symbols import TIME, mttf_symbol, of_time
from relgui.structure.decision import pivot_gain
from relgui.text.catalogue import _
from relgui.text.markup import reference
from relgui.text.numbers import format_exact
from relgui.text.units import format_time, rate_unit, time_unit

_MAX_SPREAD_TERMS = 6
_MOST_DIGITS = 12
_LEAST_VARIANCE = 1e-3  # as a share of the mean square; below it the difference has no digits

_GAMMA, _GAMMA_LIFE = MathSymbol("γ"), MathSymbol("T", "γ")


def mttf_parts(analysis: Analysis, label: str = "") -> Iterator[DocumentPart]:
    """Yield MTTF = ∫P dt, by a closed form if there is one. An unknown MTTF has no working.

    `label` is that of the equation of P(t), where the document has one.
    """
    mttf, unit = analysis.mttf, time_unit(analysis.project.time_unit)
    if mttf is None:
        return
    sides: list[Formula] = [mttf_symbol(), Integral(of_time("P"), TIME, ZERO, INFINITY)]
    if math.isinf(mttf):
        yield Paragraph(_("P(t) does not fall to 0, so the integral diverges:"))
        yield Equation([*sides, INFINITY])
        return
    numbers, terms = Substitution(), exponentials_of(analysis)
    law = system_law(analysis, numbers)
    if stays := mean_of_stays(analysis, numbers):
        yield Paragraph(
            _("It is the sum of the mean times from each failure of a unit to the next:")
        )
        sides += [stays, numbers.into(stays)]
    elif terms and len(terms) == 1 and total_rate_equation(analysis):
        (term,) = terms
        mean = Ratio(ONE, numbers.let(TOTAL_RATE, rate_number(float(term.rate))))
        sides += [mean, numbers.into(mean)]
    elif terms and (digits := digits_of_integral(terms, mttf)):
        if len(terms) > 1:
            text = _("P(t) is integrated term by term:")
            if label:
                text = _("Formula ({n}) is integrated term by term:", n=reference(label))
            yield Paragraph(text)
            sides.append(_integral_of_terms(terms))
        sides.append(integral_formula(terms, digits))
    elif law and (formula := law.formulas.mean()):
        if law.derivation:
            yield Paragraph(_("Weibull laws of one shape β in series make one, with the scale:"))
            yield law.derivation
        sides += [formula, numbers.into(formula)]
    else:
        yield Paragraph(_("The integral has no short closed form, so it is taken numerically:"))
    value = result_number(mttf, analysis.mttf_error)
    yield worked(*sides, value, unit=unit, approximate=bool(analysis.error))


def spread_parts(analysis: Analysis) -> Iterator[DocumentPart]:
    """Yield 1/MTTF and the standard deviation of the life."""
    mttf, deviation, unit = analysis.mttf, analysis.deviation, analysis.project.time_unit
    if not mttf or math.isinf(mttf) or analysis.error:
        return
    numbers = Substitution()
    mean = numbers.let(mttf_symbol(), number(mttf, DIGITS))
    yield numbers.equation([], Ratio(ONE, mean), number(1 / mttf), rate_unit(unit))
    if (
        not deviation
        or not deviation / mttf > math.sqrt(_LEAST_VARIANCE)
        or deviation + mttf > 1e150
    ):
        return
    square, terms = deviation**2 + mttf**2, times_two_t(exponentials_of(analysis) or {})
    more = 2 if deviation < mttf / 5 else 0  # the difference under the root loses them
    numbers.let(mean, number(mttf, DIGITS + more))
    moment = numbers.let(MathSymbol("M", "2"), number(square, DIGITS + 1 + more))
    weighted = Integral(Multiplication([TIME, of_time("P")]), TIME, ZERO, INFINITY)
    sides = [moment, Multiplication([whole(2), weighted])]
    if 0 < len(terms) <= _MAX_SPREAD_TERMS and (digits := digits_of_integral(terms, square)):
        sides.append(integral_formula(terms, digits))
    yield Paragraph(_("The standard deviation of the life follows from its mean square:"))
    yield worked(*sides, numbers.into(moment), unit=f"{time_unit(unit)}²")
    formula = Root(difference(moment, Power(mean, 2)))
    yield numbers.equation([MathSymbol("σ")], formula, number(deviation), time_unit(unit))


def gamma_life_parts(analysis: Analysis, percent: float, label: str = "") -> Iterator[DocumentPart]:
    """Yield the root of P(T) = γ/100: in closed form, or else found numerically and checked."""
    life, unit = analysis.gamma_life(percent), time_unit(analysis.project.time_unit)
    if not life or math.isinf(life):
        return
    numbers, share = Substitution(), Ratio(_GAMMA, whole(100))
    numbers.let(_GAMMA, input_number(percent))
    yield Paragraph(_("It is the time at which P falls to γ percent:"))
    yield numbers.equation([of_time("P", _GAMMA_LIFE)], share, input_number(percent / 100))
    value = result_number(life, analysis.gamma_life_error(percent))
    root = root_of_exponentials(analysis, share, numbers)
    if root is None and (law := system_law(analysis, numbers)):
        root = law.formulas.time_at(share)
    if root is None:
        root = root_of_one_law(analysis, share, numbers)
    if root:
        yield Paragraph(_("Solved for the time, this gives:"))
        yield numbers.equation([_GAMMA_LIFE], root, value, unit)
        return
    yield Paragraph(_("This equation is solved numerically:"))
    yield worked(_GAMMA_LIFE, value, unit=unit, approximate=bool(analysis.error))
    check = list(reliability_at(analysis, float(f"{life:.{DIGITS}g}")))
    if any(isinstance(part, Equation) and len(part.sides) > 2 for part in check):
        text = _("Check by substitution:")
        if label:
            text = _("Check by substitution in ({n}):", n=reference(label))
        yield Paragraph(text)
        yield from check


def survival_parts(analysis: Analysis, age: float) -> Iterator[DocumentPart]:
    """Yield P(t₀ + t)/P(t₀), the reliability of a system that has worked until t₀."""
    project = analysis.project
    end = age + project.mission_time
    curves = analysis.curves([age, end])
    (P_start, P_end), (Q_start, Q_end) = curves.P.tolist(), curves.Q.tolist()
    if not P_end:
        return
    yield Paragraph(
        _(
            "The system has worked until t₀ = {age}, and must work for t more.",
            age=format_time(format_exact(age), project.time_unit),
        )
    )
    yield from reliability_at(analysis, age)
    yield from reliability_at(analysis, end)
    start = MathSymbol("t", "0")
    later = sum_of([start, TIME])
    lost = float(pivot_gain(curves.P[1], curves.Q[1], curves.P[0], curves.Q[0]))
    before, after = curves.errors.P.tolist()
    formula: Formula = Ratio(of_time("P", later), of_time("P", start))
    sides = [
        formula,
        Ratio(probability_formula(P_end, Q_end), probability_formula(P_start, Q_start)),
    ]
    if 0 < lost < min(P_start, Q_end) / 3:  # the two are so near that they need more digits
        digits = min(_MOST_DIGITS, DIGITS + math.ceil(math.log10(min(P_start, Q_end) / lost)))
        sides[1] = Ratio(number(P_end, digits), number(P_start, digits))
        if Q_end < P_start:
            failed = difference(of_time("Q", later), of_time("Q", start))
            in_numbers = difference(number(Q_end, digits), number(Q_start, digits))
            sides[1:] = [
                one_minus(Ratio(failed, of_time("P", start))),
                one_minus(Ratio(in_numbers, probability_formula(P_start, Q_start))),
            ]
    yield worked(
        applied(MathSymbol("P"), start, later),
        *sides,
        result_probability(
            P_end / P_start, lost / P_start, (after + before * P_end / P_start) / P_start
        ),
        approximate=bool(analysis.error),
    )


def _integral_of_terms(terms: ExponentialTerms) -> Formula:
    c, rate, power = MathSymbol("c", "j"), MathSymbol("Λ", "j"), MathSymbol("k", "j")
    addend = Ratio(c, rate)
    if any(term.power for term in terms):
        addend = Ratio(Multiplication([c, Factorial(power)]), Power(rate, sum_of([power, ONE])))
    return BigSum(addend, MathSymbol("j"))
