"""The methods that hold for a series system only."""

import math
from typing import NamedTuple

from relgui.errors import InputError
from relgui.model.naming import refuse
from relgui.model.project import Element
from relgui.synthesis.allocation.problem import (
    AllocationProblem,
    CumulativeHazards,
    largest_scale,
    required_input,
    unit_counts,
)
from relgui.text.catalogue import _


class AgreeRequirements(NamedTuple):
    """Each cumulative hazard and each rate is over the block's own working time."""

    cumulative_hazards: CumulativeHazards
    rates: dict[str, float]


def require_series(problem: AllocationProblem, title: str) -> None:
    redundant = any(units.total != units.needed for units in map(unit_counts, problem.elements))
    if redundant or not problem.analysis.solved_structure.is_series:
        raise InputError(
            _(
                "“{method}” is for series systems only, and this diagram has redundancy.",
                method=title,
            )
        )


def minimum_effort(problem: AllocationProblem, allowed: float) -> CumulativeHazards:
    """Raise only the weakest blocks, all to one level."""
    units = {element.id: unit_counts(element).total for element in problem.free}
    predicted = {
        element.id: problem.prediction(element) * units[element.id] for element in problem.free
    }

    def total_at(level: float) -> float:
        return sum(problem.copies[id] * min(level, predicted[id]) for id in predicted)

    level = largest_scale(total_at, left_for_free_blocks(problem, allowed))
    if level is None:
        level = math.inf
    return {id: min(predicted[id], level) / units[id] for id in predicted}


def linear_prototype(problem: AllocationProblem, allowed: float) -> CumulativeHazards:
    """Allocate by the textbook rule qᵢ = Q*·q₀ᵢ/Σq₀, which errs on the safe side."""
    q0 = {element.id: 1 - required_input(element, "prototype") for element in problem.free}
    total = sum(units_in_system(problem, element) * q0[element.id] for element in problem.free) or 1
    allowed_Q = -math.expm1(-left_for_free_blocks(problem, allowed))
    return {id: abs(math.log1p(-allowed_Q * q / total)) for id, q in q0.items()}


def agree(problem: AllocationProblem, allowed: float) -> AgreeRequirements:
    """Allocate by AGREE's two formulas, Pᵢ = 1 − (1 − P*^(nᵢ/N))/ωᵢ and λᵢ = −nᵢ·ln P*/(N·ωᵢ·tᵢ).

    A block has nᵢ of the N parts, the importance ωᵢ and the working time tᵢ.
    """
    all_parts = sum(
        units_in_system(problem, element) * required_input(element, "parts")
        for element in problem.free
    )
    cumulative_hazards, rates = {}, {}
    for element in problem.free:
        parts, importance = required_input(element, "parts"), element.importance
        share = left_for_free_blocks(problem, allowed) * parts / all_parts
        q = -math.expm1(-share) / importance
        if q >= 1:
            refuse(
                element,
                _("Its importance is too low for AGREE: its required P would not be above 0."),
            )
        cumulative_hazards[element.id] = -math.log1p(-q)
        rates[element.id] = share / (importance * (element.working_time or problem.time))
    return AgreeRequirements(cumulative_hazards, rates)


def agree_check(problem: AllocationProblem, cumulative_hazards: CumulativeHazards) -> float:
    """Return the system's cumulative hazard in AGREE's own model, P = Π[1 − ωᵢ(1 − Pᵢ)]."""
    free = (
        -units_in_system(problem, element)
        * math.log1p(element.importance * math.expm1(-cumulative_hazards[element.id]))
        for element in problem.free
    )
    return math.fsum(free) - left_for_free_blocks(problem, 0)


def units_in_system(problem: AllocationProblem, element: Element) -> int:
    return problem.copies[element.id] * unit_counts(element).total


def left_for_free_blocks(problem: AllocationProblem, allowed: float) -> float:
    """Return what the locked blocks leave of the allowed cumulative hazard."""
    return allowed - math.fsum(
        units_in_system(problem, element) * problem.locked.get(element.id, 0)
        for element in problem.elements
    )
