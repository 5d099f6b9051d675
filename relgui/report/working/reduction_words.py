"""Why a pivot was chosen, and how a group is worked that is too large for a formula."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from relgui.analysis.probabilities import Probabilities
from relgui.report.document.parts import Table
from relgui.structure.pivot import count_connections
from relgui.structure.terms import Bridge, Decision, Pivot, Series, Term, Vote, postorder
from relgui.text.catalogue import _
from relgui.text.numbers import format_probability

_CROSS_LINK = 4  # its place among a bridge's five members
_MAX_TABLE_ROWS, _MAX_TABLE_COLUMNS = 15, 6


def pivot_reason(pivot: Pivot, name: str) -> str:
    element, problem = pivot.children[0], pivot.problem
    if pivot.chosen:
        return _("{name} was chosen by the user. Any pivot gives the same answer.", name=name)
    if isinstance(problem, Bridge) and element is problem.children[_CROSS_LINK]:
        return _("This is a bridge, and {name} is its cross-link.", name=name)
    gates = (term for term in postorder(problem, pivot.elements) if term not in pivot.elements)
    if sum(gate.children.count(element) for gate in gates) > 1:
        return _(
            "{name} stands in several places, so the groups that hold it depend on each other.",
            name=name,
        )
    if count := count_connections(problem, pivot.elements)[element]:
        return _(
            "No group is left to reduce, and {name} has the most connections: {n}.",
            name=name,
            n=count,
        )
    return _("No group is left to reduce, so the diagram is decomposed around {name}.", name=name)


def in_words(term: Term) -> str:
    n = len(term.children)
    if isinstance(term, Decision):
        return _(
            "This part is too large for a readable tree of pivots, so it is summarised. "
            "P = p·P(shorted) + q·P(opened) is applied to each of its elements in turn, and equal "
            "subproblems are solved once. Elements: {n}; subproblems: {size}. The result is exact.",
            n=n,
            size=term.diagram.size,
        )
    if isinstance(term, Vote):
        return _(
            "R(i, j), the chance that at least j of the first i members work, is "
            "p·R(i − 1, j − 1) + q·R(i − 1, j), with p and q of member i. "
            "The result is R({n}, {k}).",
            n=n,
            k=term.k,
        )
    if isinstance(term, Series):
        return _("P is the product of p over all {n} members.", n=n)
    return _("Q is the product of q over all {n} members.", n=n)


def vote_table(
    vote: Vote, name_of: Callable[[Term], str], value_of: Callable[[Term], Probabilities]
) -> Iterator[Table]:
    """Yield the recursion of a vote among unequal members, row by row, if it fits a page."""
    if len(vote.children) > _MAX_TABLE_ROWS or vote.k > _MAX_TABLE_COLUMNS:
        return
    reached = [Probabilities(1, 0)] + [Probabilities(0, 1)] * vote.k
    rows = []
    for i, member in enumerate(vote.children, 1):
        p, q = value_of(member)
        reached[1:] = [
            Probabilities(p * fewer.P + q * same.P, p * fewer.Q + q * same.Q)
            for fewer, same in pairwise(reached)
        ]
        cells = [format_probability(*value) for value in (value_of(member), *reached[1:])]
        rows.append([str(i), name_of(member), *cells])
    header = ["i", _("Member"), "p", *(f"R(i, {j})" for j in range(1, vote.k + 1))]
    yield Table(header, rows, first_number=2)
