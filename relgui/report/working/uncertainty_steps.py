"""The working of each source's distribution, and of what is read from the samples."""

import math
from collections.abc import Iterator

from relgui.analysis.uncertainty.data_source import JEFFREYS, DataSource, prior_count
from relgui.analysis.uncertainty.distributions import (
    NORMAL_95,
    BetaPosterior,
    GammaPosterior,
    LognormalFactor,
)
from relgui.analysis.uncertainty.propagation import IndexSpread
from relgui.analysis.uncertainty.sources import UncertainData
from relgui.estimation.evidence import pooled_trials
from relgui.model.project import Project
from relgui.report.document.equation import Equation, worked
from relgui.report.document.formula import (
    ONE,
    BigSum,
    Exp,
    Formula,
    MathSymbol,
    Number,
    Phrase,
    Power,
    Ratio,
    Words,
    applied,
    difference,
    equals,
    negative,
    number,
    one_minus,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.results.data_sources import name_in_sentence
from relgui.report.working.substitution import DIGITS, Substitution, probability_formula, whole
from relgui.report.working.symbols import translated_symbol, unavailability_symbol
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import complement, format_number
from relgui.text.units import rate_unit

_MAX_WORKED = 12
ALPHA, BETA = MathSymbol("α"), MathSymbol("β")


def source_working(data: UncertainData) -> Iterator[DocumentPart]:
    """Sources with the same distribution are worked once."""
    design = data.analysis.design
    names: dict[DataSource, list[str]] = {}
    for shared in data.sources:
        source = shared.source
        if isinstance(source.distribution, LognormalFactor):
            source = source._replace(life=None)
        names.setdefault(source, []).append(name_in_sentence(design, shared))
    for source, blocks in list(names.items())[:_MAX_WORKED]:
        lead, *equations = _distribution_parts(design, source)
        assert isinstance(lead, Paragraph)
        yield Paragraph(f"{_('Block')} {listed(blocks, 6)}: {lead.text}")
        yield from equations
    if len(names) > _MAX_WORKED:
        yield Paragraph(_("The first {n} are listed.", n=_MAX_WORKED))


def _distribution_parts(project: Project, source: DataSource) -> Iterator[DocumentPart]:
    distribution = source.distribution
    if isinstance(distribution, LognormalFactor):
        yield from _lognormal_parts(distribution)
    elif isinstance(distribution, BetaPosterior):
        yield from _beta_parts(source, distribution)
    elif isinstance(distribution, GammaPosterior):
        yield from _gamma_parts(project, distribution)
    else:
        yield Paragraph(
            _(
                "the parameters of the law are drawn in proportion to the likelihood of the "
                "failure times, on a grid. The prior is flat in the logarithms of the scale of "
                "time and of the shape."
            )
        )


def _lognormal_parts(distribution: LognormalFactor) -> Iterator[DocumentPart]:
    yield Paragraph(_("the hazard is multiplied by a lognormal factor k, whose mean is 1."))
    numbers = Substitution()
    factor = numbers.given("EF", "", distribution.error_factor)
    sigma, median = MathSymbol("σ"), MathSymbol("k", "50")
    value = number(distribution.sigma, DIGITS)
    yield numbers.equation([sigma], Ratio(applied("ln", factor), number(NORMAL_95, 7)), value)
    numbers.let(sigma, value)
    k = math.exp(-(distribution.sigma**2) / 2)
    formula = Exp(negative(Ratio(Power(sigma, 2), Number("2"))))
    yield numbers.equation([median], formula, number(k, DIGITS))
    numbers.let(median, number(k, DIGITS))
    low, high = k / distribution.error_factor, k * distribution.error_factor
    yield numbers.equation([MathSymbol("k", "5")], Ratio(median, factor), number(low))
    yield numbers.equation([MathSymbol("k", "95")], product_of([median, factor]), number(high))


def _beta_parts(source: DataSource, posterior: BetaPosterior) -> Iterator[DocumentPart]:
    numbers = Substitution()
    alpha: Formula
    beta: Formula
    if estimate := source.design_estimate:
        yield Paragraph(
            _(
                "the design estimate P ± S is a beta law of p that is worth c trials. Then n "
                "trials with d failures add n − d to α, and d to β."
            )
        )
        P, S = numbers.given("P", "", estimate.p), numbers.given("S", "", estimate.deviation)
        count, value = MathSymbol("c"), number(prior_count(estimate), 7)
        formula = difference(Ratio(product_of([P, one_minus(P)]), Power(S, 2)), ONE)
        yield numbers.equation([count], formula, value)
        numbers.let(count, value)
        alpha, beta = product_of([P, count]), product_of([one_minus(P), count])
    else:
        yield Paragraph(_("by Jeffreys's prior, n trials with d failures give p a beta law."))
        alpha = beta = number(JEFFREYS)
    if trials := pooled_trials(source.evidence):
        n = numbers.let(MathSymbol("n"), whole(trials.trials))
        d = numbers.let(MathSymbol("d"), whole(trials.failures))
        alpha, beta = difference(sum_of([alpha, n]), d), sum_of([beta, d])
    for symbol, formula, found in ((ALPHA, alpha, posterior.alpha), (BETA, beta, posterior.beta)):
        yield numbers.equation([symbol], formula, number(found, 7))
        numbers.let(symbol, number(found, 7))
    mean = probability_formula(posterior.mean, complement(posterior.mean))
    yield numbers.equation([_mean_of(MathSymbol("p"))], Ratio(ALPHA, sum_of([ALPHA, BETA])), mean)


def _gamma_parts(project: Project, posterior: GammaPosterior) -> Iterator[DocumentPart]:
    yield Paragraph(
        _(
            "by Jeffreys's prior, r failures in a total time T give λT a gamma law of shape a. A "
            "test that was stopped by time adds half a failure."
        )
    )
    numbers, shape = Substitution(), MathSymbol("a")
    formula = numbers.let(MathSymbol("r"), whole(math.floor(posterior.shape)))
    if posterior.shape % 1:
        formula = sum_of([formula, number(JEFFREYS)])
    yield numbers.equation([shape], formula, number(posterior.shape, 13))
    numbers.let(shape, number(posterior.shape, 13))
    yield numbers.equation(
        [_mean_of(MathSymbol("λ"))],
        Ratio(shape, numbers.given("T", "", posterior.time)),
        number(posterior.shape / posterior.time),
        rate_unit(project.time_unit),
    )


def _mean_of(symbol: Formula) -> Formula:
    """Russian writes the expectation as M."""
    return applied(translated_symbol(_("E_")), symbol)


def sample_working(spread: IndexSpread) -> Iterator[DocumentPart]:
    index = {
        "mission": MathSymbol("Q"),
        "availability": unavailability_symbol(),
        "safety": MathSymbol("PFDavg"),
    }[spread.question]
    yield Paragraph(
        _(
            "The system is solved for each of the N samples of the data. A percentile is read "
            "from the samples in rising order."
        )
    )
    N, count, j = MathSymbol("N"), whole(len(spread.values)), MathSymbol("j")
    formula = Ratio(BigSum(applied(index, j), equals(j, ONE), N), N)
    total = Number(format_number(float(spread.values.sum())))
    if spread.has_settled_mean:
        yield worked(_mean_of(index), formula, Ratio(total, count), spread.mean)
    for met in filter(None, (spread.target_met, spread.mean_life_met)):
        yield Paragraph(_("The target is met in m of the samples."))
        share = Ratio(whole(met.met), count)
        yield worked(MathSymbol("γ"), Ratio(MathSymbol("m"), N), share, met.chance)
    if len(spread.shares) > 1:
        yield Paragraph(
            _(
                "A block's share of the spread is the part of the variance V of the index's "
                "logarithm that its own data x explain. Exact data would remove that part."
            )
        )
        logarithm = applied("ln", index)
        explained = applied(MathSymbol("V"), _mean_of(_given(logarithm)))
        yield Equation([MathSymbol("S"), Ratio(explained, applied(MathSymbol("V"), logarithm))])


def _given(formula: Formula) -> Formula:
    return Phrase([formula, Words("|"), MathSymbol("x")])
