"""The decision diagram of any structure, mirrors and voting included, by way of OxiDD."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from relgui.progress import checkpoint
from relgui.structure.decision import (
    MAX_LEVEL_NODES,
    MAX_NODES,
    DecisionDiagram,
    Level,
    refuse_size,
)
from relgui.structure.frontier import decide_by_frontier
from relgui.structure.logic import evaluate
from relgui.structure.sweep import element_arcs, sweep_order
from relgui.structure.terms import Decision, Mesh, Term, postorder

MAX_WORKING_NODES = 4_000_000


def decide_by_bdd(
    problem: Term, elements: Sequence[Term], room: int = MAX_WORKING_NODES
) -> Decision:
    from oxidd.bdd import BDDManager
    from oxidd.util import DDMemoryError

    atoms = set(elements)
    swept = _with_meshes_swept(problem, atoms)
    order = _variable_order(swept, atoms)
    manager = BDDManager(room, 1 << 20, 1)
    manager.add_vars(len(order))
    variables = {element: manager.var(i) for i, element in enumerate(order)}
    true, false = manager.true(), manager.false()
    try:
        root = evaluate(swept, variables.__getitem__, true, false, atoms)[swept]
    except DDMemoryError:
        refuse_size()
    return Decision(order, problem, _in_arrays(root, true, false, len(order)))


def _with_meshes_swept(problem: Term, atoms: set[Term]) -> Term:
    """A mesh's own diagram is far smaller than the steps towards its fixed point."""
    new: dict[Term, Term] = {}
    for term in postorder(problem, atoms):
        if term not in atoms and term.children:
            gate = term.over([new.get(child, child) for child in term.children])
            swept = (
                decide_by_frontier(gate)
                if isinstance(gate, Mesh) and not gate.network.votes
                else None
            )
            if swept and swept.diagram.size > MAX_WORKING_NODES // 4:
                refuse_size()
            new[term] = swept or gate
    return new[problem]


def _variable_order(problem: Term, atoms: set[Term]) -> list[Term]:
    """Depth first, and across a mesh in sweep order: what is wired together stays together."""
    order, seen, pending = [], set(), [problem]
    while pending:
        term = pending.pop()
        if term in seen:
            continue
        seen.add(term)
        if term in atoms:
            order.append(term)
        elif isinstance(term, Mesh):
            nodes = sweep_order(element_arcs(term.network))
            pending += [term.network.elements[node] for node in reversed(nodes)]
        else:
            pending += reversed(term.children)
    return order


def _in_arrays(root: Any, true: Any, false: Any, depth: int) -> DecisionDiagram:
    number = {false: 0, true: 1}
    number.setdefault(root, 2)
    nodes = list(number)[2:]
    table = [(depth, 0, 0), (depth, 1, 1)]
    for node in nodes:
        checkpoint()
        works, fails = node.cofactors()
        for child in (fails, works):
            if child not in number:
                number[child] = len(number)
                nodes.append(child)
        table.append((node.node_level(), number[fails], number[works]))
    level_of, fails_to, works_to = np.array(table, np.int32).T
    present = np.unique([0, 1, number[root]])
    levels: list[Level] = []
    total = 0
    for level in range(depth):
        checkpoint(level / depth)
        asked = level_of[present] == level  # the others pass through
        targets = [np.where(asked, to[present], present) for to in (fails_to, works_to)]
        present, numbers = np.unique(targets, return_inverse=True)
        low, high = numbers.reshape(2, -1).astype(np.int32)
        levels.append((low, high))
        total += len(present)
        if len(present) > MAX_LEVEL_NODES or total > MAX_NODES:
            refuse_size()
    return DecisionDiagram(levels, number[root])
