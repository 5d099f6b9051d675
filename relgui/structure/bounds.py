"""Past the exact limit, a structure is enclosed between two that can be solved."""

from collections.abc import Collection, Sequence
from functools import partial

from relgui.structure.absorption import simplified
from relgui.structure.bdd import promising_order
from relgui.structure.circuit import Circuit, Leaf
from relgui.structure.mesh_bounds import Narrowing, with_meshes_bounded
from relgui.structure.mesh_expansion import without_meshes
from relgui.structure.modules import count_uses
from relgui.structure.pivot import solve, with_element_fixed, with_states
from relgui.structure.pruned_bdd import decide_with_pruning
from relgui.structure.terms import FAILS, WORKS, Mesh, Pivot, Series, Term, postorder
from relgui.structure.variable_orders import variable_order

# The subproblems of one level: of a mesh by itself, and of a small one that goes into a BDD.
MESH_WIDTH = 60_000
TIED_MESH_WIDTH = 100
MAX_TIED_MESH_ELEMENTS = 30
KEPT_NODES = 8000
# Each pivot unties a large mesh from one mirror exactly, but doubles the work.
MAX_PIVOTS = 2


def bounding_structure(root: Term, leaf: Leaf, is_upper: bool) -> Term:
    """Return a solved structure that is never worse than this one, or else never better.

    `leaf` gives the items' values at the one time for which the bound should be closest.
    """
    return _OneSidedSolver(leaf, is_upper).solved(root, (), MAX_PIVOTS)


class _OneSidedSolver:
    def __init__(self, leaf: Leaf, is_upper: bool) -> None:
        self._leaf, self._is_upper = leaf, is_upper
        self._narrowings = [Narrowing.STRETCHES] if is_upper else [Narrowing.LANES, Narrowing.CORE]

    def solved(self, root: Term, atoms: Collection[Term], pivots: int) -> Term:
        return solve(root, None, atoms, partial(self._bounded_module, pivots))

    def _bounded_module(self, pivots: int, module: Term, elements: Sequence[Term]) -> Term:
        atoms = set(elements)
        if isinstance(module, Mesh) and module.children == tuple(elements):
            bounds = (
                with_meshes_bounded(module, atoms, way, MESH_WIDTH) for way in self._narrowings
            )
            return min((solve(bound, None, atoms) for bound in bounds), key=self._unreliability)
        terms = postorder(module, atoms)
        meshes = [term for term in terms if isinstance(term, Mesh) and term not in atoms]
        if all(len(mesh.children) <= MAX_TIED_MESH_ELEMENTS for mesh in meshes):
            return self._pruned(module, elements, has_meshes=bool(meshes))
        uses = count_uses(terms, atoms)
        pivot = max(elements, key=uses.__getitem__)
        if pivots and uses[pivot] > 1:
            cases = (with_element_fixed(module, pivot, state, atoms) for state in (WORKS, FAILS))
            shorted, opened = (self.solved(case, atoms, pivots - 1) for case in cases)
            return Pivot((pivot, shorted, opened), module, elements, chosen=False)
        return self.solved(self._untied(terms, atoms), atoms, 0)

    def _unreliability(self, solved: Term) -> tuple[float, float]:
        P, Q, _f = Circuit(solved).evaluate(self._leaf, 1)
        return Q.item(), -P.item()

    def _untied(self, terms: Sequence[Term], atoms: Collection[Term]) -> Term:
        """Keep one place of each shared term of a postorder, and short or open the others."""
        unused: dict[Term, Term] = {}
        constant = WORKS if self._is_upper else FAILS
        for term in terms:
            if term in atoms or not term.children:
                unused[term] = term
            else:
                unused[term] = with_states(term, [unused.pop(c, constant) for c in term.children])
        return unused[terms[-1]]

    def _pruned(self, module: Term, elements: Sequence[Term], has_meshes: bool) -> Term:
        atoms = set(elements)
        bound = with_meshes_bounded(module, atoms, self._narrowings[0], TIED_MESH_WIDTH)
        groups = without_meshes(bound, lambda term: term, atoms)
        order: Sequence[Term]
        if has_meshes:
            order = variable_order(bound, atoms) or elements
        else:
            groups = simplified(groups, atoms)
            order = promising_order(groups, elements)
        values = Circuit(Series(elements)).values(self._leaf, 1, elements)
        return decide_with_pruning(groups, order, values, self._is_upper, KEPT_NODES)
