"""Independence: which groups share no element with the rest of the structure."""

from collections import Counter
from collections.abc import Container, Sequence

from relgui.structure.terms import Parallel, Series, Term, postorder


def uses(order: Sequence[Term], atoms: Container[Term]) -> Counter[Term]:
    return Counter(child for term in order if term not in atoms for child in term.children)


def modules(order: Sequence[Term], atoms: Container[Term]) -> set[Term]:
    """The terms whose insides can be reached through them alone. `order` is a postorder.

    A term is one when a depth-first walk meets all that is below it, every time, while it is
    within that term (Dutuit and Rauzy's test, in linear time).
    """
    if sum(len(term.children) for term in order if term not in atoms) == len(order) - 1:
        return set(order)
    first: dict[Term, int] = {}
    last: dict[Term, int] = {}
    left: dict[Term, int] = {}
    stack = [(order[-1], False)]
    clock = 0
    while stack:
        term, leaving = stack.pop()
        clock += 1
        last[term] = clock
        if leaving:
            left[term] = clock
        elif term not in first:
            first[term] = clock
            stack.append((term, True))
            stack += [(child, False) for child in term.children if term not in atoms]
    found = set()
    for term in order:
        below = () if term in atoms else term.children
        earliest = min((first[child] for child in below), default=left[term])
        latest = max((last[child] for child in below), default=first[term])
        if first[term] < earliest and latest < left[term]:
            found.add(term)
        first[term], last[term] = min(first[term], earliest), max(last[term], latest)
    return found


def regroup(root: Term, atoms: Container[Term]) -> Term:
    """Bracket the independent parts of a structure with mirrors, so that they become modules."""
    if isinstance(root, Series | Parallel):
        parts = independent_children(root, atoms)
        if len(parts) > 1:
            return root.over([part[0] if len(part) == 1 else root.over(part) for part in parts])
    order = postorder(root, atoms)
    used = uses(order, atoms)
    new: dict[Term, Term] = {}
    for term in order:
        if term in atoms:
            continue
        children = [new.get(child, child) for child in term.children]
        if isinstance(term, Series | Parallel):
            private = dict.fromkeys(c for c in term.children if c in atoms and used[c] == 1)
            if 1 < len(private) < len(children):
                place = children.index(next(iter(private)))
                children = [child for child in children if child not in private]
                children.insert(place, term.over(list(private)))
        if tuple(children) != term.children:
            new[term] = term.over(children)
    return new.get(root, root)


def independent_children(root: Term, atoms: Container[Term]) -> list[list[Term]]:
    """The root's children, in groups that share nothing with each other."""
    from networkx.utils import UnionFind

    owner: dict[Term, int] = {}
    linked = UnionFind()
    for i, child in enumerate(root.children):
        pending = [child]
        while pending:
            term = pending.pop()
            if term in owner:
                linked.union(i, owner[term])
            else:
                owner[term] = i
                pending += () if term in atoms else term.children
    parts: dict[int, list[Term]] = {}
    for i, child in enumerate(root.children):
        parts.setdefault(linked[i], []).append(child)
    return list(parts.values())
