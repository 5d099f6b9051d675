"""A module is a group that shares no element with the rest of the structure.

It is therefore independent of the rest, and can be solved alone.
"""

from collections import Counter
from collections.abc import Container, Sequence

from relgui.structure.terms import Parallel, Series, Term, postorder


def count_uses(order: Sequence[Term], atoms: Container[Term]) -> Counter[Term]:
    """Count how often each term is a child of the terms in `order`."""
    return Counter(child for term in order if term not in atoms for child in term.children)


def is_tree(order: Sequence[Term], atoms: Container[Term]) -> bool:
    """Tell whether the terms of a postorder share nothing."""
    return sum([len(term.children) for term in order if term not in atoms]) == len(order) - 1


def modules(order: Sequence[Term], atoms: Container[Term]) -> set[Term]:
    """Return the terms whose insides are reached through them alone. `order` is a postorder.

    A term is a module when a depth-first walk meets all that is below it, every time, while it is
    within that term (Dutuit and Rauzy's test, in linear time).
    """
    if is_tree(order, atoms):
        return set(order)
    first_visit: dict[Term, int] = {}
    last_visit: dict[Term, int] = {}
    left_at: dict[Term, int] = {}
    stack = [(order[-1], False)]
    clock = 0
    while stack:
        term, leaving = stack.pop()
        clock += 1
        last_visit[term] = clock
        if leaving:
            left_at[term] = clock
        elif term not in first_visit:
            first_visit[term] = clock
            if term.children and term not in atoms:
                stack.append((term, True))
                stack += [(child, False) for child in term.children]
    independent = set()
    for term in order:
        if term in atoms or not term.children:
            independent.add(term)
            continue
        earliest = min(map(first_visit.__getitem__, term.children))
        latest = max(map(last_visit.__getitem__, term.children))
        if first_visit[term] < earliest and latest < left_at[term]:
            independent.add(term)
        first_visit[term] = min(first_visit[term], earliest)
        last_visit[term] = max(last_visit[term], latest)
    return independent


def regroup(root: Term, atoms: Container[Term]) -> Term:
    """Bracket the independent parts of a structure with mirrors, so that they become modules."""
    if isinstance(root, Series | Parallel):
        parts = independent_children(root, atoms)
        if len(parts) > 1:
            return root.with_children(
                [part[0] if len(part) == 1 else root.with_children(part) for part in parts]
            )
    order = postorder(root, atoms)
    use_count = count_uses(order, atoms)
    replaced: dict[Term, Term] = {}
    for term in order:
        if term in atoms:
            continue
        children = [replaced.get(child, child) for child in term.children]
        if isinstance(term, Series | Parallel):
            unshared = dict.fromkeys(
                child for child in term.children if child in atoms and use_count[child] == 1
            )
            if 1 < len(unshared) < len(children):
                place = children.index(next(iter(unshared)))
                children = [child for child in children if child not in unshared]
                children.insert(place, term.with_children(list(unshared)))
        if tuple(children) != term.children:
            replaced[term] = term.with_children(children)
    return replaced.get(root, root)


def independent_children(root: Term, atoms: Container[Term]) -> list[list[Term]]:
    """Split the root's children into groups that share nothing with each other.

    NetworkX has a union-find, but importing it takes longer than most calculations.
    """
    owner: dict[Term, int] = {}
    leader = list(range(len(root.children)))

    def leader_of(i: int) -> int:
        while leader[i] != i:
            leader[i] = leader[leader[i]]
            i = leader[i]
        return i

    for i, child in enumerate(root.children):
        pending = [child]
        while pending:
            term = pending.pop()
            if term in owner:
                leader[leader_of(owner[term])] = i
            else:
                owner[term] = i
                if term not in atoms:
                    pending += term.children
    parts: dict[int, list[Term]] = {}
    for i, child in enumerate(root.children):
        parts.setdefault(leader_of(i), []).append(child)
    return list(parts.values())
