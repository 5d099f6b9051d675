"""Each block or group is repaired on its own, to as good as new, whatever the rest does."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.first_failure import FirstFailure, ReliabilityWithRepair
from relgui.analysis.mission_means import MissionMeans, mission_means
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.repaired_element import Availability as Availability
from relgui.analysis.repaired_element import RepairedElement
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
        self.repaired = [element for element in analysis.elements if element.repair]
        self.members = {
            element.id: RepairedElement(element, analysis) for element in analysis.elements
        }
        self.steady = {id: member.steady for id, member in self.members.items()}
        self.until_failure = FirstFailure(analysis, self.members)
        self.indices = self._indices(None if steady_only else self.until_failure)

    @cached_property
    def without_curve(self) -> list[Element]:
        """No method gives A(t) for these repaired elements."""
        return [element for element in self.repaired if not self.members[element.id].has_curve]

    @cached_property
    def by_renewal(self) -> list[Element]:
        """The A(t) of these elements is found numerically, for want of constant rates."""
        return [element for element in self.repaired if self.members[element.id].by_renewal]

    @cached_property
    def over_mission(self) -> MissionMeans | None:
        """These are the mean availability and the expected failures, from all sound at t = 0."""
        if self.without_curve:
            return None
        return mission_means(self._analysis, self.members)

    @cached_property
    def interval_reliability(self) -> ReliabilityWithRepair | None:
        """This is the chance to be up at a random moment and stay up for the mission time."""
        if self.indices.availability is None:
            return None
        return self.until_failure.interval_reliability(self._analysis.project.mission_time)

    @property
    def readiness_applies(self) -> bool:
        """K·P(t) is the interval reliability only without redundancy and without ageing."""
        return self._analysis.solved_structure.is_series and all(
            self._analysis.reliability(id).constant_rate is not None for id in self.members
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
        members = {id: member.availability(t) for id, member in self.members.items()}

        def system(shift: float) -> _UpAndDown:
            def leaf(item: Item) -> PlainValue:
                A, U, error = members[item.id]
                return (A + shift * error).clip(0, 1), (U - shift * error).clip(0, 1), None

            A, U, _f = self._analysis.solved_structure.circuit.evaluate(leaf, len(t))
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

    def _indices(self, until_failure: FirstFailure | None) -> RepairIndices:
        analysis = self._analysis
        steady = {id: state for id, state in self.steady.items() if state}
        if len(steady) < len(self.steady):
            return RepairIndices(until_failure=until_failure)

        def leaf(item: Item) -> PlainValue:
            return np.array([steady[item.id].P]), np.array([steady[item.id].Q]), None

        (up, down, _f), slopes = analysis.solved_structure.circuit.significance(leaf, 1)
        K, U = up.item(), down.item()
        frequency = math.fsum(
            slope.item() * steady[item.id].frequency for item, slope in slopes.items()
        )
        mean_up_time = mean_down_time = None
        if frequency and not self.may_stay_up:
            mean_up_time = K / frequency
        if frequency and not self.may_stay_down:
            mean_down_time = U / frequency
        mission = analysis.curves(analysis.project.mission_time)
        return RepairIndices(
            availability=Probabilities(K, U),
            frequency=frequency,
            mean_up_time=mean_up_time,
            mean_down_time=mean_down_time,
            readiness=Probabilities(K * mission.P.item(), U + K * mission.Q.item()),
            if_switched_off=self._switched_off(steady),
            until_failure=until_failure,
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


def steady_availability(analysis: Analysis) -> Probabilities:
    require_repair(analysis)
    availability = RepairAnalysis(analysis, steady_only=True).indices.availability
    if availability is None:
        raise InputError(
            _("The steady availability needs constant rates in groups and under limited crews.")
        )
    return availability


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
