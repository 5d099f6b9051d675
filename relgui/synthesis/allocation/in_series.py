"""The methods that hold for a series system only."""

import math

from relgui.errors import InputError
from relgui.model.naming import refuse
from relgui.model.project import Element
from relgui.synthesis.allocation.problem import (
    AllocationProblem,
    CumulativeHazards,
    largest_scale,
    needed,
    units_of,
)
from relgui.text.catalogue import _


def require_series(task: AllocationProblem, title: str) -> None:
    redundant = any(count != need for count, need in map(units_of, task.elements))
    if redundant or not task.analysis.solved_structure.is_series:
        raise InputError(
            _(
                "“{method}” is for series systems only, and this diagram has redundancy.",
                method=title,
            )
        )


def minimum_effort(task: AllocationProblem, allowed: float) -> CumulativeHazards:
    """Raise only the weakest blocks, all to one level."""
    now = {e.id: task.prediction(e) * units_of(e)[0] for e in task.free}
    level = largest_scale(
        lambda x: sum(task.copies[id] * min(x, now[id]) for id in now), _left(task, allowed)
    )
    return {
        e.id: min(now[e.id], math.inf if level is None else level) / units_of(e)[0]
        for e in task.free
    }


def linear_prototype(task: AllocationProblem, allowed: float) -> CumulativeHazards:
    """The books' qᵢ = Q*·q₀ᵢ/Σq₀. It errs on the safe side."""
    q0 = {e.id: 1 - needed(e, "prototype") for e in task.free}
    total = sum(_units(task, e) * q0[e.id] for e in task.free) or 1
    return {
        id: abs(math.log1p(math.expm1(-_left(task, allowed)) * q / total)) for id, q in q0.items()
    }


def agree(task: AllocationProblem, allowed: float) -> tuple[CumulativeHazards, dict[str, float]]:
    """The cumulative hazards over each block's own working time, and the rates, by AGREE's two formulas."""
    modules = sum(_units(task, e) * needed(e, "parts") for e in task.free)
    cumulative_hazards, rates = {}, {}
    for element in task.free:
        share, importance = (
            _left(task, allowed) * needed(element, "parts") / modules,
            element.importance,
        )
        q = -math.expm1(-share) / importance
        if q >= 1:
            refuse(
                element,
                _("Its importance is too low for AGREE: its required P would not be above 0."),
            )
        cumulative_hazards[element.id] = -math.log1p(-q)
        rates[element.id] = share / (importance * (element.working_time or task.time))
    return cumulative_hazards, rates


def agree_check(task: AllocationProblem, cumulative_hazards: CumulativeHazards) -> float:
    """The cumulative hazard of Π[1 − ωᵢ(1 − Pᵢ)]."""
    free = (
        -_units(task, e) * math.log1p(e.importance * math.expm1(-cumulative_hazards[e.id]))
        for e in task.free
    )
    return math.fsum(free) - _left(task, 0)


def _units(task: AllocationProblem, element: Element) -> int:
    return task.copies[element.id] * units_of(element)[0]


def _left(task: AllocationProblem, allowed: float) -> float:
    """What the locked blocks leave for the others."""
    return allowed - math.fsum(_units(task, e) * task.locked.get(e.id, 0) for e in task.elements)
