"""Choosing one option at each stage: the least Q within limits, or the least cost for a Q."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relgui.laws.base import Array

Picks = NDArray[np.intp]

ROUNDING = 1 + 1e-12  # so that 0.1 + 0.2 fits within 0.3


@dataclass(frozen=True)
class Stage:
    """A row for each option. `uses` has a column for each resource, cost first."""

    p: Array
    q: Array
    uses: Array


@dataclass(frozen=True)
class Outcome:
    """`bound` is a Q, or a cost, that no choice beats; None where the picks are proven best."""

    picks: Picks | None
    bound: float | None = None


def usage(stages: Sequence[Stage], picks: Picks) -> Array:
    return sum((stage.uses[picks[..., i]] for i, stage in enumerate(stages)), np.zeros(1))


def fits(used: Array, limits: Array) -> NDArray[np.bool_]:
    return np.asarray((used <= limits * ROUNDING).all(axis=-1))
