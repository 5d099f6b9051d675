"""A repaired system's indices follow from those of its independent members.

A member is a block or a group, or else a part whose items share crews, spares or a stop.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.first_failure import FirstFailure, ReliabilityWithRepair
from relgui.analysis.maintenance.tied_system import tied_system
from relgui.analysis.mission_means import MissionMeans, RepairedSystem, mission_means
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.repaired_element import Availability as Availability
from relgui.analysis.repaired_element import RepairedElement, RepairedMember
from relgui.analysis.repaired_element import SteadyState as SteadyState
from relgui.analysis.repaired_element import mean_of as mean_of
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model.project import Block, Element
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.units import HOURS_A_YEAR
from relgui.value import PlainValue


class _UpAndDown(NamedTuple):
    A: Array
    U: Array


@dataclass(frozen=True)
class RepairIndices:
    """These are the system's indices with repair. Any that cannot be calculated is None.

    `availability` is the steady K, and `frequency` is that of failures, ω = Σ ξᵢ·ωᵢ. The mean up
    and down times are K/ω and (1 − K)/ω. `readiness` is K·P(t) at the mission time.
    """

    availability: Probabilities | None = None
    frequency: float | None = None
    mean_up_time: float | None = None
    mean_down_time: float | None = None
    readiness: Probabilities | None = None
    if_switched_off: Probabilities | None = None
    readiness_error: float = 0
    until_failure: FirstFailure | None = field(default=None, compare=False, repr=False)

    @property
    def first_failure(self) -> float | None:
        """This is the mean time to the system's first failure. It is found when first read."""
        if self.until_failure and (mean := self.until_failure.mean_time):
            return mean.value
        return None


class RepairAnalysis:
    """The steady indices are found at once. The rest are slower, and wait until they are read."""

    def __init__(self, analysis: Analysis, steady_only: bool = False) -> None:
        if analysis.project.has_proof_tests:
            raise InputError(
                _("With proof tests there is no steady state. Ask for the mean over the mission.")
            )
        self._analysis = analysis
        self.elements = analysis.elements
        lone = {
            element.id: RepairedElement(element, analysis.reliability(element.id))
            for element in analysis.elements
        }
        self.tied = tied_system(analysis)
        ties = self.tied.ties if self.tied else []
        tied_states = {
            item.id: tie.steady_of(place) for tie in ties for place, item in enumerate(tie.items)
        }
        self.members = {id: member for id, member in lone.items() if id not in tied_states}
        # Those of tied elements are not independent.
        self.steady = {id: tied_states[id] if id in tied_states else lone[id].steady for id in lone}
        self.circuit = analysis.solved_structure.circuit
        self._independent: Mapping[str, RepairedMember] = self.members
        if self.tied:
            self.circuit = self.tied.circuit
            self._independent = {item.id: member for item, member in self.tied.members.items()}
        self.until_failure = FirstFailure(analysis, lone)
        self.indices = self._indices(None if steady_only else self.until_failure)

    @cached_property
    def without_curve(self) -> list[Element]:
        """No exact method gives A(t) for these elements."""
        found = [member.element for member in self.members.values() if not member.has_curve]
        for part in self.tied.parts.values() if self.tied else ():
            for tie in part.ties:
                if not (part.is_solved and tie.states and tie.states.has_curve):
                    found += tie.elements
        return list(dict.fromkeys(found))

    @cached_property
    def is_maintained(self) -> bool:
        """This is true unless each element is just repaired as new, whatever the rest does."""
        members = self.members.values()
        return bool(self.tied) or any(
            each.is_replaced or each.is_partly_restored for each in members
        )

    @property
    def may_stop_together(self) -> bool:
        """This is true if several units are replaced by age, and are down for that."""
        blocks = [each for each in self.elements if isinstance(each, Block) and each.is_replaced]
        stopping = (b for b in blocks if b.replacement and b.replacement.time)
        return sum(block.count * self._analysis.copies[block.id] for block in stopping) > 1

    @cached_property
    def by_renewal(self) -> list[Element]:
        """The A(t) of these elements is found numerically, for want of constant rates."""
        return [member.element for member in self.members.values() if member.by_renewal]

    @cached_property
    def over_mission(self) -> MissionMeans | None:
        """These are the mean availability and the expected failures, from all sound at t = 0."""
        if self.without_curve:
            return None
        mission = self._analysis.project.mission_time
        return mission_means(RepairedSystem(self.circuit, self._independent, mission))

    @cached_property
    def interval_reliability(self) -> ReliabilityWithRepair | None:
        """This is the chance to be up at a random moment and stay up for the mission time."""
        if self.indices.availability is None or self.is_maintained:
            return None
        return self.until_failure.interval_reliability(self._analysis.project.mission_time)

    @property
    def readiness_applies(self) -> bool:
        """K·P(t) is the interval reliability only without redundancy and without ageing."""
        if self.is_maintained:
            return False
        return self._analysis.solved_structure.is_series and all(
            self._analysis.reliability(id).constant_rate is not None for id in self.steady
        )

    @property
    def may_stay_up(self) -> bool:
        """This is true if what is never repaired may keep the system up for good."""
        return self._with_all_repaired(working=False).P > 0

    @property
    def may_stay_down(self) -> bool:
        """This is true if what is never repaired may keep the system down for good."""
        return self._with_all_repaired(working=True).Q > 0

    def _with_all_repaired(self, working: bool) -> Probabilities:
        """Return the system's long-run P and Q, with all that keeps changing held up or down."""

        def leaf(item: Item) -> PlainValue:
            steady = self.steady[item.id]
            if steady and not steady.frequency:
                up, down = steady.P, steady.Q
            elif working:
                up, down = 1, 0
            else:
                up, down = 0, 1
            return np.array([float(up)]), np.array([float(down)]), None

        up, down, _f = self._analysis.solved_structure.circuit.evaluate(leaf, 1)
        return Probabilities(up.item(), down.item())

    def availability(self, t: Array) -> Availability | None:
        """Return A(t) with everything sound at t = 0, or None if it is not known at any time."""
        if self.without_curve:
            return None
        members = {id: member.availability(t) for id, member in self._independent.items()}

        def system(shift: float) -> _UpAndDown:
            def leaf(item: Item) -> PlainValue:
                return *members[item.id].shifted(shift), None

            A, U, _f = self.circuit.evaluate(leaf, len(t))
            return _UpAndDown(np.minimum(A, 1), np.minimum(U, 1))

        A, U = system(0)
        if np.isnan(A).all():
            return None
        if not any(member.error.any() for member in members.values()):
            return Availability(A, U, np.zeros_like(t))
        return Availability(A, U, np.maximum(system(-1).U - U, U - system(1).U))

    def reliability(self, t: Array) -> ReliabilityWithRepair | None:
        """Return the chance of no system failure by each time, with all sound at t = 0."""
        return self.until_failure.reliability(t)

    @cached_property
    def independent_states(self) -> dict[str, SteadyState]:
        """This gives the long run of each item of the `circuit` that has one, by its id."""
        return {id: each.steady for id, each in self._independent.items() if each.steady}

    def _indices(self, until_failure: FirstFailure | None) -> RepairIndices:
        analysis = self._analysis
        steady = self.independent_states
        if len(steady) < len(self._independent):
            return RepairIndices(until_failure=until_failure)

        def leaf(item: Item) -> PlainValue:
            return np.array([steady[item.id].P]), np.array([steady[item.id].Q]), None

        (up, down, _f), slopes = self.circuit.significance(leaf, 1)
        K, U = up.item(), down.item()
        frequency = math.fsum(
            slope.item() * steady[item.id].frequency for item, slope in slopes.items()
        )
        mean_up_time = mean_down_time = None
        if frequency and not self.may_stay_up:
            mean_up_time = K / frequency
        if frequency and not self.may_stay_down:
            mean_down_time = U / frequency
        indices = RepairIndices(
            Probabilities(K, U),
            frequency,
            mean_up_time,
            mean_down_time,
            until_failure=until_failure,
        )
        if self.is_maintained:
            return indices
        mission = analysis.curves(analysis.project.mission_time)
        return replace(
            indices,
            readiness=Probabilities(K * mission.P.item(), U + K * mission.Q.item()),
            if_switched_off=self._switched_off(steady),
            readiness_error=K * mission.errors.P.item(),
        )

    def _switched_off(self, steady: dict[str, SteadyState]) -> Probabilities | None:
        """Return K = 1/(1 + Σλ/μ), for single blocks in series that stop during any repair."""
        analysis = self._analysis
        single = all(
            isinstance(element, Block) and element.repair and element.count == 1
            for element in analysis.elements
        )
        if not single or not analysis.solved_structure.is_series:
            return None
        if len(analysis.items) < 2 or not all(state.P for state in steady.values()):
            return None
        ratio = math.fsum(steady[item.id].Q / steady[item.id].P for item in analysis.items)
        return Probabilities(1 / (1 + ratio), ratio / (1 + ratio))


def require_repair(analysis: Analysis) -> None:
    if not any(element.repair for element in analysis.elements):
        raise InputError(
            _("Nothing is repaired yet. Select blocks, and choose Add… → Repair in the inspector.")
        )


def require_independent_repair(analysis: Analysis) -> None:
    """Refuse a system unless each of its elements is repaired as new, whatever the rest does."""
    project = analysis.project
    if project.asks_safety or project.has_proof_tests:
        is_maintained = project.has_maintenance
    else:
        is_maintained = RepairAnalysis(analysis, steady_only=True).is_maintained
    if is_maintained:
        raise InputError(
            _(
                "Uncertain or bounded data cannot yet be carried through waiting for a crew or a "
                "spare, stopping, replacement or imperfect repair."
            )
        )


def steady_availability(analysis: Analysis) -> Probabilities:
    require_repair(analysis)
    availability = RepairAnalysis(analysis, steady_only=True).indices.availability
    if availability is None:
        raise InputError(why_only_simulated())
    return availability


def why_only_simulated() -> str:
    return _(
        "No exact method gives this system's availability. Simulate it under Results → Life "
        "cycle, or with “relgui lifecycle”."
    )


def drifting_ages_warning() -> str:
    return _(
        "K is that of the long run, when the units' ages have drifted apart. Units that start new "
        "together are replaced together for a long time, so simulate the life cycle too."
    )


def annual_downtime(indices: RepairIndices) -> float | None:
    """Return 8760·(1 − K), which is in hours whatever the project's unit."""
    if indices.availability is None:
        return None
    return HOURS_A_YEAR * indices.availability.Q


def repair_of(analysis: Analysis) -> RepairAnalysis | None:
    """Return the results with repair, or None if nothing is repaired or anything is tested."""
    if not analysis.project.has_proof_tests and any(each.repair for each in analysis.elements):
        return RepairAnalysis(analysis)
    return None
