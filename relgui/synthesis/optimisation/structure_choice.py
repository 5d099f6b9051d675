"""Choosing an option for each element of any structure.

The fronts of the parts are merged up to those that stand in series in the whole system, and one
point of each is chosen. A front too long to find whole is enclosed between real designs and ideal
points: the first give a design, the second a bound. The two narrow the region that matters in each
part, which is then searched again with more room.
"""

import math
from collections import ChainMap
from collections.abc import MutableMapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relgui.laws.base import Array
from relgui.progress import checkpoint
from relgui.synthesis.optimisation.box_search import BoxSearch
from relgui.synthesis.optimisation.choices import (
    HAZARD,
    ROUNDING,
    IndexArray,
    SearchBudget,
    SearchGoal,
    SearchOutcome,
    common_step,
    next_better,
)
from relgui.synthesis.optimisation.fronts import (
    FrontBounds,
    ParetoFront,
    SearchRegion,
    element_front,
    ideal_front,
    options_of,
    whole_front,
)
from relgui.synthesis.optimisation.independent_parts import IndependentPart
from relgui.synthesis.optimisation.series_choice import SeriesSearch

_COST = 0  # the column of the first resource, which `cheapest` makes least
_FEW_COMBINATIONS = 4096
_FIRST_ROOM = 1024
_MAX_ROOM = 4_000_000

_ExactFronts = MutableMapping[IndependentPart, FrontBounds]


class _SearchResult(NamedTuple):
    outcome: SearchOutcome
    totals: Array  # the point of the outcome's design


class StructureSearch:
    """`options` holds the points of each element, and `parts` stand in series."""

    def __init__(self, parts: Sequence[IndependentPart], options: Sequence[Array]) -> None:
        self._parts, self._elements = parts, len(options)
        floors = [np.r_[points[:, :-1].min(axis=0), 0] for points in options]
        extras = [points - floor for points, floor in zip(options, floors)]
        self._floor = np.sum(floors, axis=0)
        self._steps = [*map(common_step, np.concatenate(extras).T[:-1]), 0.0]
        # The fronts that are quickly found whole serve every goal.
        self._whole: dict[IndependentPart, FrontBounds] = {}
        self._sizes: dict[IndependentPart, int] = {}
        self._least_hazards: dict[IndependentPart, float] = {}
        for part in reversed(_top_down(parts)):
            checkpoint()
            self._sizes[part] = sum(self._sizes[member] for member in part.members) or 1
            members = [self._whole[member].real for member in part.members if member in self._whole]
            combinations = math.prod(len(member.points) for member in members)
            if part.element is not None:
                front = element_front(part.element, extras[part.element])
            elif len(members) == len(part.members) and combinations <= _FEW_COMBINATIONS:
                assert part.formula
                front = whole_front(part.formula, members)
            else:
                assert part.formula
                hazards = np.array([[self._least_hazards[member] for member in part.members]])
                self._least_hazards[part] = part.formula.hazard(hazards).item()
                continue
            self._whole[part] = FrontBounds(front, front)
            self._least_hazards[part] = front.points[-1, HAZARD]

    def most_reliable(self, limits: Array, budget: SearchBudget) -> SearchOutcome:
        """Seek the greatest P within limits on the resources. The bound is on −ln P."""
        goal = SearchGoal(HAZARD, np.r_[limits, math.inf] * ROUNDING - self._floor)
        return self._solve(goal, budget).outcome

    def cheapest(self, limits: Array, hazard: float, budget: SearchBudget) -> SearchOutcome:
        """Seek the least of the first resource for which −ln P is at most `hazard`.

        Of the designs that are as cheap, the most reliable is sought.
        """
        goal = SearchGoal(_COST, np.r_[limits, hazard] * ROUNDING - self._floor)
        outcome, totals = self._solve(goal, budget)
        picks = outcome.picks
        if picks is not None and not budget.exhausted:
            budget.allow(0.1)
            as_cheap = goal.capped(
                (totals[_COST] + self._floor[_COST]) * ROUNDING - self._floor[_COST]
            )
            better = SearchGoal(HAZARD, as_cheap.limits).capped(next_better(totals[HAZARD], 0))
            more_reliable = self._solve(better, budget).outcome
            if more_reliable.picks is not None:
                picks = more_reliable.picks
        if outcome.bound is None:
            return SearchOutcome(picks)
        return SearchOutcome(picks, outcome.bound + self._floor[_COST])

    def _solve(self, goal: SearchGoal, budget: SearchBudget) -> _SearchResult:
        """Search with ever more room. The goal tightens with each design that is found."""
        exact = dict(self._whole)
        regions = [SearchRegion(goal.limits, np.zeros(len(goal.limits)))] * len(self._parts)
        best, totals, bound, room = None, self._floor, 0.0, _FIRST_ROOM
        while (goal.limits >= 0).all():
            reach = 2 * math.sqrt(room / _FIRST_ROOM) * goal.limits[:-1] / self._elements
            fronts = [
                self._within_share(part, reach * self._sizes[part], region, room, exact, budget)
                for part, region in zip(self._parts, regions)
            ]
            real, ideal = [front.real for front in fronts], [front.ideal for front in fronts]
            if not all(len(front.points) for front in ideal):
                break
            is_exact = all(front.exact for front in fronts)
            outcome = SearchOutcome(None)
            if all(len(front.points) for front in real):
                search = SeriesSearch([front.points for front in real], goal, budget)
                outcome = search.solve() if is_exact else search.solve(room // 4)
            if outcome.picks is not None:
                best = options_of(real, outcome.picks, self._elements)
                totals = _totals(real, outcome.picks)
                goal = goal.capped(next_better(totals[goal.objective], self._steps[goal.objective]))
            if not is_exact:
                search = SeriesSearch([front.points for front in ideal], goal, budget)
                outcome = search.solve(room // 4)
                if outcome.bound is None and outcome.picks is not None:
                    outcome = SearchOutcome(None, _totals(ideal, outcome.picks)[goal.objective])
            if outcome.bound is None:
                break
            bound, room = max(bound, outcome.bound), room * 4
            if bound > goal.limits[goal.objective]:
                break
            if is_exact or budget.exhausted or room > _MAX_ROOM:
                return _SearchResult(SearchOutcome(best, bound), totals)
            regions = _regions(ideal, goal, search.weights)
        return _SearchResult(SearchOutcome(best), totals)

    def _within_share(
        self,
        top: IndependentPart,
        share: Array,
        region: SearchRegion,
        room: int,
        exact: _ExactFronts,
        budget: SearchBudget,
    ) -> FrontBounds:
        """One part of many seldom takes much of a limit, so it is searched within a share of it.

        One ideal point for each resource stands for all the designs that take more of that.
        """
        beyond = np.c_[np.diag(share), np.full(len(share), self._least_hazards[top])]
        beyond = beyond[np.isfinite(share) & (share < region.most[:-1])]
        beyond = beyond[region.holds(beyond)]
        if top in exact or not len(beyond):
            return self._bounds(top, region, room, exact, budget)
        near = replace(region, most=np.minimum(region.most, np.r_[share, math.inf]))
        bounds = self._bounds(top, near, room, ChainMap({}, exact), budget)
        return FrontBounds(bounds.real, ideal_front(np.vstack([bounds.ideal.points, beyond])))

    def _bounds(
        self,
        top: IndependentPart,
        region: SearchRegion,
        room: int,
        exact: _ExactFronts,
        budget: SearchBudget,
    ) -> FrontBounds:
        """A front that is exact in one region stays so, as the designs that matter only lessen."""
        pending, order = [(top, region)], []
        while pending:
            part, region = pending.pop()
            if part not in exact:
                assert part.formula
                order.append((part, part.formula, region))
                if not part.formula.in_series:
                    region = region.at_any_hazard()
                pending += [(member, region) for member in part.members]
        enclosed: dict[IndependentPart, FrontBounds] = {}
        for part, formula, region in reversed(order):
            members = [exact.get(member) or enclosed.pop(member) for member in part.members]
            bounds = BoxSearch(formula, [member.real for member in members], region, budget).solve(
                room
            )
            if not all(member.exact for member in members):
                optimistic = BoxSearch(
                    formula, [member.ideal for member in members], region, budget
                ).solve(room)
                bounds = FrontBounds(bounds.real, optimistic.ideal)
            if bounds.exact:
                exact[part] = bounds
            else:
                enclosed[part] = bounds
        return exact.get(top) or enclosed[top]


def _top_down(parts: Sequence[IndependentPart]) -> list[IndependentPart]:
    order = list(parts)
    for part in order:
        order += part.members
    return order


def _totals(fronts: Sequence[ParetoFront], rows: IndexArray) -> Array:
    return np.asarray(np.sum([front.points[row] for front, row in zip(fronts, rows)], axis=0))


def _regions(ideal: Sequence[ParetoFront], goal: SearchGoal, weights: Array) -> list[SearchRegion]:
    """Return each part's room in the limits, plain and priced, if the rest take their least."""
    least = np.array([front.points.min(axis=0) for front in ideal])
    priced = np.array([(front.points @ weights).min() for front in ideal])
    allowance = goal.limits[weights > 0] @ weights[weights > 0] * ROUNDING
    most = goal.limits - (least.sum(axis=0) - least)
    return [
        SearchRegion(own_most, weights, float(allowance - others))
        for own_most, others in zip(most, priced.sum() - priced)
    ]
