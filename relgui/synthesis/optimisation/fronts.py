"""A part's Pareto front holds its designs that no other beats in P and in every resource.

Resources are counted beyond the least that each element takes, so they start from 0 in every part.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relgui.laws.base import Array
from relgui.synthesis.optimisation.choices import HAZARD, IndexArray
from relgui.synthesis.optimisation.dominance import non_dominated
from relgui.synthesis.optimisation.independent_parts import PartFormula


@dataclass(frozen=True, eq=False)
class ParetoFront:
    """The points of a front run from the worst P to the best.

    A row of `sources` holds the point taken from each member's front or, for an element, its
    option.
    """

    points: Array
    sources: IndexArray
    members: Sequence["ParetoFront"] = ()
    element: int | None = None


@dataclass(frozen=True)
class FrontBounds:
    """`real` holds designs. Each design that matters is matched or beaten by a point of `ideal`."""

    real: ParetoFront
    ideal: ParetoFront

    @property
    def exact(self) -> bool:
        return self.real is self.ideal


@dataclass(frozen=True)
class SearchRegion:
    """The points that matter lie within `most`, and are priced at no more than `allowance`."""

    most: Array
    weights: Array
    allowance: float = math.inf

    def holds(self, points: Array) -> NDArray[np.bool_]:
        inside = (points <= self.most).all(axis=1)
        return np.asarray(inside & (points @ self.weights <= self.allowance))

    def at_any_hazard(self) -> "SearchRegion":
        """Return the region of a member whose failure the other members may make up for."""
        return SearchRegion(
            np.r_[self.most[:-1], math.inf], np.r_[self.weights[:-1], 0], self.allowance
        )


def element_front(element: int, points: Array) -> ParetoFront:
    options = non_dominated(points)[::-1]
    return ParetoFront(points[options], options[:, None], element=element)


def ideal_front(points: Array) -> ParetoFront:
    """Return the front of points that need not be designs."""
    return front_from(points, np.zeros((len(points), 0), np.intp), ())


def whole_front(formula: PartFormula, members: Sequence[ParetoFront]) -> ParetoFront:
    """Return the exact front, by trying every combination of the members' points."""
    sources = np.indices([len(member.points) for member in members]).reshape(len(members), -1).T
    return front_from(design_points(formula, members, sources), sources, members)


def options_of(fronts: Sequence[ParetoFront], rows: IndexArray, elements: int) -> IndexArray:
    """Return each element's option in the design that takes these rows of the fronts."""
    options = np.zeros(elements, np.intp)
    pending = list(zip(fronts, rows))
    while pending:
        front, row = pending.pop()
        if front.element is None:
            pending += zip(front.members, front.sources[row])
        else:
            options[front.element] = front.sources[row, 0]
    return options


def design_points(
    formula: PartFormula, members: Sequence[ParetoFront], sources: IndexArray
) -> Array:
    """Return the part's point for each row of `sources`, which takes one point of each member."""
    taken = np.array([member.points[rows] for member, rows in zip(members, sources.T)])
    points = taken.sum(axis=0)
    if len(sources):
        points[:, HAZARD] = formula.hazard(taken[:, :, HAZARD].T)
    return np.asarray(points)


def front_from(points: Array, sources: IndexArray, members: Sequence[ParetoFront]) -> ParetoFront:
    kept = non_dominated(points)[::-1]
    return ParetoFront(points[kept], sources[kept], members)
