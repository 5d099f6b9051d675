"""Some items depend on each other, as those of one repair team do.

The structure is cut into the smallest parts that hold whole sets of such items. Each part is then
independent of all that is outside it.
"""

from collections.abc import Sequence
from typing import NamedTuple

from relgui.structure.modules import count_uses, modules
from relgui.structure.terms import Assembly, Item, Parallel, Series, Term, postorder

# A tie is a set of items that depend on each other.
Tie = Sequence[Item]


class TiedPart(NamedTuple):
    """`stand_in` takes the place of `root` in what is around it. It holds the whole `ties`."""

    stand_in: Item
    root: Term
    ties: list[int]


class TiedStructure(NamedTuple):
    """The `parts` are listed from the inside out. All the items of `outer` are independent."""

    outer: Term
    parts: list[TiedPart]


def tied_parts(system: Term, ties: Sequence[Tie]) -> TiedStructure:
    tie_of = {item: number for number, tie in enumerate(ties) for item in tie}
    order = postorder(_bracketed(without_subsystems(system), tie_of))
    independent = modules(order, ())
    open_items: dict[Term, set[Item]] = {}
    replaced: dict[Term, Term] = {}
    parts: list[TiedPart] = []  # their stand-ins have ids that no block has
    for term in order:
        tied = set[Item]().union(*(open_items[child] for child in term.children))
        if isinstance(term, Item) and term in tie_of:
            tied.add(term)
        replaced[term] = _with_children(term, [replaced[child] for child in term.children])
        numbers = sorted({tie_of[item] for item in tied})
        if tied and term in independent and len(tied) == sum(len(ties[n]) for n in numbers):
            parts.append(TiedPart(Item((f"\0{len(parts)}",)), replaced[term], numbers))
            replaced[term], tied = parts[-1].stand_in, set()
        open_items[term] = tied
    return TiedStructure(replaced[order[-1]], parts)


def _bracketed(root: Term, tie_of: dict[Item, int]) -> Term:
    """Put in brackets those members of a series or a parallel group that are tied together."""
    from networkx.utils import UnionFind

    touched: dict[Term, set[int]] = {}
    replaced: dict[Term, Term] = {}
    for term in postorder(root):
        touched[term] = set[int]().union(*(touched[child] for child in term.children))
        if isinstance(term, Item) and term in tie_of:
            touched[term].add(tie_of[term])
        children = [replaced[child] for child in term.children]
        if isinstance(term, Series | Parallel) and touched[term]:
            linked = UnionFind()
            for child in term.children:
                linked.union(child, *touched[child])
            groups: dict[object, list[Term]] = {}
            for child in term.children:
                groups.setdefault(linked[child], []).append(replaced[child])
            if len(groups) > 1:
                children = [
                    term.with_children(group) if len(group) > 1 else group[0]
                    for group in groups.values()
                ]
        replaced[term] = _with_children(term, children)
    return replaced[root]


def without_subsystems(system: Term) -> Term:
    """Return the same function, with each subsystem's gates joined to those around it."""
    order = postorder(system)
    uses = count_uses(order, ())
    plain: dict[Term, Term] = {}
    for term in order:
        if isinstance(term, Assembly):
            plain[term] = plain[term.children[0]]
            continue
        children: list[Term] = []
        for child in term.children:
            same_gate = isinstance(term, Series | Parallel) and type(plain[child]) is type(term)
            if same_gate and uses[child] == 1:
                children += plain[child].children
            else:
                children.append(plain[child])
        plain[term] = _with_children(term, children)
    return plain[system]


def _with_children(term: Term, children: Sequence[Term]) -> Term:
    if tuple(children) == term.children:
        return term
    return term.with_children(children)
