"""Choosing one point at each stage of a series, where every column adds up.

Dynamic programming keeps the partial choices that no other beats and whose Lagrangian bound is
below the best total so far. It runs with ever more room. What it has to drop for want of room
gives the outcome's bound, so a run that drops nothing is a proof.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relgui.laws.base import Array
from relgui.synthesis.optimisation.choices import (
    IndexArray,
    SearchBudget,
    SearchGoal,
    SearchOutcome,
    common_step,
    next_better,
)
from relgui.synthesis.optimisation.dominance import non_dominated
from relgui.synthesis.optimisation.relaxation import LagrangianRelaxation, nearby_prices

_FIRST_WIDTH = 64
_MAX_WIDTH = 300_000
_MAX_CANDIDATES = 2_000_000
_BATCH = 2000


@dataclass(frozen=True)
class _StageChoices:
    """Each partial choice kept at a stage continues an `earlier` one with one of the `options`."""

    stage: int
    earlier: IndexArray
    options: IndexArray


class SeriesSearch:
    """Each stage is an array of points, and has at least one.

    After `solve`, `weights` holds the relaxation's price of each column, and 1 for the objective.
    """

    def __init__(self, stages: Sequence[Array], goal: SearchGoal, budget: SearchBudget) -> None:
        self._budget = budget
        sizes = [len(stage) for stage in stages]
        self._first_rows = np.cumsum([0, *sizes[:-1]])
        stage_of = np.arange(len(sizes)).repeat(sizes)
        points = np.concatenate(stages)
        # From here on only what an option takes beyond its stage's least counts.
        least = np.minimum.reduceat(points, self._first_rows)
        points = points - least[stage_of]
        steps = [*map(common_step, points.T[:-1]), 0.0]
        slack = np.array(list(map(_usable_slack, goal.limits - least.sum(axis=0), steps)))
        self._rows = np.flatnonzero((points <= slack).all(axis=1))
        self._stages, points = stage_of[self._rows], points[self._rows]
        self._possible = len(np.unique(self._stages)) == len(sizes)

        self._values, self._step = points[:, goal.objective], steps[goal.objective]
        self._floor = float(least[:, goal.objective].sum())
        most = np.zeros(least.shape)
        np.maximum.at(most, self._stages, points)
        self._ceiling = min(slack[goal.objective], 2 * most[:, goal.objective].sum() + 1e-300)
        self._binding = (most.sum(axis=0) > slack) & (slack > 0)
        self._binding[goal.objective] = False
        self._slack = slack[self._binding]
        self._shares = points[:, self._binding] / self._slack
        self._best: IndexArray | None = None
        self.weights = np.eye(len(slack))[goal.objective]

    def solve(self, max_width: int = _MAX_WIDTH) -> SearchOutcome:
        if not self._possible:
            return SearchOutcome(None)
        relaxation = LagrangianRelaxation(self._values, self._shares, self._stages, self._budget)
        prices = relaxation.best_prices()
        self.weights[self._binding] = prices / self._slack
        price_rows = nearby_prices(prices)
        for row in price_rows:
            self._offer(relaxation.cheapest(row))
        priced = relaxation.priced(prices)
        # An option's penalty is what taking it adds to the relaxation's bound.
        penalties = priced - priced[relaxation.cheapest(prices)][self._stages]
        bound = root_bound = relaxation.bound(prices)
        ordered = np.sort(penalties[penalties > 0])
        width = _FIRST_WIDTH
        while bound <= self._ceiling:
            open_options = penalties <= self._ceiling - root_bound
            if width < len(ordered) and width < max_width:
                open_options &= penalties <= ordered[width]
            left_out = root_bound + penalties[~open_options].min(initial=math.inf)
            dropped = self._sweep(np.flatnonzero(open_options), penalties, price_rows, width)
            bound = max(bound, min(left_out, dropped))
            if self._budget.exhausted or width >= max_width:
                break
            width *= 4
        picks = None
        if self._best is not None:
            picks = self._rows[self._best] - self._first_rows
        if bound > self._ceiling:
            return SearchOutcome(picks)
        if self._step:
            bound = math.ceil(bound / self._step - 1e-6) * self._step
        return SearchOutcome(picks, self._floor + max(bound, 0))

    def _offer(self, chosen: IndexArray) -> None:
        value = float(self._values[chosen].sum())
        if value <= self._ceiling and (self._shares[chosen].sum(axis=0) <= 1).all():
            self._best = chosen
            total = self._floor + value
            self._ceiling = value - max(total - next_better(total, self._step), math.ulp(0))

    def _sweep(self, options: IndexArray, penalties: Array, price_rows: Array, width: int) -> float:
        """Search among these options, and return the least bound of what had no room."""
        starts = np.flatnonzero(np.diff(self._stages[options], prepend=-1))
        ends = np.r_[starts[1:], len(options)]
        chosen = options[starts]
        by_stage = {i: options[starts[i] : ends[i]] for i in np.flatnonzero(ends - starts > 1)}
        order = sorted(by_stage, key=lambda i: -self._urgency(by_stage[i], penalties))
        points = np.c_[self._shares, self._values]
        weights = np.c_[price_rows, np.ones(len(price_rows))].T
        rests = [-price_rows.sum(axis=1)]
        for stage in reversed(order):
            rests.append(rests[-1] + (points[by_stage[stage]] @ weights).min(axis=0))
        states = points[chosen[ends - starts == 1]].sum(axis=0, keepdims=True)
        rests.pop()
        trail: list[_StageChoices] = []
        dropped = math.inf
        for stage in order:
            stage_options, rest = by_stage[stage], rests.pop()
            states = (states[:, None] + points[stage_options]).reshape(-1, points.shape[1])
            self._budget.spend(15_000 + 5 * len(states))
            hopeful = states @ weights[:, 0] + rest[0] <= self._ceiling
            kept = np.flatnonzero(hopeful & (states[:, :-1] <= 1).all(axis=1))
            bounds = self._bounds(states[kept], weights, rest)
            kept, bounds = kept[bounds <= self._ceiling], bounds[bounds <= self._ceiling]
            if not len(kept):
                return dropped
            self._budget.spend(20 * states.shape[1] * len(kept))
            front = non_dominated(states[kept])
            room = width
            if self._budget.exhausted:
                room = _FIRST_WIDTH
            if len(trail) + 1 < len(order):
                room = min(room, 1 + _MAX_CANDIDATES // len(by_stage[order[len(trail) + 1]]))
                if len(front) > room:
                    front = front[np.argsort(bounds[front], kind="stable")]
                    dropped, front = min(dropped, bounds[front[room]]), front[:room]
            earlier, taken = np.divmod(kept[front], len(stage_options))
            trail.append(_StageChoices(int(stage), earlier, stage_options[taken]))
            states = states[kept[front]]
        state = states[:, -1].argmin()
        for choices in reversed(trail):
            chosen[choices.stage], state = choices.options[state], choices.earlier[state]
        self._offer(chosen)
        return dropped

    def _urgency(self, options: IndexArray, penalties: Array) -> float:
        """Clear choices go first, so that partial choices multiply late.

        So do coarse ones, since the bound is tight only where fine steps can fill what is left.
        """
        first, second = options[np.argsort(penalties[options], kind="stable")[:2]]
        return float(penalties[second] + 0.2 * abs(self._values[first] - self._values[second]))

    def _bounds(self, states: Array, weights: Array, rest: Array) -> Array:
        """Return the best Lagrangian bound on each partial choice, over the rows of prices."""
        bounds = np.empty(len(states))
        for start in range(0, len(states), _BATCH):
            batch = states[start : start + _BATCH]
            self._budget.spend(len(batch) * (10 + len(rest) / 3))
            bounds[start : start + _BATCH] = (batch @ weights + rest).max(axis=1)
        return bounds


def _usable_slack(slack: float, step: float) -> float:
    """Return as much of the slack as multiples of the step can fill, which tightens every bound."""
    if not step or not 0 <= slack < 1e12 * step:
        return slack
    steps = math.floor(slack / step + 1e-6)
    return min(slack, (steps + 1e-10 * (steps + 1)) * step)
