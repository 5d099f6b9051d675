"""The answer against the requirements, and the terms on which it holds."""

import math
from collections.abc import Iterator

from relgui.analysis.results import ReliabilityIndices, Results
from relgui.model.naming import label
from relgui.model.project import Project, Standby
from relgui.report.document.parts import Paragraph
from relgui.report.results import tables
from relgui.text.approximate import format_approximate, format_approximate_probability, keeps_digits
from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import _
from relgui.text.numbers import complement, format_exact, format_number, format_probability
from relgui.text.units import rate_unit, time_unit


def meets(target: float, P: float, Q: float, error: float = 0) -> bool | None:
    """None where the target lies within the error of P."""
    if abs(P - target) < error:
        return None
    # The allowance lets 0.9 · 0.9 meet 0.81 whichever way the last bit falls.
    return target * (1 - 1e-13) <= P if target < 0.5 else complement(target) * (1 + 1e-13) >= Q


def verdicts(results: Results) -> Iterator[str]:
    """One for each requirement that the project has."""
    project, i, estimate = results.project, results.indices, results.estimate
    if (target := project.target) is not None:
        met = meets(target, i.P, i.Q, i.error) if i else None
        if estimate and not i:
            ends = {meets(target, 1 - Q, Q) for Q in estimate.interval}
            met = ends.pop() if len(ends) == 1 else None
        yield _verdict(f"P ≥ {format_exact(target)}", met)
    if (target := project.target_mttf) is not None:
        met = None
        if i and i.mttf is not None and abs(i.mttf - target) >= i.mttf_error:
            met = i.mttf >= target * (1 - 1e-9)
        yield _verdict(f"{_('MTTF')} ≥ {tables.time_text(project, target)}", met)
    if (target := project.target_availability) is not None:
        steady = results.repair.indices.availability if results.repair else None
        yield _verdict(f"K ≥ {format_exact(target)}", meets(target, *steady) if steady else None)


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
    if results.analysis and results.indices:
        values = "; ".join(
            part.replace(" ", "\N{NO-BREAK SPACE}") for part in headline(project, results.indices)
        )
        yield Paragraph(_("At {time}, without repair: {values}.", time=time, values=values))
        yield from map(Paragraph, tables.approximations(results.analysis))
    if results.repair and (steady := results.repair.indices.availability):
        yield Paragraph(
            _("With repair, the steady availability is K = {K}.", K=format_probability(*steady, 9))
        )
    if results.estimate:
        yield Paragraph(
            f"{time}. {tables.estimate_text(results.estimate)} {tables.cross_check(results)}"
        )
    for problem in results.problems:
        yield Paragraph(_("Warning: {message}", message=problem.message), strong=True)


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
