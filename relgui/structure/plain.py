"""A structure function in series, parallel and k-of-n groups alone, as a fault tree needs it."""

from collections.abc import Callable, Container

from relgui.progress import checkpoint
from relgui.structure.decision import refuse_size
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
    """The same function of what `leaf` puts for each item and atom. Terms may be shared."""
    new = {WORKS: WORKS, FAILS: FAILS}
    for term in postorder(root, atoms):
        checkpoint()
        if term in new:
            continue
        if term in atoms or not term.children:
            new[term] = leaf(term)
        elif isinstance(term, Mesh | Bridge):
            solved = solve(term, elements=term.children)
            new[term] = without_meshes(solved, new.__getitem__, set(term.children))
        else:
            new[term] = _gate(term, [new[child] for child in term.children])
    return new[root]


def _gate(term: Term, children: list[Term]) -> Term:
    if isinstance(term, Series):
        return series(children)
    if isinstance(term, Parallel):
        return parallel(children)
    if isinstance(term, Vote):
        return vote(children, term.k)
    if isinstance(term, Pivot):
        return _pivoted(*children)
    if isinstance(term, Decision):
        if term.diagram.size > MAX_DECISIONS:
            refuse_size()
        below = [FAILS, WORKS]
        for child, (fails, works) in zip(children[::-1], term.diagram.levels[::-1]):
            below = [_pivoted(child, below[w], below[f]) for f, w in zip(fails, works)]
        return below[term.diagram.root]
    return children[0] if children[0] in (WORKS, FAILS) else term.over(children)


def _pivoted(pivot: Term, shorted: Term, opened: Term) -> Term:
    """What works without the pivot works with it too, so no negation is needed."""
    return opened if shorted is opened else parallel([series([pivot, shorted]), opened])
