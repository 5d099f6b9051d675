"""These are the state models of blocks and standby groups whose rates are constant."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relgui.laws.base import Array
from relgui.markov.chain import MarkovChain
from relgui.markov.state_graph import StateModel, Transition, TransitionRate, explore_states
from relgui.model.project import Standby, Unit

Counts = tuple[int, ...]


class StandbyState(NamedTuple):
    """These are the numbers of sound units of each kind that are at work, and that wait."""

    active: Counts
    waiting: Counts


class _UnitRates(NamedTuple):
    working: float
    idle: float


@dataclass(frozen=True)
class IdenticalUnitsModel(StateModel):
    """The units are identical and all work. The state is the number that have failed."""

    id: str
    count: int
    need: int
    rate: float
    repair_rate: float = 0
    crews: int | None = None
    start = 0

    def moves(self, failed: int) -> Iterator[Transition]:
        yield failed + 1, TransitionRate(self.count - failed, "λ", self.id, self.rate)
        yield (
            failed - 1,
            TransitionRate(min(failed, self.crews or failed), "μ", self.id, self.repair_rate),
        )

    def works(self, failed: int) -> bool:
        return self.count - failed >= self.need

    def label(self, failed: int) -> str:
        return _label_with_count(self.id, self.count - failed)

    def steady_share(self, failed: int) -> float:
        return float(self.steady_shares[failed])

    @cached_property
    def steady_shares(self) -> Array:
        """In the long run, the flows between each number of failed units and the next are equal."""
        if not self.rate:
            return np.eye(1, self.count + 1)[0]
        if not self.repair_rate:
            return np.eye(1, self.count + 1, self.count)[0]
        failed = np.arange(self.count)
        in_repair = np.minimum(failed + 1, self.crews or self.count)
        ratios = (self.count - failed) * self.rate / (in_repair * self.repair_rate)
        logs = np.append(0, np.log(ratios).cumsum())
        shares = np.exp(logs - logs.max())
        return shares / shares.sum()


@dataclass(frozen=True)
class UnitKind:
    """Of these identical units, so many begin `active` and so many as `spare`."""

    id: str
    rate: float
    idle_rate: float
    active: int
    spare: int


class StandbyModel(StateModel):
    """The state is how many units of each kind are at work, and how many wait.

    Identical units that follow each other are one kind. Crews take failed units in listed order.
    A repaired unit fills an empty place, or else waits.
    """

    def __init__(self, group: Standby, repair_rate: float = 0) -> None:
        self._group, self._repair_rate = group, repair_rate
        self.kinds = unit_kinds(group)
        self.start: StandbyState = StandbyState(
            active=tuple(kind.active for kind in self.kinds),
            waiting=tuple(kind.spare for kind in self.kinds),
        )
        self._places, self._needed = group.places, group.needed

    def works(self, state: StandbyState) -> bool:
        return sum(state.active) >= self._needed

    def units_down(self, state: StandbyState) -> int:
        return self._places + sum(self.start.waiting) - sum(state.active) - sum(state.waiting)

    def steady_share(self, state: StandbyState) -> float:
        assert self.steady_shares
        return self.steady_shares[state]

    @cached_property
    def steady_shares(self) -> dict[StandbyState, float] | None:
        """These are the long-run probabilities of the states, or None if there are too many."""
        graph = explore_states(self, absorbing=False)
        if graph is None:
            return None
        chain = MarkovChain(graph)
        if self._repair_rate:
            return dict(zip(graph.states, chain.steady_shares.tolist()))
        long_after = np.array([1e3 * max(chain.time_scales(), default=0)])
        return dict(zip(graph.states, chain.probabilities(long_after)[:, 0].tolist()))

    def label(self, state: StandbyState) -> str:
        active, waiting = self._listed(state.active), self._listed(state.waiting)
        if waiting:
            return f"{active} ({waiting})"
        return active

    def moves(self, state: StandbyState) -> Iterator[Transition]:
        active, waiting = state
        free_crews = self._group.crews or sum(kind.active + kind.spare for kind in self.kinds)
        for i, kind in enumerate(self.kinds):
            if active[i]:
                for after, chance in self.changeovers(with_change(active, i, -1), waiting):
                    yield after, TransitionRate(active[i] * chance, "λ", kind.id, kind.rate)
            if waiting[i]:
                symbol = "λ" if kind.idle_rate == kind.rate else "ν"
                after = StandbyState(active, with_change(waiting, i, -1))
                yield after, TransitionRate(waiting[i], symbol, kind.id, kind.idle_rate)
            failed = kind.active + kind.spare - active[i] - waiting[i]
            in_repair = min(free_crews, failed)
            if in_repair:
                free_crews -= in_repair
                after = self.after_repair(state, i)
                yield after, TransitionRate(in_repair, "μ", self._group.id, self._repair_rate)

    def after_repair(self, state: StandbyState, kind: int) -> StandbyState:
        if sum(state.active) == self._places:
            return StandbyState(state.active, with_change(state.waiting, kind, 1))
        return StandbyState(with_change(state.active, kind, 1), state.waiting)

    def _listed(self, counts: Counts) -> str:
        kinds = zip(self.kinds, counts)
        return ", ".join(_label_with_count(kind.id, count) for kind, count in kinds if count)

    def changeovers(self, active: Counts, waiting: Counts) -> Iterator[tuple[StandbyState, float]]:
        """Yield each state that may follow the failure of a working unit, with its probability.

        A failed changeover loses its spare. With a switch for each, the next spare is tried. With a
        shared one, the place stays empty.
        """
        chance = 1.0
        while chance and any(waiting):
            next_kind = next(i for i, count in enumerate(waiting) if count)
            waiting = with_change(waiting, next_kind, -1)
            switched = StandbyState(with_change(active, next_kind, 1), waiting)
            yield switched, chance * self._group.switch
            chance *= self._group.switch_fails
            if self._group.switching == "shared":
                break
        yield StandbyState(active, waiting), chance


def has_constant_rates(group: Standby) -> bool:
    laws = (law for unit in group.units for law in (unit.life, unit.idle) if law)
    return all(law.constant_rate is not None for law in laws)


def _unit_rates(unit: Unit) -> _UnitRates:
    """A missing law counts as the rate 0."""
    working = unit.life.constant_rate if unit.life else None
    idle = unit.idle.constant_rate if unit.idle else None
    return _UnitRates(working or 0, idle or 0)


def unit_kinds(group: Standby) -> list[UnitKind]:
    first_spare = _UnitRates(0, 0)
    if group.spares:
        first_spare = _unit_rates(group.spares[0])
    kinds: list[UnitKind] = []
    for place, unit in enumerate(group.units):
        rate, idle_rate = _unit_rates(unit)
        begins_active = place < len(group.active)
        # A unit that began at work waits, after repair, as hot or as cold as the first spare does.
        if begins_active and not unit.idle and first_spare.working:
            if rate == first_spare.working:
                idle_rate = first_spare.idle
            else:
                idle_rate = rate * (first_spare.idle / first_spare.working)
        if kinds and (kinds[-1].rate, kinds[-1].idle_rate) == (rate, idle_rate):
            kind = kinds.pop()
        else:
            kind = UnitKind(unit.id, rate, idle_rate, active=0, spare=0)
        if begins_active:
            kinds.append(replace(kind, active=kind.active + unit.count))
        else:
            kinds.append(replace(kind, spare=kind.spare + unit.count))
    return kinds


def with_change(counts: Counts, index: int, change: int) -> Counts:
    return (*counts[:index], counts[index] + change, *counts[index + 1 :])


def _label_with_count(id: str, count: int) -> str:
    if count > 1:
        return f"{id}×{count}"
    if count == 1:
        return id
    return ""
