"""A decision diagram that grows too large is bounded by keeping only its likeliest subproblems.

Each other subproblem is passed over as though its element had failed, which can only make the
structure worse; or as though it worked, which can only make it better. Every gate keeps that
order, so the diagram of each gate may be pruned as it is built.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from relgui.progress import checkpoint
from relgui.structure.bdd import folded_in_pairs
from relgui.structure.bdd_export import exported
from relgui.structure.decision import refuse_too_large
from relgui.structure.logic import fill_values
from relgui.structure.sparse_diagram import SparseDiagram
from relgui.structure.terms import FAILS, WORKS, Decision, Term
from relgui.value import ReliabilityValue

_CAPACITY = 3_000_000


def decide_with_pruning(
    problem: Term,
    order: Sequence[Term],
    values: Mapping[Term, ReliabilityValue],
    is_upper: bool,
    kept_nodes: int,
) -> Decision:
    """Bound a structure of series, parallel and k-of-n groups, from above or from below.

    The elements' `values` at one time say what is likely. The bound holds for any other values too.
    """
    from oxidd.util import DDMemoryError

    for nodes in (kept_nodes, kept_nodes // 4, kept_nodes // 16):
        pruner = _Pruner([values[element] for element in order], is_upper, nodes)
        manager = pruner.manager
        functions = {WORKS: manager.true(), FAILS: manager.false()}
        functions |= {element: manager.var(i) for i, element in enumerate(order)}
        built = {term: _PrunedFunction(f, 1, pruner) for term, f in functions.items()}
        try:
            fill_values(problem, built, set(order), folded_in_pairs)
        except DDMemoryError:
            continue
        return Decision(order, problem, exported(built[problem].function))
    refuse_too_large()


class _Pruner:
    def __init__(self, values: Sequence[ReliabilityValue], is_upper: bool, kept_nodes: int) -> None:
        from oxidd.bdd import BDDManager

        self.manager = BDDManager(_CAPACITY, 128 * max(1, kept_nodes), 1)
        self.manager.add_vars(len(values))
        self.kept_nodes, self._is_upper = kept_nodes, is_upper
        self._p = np.array([value.P for value in values])
        self._q = np.array([value.Q for value in values])

    def pruned(self, function: Any) -> Any:
        diagram = exported(function)
        assert isinstance(diagram, SparseDiagram)
        nodes = diagram.likeliest(self._p, self._q, self._is_upper, self.kept_nodes)
        functions = [self.manager.false(), self.manager.true()]
        for level, fails, works in nodes.tolist():
            functions.append(self.manager.var(level).ite(functions[works], functions[fails]))
        return functions[-1]


class _PrunedFunction:
    """This is a BDD that is pruned after each operation. It has at most `size` nodes."""

    def __init__(self, function: Any, size: int, pruner: _Pruner) -> None:
        self.function, self._size, self._pruner = function, size, pruner

    def node_level(self) -> int | None:
        return self.function.node_level()

    def __and__(self, other: "_PrunedFunction") -> "_PrunedFunction":
        return self._kept_small(self.function & other.function, other)

    def __or__(self, other: "_PrunedFunction") -> "_PrunedFunction":
        return self._kept_small(self.function | other.function, other)

    def _kept_small(self, function: Any, other: "_PrunedFunction") -> "_PrunedFunction":
        pruner, size = self._pruner, (self._size + 2) * (other._size + 2)
        if size > pruner.kept_nodes:  # counting takes time, so only where it may matter
            checkpoint()
            size = function.node_count() - 2
        if size > pruner.kept_nodes:
            function, size = pruner.pruned(function), pruner.kept_nodes
        return _PrunedFunction(function, size, pruner)
