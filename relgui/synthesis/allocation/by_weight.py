"""Allocation by weights, on any structure and down the hierarchy.

At each level, a member's units get the cumulative hazard s·w, at the one scale s that gives exactly
the level's own share. In series this is Pᵢ = P*^(wᵢ/Σw). A subsystem is a member of its level,
unless mirrors tie it to the outside: then its blocks are.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from relgui.model.naming import refuse
from relgui.model.project import DesignItem
from relgui.structure.circuit import Circuit
from relgui.structure.modules import modules
from relgui.structure.pivot import solve
from relgui.structure.terms import Assembly, Item, Series, Term, postorder
from relgui.synthesis.allocation.methods import MethodDefinition
from relgui.synthesis.allocation.problem import (
    AllocationProblem,
    CumulativeHazards,
    NothingToAllocate,
    cumulative_hazard_of,
    largest_scale,
    refuse_missing,
    unit_counts,
)
from relgui.text.catalogue import _


@dataclass
class _HierarchyLevel:
    circuit: Circuit
    inner: dict[str, "_HierarchyLevel"]
    is_series: bool = False
    units: dict[str, int] = field(default_factory=dict)
    weights: CumulativeHazards = field(default_factory=dict)
    # What locked blocks cost a member, however good its other blocks are made.
    floors: CumulativeHazards = field(default_factory=dict)
    predicted: float | None = None

    @property
    def total_weight(self) -> float:
        return sum(self.units[id] * weight for id, weight in self.weights.items())


class LevelShare(NamedTuple):
    """The system, or a `subsystem`, shares out the cumulative hazard `allowed` among its members.

    A member stands for `units` like units, and each of them gets floor + `scale`·weight.
    """

    subsystem: str | None
    allowed: float
    scale: float
    weights: dict[str, float]
    units: dict[str, int]
    floors: CumulativeHazards
    is_series: bool


class UnevenShare(NamedTuple):
    """Of the members of one level, this one has the most parts, and another the fewest."""

    largest: str
    most_parts: float
    fewest_parts: float


class WeightedAllocation:
    def __init__(self, problem: AllocationProblem, method: MethodDefinition) -> None:
        self._problem, self._method = problem, method
        root = problem.analysis.solved_structure.structure.system
        order = postorder(root)
        self._independent_subsystems = {
            term for term in modules(order, ()) if isinstance(term, Assembly)
        }
        self.predicted: CumulativeHazards = dict(problem.predicted)
        self.shares: CumulativeHazards = {}
        self.levels: list[LevelShare] = []  # as `required` last shared them out
        self._top = self._level(root, problem.analysis.solved_structure.circuit)

    def required(self, allowed: float) -> CumulativeHazards:
        """Return the cumulative hazard of each block and subsystem, given the system's.

        What stands in several places gets the strictest of its requirements.
        """
        required: CumulativeHazards = {}
        self.levels = []
        pending: list[tuple[str | None, _HierarchyLevel, float]] = [(None, self._top, allowed)]
        while pending:
            subsystem, level, allowed = pending.pop()
            scale = self._scale(level, allowed)
            cumulative_hazards = self._at_scale(level, scale)
            for id, cumulative_hazard in cumulative_hazards.items():
                required[id] = min(cumulative_hazard, required.get(id, math.inf))
            pending += [
                (id, inner, cumulative_hazards[id]) for id, inner in reversed(level.inner.items())
            ]
            self.levels.append(
                LevelShare(
                    subsystem,
                    allowed,
                    scale / (level.total_weight or 1),
                    level.weights,
                    level.units,
                    level.floors,
                    level.is_series,
                )
            )
        return required

    def most_uneven(self) -> UnevenShare | None:
        """Return the members of one level whose weights differ by the greatest factor."""
        pairs, pending = [], [self._top]
        for level in pending:
            pending += level.inner.values()
            weights = {id: weight for id, weight in level.weights.items() if weight}
            if weights:
                largest = max(weights, key=weights.__getitem__)
                pairs.append(UnevenShare(largest, weights[largest], min(weights.values())))
        return max(pairs, key=lambda pair: pair.most_parts / pair.fewest_parts, default=None)

    def _at_scale(self, level: _HierarchyLevel, scale: float) -> CumulativeHazards:
        return {id: level.floors[id] + scale * self.shares[id] for id in level.weights}

    def _scale(self, level: _HierarchyLevel, allowed: float) -> float:
        if not allowed or not any(level.weights.values()):
            return 0
        scale = largest_scale(
            lambda scale: cumulative_hazard_of(
                self._problem.chances(self._at_scale(level, scale), level.circuit)
            ),
            allowed,
        )
        if scale is None:
            raise NothingToAllocate
        return scale

    def _level(self, root: Term, whole: Circuit | None = None) -> _HierarchyLevel:
        """Build a level, where each independent subsystem is one item with a level of its own."""
        problem = self._problem
        collapsed: dict[Term, Term] = {}
        contents = {}
        terms: list[Term] = []
        if self._independent_subsystems:
            terms = postorder(root, self._independent_subsystems)
        for term in terms:
            if term in self._independent_subsystems and isinstance(term, Assembly):
                collapsed[term] = Item(term.path)
                contents[term.path[-1]] = term.children[0]
            elif term.children:
                collapsed[term] = term.with_children(
                    [collapsed.get(child, child) for child in term.children]
                )
        circuit = whole
        if circuit is None or contents:
            circuit = Circuit(solve(collapsed.get(root, root)))
        inner = {
            item.id: self._level(contents[item.id]) for item in circuit.items if item.id in contents
        }
        gates = postorder(collapsed.get(root, root))
        is_series = all(isinstance(gate, Series | Assembly | Item) for gate in gates)
        level = _HierarchyLevel(circuit, inner, is_series)
        for item in level.circuit.items:
            id, sublevel = item.id, inner.get(item.id)
            counts = unit_counts(problem.project.node_by_id[id])
            level.units[id] = level.units.get(id, 0) + counts.total
            level.is_series &= counts.needed == counts.total
            if sublevel:
                at_best = problem.chances(sublevel.floors, sublevel.circuit)
                level.floors[id] = cumulative_hazard_of(at_best)
            else:
                level.floors[id] = problem.locked.get(id, 0)
            if sublevel and sublevel.predicted is not None:
                self.predicted[id] = sublevel.predicted
            level.weights[id] = self._weight(id, sublevel)
        if self.predicted.keys() >= level.weights.keys():
            level.predicted = cumulative_hazard_of(problem.chances(self.predicted, level.circuit))
        total = level.total_weight or 1
        self.shares |= {id: weight / total for id, weight in level.weights.items()}
        return level

    def _weight(self, id: str, sublevel: _HierarchyLevel | None) -> float:
        node, method = self._problem.project.node_by_id[id], self._method
        assert method.weight and isinstance(node, DesignItem)
        if id in self._problem.locked or (sublevel and not any(sublevel.weights.values())):
            return 0
        weight = method.weight(node, self.predicted.get(id))
        if weight is None and sublevel:  # it has no input of its own
            if method.counts_parts:
                return sublevel.total_weight
            return sum(sublevel.weights.values())
        if weight is None and method.inputs:
            refuse_missing(node, method.inputs[0])
        if weight is None:
            refuse(node, _("No data yet. Give it a failure rate or a probability."))
        if math.isinf(weight):
            refuse(node, _("It is certain to fail, so it has no predicted rate to weigh."))
        return weight
