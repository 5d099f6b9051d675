"""Blocks that share crews, spares or a stop make one state model, which holds their queue.

A failed unit first waits for a spare, then for a crew, and is then repaired. Both queues go by
priority and then in order of failure, and a crew finishes what it began.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from relgui.markov.element_models import StandbyModel, StandbyState, with_change
from relgui.markov.state_graph import StateModel, Transition, TransitionRate
from relgui.model.project import Standby

# This symbol marks the end of a repair whose rate is not constant. Its `unit` is the member.
ANY_LAW = "G"


class MaintainedMember(NamedTuple):
    """A block is a `group` with no spares. `crews` and `store` are places in the plan's lists.

    Crews that are the group's own take its units `in_listed_order`.
    """

    group: Standby
    crews: int
    store: int | None
    in_listed_order: bool


class StockLevel(NamedTuple):
    stock: int
    delivery_rate: float


class MaintenancePlan(NamedTuple):
    members: tuple[MaintainedMember, ...]
    crew_counts: tuple[int, ...]
    stores: tuple[StockLevel, ...]


class JobStage(IntEnum):
    IN_REPAIR = 0
    WAITS_FOR_CREW = 1
    WAITS_FOR_SPARE = 2


class RepairJob(NamedTuple):
    member: int
    kind: int
    stage: JobStage


class PlantState(NamedTuple):
    """`changeovers` counts those under way in each member, and `on_order` each store's spares."""

    units: tuple[StandbyState, ...]
    changeovers: tuple[int, ...]
    jobs: tuple[RepairJob, ...]
    on_order: tuple[int, ...]


class MaintenanceModel(StateModel):
    """`structure` says whether the whole works with some members down.

    If it `stops`, nothing fails while it does not.
    """

    def __init__(
        self, plan: MaintenancePlan, structure: Callable[[tuple[int, ...]], bool], stops: bool
    ) -> None:
        self._plan, self._structure, self._stops = plan, cache(structure), stops
        self._groups = [member.group for member in plan.members]
        self._models = [StandbyModel(group) for group in self._groups]
        self._needed = [group.needed for group in self._groups]
        self.start: PlantState = PlantState(
            tuple(model.start for model in self._models),
            (0,) * len(plan.members),
            (),
            (0,) * len(plan.stores),
        )

    def works(self, state: PlantState) -> bool:
        units = enumerate(zip(state.units, self._needed))
        return self._structure(tuple(i for i, (own, need) in units if sum(own.active) < need))

    def moves(self, state: PlantState) -> Iterator[Transition]:
        if not self._stops or self.works(state):
            for member in range(len(self._groups)):
                yield from self._failures(state, member)
        for member, under_way in enumerate(state.changeovers):
            if under_way:
                yield from self._changeover_ends(state, member)
        for place, job in enumerate(state.jobs):
            if job.stage == JobStage.IN_REPAIR:
                yield self._repair_end(state, place)
        for store, on_order in enumerate(state.on_order):
            if on_order:
                rate = self._plan.stores[store].delivery_rate
                yield self._after_delivery(state, store), TransitionRate(on_order, "δ", "", rate)

    def _failures(self, state: PlantState, member: int) -> Iterator[Transition]:
        model, (active, waiting) = self._models[member], state.units[member]
        for i, kind in enumerate(model.kinds):
            if active[i] and kind.rate:
                fewer = with_change(active, i, -1)
                outcomes = [(StandbyState(fewer, waiting), 1.0)]
                begun = int(self._groups[member].switch_time is not None)
                if not begun:
                    outcomes = list(model.changeovers(fewer, waiting))
                for units, chance in outcomes:
                    after = self._changed(state, member, units, begun, failed_kind=i)
                    yield after, TransitionRate(active[i] * chance, "λ", kind.id, kind.rate)
            if waiting[i] and kind.idle_rate:
                units = StandbyState(active, with_change(waiting, i, -1))
                rate = TransitionRate(waiting[i], "ν", kind.id, kind.idle_rate)
                yield self._changed(state, member, units), rate

    def _changeover_ends(self, state: PlantState, member: int) -> Iterator[Transition]:
        law = self._groups[member].switch_time
        assert law and law.constant_rate
        for units, chance in self._models[member].changeovers(*state.units[member]):
            rate = TransitionRate(state.changeovers[member] * chance, "γ", "", law.constant_rate)
            yield self._changed(state, member, units, -1), rate

    def _repair_end(self, state: PlantState, place: int) -> Transition:
        member, kind, _stage = state.jobs[place]
        units = self._models[member].after_repair(state.units[member], kind)
        done = state._replace(jobs=state.jobs[:place] + state.jobs[place + 1 :])
        law = self._groups[member].repair
        assert law
        rate = TransitionRate(1, ANY_LAW, str(member), 1)
        if law.constant_rate:
            rate = TransitionRate(1, "μ", str(member), law.constant_rate)
        return self._changed(done, member, units), rate

    def _after_delivery(self, state: PlantState, store: int) -> PlantState:
        jobs = list(state.jobs)
        for place, job in enumerate(jobs):
            waits = job.stage == JobStage.WAITS_FOR_SPARE
            if waits and self._plan.members[job.member].store == store:
                jobs[place] = job._replace(stage=JobStage.WAITS_FOR_CREW)
                break
        on_order = with_change(state.on_order, store, -1)
        return state._replace(jobs=self._dispatched(jobs), on_order=on_order)

    def _changed(
        self,
        state: PlantState,
        member: int,
        units: StandbyState,
        more_changeovers: int = 0,
        failed_kind: int = 0,
    ) -> PlantState:
        """Give a member its new units, and a job to each unit that it has lost."""
        group, store, before = self._groups[member], self._plan.members[member].store, state.units
        jobs, on_order = list(state.jobs), state.on_order
        if group.repair:
            for kind in _lost_kinds(before[member], units, failed_kind):
                stage = JobStage.WAITS_FOR_CREW
                if store is not None:
                    on_order = with_change(on_order, store, 1)
                    if on_order[store] > self._plan.stores[store].stock:
                        stage = JobStage.WAITS_FOR_SPARE
                jobs = list(self._dispatched([*jobs, RepairJob(member, kind, stage)]))
        changeovers = state.changeovers
        if group.switch_time:  # a changeover needs an empty place, and a spare for it
            most = min(group.places - sum(units.active), sum(units.waiting))
            under_way = min(changeovers[member] + more_changeovers, most)
            changeovers = with_change(changeovers, member, under_way - changeovers[member])
        all_units = (*before[:member], units, *before[member + 1 :])
        return PlantState(all_units, changeovers, self._dispatched(jobs), on_order)

    def _dispatched(self, jobs: Sequence[RepairJob]) -> tuple[RepairJob, ...]:
        """Start every job that can start. Those in repair are sorted: their order is no matter."""
        members = self._plan.members
        in_repair, queue = [], []
        busy: Counter[int] = Counter()
        for job in jobs:
            if job.stage == JobStage.IN_REPAIR and not self._may_give_way(job):
                in_repair.append(job)
                busy[members[job.member].crews] += 1
            else:
                queue.append(job)
        waiting = []
        for job in sorted(queue, key=self._place_in_queue):
            crews = members[job.member].crews
            if job.stage == JobStage.WAITS_FOR_SPARE:
                waiting.append(job)
            elif busy[crews] < self._plan.crew_counts[crews]:
                busy[crews] += 1
                in_repair.append(RepairJob(job.member, job.kind, JobStage.IN_REPAIR))
            else:
                waiting.append(RepairJob(job.member, job.kind, JobStage.WAITS_FOR_CREW))
        return (*sorted(in_repair), *waiting)

    def _may_give_way(self, job: RepairJob) -> bool:
        """At a constant rate of repair, a group's own crews turn to a unit listed earlier."""
        member = self._plan.members[job.member]
        repair = member.group.repair
        return bool(member.in_listed_order and repair and repair.constant_rate)

    def _place_in_queue(self, job: RepairJob) -> tuple[int, int, int]:
        """Without stores, the order of the jobs of different crews is no matter."""
        member = self._plan.members[job.member]
        line = 0 if self._plan.stores else member.crews
        return -member.group.priority, line, job.kind if member.in_listed_order else 0


def _lost_kinds(before: StandbyState, after: StandbyState, failed_kind: int) -> list[int]:
    """List the kind of each unit that is lost. Spares that a switch loses follow the failed one."""
    lost = []
    for kind, counts in enumerate(zip(*before, *after)):
        lost += [kind] * (sum(counts[:2]) - sum(counts[2:]))
    if failed_kind in lost:
        lost.remove(failed_kind)
        lost.insert(0, failed_kind)
    return lost
