"""Parts in series that have the same shape are evaluated at once, each in columns of its own.

A call to NumPy costs as much as a thousand products, so a long series needs few calls.
"""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

from relgui.structure.terms import (
    Assembly,
    Bridge,
    Item,
    Parallel,
    Pivot,
    Series,
    Term,
    Vote,
    series_factors,
)

_MIN_PARTS = 4
_MAX_DEPTH = 4


class PartStack(NamedTuple):
    """Each place holds an item of every part. The first of those are the items of `model`."""

    model: Term
    places: list[tuple[Item, ...]]


def stacks_of(root: Term) -> tuple[list[PartStack], list[Term]]:
    """Split a solved structure into stacks and other parts, all of which are in series."""
    alike: dict[Hashable, list[tuple[Term, list[Item]]]] = defaultdict(list)
    for part in series_factors(root):
        leaves: list[Item] = []
        alike[_shape(part, leaves, _MAX_DEPTH)].append((part, leaves))
    stacks: list[PartStack] = []
    others: list[Term] = []
    for group in alike.values():
        parts, leaves_of_parts = zip(*group)
        if len(parts) >= _MIN_PARTS and leaves_of_parts[0]:
            stacks.append(PartStack(parts[0], list(zip(*leaves_of_parts))))
        else:
            others += parts
    return stacks, others


def _shape(term: Term, leaves: list[Item], depth: int) -> Hashable:
    """Return what is equal for terms that differ only in their items, and add those to `leaves`."""
    if isinstance(term, Item):
        leaves.append(term)
        return None
    kind: object = type(term)
    members = term.children
    if isinstance(term, Vote):
        kind = term.k
    elif isinstance(term, Pivot) and isinstance(term.problem, Bridge):
        members, kind = term.problem.children, (Bridge, term.problem.two_way)
        if members != tuple(term.elements):  # it has mirrors
            return term
    elif kind not in (Series, Parallel, Assembly):
        return term
    if not depth:
        return term
    shape: list[Hashable] = [kind]
    for member in members:
        if type(member) is Item:
            leaves.append(member)
            shape.append(None)
        else:
            shape.append(_shape(member, leaves, depth - 1))
    return tuple(shape)
