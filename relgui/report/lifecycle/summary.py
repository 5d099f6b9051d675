"""The answer of a simulated life cycle, how it was found, and what it could not tell."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from relgui.analysis.results import Results, needs_simulation
from relgui.lifecycle.estimates import CONFIDENCE, LEAST_RUNS_SEEN, Estimate
from relgui.model.project import Project
from relgui.report.results.tables import time_text
from relgui.text.approximate import format_approximate, format_approximate_probability
from relgui.text.catalogue import _
from relgui.text.numbers import complement, format_number, localised
from relgui.text.units import format_time

if TYPE_CHECKING:  # a project with no life cycle need not load it
    from relgui.lifecycle.results import LifeCycleResults


_MOST_PLACES = 8


def simulated_answer(results: Results, if_kept: bool = False) -> LifeCycleResults | None:
    """Return the life cycle, if it is set up and the project's question has no exact answer."""
    if results.analysis and needs_simulation(results, results.analysis):
        return life_cycle_of(results.project, if_kept)
    return None


def life_cycle_of(project: Project, if_kept: bool = False) -> LifeCycleResults | None:
    """Return None unless it is set up. With `if_kept` nothing is simulated now."""
    if project.lifecycle is None or not project.mission_time:
        return None
    from relgui.lifecycle.simulation import kept_life_cycles, life_cycles

    found = (kept_life_cycles if if_kept else life_cycles)([project], project.lifecycle)
    return found[0] if found else None


def estimate_cell(estimate: Estimate) -> str:
    """Write a value with the wider side of its interval, or say how seldom it was seen."""
    if not estimate.is_told:
        return _("too rare to tell") if estimate.seen else _("not seen")
    value, margin = estimate.value, estimate.margin
    if margin <= 1e-9 * abs(value):
        return format_amount(value)
    places = 1 - math.floor(math.log10(margin))
    if places > _MOST_PLACES:
        return format_approximate(value, margin)
    return f"{_in_full(value, places)} ± {_in_full(margin, places)}"


def _in_full(value: float, places: int) -> str:
    """A value and its margin have the same places, and no power of ten."""
    text = f"{round(value, places) + 0.0:_.{max(places, 0)}f}".replace("-", "−")
    return localised(text.replace("_", "\N{NO-BREAK SPACE}" if abs(value) >= 1e4 else ""))


def format_amount(value: float) -> str:
    if 1e4 <= abs(value) < 1e15:
        return _in_full(value, 0)
    return format_number(value + 0.0, 6)


def share_left_cell(lost: Estimate) -> str:
    """Write 1 less a share that is lost, such as an availability."""
    if lost.is_told and lost.margin < 10.0 ** (1 - _MOST_PLACES):
        return format_approximate_probability(1 - lost.value, lost.value, lost.margin)
    return estimate_cell(lost.complement())


def life_cycle_headline(results: LifeCycleResults) -> list[str]:
    project, lost = results.plant.project, results.unavailability
    if not lost.is_told:
        return [_("too few outages were seen to tell the availability")]
    if project.asks_safety:
        return [f"PFDavg = {estimate_cell(lost)}"]
    downtime = estimate_cell(lost.times(results.mission))
    return [
        _("mean availability {value}", value=share_left_cell(lost)),
        _("downtime {downtime}", downtime=format_time(downtime, project.time_unit)),
    ]


def life_cycle_findings(results: LifeCycleResults) -> Iterator[str]:
    values, project = life_cycle_headline(results), results.plant.project
    if (lost := results.lost_output) and lost.is_told:
        values.append(_("mean output {value}", value=share_left_cell(lost)))
    if results.has_costs and results.cost.is_told:
        values.append(_("cost {value}", value=estimate_cell(results.cost)))
    time = time_text(project, project.mission_time)
    yield _("Simulated over the first {time}: {values}.", time=time, values="; ".join(values))


def meets_availability(results: LifeCycleResults, target: float) -> bool | None:
    """Return None if the target lies within the confidence interval."""
    lost, allowed = results.unavailability, complement(target)
    if (lost.high if lost.is_told else results.most_unavailability) <= allowed:
        return True
    return False if lost.low > allowed else None


def method_notes(results: LifeCycleResults) -> Iterator[str]:
    project, settings = results.plant.project, results.settings
    yield _(
        "Simulated, not exact. Runs: {runs}, each of {time} from all sound; seed {seed}. Each ± is "
        "a {percent} % confidence interval. What was seen in fewer than {n} runs is too rare "
        "to tell.",
        runs=results.runs,
        time=time_text(project, project.mission_time),
        seed=settings.seed,
        percent=format_number(100 * CONFIDENCE),
        n=LEAST_RUNS_SEEN,
    )
    if not results.unavailability.is_told:
        yield _(
            "Too few outages were seen to tell. Runs with one: {seen}. All that follows is that "
            "the mean unavailability is below {bound}. Take more runs.",
            seen=results.unavailability.seen,
            bound=format_number(1.05 * results.most_unavailability, 2),
        )
    elif settings.precision:
        percents = {
            "asked": format_number(100 * settings.precision),
            "reached": format_number(100 * results.reached_precision, 2),
        }
        if results.reached_precision <= settings.precision:
            yield _("The downtime is known to ±{reached} %; ±{asked} % was asked.", **percents)
        else:
            yield _("The runs ended at ±{reached} %, short of the ±{asked} % asked.", **percents)
    if results.plant.why_no_output:
        yield results.plant.why_no_output
    if not results.is_compiled:
        yield _(
            "Numba is not installed, so the simulation is hundreds of times slower than with it."
        )
    if project.phases:
        yield _("A mission in phases that has failed stays down.")
