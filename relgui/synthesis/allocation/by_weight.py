"""Allocation by weights, on any structure and down the hierarchy.

At each level, a member's units get the cumulative hazard s·w, at the one scale s that gives exactly
the level's own share. In series this is Pᵢ = P*^(wᵢ/Σw). A subsystem is a member of its level,
unless mirrors tie it to the outside: then its blocks are.
"""

import math
from dataclasses import dataclass, field

from relgui.model.naming import refuse
from relgui.model.project import DesignItem
from relgui.structure.circuit import Circuit
from relgui.structure.modules import modules
from relgui.structure.pivot import solve
from relgui.structure.terms import Assembly, Item, Term, postorder
from relgui.synthesis.allocation.methods import MethodDefinition
from relgui.synthesis.allocation.problem import (
    AllocationProblem,
    CumulativeHazards,
    NothingToAllocate,
    cumulative_hazard_of,
    largest_scale,
    refuse_missing,
)
from relgui.text.catalogue import _


@dataclass
class _HierarchyLevel:
    circuit: Circuit
    inner: dict[str, "_HierarchyLevel"]
    weights: CumulativeHazards = field(default_factory=dict)
    # What locked blocks cost a member, however good its other blocks are made.
    floors: CumulativeHazards = field(default_factory=dict)
    predicted: float | None = None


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
        self._top = self._level(root, problem.analysis.solved_structure.circuit)

    def required(self, allowed: float) -> CumulativeHazards:
        """Return the cumulative hazard of each block and subsystem, given the system's.

        What stands in several places gets the strictest of its requirements.
        """
        required: CumulativeHazards = {}
        pending = [(self._top, allowed)]
        while pending:
            level, allowed = pending.pop()
            cumulative_hazards = self._share_out(level, allowed)
            for id, cumulative_hazard in cumulative_hazards.items():
                required[id] = min(cumulative_hazard, required.get(id, math.inf))
            pending += [(inner, cumulative_hazards[id]) for id, inner in level.inner.items()]
        return required

    def _share_out(self, level: _HierarchyLevel, allowed: float) -> CumulativeHazards:
        def at_scale(scale: float) -> CumulativeHazards:
            return {id: level.floors[id] + scale * self.shares[id] for id in level.weights}

        if not allowed or not any(level.weights.values()):
            return at_scale(0)
        scale = largest_scale(
            lambda scale: cumulative_hazard_of(
                self._problem.chances(at_scale(scale), level.circuit)
            ),
            allowed,
        )
        if scale is None:
            raise NothingToAllocate
        return at_scale(scale)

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
        level = _HierarchyLevel(circuit, inner)
        for item in level.circuit.items:
            id, sublevel = item.id, inner.get(item.id)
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
        total = sum(level.weights.values()) or 1
        self.shares |= {id: weight / total for id, weight in level.weights.items()}
        return level

    def _weight(self, id: str, sublevel: _HierarchyLevel | None) -> float:
        node, method = self._problem.project.node_by_id[id], self._method
        assert method.weight and isinstance(node, DesignItem)
        if id in self._problem.locked or (sublevel and not any(sublevel.weights.values())):
            return 0
        weight = method.weight(node, self.predicted.get(id))
        if weight is None and sublevel:  # it has no input of its own
            return sum(sublevel.weights.values())
        if weight is None and method.inputs:
            refuse_missing(node, method.inputs[0])
        if weight is None:
            refuse(node, _("No data yet. Give it a failure rate or a probability."))
        if math.isinf(weight):
            refuse(node, _("It is certain to fail, so it has no predicted rate to weigh."))
        return weight
