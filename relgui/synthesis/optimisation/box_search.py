"""Branch and bound finds a part's front where the combinations are too many to try."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relgui.laws.base import Array
from relgui.synthesis.optimisation.choices import HAZARD, IndexArray, SearchBudget
from relgui.synthesis.optimisation.dominance import dominated, non_dominated
from relgui.synthesis.optimisation.fronts import (
    FrontBounds,
    ParetoFront,
    SearchRegion,
    design_points,
    front_from,
    ideal_front,
)
from relgui.synthesis.optimisation.independent_parts import PartFormula
from relgui.synthesis.optimisation.vote_choice import vote_designs

_MAX_MEMBERS_UNAIDED = 5  # with more, the middles of boxes are poor designs
_FEW_BOXES = 300
_MAX_GREEDY_STEPS = 400
_MAX_VOTE_HAZARD = 10  # past it a vote's Q, by which its designs are compared, hides its P


class _Boxes(NamedTuple):
    """Each row is a box, and holds the first and the last point taken of each member's front."""

    low: IndexArray
    high: IndexArray


class _PromisingBoxes(NamedTuple):
    low: IndexArray
    high: IndexArray
    ideal_points: Array


class BoxSearch:
    """The search finds the front within a region by branch and bound.

    A box gives each member a range of its front. Its ideal point has the least resources of the
    ranges and the P of their best ends, so nothing in the box beats it. A box is halved until its
    ideal point is outside the region, is beaten by a design, or is a design.
    """

    def __init__(
        self,
        formula: PartFormula,
        members: Sequence[ParetoFront],
        region: SearchRegion,
        budget: SearchBudget,
    ) -> None:
        self._formula, self._members, self._region, self._budget = formula, members, region, budget
        self._columns = len(region.most)
        self._front_so_far = ParetoFront(
            np.zeros((0, self._columns)), np.zeros((0, len(members)), np.intp)
        )

    def solve(self, room: int) -> FrontBounds:
        """`room` limits the boxes times the members. Boxes past it stay as ideal points."""
        if not all(len(member.points) for member in self._members):
            return FrontBounds(self._front_so_far, self._front_so_far)
        designs = self._vote_designs(room)
        if designs is not None:
            self._offer(designs)
            return FrontBounds(self._front_so_far, self._front_so_far)
        self._prepare()
        high = np.array([[len(member.points) - 1 for member in self._members]])
        low = np.zeros_like(high)
        self._offer(np.vstack([self._cheapest(), high]))
        if len(self._members) > _MAX_MEMBERS_UNAIDED:
            self._offer(self._greedy_path())
        width = max(2, room // len(self._members))
        unsearched = [self._front_so_far.points[:0]]
        while len(low):
            low, high, ideal = self._promising(low, high)
            if self._budget.exhausted or (len(low) > width and not self._region.weights[HAZARD]):
                unsearched.append(ideal)
                break
            if len(low) > width:
                # Those that may be best at the prices go on, as they decide the system's bound.
                order = np.argsort(ideal @ self._region.weights, kind="stable")
                rest = ideal[order[width:]]
                unsearched.append(rest[non_dominated(rest)])
                low, high = low[order[:width]], high[order[:width]]
            low, high = self._halved(low, high)
            # A few hundred boxes are judged as quickly as two.
            while len(low) < min(width, _FEW_BOXES) and (low < high).any():
                low, high = self._halved(low, high)
        unresolved = np.concatenate(unsearched)
        unresolved = unresolved[~dominated(unresolved, self._front_so_far.points)]
        if not len(unresolved):
            return FrontBounds(self._front_so_far, self._front_so_far)
        return FrontBounds(
            self._front_so_far, ideal_front(np.vstack([self._front_so_far.points, unresolved]))
        )

    def _vote_designs(self, room: int) -> IndexArray | None:
        """A vote of many members has too many boxes, and a quicker way of its own."""
        needed, members = self._formula.needed, [member.points for member in self._members]
        if not needed or len(members) <= _MAX_MEMBERS_UNAIDED:
            return None
        if self._evaluated(np.zeros((1, len(members)), np.intp))[0, HAZARD] > _MAX_VOTE_HAZARD:
            return None
        most = self._region.most[:-1]
        return vote_designs(members, needed, most, 16 * math.isqrt(room), self._budget)

    def _prepare(self) -> None:
        uses = [member.points[:, :-1] for member in self._members]
        self._minima = [_RangeMinima(use) for use in uses]
        self._least_onwards = [np.minimum.accumulate(use[::-1])[::-1] for use in uses]
        spans = np.minimum(self._region.most[:-1], sum(use.max(axis=0) for use in uses))
        scales = np.divide(1, spans, out=np.zeros(len(spans)), where=spans > 0)
        self._outlays = [use @ scales for use in uses]
        # Members that can change places need be tried in one order only.
        members_by_front: dict[bytes, list[int]] = {}
        if self._formula.symmetric:
            for i, member in enumerate(self._members):
                members_by_front.setdefault(member.points.tobytes(), []).append(i)
        self._interchangeable = [places for places in members_by_front.values() if len(places) > 1]

    def _promising(self, low: IndexArray, high: IndexArray) -> _PromisingBoxes:
        """Return the boxes that need halving, narrowed to what they can afford."""
        for places in self._interchangeable:
            low[:, places] = np.maximum.accumulate(low[:, places], axis=1)
            high[:, places[::-1]] = np.minimum.accumulate(high[:, places[::-1]], axis=1)
        ordered = (low <= high).all(axis=1)
        low, high = low[ordered], high[ordered]
        least = [minima.over(low[:, i], high[:, i]) for i, minima in enumerate(self._minima)]
        uses = np.sum(least, axis=0)
        for i, onwards in enumerate(self._least_onwards):
            for column, spare in zip(onwards.T, (self._region.most[:-1] - uses + least[i]).T):
                high[:, i] = np.minimum(high[:, i], np.searchsorted(column, spare, "right") - 1)
        self._budget.spend(len(self._members) * (4000 + 5 * self._columns * len(low)))
        affordable = (low <= high).all(axis=1)
        low, high = low[affordable], high[affordable]
        ideal = np.c_[uses[affordable], self._evaluated(high)[:, HAZARD]]
        keep = self._region.holds(ideal)
        keep[keep] = ~dominated(ideal[keep], self._front_so_far.points)
        low, high, ideal = low[keep], high[keep], ideal[keep]
        self._offer((low + high) // 2)
        keep = (low < high).any(axis=1)
        return _PromisingBoxes(low[keep], high[keep], ideal[keep])

    def _halved(self, low: IndexArray, high: IndexArray) -> _Boxes:
        """Each box is cut across the member whose range spans the most resources."""
        spans = [abs(use[high[:, i]] - use[low[:, i]]) for i, use in enumerate(self._outlays)]
        cut = np.arange(len(low)), np.where(low < high, np.transpose(spans), -1).argmax(axis=1)
        upper_low, lower_high = low.copy(), high.copy()
        lower_high[cut] = (low[cut] + high[cut]) // 2
        upper_low[cut] = lower_high[cut] + 1
        wide = (low < high).any(axis=1)
        return _Boxes(np.vstack([low, upper_low[wide]]), np.vstack([lower_high, high[wide]]))

    def _cheapest(self) -> IndexArray:
        return np.array([outlay.argmin() for outlay in self._outlays])

    def _greedy_path(self) -> IndexArray:
        """Return the designs on the path of the greedy rule: the greatest gain for the outlay."""
        sizes = [len(member.points) for member in self._members]
        starts, owners = np.cumsum([0, *sizes[:-1]]), np.arange(len(sizes)).repeat(sizes)
        points = np.concatenate([member.points for member in self._members])
        uses, outlays, Q = (
            points[:, :-1],
            np.concatenate(self._outlays),
            -np.expm1(-points[:, HAZARD]),
        )
        path = [starts + self._cheapest()]
        while len(path) < _MAX_GREEDY_STEPS and not self._budget.exhausted:
            self._budget.spend(3000 * self._formula.gates + 3 * self._formula.steps + 9 * len(Q))
            design = path[-1].copy()
            current = design[owners]
            gains = self._formula.significance(points[design, HAZARD])[owners] * (Q[current] - Q)
            gains /= np.maximum(outlays - outlays[current], 1e-12)
            spare = self._region.most[:-1] - uses[design].sum(axis=0)
            gains[(uses - uses[current] > spare).any(axis=1)] = 0
            best = np.maximum.reduceat(gains, starts)
            if best.max() <= 0:
                break
            # Among many members, several move at once.
            for member in np.argsort(-best, kind="stable")[: 1 + len(sizes) // 40]:
                move = starts[member] + gains[owners == member].argmax()
                extra = uses[move] - uses[design[member]]
                if best[member] > 0 and (extra <= spare).all():
                    design[member], spare = move, spare - extra
            path.append(design)
        return np.asarray(np.array(path) - starts)

    def _evaluated(self, sources: IndexArray) -> Array:
        per_row = self._formula.steps + 25 * self._columns
        self._budget.spend(10_000 + 700 * self._formula.gates + len(sources) * per_row)
        return design_points(self._formula, self._members, sources)

    def _offer(self, sources: IndexArray) -> None:
        """Add to the front those of these designs that lie in the region and are not dominated."""
        points = self._evaluated(sources)
        new = self._region.holds(points)
        new[new] = ~dominated(points[new], self._front_so_far.points)
        if new.any():
            points = np.vstack([self._front_so_far.points, points[new]])
            self._budget.spend(15 * points.size)
            sources = np.vstack([self._front_so_far.sources, sources[new]])
            self._front_so_far = front_from(points, sources, self._members)


class _RangeMinima:
    """A table of the ranges of 2ᵏ rows gives the least of each column over any range of rows."""

    def __init__(self, rows: Array) -> None:
        levels = [rows]
        half = 1
        while 2 * half <= len(rows):
            levels.append(np.minimum(levels[-1], np.roll(levels[-1], -half, axis=0)))
            half *= 2
        self._table = np.array(levels)

    def over(self, low: IndexArray, high: IndexArray) -> Array:
        level = np.frexp(high - low + 1)[1] - 1
        first, last = self._table[level, low], self._table[level, high + 1 - 2**level]
        return np.asarray(np.minimum(first, last))
