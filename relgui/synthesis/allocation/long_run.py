"""Allocation of an MTTF or a steady availability, neither of which belongs to the mission time.

A wearing unit's P at one time may be exactly 1 or 0, and then says nothing of its life. So mean
lives are allocated: a method shares out the cumulative hazard τ/T that each unit would have over a time τ
if its rate were constant, and each law is then stretched in time to its mean life T. The total is
sought at which the diagram, with its true laws, gives the target.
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
    AllocationProblem,
    Chances,
    CumulativeHazards,
    NothingToAllocate,
    cumulative_hazard_of,
    has_life,
)
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import complement, format_number, format_probability

# A method: for a task, the way from the system's cumulative hazard to those of its members.
Rule = Callable[[AllocationProblem], Callable[[float], CumulativeHazards]]

_MAX_CUMULATIVE_HAZARD = 5  # over τ; past it P is too small to share out
_PRECISION = 1e-9
_FAR = 50.0  # stands for the logarithm of an infinite shortfall


class MeanLives(NamedTuple):
    """`task.time` is τ, and a cumulative hazard is τ/T for all that has a life."""

    task: AllocationProblem
    cumulative_hazards: CumulativeHazards


class LongRunTarget:
    def __init__(self, task: AllocationProblem, value: float) -> None:
        self._task, self._value = task, value
        self._is_mttf = task.project.allocate_for == "mttf"
        self._lives = {
            e.id: mean_life(task, e)
            for e in task.elements
            if has_life(e) and e.id in task.predicted
        }

    def achieved(self, task: AllocationProblem, cumulative_hazards: CumulativeHazards) -> Chances:
        """The MTTF and 0, or K and 1 − K."""
        design = Analysis(with_mean_lives(task, cumulative_hazards), task.analysis.solved_structure)
        if not self._is_mttf:
            return steady_availability(design)
        if design.mttf is None and design.mttf_error:
            raise InputError(_("An MTTF cannot be allocated: its error is too large to tell."))
        if design.mttf is None:
            raise InputError(_("An MTTF cannot be allocated: no block's P depends on time."))
        return design.mttf, 0

    def allocate(self, method: str, rule: Rule) -> MeanLives:
        """τ is the mission time, unless P over it is too near 0 or 1 to work with."""
        mission = self._over(self._task.time)
        self._require_reachable(mission)
        if method == "minimum-effort":
            today = {element.id: mission.prediction(element) for element in mission.elements}
            if self._shortfall(self.achieved(mission, today)) <= 1:
                return MeanLives(mission, today)
        for time in self._times():
            task = self._over(time)
            predicted = [task.predicted[e.id] for e in task.free if e.id in self._lives]
            if method == "least-cost" and max(predicted, default=0) >= MAX_PREDICTED:
                continue
            if cumulative_hazards := self._search(task, rule(task)):
                return MeanLives(task, cumulative_hazards)
        raise InputError(_("This method finds no values that give the target. Try another."))

    def _times(self) -> Iterator[float]:
        yield self._task.time
        natural = self._value
        if not self._is_mttf:
            natural = min(mean_of(e.repair) for e in self._task.elements if e.repair)
        if 0 < natural < math.inf:
            power = math.floor(math.log10(natural))
            yield from (10.0 ** (power - step) for step in range(10))

    def _over(self, time: float) -> AllocationProblem:
        task = copy(self._task)
        task.time = time
        task.predicted = task.predicted | {id: time / life for id, life in self._lives.items()}
        task.locked = {id: task.predicted[id] for id in task.locked}
        return task

    def _search(
        self, task: AllocationProblem, required: Callable[[float], CumulativeHazards]
    ) -> CumulativeHazards | None:
        """The root in the logarithm of what the locked blocks leave. None if this τ has none."""
        from scipy.optimize import brentq

        floor = cumulative_hazard_of(task.best())
        if floor > 4 * _MAX_CUMULATIVE_HAZARD:
            return None

        @cache
        def excess(log_left: float) -> float:
            checkpoint()
            try:
                cumulative_hazards = required(floor + math.exp(log_left))
            except NothingToAllocate:  # so much would let every free block fail at once
                return _FAR
            shortfall = self._shortfall(self.achieved(task, cumulative_hazards))
            return min(math.log(shortfall), _FAR) if shortfall else -_FAR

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
        if any(cumulative_hazards[element.id] > _MAX_CUMULATIVE_HAZARD for element in task.free):
            return None
        return cumulative_hazards

    def _shortfall(self, achieved: Chances) -> float:
        """Above 1 where the target is missed."""
        value, rest = achieved
        if self._is_mttf:
            return self._value / value if value else math.inf
        return rest / complement(self._value) if self._value < 1 else math.inf

    def _require_reachable(self, task: AllocationProblem) -> None:
        """The index rises with every life, so perfect and failed blocks bound it."""
        any_design = self.achieved(task, {e.id: 1.0 for e in task.free} | task.locked)
        if math.isinf(any_design[0]):
            raise InputError(
                _("The MTTF is infinite whatever is allocated: the system may work for ever.")
            )
        lost = [] if self._is_mttf else [e for e in task.free if _fails_for_good(e)]
        failed = {e.id: Block(e.id, life=Fixed(p=0)) for e in task.free}
        perfect = {e.id: Block(e.id, life=Exponential(0)) for e in task.free}
        perfect |= {e.id: failed[e.id] for e in lost}
        if self._shortfall(self._bound(with_nodes(task.project, failed.values()))) <= 1:
            raise NothingToAllocate
        best = self._bound(with_nodes(task.project, perfect.values()))
        if self._shortfall(best) < 1:
            return
        limit = format_number(best[0], 7) if self._is_mttf else format_probability(*best)
        cause = ""
        if lost:
            cause = _(
                "Blocks that are never repaired are down in the long run: {blocks}.",
                blocks=listed(map(label, lost), 5),
            )
        task.refuse_target(limit, cause)

    def _bound(self, project: Project) -> Chances:
        """The index of a diagram in which it may be that nothing ages, or nothing is repaired."""
        analysis = Analysis(project, self._task.analysis.solved_structure)
        if self._is_mttf:
            return analysis.mttf or 0, 0
        availability = RepairAnalysis(analysis, steady_only=True).indices.availability
        assert availability  # the locked blocks have been solved once already
        return availability


def _fails_for_good(element: Element) -> bool:
    if isinstance(element, Block) and element.window and not element.storage_rate:
        return False
    return has_life(element) and not element.repair
