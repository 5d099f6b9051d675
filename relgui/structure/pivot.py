"""What does not reduce is decomposed, until the children of every gate are independent."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from relgui.progress import checkpoint
from relgui.structure.bdd import decide_by_bdd
from relgui.structure.frontier import decide_by_frontier
from relgui.structure.modules import count_uses, modules, regroup
from relgui.structure.reduce import reduce
from relgui.structure.terms import (
    ENTRY,
    EXIT,
    FAILS,
    WORKS,
    Assembly,
    Bridge,
    ElementNetwork,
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

# Up to here a tree of pivots can still be read, and costs less than a decision diagram.
MAX_PIVOTED_ELEMENTS = 12

PivotChoice = Callable[[Sequence[Term]], Term | None]
LargeModuleSolver = Callable[[Term, Sequence[Term]], Term]


def _decide_exactly(module: Term, elements: Sequence[Term]) -> Term:
    if isinstance(module, Mesh) and module.children == tuple(elements) and not module.network.votes:
        # A frontier too wide to sweep is either a hub, which needs few nodes, or hopeless.
        return decide_by_frontier(module) or decide_by_bdd(module, elements, node_capacity=500_000)
    return decide_by_bdd(module, elements)


def solve(
    root: Term,
    choice: PivotChoice | None = None,
    elements: Collection[Term] = (),
    decide: LargeModuleSolver = _decide_exactly,
) -> Term:
    """Return the same function without meshes, bridges or shared terms.

    `elements` are solved already, and independent. `choice` may name the pivot among a subproblem's
    elements. `decide` solves a module that has too many of them for pivots.
    """
    atoms = set(elements)
    if _is_solved(root, atoms):
        return root
    order = postorder(root, atoms)
    independent = modules(order, atoms)
    replaced: dict[Term, Term] = {}
    for term in order:
        if term in atoms or not term.children:
            atoms.add(term)
            continue
        children = tuple([replaced.get(child, child) for child in term.children])
        solved = term
        if children != term.children:
            solved = term.with_children(children)
        if term in independent:
            solved = _solve_module(solved, atoms, choice, decide)
            atoms.add(solved)
        replaced[term] = solved
    return replaced.get(root, root)


def _is_solved(root: Term, atoms: set[Term]) -> bool:
    """Tell whether the terms share nothing, and none is a mesh or a bridge. It goes by levels."""
    level, seen, count = [root], {root}, 1
    while level:
        if not {Mesh, Bridge}.isdisjoint(map(type, level)):
            return False
        level = [child for term in level if term not in atoms for child in term.children]
        seen.update(level)
        count += len(level)
        if len(seen) < count:
            return False
    return True


def with_element_fixed(root: Term, element: Term, state: Term, atoms: Collection[Term]) -> Term:
    """Return the structure with one element shorted (WORKS) or opened (FAILS), reduced."""
    replaced = {element: state}
    for term in postorder(root, atoms):
        if term not in atoms and any(child in replaced for child in term.children):
            replaced[term] = with_states(
                term, [replaced.get(child, child) for child in term.children]
            )
    return replaced.get(root, root)


def count_connections(problem: Term, atoms: Collection[Term]) -> Counter[Term]:
    """Count the other elements or terminals that each element of a mesh is wired to."""
    counts: Counter[Term] = Counter()
    for term in postorder(problem, atoms):
        if term not in atoms and isinstance(term, Mesh | Bridge):
            network = term.as_mesh().network
            neighbours: list[set[int]] = [set() for _ in network.elements]
            for source, target in network.arcs:
                neighbours[source].add(target)
                neighbours[target].add(source)
            for node, element in enumerate(network.elements):
                for neighbour in neighbours[node]:
                    is_junction = neighbour > EXIT and network.elements[neighbour] is WORKS
                    if is_junction:
                        counts[element] += len(neighbours[neighbour]) - 1
                    else:
                        counts[element] += 1
    return counts


def _solve_module(
    term: Term, atoms: set[Term], choice: PivotChoice | None, decide: LargeModuleSolver
) -> Term:
    children = term.children
    independent = atoms.issuperset(children) and len(set(children)) == len(children)
    if independent and not isinstance(term, (Mesh, Bridge)):
        return term
    checkpoint()
    if independent:
        elements = list(children)
    else:
        elements = [inner for inner in postorder(term, atoms) if inner in atoms]
        regrouped = regroup(term, atoms)
        if regrouped is not term:
            return solve(regrouped, choice, elements, decide)
    if isinstance(term, Assembly):
        (inside,) = children
        return term.with_children([solve(inside, choice, elements, decide)])
    if len(elements) > MAX_PIVOTED_ELEMENTS:
        return decide(term, elements)
    chosen = choice(elements) if choice else None
    if independent and isinstance(term, Bridge) and term.two_way and not chosen:
        return _pivot_on_cross_link(term, elements)
    pivot = chosen or _best_pivot(term, elements)
    shorted = solve(with_element_fixed(term, pivot, WORKS, elements), choice, elements)
    opened = solve(with_element_fixed(term, pivot, FAILS, elements), choice, elements)
    return Pivot((pivot, shorted, opened), term, elements, chosen=chosen is not None)


def _best_pivot(problem: Term, elements: Sequence[Term]) -> Term:
    """Return the element that is mirrored most often, and of those the most connected."""
    used = count_uses(postorder(problem, elements), elements)
    wired = count_connections(problem, elements)
    return max(elements, key=lambda element: (used[element], wired[element]))


def _pivot_on_cross_link(bridge: Bridge, elements: Sequence[Term]) -> Pivot:
    upper_left, lower_left, upper_right, lower_right, cross = bridge.children
    shorted = Series((Parallel((upper_left, lower_left)), Parallel((upper_right, lower_right))))
    opened = Parallel((Series((upper_left, upper_right)), Series((lower_left, lower_right))))
    return Pivot((cross, shorted, opened), bridge, elements, chosen=False)


def with_states(term: Term, children: list[Term]) -> Term:
    """Return the gate with other children, reduced where some of them are WORKS or FAILS."""
    if isinstance(term, Series):
        return series(children)
    if isinstance(term, Parallel):
        return parallel(children)
    if isinstance(term, Vote):
        return vote(children, term.k, term.junction)
    if WORKS not in children and FAILS not in children:
        return term.with_children(children)
    if isinstance(term, Mesh | Bridge):
        return reduce(_without_idle_arcs(term.as_mesh().with_children(children).network))
    (constant,) = children  # an assembly that always works, or never does
    return constant


def _without_idle_arcs(network: ElementNetwork) -> ElementNetwork:
    """Drop the other inputs of what a bare wire joins to the entry, and likewise at the exit."""
    arcs = list(network.arcs)
    for terminal in (ENTRY, EXIT):
        wired, reached = {terminal}, set[int]()
        while True:
            fed = {target for source, target in arcs if source in wired}
            fresh = fed - network.votes.keys() - reached
            if not fresh:
                break
            reached |= fresh
            wired |= {node for node in fresh if network.elements[node] is WORKS}
        # The arcs are turned round for the exit's pass, which turns them back.
        arcs = [
            (target, source) for source, target in arcs if source in wired or target not in reached
        ]
    return replace(network, arcs=arcs)
