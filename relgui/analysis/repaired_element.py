"""One block or group is followed here through its failures and repairs, whatever the rest does."""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from relgui.analysis.curves import Curves
from relgui.analysis.elements import reliability_of, unit_of
from relgui.analysis.lifetime import LifeIndices, Moments
from relgui.analysis.maintenance.replacement_age import AgeReplacement
from relgui.analysis.system_states import state_model_of
from relgui.laws import Constant
from relgui.laws.base import Array, LifeDistribution
from relgui.laws.k_out_of_n import binomial_tails, of_identical_units
from relgui.markov.chain import MarkovChain
from relgui.markov.element_models import IdenticalUnitsModel, StandbyModel
from relgui.markov.state_graph import explore_states
from relgui.model.project import Block, Element
from relgui.model.traits import is_partly_restored
from relgui.renewal.availability import RenewalCycle, history_on_grid, unavailability


class SteadyState(NamedTuple):
    """In the long run an element is up with probability P, down with Q, and fails this often."""

    P: float
    Q: float
    frequency: float


class Availability(NamedTuple):
    """These are A(t), U(t) = 1 − A(t) and the error of both. They are NaN where not known."""

    A: Array
    U: Array
    error: Array

    def shifted(self, errors: float) -> tuple[Array, Array]:
        """Return A and U with A raised by so many errors."""
        shift = errors * self.error
        return (self.A + shift).clip(0, 1), (self.U - shift).clip(0, 1)


class FailureFlow(NamedTuple):
    """At each time an element is up with A, down with U, and fails with the frequency w."""

    A: Array
    U: Array
    w: Array


class StateShare(NamedTuple):
    """This is one state of a block or a group, and its probability in the long run."""

    sound_units: str
    units_down: int
    works: bool
    probability: float


class RepairedMember:
    """This is an element, or a part of tied elements, that is independent of the rest."""

    @property
    def has_curve(self) -> bool:
        raise NotImplementedError

    @property
    def needs_grid(self) -> bool:
        """This is true if it has a `flow_on_grid`, but no `flow`."""
        raise NotImplementedError

    @property
    def is_numerical(self) -> bool:
        """This is true if it holds an unrepaired group that was solved with an error."""
        raise NotImplementedError

    @property
    def cycles(self) -> list[RenewalCycle]:
        """These are the cycles of its units that are solved by renewal."""
        raise NotImplementedError

    @cached_property
    def steady(self) -> SteadyState | None:
        raise NotImplementedError

    def availability(self, t: Array) -> Availability:
        raise NotImplementedError

    def flow(self, t: Array) -> FailureFlow:
        raise NotImplementedError

    def flow_on_grid(self, grid: Array, shift: float) -> FailureFlow:
        raise NotImplementedError


class RepairedElement(RepairedMember):
    """An element that has no law of repair stays down once it has failed.

    It waits for no team and no store, and its changeovers take no time.
    """

    def __init__(self, element: Element, life: LifeDistribution | None = None) -> None:
        self.element = element
        self.life = life or reliability_of(element)
        self.is_replaced = isinstance(element, Block) and element.is_replaced
        self.is_partly_restored = is_partly_restored(element)
        self._needs_chain = bool(element.repair) and not _units_are_independent(element)

    @cached_property
    def model(self) -> IdenticalUnitsModel | StandbyModel | None:
        return state_model_of(self.element, with_repair=True)

    @cached_property
    def _chain(self) -> MarkovChain | None:
        if self._needs_chain and self.model and (graph := explore_states(self.model, False)):
            return MarkovChain(graph)
        return None

    @property
    def has_curve(self) -> bool:
        return self._has_cycles and not self.is_replaced

    @property
    def _has_cycles(self) -> bool:
        """A window is a part of one mission, and a partial repair is no fresh start."""
        if self.is_partly_restored or (self._needs_chain and not self._chain):
            return False
        return not (self.element.repair and getattr(self.element, "window", None))

    @property
    def needs_grid(self) -> bool:
        return self.by_renewal or self.is_numerical

    @property
    def is_numerical(self) -> bool:
        return not self.element.repair and self.life.error > 0

    @property
    def cycles(self) -> list[RenewalCycle]:
        return [self.cycle] if self.by_renewal else []

    @property
    def by_renewal(self) -> bool:
        return bool(self.element.repair) and not self._needs_chain and not self.model

    @cached_property
    def steady(self) -> SteadyState | None:
        """Whatever its laws, a unit is up for MTTF/(MTTF + MTTR) of the long run."""
        element = self.element
        if not self._has_cycles:
            return None
        if self.is_replaced:
            return self._steady_with_replacement()
        if self._chain:
            return SteadyState(*self._chain.steady)
        if not element.repair:
            long_after = min(1e5 * max(self.life.time_scales(), default=0), 1e300)
            end = Curves(np.array([long_after]), self.life)
            return SteadyState(end.P.item(), end.Q.item(), 0)
        assert isinstance(element, Block)
        mttf, mttr = mean_of(unit_of(element)), mean_of(element.repair)
        if math.isinf(mttr):
            return None
        if math.isinf(mttf):
            return SteadyState(1, 0, 0)
        unit = FailureFlow(*np.array([[mttf], [mttr], [1.0]]) / (mttf + mttr))
        return SteadyState(*(row.item() for row in block_flow(element, unit)))

    def _steady_with_replacement(self) -> SteadyState | None:
        """Replacement by age renews a unit. A planned stop that takes time counts as a failure."""
        block = self.element
        assert isinstance(block, Block) and block.replacement
        plan = block.replacement
        if plan.age is None or not block.repair or self._needs_chain:
            return None
        P, Q, up_time = AgeReplacement(unit_of(block)).cycle(np.array([float(plan.age)]))
        down_time, stops = Q * mean_of(block.repair) + P * plan.time, Q + P * (plan.time > 0)
        unit = FailureFlow(*np.array([up_time, down_time, stops]) / (up_time + down_time))
        return SteadyState(*(row.item() for row in block_flow(block, unit)))

    def steady_states(self) -> list[StateShare]:
        """List the states of a repaired group, or of a repaired block of several units."""
        element, model = self.element, self.model
        if not element.repair or not self.steady or self.is_replaced:
            return []
        if isinstance(model, StandbyModel):
            return [
                StateShare(model.label(state), model.units_down(state), model.works(state), share)
                for state, share in (model.steady_shares or {}).items()
            ]
        assert isinstance(element, Block)
        if element.count == 1:
            return []
        if model is None:  # the units are independent, so only their mean times matter
            rates = 1 / mean_of(unit_of(element)), 1 / mean_of(element.repair)
            model = IdenticalUnitsModel(element.id, element.count, element.needed, *rates)
        return [
            StateShare(model.label(failed), failed, model.works(failed), share)
            for failed, share in enumerate(model.steady_shares.tolist())
        ]

    def availability(self, t: Array) -> Availability:
        element = self.element
        if not element.repair:
            curves = Curves(t, self.life)
            return Availability(curves.P, curves.Q, curves.errors.P)
        if not self.by_renewal:
            A, U, _w = self.flow(t)
            return Availability(A, U, np.zeros_like(t))
        assert isinstance(element, Block)
        count, need = element.count, element.needed
        down, error = unavailability(unit_of(element), element.repair, self.cycle, t)
        low, high = (down - error).clip(0), (down + error).clip(max=1)
        A, U = binomial_tails(1 - down, down, count, need)
        _A, least_U = binomial_tails(1 - low, low, count, need)
        _A, most_U = binomial_tails(1 - high, high, count, need)
        return Availability(A, U, np.maximum(most_U - U, U - least_U))

    def flow(self, t: Array) -> FailureFlow:
        """Return the flow of an element that is not solved by renewal."""
        if self._chain or not self.element.repair:
            curves = Curves(t, self._chain or self.life)
            w = curves.f
            return FailureFlow(curves.P, curves.Q, w)
        assert isinstance(self.element, Block) and isinstance(self.model, IdenticalUnitsModel)
        rate, repair = self.model.rate, self.model.repair_rate
        total_rate = rate + repair
        with np.errstate(over="ignore"):
            p = (repair + rate * np.exp(-total_rate * t)) / total_rate
            q = rate * abs(np.expm1(-total_rate * t)) / total_rate
        return block_flow(self.element, FailureFlow(p, q, rate * p))

    def flow_on_grid(self, grid: Array, shift: float) -> FailureFlow:
        """Return the flow on an even grid from 0, with w as its mean around each point.

        A group that is solved numerically has its U moved by `shift` times its error.
        """
        element = self.element
        if self.by_renewal:
            assert isinstance(element, Block) and element.repair
            with np.errstate(all="ignore"):
                down, failures = history_on_grid(unit_of(element), element.repair, grid)
            down, w = down.clip(0, 1), failures.clip(0) / grid[1]
            down[0] = 0
            w[0] *= 2  # the first point has time on one side only
            return block_flow(element, FailureFlow(1 - down, down, w))
        if element.repair:
            return self.flow(grid)
        A, U, error = self.availability(grid)
        edges = np.r_[0, (grid[:-1] + grid[1:]) / 2, grid[-1]]
        at_edges = self.availability(edges)
        w = np.diff(at_edges.U + shift * at_edges.error) / np.diff(edges)
        return FailureFlow((A - shift * error).clip(0, 1), (U + shift * error).clip(0, 1), w)

    @property
    def cycle(self) -> RenewalCycle:
        """These are the mean and the standard deviation of one life and its independent repair."""
        assert isinstance(self.element, Block) and self.element.repair
        up, down = moments_of(unit_of(self.element)), moments_of(self.element.repair)
        if up.deviation is None or down.deviation is None:
            return RenewalCycle(math.inf, math.inf)
        return RenewalCycle(up.mean + down.mean, math.hypot(up.deviation, down.deviation))


@lru_cache(maxsize=4096)
def moments_of(law: LifeDistribution) -> Moments:
    if isinstance(law, Constant):
        return Moments(law.time, 0)
    rate = law.constant_rate
    if rate is None:
        return LifeIndices(law).moments()
    if rate == 0:
        return Moments(math.inf, None)
    return Moments(1 / rate, 1 / rate)


def mean_of(law: LifeDistribution) -> float:
    return moments_of(law).mean


def steady_flow(state: SteadyState) -> FailureFlow:
    return FailureFlow(*np.array(state, float)[:, None])


def block_flow(block: Block, unit: FailureFlow) -> FailureFlow:
    return FailureFlow(*of_identical_units(*unit, block.count, block.needed))


def _units_are_independent(element: Element) -> bool:
    """A block's units are independent if none ever waits for a crew."""
    if not isinstance(element, Block):
        return False
    return not element.crews or element.crews >= element.count
