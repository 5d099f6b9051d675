"""A part's front: its designs that no other beats in P and in every resource.

Resources are counted beyond the least that each element takes, so they start from 0 in every part.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relgui.laws.base import Array
from relgui.synthesis.optimisation.choices import HAZARD, Effort, Picks
from relgui.synthesis.optimisation.dominance import beaten, unbeaten
from relgui.synthesis.optimisation.independent_parts import Formula
from relgui.synthesis.optimisation.vote_choice import vote_designs

_MAX_MEMBERS_UNAIDED = 5  # with more, the middles of boxes are poor designs
_FEW_BOXES = 300
_MAX_CLIMBS = 400
_MAX_VOTE_HAZARD = 10  # past it a vote's Q, by which its designs are compared, hides its P


@dataclass(frozen=True, eq=False)
class Front:
    """Points from the worst P to the best.

    A row of `sources` holds the point taken from each member's front or, for an element, its
    option.
    """

    points: Array
    sources: Picks
    members: Sequence["Front"] = ()
    element: int | None = None


@dataclass(frozen=True)
class FrontBounds:
    """`real` holds designs. Each design that matters is matched or beaten by a point of `ideal`."""

    real: Front
    ideal: Front

    @property
    def exact(self) -> bool:
        return self.real is self.ideal


@dataclass(frozen=True)
class Region:
    """Where the points that matter lie: within `most`, and priced at no more than `allowance`."""

    most: Array
    weights: Array
    allowance: float = math.inf

    def holds(self, points: Array) -> NDArray[np.bool_]:
        inside = (points <= self.most).all(axis=1)
        return np.asarray(inside & (points @ self.weights <= self.allowance))

    def at_any_hazard(self) -> "Region":
        """The region of a member whose failure the other members may make up for."""
        return Region(np.r_[self.most[:-1], math.inf], np.r_[self.weights[:-1], 0], self.allowance)


def element_front(element: int, points: Array) -> Front:
    options = unbeaten(points)[::-1]
    return Front(points[options], options[:, None], element=element)


def ideal_front(points: Array) -> Front:
    """A front of points that need not be designs."""
    return _front(points, np.zeros((len(points), 0), np.intp), ())


def whole_front(formula: Formula, members: Sequence[Front]) -> Front:
    """The front from every combination of the members' points."""
    sources = np.indices([len(member.points) for member in members]).reshape(len(members), -1).T
    return _front(_points(formula, members, sources), sources, members)


def options_of(fronts: Sequence[Front], rows: Picks, elements: int) -> Picks:
    """Each element's option, in the design that takes these rows of the fronts."""
    options = np.zeros(elements, np.intp)
    pending = list(zip(fronts, rows))
    while pending:
        front, row = pending.pop()
        if front.element is None:
            pending += zip(front.members, front.sources[row])
        else:
            options[front.element] = front.sources[row, 0]
    return options


class BoxSearch:
    """Branch and bound for the front within a region, where the combinations are too many to try.

    A box gives each member a range of its front. Its ideal point has the least resources of the
    ranges and the P of their best ends, so nothing in the box beats it. A box is halved until its
    ideal point is outside the region, is beaten by a design, or is a design.
    """

    def __init__(
        self, formula: Formula, members: Sequence[Front], region: Region, effort: Effort
    ) -> None:
        self._formula, self._members, self._region, self._effort = formula, members, region, effort
        self._columns = len(region.most)
        self._found = Front(np.zeros((0, self._columns)), np.zeros((0, len(members)), np.intp))

    def solve(self, room: int) -> FrontBounds:
        """`room` limits the boxes times the members. Boxes past it stay as ideal points."""
        if not all(len(member.points) for member in self._members):
            return FrontBounds(self._found, self._found)
        if (designs := self._vote_designs(room)) is not None:
            self._offer(designs)
            return FrontBounds(self._found, self._found)
        self._prepare()
        high = np.array([[len(member.points) - 1 for member in self._members]])
        low = np.zeros_like(high)
        self._offer(np.vstack([self._cheapest(), high]))
        if len(self._members) > _MAX_MEMBERS_UNAIDED:
            self._offer(self._climb())
        width = max(2, room // len(self._members))
        unsearched = [self._found.points[:0]]
        while len(low):
            low, high, ideal = self._promising(low, high)
            if self._effort.exhausted or (len(low) > width and not self._region.weights[HAZARD]):
                unsearched.append(ideal)
                break
            if len(low) > width:
                # Those that may be best at the prices go on, as they decide the system's bound.
                order = np.argsort(ideal @ self._region.weights, kind="stable")
                rest = ideal[order[width:]]
                unsearched.append(rest[unbeaten(rest)])
                low, high = low[order[:width]], high[order[:width]]
            low, high = self._halved(low, high)
            # A few hundred boxes are judged as quickly as two.
            while len(low) < min(width, _FEW_BOXES) and (low < high).any():
                low, high = self._halved(low, high)
        left = np.concatenate(unsearched)
        left = left[~beaten(left, self._found.points)]
        if not len(left):
            return FrontBounds(self._found, self._found)
        return FrontBounds(self._found, ideal_front(np.vstack([self._found.points, left])))

    def _vote_designs(self, room: int) -> Picks | None:
        """A vote of many members has too many boxes, and a quicker way of its own."""
        needed, members = self._formula.needed, [member.points for member in self._members]
        if not needed or len(members) <= _MAX_MEMBERS_UNAIDED:
            return None
        if self._evaluated(np.zeros((1, len(members)), np.intp))[0, HAZARD] > _MAX_VOTE_HAZARD:
            return None
        most = self._region.most[:-1]
        return vote_designs(members, needed, most, 16 * math.isqrt(room), self._effort)

    def _prepare(self) -> None:
        uses = [member.points[:, :-1] for member in self._members]
        self._minima = [_RangeMinima(own) for own in uses]
        self._least_onwards = [np.minimum.accumulate(own[::-1])[::-1] for own in uses]
        spans = np.minimum(self._region.most[:-1], sum(own.max(axis=0) for own in uses))
        scales = np.divide(1, spans, out=np.zeros(len(spans)), where=spans > 0)
        self._outlays = [own @ scales for own in uses]
        # Members that can change places need be tried in one order only.
        equal_with_expressions: dict[bytes, list[int]] = {}
        if self._formula.symmetric:
            for i, member in enumerate(self._members):
                equal_with_expressions.setdefault(member.points.tobytes(), []).append(i)
        self._twins = [places for places in equal_with_expressions.values() if len(places) > 1]

    def _promising(self, low: Picks, high: Picks) -> tuple[Picks, Picks, Array]:
        """The boxes that need halving, narrowed to what they can afford, and their ideal points."""
        for twins in self._twins:
            low[:, twins] = np.maximum.accumulate(low[:, twins], axis=1)
            high[:, twins[::-1]] = np.minimum.accumulate(high[:, twins[::-1]], axis=1)
        ordered = (low <= high).all(axis=1)
        low, high = low[ordered], high[ordered]
        least = [minima.over(low[:, i], high[:, i]) for i, minima in enumerate(self._minima)]
        uses = np.sum(least, axis=0)
        for i, onwards in enumerate(self._least_onwards):
            for column, spare in zip(onwards.T, (self._region.most[:-1] - uses + least[i]).T):
                high[:, i] = np.minimum(high[:, i], np.searchsorted(column, spare, "right") - 1)
        self._effort.spend(len(self._members) * (4000 + 5 * self._columns * len(low)))
        affordable = (low <= high).all(axis=1)
        low, high = low[affordable], high[affordable]
        ideal = np.c_[uses[affordable], self._evaluated(high)[:, HAZARD]]
        keep = self._region.holds(ideal)
        keep[keep] = ~beaten(ideal[keep], self._found.points)
        low, high, ideal = low[keep], high[keep], ideal[keep]
        self._offer((low + high) // 2)
        keep = (low < high).any(axis=1)
        return low[keep], high[keep], ideal[keep]

    def _halved(self, low: Picks, high: Picks) -> tuple[Picks, Picks]:
        """Each box is cut across the member whose range spans the most resources."""
        spans = [abs(own[high[:, i]] - own[low[:, i]]) for i, own in enumerate(self._outlays)]
        cut = np.arange(len(low)), np.where(low < high, np.transpose(spans), -1).argmax(axis=1)
        upper_low, lower_high = low.copy(), high.copy()
        lower_high[cut] = (low[cut] + high[cut]) // 2
        upper_low[cut] = lower_high[cut] + 1
        wide = (low < high).any(axis=1)
        return np.vstack([low, upper_low[wide]]), np.vstack([lower_high, high[wide]])

    def _cheapest(self) -> Picks:
        return np.array([outlay.argmin() for outlay in self._outlays])

    def _climb(self) -> Picks:
        """The designs on the path of the books' greedy rule: the greatest gain for the outlay."""
        sizes = [len(member.points) for member in self._members]
        starts, owners = np.cumsum([0, *sizes[:-1]]), np.arange(len(sizes)).repeat(sizes)
        points = np.concatenate([member.points for member in self._members])
        uses, outlays, Q = points[:, :-1], np.concatenate(self._outlays), -np.expm1(-points[:, -1])
        path = [starts + self._cheapest()]
        while len(path) < _MAX_CLIMBS and not self._effort.exhausted:
            self._effort.spend(3000 * self._formula.gates + 3 * self._formula.steps + 9 * len(Q))
            now = path[-1].copy()
            current = now[owners]
            gains = self._formula.significance(points[now, HAZARD])[owners] * (Q[current] - Q)
            gains /= np.maximum(outlays - outlays[current], 1e-12)
            spare = self._region.most[:-1] - uses[now].sum(axis=0)
            gains[(uses - uses[current] > spare).any(axis=1)] = 0
            best = np.maximum.reduceat(gains, starts)
            if best.max() <= 0:
                break
            # Among many members, several move at once.
            for member in np.argsort(-best, kind="stable")[: 1 + len(sizes) // 40]:
                move = starts[member] + gains[owners == member].argmax()
                extra = uses[move] - uses[now[member]]
                if best[member] > 0 and (extra <= spare).all():
                    now[member], spare = move, spare - extra
            path.append(now)
        return np.asarray(np.array(path) - starts)

    def _evaluated(self, sources: Picks) -> Array:
        per_row = self._formula.steps + 25 * self._columns
        self._effort.spend(10_000 + 700 * self._formula.gates + len(sources) * per_row)
        return _points(self._formula, self._members, sources)

    def _offer(self, sources: Picks) -> None:
        points = self._evaluated(sources)
        new = self._region.holds(points)
        new[new] = ~beaten(points[new], self._found.points)
        if new.any():
            points = np.vstack([self._found.points, points[new]])
            self._effort.spend(15 * points.size)
            sources = np.vstack([self._found.sources, sources[new]])
            self._found = _front(points, sources, self._members)


class _RangeMinima:
    """The least of each column over any range of rows, from a table of ranges of 2ᵏ rows."""

    def __init__(self, rows: Array) -> None:
        levels = [rows]
        while (half := 2 ** (len(levels) - 1)) * 2 <= len(rows):
            levels.append(np.minimum(levels[-1], np.roll(levels[-1], -half, axis=0)))
        self._table = np.array(levels)

    def over(self, low: Picks, high: Picks) -> Array:
        level = np.frexp(high - low + 1)[1] - 1
        first, last = self._table[level, low], self._table[level, high + 1 - 2**level]
        return np.asarray(np.minimum(first, last))


def _points(formula: Formula, members: Sequence[Front], sources: Picks) -> Array:
    taken = np.array([member.points[rows] for member, rows in zip(members, sources.T)])
    points = taken.sum(axis=0)
    if len(sources):
        points[:, HAZARD] = formula.hazard(taken[:, :, HAZARD].T)
    return np.asarray(points)


def _front(points: Array, sources: Picks, members: Sequence[Front]) -> Front:
    kept = unbeaten(points)[::-1]
    return Front(points[kept], sources[kept], members)
