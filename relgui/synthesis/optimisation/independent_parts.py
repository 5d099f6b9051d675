"""A solved structure as a tree of parts whose designs can be chosen apart.

The system's P never falls when a part's P rises, so of each part only the designs matter that no
other beats in P and in every resource. The uses of one diagram are independent, but are built
alike: they make one part, whose P enters the structure several times.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from relgui.laws.base import Array
from relgui.progress import checkpoint
from relgui.structure.circuit import Circuit
from relgui.structure.modules import independent_children, modules
from relgui.structure.terms import (
    FAILS,
    WORKS,
    Assembly,
    Decision,
    Item,
    Parallel,
    Series,
    Term,
    Vote,
    postorder,
)
from relgui.synthesis.optimisation.choices import finite_cumulative_hazard
from relgui.value import PlainValue


class PartFormula:
    """A formula gives a part's −ln P from its members', for which `inputs` stand in `root`."""

    def __init__(self, root: Term, inputs: Sequence[Item]) -> None:
        self._circuit, self._inputs = Circuit(root), inputs
        self._columns = {item: i for i, item in enumerate(inputs)}
        plain = Counter(root.children) == Counter(inputs)
        self.symmetric = plain and isinstance(root, Series | Parallel | Vote)
        self.needed: int | None = None
        if plain and isinstance(root, Vote):
            self.needed = root.k
        self.in_series = isinstance(root, Series) and set(root.children) == set(inputs)
        self.gates = len(postorder(root))
        # The work for one row, in the steps of a search's budget.
        self.steps = sum(map(_steps, postorder(root)))

    def hazard(self, members: Array) -> Array:
        """Return −ln P of each design, which is a row of its members' cumulative hazards."""
        P, Q, _f = self._circuit.evaluate(lambda item: self._leaf(members, item), len(members))
        return finite_cumulative_hazard(P, Q)

    def significance(self, members: Array) -> Array:
        """Return ∂P/∂p of each member, for one design."""
        _value, slopes = self._circuit.significance(lambda item: self._leaf(members[None], item), 1)
        return np.concatenate([slopes[item] for item in self._inputs])

    def _leaf(self, members: Array, item: Item) -> PlainValue:
        log_P = -members[:, self._columns[item]]
        return np.exp(log_P), -np.expm1(log_P), None


@dataclass(eq=False)
class IndependentPart:
    """A part is either one element, given by its number, or a formula of members."""

    element: int | None = None
    formula: PartFormula | None = None
    members: Sequence["IndependentPart"] = ()


@dataclass(eq=False)
class _OpenGroup:
    """These parts are in series or in parallel, and a like group around may still take them in."""

    kind: type[Term]
    members: list[IndependentPart] = field(default_factory=list)

    @cached_property
    def part(self) -> IndependentPart:
        """The members are joined two at a time and evenly, so that few joins are of long fronts."""
        inputs = [Item(("first",)), Item(("second",))]
        formula, parts = PartFormula(self.kind(inputs), inputs), self.members
        while len(parts) > 1:
            pairs = [IndependentPart(None, formula, pair) for pair in zip(parts[::2], parts[1::2])]
            parts = pairs + parts[2 * len(pairs) :]
        return parts[0]


class _Constant(Term):
    """Each use of WORKS or FAILS gets its own term, as a shared one would tie parts together."""

    __slots__ = ("state",)

    def __init__(self, state: Term) -> None:
        super().__init__()
        self.state = state


def parts_in_series(root: Term, numbers: Mapping[str, int]) -> list[IndependentPart]:
    """Return the parts that stand in series in the whole. `numbers` are the elements', by id."""
    whole = _decomposed(_merged(root), numbers, {})
    if isinstance(whole, _OpenGroup) and whole.kind is Series:
        return whole.members
    return [_as_part(whole)]


def _merged(root: Term) -> Term:
    """Return the same structure, in which terms built alike of the same elements are one term."""
    known: dict[object, Term] = {}
    rebuilt: dict[Term, Term] = {}
    for term in postorder(root):
        children = tuple(rebuilt[child] for child in term.children)
        detail: object = getattr(term, "k", None)
        if isinstance(term, Item):
            detail = term.id
        elif isinstance(term, Decision):
            arcs = (side.tobytes() for level in term.diagram.levels for side in level)
            detail = (term.diagram.root, *arcs)
        elif not children:
            detail = term
        key = type(term), detail, children
        if isinstance(term, Assembly):
            known[key] = children[0]
        elif key not in known:
            known[key] = _with_children(
                term, [_Constant(child) if child in (WORKS, FAILS) else child for child in children]
            )
        rebuilt[term] = known[key]
    return rebuilt[root]


def _decomposed(
    root: Term, numbers: Mapping[str, int], done: dict[Term, IndependentPart | _OpenGroup]
) -> IndependentPart | _OpenGroup:
    """Decompose a term into parts. `done` holds the modules that are parts, and gains the rest."""
    order = postorder(root, done)
    independent = modules(order, done)
    for term in order:
        if term in done or term not in independent:
            continue
        checkpoint()
        if isinstance(term, Item):
            done[term] = IndependentPart(numbers[term.id])
        elif term.children:
            done[term] = _module(term, numbers, done)
    return done[root]


def _module(
    term: Term, numbers: Mapping[str, int], done: dict[Term, IndependentPart | _OpenGroup]
) -> IndependentPart | _OpenGroup:
    if isinstance(term, Series | Parallel) and all(child in done for child in term.children):
        group = _OpenGroup(type(term))
        for child, uses in Counter(term.children).items():
            inner = done[child]
            if isinstance(inner, _OpenGroup) and inner.kind is group.kind:
                parts = inner.members
            else:
                parts = [_as_part(inner)]
            if uses > 1:
                item = Item(("each",))
                formula = PartFormula(group.kind([item] * uses), [item])
                parts = [IndependentPart(None, formula, [part]) for part in parts]
            group.members += parts
        return group
    if isinstance(term, Series | Parallel):
        groups = independent_children(term, done)
        if len(groups) > 1:
            regrouped = term.with_children([term.with_children(group) for group in groups])
            return _decomposed(regrouped, numbers, done)
    return _formula_part(term, done)


def _formula_part(term: Term, done: Mapping[Term, IndependentPart | _OpenGroup]) -> IndependentPart:
    """A module that does not split is one formula of the modules within it."""
    order = postorder(term, done)
    inputs = {inner: Item((str(i),)) for i, inner in enumerate(order) if inner in done}
    rebuilt: dict[Term, Term] = {}
    for inner in order:
        if inner in inputs:
            rebuilt[inner] = inputs[inner]
        elif isinstance(inner, _Constant):
            rebuilt[inner] = inner.state
        else:
            rebuilt[inner] = _with_children(inner, [rebuilt[child] for child in inner.children])
    formula = PartFormula(rebuilt[term], list(inputs.values()))
    return IndependentPart(None, formula, [_as_part(done[inner]) for inner in inputs])


def _as_part(module: IndependentPart | _OpenGroup) -> IndependentPart:
    if isinstance(module, _OpenGroup):
        return module.part
    return module


def _with_children(term: Term, children: Sequence[Term]) -> Term:
    """Unlike `Term.with_children`, this serves a pivot and a decision diagram too."""
    if not children:
        return term
    fresh = copy(term)
    fresh.children = tuple(children)
    return fresh


def _steps(term: Term) -> float:
    if isinstance(term, Decision):
        return term.diagram.size
    return 2 + len(term.children) * getattr(term, "k", 1) / 2
