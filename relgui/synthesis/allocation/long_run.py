"""Allocation of an MTTF or a steady availability, neither of which belongs to the mission time.

A wearing unit's P at one time may be exactly 1 or 0, and then says nothing of its life. So mean
lives are allocated: a method shares out the cumulative hazard τ/T that each unit would have over a
time τ if its rate were constant, and each law is then stretched in time to its mean life T. The
total is sought at which the diagram, with its true laws, gives the target.
"""

import math
from collections.abc import Callable, Iterator
from copy import copy
from functools import cache
from typing import NamedTuple

from relgui.analysis.analysis import Analysis
from relgui.analysis.repair import RepairAnalysis, mean_of, steady_availability
from relgui.errors import InputError
from relgui.laws import Exponential, Fixed
from relgui.model.edits import with_nodes
from relgui.model.naming import label
from relgui.model.project import Block, Element, Project
from relgui.progress import checkpoint
from relgui.synthesis.allocation.applying import mean_life, with_mean_lives
from relgui.synthesis.allocation.least_cost import MAX_PREDICTED
from relgui.synthesis.allocation.problem import (
    AchievedIndex,
    AllocationProblem,
    CumulativeHazards,
    NothingToAllocate,
    cumulative_hazard_of,
    has_life,
)
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import complement, format_number, format_probability

# For a problem, a rule gives the function from the system's cumulative hazard to its members'.
AllocationRule = Callable[[AllocationProblem], Callable[[float], CumulativeHazards]]

_MAX_CUMULATIVE_HAZARD = 5  # over τ; past it P is too small to share out
_PRECISION = 1e-9
_LOG_OF_INFINITY = 50.0  # stands for the logarithm of an infinite shortfall


class MeanLives(NamedTuple):
    """Here `problem.time` is τ, and the cumulative hazard of all that has a life is τ/T."""

    problem: AllocationProblem
    cumulative_hazards: CumulativeHazards


class LongRunTarget:
    def __init__(self, problem: AllocationProblem, target: float) -> None:
        self._problem, self._target = problem, target
        self._is_mttf = problem.kind == "mttf"
        self._lives = {
            element.id: mean_life(problem, element)
            for element in problem.elements
            if has_life(element) and element.id in problem.predicted
        }

    def achieved(
        self, problem: AllocationProblem, cumulative_hazards: CumulativeHazards
    ) -> AchievedIndex:
        """Return the MTTF or the steady availability of the design with these mean lives."""
        design = Analysis(
            with_mean_lives(problem, cumulative_hazards), problem.analysis.solved_structure
        )
        if not self._is_mttf:
            return AchievedIndex(*steady_availability(design))
        if design.mttf is None and design.mttf_error:
            raise InputError(_("An MTTF cannot be allocated: its error is too large to tell."))
        if design.mttf is None:
            raise InputError(_("An MTTF cannot be allocated: no block's P depends on time."))
        return AchievedIndex(design.mttf)

    def allocate(self, method: str, rule: AllocationRule) -> MeanLives:
        """Allocate over τ, the mission time unless P over it is too near 0 or 1 to work with."""
        mission = self._problem_over(self._problem.time)
        self._require_reachable(mission)
        if method == "minimum-effort":
            predictions = {element.id: mission.prediction(element) for element in mission.elements}
            if self._shortfall(self.achieved(mission, predictions)) <= 1:
                return MeanLives(mission, predictions)
        for time in self._times():
            problem = self._problem_over(time)
            predicted = [
                problem.predicted[element.id]
                for element in problem.free
                if element.id in self._lives
            ]
            if method == "least-cost" and max(predicted, default=0) >= MAX_PREDICTED:
                continue
            if cumulative_hazards := self._search(problem, rule(problem)):
                return MeanLives(problem, cumulative_hazards)
        raise InputError(_("This method finds no values that give the target. Try another."))

    def _times(self) -> Iterator[float]:
        """Yield the times τ to try: the mission, then ever smaller powers of ten."""
        yield self._problem.time
        time_scale = self._target
        if not self._is_mttf:
            time_scale = min(
                mean_of(element.repair) for element in self._problem.elements if element.repair
            )
        if 0 < time_scale < math.inf:
            power = math.floor(math.log10(time_scale))
            yield from (10.0 ** (power - step) for step in range(10))

    def _problem_over(self, time: float) -> AllocationProblem:
        problem = copy(self._problem)
        problem.time = time
        problem.predicted = problem.predicted | {
            id: time / life for id, life in self._lives.items()
        }
        problem.locked = {id: problem.predicted[id] for id in problem.locked}
        return problem

    def _search(
        self, problem: AllocationProblem, required: Callable[[float], CumulativeHazards]
    ) -> CumulativeHazards | None:
        """Return the cumulative hazards that just meet the target, or None if this τ has none.

        The root is sought in the logarithm of what the locked blocks leave.
        """
        from scipy.optimize import brentq

        floor = cumulative_hazard_of(problem.best_chances())
        if floor > 4 * _MAX_CUMULATIVE_HAZARD:
            return None

        @cache
        def excess(log_left: float) -> float:
            checkpoint()
            try:
                cumulative_hazards = required(floor + math.exp(log_left))
            except NothingToAllocate:  # so much would let every free block fail at once
                return _LOG_OF_INFINITY
            shortfall = self._shortfall(self.achieved(problem, cumulative_hazards))
            if shortfall == 0:
                return -_LOG_OF_INFINITY
            return min(math.log(shortfall), _LOG_OF_INFINITY)

        # Any less would be lost in rounding beside the floor.
        lowest = math.log(max(floor * 1e-7, 1e-250))
        low = high = math.log(_MAX_CUMULATIVE_HAZARD)
        step = 2
        while excess(low) > 0:
            if low == lowest:
                return None
            low, high, step = max(low - step, lowest), low, min(2 * step, 32)
        if low == high:
            return None
        # The step back keeps the error of the search on the safe side of the target.
        root = brentq(excess, low, high, xtol=_PRECISION) - 100 * _PRECISION
        if excess(root) > 0:
            return None
        cumulative_hazards = required(floor + math.exp(root))
        if any(cumulative_hazards[element.id] > _MAX_CUMULATIVE_HAZARD for element in problem.free):
            return None
        return cumulative_hazards

    def _shortfall(self, achieved: AchievedIndex) -> float:
        """Return T*/T or (1 − K)/(1 − K*), which is above 1 where the target is missed."""
        if self._is_mttf:
            if achieved.value == 0:
                return math.inf
            return self._target / achieved.value
        if self._target >= 1:
            return math.inf
        return achieved.chances.Q / complement(self._target)

    def _require_reachable(self, problem: AllocationProblem) -> None:
        """The index rises with every life, so perfect and failed blocks bound it."""
        any_design = self.achieved(
            problem, {element.id: 1.0 for element in problem.free} | problem.locked
        )
        if math.isinf(any_design.value):
            raise InputError(
                _("The MTTF is infinite whatever is allocated: the system may work for ever.")
            )
        never_repaired = []
        if not self._is_mttf:
            never_repaired = [element for element in problem.free if _fails_for_good(element)]
        failed = {element.id: Block(element.id, life=Fixed(p=0)) for element in problem.free}
        perfect = {element.id: Block(element.id, life=Exponential(0)) for element in problem.free}
        perfect |= {element.id: failed[element.id] for element in never_repaired}
        if self._shortfall(self._limiting_index(with_nodes(problem.project, failed.values()))) <= 1:
            raise NothingToAllocate
        best = self._limiting_index(with_nodes(problem.project, perfect.values()))
        if self._shortfall(best) < 1:
            return
        if self._is_mttf:
            problem.refuse_target(format_number(best.value, 7))
        cause = ""
        if never_repaired:
            cause = _(
                "Blocks that are never repaired are down in the long run: {blocks}.",
                blocks=listed(map(label, never_repaired), 5),
            )
        problem.refuse_target(format_probability(*best.chances), cause)

    def _limiting_index(self, project: Project) -> AchievedIndex:
        """Return the index of a diagram in which perhaps nothing ages, or nothing is repaired."""
        analysis = Analysis(project, self._problem.analysis.solved_structure)
        if self._is_mttf:
            return AchievedIndex(analysis.mttf or 0)
        availability = RepairAnalysis(analysis, steady_only=True).indices.availability
        assert availability  # the locked blocks have been solved once already
        return AchievedIndex(*availability)


def _fails_for_good(element: Element) -> bool:
    if isinstance(element, Block) and element.window and not element.storage_rate:
        return False
    return has_life(element) and not element.repair
