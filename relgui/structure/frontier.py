"""A mesh's decision diagram is built by pivoting on its elements in sweep order.

Shorting an element wires its feeders to all that it feeds; opening it adds nothing. So a
subproblem is the set of wires added between the frontier's elements: one row of bits for each of
them and one for the entry. All the subproblems of a level are the columns of one array.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relgui.progress import checkpoint
from relgui.structure.decision import (
    MAX_LEVEL_NODES,
    MAX_NODES,
    DecisionLevel,
    LayeredDiagram,
    refuse_too_large,
)
from relgui.structure.sweep import Arcs, element_arcs, sweep_order, undirected
from relgui.structure.terms import ENTRY, EXIT, Decision, Mesh

States = NDArray[Any]

_MAX_SLOTS = 63


def decide_by_frontier(mesh: Mesh, max_width: int | None = None) -> Decision | None:
    """Return the decision diagram of a mesh that has no voting junctions.

    The result is None if the frontier is wider than a machine word. A level with more than
    `max_width` subproblems is refused.
    """
    arcs = element_arcs(mesh.network)
    order = sweep_order(arcs)
    neighbours = undirected(arcs)
    slots = _slots(order, neighbours)
    if max(slots.values()) >= _MAX_SLOTS:
        return None
    diagram = LayeredDiagram(_levels(arcs, neighbours, order, slots, max_width or MAX_LEVEL_NODES))
    return Decision([mesh.network.elements[node] for node in order], mesh, diagram)


def _slots(order: Sequence[int], neighbours: Arcs) -> dict[int, int]:
    """Give each element a row, which it holds from joining the frontier until its own level."""
    slots: dict[int, int] = {}
    free: list[int] = []
    width = 0
    for node in order:
        for joining in (node, *sorted(neighbours[node])):
            if joining not in slots:
                slots[joining] = free.pop() if free else width
                width = max(width, slots[joining] + 1)
        free.append(slots[node])
    return slots


def _levels(
    arcs: Arcs, neighbours: Arcs, order: list[int], slots: dict[int, int], max_width: int
) -> list[DecisionLevel]:
    entry_row = max(slots.values()) + 1
    exit_bit = 1 << entry_row
    all_bits = 2 * exit_bit - 1
    dtype = np.min_scalar_type(all_bits)
    unmet_after_entry = set(arcs[ENTRY])
    unmet_before_exit = {node for node in order if EXIT in arcs[node]}
    frontier: set[int] = set()
    done: set[int] = set()
    states = np.zeros((entry_row + 1, 1), dtype)
    levels: list[DecisionLevel] = []
    node_count = 0

    def bits(nodes: set[int]) -> int:
        return sum(1 << slots[node] for node in nodes & frontier)

    for node in order:
        checkpoint(len(done) / len(order))
        for joining in (neighbours[node] | {node}) - done - frontier:
            frontier.add(joining)
            if joining in unmet_after_entry:
                states[entry_row] |= 1 << slots[joining]
            if joining in unmet_before_exit:
                states[slots[joining]] = exit_bit
        unmet_after_entry -= frontier
        unmet_before_exit -= frontier
        frontier.remove(node)
        done.add(node)

        count, slot = states.shape[1], slots[node]
        onward = states[slot] | bits(arcs[node])
        shorted = states | (states >> slot & 1) * onward
        for other in neighbours[node] & frontier:
            if node in arcs[other]:
                shorted[slots[other]] |= onward
        states = np.concatenate((states, shorted), axis=1)

        # Forget whatever cannot change the outcome, so that more subproblems are equal.
        kept = np.zeros((entry_row + 1, 1), dtype)
        kept[entry_row] = all_bits & ~(1 << slot)
        for other in frontier:
            kept[slots[other]] = all_bits & ~(1 << slot) & ~bits(arcs[other] | {other})
        states &= kept
        fed, rows = states[entry_row], states[:entry_row]
        rows &= ~fed
        np.minimum(rows, exit_bit, out=rows)

        works = fed >= exit_bit
        undecided = ~works
        if not unmet_after_entry:
            undecided &= fed != 0
        if not unmet_before_exit:
            undecided &= (rows == exit_bit).any(axis=0)
        states, numbers = _distinct_columns(states.compress(undecided, axis=1))
        target = works.astype(np.int32)
        target[undecided] = numbers + 2
        terminals = np.arange(2, dtype=np.int32)
        if_opened = np.concatenate((terminals, target[:count]))
        if_shorted = np.concatenate((terminals, target[count:]))
        levels.append(DecisionLevel(if_opened, if_shorted))
        node_count += states.shape[1]
        if states.shape[1] > max_width or node_count > MAX_NODES:
            refuse_too_large()
    return levels


def _distinct_columns(states: States) -> tuple[States, NDArray[np.intp]]:
    """Return the distinct columns, and the number of each column among them."""
    keys = np.zeros(states.shape[1], np.uint64)
    for row in states:
        keys += row
        keys *= np.uint64(0x9E3779B97F4A7C15)
    unique, numbers = np.unique(keys, return_inverse=True)
    sample = np.empty(len(unique), np.intp)
    sample[numbers] = np.arange(len(numbers))
    distinct = states.take(sample, axis=1)
    if np.array_equal(distinct.take(numbers, axis=1), states):
        return distinct, numbers
    # Two columns shared a hash: sort them in full, which is slower and certain.
    distinct, numbers = np.unique(states, axis=1, return_inverse=True)
    return distinct, numbers.ravel()
