"""Allocation by weights, on any structure and down the hierarchy.

At each level, a member's units get the cumulative hazard s·w, at the one scale s that gives exactly the
level's own share. In series this is Pᵢ = P*^(wᵢ/Σw). A subsystem is a member of its level, unless
mirrors tie it to the outside: then its blocks are.
"""

import math
from dataclasses import dataclass, field

from relgui.model.naming import refuse
from relgui.model.project import DesignItem
from relgui.structure.circuit import Circuit
from relgui.structure.modules import modules
from relgui.structure.pivot import solve
from relgui.structure.terms import Assembly, Item, Term, postorder
from relgui.synthesis.allocation.methods import Method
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
class _Level:
    circuit: Circuit
    inner: dict[str, "_Level"]
    weights: CumulativeHazards = field(default_factory=dict)
    # What locked blocks cost a member, however good its other blocks are made.
    floors: CumulativeHazards = field(default_factory=dict)
    predicted: float | None = None


class ByWeight:
    def __init__(self, task: AllocationProblem, method: Method) -> None:
        self._task, self._method = task, method
        root = task.analysis.solved_structure.structure.system
        order = postorder(root)
        self._apart = {t for t in modules(order, ()) if isinstance(t, Assembly)}
        self.predicted: CumulativeHazards = dict(task.predicted)
        self.shares: CumulativeHazards = {}
        self._top = self._level(root, task.analysis.solved_structure.circuit)

    def required(self, allowed: float) -> CumulativeHazards:
        """For blocks and subsystems alike. What stands in several places gets the strictest."""
        found: CumulativeHazards = {}
        pending = [(self._top, allowed)]
        while pending:
            level, allowed = pending.pop()
            cumulative_hazards = self._share_out(level, allowed)
            for id, cumulative_hazard in cumulative_hazards.items():
                found[id] = min(cumulative_hazard, found.get(id, math.inf))
            pending += [(inner, cumulative_hazards[id]) for id, inner in level.inner.items()]
        return found

    def _share_out(self, level: _Level, allowed: float) -> CumulativeHazards:
        def at(scale: float) -> CumulativeHazards:
            return {id: level.floors[id] + scale * self.shares[id] for id in level.weights}

        if not allowed or not any(level.weights.values()):
            return at(0)
        scale = largest_scale(
            lambda s: cumulative_hazard_of(self._task.chances(at(s), level.circuit)), allowed
        )
        if scale is None:
            raise NothingToAllocate
        return at(scale)

    def _level(self, root: Term, whole: Circuit | None = None) -> _Level:
        task = self._task
        new: dict[Term, Term] = {}
        insides = {}
        for term in postorder(root, self._apart) if self._apart else ():
            if term in self._apart and isinstance(term, Assembly):
                new[term] = Item(term.path)
                insides[term.path[-1]] = term.children[0]
            elif term.children:
                new[term] = term.over([new.get(child, child) for child in term.children])
        circuit = whole if whole and not insides else Circuit(solve(new.get(root, root)))
        inner = {i.id: self._level(insides[i.id]) for i in circuit.items if i.id in insides}
        level = _Level(circuit, inner)
        for item in level.circuit.items:
            id, below = item.id, inner.get(item.id)
            level.floors[id] = (
                cumulative_hazard_of(task.chances(below.floors, below.circuit))
                if below
                else task.locked.get(id, 0)
            )
            if below and below.predicted is not None:
                self.predicted[id] = below.predicted
            level.weights[id] = self._weight(id, below)
        if self.predicted.keys() >= level.weights.keys():
            level.predicted = cumulative_hazard_of(task.chances(self.predicted, level.circuit))
        total = sum(level.weights.values()) or 1
        self.shares |= {id: weight / total for id, weight in level.weights.items()}
        return level

    def _weight(self, id: str, below: _Level | None) -> float:
        node, method = self._task.project.node_by_id[id], self._method
        assert method.weight and isinstance(node, DesignItem)
        if id in self._task.locked or (below and not any(below.weights.values())):
            return 0
        weight = method.weight(node, self.predicted.get(id))
        if weight is None and below:  # it has no input of its own
            return sum(below.weights.values())
        if weight is None and method.inputs:
            refuse_missing(node, method.inputs[0])
        if weight is None:
            refuse(node, _("No data yet. Give it a failure rate or a probability."))
        if math.isinf(weight):
            refuse(node, _("It is certain to fail, so it has no predicted rate to weigh."))
        return weight
