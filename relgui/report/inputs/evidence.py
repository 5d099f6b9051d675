"""The evidence behind a block's law reads the same in its dialog and on the sheet."""

import math
from collections.abc import Iterator
from contextlib import suppress

from relgui.drawing.probability_paper import probability_plot
from relgui.editing.observations import times_text
from relgui.errors import InputError
from relgui.estimation import bounds, fitting
from relgui.estimation.estimates import (
    as_hours,
    check_evidence,
    is_former_bound,
    law_of,
    rounded_law,
    supports_law,
)
from relgui.estimation.evidence import (
    Evidence,
    FailureTimes,
    Grouped,
    Hours,
    LevelCrossing,
    Margin,
    Strength,
    Trials,
    TrialsWithAddition,
)
from relgui.estimation.sample import LifeSample
from relgui.estimation.strength import interference, safety_factor
from relgui.laws import AnyLaw
from relgui.laws.ageing import Normal
from relgui.laws.base import Law
from relgui.model.naming import label
from relgui.model.project import Project
from relgui.report.document.parts import DocumentPart, Heading, Paragraph, PictureRow, Table
from relgui.report.inputs.fitted_bound import fitted_bound_parts
from relgui.report.inputs.handbook_evidence import addition_parts, crossing_parts, margin_parts
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import NO_VALUE, format_exact, format_number, format_probability
from relgui.text.units import format_time, rate_unit, time_unit

_MAX_NAMED = 8


def evidence_section(project: Project) -> Iterator[DocumentPart]:
    """Copies of a block share its evidence, which is printed once."""
    holders: dict[tuple[Evidence, AnyLaw | None], list[str]] = {}
    for holder in project.evidenced:
        assert holder.evidence
        used = holder.life if supports_law(holder.evidence, holder.life) else None
        holders.setdefault((holder.evidence, used), []).append(label(holder))
    yield Heading(_("Evidence"))
    if any(used and evidence.use == "bound" for evidence, used in holders):
        yield Paragraph(
            _(
                "A bound is for its own block. The system's results that are made of such bounds "
                "have no stated confidence."
            )
        )
    for (evidence, used), names in holders.items():
        yield Heading(_("Block {name}", name=listed(names, _MAX_NAMED)), 2)
        try:
            yield from evidence_parts(evidence, project.time_unit)
            if used and is_former_bound(evidence, used):
                text = _(
                    "The block has a bound from an earlier version, by an empirical correction: "
                    "{law}. To take the bound above, open its evidence and give it to the block.",
                    law=used.describe(project.time_unit),
                )
            elif used:
                text = law_used_text(evidence, project.time_unit)
            else:
                text = _("The calculation does not use this evidence: the block has other data.")
            yield Paragraph(text, strong=True)
        except InputError as error:
            yield Paragraph(str(error), strong=True)


def evidence_parts(evidence: Evidence, unit: str) -> Iterator[DocumentPart]:
    """Yield the working. If the evidence gives no law, raise InputError after what can be said."""
    check_evidence(evidence)
    if isinstance(evidence, Trials):
        yield from _trials_parts(evidence, unit)
    elif isinstance(evidence, Hours):
        yield from _hours_parts(evidence, unit)
    elif isinstance(evidence, Strength):
        yield from _strength_parts(evidence)
    elif isinstance(evidence, TrialsWithAddition):
        yield from addition_parts(evidence, unit)
    elif isinstance(evidence, Margin):
        yield from margin_parts(evidence)
    elif isinstance(evidence, LevelCrossing):
        yield from crossing_parts(evidence, unit)
    else:
        yield from _fit_parts(evidence, unit)
    law_of(evidence)


def law_used_text(evidence: Evidence, unit: str) -> str:
    """Return the sentence that says which law the calculation takes from the evidence."""
    law = law_of(evidence).describe(unit)
    if isinstance(evidence, Margin | LevelCrossing):
        return _("The result is used: {law}.", law=law)
    if evidence.use == "estimate":
        return _("The point estimate is used: {law}.", law=law)
    return _(
        "The bound at {percent} % confidence (one-sided) is used: {law}.",
        percent=_percent(evidence),
        law=law,
    )


def _percent(evidence: Evidence) -> str:
    return format_number(100 * evidence.confidence, 8)


def _bounds_table(evidence: Evidence, rows: list[tuple[str, ...]]) -> Table:
    sides = [
        _("{side}, {percent} %, one-sided", side=side, percent=_percent(evidence))
        for side in (_("Lower bound"), _("Upper bound"))
    ]
    return Table(["", _("Point estimate"), *sides], rows)


def _trials_parts(evidence: Trials, unit: str) -> Iterator[DocumentPart]:
    if evidence.trials:
        text = _(
            "Trials: {n}; failures: {r}. The bounds are Clopper and Pearson's.",
            n=evidence.trials,
            r=evidence.failures,
        )
        if evidence.duration:
            text += " " + _(
                "Each trial lasted {time}, and the rate is taken as constant.",
                time=format_time(format_exact(evidence.duration), unit),
            )
        yield Paragraph(text)
        low, high = bounds.failure_probability_bounds(
            evidence.trials, evidence.failures, evidence.confidence
        )
        estimate = evidence.failures / evidence.trials
        cells = [format_probability(1 - q, q) for q in (estimate, high, low)]
        yield _bounds_table(evidence, [("P", *cells)])
    if evidence.required:
        needed = {
            failures: bounds.trials_needed(evidence.required, evidence.confidence, failures)
            for failures in sorted({0, 1, 2, evidence.failures})
        }
        yield Paragraph(
            _(
                "To show P ≥ {P} with {percent} % confidence (one-sided):",
                P=format_exact(evidence.required),
                percent=_percent(evidence),
            )
        )
        yield Table(
            [_("Failures allowed"), _("Trials needed")],
            [(str(failures), str(trials or NO_VALUE)) for failures, trials in needed.items()],
            0,
        )


def _hours_parts(evidence: Hours, unit: str) -> Iterator[DocumentPart]:
    by_time = evidence.stopped_by == "time"
    time = format_time(evidence.time, unit, 8)
    sentences = [_("Total working time: {time}; failures: {r}.", time=time, r=evidence.failures)]
    degrees_of_freedom = 2 * evidence.failures
    if by_time:
        sentences.append(_("The test was stopped by time."))
        degrees_of_freedom += 2
    else:
        sentences.append(_("The test was stopped by a failure."))
    sentences.append(
        _(
            "The rate is taken as constant. The lower bound on the mean life is 2T/χ², with "
            "degrees of freedom: {n}.",
            n=degrees_of_freedom,
        )
    )
    yield Paragraph(" ".join(sentences))
    estimate = evidence.failures / evidence.time
    low, high = bounds.rate_bounds(evidence.time, evidence.failures, by_time, evidence.confidence)
    rates = [format_number(rate, 6) for rate in (estimate, low, high)]
    lives = [format_number(1 / rate if rate else math.inf, 6) for rate in (estimate, high, low)]
    yield _bounds_table(
        evidence,
        [(f"λ, {rate_unit(unit)}", *rates), (f"{_('Mean life')}, {time_unit(unit)}", *lives)],
    )


def _fit_parts(evidence: FailureTimes | Grouped, unit: str) -> Iterator[DocumentPart]:
    sample, unit_text = LifeSample.of(evidence), time_unit(unit)
    yield Paragraph(_("Units: {n}; failures: {r}.", n=sample.units, r=sample.failures))
    if isinstance(evidence, Grouped):
        yield _grouped_table(evidence, unit)
    else:
        for title, times in (
            (_("Failure times"), evidence.failures),
            (_("Still working at"), evidence.suspensions),
        ):
            if times:
                yield Paragraph(f"{title}, {unit_text}: {times_text(sorted(times))}.")
    fits = {}
    for name in fitting.FAMILIES:
        with suppress(InputError):
            fits[name] = fitting.fit(sample, name)
    if fits:
        rows = []
        for name, fit in sorted(fits.items(), key=lambda entry: entry[1].aic):
            law_text = rounded_law(fit.law).describe(unit)
            if name == evidence.law:
                law_text = f"▸ {law_text}"
            rows.append((law_text, format_number(fit.log_likelihood), format_number(fit.aic)))
        yield Table([_("By maximum likelihood; a lower AIC is better"), "ln L", "AIC"], rows)
    if evidence.law in fits:
        plot = probability_plot(
            fits[evidence.law].law,
            *sample.plotting_positions(),
            evidence.law != "normal",
            f"t, {unit_text}",
        )
        caption = _(
            "Probability plot: the line is the fitted law, and the points are median ranks."
        )
        yield PictureRow([(caption, plot)])
    if hours := as_hours(evidence):
        yield from _hours_parts(hours, unit)
    elif evidence.use == "bound" and evidence.law in fits and evidence.bound_at:
        yield from fitted_bound_parts(evidence, unit)


def _grouped_table(evidence: Grouped, unit: str) -> Table:
    rows, start, surviving = [], 0.0, evidence.units
    for end, failed in evidence.inspections:
        before, surviving = surviving, surviving - failed
        density = rate = None
        P = NO_VALUE
        if evidence.units:
            density = failed / evidence.units / (end - start)
            P = format_probability(surviving / evidence.units, 1 - surviving / evidence.units)
        if before:
            rate = failed / before / (end - start)
        rows.append(
            (
                f"{format_exact(start)}…{format_exact(end)}",
                str(failed),
                str(surviving),
                P,
                format_number(density),
                format_number(rate),
            )
        )
        start = end
    per_t = rate_unit(unit)
    return Table(
        [
            f"t, {time_unit(unit)}",
            "Δn",
            "n",
            "P = n/N",
            f"f = Δn/(NΔt), {per_t}",
            f"λ = Δn/((n + Δn)Δt), {per_t}",
        ],
        rows,
    )


def _strength_parts(evidence: Strength) -> Iterator[DocumentPart]:
    def described(law: Law) -> str:
        text = law.describe("")
        if normal:
            return text.replace(_(Normal.title), _("Normal"))
        return text

    normal = isinstance(evidence.strength, Normal) and isinstance(evidence.load, Normal)
    yield Paragraph(
        _(
            "Strength R: {strength}. Load L: {load}.",
            strength=described(evidence.strength),
            load=described(evidence.load),
        )
    )
    P, Q = interference(evidence.strength, evidence.load)
    formula = "Φ((m(R) − m(L))/√(σ(R)² + σ(L)²))" if normal else "∫f(R)·F(L)"
    yield Paragraph(f"P = {formula} = {format_probability(P, Q)}; Q = {format_probability(Q, P)}.")
    if (
        evidence.required
        and isinstance(evidence.strength, Normal)
        and isinstance(evidence.load, Normal)
    ):
        factor = safety_factor(evidence.strength, evidence.load, evidence.required)
        required = format_exact(evidence.required)
        if factor:
            text = _(
                "At these coefficients of variation, P = {P} needs a safety factor m(R)/m(L) = "
                "{factor}.",
                P=required,
                factor=format_number(factor, 6),
            )
        else:
            text = _(
                "At these coefficients of variation, no safety factor gives P = {P}.", P=required
            )
        yield Paragraph(text)
    elif evidence.required:
        yield Paragraph(_("The safety factor is worked out for two normal laws only."))
