"""Each block or group is repaired on its own, to as good as new, whatever the rest does."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.elements import unit_of
from relgui.analysis.lifetime import LifeIndices
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.system_states import state_model_of, system_graph
from relgui.errors import InputError
from relgui.laws.base import Array, LifeDistribution, cumulative_hazard_of
from relgui.laws.k_out_of_n import binomial_tails, log_chance_of_exactly
from relgui.markov.chain import MarkovChain
from relgui.markov.state_graph import MAX_STATES, explore_states
from relgui.model.project import Block, Element
from relgui.renewal.availability import RenewalCycle, unavailability
from relgui.structure.terms import Item
from relgui.text.catalogue import _
from relgui.text.units import HOURS_A_YEAR
from relgui.value import PlainValue


class SteadyState(NamedTuple):
    """In the long run an element is up with probability P, down with Q, and fails this often."""

    P: float
    Q: float
    frequency: float


class _UpAndDown(NamedTuple):
    A: Array
    U: Array


@dataclass(frozen=True)
class RepairIndices:
    """These are the system's indices with repair. Any that cannot be calculated is None.

    `availability` is the steady K, and `frequency` is that of failures, ω = Σ ξᵢ·ωᵢ. The mean up
    and down times are K/ω and (1 − K)/ω. `readiness` is K·P(t) at the mission time.
    `first_failure` is the mean time to the system's first failure.
    """

    availability: Probabilities | None = None
    frequency: float | None = None
    mean_up_time: float | None = None
    mean_down_time: float | None = None
    readiness: Probabilities | None = None
    if_switched_off: Probabilities | None = None
    first_failure: float | None = None
    readiness_error: float = 0


class Availability(NamedTuple):
    """These are A(t), U(t) = 1 − A(t) and the error of both. They are NaN where not known."""

    A: Array
    U: Array
    error: Array


class ReliabilityWithRepair(NamedTuple):
    """P is the probability that the system has not once failed by each time, and Q is 1 − P."""

    P: Array
    Q: Array


class RepairAnalysis:
    def __init__(self, analysis: Analysis, steady_only: bool = False) -> None:
        self._analysis = analysis
        self.repaired = [element for element in analysis.elements if element.repair]
        self._chains = {
            element.id: _repair_chain(element)
            for element in self.repaired
            if not _units_are_independent(element)
        }
        self.steady = {element.id: self._steady(element) for element in analysis.elements}
        # The whole diagram with repair, up to its first failure.
        self.until_failure: MarkovChain | None = None
        if not steady_only and (graph := system_graph(analysis, True, MAX_STATES)):
            self.until_failure = MarkovChain(graph)
        self.indices = self._indices()

    @cached_property
    def without_curve(self) -> list[Element]:
        """No method gives A(t) for these repaired elements."""
        unsolved = {id for id, chain in self._chains.items() if chain is None}
        return [
            element
            for element in self.repaired
            if element.id in unsolved or getattr(element, "window", None)
        ]

    @cached_property
    def by_renewal(self) -> list[Element]:
        """The A(t) of these elements is found numerically, for want of constant rates."""
        return [
            element
            for element in self.repaired
            if element.id not in self._chains and not state_model_of(element, True)
        ]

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
        members = {
            element.id: self._element_availability(element, t)
            for element in self._analysis.elements
        }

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
        if self.until_failure is None:
            return None
        curves = Curves(t, self.until_failure)
        return ReliabilityWithRepair(curves.P, curves.Q)

    def _indices(self) -> RepairIndices:
        analysis = self._analysis
        first_failure = None
        if self.until_failure:
            first_failure = self.until_failure.mean_time_to_failure
        steady = {id: state for id, state in self.steady.items() if state}
        if len(steady) < len(self.steady):
            return RepairIndices(first_failure=first_failure)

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
            first_failure=first_failure,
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

    def _steady(self, element: Element) -> SteadyState | None:
        """Whatever its laws, a unit is up for MTTF/(MTTF + MTTR) of the long run."""
        if element.id in self._chains:
            chain = self._chains[element.id]
            if chain is None:
                return None
            return SteadyState(*chain.steady)
        life = self._analysis.reliability(element.id)
        if not element.repair:
            long_after = min(1e5 * max(life.time_scales(), default=0), 1e300)
            end = Curves(np.array([long_after]), life)
            return SteadyState(end.P.item(), end.Q.item(), 0)
        assert isinstance(element, Block)
        if element.window:  # it is a part of one mission, and has no long run
            return None
        mttf, mttr = mean_of(unit_of(element)), mean_of(element.repair)
        if math.isinf(mttr):
            return None
        if math.isinf(mttf):
            return SteadyState(1, 0, 0)
        p, q = np.array([mttf / (mttf + mttr)]), np.array([mttr / (mttf + mttr)])
        A, U = binomial_tails(p, q, element.count, element.needed)
        # The block fails when just the needed units are up and one of them fails.
        log_just_enough = log_chance_of_exactly(
            cumulative_hazard_of(p, q), element.count, element.needed
        )
        frequency = element.needed * math.exp(log_just_enough.item()) / mttf
        return SteadyState(A.item(), U.item(), frequency)

    def _element_availability(self, element: Element, t: Array) -> Availability:
        no_error = np.zeros_like(t)
        if chain := self._chains.get(element.id):
            A, U, _f = chain.value(t)
            return Availability(A, U, no_error)
        if not element.repair:
            curves = Curves(t, self._analysis.reliability(element.id))
            return Availability(curves.P, curves.Q, curves.errors.P)
        assert isinstance(element, Block)
        unit, count, need = unit_of(element), element.count, element.needed
        rate, repair = unit.constant_rate, element.repair.constant_rate
        if rate is None or repair is None:
            down, error = unavailability(unit, element.repair, _cycle(unit, element.repair), t)
            low, high = (down - error).clip(0), (down + error).clip(max=1)
            A, U = binomial_tails(1 - down, down, count, need)
            _A, least_U = binomial_tails(1 - low, low, count, need)
            _A, most_U = binomial_tails(1 - high, high, count, need)
            return Availability(A, U, np.maximum(most_U - U, U - least_U))
        total_rate = rate + repair
        with np.errstate(over="ignore"):
            p = (repair + rate * np.exp(-total_rate * t)) / total_rate
            q = rate * abs(np.expm1(-total_rate * t)) / total_rate
        return Availability(*binomial_tails(p, q, count, need), no_error)


def steady_availability(analysis: Analysis) -> Probabilities:
    if not any(element.repair for element in analysis.elements):
        raise InputError(
            _(
                "Nothing is repaired yet. Select blocks and give them a law of repair in the "
                "inspector."
            )
        )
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
    """Return the results with repair, or None if nothing is repaired."""
    if any(element.repair for element in analysis.elements):
        return RepairAnalysis(analysis)
    return None


@lru_cache(maxsize=4096)
def mean_of(law: LifeDistribution) -> float:
    rate = law.constant_rate
    if rate is None:
        return LifeIndices(law).moments().mean
    if rate == 0:
        return math.inf
    return 1 / rate


@lru_cache(maxsize=4096)
def _cycle(life: LifeDistribution, repair: LifeDistribution) -> RenewalCycle:
    """Return the mean and the standard deviation of one life and its independent repair."""
    up, down = LifeIndices(life).moments(), LifeIndices(repair).moments()
    if up.deviation is None or down.deviation is None:
        return RenewalCycle(math.inf, math.inf)
    return RenewalCycle(up.mean + down.mean, math.hypot(up.deviation, down.deviation))


def _units_are_independent(element: Element) -> bool:
    """A block's units are independent if none ever waits for a crew."""
    if not isinstance(element, Block):
        return False
    return not element.crews or element.crews >= element.count


def _repair_chain(element: Element) -> MarkovChain | None:
    model = state_model_of(element, with_repair=True)
    if model and (graph := explore_states(model, absorbing=False)):
        return MarkovChain(graph)
    return None
