"""This module finds a solved structure's minimal paths and cuts, and the paths' disjoint form."""

from collections.abc import Sequence
from functools import reduce
from operator import mul

from relgui.errors import TooComplexError
from relgui.progress import checkpoint
from relgui.structure.families import EMPTY_SET, NO_SETS, SetFamily, family_of_item, products_of_k
from relgui.structure.logic import evaluate
from relgui.structure.terms import WORKS, Decision, Item, Parallel, Pivot, Term, Vote
from relgui.text.catalogue import _

MAX_DIAGRAM_NODES = 300_000
MAX_DISJOINT_TERMS = 64

_MAX_SET_NODES = 4_000_000


def minimal_sets(root: Term, cuts: bool) -> SetFamily:
    """Return the minimal cuts if `cuts` is true, and otherwise the minimal paths.

    Cuts are the paths of the dual structure, in which series and parallel change places.
    """
    parts_of: dict[Term, Sequence[Term]] = {}
    order, pending = [], [root]
    while pending:  # a solved structure is a tree, but for the insides of pivots
        term = pending.pop()
        order.append(term)
        if isinstance(term, Pivot):
            parts_of[term] = term.elements
        else:
            parts_of[term] = term.children
        pending += parts_of[term]
    families: dict[Term, SetFamily] = {}
    for term in reversed(order):
        checkpoint()
        families[term] = _family(term, [families[part] for part in parts_of[term]], cuts)
    return families[root]


def disjoint_form(paths: Sequence[Sequence[Item]]) -> list[dict[Item, bool]] | None:
    """Multiply K₁ ∨ ¬K₁K₂ ∨ … out into products that exclude each other.

    A product says of each of its items whether it works. The result is None if there would be more
    than `MAX_DISJOINT_TERMS` products.
    """
    products: list[dict[Item, bool]] = []
    for i, path in enumerate(paths):
        parts = [dict.fromkeys(path, True)]
        for earlier in paths[:i]:
            parts = [piece for part in parts for piece in _excluding_path(part, earlier)]
            if len(products) + len(parts) > MAX_DISJOINT_TERMS:
                return None
        products += parts
    return products


def _excluding_path(product: dict[Item, bool], path: Sequence[Item]) -> list[dict[Item, bool]]:
    """Split "the product holds and the path does not work" into disjoint products."""
    if any(product.get(item) is False for item in path):
        return [product]
    free = [item for item in path if item not in product]
    return [product | dict.fromkeys(free[:i], True) | {item: False} for i, item in enumerate(free)]


def _family(term: Term, parts: list[SetFamily], cuts: bool) -> SetFamily:
    if isinstance(term, Item):
        return family_of_item(term)
    if not parts:
        # The empty set is a path of what always works, and a cut of what never does.
        if term is WORKS:
            return NO_SETS if cuts else EMPTY_SET
        return EMPTY_SET if cuts else NO_SETS
    if isinstance(term, Pivot):
        return _by_truth_table(term, parts, cuts)
    if isinstance(term, Decision):
        return _by_set_diagram(term, parts, cuts)
    if isinstance(term, Vote):
        k = term.k
    elif isinstance(term, Parallel):
        k = 1
    else:
        k = len(parts)
    if k * (len(parts) - k) > MAX_DIAGRAM_NODES:
        raise _too_many_sets()
    if cuts:
        return products_of_k(len(parts) - k + 1, parts)
    return products_of_k(k, parts)


def _by_truth_table(pivot: Pivot, parts: list[SetFamily], cuts: bool) -> SetFamily:
    """Find the minimal sets among all the subsets of a pivot's few elements.

    A truth table is an integer whose bit s is the value in state s. Bit i of s says that element i
    is in the set.
    """
    states = 1 << len(parts)
    everywhere = (1 << states) - 1
    member = [everywhere // ((1 << (1 << i)) + 1) << (1 << i) for i in range(len(parts))]
    flip = everywhere if cuts else 0
    tables = {element: table ^ flip for element, table in zip(pivot.elements, member)}
    holds = evaluate(pivot.problem, tables.__getitem__, everywhere, 0, tables)[pivot.problem] ^ flip
    minimal = holds
    for i, table in enumerate(member):
        minimal &= ~(holds << (1 << i) & table)
    family = NO_SETS
    while minimal:
        state = minimal.bit_length() - 1
        minimal ^= 1 << state
        in_set = (part for i, part in enumerate(parts) if state >> i & 1)
        family = reduce(mul, in_set, EMPTY_SET) | family
    return family


def _by_set_diagram(decision: Decision, parts: list[SetFamily], cuts: bool) -> SetFamily:
    """Find the minimal sets as a zero-suppressed decision diagram.

    For a coherent structure, sets = sets(without x) ∪ x·(sets(with x) − sets(without x)).
    """
    from oxidd.util import DDMemoryError
    from oxidd.zbdd import ZBDDManager

    diagram = decision.diagram
    if diagram.size > MAX_DIAGRAM_NODES:
        raise _too_many_sets()
    manager = ZBDDManager(_MAX_SET_NODES, 1 << 20, 1)
    manager.add_vars(len(parts))
    no_sets, empty_set = manager.empty(), manager.base()
    below = [empty_set, no_sets] if cuts else [no_sets, empty_set]
    try:
        for level, (fails, works) in reversed(list(enumerate(diagram.levels))):
            checkpoint(1 - level / len(parts))
            x = manager.singleton(level)
            pairs = zip(fails, works) if cuts else zip(works, fails)
            below = [
                x.make_node(below[without_x].imp_strict(below[with_x]), below[without_x])
                for with_x, without_x in pairs
            ]
    except DDMemoryError:
        raise _too_many_sets() from None
    root = below[diagram.root]
    if root.node_count() > MAX_DIAGRAM_NODES:
        raise _too_many_sets()
    families = {no_sets: NO_SETS, empty_set: EMPTY_SET}
    pending = [root]
    while pending:
        node = pending[-1]
        children, node_level = node.cofactors(), node.node_level()
        if node in families or children is None or node_level is None:
            pending.pop()
        elif missing := [child for child in children if child not in families]:
            checkpoint()
            pending += missing
        else:
            with_part, without_part = children
            families[node] = parts[node_level] * families[with_part] | families[without_part]
    return families[root]


def _too_many_sets() -> TooComplexError:
    return TooComplexError(_("The diagram is too interwoven to count these sets."))
