"""A structure with mirrors is simplified before its decision diagram is built.

If the failure of x alone fails a group, then group = x · group(x works); dually for parallel. So x
is drawn out of the group, and its other places within it become constants. Sets of shared terms
are held as the bits of integers.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

from relgui.progress import checkpoint
from relgui.structure.modules import count_uses
from relgui.structure.terms import (
    FAILS,
    WORKS,
    Assembly,
    Parallel,
    Series,
    Term,
    Vote,
    parallel,
    postorder,
    series,
    vote,
)

_MAX_ROUNDS = 6


class _SharedSets(NamedTuple):
    """These are shared terms that work, and shared terms that have failed."""

    working: int
    failed: int


def simplified(root: Term, atoms: Collection[Term]) -> Term:
    """Return the same function of the atoms, with fewer mirrors where that is possible.

    Groups other than series, parallel, votes and subsystems are left as they are.
    """
    root = _flattened(root, atoms)
    size = _size(root, atoms)
    for _round in range(_MAX_ROUNDS):
        checkpoint()
        simpler = _flattened(_absorbed(root, atoms), atoms)
        if _size(simpler, atoms) >= size:
            break
        root, size = simpler, _size(simpler, atoms)
    return root


def _size(root: Term, atoms: Collection[Term]) -> int:
    """Count the places of terms beyond their first."""
    uses = count_uses(postorder(root, atoms), atoms)
    return uses.total() - len(uses)


def _flattened(root: Term, atoms: Collection[Term]) -> Term:
    """Open the subsystems, and each group that stands only in a group of its own kind."""
    order = postorder(root, atoms)
    uses = count_uses(order, atoms)
    replaced: dict[Term, Term] = {}
    unshared: set[Term] = set()
    for term in order:
        if term in atoms or not term.children:
            continue
        if isinstance(term, Assembly):
            inner = term.children[0]
            replaced[term] = replaced.get(inner, inner)
            if uses[term] == 1 and inner in unshared:
                unshared.add(term)
            continue
        children: list[Term] = []
        for child in term.children:
            new = replaced.get(child, child)
            if child in unshared and type(new) is type(term) and type(term) in (Series, Parallel):
                children += new.children
            else:
                children.append(new)
        replaced[term] = _rebuilt(term, children)
        if uses[term] == 1 and replaced[term] not in children:
            unshared.add(term)
    return replaced.get(root, root)


def _absorbed(root: Term, atoms: Collection[Term]) -> Term:
    order = postorder(root, atoms)
    groups = [term for term in order if term.children and term not in atoms]
    shared = [term for term, uses in count_uses(order, atoms).items() if uses > 1]
    bit = {term: 1 << i for i, term in enumerate(shared)}
    decisive = _decisive_terms(groups, bit)

    def members(bits: int) -> Iterator[Term]:
        while bits:
            index = bits.bit_length() - 1
            bits ^= 1 << index
            yield shared[index]

    # What may be taken as known in a group is what holds on every way down to it.
    known = {root: _SharedSets(0, 0)}
    within: dict[Term, _SharedSets] = {}

    def reach(terms: Iterable[Term], working: int, failed: int) -> None:
        for term in terms:
            so_far = known.get(term, _SharedSets(working, failed))
            known[term] = _SharedSets(so_far.working & working, so_far.failed & failed)

    for group in reversed(groups):
        working, failed = known[group]
        if not isinstance(group, Series | Parallel | Vote):
            working = failed = 0
        in_series = decisive[group].failed & ~(working | failed)
        in_parallel = decisive[group].working & ~(working | failed | in_series)
        within[group] = _SharedSets(working | in_series, failed | in_parallel)
        reach(members(in_series), working | in_series, failed)
        reach([*members(in_parallel), *group.children], *within[group])

    replaced: dict[Term, Term] = {}

    def drawn_out(bits: int) -> list[Term]:
        return [replaced.get(term, term) for term in members(bits)]

    for group in groups:
        working, failed = within[group]
        children = []
        for child in group.children:
            if bit.get(child, 0) & working:
                children.append(WORKS)
            elif bit.get(child, 0) & failed:
                children.append(FAILS)
            else:
                children.append(replaced.get(child, child))
        rest = parallel([*drawn_out(failed & ~known[group].failed), _rebuilt(group, children)])
        replaced[group] = series([*drawn_out(working & ~known[group].working), rest])
    return replaced.get(root, root)


def _decisive_terms(groups: Sequence[Term], bit: dict[Term, int]) -> dict[Term, _SharedSets]:
    """Find, for each group, the shared terms that alone make it work, and those that fail it."""
    decisive: dict[Term, _SharedSets] = {}
    none = _SharedSets(0, 0)
    for group in groups:
        working = [
            decisive.get(child, none).working | bit.get(child, 0) for child in group.children
        ]
        failed = [decisive.get(child, none).failed | bit.get(child, 0) for child in group.children]
        if isinstance(group, Series):
            decisive[group] = _SharedSets(reduce(and_, working), reduce(or_, failed))
        elif isinstance(group, Parallel):
            decisive[group] = _SharedSets(reduce(or_, working), reduce(and_, failed))
        elif isinstance(group, Vote):
            decisive[group] = _SharedSets(reduce(and_, working), reduce(and_, failed))
        else:
            decisive[group] = none
    return decisive


def _rebuilt(group: Term, children: Sequence[Term]) -> Term:
    if isinstance(group, Series):
        return series(children)
    if isinstance(group, Parallel):
        return parallel(children)
    if isinstance(group, Vote):
        return vote(children, group.k)
    return group.with_children(children)
