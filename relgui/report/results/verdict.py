"""The answer against the requirements, and the terms on which it holds."""

import math
from collections.abc import Iterator

from relgui.analysis.results import ReliabilityIndices, Results
from relgui.model.naming import label
from relgui.model.project import Project, Standby
from relgui.report.document.parts import Paragraph
from relgui.report.results import tables
from relgui.report.results.downtime import (
    availability_headline,
    mend_first_text,
    why_no_availability,
)
from relgui.text.approximate import format_approximate, format_approximate_probability, keeps_digits
from relgui.text.arithmetic import worked_out
from relgui.text.availability import format_availability, format_downtime
from relgui.text.catalogue import _
from relgui.text.numbers import complement, format_exact, format_number, format_probability
from relgui.text.units import HOURS_A_YEAR, rate_unit, time_unit


def meets(target: float, P: float, Q: float, error: float = 0) -> bool | None:
    """Return whether P reaches the target, or None if the target lies within the error of P."""
    if abs(P - target) < error:
        return None
    # The allowance lets 0.9 · 0.9 meet 0.81 whichever way the last bit falls.
    if target < 0.5:
        return target * (1 - 1e-13) <= P
    return complement(target) * (1 + 1e-13) >= Q


def verdicts(results: Results) -> Iterator[str]:
    """Yield a sentence for each requirement that the project has, that of its question first."""
    if results.project.asks_availability:
        yield from _availability_verdict(results)
        yield from _mission_verdicts(results)
    else:
        yield from _mission_verdicts(results)
        yield from _availability_verdict(results)


def _mission_verdicts(results: Results) -> Iterator[str]:
    project, indices, estimate = results.project, results.indices, results.estimate
    if project.target is not None:
        met = None
        if indices:
            met = meets(project.target, indices.P, indices.Q, indices.error)
        elif estimate:
            at_both_ends = {meets(project.target, 1 - Q, Q) for Q in estimate.interval}
            if len(at_both_ends) == 1:
                met = at_both_ends.pop()
        yield _verdict(f"P ≥ {format_exact(project.target)}", met)
    if (target := project.target_mttf) is not None:
        met = None
        if (
            indices
            and indices.mttf is not None
            and abs(indices.mttf - target) >= indices.mttf_error
        ):
            met = indices.mttf >= target * (1 - 1e-9)
        yield _verdict(f"{_('MTTF')} ≥ {tables.time_text(project, target)}", met)


def _availability_verdict(results: Results) -> Iterator[str]:
    target = results.project.target_availability
    if target is None:
        return
    met = None
    if results.repair and results.repair.indices.availability:
        met = meets(target, *results.repair.indices.availability)
    K = format_availability(target, complement(target))
    yield _verdict(f"K ≥ {K} ({format_downtime(HOURS_A_YEAR * complement(target))})", met)


def headline(project: Project, i: ReliabilityIndices) -> list[str]:
    """The line is short, so ≈ stands for an error that is too small to show."""

    def stated(symbol: str, exact: str, approximate: str, error_shows: bool) -> str:
        if exact == approximate:
            return f"{symbol} = {exact}"
        if not error_shows:
            return f"{symbol} ≈ {exact}"
        return f"{symbol} {approximate}" if approximate[0] in "<>" else f"{symbol} ≈ {approximate}"

    def chance(symbol: str, value: float, rest: float, error_shows: bool) -> str:
        approximate = format_approximate_probability(value, rest, i.error)
        return stated(symbol, format_probability(value, rest), approximate, error_shows)

    def index(symbol: str, value: float, error: float, digits: int, unit: str) -> str:
        exact, approximate = format_number(value, digits), format_approximate(value, error, digits)
        error_shows = not keeps_digits(value, error, digits)
        return f"{stated(symbol, exact, approximate, error_shows)} {unit}"

    parts = [chance("P", i.P, i.Q, True), chance("Q", i.Q, i.P, not keeps_digits(i.Q, i.error, 6))]
    ages = i.mttf is not None or i.mttf_error
    if ages and math.isfinite(i.hazard_error) and not math.isnan(i.hazard):
        parts.append(index("λ", i.hazard, i.hazard_error, 5, rate_unit(project.time_unit)))
    if i.mttf is not None:
        parts.append(index(_("MTTF"), i.mttf, i.mttf_error, 6, time_unit(project.time_unit)))
    return parts


def verdict_parts(results: Results) -> Iterator[Paragraph]:
    project = results.project
    time = f"t = {worked_out(project.mission_time)} {time_unit(project.time_unit)}"
    found = [Paragraph(text, strong=True) for text in verdicts(results)]
    yield from found or [Paragraph(_("No requirement is set."))]
    if results.long_run:
        values = _unbroken(availability_headline(results.long_run))
        yield Paragraph(_("In the long run, with repair: {values}.", values=values))
        yield from paragraphs_of(mend_first_text(results.long_run))
    elif results.analysis and results.indices:
        yield from paragraphs_of(why_no_availability(results))
        values = _unbroken(headline(project, results.indices))
        yield Paragraph(_("At {time}, without repair: {values}.", time=time, values=values))
        yield from map(Paragraph, tables.approximations(results.analysis))
    if results.repair and not results.long_run and (steady := results.repair.indices.availability):
        yield Paragraph(
            _("With repair, the steady availability is K = {K}.", K=format_probability(*steady, 9))
        )
    if results.estimate:
        yield Paragraph(
            f"{time}. {tables.estimate_text(results.estimate)} {tables.cross_check(results)}"
        )
    for problem in results.problems:
        yield Paragraph(_("Warning: {message}", message=problem.message), strong=True)


def _unbroken(values: list[str]) -> str:
    return "; ".join(value.replace(" ", "\N{NO-BREAK SPACE}") for value in values)


def criterion_parts(results: Results) -> Iterator[Paragraph]:
    project = results.project
    yield from paragraphs_of(project.sheet.criterion)
    assumed = [
        _("The system has failed when no way of working blocks leads from in to out."),
        _("Each block either works or has failed, and is new at t = 0."),
        _("Blocks and groups fail independently; links and junctions never fail."),
    ]
    if any(isinstance(element, Standby) for element in project.elements):
        assumed.append(_("A changeover to a spare takes no time."))
    if results.analysis:
        assumed.append(_("The structure is solved exactly."))
    yield Paragraph(" ".join(assumed))
    yield from paragraphs_of(project.sheet.assumptions)
    if marked := [label(b) for b in project.marked_failed]:
        yield Paragraph(
            _(
                "The blocks that are marked as failed, and shaded on the diagram: {blocks}.",
                blocks=", ".join(marked),
            )
        )


def paragraphs_of(text: str) -> list[Paragraph]:
    return [Paragraph(line) for line in text.splitlines() if line.strip()]


def _verdict(target: str, met: bool | None) -> str:
    if met is None:
        return _("These results cannot tell whether the target {target} is met.", target=target)
    if met:
        return _("The target {target} is met.", target=target)
    return _("The target {target} is not met.", target=target)
