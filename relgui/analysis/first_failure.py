"""The time to a repaired system's first failure is found from its independent parts in series.

Their P(t) with repair multiply exactly, so their cumulative hazards add and a small Q keeps its
digits.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.curves import Curves
from relgui.analysis.elements import unit_of
from relgui.analysis.maintenance.first_outage import (
    MaintainedPart,
    mean_time_under_any_repair,
    with_ties_joined,
)
from relgui.analysis.quadrature import TOLERANCE, integrate_in_log_time
from relgui.analysis.quick_repair import QuickRepair, quick_repair
from relgui.analysis.repaired_element import RepairedElement, SteadyState, mean_of
from relgui.analysis.series_parts import SeriesPart, series_parts
from relgui.analysis.system_life import SystemLife
from relgui.laws.base import Array, LifeDistribution, cumulative_hazard_of
from relgui.markov.chain import MarkovChain
from relgui.markov.series_chains import ChainCopies, SeriesChains
from relgui.model.project import Block, Element
from relgui.structure.circuit import Circuit
from relgui.structure.pivot import solve
from relgui.structure.terms import Item, Term, series
from relgui.value import PlainValue

_LAST_TIME = 1e300


class ReliabilityWithRepair(NamedTuple):
    """P is the probability of no system failure, Q is 1 − P, and `error` is that of both."""

    P: Array
    Q: Array
    error: Array


class MeanTime(NamedTuple):
    value: float
    error: float = 0


class _ApproximatePart(NamedTuple):
    """`rate` is 1/mean up time."""

    part: SeriesPart
    rate: float
    pace: QuickRepair


class _PartsByMethod(NamedTuple):
    """Each part is solved by its state graph, or else approximately, or else not at all."""

    by_graph: dict[SeriesPart, int]
    approximate: list[_ApproximatePart]
    unsolved: list[SeriesPart]


class FirstFailure:
    """Nothing is calculated until it is asked for."""

    def __init__(self, analysis: Analysis, members: Mapping[str, RepairedElement]) -> None:
        self._analysis, self._members = analysis, members

    def unsolved(self, from_steady: bool = False) -> list[Element]:
        """List the elements of the parts that no method solves, from a sound or a steady start."""
        return _elements_of(self._methods(from_steady).unsolved)

    def approximated(self, from_steady: bool = False) -> list[Element]:
        """List the elements of the parts that are taken as exp(−t/mean up time)."""
        return _elements_of([each.part for each in self._methods(from_steady).approximate])

    def reliability(self, t: Array) -> ReliabilityWithRepair | None:
        """Return the chance of no failure by each time, with all sound at t = 0."""
        methods = self._from_sound
        if methods.unsolved:
            return None
        unhelped = Curves(t, self._unhelped_life)
        H, excess = self._chains.cumulative_hazard(t), np.zeros_like(t)
        for _part, rate, (burst_share, settling_time) in methods.approximate:
            assert settling_time is not None
            H += rate * t
            excess += rate * np.minimum(t, burst_share * t + settling_time)
        helped = _from_hazard(H, excess)
        P = unhelped.P * helped.P
        Q = np.minimum(unhelped.Q + unhelped.P * helped.Q, 1)
        error = unhelped.P * helped.error + unhelped.errors.P * (helped.P + helped.error)
        return ReliabilityWithRepair(P, Q, error)

    @cached_property
    def mean_time(self) -> MeanTime | None:
        """This is the mean time to the first failure, ∫P dt."""
        methods, without_repair = self._from_sound, self._analysis.moments.mean
        if without_repair is None:
            return None
        if methods.unsolved:
            exact = mean_time_under_any_repair(self._analysis, self._members)
            return None if exact is None else MeanTime(exact)
        if not methods.by_graph and not methods.approximate:
            return MeanTime(without_repair, self._analysis.mttf_error)
        if not 0 < without_repair < math.inf:
            return MeanTime(without_repair)
        if len(self._parts) == 1 and (graph := self._parts[0].graph):
            return MeanTime(MarkovChain(graph).mean_time_to_failure)

        def reliability(t: Array) -> ReliabilityWithRepair:
            found = self.reliability(t)
            assert found
            return found

        return _mean_time(reliability, without_repair)

    def interval_reliability(self, time: float) -> ReliabilityWithRepair | None:
        """Return Σπᵢ·Pᵢ(time) over the working states. Every element must have a steady state."""
        methods, t = self._from_steady, np.array([float(time)])
        if methods.unsolved:
            return None
        chains = []
        for part, copies in methods.by_graph.items():
            assert part.steady_graph
            start = part.steady_start(self._steady(part.root).Q)
            chains.append(ChainCopies(part.steady_graph, start, copies))
        H, excess = SeriesChains(chains).cumulative_hazard(t), np.zeros(1)
        for part, rate, pace in methods.approximate:
            H += _hazard_of(self._steady(part.root)) + rate * t
            excess += rate * t * pace.burst_share
        for part in self._parts:
            if not part.is_repaired:  # in the long run it changes no more
                H += _hazard_of(self._steady(part.root))
            elif part.is_single:
                H += _interval_hazard(part.members[0], time)
        return _from_hazard(H, excess)

    @cached_property
    def _parts(self) -> list[SeriesPart]:
        parts = series_parts(self._analysis.solved_structure.structure.system, self._members)
        return with_ties_joined(self._analysis, parts, self._members)

    @cached_property
    def _unhelped_life(self) -> LifeDistribution:
        """The first failure of these parts is as without repair, whatever their laws."""
        roots = [part.root for part in self._parts if not _repair_helps(part)]
        return SystemLife(Circuit(solve(series(roots))), self._analysis.project, None)

    @cached_property
    def _chains(self) -> SeriesChains:
        return SeriesChains(
            [
                ChainCopies(part.graph, np.eye(1, len(part.graph.states))[0], copies)
                for part, copies in self._from_sound.by_graph.items()
                if part.graph
            ]
        )

    def _methods(self, from_steady: bool) -> _PartsByMethod:
        return self._from_steady if from_steady else self._from_sound

    @cached_property
    def _from_sound(self) -> _PartsByMethod:
        return self._sorted_parts(from_steady=False)

    @cached_property
    def _from_steady(self) -> _PartsByMethod:
        return self._sorted_parts(from_steady=True)

    def _sorted_parts(self, from_steady: bool) -> _PartsByMethod:
        equal_parts: dict[int, list[SeriesPart]] = {}
        for part in filter(_repair_helps, self._parts):
            equal_parts.setdefault(part.signature, []).append(part)
        methods = _PartsByMethod({}, [], [])
        for parts in equal_parts.values():
            part = parts[0]
            if part.graph and (not from_steady or part.steady_graph):
                methods.by_graph[part] = len(parts)
                continue
            pace = None if isinstance(part, MaintainedPart) else quick_repair(part.members)
            if pace is None or (pace.settling_time is None and not from_steady):
                methods.unsolved.extend(parts)
                continue
            steady = self._steady(part.root)
            rate = steady.frequency / steady.P
            methods.approximate.extend(_ApproximatePart(each, rate, pace) for each in parts)
        return methods

    def _steady(self, root: Term) -> SteadyState:
        def steady_of(item: Item) -> SteadyState:
            if item.id not in self._members:
                return SteadyState(1, 0, 0)
            steady = self._members[item.id].steady
            assert steady
            return steady

        def leaf(item: Item) -> PlainValue:
            steady = steady_of(item)
            return np.array([float(steady.P)]), np.array([float(steady.Q)]), None

        (up, down, _f), slopes = Circuit(solve(root)).significance(leaf, 1)
        frequency = sum(slope.item() * steady_of(item).frequency for item, slope in slopes.items())
        return SteadyState(up.item(), down.item(), frequency)


def _repair_helps(part: SeriesPart) -> bool:
    return isinstance(part, MaintainedPart) or (part.is_repaired and not part.is_single)


def _elements_of(parts: Sequence[SeriesPart]) -> list[Element]:
    by_id = {member.element.id: member.element for part in parts for member in part.members}
    return list(by_id.values())


def _from_hazard(H: Array, excess: Array) -> ReliabilityWithRepair:
    """The cumulative hazard H may be too large by `excess`."""
    return ReliabilityWithRepair(np.exp(-H), -np.expm1(-H), np.exp(excess - H) * -np.expm1(-excess))


def _hazard_of(steady: SteadyState) -> Array:
    return cumulative_hazard_of(np.array([float(steady.P)]), np.array([float(steady.Q)]))


def _interval_hazard(member: RepairedElement, time: float) -> Array:
    """Return −ln of the interval reliability of a block with no spare unit.

    Whatever its laws, a unit is up and stays up for the time t with ∫ₜ^∞ P(u) du/(MTTF + MTTR).
    """
    block, rate = member.element, member.life.constant_rate
    assert isinstance(block, Block) and block.repair and member.steady
    if rate is not None:
        return _hazard_of(member.steady) + rate * time
    life = unit_of(block)
    mttf, mttr = mean_of(life), mean_of(block.repair)
    if not time or not 0 < mttf < math.inf:
        return _hazard_of(member.steady)

    def area(start: float, end: float) -> Array:
        times = np.geomspace(start, end, 30)
        return integrate_in_log_time(lambda t: t * Curves(t, life).P[None], times, np.zeros(1))

    before = area(1e-14 * min(time, mttf), time)
    after = mttf - before
    if after < 1e-3 * mttf:  # the difference has lost its digits
        after = area(time, min(1e3 * max([time, *life.time_scales()]), _LAST_TIME))
    cycle = mttf + mttr
    return block.count * cumulative_hazard_of(after / cycle, (before + mttr) / cycle)


def _mean_time(reliability: Callable[[Array], ReliabilityWithRepair], least: float) -> MeanTime:
    """Return ∫P dt, which is about `least` or more. A scan first finds where t·P lies."""
    times, areas, is_exact = np.empty(0), np.empty(0), True
    next_times = least * np.exp(np.arange(-4.0, 10, 2))
    while not len(areas) or areas[-1] > 1e-14 * areas.max():
        if next_times[0] > _LAST_TIME:
            return MeanTime(math.inf)
        P, _Q, error = reliability(next_times)
        times, areas = np.r_[times, next_times], np.r_[areas, next_times * (P + error)]
        is_exact = is_exact and not error.any()
        next_times = min(times[-1], _LAST_TIME) * np.exp(np.arange(2.0, 10, 2))
    peak = areas.max()
    last = times[np.flatnonzero(areas >= 1e-14 * peak)[-1] + 1]
    early = peak * np.exp([-26.0, -18, -12, -8, -5])
    panels = np.r_[early, np.geomspace(peak * math.exp(-3), last, 6)]

    def integrands(t: Array) -> Array:
        P, _Q, error = reliability(t)
        return t * np.array([P, P + error])

    head = integrands(panels[:1])[:, 0]
    mean, most = integrate_in_log_time(integrands, panels, head, TOLERANCE if is_exact else 1e-7)
    return MeanTime(float(mean), float(most - mean))
