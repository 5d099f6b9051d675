"""The answer against the requirements, and the terms on which it holds."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from relgui.analysis.analysis import Analysis
from relgui.analysis.reliability_bounds import ReliabilityBounds
from relgui.analysis.results import ReliabilityIndices, Results
from relgui.analysis.solved_structure import SolvedStructure
from relgui.errors import InputError
from relgui.model.project import Project
from relgui.report.document.parts import AnswerBox, DocumentPart, Paragraph
from relgui.report.lifecycle.summary import (
    life_cycle_findings,
    life_cycle_of,
    meets_availability,
    method_notes,
    simulated_answer,
)
from relgui.report.results import tables
from relgui.report.results.bounds import bounds_headline, bounds_notes, bounds_sentence
from relgui.report.results.downtime import (
    availability_headline,
    why_no_availability,
)
from relgui.report.results.repair_notes import steady_notes
from relgui.report.results.safety import band_caveat, compared_systems, meets_pfd, safety_headline
from relgui.text.approximate import format_approximate, format_approximate_probability, keeps_digits
from relgui.text.availability import format_availability, format_downtime
from relgui.text.catalogue import _
from relgui.text.numbers import complement, format_exact, format_number, format_probability
from relgui.text.units import HOURS_A_YEAR, format_time, rate_unit, unit_after


class CheckedTarget(NamedTuple):
    """`met` is None where the results cannot tell."""

    target: str
    met: bool | None


def meets(target: float, P: float, Q: float, error: float = 0) -> bool | None:
    """Return whether P reaches the target, or None if the target lies within the error of P."""
    if abs(P - target) < error:
        return None
    # The allowance lets 0.9 · 0.9 meet 0.81 whichever way the last bit falls.
    if target < 0.5:
        return target * (1 - 1e-13) <= P
    return complement(target) * (1 + 1e-13) >= Q


def bounds_meet(target: float, bounds: ReliabilityBounds) -> bool | None:
    """Return whether P reaches the target, or None if the target lies between the bounds."""
    _time, P_low, P_high, Q_low, Q_high = (row.item() for row in bounds.at_mission)
    if meets(target, P_low, Q_high):
        return True
    return None if meets(target, P_high, Q_low) else False


def verdicts(results: Results) -> Iterator[str]:
    """Yield a sentence for each requirement that the project has, that of its question first."""
    project = results.project
    for requirement, met in checked_targets(results):
        yield _verdict(requirement, met)
        if project.confidence and project.target and requirement == _required_P(project.target):
            yield _confirmation(results, project.target, project.confidence)


def _confirmation(results: Results, target: float, confidence: float) -> str:
    from relgui.analysis.uncertainty.confirmation import confirm  # SciPy is slow to import
    from relgui.analysis.uncertainty.sources import uncertain_data

    is_confirmed, level = None, format_exact(confidence)
    with suppress(InputError):  # the study of the confirmation gives the refusal
        if results.indices:
            project = results.project
            data = uncertain_data(results.analysis or Analysis(project, SolvedStructure(project)))
            if data.sources:
                is_confirmed = confirm(data, target, confidence, plans_trials=False).is_confirmed
    if is_confirmed is None:
        return _("Its confirmation at a confidence of {confidence} is open.", confidence=level)
    if is_confirmed:
        return _("By Bayes's rule it is confirmed at confidence {confidence}.", confidence=level)
    return _("By Bayes's rule it is not confirmed at confidence {confidence}.", confidence=level)


def checked_targets(results: Results) -> Iterator[CheckedTarget]:
    if (target := results.project.target_pfd) is not None and results.safety:
        yield CheckedTarget(_required_pfd(target), meets_pfd(results.safety, target))
    elif target is not None and results.project.asks_safety:
        simulated = simulated_answer(results)
        met = meets_availability(simulated, complement(target)) if simulated else None
        yield CheckedTarget(_required_pfd(target), met)
    if results.project.asks_availability:
        yield from _availability_verdict(results)
        yield from _mission_verdicts(results)
    else:
        yield from _mission_verdicts(results)
        yield from _availability_verdict(results)


def _mission_verdicts(results: Results) -> Iterator[CheckedTarget]:
    project, indices, estimate = results.project, results.indices, results.estimate
    if project.target is not None:
        met = None
        if indices:
            met = meets(project.target, indices.P, indices.Q, indices.error)
        elif results.bounds:
            met = bounds_meet(project.target, results.bounds)
        if met is None and estimate and not indices:
            at_both_ends = {meets(project.target, 1 - Q, Q) for Q in estimate.interval}
            if len(at_both_ends) == 1:
                met = at_both_ends.pop()
        yield CheckedTarget(_required_P(project.target), met)
    if (target := project.target_mttf) is not None:
        met = None
        if (
            indices
            and indices.mttf is not None
            and abs(indices.mttf - target) >= indices.mttf_error
        ):
            met = indices.mttf >= target * (1 - 1e-9)
        yield CheckedTarget(_required_mttf(project, target), met)


def _availability_verdict(results: Results) -> Iterator[CheckedTarget]:
    target = results.project.target_availability
    if target is None:
        return
    met = None
    if results.repair and results.repair.indices.availability:
        met = meets(target, *results.repair.indices.availability)
        if met and results.repair.may_stop_together:  # the mission itself may be far worse
            simulated = life_cycle_of(results.project)
            met = meets_availability(simulated, target) if simulated else None
    elif simulated := simulated_answer(results):
        met = meets_availability(simulated, target)
    yield CheckedTarget(_required_K(target), met)


def requirements(project: Project) -> Iterator[str]:
    if project.target_pfd is not None:
        yield _required_pfd(project.target_pfd)
    if project.target is not None:
        yield _required_P(project.target)
    if project.target_mttf is not None:
        yield _required_mttf(project, project.target_mttf)
    if project.target_availability is not None:
        yield _required_K(project.target_availability)


def _required_pfd(target: float) -> str:
    return f"PFDavg < {format_exact(target)}"


def _required_P(target: float) -> str:
    return f"P ≥ {format_exact(target)}"


def _required_mttf(project: Project, target: float) -> str:
    return f"{_('MTTF')} ≥ {tables.time_text(project, target)}"


def _required_K(target: float) -> str:
    K = format_availability(target, complement(target))
    return f"{_('K')} ≥ {K} ({format_downtime(HOURS_A_YEAR * complement(target))})"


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

    def index(symbol: str, value: float, error: float, digits: int) -> str:
        exact, approximate = format_number(value, digits), format_approximate(value, error, digits)
        error_shows = not keeps_digits(value, error, digits)
        return stated(symbol, exact, approximate, error_shows)

    parts = [chance("P", i.P, i.Q, True), chance("Q", i.Q, i.P, not keeps_digits(i.Q, i.error, 6))]
    ages = i.mttf is not None or i.mttf_error
    if ages and math.isfinite(i.hazard_error) and not math.isnan(i.hazard):
        parts.append(f"{index('λ', i.hazard, i.hazard_error, 5)} {rate_unit(project.time_unit)}")
    if i.mttf is not None:
        unit = unit_after(format_number(i.mttf, 6), project.time_unit)
        parts.append(f"{index(_('MTTF'), i.mttf, i.mttf_error, 6)} {unit}")
    return parts


def answer_parts(results: Results, in_solution: bool = False) -> Iterator[DocumentPart]:
    """Yield the answer against the requirements, and then the limits within which it holds."""
    project, lines = results.project, list(_answer_lines(results, in_solution))
    found = list(verdicts(results))
    if in_solution or not found:
        if not in_solution:
            lines.append(_("No requirement is set."))
        yield AnswerBox(lines[0], [*lines[1:], *found])
    else:
        yield AnswerBox(" ".join(found), [lines[0], *_margins(results), *lines[1:]])
    if results.asked_safety:
        yield Paragraph(band_caveat())
    elif results.long_run:
        assert results.repair
        if not in_solution:
            yield from map(Paragraph, steady_notes(results.repair))
    elif simulated := simulated_answer(results):
        text = _("No exact method applies, so the answer is the mean over the mission.")
        yield Paragraph(" ".join([text, *method_notes(simulated)]))
    elif results.analysis:
        yield from paragraphs_of(why_no_availability(results))
        yield from map(Paragraph, tables.approximations(results.analysis))
    elif results.bounds:
        yield from map(Paragraph, bounds_notes(results.bounds))
    if results.estimate and (results.analysis or results.bounds):
        yield Paragraph(_estimate_line(project, results))


def warning_parts(results: Results) -> Iterator[Paragraph]:
    for problem in results.problems:
        yield Paragraph(_("Warning: {message}", message=problem.message), strong=True)


def _answer_lines(results: Results, in_solution: bool) -> Iterator[str]:
    project, indices = results.project, results.indices
    if results.asked_safety:
        (_system, safety), *compared = compared_systems(results)
        values = _unbroken(safety_headline(safety))
        yield _(
            "On demand, over {time}: {values}.", time=tables.mission_text(project), values=values
        )
        for title, other_safety in compared:
            yield f"{title}: {_unbroken(safety_headline(other_safety))}."
    elif results.long_run:
        values = _unbroken(availability_headline(results.long_run))
        yield _("In the long run, with repair: {values}.", values=values)
        others = {
            _("Baseline"): results.baseline_long_run,
            _("With the marked blocks failed"): results.what_if_long_run,
        }
        for title, other in others.items():
            if other:
                yield f"{title}: {_unbroken(availability_headline(other))}."
    elif simulated := simulated_answer(results):
        yield from life_cycle_findings(simulated)
    elif indices:
        time, values = f"t = {tables.mission_text(project)}", _unbroken(headline(project, indices))
        if tables.depends_on_time(project):
            yield _("At {time}, without repair: {values}.", time=time, values=values)
        else:
            yield f"{values}."
        if in_solution:
            yield from _life_lines(project, indices)
        if results.what_if_indices:
            values = _unbroken(headline(project, results.what_if_indices))
            yield f"{_('With the marked blocks failed')}: {values}."
        if results.repair and (steady := results.repair.indices.availability):
            K = format_availability(*steady)
            yield _("With repair, the steady availability is K = {K}.", K=K)
    elif results.bounds:
        yield bounds_sentence(project, _unbroken(bounds_headline(results.bounds)))
    else:
        yield _estimate_line(project, results)


def _life_lines(project: Project, indices: ReliabilityIndices) -> Iterator[str]:
    if indices.gamma_life is not None:
        title = _("γ-percent life, γ = {gamma} %", gamma=format_exact(project.gamma))
        life = format_approximate(indices.gamma_life, indices.gamma_life_error)
        yield f"{title}: {format_time(life, project.time_unit)}."
    if indices.survival and project.age is not None:
        title = _("Reliability after working {age}", age=tables.time_text(project, project.age))
        P = format_approximate_probability(*indices.survival, indices.survival_error)
        yield f"{title}: {P}."


def _estimate_line(project: Project, results: Results) -> str:
    assert results.estimate
    estimate = f"{tables.estimate_text(results.estimate)} {tables.cross_check(results)}"
    return f"t = {tables.mission_text(project)}. {estimate}".strip()


def _margins(results: Results) -> Iterator[str]:
    """Say by how much a required probability is met or missed, which its nines do not show."""
    project, indices = results.project, results.indices
    if results.safety and project.target_pfd:
        percent = _share_of_allowed(results.safety.pfd, complement(project.target_pfd))
        yield _("PFDavg is {percent} % of what the target allows.", percent=percent)
    if results.long_run and (K := project.target_availability) and K < 1:
        percent = _share_of_allowed(results.long_run.U, K)
        yield _("The downtime is {percent} % of what the target allows.", percent=percent)
    if indices and not indices.error and (P := project.target) and P < 1:
        percent = _share_of_allowed(indices.Q, P)
        yield _("Q is {percent} % of what the target allows.", percent=percent)


def _share_of_allowed(Q: float, target: float) -> str:
    """The percentage has the digits that keep it from reading as 100 when it is not."""
    percent, digits = 100 * Q / complement(target), 3
    while digits < 9 and float(f"{percent:.{digits}g}") == 100:
        digits += 1
    return format_number(percent, digits)


def _unbroken(values: list[str]) -> str:
    return "; ".join(value.replace(" ", "\N{NO-BREAK SPACE}") for value in values)


def paragraphs_of(text: str) -> list[Paragraph]:
    return [Paragraph(line) for line in text.splitlines() if line.strip()]


def _verdict(target: str, met: bool | None) -> str:
    if met is None:
        return _("These results cannot tell whether the target {target} is met.", target=target)
    if met:
        return _("The target {target} is met.", target=target)
    return _("The target {target} is not met.", target=target)
