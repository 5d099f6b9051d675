"""Past the exact limit, a structure is enclosed between two that can be solved."""

from collections.abc import Sequence

from relgui.structure.absorption import simplified
from relgui.structure.bdd import promising_order
from relgui.structure.circuit import Circuit, Leaf
from relgui.structure.mesh_bounds import with_meshes_bounded
from relgui.structure.mesh_expansion import without_meshes
from relgui.structure.modules import count_uses
from relgui.structure.pivot import solve, with_element_fixed
from relgui.structure.pruned_bdd import decide_with_pruning
from relgui.structure.terms import FAILS, WORKS, Mesh, Pivot, Series, Term, postorder
from relgui.structure.variable_orders import variable_order

# The subproblems of one level: of a mesh by itself, and of one that is tied to more by mirrors.
MESH_WIDTH = 60_000
TIED_MESH_WIDTH = 150
KEPT_NODES = 8000

# Each pivot doubles the work, but unties a mesh, whose bounds are then far closer.
_MAX_PIVOTS = 3


def bounding_structure(root: Term, leaf: Leaf, is_upper: bool) -> Term:
    """Return a solved structure that is never worse than this one, or else never better.

    `leaf` gives the items' values at the one time for which the bound should be closest.
    """

    def bounded_module(module: Term, elements: Sequence[Term]) -> Term:
        atoms = set(elements)
        if isinstance(module, Mesh) and module.children == tuple(elements):
            return solve(with_meshes_bounded(module, atoms, is_upper, MESH_WIDTH), None, atoms)
        terms = postorder(module, atoms)
        shared = [term for term, uses in count_uses(terms, atoms).items() if uses > 1]
        if 0 < len(shared) <= _MAX_PIVOTS and atoms.issuperset(shared):
            cases = [
                with_element_fixed(module, shared[0], state, atoms) for state in (WORKS, FAILS)
            ]
            shorted, opened = (solve(case, None, atoms, bounded_module) for case in cases)
            return Pivot((shared[0], shorted, opened), module, elements, chosen=False)
        bound = with_meshes_bounded(module, atoms, is_upper, TIED_MESH_WIDTH)
        groups = without_meshes(bound, lambda term: term, atoms)
        if any(isinstance(term, Mesh) for term in terms if term not in atoms):
            order = variable_order(bound, atoms)
        else:
            groups = simplified(groups, atoms)
            order = list(promising_order(groups, elements))
        values = Circuit(Series(elements)).values(leaf, 1, elements)
        return decide_with_pruning(groups, order or elements, values, is_upper, KEPT_NODES)

    return solve(root, decide=bounded_module)
