"""Identical units share a load, so each failure raises the hazard of the survivors.

After j failures the next one comes at the rate (n − j)·kⱼ·λ(t). With the unit's cumulative hazard
H(t) for a clock, those rates are constant. So the block's P(t) is that of a chain of states at the
time H(t), exactly and for any law.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import ClassVar

import numpy as np

from relgui.laws.base import Array, LifeDistribution
from relgui.laws.derived import DerivedLaw
from relgui.markov.chain import MarkovChain
from relgui.markov.state_graph import StateModel, Transition, TransitionRate, explore_states
from relgui.text.catalogue import N_
from relgui.value import ReliabilityValue

_ENDLESS = 1e12  # stands for an infinite cumulative hazard


def stage_rates(count: int, need: int, factors: Sequence[float]) -> tuple[float, ...]:
    """Return (n − j)·kⱼ for each number j of failures that the block survives.

    The last factor holds for all further failures.
    """
    loads = [1.0, *factors]
    return tuple((count - j) * loads[min(j, len(factors))] for j in range(count - need + 1))


class SharedLoad(DerivedLaw, frozen=True):
    unit: LifeDistribution
    rates: tuple[float, ...]

    title: ClassVar[str] = N_("units that share a load")

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        P, Q, f = _chain(self.rates).value(self._clock(t), density)
        if f is not None:
            f = f * np.where(P > 0, self.unit.hazard(t), 0)
        return ReliabilityValue(P, Q, f)

    def cumulative_hazard(self, t: Array) -> Array:
        clock = self._clock(t)
        return np.where(clock < _ENDLESS, _chain(self.rates).cumulative_hazard(clock), np.inf)

    def hazard(self, t: Array) -> Array:
        return _chain(self.rates).hazard(self._clock(t)) * self.unit.hazard(t)

    def time_scales(self) -> list[float]:
        scales = self.unit.time_scales()
        return [*scales, *(t / min(1, *self.rates) for t in scales)]

    def _clock(self, t: Array) -> Array:
        return np.minimum(self.unit.cumulative_hazard(t), _ENDLESS)


class _FailuresInTurn(StateModel):
    """A state is the number of units that have failed."""

    start = 0

    def __init__(self, rates: tuple[float, ...]) -> None:
        self._rates = rates

    def moves(self, state: int) -> Iterator[Transition]:
        yield state + 1, TransitionRate(self._rates[state], "λ", "", 1)

    def works(self, state: int) -> bool:
        return state < len(self._rates)

    def label(self, state: int) -> str:
        return str(state)


@lru_cache(maxsize=256)
def _chain(rates: tuple[float, ...]) -> MarkovChain:
    graph = explore_states(_FailuresInTurn(rates), absorbing=True)
    assert graph
    return MarkovChain(graph)
