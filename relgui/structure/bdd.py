"""OxiDD builds the binary decision diagram (BDD) of any structure, even with mirrors or votes."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import reduce
from typing import Any

from relgui.progress import checkpoint
from relgui.structure.absorption import simplified
from relgui.structure.bdd_export import exported
from relgui.structure.decision import refuse_too_large
from relgui.structure.frontier import decide_by_frontier
from relgui.structure.logic import fill_values
from relgui.structure.terms import FAILS, WORKS, Decision, Mesh, Term, postorder
from relgui.structure.variable_orders import (
    is_long_series,
    rival_orders,
    variable_order,
    with_few_open,
)

MAX_WORKING_NODES = 8_000_000
# The steps towards a mesh's fixed point are slow, and other orders would not shorten them.
MAX_WORKING_NODES_WITH_MESHES = 4_000_000
FIRST_ROUND_NODES = 60_000


class _Attempt:
    """This builds the diagram with the elements in one order, until the nodes run out.

    `root` is None if they did. `progress` then says how many joins were made, and how small the
    last result was.
    """

    def __init__(
        self, problem: Term, atoms: Collection[Term], order: Sequence[Term], capacity: int
    ) -> None:
        from oxidd.bdd import BDDManager
        from oxidd.util import DDMemoryError

        self.order = order
        manager = BDDManager(capacity, capacity // 2, 1)
        manager.add_vars(len(order))
        values: dict[Term, Any] = {WORKS: manager.true(), FAILS: manager.false()}
        values |= {element: manager.var(i) for i, element in enumerate(order)}
        self._joins, self._latest = 0, manager.true()
        with suppress(DDMemoryError):
            fill_values(problem, values, atoms, self._folded)
        self.root = values.get(problem)
        self.progress = self._joins, -self._latest.node_count()
        del self._latest  # which would keep all the nodes in memory

    def _folded(self, join: Callable[[Any, Any], Any], inputs: list[Any]) -> Any:
        def counted(first: Any, second: Any) -> Any:
            self._latest = join(first, second)
            self._joins += 1
            return self._latest

        return folded_in_pairs(counted, inputs)


def folded_in_pairs(join: Callable[[Any, Any], Any], inputs: list[Any]) -> Any:
    """Join BDDs that are neighbours in the order, then the pairs: only the last joins are large."""
    inputs = sorted(inputs, key=lambda value: -(value.node_level() or 0))
    while len(inputs) > 1:
        checkpoint()
        inputs = [reduce(join, inputs[i : i + 2]) for i in range(0, len(inputs), 2)]
    return inputs[0]


def decide_by_bdd(
    problem: Term,
    elements: Sequence[Term],
    node_capacity: int | None = None,
    in_this_order: bool = False,
) -> Decision:
    atoms = set(elements)
    swept = with_few_open(_with_meshes_swept(problem, atoms), atoms)
    order = list(elements) if in_this_order else variable_order(swept, atoms)
    groups = (term for term in postorder(swept, atoms) if term not in atoms)
    if in_this_order or any(isinstance(term, Mesh | Decision) for term in groups):
        attempt = _Attempt(swept, atoms, order, node_capacity or MAX_WORKING_NODES_WITH_MESHES)
    else:
        attempt = _Attempt(swept, atoms, order, FIRST_ROUND_NODES + 10 * len(order))
        if attempt.root is None:
            attempt = _race(simplified(swept, atoms), order, node_capacity or MAX_WORKING_NODES)
    if attempt.root is None:
        refuse_too_large()
    return Decision(attempt.order, problem, exported(attempt.root))


def promising_order(problem: Term, elements: Sequence[Term]) -> Sequence[Term]:
    """Return the order that gets furthest in a short race. The problem has no meshes."""
    return _race(problem, elements, 5 * FIRST_ROUND_NODES).order


def _race(problem: Term, elements: Sequence[Term], node_capacity: int) -> _Attempt:
    """Try several orders. In each round the better half go on, with four times as many nodes."""
    atoms = set(elements)
    if not problem.children or problem in atoms:
        return _Attempt(problem, atoms, elements, node_capacity)
    orders = rival_orders(problem, atoms)
    needed = set(orders[0])
    absorbed = [element for element in elements if element not in needed]
    orders = [order + absorbed for order in orders]
    as_given = list(elements)
    capacity = FIRST_ROUND_NODES + 10 * len(elements)
    while len(orders) > 1 and capacity < node_capacity:
        attempts = []
        for order in orders:
            attempts.append(_Attempt(problem, atoms, order, capacity))
            if attempts[-1].root is not None:
                return attempts[-1]
        attempts.sort(key=lambda attempt: attempt.progress, reverse=True)
        orders = [list(attempt.order) for attempt in attempts[: len(attempts) // 2]]
        # The first joins of a long series say little of its last, and its own order is good.
        if is_long_series(problem, atoms) and len(orders) > 1 and as_given not in orders:
            orders = [as_given, *orders[:-1]]
        capacity *= 4
    return _Attempt(problem, atoms, orders[0], node_capacity)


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
                if decision.diagram.size > MAX_WORKING_NODES_WITH_MESHES // 4:
                    refuse_too_large()
                replaced[term] = decision
    return replaced[problem]
