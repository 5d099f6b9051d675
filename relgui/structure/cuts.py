"""Minimal paths and minimal cuts of a solved structure, and the paths' disjoint form."""

from collections.abc import Sequence
from functools import reduce
from operator import mul

from relgui.errors import TooComplexError
from relgui.progress import checkpoint
from relgui.structure.families import EMPTY_SET, NO_SETS, Family, choose, single
from relgui.structure.logic import evaluate
from relgui.structure.terms import WORKS, Decision, Item, Parallel, Pivot, Term, Vote
from relgui.text.catalogue import _

MAX_DIAGRAM_NODES = 300_000
MAX_DISJOINT_TERMS = 64

_MAX_SET_NODES = 4_000_000


def minimal_sets(root: Term, cuts: bool) -> Family:
    """Cuts are the paths of the dual structure, in which series and parallel change places."""
    tangles: dict[Term, Sequence[Term]] = {}
    order, pending = [], [root]
    while pending:  # a solved structure is a tree, but for the insides of pivots
        term = pending.pop()
        order.append(term)
        tangles[term] = term.elements if isinstance(term, Pivot) else term.children
        pending += tangles[term]
    families: dict[Term, Family] = {}
    for term in reversed(order):
        checkpoint()
        families[term] = _family(term, [families[part] for part in tangles[term]], cuts)
    return families[root]


def disjoint_form(paths: Sequence[Sequence[Item]]) -> list[dict[Item, bool]] | None:
    """K₁ ∨ ¬K₁K₂ ∨ …, multiplied out into products that exclude each other. None if too long."""
    products: list[dict[Item, bool]] = []
    for i, path in enumerate(paths):
        parts = [dict.fromkeys(path, True)]
        for earlier in paths[:i]:
            parts = [piece for part in parts for piece in _without(part, earlier)]
            if len(products) + len(parts) > MAX_DISJOINT_TERMS:
                return None
        products += parts
    return products


def _without(product: dict[Item, bool], path: Sequence[Item]) -> list[dict[Item, bool]]:
    if any(product.get(item) is False for item in path):
        return [product]
    free = [item for item in path if item not in product]
    return [product | dict.fromkeys(free[:i], True) | {item: False} for i, item in enumerate(free)]


def _family(term: Term, parts: list[Family], cuts: bool) -> Family:
    if isinstance(term, Item):
        return single(term)
    if not parts:
        return EMPTY_SET if (term is WORKS) != cuts else NO_SETS
    if isinstance(term, Pivot):
        return _by_truth_table(term, parts, cuts)
    if isinstance(term, Decision):
        return _by_set_diagram(term, parts, cuts)
    k = term.k if isinstance(term, Vote) else 1 if isinstance(term, Parallel) else len(parts)
    if k * (len(parts) - k) > MAX_DIAGRAM_NODES:
        raise _too_many()
    return choose(len(parts) - k + 1 if cuts else k, parts)


def _by_truth_table(pivot: Pivot, parts: list[Family], cuts: bool) -> Family:
    """Bit s of a table is the value in state s; bit i of s says that element i is in the set."""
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
        family = reduce(mul, (p for i, p in enumerate(parts) if state >> i & 1), EMPTY_SET) | family
    return family


def _by_set_diagram(decision: Decision, parts: list[Family], cuts: bool) -> Family:
    """For a coherent structure, sets(f) = sets(without) ∪ x·(sets(with) − sets(without))."""
    from oxidd.util import DDMemoryError
    from oxidd.zbdd import ZBDDManager

    diagram = decision.diagram
    if diagram.size > MAX_DIAGRAM_NODES:
        raise _too_many()
    manager = ZBDDManager(_MAX_SET_NODES, 1 << 20, 1)
    manager.add_vars(len(parts))
    none, empty = manager.empty(), manager.base()
    below = [empty, none] if cuts else [none, empty]
    try:
        for level, (fails, works) in reversed(list(enumerate(diagram.levels))):
            checkpoint(1 - level / len(parts))
            x = manager.singleton(level)
            pairs = zip(*((fails, works) if cuts else (works, fails)))
            below = [x.make_node(below[b].imp_strict(below[a]), below[b]) for a, b in pairs]
    except DDMemoryError:
        raise _too_many() from None
    root = below[diagram.root]
    if root.node_count() > MAX_DIAGRAM_NODES:
        raise _too_many()
    families = {none: NO_SETS, empty: EMPTY_SET}
    pending = [root]
    while pending:
        node = pending[-1]
        children, at = node.cofactors(), node.node_level()
        if node in families or children is None or at is None:
            pending.pop()
        elif missing := [child for child in children if child not in families]:
            checkpoint()
            pending += missing
        else:
            families[node] = parts[at] * families[children[0]] | families[children[1]]
    return families[root]


def _too_many() -> TooComplexError:
    return TooComplexError(_("The diagram is too interwoven to count these sets."))
