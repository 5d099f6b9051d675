"""Results as tables, the same in the window, on the command line and on the sheet."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.downtime import forgotten_repairs
from relgui.analysis.error_bounds import MAX_RELATIVE_ERROR
from relgui.analysis.results import ReliabilityIndices, Results
from relgui.analysis.simulation import CONFIDENCE, MonteCarloEstimate
from relgui.laws.base import LifeDistribution
from relgui.markov.chain import MarkovChain
from relgui.model.naming import node_title, phase_name
from relgui.model.problems import find_problems
from relgui.model.project import Project, Standby
from relgui.renewal.sampling import SimulatedGroup
from relgui.renewal.sliding import SlidingGroup
from relgui.report.document.parts import Plot, Table
from relgui.text.approximate import (
    format_approximate,
    format_approximate_probability,
    keeps_digits,
)
from relgui.text.catalogue import _
from relgui.text.numbers import (
    NO_VALUE,
    format_decimal,
    format_exact,
    format_number,
    format_probability,
)
from relgui.text.units import format_time, rate_unit, time_unit

VISIBLE_Q = 0.05  # below it, a curve of 1 − Q is flat


def time_text(project: Project, time: float) -> str:
    return format_time(format_exact(time), project.time_unit)


def mission_text(project: Project) -> str:
    return time_text(project, project.mission_time)


def depends_on_time(project: Project) -> bool:
    """Where every block has a fixed probability, no sentence should speak of a time."""
    return bool(project.phases) or any(
        isinstance(element, Standby) or not element.life or element.life.ages or element.window
        for element in project.elements
    )


def subsystem_captions(results: Results) -> dict[str, str]:
    if results.asked_safety:
        return {id: f"PFD = {format_number(pfd, 3)}" for id, pfd in results.subsystem_pfd.items()}
    if results.long_run:
        states = results.subsystem_states.items()
        return {id: f"{_('K')} = {format_probability(state.P, state.Q, 4)}" for id, state in states}
    return {id: f"P = {format_probability(P, Q, 4)}" for id, (P, Q) in results.subsystems.items()}


def indices_table(results: Results) -> Table:
    project = results.project
    t, per_t = time_unit(project.time_unit), rate_unit(project.time_unit)
    names = [
        _("Reliability, P"),
        _("Failure probability, Q"),
        _("Failure density, f") + f", {per_t}",
        _("Failure rate at that time, λ") + f", {per_t}",
        _("Mean time to failure, MTTF") + f", {t}",
        _("1/MTTF, which here is not λ") + f", {per_t}",
        _("Standard deviation of the life") + f", {t}",
        _("γ-percent life, γ = {gamma} %", gamma=format_exact(project.gamma)) + f", {t}",
    ]
    if project.age is not None:
        names.append(_("Reliability after working {age}", age=time_text(project, project.age)))
    designs = {
        _("Value"): results.indices,
        _("Baseline"): results.baseline_indices,
        _("With the marked blocks failed"): results.what_if_indices,
    }
    columns = {title: _index_cells(indices) for title, indices in designs.items() if indices}
    head = _("Index at t = {time}, without repair", time=time_text(project, project.mission_time))
    caption = _("Indices of reliability")
    if not depends_on_time(project):
        return Table(
            [_("Index"), *columns], list(zip(names[:2], *columns.values())), caption=caption
        )
    rows = [row for row in zip(names, *columns.values()) if set(row[1:]) != {NO_VALUE}]
    return Table([head, *columns], rows, caption=caption)


def _index_cells(i: ReliabilityIndices) -> list[str]:
    rate, rate_error = None, 0.0
    if i.mttf and math.isfinite(i.mttf):
        rate, rate_error = 1 / i.mttf, i.mttf_error / i.mttf / (i.mttf - i.mttf_error)
        if math.isclose(rate, i.hazard, rel_tol=1e-6):
            rate = None
    survival = NO_VALUE
    if i.survival:
        survival = format_approximate_probability(*i.survival, i.survival_error)
    return [
        format_approximate_probability(i.P, i.Q, i.error),
        format_approximate_probability(i.Q, i.P, i.error),
        format_approximate(i.f, i.f_error),
        format_approximate(i.hazard, i.hazard_error),
        format_approximate(i.mttf, i.mttf_error, 6),
        format_approximate(rate, rate_error),
        format_approximate(i.deviation, i.deviation_error),
        format_approximate(i.gamma_life, i.gamma_life_error),
        survival,
    ]


def notes(analysis: Analysis, hazard: Sequence[float]) -> Iterator[str]:
    """Why a value is missing or infinite, and what to bear in mind about the others."""
    if analysis.project.phases:
        yield _("A mission in phases has no MTTF or γ-percent life: it ends with its last phase.")
    elif not analysis.ages:
        yield _("MTTF and γ-percent life have no meaning here: no block's P depends on time.")
    elif analysis.mttf == math.inf:
        yield _("MTTF is infinite: the system may work on blocks that never fail with time.")
    elif not all(analysis.reliability(e.id).ages for e in analysis.elements):
        yield _("A block of fixed probability either fails at t = 0 or never; MTTF counts both.")
    if analysis.has_life:
        percent = analysis.project.gamma
        life = analysis.gamma_life(percent)
        if life is None and not analysis.gamma_life_error(percent):
            yield _("There is no γ-percent life: P is below γ from the start.")
        elif life == math.inf:
            yield _("The γ-percent life is infinite: P never falls to γ.")
    if np.isinf(hazard).any():
        yield _(
            "λ is infinite where P is 0, and f and λ may be at t = 0 under a law with early "
            "failures."
        )
    if np.isnan(hazard).any() and not analysis.error:
        yield _("λ is left out where P is too small to be held.")
    elif np.isnan(hazard).any():
        yield _("λ is left out past the last time at which a numerically solved group is known.")
    yield from approximations(analysis)
    if withheld := list(_withheld(analysis)):
        yield _(
            "Left out, because the error may be over {percent} %: {indices}.",
            percent=format_number(100 * MAX_RELATIVE_ERROR),
            indices=", ".join(withheld),
        )


def _withheld(analysis: Analysis) -> Iterator[str]:
    if not analysis.error or not analysis.has_life:
        return
    percent = analysis.project.gamma
    if analysis.mttf is None:
        yield _("MTTF")
    if analysis.deviation is None and analysis.deviation_error:
        yield _("Standard deviation of the life")
    if analysis.gamma_life(percent) is None and analysis.gamma_life_error(percent):
        yield _("γ-percent life, γ = {gamma} %", gamma=format_exact(percent))


def warnings(analysis: Analysis) -> list[str]:
    """What a command says of any result. The window and the sheet say it elsewhere."""
    problems = find_problems(analysis.design)
    problems = problems + analysis.idle_blocks(problems) + forgotten_repairs(analysis)
    return [*(problem.message for problem in problems), *approximations(analysis)]


def approximations(analysis: Analysis) -> Iterator[str]:
    if analysis.error:
        yield _(
            "The results are approximate: P and Q are right to ±{error} at every time. An index "
            "has its own error beside it, unless that is below its last digit; one whose error is "
            "not known is left out.",
            error=format_number(analysis.error, 2),
        )
        for element in analysis.elements:
            if (life := analysis.reliability(element.id)).error:
                yield f"{node_title(element)}: {group_method(life)}"


def group_method(life: LifeDistribution) -> str:
    error = format_number(life.error, 2)
    if isinstance(life, MarkovChain):
        return _("Solved exactly by its state graph. States: {n}.", n=len(life.graph.states))
    if isinstance(life, SimulatedGroup):
        return _(
            "Simulated, not exact: its P is right to ±{error} with 95 % confidence, and the curves "
            "of f and λ are rough. Trials: {n}.",
            error=error,
            n=life.trials,
        )
    if isinstance(life, SlidingGroup):
        return _(
            "Solved by numerical convolution, to ±{error}: it gives the chance of each number of "
            "failures in one place, and the group works while all the places together have had no "
            "more than the spares can replace.",
            error=error,
        )
    if life.error:
        return _(
            "Solved by numerical convolution, to ±{error}: a spare called at u works at t with "
            "chance "
            "P(a + t − u), where a is the working age equivalent to its waiting.",
            error=error,
        )
    return _("All its units work from the start, so it is solved exactly as k of n.")


def curve_headings(project: Project) -> dict[str, str]:
    per_t = rate_unit(project.time_unit)
    return {"P": "P(t)", "Q": "Q(t)", "f": f"f(t), {per_t}", "hazard": f"λ(t), {per_t}"}


def time_heading(project: Project) -> str:
    return f"t, {time_unit(project.time_unit)}"


def written_out(value: float, rest: float, error: float = 0) -> str:
    """A probability that a spreadsheet can read, as it cannot “1 − 1e-18”, if its digits hold."""
    if not (keeps_digits(value, error, 6) and keeps_digits(rest, error, 2)):
        return format_approximate_probability(value, rest, error)
    if 0 < rest < 1e-12:
        return format_decimal(1 - Decimal(f"{rest:.2e}"))
    return format_probability(value, rest)


def number_cell(value: float | None, error: float, digits: int = 5) -> str:
    """A bare number, unless its error shows in its digits."""
    if value is not None and keeps_digits(value, error, digits):
        return format_number(value, digits)
    return format_approximate(value, error, digits)


def curves_table(project: Project, curves: Curves) -> Table:
    errors = curves.errors
    rows = [
        (
            format_exact(time),
            written_out(curves.P[i], curves.Q[i], errors.P[i]),
            written_out(curves.Q[i], curves.P[i], errors.P[i]),
            number_cell(curves.f[i], errors.f[i]),
            number_cell(curves.hazard[i], errors.hazard[i]),
        )
        for i, time in enumerate(curves.times)
    ]
    return Table([time_heading(project), *curve_headings(project).values()], rows, 0)


def plots(project: Project, curves: Sequence[tuple[str, Curves]]) -> dict[str, Plot]:
    x_label, x = time_heading(project), curves[0][1].times
    spans = [(phase_name(project, j), end) for j, end in enumerate(project.phase_ends)]
    return {
        key: Plot(x_label, heading, x, [(name, getattr(c, key)) for name, c in curves], spans=spans)
        for key, heading in curve_headings(project).items()
    }


def estimate_text(estimate: MonteCarloEstimate) -> str:
    def P(Q: float) -> str:
        return format_probability(1 - Q, Q, 5)

    low, high = estimate.interval
    percent = format_number(100 * CONFIDENCE)
    if not estimate.one_sided:
        result = _(
            "P ≈ {P}, between {low} and {high} with {percent} % confidence (two-sided).",
            P=P(estimate.Q),
            low=P(high),
            high=P(low),
            percent=percent,
        )
    else:
        bound = f"P ≤ {format_number(1 - low, 3)}" if low else f"Q ≤ {format_number(high, 3)}"
        result = _("{bound} with {percent} % confidence (one-sided).", bound=bound, percent=percent)
    run = _(
        "Trials: {trials}, failures: {failures}, seed: {seed}.",
        trials=estimate.trials,
        failures=estimate.failures,
        seed=estimate.seed,
    )
    return f"{_('Monte Carlo estimate, not exact:')} {result} {run}"


def cross_check(results: Results) -> str:
    """How the estimate stands to the exact result, where there are both."""
    if not results.estimate or not results.indices:
        return ""
    low, high = results.estimate.interval
    P = format_probability(results.indices.P, results.indices.Q)
    if results.indices.error:
        P = format_approximate_probability(
            results.indices.P, results.indices.Q, results.indices.error
        )
        return _("The calculation gives P = {P}.", P=P)
    if low <= results.indices.Q <= high:
        return _("The exact P = {P} lies within these bounds.", P=P)
    return _("The exact P = {P} lies outside these bounds, as it will for 1 seed in 20.", P=P)
