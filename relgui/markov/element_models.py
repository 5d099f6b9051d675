"""Blocks and standby groups as machines, for constant rates."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from relgui.markov.state_graph import Move, Rate, StateModel
from relgui.model.project import Standby, Unit

Counts = tuple[int, ...]
Roster = tuple[Counts, Counts]


@dataclass(frozen=True)
class IdenticalUnitsModel(StateModel):
    """Identical units that all work. The state is the number that have failed."""

    id: str
    count: int
    need: int
    rate: float
    repair_rate: float = 0
    crews: int | None = None
    start = 0

    def moves(self, failed: int) -> Iterator[Move]:
        yield failed + 1, Rate(self.count - failed, "λ", self.id, self.rate)
        yield failed - 1, Rate(min(failed, self.crews or failed), "μ", self.id, self.repair_rate)

    def works(self, failed: int) -> bool:
        return self.count - failed >= self.need

    def label(self, failed: int) -> str:
        return _counted(self.id, self.count - failed)


@dataclass(frozen=True)
class _Kind:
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
        self._kinds = _kinds(group)
        self.start: Roster = (
            tuple(k.active for k in self._kinds),
            tuple(k.spare for k in self._kinds),
        )
        self._places = sum(self.start[0])

    def works(self, state: Roster) -> bool:
        return sum(state[0]) == self._places

    def label(self, state: Roster) -> str:
        active, waiting = (
            ", ".join(_counted(kind.id, n) for kind, n in zip(self._kinds, counts) if n)
            for counts in state
        )
        return f"{active} ({waiting})" if waiting else active

    def moves(self, state: Roster) -> Iterator[Move]:
        active, waiting = state
        crews = self._group.crews or sum(k.active + k.spare for k in self._kinds)
        for i, kind in enumerate(self._kinds):
            if active[i]:
                for after, chance in self._changeovers(_plus(active, i, -1), waiting):
                    yield after, Rate(active[i] * chance, "λ", kind.id, kind.rate)
            if waiting[i]:
                symbol = "λ" if kind.idle_rate == kind.rate else "ν"
                yield (
                    (active, _plus(waiting, i, -1)),
                    Rate(waiting[i], symbol, kind.id, kind.idle_rate),
                )
            if busy := min(crews, kind.active + kind.spare - active[i] - waiting[i]):
                crews -= busy
                back = (
                    (active, _plus(waiting, i, 1))
                    if self.works(state)
                    else (_plus(active, i, 1), waiting)
                )
                yield back, Rate(busy, "μ", self._group.id, self._repair_rate)

    def _changeovers(self, active: Counts, waiting: Counts) -> Iterator[tuple[Roster, float]]:
        """A failed changeover loses its spare. With a switch for each, the next spare is tried."""
        switch, chance = self._group.switch, 1.0
        while chance and (i := next((i for i, n in enumerate(waiting) if n), None)) is not None:
            waiting = _plus(waiting, i, -1)
            yield (_plus(active, i, 1), waiting), chance * switch
            chance *= self._group.switch_fails
            if self._group.switching == "shared":
                break
        yield (active, waiting), chance


def has_constant_rates(group: Standby) -> bool:
    laws = (law for unit in group.units for law in (unit.life, unit.idle) if law)
    return all(law.constant_rate is not None for law in laws)


def _kinds(group: Standby) -> list[_Kind]:
    def rates(unit: Unit) -> tuple[float, float]:
        return (unit.life and unit.life.constant_rate) or 0, (
            unit.idle and unit.idle.constant_rate
        ) or 0

    # A unit that began at work waits, after repair, as hot or as cold as the first spare does.
    first, first_idle = rates(group.spares[0]) if group.spares else (0, 0)
    kinds: list[_Kind] = []
    for place, unit in enumerate(group.units):
        rate, idle = rates(unit)
        active = unit.count * (place < len(group.active))
        if active and not unit.idle and first:
            idle = first_idle if rate == first else rate * (first_idle / first)
        if kinds and (kinds[-1].rate, kinds[-1].idle_rate) == (rate, idle):
            last = kinds.pop()
        else:
            last = _Kind(unit.id, rate, idle, 0, 0)
        kinds.append(
            replace(last, active=last.active + active, spare=last.spare + unit.count - active)
        )
    return kinds


def _plus(counts: Counts, index: int, change: int) -> Counts:
    return (*counts[:index], counts[index] + change, *counts[index + 1 :])


def _counted(id: str, count: int) -> str:
    return f"{id}×{count}" if count > 1 else id * count
