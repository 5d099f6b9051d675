"""The evidence behind a block's law, with the working: the same in its dialog and on the sheet."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from relgui.drawing.probability_paper import probability_plot
from relgui.editing.observations import times_text
from relgui.errors import InputError
from relgui.estimation import bounds, fitting
from relgui.estimation.estimates import as_hours, bears_out, check, law_of, rounded_law
from relgui.estimation.evidence import Evidence, FailureTimes, Grouped, Hours, Strength, Trials
from relgui.estimation.sample import Sample
from relgui.estimation.strength import overload, safety_factor
from relgui.laws.ageing import Normal
from relgui.laws.base import Law
from relgui.model.naming import label
from relgui.model.project import Project
from relgui.report.document.parts import DocumentPart, Figures, Heading, Paragraph, Table
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import NO_VALUE, format_exact, format_number, format_probability
from relgui.text.units import rate_unit, time_unit

_MAX_NAMED = 8


def evidence_section(project: Project) -> Iterator[DocumentPart]:
    """Copies of a block share its evidence, which is printed once."""
    holders: dict[tuple[Evidence, bool], list[str]] = {}
    for holder in project.evidenced:
        assert holder.evidence
        key = holder.evidence, bears_out(holder.evidence, holder.life)
        holders.setdefault(key, []).append(label(holder))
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
            unused = _("The calculation does not use this evidence: the block has other data.")
            yield Paragraph(outcome(evidence, project.time_unit) if used else unused, strong=True)
        except InputError as error:
            yield Paragraph(str(error), strong=True)


def evidence_parts(evidence: Evidence, unit: str) -> Iterator[DocumentPart]:
    """Where the evidence gives no law, InputError comes after whatever can be said."""
    check(evidence)
    if isinstance(evidence, Trials):
        yield from _trials(evidence, unit)
    elif isinstance(evidence, Hours):
        yield from _hours(evidence, unit)
    elif isinstance(evidence, Strength):
        yield from _strength(evidence)
    else:
        yield from _fit(evidence, unit)
    law_of(evidence)


def outcome(evidence: Evidence, unit: str) -> str:
    law = law_of(evidence).describe(unit)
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


def _trials(e: Trials, unit: str) -> Iterator[DocumentPart]:
    if e.trials:
        text = _(
            "Trials: {n}; failures: {r}. The bounds are Clopper and Pearson's.",
            n=e.trials,
            r=e.failures,
        )
        if e.duration:
            text += " " + _(
                "Each trial lasted {time}, and the rate is taken as constant.",
                time=f"{format_exact(e.duration)} {time_unit(unit)}",
            )
        yield Paragraph(text)
        low, high = bounds.failure_chance_bounds(e.trials, e.failures, e.confidence)
        yield _bounds_table(
            e, [("P", *(format_probability(1 - q, q) for q in (e.failures / e.trials, high, low)))]
        )
    if e.required:
        needs = {
            r: bounds.trials_needed(e.required, e.confidence, r)
            for r in sorted({0, 1, 2, e.failures})
        }
        yield Paragraph(
            _(
                "To show P ≥ {P} with {percent} % confidence (one-sided):",
                P=format_exact(e.required),
                percent=_percent(e),
            )
        )
        yield Table(
            [_("Failures allowed"), _("Trials needed")],
            [(str(r), str(n or NO_VALUE)) for r, n in needs.items()],
            0,
        )


def _hours(e: Hours, unit: str) -> Iterator[DocumentPart]:
    by_time = e.stopped_by == "time"
    yield Paragraph(
        _(
            "Total working time: {time}; failures: {r}.",
            time=f"{format_number(e.time, 12)} {time_unit(unit)}",
            r=e.failures,
        )
        + " "
        + (
            _("The test was stopped by time.")
            if by_time
            else _("The test was stopped by a failure.")
        )
        + " "
        + _(
            "The rate is taken as constant. The lower bound on the mean life is 2T/χ², with "
            "degrees of freedom: {n}.",
            n=2 * (e.failures + by_time),
        )
    )
    rates = e.failures / e.time, *bounds.rate_bounds(e.time, e.failures, by_time, e.confidence)
    means = [1 / rate if rate else math.inf for rate in (rates[0], rates[2], rates[1])]
    titles = f"λ, {rate_unit(unit)}", f"{_('Mean life')}, {time_unit(unit)}"
    yield _bounds_table(
        e,
        [
            (title, *(format_number(v, 6) for v in values))
            for title, values in zip(titles, (rates, means))
        ],
    )


def _fit(e: FailureTimes | Grouped, unit: str) -> Iterator[DocumentPart]:
    sample, t = Sample.of(e), time_unit(unit)
    yield Paragraph(_("Units: {n}; failures: {r}.", n=sample.units, r=sample.failures))
    if isinstance(e, Grouped):
        yield _grouped_table(e, unit)
    else:
        for title, times in (
            (_("Failure times"), e.failures),
            (_("Still working at"), e.suspensions),
        ):
            if times:
                yield Paragraph(f"{title}, {t}: {times_text(sorted(times))}.")
    fits = {}
    for name in fitting.FAMILIES:
        with suppress(InputError):
            fits[name] = fitting.fit(sample, name)
    if fits:
        ranked = sorted(fits, key=lambda name: fits[name].aic)
        rows = [
            (
                "▸ " * (name == e.law) + rounded_law(fits[name].law).describe(unit),
                *(format_number(v) for v in (fits[name].log_likelihood, fits[name].aic)),
            )
            for name in ranked
        ]
        yield Table([_("By maximum likelihood; a lower AIC is better"), "ln L", "AIC"], rows)
    if e.law in fits:
        plot = probability_plot(
            fits[e.law].law, *sample.plotting_positions(), e.law != "normal", f"t, {t}"
        )
        yield Figures(
            [
                (
                    _(
                        "Probability plot: the line is the fitted law, and the points are median "
                        "ranks."
                    ),
                    plot,
                )
            ]
        )
    if hours := as_hours(e):
        yield from _hours(hours, unit)
    elif e.use == "bound" and e.law in fits and e.bound_at:
        with np.errstate(all="ignore"):
            values = [
                law.value(np.array([float(e.bound_at)]))[:2] for law in (fits[e.law].law, law_of(e))
            ]
        estimate, bound = (format_probability(P[0], Q[0], 4) for P, Q in values)
        yield Paragraph(
            _(
                "At t = {time} the estimate is P = {estimate}, and the bound is P ≥ {bound}. "
                "It is a likelihood-ratio bound, widened for few failures, and is approximate: "
                "in simulations a stated 90 % held in 87 to 99 % of samples. The law keeps its "
                "fitted shape and passes through the bound, so it is a bound at that time only.",
                time=f"{format_exact(e.bound_at)} {t}",
                estimate=estimate,
                bound=bound,
            )
        )


def _grouped_table(e: Grouped, unit: str) -> Table:
    rows, start, left = [], 0.0, e.units
    for end, failed in e.inspections:
        before, left = left, left - failed
        density, rate = (failed / n / (end - start) if n else None for n in (e.units, before))
        P = format_probability(left / e.units, 1 - left / e.units) if e.units else NO_VALUE
        rows.append(
            (
                f"{format_exact(start)}…{format_exact(end)}",
                str(failed),
                str(left),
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


def _strength(e: Strength) -> Iterator[DocumentPart]:
    def described(law: Law) -> str:
        text = law.describe("")
        return text.replace(_(Normal.title), _("Normal")) if normal else text

    normal = isinstance(e.strength, Normal) and isinstance(e.load, Normal)
    yield Paragraph(
        _(
            "Strength R: {strength}. Load L: {load}.",
            strength=described(e.strength),
            load=described(e.load),
        )
    )
    P, Q = overload(e.strength, e.load)
    formula = "Φ((m(R) − m(L))/√(σ(R)² + σ(L)²))" if normal else "∫f(R)·F(L)"
    yield Paragraph(f"P = {formula} = {format_probability(P, Q)}; Q = {format_probability(Q, P)}.")
    if e.required and isinstance(e.strength, Normal) and isinstance(e.load, Normal):
        factor, required = safety_factor(e.strength, e.load, e.required), format_exact(e.required)
        yield Paragraph(
            _(
                "At these coefficients of variation, P = {P} needs a safety factor m(R)/m(L) = "
                "{factor}.",
                P=required,
                factor=format_number(factor, 6),
            )
            if factor
            else _(
                "At these coefficients of variation, no safety factor gives P = {P}.", P=required
            )
        )
    elif e.required:
        yield Paragraph(_("The safety factor is worked out for two normal laws only."))
