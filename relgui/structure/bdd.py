"""OxiDD builds the binary decision diagram (BDD) of any structure, even with mirrors or votes."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np

from relgui.progress import checkpoint
from relgui.structure.decision import (
    MAX_LEVEL_NODES,
    MAX_NODES,
    DecisionDiagram,
    DecisionLevel,
    refuse_too_large,
)
from relgui.structure.frontier import decide_by_frontier
from relgui.structure.logic import evaluate
from relgui.structure.sweep import element_arcs, sweep_order
from relgui.structure.terms import Decision, Mesh, Series, Term, postorder

MAX_WORKING_NODES = 4_000_000
_FEW_FACTORS = 24


def decide_by_bdd(
    problem: Term,
    elements: Sequence[Term],
    node_capacity: int = MAX_WORKING_NODES,
    in_this_order: bool = False,
) -> Decision:
    from oxidd.bdd import BDDManager
    from oxidd.util import DDMemoryError

    atoms = set(elements)
    swept = _with_meshes_swept(problem, atoms)
    if isinstance(swept, Series) and len(swept.children) > _FEW_FACTORS:
        swept = Series(_with_few_open(swept.children, atoms))
    order = list(elements) if in_this_order else variable_order(swept, atoms)
    manager = BDDManager(node_capacity, 1 << 20, 1)
    manager.add_vars(len(order))
    variables = {element: manager.var(i) for i, element in enumerate(order)}
    true, false = manager.true(), manager.false()
    try:
        root = evaluate(swept, variables.__getitem__, true, false, atoms)[swept]
    except DDMemoryError:
        refuse_too_large()
    return Decision(order, problem, _as_level_arrays(root, true, false, len(order)))


def _with_meshes_swept(problem: Term, atoms: set[Term]) -> Term:
    """Replace each mesh without votes by its own decision diagram.

    That diagram is far smaller than the steps towards the mesh's fixed point.
    """
    replaced: dict[Term, Term] = {}
    for term in postorder(problem, atoms):
        if term in atoms or not term.children:
            continue
        gate = term.with_children([replaced.get(child, child) for child in term.children])
        replaced[term] = gate
        if isinstance(gate, Mesh) and not gate.network.votes:
            decision = decide_by_frontier(gate)
            if decision:
                if decision.diagram.size > MAX_WORKING_NODES // 4:
                    refuse_too_large()
                replaced[term] = decision
    return replaced[problem]


def _with_few_open(factors: Sequence[Term], atoms: set[Term]) -> list[Term]:
    """Order the factors so that few elements are shared between the done and the undone.

    Each such element may double the diagram's width. The next factor is the one that opens fewest.
    """
    elements = {term: [e for e in postorder(term, atoms) if e in atoms] for term in factors}
    users: dict[Term, list[Term]] = defaultdict(list)
    for term, own in elements.items():
        for element in own:
            users[element].append(term)
    waiting = {element: len(terms) for element, terms in users.items()}

    def opened_by(term: Term) -> tuple[int, float]:
        shared = [each for each in elements[term] if len(users[each]) > 1]
        fresh = sum(waiting[each] == len(users[each]) for each in shared)
        closed = sum(waiting[each] == 1 for each in shared)
        return fresh - closed, sum(waiting[each] / len(users[each]) for each in shared)

    order: list[Term] = []
    near: dict[Term, None] = {}
    while elements:
        checkpoint()
        term = min(near or islice(elements, 1), key=opened_by)
        order.append(term)
        near.pop(term, None)
        for element in elements.pop(term):
            waiting[element] -= 1
            if waiting[element] == len(users[element]) - 1 <= _FEW_FACTORS:
                near |= {other: None for other in users[element] if other in elements}
    return order


def variable_order(problem: Term, atoms: set[Term]) -> list[Term]:
    """Order the elements so that those wired together stay together.

    The walk is depth first, and crosses a mesh in sweep order.
    """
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


def _as_level_arrays(root: Any, true: Any, false: Any, depth: int) -> DecisionDiagram:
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
    levels: list[DecisionLevel] = []
    node_count = 0
    for level in range(depth):
        checkpoint(level / depth)
        asked = level_of[present] == level  # the others pass through
        targets = [
            np.where(asked, successors[present], present) for successors in (fails_to, works_to)
        ]
        present, numbers = np.unique(targets, return_inverse=True)
        levels.append(DecisionLevel(*numbers.reshape(2, -1).astype(np.int32)))
        node_count += len(present)
        if len(present) > MAX_LEVEL_NODES or node_count > MAX_NODES:
            refuse_too_large()
    return DecisionDiagram(levels, number[root])
