"""The size of a decision diagram may change a thousandfold with the order of its elements.

No one rule suits all structures, so there are several.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from itertools import islice

import numpy as np

from relgui.progress import checkpoint
from relgui.structure.modules import count_uses
from relgui.structure.sweep import element_arcs, sweep_order
from relgui.structure.terms import Mesh, Series, Term, postorder

_FEW_FACTORS = 24
_MAX_RANKED_AGAIN = 100
_PULLING_ROUNDS = 30

# It ranks a child by its elements that are not yet placed, those that are, and its own uses.
_ChildRank = Callable[[int, int, int], tuple[float, ...]]


def variable_order(problem: Term, atoms: Collection[Term]) -> list[Term]:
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


def rival_orders(problem: Term, atoms: Collection[Term]) -> list[list[Term]]:
    """Return several orders of the elements of a structure without meshes."""
    as_drawn = variable_order(problem, atoms)
    most_placed = _ranked_walk(problem, atoms, lambda new, old, _uses: (-old / (new + old), -new))
    most_used = _ranked_walk(problem, atoms, lambda _new, _old, uses: (-uses,))
    fewest_new = _ranked_walk(problem, atoms, lambda new, _old, _uses: (new,))
    orders = [most_placed, most_used, fewest_new, as_drawn]
    for start in (as_drawn, most_placed):
        pulled = _pulled_together(problem, atoms, start)
        orders += [pulled, pulled[::-1]]
    return orders


def _ranked_walk(problem: Term, atoms: Collection[Term], rank: _ChildRank) -> list[Term]:
    """Walk depth first, each time into the child of the least rank."""
    terms = postorder(problem, atoms)
    uses = count_uses(terms, atoms)
    elements: dict[Term, int] = {}  # as bits
    for i, term in enumerate(terms):
        elements[term] = 1 << i if term in atoms else 0
        for child in () if term in atoms else term.children:
            elements[term] |= elements[child]
    order: list[Term] = []
    placed = 0

    def rank_of(child: Term) -> tuple[float, ...]:
        old = (elements[child] & placed).bit_count()
        return rank(elements[child].bit_count() - old, old, uses[child])

    stack = [[problem]]
    while stack:
        waiting = stack[-1]
        if not waiting:
            stack.pop()
            continue
        if len(waiting) <= _MAX_RANKED_AGAIN:
            waiting.sort(key=rank_of, reverse=True)
        term = waiting.pop()
        if not elements[term] & ~placed:
            continue
        if term in atoms:
            order.append(term)
            placed |= elements[term]
        else:
            checkpoint()
            children = [child for child in reversed(term.children) if elements[child]]
            stack.append(sorted(children, key=rank_of, reverse=True))
    return order


def _pulled_together(problem: Term, atoms: Collection[Term], start: Sequence[Term]) -> list[Term]:
    """Move each term to the mean of the centres of its gates, again and again (FORCE)."""
    terms = postorder(problem, atoms)
    number = {term: i for i, term in enumerate(terms)}
    place = {element: float(i) for i, element in enumerate(start)}
    pins = []
    for term in terms:
        if term not in atoms:
            place[term] = sum(map(place.__getitem__, term.children)) / max(1, len(term.children))
            pins += [(number[term], number[member]) for member in (term, *term.children)]
    gates, members = np.array(pins).T
    gate_sizes = np.bincount(gates, minlength=len(terms)).clip(1)
    memberships = np.bincount(members)
    places = np.array([place[term] for term in terms])
    for _round in range(_PULLING_ROUNDS):
        centres = np.bincount(gates, places[members], len(terms)) / gate_sizes
        pulled = np.bincount(members, centres[gates]) / memberships
        places[pulled.argsort(kind="stable")] = np.arange(len(terms))
    return sorted(start, key=lambda element: places[number[element]])


def is_long_series(problem: Term, atoms: Collection[Term]) -> bool:
    if problem in atoms or not isinstance(problem, Series):
        return False
    return sum(child not in atoms for child in problem.children) > _FEW_FACTORS


def with_few_open(problem: Term, atoms: Collection[Term]) -> Term:
    """Reorder a long series so that few elements are shared between the done and the undone.

    Each such element may double the diagram's width. The next factor is the one that opens fewest.
    """
    if not is_long_series(problem, atoms):
        return problem
    elements = {
        term: [inner for inner in postorder(term, atoms) if inner in atoms]
        for term in problem.children
    }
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
    return Series(order)
