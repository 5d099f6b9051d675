"""Results with repair. Each block or group is repaired on its own, whatever the rest does."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.elements import unit_of
from relgui.analysis.lifetime import LifeIndices
from relgui.analysis.system_states import state_model_of, system_graph
from relgui.errors import InputError
from relgui.laws.base import Array, LifeDistribution, Value, cumulative_hazard_of
from relgui.laws.k_out_of_n import binomial_tails, log_exactly
from relgui.markov.chain import MarkovChain
from relgui.markov.state_graph import MAX_STATES, explore
from relgui.model.project import Block, Element
from relgui.renewal.availability import Cycle, unavailability
from relgui.structure.terms import Item
from relgui.text.catalogue import _

HOURS_A_YEAR = 8760

# In the long run: the chance to be up, the chance to be down, and the frequency of failures.
Steady = tuple[float, float, float]


@dataclass(frozen=True)
class RepairIndices:
    """None stands for what cannot be calculated."""

    availability: tuple[float, float] | None
    frequency: float | None
    mean_up_time: float | None
    mean_down_time: float | None
    readiness: tuple[float, float] | None
    if_switched_off: tuple[float, float] | None
    first_failure: float | None
    readiness_error: float = 0


class Availability(NamedTuple):
    """A(t), U(t) = 1 − A(t) and the error of both. They are NaN where they cannot be had."""

    A: Array
    U: Array
    error: Array


class RepairAnalysis:
    def __init__(self, analysis: Analysis, steady_only: bool = False) -> None:
        self._analysis = analysis
        self.repaired = [element for element in analysis.elements if element.repair]
        self._chains = {e.id: _chain(e) for e in self.repaired if not _units_are_independent(e)}
        self.steady = {element.id: self._steady(element) for element in analysis.elements}
        # The whole diagram with repair, up to its first failure.
        graph = None if steady_only else system_graph(analysis, True, MAX_STATES)
        self.until_failure = MarkovChain(graph) if graph else None
        self.indices = self._indices()

    @cached_property
    def without_curve(self) -> list[Element]:
        """The repaired elements for which there is no method."""
        return [
            e
            for e in self.repaired
            if not self._chains.get(e.id, True) or getattr(e, "window", None)
        ]

    @cached_property
    def by_renewal(self) -> list[Element]:
        """Those whose A(t) is found numerically, for want of constant rates."""
        return [
            e for e in self.repaired if e.id not in self._chains and not state_model_of(e, True)
        ]

    @property
    def may_stay_up(self) -> bool:
        """Whether what is never repaired may keep the system up for good."""
        return self._with_all_repaired(working=False)[0] > 0

    @property
    def may_stay_down(self) -> bool:
        """Whether what is never repaired may keep the system down for good."""
        return self._with_all_repaired(working=True)[1] > 0

    def _with_all_repaired(self, working: bool) -> tuple[float, float]:
        """The long-run chances to be up and down, with all that still changes state held in one."""

        def leaf(item: Item) -> Value:
            up, down, frequency = self.steady[item.id] or (0, 0, 1)
            if frequency:
                up, down = (1, 0) if working else (0, 1)
            return np.array([float(up)]), np.array([float(down)]), None

        up, down, _f = self._analysis.solved_structure.circuit.evaluate(leaf, 1)
        return up.item(), down.item()

    def availability(self, t: Array) -> Availability | None:
        """With everything sound at t = 0. None where it cannot be had at any of the times."""
        if self.without_curve:
            return None
        members = {element.id: self._at(element, t) for element in self._analysis.elements}

        def system(shift: float) -> tuple[Array, Array]:
            def leaf(item: Item) -> Value:
                A, U, error = members[item.id]
                return (A + shift * error).clip(0, 1), (U - shift * error).clip(0, 1), None

            A, U, _f = self._analysis.solved_structure.circuit.evaluate(leaf, len(t))
            return np.minimum(A, 1), np.minimum(U, 1)

        A, U = system(0)
        if np.isnan(A).all():
            return None
        if not any(member.error.any() for member in members.values()):
            return Availability(A, U, np.zeros_like(t))
        return Availability(A, U, np.maximum(system(-1)[1] - U, U - system(1)[1]))

    def reliability(self, t: Array) -> tuple[Array, Array] | None:
        """The chance that the system has not yet failed by t, and that it has."""
        if self.until_failure is None:
            return None
        curves = Curves(t, self.until_failure)
        return curves.P, curves.Q

    def _indices(self) -> RepairIndices:
        analysis = self._analysis
        first = self.until_failure.mean_time_to_failure if self.until_failure else None
        steady = {id: values for id, values in self.steady.items() if values}
        if len(steady) < len(self.steady):
            return RepairIndices(None, None, None, None, None, None, first)

        def leaf(item: Item) -> Value:
            return np.array(steady[item.id][:1]), np.array(steady[item.id][1:2]), None

        (ups, downs, _f), slopes = analysis.solved_structure.circuit.significance(leaf, 1)
        K, U = ups.item(), downs.item()
        w = math.fsum(slope.item() * steady[item.id][2] for item, slope in slopes.items())
        now = analysis.curves(analysis.project.mission_time)
        ready = K * now.P.item(), U + K * now.Q.item()
        return RepairIndices(
            (K, U),
            w,
            K / w if w and not self.may_stay_up else None,
            U / w if w and not self.may_stay_down else None,
            ready,
            self._switched_off(steady),
            first,
            K * now.errors.P.item(),
        )

    def _switched_off(self, steady: dict[str, Steady]) -> tuple[float, float] | None:
        """K = 1/(1 + Σλ/μ), for single blocks in series that stop while any one is repaired."""
        analysis = self._analysis
        single = all(isinstance(e, Block) and e.repair and e.count == 1 for e in analysis.elements)
        if not single or not analysis.solved_structure.is_series:
            return None
        if len(analysis.items) < 2 or not all(up for up, _down, _w in steady.values()):
            return None
        ratio = math.fsum(steady[item.id][1] / steady[item.id][0] for item in analysis.items)
        return 1 / (1 + ratio), ratio / (1 + ratio)

    def _steady(self, element: Element) -> Steady | None:
        if element.id in self._chains:
            chain = self._chains[element.id]
            return chain.steady if chain else None
        life = self._analysis.reliability(element.id)
        if not element.repair:
            end = Curves(np.array([min(1e5 * max(life.time_scales(), default=0), 1e300)]), life)
            return end.P.item(), end.Q.item(), 0
        assert isinstance(element, Block)
        if element.window:  # it is a part of one mission, and has no long run
            return None
        up, down = mean_of(unit_of(element)), mean_of(element.repair)
        if math.isinf(up) or math.isinf(down):
            return (1, 0, 0) if math.isinf(up) and not math.isinf(down) else None
        p, q = np.array([up / (up + down)]), np.array([down / (up + down)])
        A, U = binomial_tails(p, q, element.count, element.needed)
        last = math.exp(
            log_exactly(cumulative_hazard_of(p, q), element.count, element.needed).item()
        )
        return A.item(), U.item(), element.needed * last / up

    def _at(self, element: Element, t: Array) -> Availability:
        exact = np.zeros_like(t)
        if chain := self._chains.get(element.id):
            return Availability(*chain.value(t)[:2], exact)
        if not element.repair:
            curves = Curves(t, self._analysis.reliability(element.id))
            return Availability(curves.P, curves.Q, curves.errors.P)
        assert isinstance(element, Block)
        unit, count, need = unit_of(element), element.count, element.needed
        rate, repair = unit.constant_rate, element.repair.constant_rate
        if rate is None or repair is None:
            down, error = unavailability(unit, element.repair, _cycle(unit, element.repair), t)
            ends = (down - error).clip(0), down, (down + error).clip(max=1)
            least, (A, U), most = (binomial_tails(1 - q, q, count, need) for q in ends)
            return Availability(A, U, np.maximum(most[1] - U, U - least[1]))
        both = rate + repair
        with np.errstate(over="ignore"):
            p = (repair + rate * np.exp(-both * t)) / both
            q = rate * abs(np.expm1(-both * t)) / both
        return Availability(*binomial_tails(p, q, count, need), exact)


def steady_availability(analysis: Analysis) -> tuple[float, float]:
    if not any(element.repair for element in analysis.elements):
        raise InputError(
            _(
                "Nothing is repaired yet. Select blocks and give them a law of repair in the "
                "inspector."
            )
        )
    if (availability := RepairAnalysis(analysis, steady_only=True).indices.availability) is None:
        raise InputError(
            _("The steady availability needs constant rates in groups and under limited crews.")
        )
    return availability


def downtime_a_year(indices: RepairIndices) -> float | None:
    """In hours, whatever the project's unit."""
    return indices.availability and HOURS_A_YEAR * indices.availability[1]


def repair_of(analysis: Analysis) -> RepairAnalysis | None:
    return (
        RepairAnalysis(analysis) if any(element.repair for element in analysis.elements) else None
    )


@lru_cache(maxsize=4096)
def mean_of(law: LifeDistribution) -> float:
    if (rate := law.constant_rate) is not None:
        return 1 / rate if rate else math.inf
    return LifeIndices(law).moments()[0]


@lru_cache(maxsize=4096)
def _cycle(life: LifeDistribution, repair: LifeDistribution) -> Cycle:
    (up, up_spread), (down, down_spread) = (
        LifeIndices(life).moments(),
        LifeIndices(repair).moments(),
    )
    if up_spread is None or down_spread is None:
        return Cycle(math.inf, math.inf)
    return Cycle(up + down, math.hypot(up_spread, down_spread))


def _units_are_independent(element: Element) -> bool:
    return isinstance(element, Block) and (element.crews or element.count) >= element.count


def _chain(element: Element) -> MarkovChain | None:
    machine = state_model_of(element, with_repair=True)
    graph = explore(machine, absorbing=False) if machine else None
    return MarkovChain(graph) if graph else None
