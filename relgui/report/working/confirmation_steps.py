"""The working of the confidence in a requirement: by Bayes's rule, and by the classical bound."""

from collections.abc import Iterator

from relgui.analysis.uncertainty.confirmation import BayesianConfirmation
from relgui.analysis.uncertainty.distributions import BetaPosterior
from relgui.analysis.uncertainty.series_bound import SeriesBound
from relgui.report.document.equation import worked
from relgui.report.document.formula import (
    ONE,
    BigProduct,
    Formula,
    MathSymbol,
    Ratio,
    Relation,
    applied,
    difference,
    number,
    one_minus,
    product_of,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.substitution import (
    DIGITS,
    Substitution,
    input_number,
    probability_formula,
    result_number,
    whole,
)
from relgui.report.working.symbols import translated_symbol
from relgui.report.working.uncertainty_steps import ALPHA, BETA, source_working
from relgui.text.catalogue import _

_MAX_FACTORS = 30


def bayesian_working(found: BayesianConfirmation) -> Iterator[DocumentPart]:
    yield from source_working(found.data)
    required, target = translated_symbol(_("P_req")), input_number(found.target)
    value = result_number(*found.reached)

    def chance_of(limit: Formula) -> Formula:
        return applied("Pr", Relation(MathSymbol("P"), "≥", limit))

    if posterior := _lone_posterior(found):
        yield Paragraph(
            _(
                "The confidence is the chance that P meets the requirement. I is the distribution "
                "function of the beta law."
            )
        )
        numbers = number(posterior.alpha, 7), number(posterior.beta, 7)
        formula = one_minus(applied(MathSymbol("I"), required, ALPHA, BETA))
        substituted = one_minus(applied(MathSymbol("I"), target, *numbers))
        yield worked(MathSymbol("γ"), chance_of(required), formula, substituted, value)
        return
    yield Paragraph(
        _(
            "The confidence is the chance that the system's P meets the requirement. It is "
            "integrated numerically over these laws, with the structure solved at each point."
        )
    )
    yield worked(MathSymbol("γ"), chance_of(required), chance_of(target), value)


def _lone_posterior(found: BayesianConfirmation) -> BetaPosterior | None:
    """Return the law of the system's P, where the system is one unit as it was tested."""
    analysis = found.data.analysis
    if len(analysis.items) != 1 or not analysis.design.is_one_structure:
        return None
    source = found.data.sources[0].source
    posterior = source.distribution
    if not isinstance(posterior, BetaPosterior):
        return None
    own = analysis.reliability(analysis.items[0].id)
    duration = getattr(source.evidence, "duration", None)
    if own == source.life and duration in (None, analysis.design.mission_time):
        return posterior
    return None


def series_bound_working(bound: SeriesBound) -> Iterator[DocumentPart]:
    yield Paragraph(
        _(
            "By Lindström and Madden, the system counts as tested n times, the fewest of any "
            "block, with d failures. The bound is the binomial one, in which B is the quantile of "
            "the beta law."
        )
    )
    numbers, P = Substitution(), MathSymbol("P")
    Q = bound.estimated_Q
    estimate = probability_formula(1 - Q, Q)
    sides: list[Formula] = [
        P,
        BigProduct(one_minus(Ratio(MathSymbol("d", "i"), MathSymbol("n", "i")))),
    ]
    if len(bound.blocks) <= _MAX_FACTORS:
        shares = (Ratio(whole(block.failures), whole(block.trials)) for block in bound.blocks)
        sides.append(product_of(map(one_minus, shares)))
    yield worked(*sides, estimate)
    numbers.let(P, estimate)
    n, d = numbers.let(MathSymbol("n"), whole(bound.trials)), MathSymbol("d")
    yield worked(n, applied("min", MathSymbol("n", "i")), whole(bound.trials))
    yield numbers.equation([d], product_of([n, one_minus(P)]), number(bound.failures, DIGITS))
    numbers.let(d, number(bound.failures, DIGITS))
    confidence = numbers.given("γ", "", bound.confidence)
    quantile = applied(MathSymbol("B"), confidence, sum_of([d, ONE]), difference(n, d))
    lower = probability_formula(1 - bound.greatest_Q, bound.greatest_Q)
    yield numbers.equation([translated_symbol(_("P_low"))], one_minus(quantile), lower)
