"""A structure function is held as an expression of terms.

A mirror is the very same term as its original, so terms are compared by identity.
"""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

from relgui.structure.decision import DecisionDiagram

ENTRY, EXIT = 0, 1


class Term:
    """A term is a Boolean function of its children, which is true when it works."""

    __slots__ = ("children",)

    def __init__(self, children: Iterable["Term"] = ()) -> None:
        self.children = tuple(children)

    def with_children(self, children: Sequence["Term"]) -> "Term":
        """Return the same gate with other children."""
        return type(self)(children)


WORKS, FAILS = Term(), Term()


class Item(Term):
    """An item is one physical block.

    `path` holds the subsystem nodes that lead down to it, then its id.
    """

    __slots__ = ("path",)

    def __init__(self, path: tuple[str, ...]) -> None:
        self.children = ()
        self.path = path

    @property
    def id(self) -> str:
        return self.path[-1]


class Series(Term):
    __slots__ = ()


class Parallel(Term):
    __slots__ = ()


class Vote(Term):
    """A vote works when at least k of its children do."""

    __slots__ = ("junction", "k")

    def __init__(self, children: Iterable[Term], k: int, junction: str = "") -> None:
        super().__init__(children)
        self.k = k
        self.junction = junction

    def with_children(self, children: Sequence[Term]) -> Term:
        return Vote(children, self.k, self.junction)


class Assembly(Term):
    """An assembly is one use of a subsystem. Its only child is that subsystem's structure."""

    __slots__ = ("path",)

    def __init__(self, inner: Term, path: tuple[str, ...]) -> None:
        self.children = (inner,)
        self.path = path

    def with_children(self, children: Sequence[Term]) -> Term:
        return Assembly(children[0], self.path)


@dataclass(frozen=True)
class ElementNetwork:
    """A network is a directed graph with a term on each node.

    Nodes 0 and 1 are the entry and the exit. They and all junctions carry WORKS. `votes` holds the
    k of each voting junction.
    """

    elements: Sequence[Term]
    arcs: Sequence[tuple[int, int]]
    votes: dict[int, int]
    ids: Sequence[str]


class Mesh(Term):
    """A mesh is a network that does not reduce. Its children are its elements, in node order."""

    __slots__ = ("network",)

    def __init__(self, network: ElementNetwork) -> None:
        super().__init__(element for element in network.elements if element is not WORKS)
        self.network = network

    def with_children(self, children: Sequence[Term]) -> "Mesh":
        old, replacements = self.network, iter(children)
        elements = [WORKS if element is WORKS else next(replacements) for element in old.elements]
        return Mesh(ElementNetwork(elements, old.arcs, old.votes, old.ids))

    def as_mesh(self) -> "Mesh":
        return self


class Bridge(Term):
    """The children are upper left, lower left, upper right, lower right and the cross-link.

    A one-way cross-link leads from the upper branch to the lower.
    """

    __slots__ = ("two_way",)

    def __init__(self, children: Iterable[Term], two_way: bool) -> None:
        super().__init__(children)
        self.two_way = two_way

    def with_children(self, children: Sequence[Term]) -> Term:
        return Bridge(children, self.two_way)

    def as_mesh(self) -> Mesh:
        a, b, c, d, cross, upper, lower = range(2, 9)
        arcs = [(ENTRY, a), (a, upper), (upper, c), (c, EXIT), (upper, cross)]
        arcs += [(ENTRY, b), (b, lower), (lower, d), (d, EXIT), (cross, lower)]
        if self.two_way:
            arcs += [(lower, cross), (cross, upper)]
        return Mesh(
            ElementNetwork([WORKS, WORKS, *self.children, WORKS, WORKS], arcs, {}, [""] * 9)
        )


class Pivot(Term):
    """This term is `problem` decomposed around one of its `elements`, the pivot.

    The children are the pivot, the structure with it shorted, and the structure with it opened.
    `chosen` says that the user picked the pivot.
    """

    __slots__ = ("chosen", "elements", "problem")

    def __init__(
        self, children: Iterable[Term], problem: Term, elements: Sequence[Term], chosen: bool
    ) -> None:
        super().__init__(children)
        self.problem = problem
        self.elements = elements
        self.chosen = chosen


class Decision(Term):
    """This term is `problem` decomposed around each child in turn.

    Equal subproblems are merged, which makes a decision diagram.
    """

    __slots__ = ("diagram", "problem")

    def __init__(self, children: Iterable[Term], problem: Term, diagram: DecisionDiagram) -> None:
        super().__init__(children)
        self.problem = problem
        self.diagram = diagram

    def with_children(self, children: Sequence[Term]) -> Term:
        return Decision(children, self.problem, self.diagram)


def series(children: Iterable[Term]) -> Term:
    return _simplest_group(Series, children, neutral=WORKS, decisive=FAILS)


def parallel(children: Iterable[Term]) -> Term:
    return _simplest_group(Parallel, children, neutral=FAILS, decisive=WORKS)


def vote(children: Sequence[Term], k: int, junction: str = "") -> Term:
    """Return the simplest term for "at least k of the children work"."""
    k -= sum(child is WORKS for child in children)
    uncertain = [child for child in children if child is not WORKS and child is not FAILS]
    if k <= 0:
        return WORKS
    if k > len(uncertain):
        return FAILS
    if k == 1:
        return parallel(uncertain)
    if k == len(uncertain):
        return series(uncertain)
    return Vote(uncertain, k, junction)


def _simplest_group(
    gate: type[Term], children: Iterable[Term], neutral: Term, decisive: Term
) -> Term:
    members = dict.fromkeys(children)
    members.pop(neutral, None)
    if decisive in members:
        return decisive
    if len(members) > 1:
        return gate(members)
    return next(iter(members), neutral)


def postorder(root: Term, atoms: Container[Term] = ()) -> list[Term]:
    """List each term once, children first, without looking inside `atoms`."""
    if root in atoms:
        return [root]
    order: list[Term] = []
    seen = {root}
    stack = [(root, iter(root.children))]
    while stack:
        term, children = stack[-1]
        for child in children:
            if child not in seen:
                seen.add(child)
                if child.children and child not in atoms:
                    stack.append((child, iter(child.children)))
                    break
                order.append(child)
        else:
            order.append(term)
            stack.pop()
    return order


def series_factors(root: Term) -> list[Term]:
    """List the terms that must all work, looking through series groups and subsystems."""
    factors, pending = [], [root]
    while pending:
        term = pending.pop()
        if isinstance(term, (Series, Assembly)):
            pending += reversed(term.children)
        else:
            factors.append(term)
    return list(dict.fromkeys(factors))


def items(root: Term) -> list[Item]:
    return [term for term in postorder(root) if isinstance(term, Item)]
