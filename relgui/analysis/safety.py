"""Will it act on demand? PFDavg is the mean of the system's U(t) over the mission.

It is not the structure function of the blocks' own means, because their sawteeth rise together.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.downtime import never_restored
from relgui.analysis.proof_tested import ProofCycles, moments_of_tests, tested_flow
from relgui.analysis.quadrature import QuadratureRule, rule_for
from relgui.analysis.repair import why_only_simulated
from relgui.analysis.repaired_element import Availability, FailureFlow, RepairedElement, mean_of
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model.naming import node_title, refuse
from relgui.model.problems import Problem
from relgui.model.project import Block
from relgui.structure.circuit import Circuit
from relgui.structure.terms import Assembly, Item, Series
from relgui.text.catalogue import _
from relgui.value import PlainValue

MAX_TEST_MOMENTS = 100_000
_BATCH = 8192
_PLOT_POINTS = 600
_MAX_WARNINGS = 10


class ItemShare(NamedTuple):
    """`own` is the item's mean unavailability, and `saved` what PFDavg would lose without it."""

    item: Item
    own: float
    saved: float


class SafetyAnalysis:
    """A block with no proof test is repaired at once if it has a law of repair, or else never."""

    def __init__(self, analysis: Analysis) -> None:
        if analysis.project.has_maintenance:
            raise InputError(why_only_simulated())
        self.analysis = analysis
        self._mission = float(analysis.project.mission_time)
        self._circuit = analysis.solved_structure.circuit
        self.tested = [e for e in analysis.elements if isinstance(e, Block) and e.proof_test]
        tested = {block.id for block in self.tested}
        self._untested = {
            element.id: RepairedElement(element, analysis.reliability(element.id))
            for element in analysis.elements
            if element.id not in tested
        }
        if not analysis.project.is_one_structure:
            raise InputError(_("PFDavg cannot be found for phases or for shorts."))
        if not self._mission:
            raise InputError(_("PFDavg is a mean over the mission time, which must be above 0."))
        for member in self._untested.values():
            if not member.has_curve:
                text = _(
                    "Its U(t) needs constant rates in a group and under limited crews, and no "
                    "working window."
                )
                refuse(member.element, text)

    def availability(self, t: Array, circuit: Circuit | None = None) -> Availability:
        """Return A(t) and U(t) of the system, or of a part's circuit."""
        rows = np.zeros((3, len(t)))
        for batch in _batches(len(t)):
            # In the place of the density, the errors are carried through the structure's slopes.
            leaf = self._leaf(t[batch], self._is_approximate)
            A, U, error = (circuit or self._circuit).evaluate(
                leaf, len(t[batch]), self._is_approximate
            )
            rows[:2, batch] = np.minimum(A, 1), np.minimum(U, 1)
            if error is not None:
                rows[2, batch] = error
        return Availability(*rows)

    @cached_property
    def pfd(self) -> float:
        return self._rule.mean(self._rule.values)

    @cached_property
    def error(self) -> float:
        """This comes from blocks that are solved numerically. The integral's own is far less."""
        if not self._is_approximate:
            return 0
        return self._rule.mean(self.availability(self._rule.times).error)

    @property
    def risk_reduction(self) -> float:
        return 1 / self.pfd if self.pfd else math.inf

    @property
    def sil_band(self) -> int | None:
        """Return n for 10⁻⁽ⁿ⁺¹⁾ ≤ PFDavg < 10⁻ⁿ, up to 4, or None if the error spans two bands."""
        low, high = (
            sum(self.pfd + shift < 10.0**-n for n in range(1, 5))
            for shift in (self.error, -self.error)
        )
        return low if low == high else None

    @property
    def rule(self) -> QuadratureRule:
        """This takes the mean over the mission of anything that jumps only at the tests."""
        return self._rule

    def pfd_of(self, circuit: Circuit) -> float:
        return self._rule.mean(self.availability(self._rule.times, circuit).U)

    @cached_property
    def by_subsystem(self) -> dict[str, float]:
        """This is the PFDavg of each subsystem alone, if the system depends on all it holds."""
        used = {element.id for element in self.analysis.elements}
        return {
            id: self.pfd_of(circuit)
            for id, circuit in self.analysis.solved_structure.subsystems.items()
            if used.issuperset(item.id for item in circuit.items)
        }

    @cached_property
    def subsystems_in_series(self) -> set[str]:
        found, pending = set(), [self.analysis.solved_structure.structure.system]
        while pending:
            term = pending.pop()
            if isinstance(term, Assembly):
                found.add(term.path[-1])
            if isinstance(term, Assembly | Series):
                pending += term.children
        return found

    @cached_property
    def by_item(self) -> list[ItemShare]:
        """These are the items, the greatest saving first. That is the mean of ξᵢ(t)·Uᵢ(t)."""
        rule, items = self._rule, self.analysis.items
        own, saved = np.zeros((2, len(items)))
        for batch in _batches(len(rule.times)):
            leaf, weights = self._leaf(rule.times[batch], False), rule.weights[batch]
            values = {item: leaf(item) for item in items}
            _system, slopes = self._circuit.significance(values.__getitem__, len(weights))
            own += [values[item][1] @ weights for item in items]
            saved += [(values[item][1] * slopes[item]) @ weights for item in items]
        rows = map(ItemShare, items, own.tolist(), saved.tolist())
        return sorted(rows, key=lambda row: -float(f"{row.saved:.9e}"))  # equals keep their order

    @cached_property
    def expected_failures(self) -> float | None:
        """This is ∫Σξᵢ·wᵢ dt. It is None where an element's w(t) is not known exactly."""
        if self._is_approximate:
            return None

        def frequency(t: Array) -> Array:
            tested = self._tested_flows(t)

            def leaf(item: Item) -> PlainValue:
                if item.id in self._untested:
                    return self._untested[item.id].flow(t)
                return tested(item)

            with np.errstate(all="ignore"):
                w = self._circuit.evaluate(leaf, len(t), True).f
            assert w is not None
            return w

        rule = rule_for(frequency, self._edges)
        return self._mission * rule.mean(rule.values)

    def sawtooth_times(self, start: float, stop: float) -> Array:
        """Return times to plot at: even ones, and both sides of each test."""
        tests = self._test_moments(stop)
        tests = tests[tests > start]
        after = [tests * (1 + 1e-9)]
        if len(tests) < _PLOT_POINTS:
            after += [tests + mean for mean in self._repair_times()[-1:]]
        times = np.unique(
            np.concatenate([np.linspace(start, stop, _PLOT_POINTS + 1), tests, *after])
        )
        return times[times <= stop]

    @cached_property
    def _is_approximate(self) -> bool:
        return any(member.by_renewal or member.life.error for member in self._untested.values())

    @cached_property
    def _rule(self) -> QuadratureRule:
        return rule_for(lambda t: self.availability(t).U, self._edges, self._is_approximate)

    @cached_property
    def _edges(self) -> Array:
        """U(t) is smooth between these times. After each test it settles as the repairs end."""
        starts = np.r_[0, self._test_moments(self._mission)]
        lengths = np.diff(starts, append=self._mission)
        edges = [starts, [self._mission]]
        if means := self._repair_times():
            delay = 3 * means[0]
            while delay < min(lengths.max(), 100 * means[-1]):
                edges.append(starts[lengths > delay] + delay)
                delay *= 4
        for element in self.analysis.elements:
            window = getattr(element, "window", None) or ()
            edges.append([time for time in window if time < self._mission])
        return np.unique(np.concatenate(edges))

    def _test_moments(self, until: float) -> Array:
        tests = {block.proof_test for block in self.tested if block.proof_test}
        moments = np.unique(
            np.concatenate([[], *(moments_of_tests(each, until) for each in tests)])
        )
        if len(moments) > MAX_TEST_MOMENTS:
            text = _("The tests may come at up to {n} different moments.", n=MAX_TEST_MOMENTS)
            raise InputError(text)
        return moments

    def _repair_times(self) -> list[float]:
        laws = {element.repair for element in self.analysis.elements if element.repair}
        return sorted(mean for mean in map(mean_of, laws) if mean < math.inf)

    def _tested_flows(self, t: Array) -> Callable[[Item], FailureFlow]:
        cycles_of = lru_cache(maxsize=16)(partial(ProofCycles, t=t))  # blocks share their tests

        def flow(item: Item) -> FailureFlow:
            block = self.analysis.element_of(item)
            assert isinstance(block, Block)
            return tested_flow(block, cycles_of(block.proof_test))

        return flow

    def _leaf(self, t: Array, with_error: bool) -> Callable[[Item], PlainValue]:
        tested, exact = self._tested_flows(t), np.zeros_like(t)

        def leaf(item: Item) -> PlainValue:
            with np.errstate(all="ignore"):
                if item.id in self._untested:
                    A, U, error = self._untested[item.id].availability(t)
                else:
                    (A, U, _w), error = tested(item), exact
            return A, U, error if with_error else None

        return leaf


def _batches(length: int) -> Iterator[slice]:
    return (slice(start, start + _BATCH) for start in range(0, length, _BATCH))


def solved_safety(analysis: Analysis) -> SafetyAnalysis:
    """Find PFDavg now, for a caller that must know of a refusal or that is on a worker."""
    safety = SafetyAnalysis(analysis)
    if math.isnan(safety.pfd + safety.error):
        raise InputError(_("A(t) cannot be calculated to its accuracy over this range of times."))
    return safety


def safety_of(analysis: Analysis) -> SafetyAnalysis | None:
    """Return the results on demand, if any block is proof-tested or they are asked for.

    With teams, stores or replacement only a simulation gives them.
    """
    if analysis.project.is_safety_function and not analysis.project.has_maintenance:
        return solved_safety(analysis)
    return None


def never_found(analysis: Analysis) -> list[Problem]:
    """Warn of the elements whose failure would stay hidden for the rest of the mission."""
    text = _("It has no proof test and no MTTR, so its failure is never found.")
    home = analysis.design.home
    return [
        Problem(f"{node_title(each)}: {text}", home[each.id], each.id, blocking=False)
        for each in never_restored(analysis)[:_MAX_WARNINGS]
    ]
