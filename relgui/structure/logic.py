"""A structure function on anything with & and |: bits of many trials at once, or BDDs."""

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
    Mesh,
    Network,
    Parallel,
    Term,
    Vote,
    postorder,
)

B = TypeVar("B", bound=Any)


def evaluate(
    root: Term, state: Callable[[Term], B], true: B, false: B, atoms: Container[Term] = ()
) -> dict[Term, B]:
    """The value of every term of a structure that has no pivots."""
    values = {WORKS: true, FAILS: false}
    for term in postorder(root, atoms):
        checkpoint()
        if term in values:
            continue
        if term in atoms or not term.children:
            values[term] = state(term)
        elif isinstance(term, Decision):
            below = [false, true]
            for child, (fails, works) in zip(term.children[::-1], term.diagram.levels[::-1]):
                checkpoint()
                value, arcs = values[child], zip(fails.tolist(), works.tolist())
                below = [below[low] | (value & below[high]) for low, high in arcs]
            values[term] = below[term.diagram.root]
        elif isinstance(term, Mesh | Bridge):
            network = (term.as_mesh() if isinstance(term, Bridge) else term).network
            values[term] = feeds_exit(network, [values[e] for e in network.elements], true, false)
        else:
            # Last first: a BDD grows cheaply at its top.
            inputs = [values[child] for child in reversed(term.children)]
            if isinstance(term, Vote):
                values[term] = _at_least(term.k, inputs, true, false)
            else:
                values[term] = reduce(or_ if isinstance(term, Parallel) else and_, inputs)
    return values


def feeds_exit(network: Network, works: Sequence[B], true: B, false: B) -> B:
    """The least fixed point of "a node is fed when it works and k neighbours feed it"."""
    inputs: list[list[int]] = [[] for _ in works]
    outputs: list[list[int]] = [[] for _ in works]
    for source, target in dict.fromkeys(network.arcs):
        inputs[target].append(source)
        outputs[source].append(target)
    fed = [false] * len(works)
    fed[ENTRY] = true
    stale = set(outputs[ENTRY])
    order = _downstream(outputs)
    while stale:
        for node in order:
            if node in stale:
                checkpoint()
                stale.remove(node)
                feeders = [fed[source] for source in inputs[node]]
                now = works[node] & _at_least(network.votes.get(node, 1), feeders, true, false)
                if now != fed[node]:
                    fed[node] = now
                    stale.update(outputs[node])
    return fed[EXIT]


def _downstream(outputs: Sequence[Sequence[int]]) -> list[int]:
    """Reverse postorder from the entry: without loops, one pass in it is enough."""
    order, seen = [], {ENTRY}
    stack = [(ENTRY, iter(outputs[ENTRY]))]
    while stack:
        node = next((n for n in stack[-1][1] if n not in seen), None)
        if node is None:
            order.append(stack.pop()[0])
        else:
            seen.add(node)
            stack.append((node, iter(outputs[node])))
    return order[::-1]


def _at_least(k: int, inputs: Sequence[B], true: B, false: B) -> B:
    if k == 1:
        return reduce(or_, inputs, false)
    reached = [true] + [false] * k
    for done, value in enumerate(inputs):
        checkpoint()
        for j in range(min(k, done + 1), max(0, k - len(inputs) + done), -1):
            reached[j] = reached[j] | (reached[j - 1] & value)
    return reached[k]
