"""A mission in phases has succeeded so far if each phase's structure worked to that phase's end.

An item works at the end of a phase if it outlived that phase and each one before it. To outlive
one phase, given that it was reached, is independent of the others. So each item becomes a series of
stages, and the mission is one structure over independent stages.
"""

from collections.abc import Sequence

from relgui.structure.bdd import decide_by_bdd
from relgui.structure.circuit import Circuit
from relgui.structure.modules import independent_children
from relgui.structure.pivot import solve
from relgui.structure.terms import (
    Item,
    Series,
    Term,
    items,
    postorder,
    series,
    series_factors,
)
from relgui.structure.variable_orders import variable_order


class Stage(Item):
    """An item outlives the phases from `first` to `last`, given that it has reached them."""

    __slots__ = ("first", "last")

    def __init__(self, item: Item, first: int, last: int) -> None:
        super().__init__(item.path)
        self.first, self.last = first, last


def mission_circuit(phases: Sequence[Term]) -> Circuit:
    """Return the circuit of the whole mission, given the structure of each phase."""
    # A structure that is needed again later must work until then, which includes now.
    last_use = {term: j for j, phase in enumerate(phases) for term in series_factors(phase)}
    demands = Series(last_use)
    parts = independent_children(demands, ()) if last_use else []
    return Circuit(series(_decided({term: last_use[term] for term in part}) for part in parts))


def _decided(demands: dict[Term, int]) -> Term:
    """Solve structures that share items, each of which must work at the end of its own phase."""
    ends: dict[Item, set[int]] = {}
    for term, phase in demands.items():
        for item in items(term):
            ends.setdefault(item, set()).add(phase)
    if not ends:
        return series(demands)
    stages = {}
    for item, phases in ends.items():
        lasts = sorted(phases)
        firsts = [0, *(last + 1 for last in lasts[:-1])]
        stages[item] = [Stage(item, *span) for span in zip(firsts, lasts)]

    def at_end_of(root: Term, phase: int) -> Term:
        replaced: dict[Term, Term] = {}
        for term in postorder(root):
            if isinstance(term, Item):
                replaced[term] = series(stage for stage in stages[term] if stage.last <= phase)
            elif term.children:
                replaced[term] = term.with_children([replaced.get(c, c) for c in term.children])
        return replaced[root]

    mission = series(at_end_of(term, phase) for term, phase in demands.items())
    if len(demands) == 1:
        return solve(mission)
    # The stages of one item stay together, or the decision diagram would grow exponentially.
    by_item = variable_order(Series(demands), set(ends))
    order = [stage for item in by_item if isinstance(item, Item) for stage in stages[item]]
    return decide_by_bdd(mission, order, in_this_order=True)
