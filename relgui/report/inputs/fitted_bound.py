"""The working of the lower bound on a fitted law's P."""

from collections.abc import Iterator

import numpy as np

from relgui.estimation import fitting
from relgui.estimation.evidence import FailureTimes, Grouped
from relgui.estimation.modified_root import lower_bound
from relgui.estimation.sample import LifeSample
from relgui.report.document.formula import (
    MathSymbol,
    Multiplication,
    Ratio,
    Root,
    applied,
    difference,
    number,
    sum_of,
)
from relgui.report.document.parts import DocumentPart, Paragraph
from relgui.report.working.substitution import Substitution, whole
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, format_number, format_probability
from relgui.text.units import format_time


def fitted_bound_parts(evidence: FailureTimes | Grouped, unit: str) -> Iterator[DocumentPart]:
    assert evidence.bound_at
    sample = LifeSample.of(evidence)
    fitted = fitting.fit(sample, evidence.law)
    law, roots = lower_bound(sample, fitted, evidence.bound_at, evidence.confidence)
    with np.errstate(all="ignore"):
        values = [each.value(np.array([float(evidence.bound_at)])) for each in (fitted.law, law)]
    estimate, bound = (format_probability(P.item(), Q.item(), 4) for P, Q, _f in values)
    yield Paragraph(
        _(
            "At t = {time} the estimate is P = {estimate}, and the bound is P ≥ {bound}. It lies "
            "where Barndorff-Nielsen's modified likelihood root r* reaches Φ⁻¹(γ). Here ℓ₀ is the "
            "fit's ln L, ℓ₁ is the greatest ln L of a law with the bound's P, and q = {q} of "
            "the tangent exponential model is found numerically.",
            time=format_time(format_exact(evidence.bound_at), unit),
            estimate=estimate,
            bound=bound,
            q=format_number(roots.q),
        )
    )
    numbers = Substitution()
    digits = 6 + len(str(int(abs(fitted.log_likelihood))))
    best = numbers.let(MathSymbol("ℓ", "0"), number(fitted.log_likelihood, digits))
    at_bound = numbers.let(MathSymbol("ℓ", "1"), number(roots.log_likelihood, digits))
    root = Root(Multiplication([whole(2), difference(best, at_bound)]))
    yield numbers.equation([MathSymbol("r")], root, number(roots.r))
    r = numbers.let(MathSymbol("r"), number(roots.r))
    q = numbers.let(MathSymbol("q"), number(roots.q))
    modified = sum_of([r, Ratio(applied("ln", Ratio(q, r)), r)])
    yield numbers.equation([MathSymbol("r*")], modified, number(roots.modified, 3))
    yield Paragraph(
        _(
            "The confidence is approximate: in simulations with 5 to 20 failures a stated 90 % "
            "held in 87 to 93 % of samples. The law keeps its fitted shape and passes through the "
            "bound, so it is a bound at that time only."
        )
    )
