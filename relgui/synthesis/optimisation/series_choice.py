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
    Effort,
    Goal,
    Outcome,
    Picks,
    common_step,
    next_better,
)
from relgui.synthesis.optimisation.dominance import unbeaten
from relgui.synthesis.optimisation.relaxation import Relaxation, nearby_prices

_FIRST_WIDTH = 64
_MAX_WIDTH = 300_000
_MAX_CANDIDATES = 2_000_000
_BATCH = 2000


@dataclass(frozen=True)
class _Move:
    """For each partial choice kept at a stage, the one that it continues and the option taken."""

    stage: int
    earlier: Picks
    options: Picks


class SeriesSearch:
    """Each stage is an array of points, and has at least one.

    After `solve`, `weights` holds the relaxation's price of each column, and 1 for the objective.
    """

    def __init__(self, stages: Sequence[Array], goal: Goal, effort: Effort) -> None:
        self._effort = effort
        sizes = [len(stage) for stage in stages]
        self._first_rows = np.cumsum([0, *sizes[:-1]])
        stage_of = np.arange(len(sizes)).repeat(sizes)
        points = np.concatenate(stages)
        # From here on only what an option takes beyond its stage's least counts.
        least = np.minimum.reduceat(points, self._first_rows)
        points = points - least[stage_of]
        steps = [*map(common_step, points.T[:-1]), 0.0]
        slack = np.array(list(map(_usable, goal.limits - least.sum(axis=0), steps)))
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
        self._best: Picks | None = None
        self.weights = np.eye(len(slack))[goal.objective]

    def solve(self, max_width: int = _MAX_WIDTH) -> Outcome:
        if not self._possible:
            return Outcome(None)
        relaxation = Relaxation(self._values, self._shares, self._stages, self._effort)
        prices = relaxation.best_prices()
        self.weights[self._binding] = prices / self._slack
        price_rows = nearby_prices(prices)
        for row in price_rows:
            self._offer(relaxation.cheapest(row))
        priced = relaxation.priced(prices)
        # An option's penalty is what taking it adds to the relaxation's bound.
        penalties = priced - priced[relaxation.cheapest(prices)][self._stages]
        bound = root = relaxation.bound(prices)
        ordered = np.sort(penalties[penalties > 0])
        width = _FIRST_WIDTH
        while bound <= self._ceiling:
            open_options = penalties <= self._ceiling - root
            if width < len(ordered) and width < max_width:
                open_options &= penalties <= ordered[width]
            left_out = root + penalties[~open_options].min(initial=math.inf)
            dropped = self._sweep(np.flatnonzero(open_options), penalties, price_rows, width)
            bound = max(bound, min(left_out, dropped))
            if self._effort.exhausted or width >= max_width:
                break
            width *= 4
        picks = None
        if self._best is not None:
            picks = self._rows[self._best] - self._first_rows
        if bound > self._ceiling:
            return Outcome(picks)
        if self._step:
            bound = math.ceil(bound / self._step - 1e-6) * self._step
        return Outcome(picks, self._floor + max(bound, 0))

    def _offer(self, chosen: Picks) -> None:
        value = float(self._values[chosen].sum())
        if value <= self._ceiling and (self._shares[chosen].sum(axis=0) <= 1).all():
            self._best = chosen
            total = self._floor + value
            self._ceiling = value - max(total - next_better(total, self._step), math.ulp(0))

    def _sweep(self, options: Picks, penalties: Array, price_rows: Array, width: int) -> float:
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
        trail: list[_Move] = []
        dropped = math.inf
        for stage in order:
            own, rest = by_stage[stage], rests.pop()
            states = (states[:, None] + points[own]).reshape(-1, points.shape[1])
            self._effort.spend(15_000 + 5 * len(states))
            hopeful = states @ weights[:, 0] + rest[0] <= self._ceiling
            kept = np.flatnonzero(hopeful & (states[:, :-1] <= 1).all(axis=1))
            bounds = self._bounds(states[kept], weights, rest)
            kept, bounds = kept[bounds <= self._ceiling], bounds[bounds <= self._ceiling]
            if not len(kept):
                return dropped
            self._effort.spend(20 * states.shape[1] * len(kept))
            front = unbeaten(states[kept])
            room = width
            if self._effort.exhausted:
                room = _FIRST_WIDTH
            if len(trail) + 1 < len(order):
                room = min(room, 1 + _MAX_CANDIDATES // len(by_stage[order[len(trail) + 1]]))
                if len(front) > room:
                    front = front[np.argsort(bounds[front], kind="stable")]
                    dropped, front = min(dropped, bounds[front[room]]), front[:room]
            earlier, taken = np.divmod(kept[front], len(own))
            trail.append(_Move(int(stage), earlier, own[taken]))
            states = states[kept[front]]
        state = states[:, -1].argmin()
        for move in reversed(trail):
            chosen[move.stage], state = move.options[state], move.earlier[state]
        self._offer(chosen)
        return dropped

    def _urgency(self, options: Picks, penalties: Array) -> float:
        """Clear choices go first, so that partial choices multiply late.

        So do coarse ones, since the bound is tight only where fine steps can fill what is left.
        """
        first, second = options[np.argsort(penalties[options], kind="stable")[:2]]
        return float(penalties[second] + 0.2 * abs(self._values[first] - self._values[second]))

    def _bounds(self, states: Array, weights: Array, rest: Array) -> Array:
        """The best of the Lagrangian bounds on each partial choice, over the rows of prices."""
        bounds = np.empty(len(states))
        for start in range(0, len(states), _BATCH):
            batch = states[start : start + _BATCH]
            self._effort.spend(len(batch) * (10 + len(rest) / 3))
            bounds[start : start + _BATCH] = (batch @ weights + rest).max(axis=1)
        return bounds


def _usable(slack: float, step: float) -> float:
    """As much of the slack as multiples of the step can fill, which tightens every bound."""
    if not step or not 0 <= slack < 1e12 * step:
        return slack
    steps = math.floor(slack / step + 1e-6)
    return min(slack, (steps + 1e-10 * (steps + 1)) * step)
