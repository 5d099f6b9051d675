"""A structure function is evaluated here on anything that has & and |.

That may be the bits of many trials at once, or binary decision diagrams.
"""

from collections.abc import Callable, Container, Sequence
from functools import reduce
from operator import and_, or_
from typing import Any, TypeVar

from relgui.progress import checkpoint
from relgui.structure.terms import (
    ENTRY,
    EXIT,
    FAILS,
    WORKS,
    Bridge,
    Decision,
    ElementNetwork,
    Mesh,
    Parallel,
    Term,
    Vote,
    postorder,
)

Truth = TypeVar("Truth", bound=Any)


def evaluate(
    root: Term,
    state: Callable[[Term], Truth],
    true: Truth,
    false: Truth,
    atoms: Container[Term] = (),
) -> dict[Term, Truth]:
    """Return the value of every term of a structure that has no pivots.

    `state` gives the value of each item, and of each of the `atoms`, which are not looked into.
    """
    values = {WORKS: true, FAILS: false}
    for term in postorder(root, atoms):
        if term not in values and (term in atoms or not term.children):
            checkpoint()
            values[term] = state(term)
    fill_values(root, values, atoms)
    return values


def fill_values(
    root: Term,
    values: dict[Term, Truth],
    atoms: Container[Term],
    fold: Callable[[Callable[[Truth, Truth], Truth], list[Truth]], Truth] = reduce,
) -> None:
    """Add the value of each gate to those of the constants, the items and the `atoms`.

    `fold` joins the inputs of a series or parallel group.
    """
    true, false = values[WORKS], values[FAILS]
    for term in postorder(root, atoms):
        if term in values:
            continue
        checkpoint()
        if isinstance(term, Decision):
            below = [false, true]
            for child, (fails, works) in zip(term.children[::-1], term.diagram.levels[::-1]):
                checkpoint()
                value, arcs = values[child], zip(fails.tolist(), works.tolist())
                below = [below[if_fails] | (value & below[if_works]) for if_fails, if_works in arcs]
            values[term] = below[term.diagram.root]
        elif isinstance(term, Mesh | Bridge):
            network = term.as_mesh().network
            values[term] = feeds_exit(
                network, [values[element] for element in network.elements], true, false
            )
        else:
            inputs = [values[child] for child in reversed(term.children)]
            if isinstance(term, Vote):
                values[term] = _at_least(term.k, inputs, true, false)
            elif isinstance(term, Parallel):
                values[term] = fold(or_, inputs)
            else:
                values[term] = fold(and_, inputs)


def feeds_exit(network: ElementNetwork, works: Sequence[Truth], true: Truth, false: Truth) -> Truth:
    """Return whether the exit is fed, given which nodes work.

    This is the least fixed point of "a node is fed when it works and k neighbours feed it".
    """
    inputs: list[list[int]] = [[] for _ in works]
    outputs: list[list[int]] = [[] for _ in works]
    for source, target in dict.fromkeys(network.arcs):
        inputs[target].append(source)
        outputs[source].append(target)
    fed = [false] * len(works)
    fed[ENTRY] = true
    stale = set(outputs[ENTRY])
    order = _downstream_order(outputs)
    while stale:
        for node in order:
            if node in stale:
                checkpoint()
                stale.remove(node)
                feeders = [fed[source] for source in inputs[node]]
                is_fed = works[node] & _at_least(network.votes.get(node, 1), feeders, true, false)
                if is_fed != fed[node]:
                    fed[node] = is_fed
                    stale.update(outputs[node])
    return fed[EXIT]


def _downstream_order(outputs: Sequence[Sequence[int]]) -> list[int]:
    """List the nodes in reverse postorder. Without loops, one pass in it is enough."""
    order, seen = [], {ENTRY}
    stack = [(ENTRY, iter(outputs[ENTRY]))]
    while stack:
        source, targets = stack[-1]
        node = next((target for target in targets if target not in seen), None)
        if node is None:
            order.append(source)
            stack.pop()
        else:
            seen.add(node)
            stack.append((node, iter(outputs[node])))
    return order[::-1]


def _at_least(k: int, inputs: Sequence[Truth], true: Truth, false: Truth) -> Truth:
    if k == 1:
        return reduce(or_, inputs, false)
    reached = [true] + [false] * k
    for done, value in enumerate(inputs):
        checkpoint()
        for j in range(min(k, done + 1), max(0, k - len(inputs) + done), -1):
            reached[j] = reached[j] | (reached[j - 1] & value)
    return reached[k]
