"""Where an answer is simulated, both revisions are, so that like is set against like.

A mean over the mission, from all sound, is another quantity than a steady value.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from msgspec.structs import replace

from relgui.analysis.revisions.comparison import RevisionComparison, SolvedRevision
from relgui.errors import InputError
from relgui.report.lifecycle.summary import (
    estimate_cell,
    life_cycle_of,
    method_notes,
    share_left_cell,
    simulated_answer,
)
from relgui.report.results.tables import time_text
from relgui.report.revisions.wording import notes_of_both
from relgui.text.catalogue import _
from relgui.text.numbers import NO_VALUE
from relgui.text.units import format_time

if TYPE_CHECKING:  # a project with no life cycle need not load it
    from relgui.lifecycle.results import LifeCycleResults


def is_simulated(revision: SolvedRevision) -> bool:
    return any(simulated_answer(each) for each in revision.results.values())


def simulated_pair(comparison: RevisionComparison) -> list[LifeCycleResults | None]:
    """A revision with no settings of the life cycle takes the other's."""
    sides = comparison.before, comparison.after
    if not any(is_simulated(each) or _is_checked_by_simulation(each) for each in sides):
        return [None, None]
    settings = comparison.after.project.lifecycle or comparison.before.project.lifecycle
    found: list[LifeCycleResults | None] = []
    for project in (each.own.project for each in sides):
        try:
            found.append(life_cycle_of(replace(project, lifecycle=project.lifecycle or settings)))
        except InputError:
            found.append(None)
    return found


def _is_checked_by_simulation(revision: SolvedRevision) -> bool:
    """A steady K does not settle the target if planned stops may fall together."""
    project, repair = revision.project, revision.own.repair
    is_asked = project.lifecycle and project.target_availability
    return bool(is_asked and repair and repair.may_stop_together)


def simulated_headline(comparison: RevisionComparison) -> str:
    """It is empty unless both are told, over the same time. Intervals that overlap tell nothing."""
    old, new = simulated_pair(comparison)
    earlier, later = comparison.found.before, comparison.found.after
    if not old or not new or comparison.question == "mission":
        return ""
    if earlier.time_unit != later.time_unit or not math.isclose(
        earlier.mission_time, later.mission_time
    ):
        return ""
    before, after = old.unavailability, new.unavailability
    if not before.is_told or not after.is_told:
        return ""
    if after.low > before.high:
        judgement = _("worse")
    elif after.high < before.low:
        judgement = _("better")
    else:
        judgement = _("the same within the error")
    (title, old_text), (_title, new_text) = (_index_cell(comparison, each) for each in (old, new))
    return f"{title}: {old_text} → {new_text}, {judgement}."


def simulated_cells(
    comparison: RevisionComparison, results: LifeCycleResults
) -> Iterator[tuple[str, str]]:
    project, lost = results.plant.project, results.unavailability
    yield _("Simulated over the first"), time_text(project, project.mission_time)
    yield _index_cell(comparison, results)
    if comparison.question != "safety":
        downtime = format_time(estimate_cell(lost.times(results.mission)), project.time_unit)
        yield _("Downtime in that time, simulated"), downtime if lost.is_told else NO_VALUE


def _index_cell(comparison: RevisionComparison, results: LifeCycleResults) -> tuple[str, str]:
    if comparison.question == "safety":
        return _("PFDavg, simulated"), estimate_cell(results.unavailability)
    return _("Mean availability, simulated"), share_left_cell(results.unavailability)


def simulated_notes(comparison: RevisionComparison) -> Iterator[str]:
    pair = simulated_pair(comparison)
    old, new = (list(method_notes(each)) if each else [] for each in pair)
    yield from notes_of_both(old, new)
    if any(pair) and any(each.own.long_run for each in (comparison.before, comparison.after)):
        yield _("A steady value and a mean over the mission are different quantities.")
