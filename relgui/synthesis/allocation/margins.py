"""The requirement, the prediction and the margin of each item, from the system to its units."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from relgui.analysis.analysis import Analysis
from relgui.analysis.downtime import LongRun, long_run_of
from relgui.analysis.lifetime import LifeIndices
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.repair import mean_of
from relgui.analysis.system_life import SystemLife
from relgui.model.project import Block, Diagram, Element, Node, Standby, Subsystem
from relgui.progress import checkpoint
from relgui.structure.circuit import Circuit
from relgui.synthesis.allocation.applying import mean_life
from relgui.synthesis.allocation.problem import AllocationProblem, cumulative_hazard_of
from relgui.synthesis.allocation.requirements import Allocation, Requirement
from relgui.synthesis.steady_state import lone_availability
from relgui.text.numbers import complement


class ItemIndices(NamedTuple):
    """These are P, or K, and the MTTF, or the MTBF and the MDT. What has no meaning is None."""

    chances: Probabilities | None = None
    life: float | None = None
    down_time: float | None = None


_UNKNOWN = ItemIndices()


@dataclass(frozen=True)
class ItemMargin:
    """The `node` is None for the system, and a stand-in block for a unit of a `group`.

    An item has a `requirement` of its own, or else the indices that its parts' requirements give.
    A `margin` below 1 means that the prediction misses the requirement.
    """

    node: Node | None
    depth: int = 0
    requirement: Requirement | None = None
    required: ItemIndices = _UNKNOWN
    predicted: ItemIndices = _UNKNOWN
    margin: float | None = None
    group: Standby | None = None

    @property
    def falls_short(self) -> bool:
        return self.margin is not None and self.margin < 1 - 1e-9


class PlacedItem(NamedTuple):
    node: Element | Subsystem
    depth: int


def hierarchy_of(problem: AllocationProblem) -> list[PlacedItem]:
    """List each subsystem before its contents, which stand only under a diagram's first use."""
    project = problem.project
    used = {id for item in problem.analysis.items for id in item.path}
    listed, placed = set(), []

    def add(diagram: Diagram, depth: int) -> None:
        listed.add(diagram.id)
        for node in diagram.nodes:
            if node.id in used and isinstance(node, Element | Subsystem):
                placed.append(PlacedItem(node, depth))
                if isinstance(node, Subsystem) and node.diagram not in listed:
                    add(project.diagram_by_id[node.diagram], depth + 1)

    for diagram in project.diagrams:  # a mirror may reach into a diagram that nothing else uses
        if diagram.id not in listed:
            add(diagram, 0)
    return placed


def item_margins(allocation: Allocation) -> list[ItemMargin]:
    """Return the items in the order of the hierarchy, and last the system."""
    return list(_Margins(allocation).items())


class _Margins:
    def __init__(self, allocation: Allocation) -> None:
        self._allocation, self._problem = allocation, allocation.problem
        self._requirements = {each.node.id: each for each in allocation.requirements}
        self._structure = self._problem.analysis.solved_structure

    def items(self) -> Iterator[ItemMargin]:
        units = self._allocation.unit_requirements()
        for node, depth in hierarchy_of(self._problem):
            checkpoint()
            if isinstance(node, Subsystem):
                yield self._subsystem(node, depth)
                continue
            yield self._element(self._requirements[node.id], depth)
            if isinstance(node, Standby):
                yield from (self._element(unit, depth + 1, node) for unit in units[node.id])
        yield self._system()

    def _element(
        self, requirement: Requirement, depth: int, group: Standby | None = None
    ) -> ItemMargin:
        node, required, predicted = requirement.node, ItemIndices(), ItemIndices()
        if self._allocation.kind == "availability" and not group and requirement.by_mean_life:
            assert isinstance(node, Element)
            required = self._unit_availability(self._design, node.id)
            if requirement.predicted is not None:
                predicted = self._unit_availability(self._problem.analysis, node.id)
        margin = _ratio(requirement.rate * requirement.time, requirement.predicted)
        return ItemMargin(node, depth, requirement, required, predicted, margin, group)

    def _subsystem(self, node: Subsystem, depth: int) -> ItemMargin:
        circuit, own = self._structure.subsystems[node.id], self._requirements.get(node.id)
        if any(item.id not in self._requirements for item in circuit.items):
            return ItemMargin(node, depth)  # some of its blocks have no effect on the system
        if self._allocation.kind != "P":
            required, predicted = self._indices(self._design, circuit), self._predicted(circuit)
            return ItemMargin(
                node, depth, own, required, predicted, self._margin(required, predicted)
            )
        own = own or self._implied_requirement(node, circuit)
        margin = _ratio(own.cumulative_hazard, own.predicted)
        return ItemMargin(node, depth, own, margin=margin)

    def _implied_requirement(self, node: Subsystem, circuit: Circuit) -> Requirement:
        """A method that does not weigh subsystems asks of one what it asks of its blocks."""
        problem = self._problem
        hazard = cumulative_hazard_of(problem.chances(self._allocation.cumulative_hazards, circuit))
        predictions = {
            item.id: prediction
            for item in circuit.items
            if (prediction := self._requirements[item.id].predicted) is not None
        }
        predicted = None
        if all(item.id in predictions for item in circuit.items):
            predicted = cumulative_hazard_of(problem.chances(predictions, circuit))
        return Requirement(
            node, None, hazard, hazard / problem.time, predicted, False, problem.time
        )

    def _system(self) -> ItemMargin:
        allocation = self._allocation
        if allocation.target is None:
            required = ItemIndices(allocation.check.chances)
        elif allocation.kind == "mttf":
            required = ItemIndices(life=allocation.target)
        else:
            required = ItemIndices(Probabilities(allocation.target, complement(allocation.target)))
        predicted = self._predicted(self._structure.circuit)
        return ItemMargin(None, 0, None, required, predicted, self._margin(required, predicted))

    def _predicted(self, circuit: Circuit) -> ItemIndices:
        if any(item.id in self._problem.blank for item in circuit.items):
            return ItemIndices()
        if self._allocation.kind == "P":
            return ItemIndices(self._problem.chances(self._problem.predicted, circuit))
        return self._indices(self._problem.analysis, circuit)

    def _indices(self, analysis: Analysis, circuit: Circuit) -> ItemIndices:
        """Return the MTTF of a part, or its steady state."""
        if self._allocation.kind == "mttf":
            if not any(analysis.reliability(item.id).ages for item in circuit.items):
                return ItemIndices()
            life = SystemLife(circuit, analysis.project, None)
            return ItemIndices(life=LifeIndices(life).moments().mean)
        long_run = self._required_long_run if analysis is self._design else self._drawn_long_run
        state = long_run and long_run.of_part(circuit)
        if not state:
            return ItemIndices()
        chances = Probabilities(state.P, state.Q)
        if not state.frequency:
            return ItemIndices(chances)
        return ItemIndices(chances, state.P / state.frequency, state.Q / state.frequency)

    def _unit_availability(self, analysis: Analysis, id: str) -> ItemIndices:
        """Return K of one unit of a block, or of a group as a whole."""
        element = analysis.project.node_by_id[id]
        assert isinstance(element, Element)
        if isinstance(element, Block) and element.repair:
            up, down = mean_life(self._problem, element), mean_of(element.repair)
            if math.isfinite(up):
                return ItemIndices(Probabilities(up / (up + down), down / (up + down)))
        return ItemIndices(lone_availability(analysis, element))

    def _margin(self, required: ItemIndices, predicted: ItemIndices) -> float | None:
        if self._allocation.kind == "mttf":
            return _ratio(predicted.life, required.life)
        if not required.chances or not predicted.chances:
            return None
        if self._allocation.kind == "availability":
            return _ratio(required.chances.Q, predicted.chances.Q)
        return _ratio(*map(cumulative_hazard_of, (required.chances, predicted.chances)))

    @cached_property
    def _design(self) -> Analysis:
        return Analysis(self._allocation.design(), self._structure)

    @cached_property
    def _required_long_run(self) -> LongRun | None:
        return long_run_of(self._design)

    @cached_property
    def _drawn_long_run(self) -> LongRun | None:
        return long_run_of(self._problem.analysis)


def _ratio(top: float | None, bottom: float | None) -> float | None:
    if top is None or bottom is None:
        return None
    if top == bottom:
        return 1
    return top / bottom if bottom else math.inf
