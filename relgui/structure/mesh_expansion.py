"""A fault tree needs the structure function in series, parallel and k-of-n groups alone."""

from collections.abc import Callable, Container

from relgui.progress import checkpoint
from relgui.structure.decision import refuse_too_large
from relgui.structure.pivot import solve
from relgui.structure.terms import (
    FAILS,
    WORKS,
    Bridge,
    Decision,
    Mesh,
    Parallel,
    Pivot,
    Series,
    Term,
    Vote,
    parallel,
    postorder,
    series,
    vote,
)

MAX_DECISIONS = 20_000


def without_meshes(root: Term, leaf: Callable[[Term], Term], atoms: Container[Term] = ()) -> Term:
    """Return the same function without meshes, bridges or pivots. Terms may be shared.

    Each item and atom is replaced by what `leaf` gives for it.
    """
    replaced = {WORKS: WORKS, FAILS: FAILS}
    for term in postorder(root, atoms):
        checkpoint()
        if term in replaced:
            continue
        if term in atoms or not term.children:
            replaced[term] = leaf(term)
        elif isinstance(term, Mesh | Bridge):
            solved = solve(term, elements=term.children)
            replaced[term] = without_meshes(solved, replaced.__getitem__, set(term.children))
        else:
            replaced[term] = _gate(term, [replaced[child] for child in term.children])
    return replaced[root]


def _gate(term: Term, children: list[Term]) -> Term:
    if isinstance(term, Series):
        return series(children)
    if isinstance(term, Parallel):
        return parallel(children)
    if isinstance(term, Vote):
        return vote(children, term.k)
    if isinstance(term, Pivot):
        return _pivot_as_groups(*children)
    if isinstance(term, Decision):
        if term.diagram.size > MAX_DECISIONS:
            refuse_too_large()
        below = [FAILS, WORKS]
        for child, (fails, works) in zip(children[::-1], term.diagram.levels[::-1]):
            below = [
                _pivot_as_groups(child, below[if_works], below[if_fails])
                for if_fails, if_works in zip(fails, works)
            ]
        return below[term.diagram.root]
    (inside,) = children  # of an assembly
    if inside in (WORKS, FAILS):
        return inside
    return term.with_children(children)


def _pivot_as_groups(pivot: Term, shorted: Term, opened: Term) -> Term:
    """What works without the pivot works with it too, so no negation is needed."""
    if shorted is opened:
        return opened
    return parallel([series([pivot, shorted]), opened])
