"""A repaired system whose items are tied is solved by its smallest independent parts.

For each pattern of a part's ties, its structure is solved with those items held up or down. The
part's A, U and w are the means over the patterns, and it then counts as one independent element.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.maintenance.joint_states import (
    JointStates,
    PatternChances,
    StoppingSystem,
    joint_states,
)
from relgui.analysis.maintenance.ties import may_be_tied, plan_of, ties_of
from relgui.analysis.repaired_element import (
    Availability,
    FailureFlow,
    RepairedElement,
    RepairedMember,
    SteadyState,
    steady_flow,
)
from relgui.laws.base import Array
from relgui.model.project import Element
from relgui.renewal.availability import RenewalCycle
from relgui.structure.circuit import Circuit
from relgui.structure.pivot import solve
from relgui.structure.terms import Item, Term, items
from relgui.structure.tied_parts import tied_parts
from relgui.value import PlainValue

MAX_PATTERNS = 50_000

_BATCH_CELLS = 2_000_000


class SolvedTie(NamedTuple):
    """`states` is None where no chain describes the items, or it is too large."""

    items: list[Item]
    elements: list[Element]
    states: JointStates | None

    def steady_of(self, member: int) -> SteadyState | None:
        """Return the long run of one item, whatever the others do."""
        if self.states is None or self.states.steady is None:
            return None
        shares, up = self.states.steady.shares[:, 0], self.states.up[:, member]
        failures = self.states.steady.failures[self.states.downfalls[:, 1] == member]
        return SteadyState(float(shares[up].sum()), float(shares[~up].sum()), float(failures.sum()))


class TiedMember(RepairedMember):
    """`others` are the independent members of the part, beside the items of its `ties`."""

    def __init__(
        self,
        root: Term,
        ties: Sequence[SolvedTie],
        member_of: Callable[[Item], RepairedMember],
    ) -> None:
        self.ties = ties
        self._circuit = Circuit(solve(root))
        tied = {item for tie in ties for item in tie.items}
        self.others = {item: member_of(item) for item in self._circuit.items if item not in tied}
        self._states = [tie.states for tie in ties if tie.states]
        self._sizes = [len(states.up) for states in self._states]
        self.is_solved = len(self._states) == len(ties) and math.prod(self._sizes) <= MAX_PATTERNS

    @property
    def has_curve(self) -> bool:
        members: list[JointStates | RepairedMember] = [*self._states, *self.others.values()]
        return self.is_solved and all(each.has_curve for each in members)

    @property
    def needs_grid(self) -> bool:
        return any(member.needs_grid for member in self.others.values())

    @property
    def is_numerical(self) -> bool:
        return any(member.is_numerical for member in self.others.values())

    @property
    def cycles(self) -> list[RenewalCycle]:
        return [cycle for member in self.others.values() for cycle in member.cycles]

    @cached_property
    def steady(self) -> SteadyState | None:
        chances = [states.steady for states in self._states if states.steady]
        if not self.is_solved or len(chances) < len(self.ties):
            return None
        flows = {}
        for item, member in self.others.items():
            if member.steady is None:
                return None
            flows[item] = steady_flow(member.steady)
        return SteadyState(*(row.item() for row in self._mean_over_patterns(chances, flows)))

    def availability(self, t: Array) -> Availability:
        chances = [states.at(t) for states in self._states]
        others = {item: member.availability(t) for item, member in self.others.items()}

        def shifted(shift: float) -> FailureFlow:
            flows = {
                item: FailureFlow(*own.shifted(shift), np.zeros_like(t))
                for item, own in others.items()
            }
            return self._mean_over_patterns(chances, flows)

        A, U, _w = shifted(0)
        if not any(own.error.any() for own in others.values()):
            return Availability(A, U, np.zeros_like(t))
        return Availability(A, U, np.maximum(shifted(-1).U - U, U - shifted(1).U))

    def flow(self, t: Array) -> FailureFlow:
        flows = {item: member.flow(t) for item, member in self.others.items()}
        return self._mean_over_patterns([states.at(t) for states in self._states], flows)

    def flow_on_grid(self, grid: Array, shift: float) -> FailureFlow:
        flows = {item: member.flow_on_grid(grid, shift) for item, member in self.others.items()}
        return self._mean_over_patterns([states.at(grid) for states in self._states], flows)

    def _mean_over_patterns(
        self, chances: Sequence[PatternChances], flows: Mapping[Item, FailureFlow]
    ) -> FailureFlow:
        columns = chances[0].shares.shape[1]
        step = max(1, _BATCH_CELLS // (math.prod(self._sizes) * (len(self._circuit.items) + 1)))
        batches = [slice(start, start + step) for start in range(0, columns, step)]
        rows = [
            self._mean_of_batch(
                [PatternChances(*(row[:, batch] for row in each)) for each in chances],
                {item: FailureFlow(*(row[batch] for row in flow)) for item, flow in flows.items()},
            )
            for batch in batches
        ]
        return FailureFlow(*np.hstack(rows))

    def _mean_of_batch(
        self, chances: Sequence[PatternChances], flows: Mapping[Item, FailureFlow]
    ) -> Array:
        """The arrays have an axis for the patterns of each tie, and then one for the times."""
        times = chances[0].shares.shape[1] if flows else 1
        shape = (*self._sizes, times)
        values: dict[Item, tuple[Array, Array]] = {item: flow[:2] for item, flow in flows.items()}
        for axis, (tie, states) in enumerate(zip(self.ties, self._states)):
            for item, up in zip(tie.items, states.up.T):
                column = self._along(axis, up[:, None].astype(float))
                values[item] = column, 1 - column

        def leaf(item: Item) -> PlainValue:
            A, U = (np.broadcast_to(row, shape).ravel() for row in values[item])
            return A, U, None

        (A, U, _f), slopes = self._circuit.significance(leaf, math.prod(shape))
        shares = [self._along(axis, each.shares) for axis, each in enumerate(chances)]
        weights, axes = reduce(np.multiply, shares), tuple(range(len(shares)))
        w = np.zeros(weights.shape[-1])
        for item, flow in flows.items():
            w += (weights * slopes[item].reshape(shape)).sum(axes) * flow.w
        for axis, (tie, states) in enumerate(zip(self.ties, self._states)):
            rest = reduce(np.multiply, shares[:axis] + shares[axis + 1 :], np.ones(1))
            other_axes = axes[:axis] + axes[axis + 1 :]
            for member, item in enumerate(tie.items):
                if item in slopes:
                    rows = states.downfalls[:, 1] == member
                    slope = (rest * slopes[item].reshape(shape)).sum(other_axes)
                    w += (slope[states.downfalls[rows, 0]] * chances[axis].failures[rows]).sum(0)
        means = ((weights * value.reshape(shape)).sum(axes).clip(max=1) for value in (A, U))
        return np.array([*means, w])

    def _along(self, axis: int, rows: Array) -> Array:
        """Put the rows on the axis of one tie."""
        shape = [1] * len(self._sizes)
        shape[axis] = len(rows)
        return rows.reshape(*shape, -1)


class TiedSystem:
    """The items of `circuit` are independent: each is a plain element, or stands for a part.

    `changed` gives some items other data.
    """

    def __init__(self, analysis: Analysis, changed: Mapping[Item, Element] | None = None) -> None:
        self._analysis, project = analysis, analysis.project
        system = analysis.solved_structure.structure.system
        self.elements = {item: analysis.element_of(item) for item in items(system)}
        self.elements |= changed or {}
        self.ties = [self._solved(tie, system) for tie in ties_of(project, self.elements)]
        self.parts: dict[Item, TiedMember] = {}
        self.circuit = analysis.solved_structure.circuit
        if self.ties:
            outer, parts = tied_parts(system, [tie.items for tie in self.ties])
            for stand_in, root, numbers in parts:
                ties = [self.ties[number] for number in numbers]
                self.parts[stand_in] = TiedMember(root, ties, self._member_of)
            self.circuit = Circuit(solve(outer))
        self.members = {item: self._member_of(item) for item in self.circuit.items}

    @property
    def unavailability(self) -> float:
        """This is the system's 1 − K, or NaN if it has no steady state."""
        states = {item: each.steady for item, each in self.members.items() if each.steady}
        if len(states) < len(self.members):
            return math.nan
        return self.circuit.evaluate(
            lambda item: (*steady_flow(states[item])[:2], None), 1
        ).Q.item()

    def _member_of(self, item: Item) -> RepairedMember:
        if item in self.parts:
            return self.parts[item]
        return RepairedElement(self.elements[item])

    def _solved(self, tie: list[Item], system: Term) -> SolvedTie:
        project, elements = self._analysis.project, [self.elements[item] for item in tie]
        plan = plan_of(project, elements)
        stopping = StoppingSystem(system, tuple(tie)) if project.stop_when_down else None
        return SolvedTie(tie, elements, plan and joint_states(plan, stopping))


def tied_system(analysis: Analysis) -> TiedSystem | None:
    """Return None if all the items are independent."""
    if may_be_tied(analysis.project) and (system := TiedSystem(analysis)).ties:
        return system
    return None
