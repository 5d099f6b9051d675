"""The working of PFDavg: its definition, and the simplified formula of each usual vote."""

from collections.abc import Iterator, Sequence

from relgui.analysis.safety import SafetyAnalysis
from relgui.analysis.safety_parts import PAIR_FACTORS, SafetyPart, UsualVote
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    ZERO,
    Formula,
    Integral,
    MathSymbol,
    Power,
    Ratio,
    applied,
    number,
    one_minus,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.results.safety import part_name
from relgui.report.working.substitution import DIGITS, Substitution, result_number, whole
from relgui.report.working.symbols import TIME, repair_time_symbol
from relgui.text.catalogue import _
from relgui.text.numbers import format_number
from relgui.text.units import time_unit

_MAX_WORKED_PARTS = 12
_PFD, _MISSION = MathSymbol("PFD", "avg"), MathSymbol("T", "m")


def pfd_working(safety: SafetyAnalysis) -> Iterator[DocumentPart]:
    pfd = result_number(safety.pfd, safety.error)
    yield Paragraph(
        _(
            "At each moment, U(t) follows from the structure and from each block's own U(t). Its "
            "mean over the mission T<sub>m</sub> is integrated numerically from test to test:"
        )
    )
    integral = Integral(applied(MathSymbol("U"), TIME), TIME, ZERO, _MISSION)
    yield worked(_PFD, product_of([Ratio(ONE, _MISSION), integral]), pfd)
    if safety.pfd:
        reduction = number(safety.risk_reduction, 4)
        yield worked(
            MathSymbol("RRF"), Ratio(ONE, _PFD), Ratio(ONE, number(safety.pfd, DIGITS)), reduction
        )


def simplified_formulas(
    safety: SafetyAnalysis, parts: Sequence[tuple[SafetyPart, float]]
) -> Iterator[DocumentPart]:
    usual = [(part, part.vote, exact) for part, exact in parts if part.vote][:_MAX_WORKED_PARTS]
    if usual:
        yield Paragraph(
            _(
                "The simplified formulas are a check, and hold while λ·T is small. T is the test "
                "interval, d the diagnosed share and c the test's coverage. λ is a unit's own "
                "rate, and λ<sub>c</sub> that of the common cause. A unit is down for t₁ after "
                "its failure on average, and a pair for t₂."
            )
        )
    design = safety.analysis.design
    for part, vote, exact in usual:
        text = _(
            "{blocks}, {vote}, whose exact value is {pfd}:",
            blocks=part_name(design, part),
            vote=f"{vote.k}oo{vote.n}",
            pfd=format_number(exact, DIGITS),
        )
        yield Paragraph(text)
        yield from _simplified(vote, time_unit(design.time_unit))
        if vote.is_staggered:
            yield Paragraph(
                _("The formula takes the units as tested together, which they are not.")
            )


def _simplified(vote: UsualVote, unit: str) -> Iterator[Equation]:
    numbers, down_times = Substitution(), []
    for failure in range(1, min(vote.n, 2) + 1):
        name, value = MathSymbol("t", str(failure)), number(vote.down_time(failure + 1), DIGITS)
        yield numbers.equation([name], _down_time(vote, failure + 1, numbers), value, unit)
        down_times.append(numbers.let(name, value))
    rate = numbers.given("λ", "", vote.rate)
    terms = [product_of([rate, *down_times])]
    if vote.n > 1:
        terms = [product_of([whole(PAIR_FACTORS[vote.k, vote.n]), Power(rate, 2), *down_times])]
    if vote.shock_rate:
        terms.append(product_of([numbers.given("λ", "c", vote.shock_rate), down_times[0]]))
    formula = sum_of(terms)
    yield worked(MathSymbol("PFD"), formula, numbers.into(formula), number(vote.simplified_pfd))


def _down_time(vote: UsualVote, divisor: int, numbers: Substitution) -> Formula:
    """Write only the terms that this unit has."""
    test = vote.test
    repair = [numbers.let(repair_time_symbol(""), number(vote.repair_time, DIGITS))]
    if not vote.repair_time:
        repair = []
    time = sum_of([Ratio(numbers.given("T", "", test.interval), whole(divisor)), *repair])
    if test.coverage < 1:
        coverage = numbers.given("c", "", test.coverage)
        never_found = Ratio(numbers.given("T", "m", vote.mission), whole(divisor))
        time = sum_of(
            [product_of([coverage, time]), product_of([one_minus(coverage), never_found])]
        )
    if test.diagnosed:
        diagnosed = numbers.given("d", "", test.diagnosed)
        at_once = [product_of([diagnosed, mean]) for mean in repair]
        time = sum_of([product_of([one_minus(diagnosed), time]), *at_once])
    return time
