"""Decomposition of what does not reduce, until every gate's children are independent."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from relgui.progress import checkpoint
from relgui.structure.bdd import decide_by_bdd
from relgui.structure.frontier import decide_by_frontier
from relgui.structure.modules import modules, regroup, uses
from relgui.structure.reduce import reduce
from relgui.structure.terms import (
    ENTRY,
    EXIT,
    FAILS,
    WORKS,
    Assembly,
    Bridge,
    Mesh,
    Network,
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

# Up to here a tree of pivots can still be read, and costs less than a decision diagram.
MAX_PIVOTED_ELEMENTS = 12

Choice = Callable[[Sequence[Term]], Term | None]


def solve(root: Term, choice: Choice | None = None, elements: Collection[Term] = ()) -> Term:
    """The same function without meshes, bridges or shared terms.

    `elements` are solved already, and independent. `choice` may name the pivot among a
    subproblem's elements.
    """
    atoms = set(elements)
    order = postorder(root, atoms)
    independent = modules(order, atoms)
    new: dict[Term, Term] = {}
    for term in order:
        if term in atoms or not term.children:
            atoms.add(term)
            continue
        children = tuple([new.get(child, child) for child in term.children])
        solved = term if children == term.children else term.over(children)
        if term in independent:
            solved = _solve_module(solved, atoms, choice)
            atoms.add(solved)
        new[term] = solved
    return new.get(root, root)


def assume(root: Term, element: Term, state: Term, atoms: Collection[Term]) -> Term:
    """The structure with one element shorted (WORKS) or opened (FAILS), reduced again."""
    new = {element: state}
    for term in postorder(root, atoms):
        if term not in atoms and any(child in new for child in term.children):
            new[term] = _simplified(term, [new.get(child, child) for child in term.children])
    return new.get(root, root)


def connections(problem: Term, atoms: Collection[Term]) -> Counter[Term]:
    """How many other elements or terminals each element of a mesh is wired to."""
    counts: Counter[Term] = Counter()
    for term in postorder(problem, atoms):
        if term not in atoms and isinstance(term, Mesh | Bridge):
            network = (term.as_mesh() if isinstance(term, Bridge) else term).network
            neighbours: list[set[int]] = [set() for _ in network.elements]
            for u, v in network.arcs:
                neighbours[u].add(v)
                neighbours[v].add(u)
            for node, element in enumerate(network.elements):
                counts[element] += sum(
                    len(neighbours[n]) - 1 if n > 1 and network.elements[n] is WORKS else 1
                    for n in neighbours[node]
                )
    return counts


def _solve_module(term: Term, atoms: set[Term], choice: Choice | None) -> Term:
    children = term.children
    plain = atoms.issuperset(children) and len(set(children)) == len(children)
    if plain and not isinstance(term, Mesh | Bridge):
        return term
    checkpoint()
    elements = list(children) if plain else [t for t in postorder(term, atoms) if t in atoms]
    if not plain and (regrouped := regroup(term, atoms)) is not term:
        return solve(regrouped, choice, elements)
    if isinstance(term, Assembly):
        return term.over([solve(children[0], choice, elements)])
    if len(elements) > MAX_PIVOTED_ELEMENTS:
        if plain and isinstance(term, Mesh) and not term.network.votes:
            # A frontier too wide to sweep is either a hub, which needs few nodes, or hopeless.
            return decide_by_frontier(term) or decide_by_bdd(term, elements, room=500_000)
        return decide_by_bdd(term, elements)
    chosen = choice(elements) if choice else None
    if plain and isinstance(term, Bridge) and term.two_way and not chosen:
        return Pivot((children[4], *_bridge_branches(term)), term, elements, False)
    pivot = chosen or _best_pivot(term, elements)
    branches = [solve(assume(term, pivot, s, elements), choice, elements) for s in (WORKS, FAILS)]
    return Pivot((pivot, *branches), term, elements, chosen is not None)


def _best_pivot(problem: Term, elements: Sequence[Term]) -> Term:
    used = uses(postorder(problem, elements), elements)
    wired = connections(problem, elements)
    return max(elements, key=lambda element: (used[element], wired[element]))


def _bridge_branches(bridge: Bridge) -> tuple[Term, Term]:
    a, b, c, d, _cross = bridge.children
    return Series((Parallel((a, b)), Parallel((c, d)))), Parallel((Series((a, c)), Series((b, d))))


def _simplified(term: Term, children: list[Term]) -> Term:
    if isinstance(term, Series):
        return series(children)
    if isinstance(term, Parallel):
        return parallel(children)
    if isinstance(term, Vote):
        return vote(children, term.k, term.junction)
    if WORKS not in children and FAILS not in children:
        return term.over(children)
    if isinstance(term, Mesh | Bridge):
        mesh = term.as_mesh() if isinstance(term, Bridge) else term
        return reduce(_without_idle_arcs(mesh.over(children).network))
    return children[0]


def _without_idle_arcs(network: Network) -> Network:
    """What a bare wire joins to the entry needs no other input; to the exit, no other output."""
    arcs = list(network.arcs)
    for terminal in (ENTRY, EXIT):
        wired, reached = {terminal}, set[int]()
        while fresh := {v for u, v in arcs if u in wired and v not in network.votes} - reached:
            reached |= fresh
            wired |= {node for node in fresh if network.elements[node] is WORKS}
        arcs = [(v, u) for u, v in arcs if u in wired or v not in reached]  # turned round
    return replace(network, arcs=arcs)
