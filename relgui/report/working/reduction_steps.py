"""The solution step by step, as a student must hand it in."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.solved_structure import element_key, subproblem_key
from relgui.drawing.sketch import sketch
from relgui.report.document.formula import Equation, Formula, MathSymbol, one_minus
from relgui.report.document.parts import (
    DocumentPart,
    Paragraph,
    PictureRow,
    PivotChoice,
    WorkingStep,
)
from relgui.report.working.closed_forms import closed_forms, item_symbol
from relgui.report.working.element_steps import block_parts, group_steps
from relgui.report.working.step_formulas import gate_formula, probability_formula
from relgui.structure.pivot import count_connections
from relgui.structure.terms import (
    Assembly,
    Bridge,
    Decision,
    Item,
    Parallel,
    Pivot,
    Series,
    Term,
    Vote,
    items,
    postorder,
)
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.numbers import format_probability

MAX_STEPS = 60
SUMMARY_STEPS = 15

_CROSS_LINK = 4  # its place among a bridge's five members


@dataclass(frozen=True)
class _Reduction:
    """A gate is worked out, or (`opens`) a pivot begins, within the diagram `scene`."""

    term: Term
    scene: Term
    depth: int
    opens: bool


class _Visit(NamedTuple):
    """The term is still to be broken into reductions."""

    term: Term
    scene: Term
    depth: int


def working_steps(analysis: Analysis) -> list[WorkingStep]:
    return _WorkingBuilder(analysis).steps()


class _WorkingBuilder:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._root = analysis.solved_structure.root
        self._reductions = list(_reductions(self._root))
        self._step_number = {
            reduction.term: i for i, reduction in enumerate(self._reductions) if not reduction.opens
        }
        self._names = self._term_names()
        t = np.array([float(analysis.project.mission_time)])
        values = analysis.solved_structure.circuit.values(
            partial(analysis.item_value, t=t), 1, postorder(self._root)
        )
        self._values = {
            term: Probabilities(float(P[0]), float(Q[0])) for term, (P, Q, _f) in values.items()
        }
        # Elements that a pivot shows to be irrelevant are drawn, but never worked out.
        pivots = (term for term in self._step_number if isinstance(term, Pivot))
        self._irrelevant = {
            member for pivot in pivots for member in pivot.elements if member not in self._values
        }
        self._summarised = len(self._reductions) > MAX_STEPS

    def steps(self) -> list[WorkingStep]:
        step_numbers = range(len(self._reductions))
        if self._summarised:
            step_numbers = step_numbers[-SUMMARY_STEPS:]
            first = self._summary()
        else:
            first = self._blocks()
        last = WorkingStep(_("Formulas"), list(closed_forms(self._analysis)))
        return [*group_steps(self._analysis), first, *map(self._step, step_numbers), last]

    def _term_names(self) -> dict[Term, str]:
        """Name the groups E1, E2…, with a longer prefix if a node has such an id already."""
        prefix = _("E")
        while any(
            id.removeprefix(prefix).isdigit()
            for id in self._analysis.project.node_by_id
            if id.startswith(prefix)
        ):
            prefix += prefix[0]
        names = {term: f"{prefix}{n}" for n, term in enumerate(self._step_number, 1)}
        for term in postorder(self._root):
            if isinstance(term, Item):
                names[term] = "/".join(term.path)
            elif isinstance(term, Assembly) and _unwrapped(term) in self._step_number:
                names[_unwrapped(term)] = "/".join(term.path)
        return names

    def _name(self, term: Term) -> str:
        return self._names.get(_unwrapped(term)) or _("a wire")

    def _symbol(self, term: Term) -> Formula:
        term = _unwrapped(term)
        if isinstance(term, Item):
            return item_symbol(term)
        if term is _unwrapped(self._root):
            return MathSymbol("P")
        if term.children:
            return MathSymbol("P", self._names[term])
        return self._number(term)

    def _number(self, term: Term) -> Formula:
        return probability_formula(*self._values[term])

    def _summary(self) -> WorkingStep:
        kinds = Counter(
            type(reduction.term) for reduction in self._reductions if not reduction.opens
        )
        text = _(
            "This working is summarised: only the last {shown} of its {steps} steps are shown. "
            "Series groups: {series}; parallel: {parallel}; k-of-n: {votes}; pivots: {pivots}; "
            "decision diagrams: {decisions}. The result is exact.",
            shown=SUMMARY_STEPS,
            steps=len(self._reductions),
            series=kinds[Series],
            parallel=kinds[Parallel],
            votes=kinds[Vote],
            pivots=kinds[Pivot],
            decisions=kinds[Decision],
        )
        return WorkingStep(_("Summary"), [Paragraph(text)])

    def _blocks(self) -> WorkingStep:
        return WorkingStep(
            _("Blocks"), block_parts(self._analysis) + self._figures(-1, [("", self._root)])
        )

    def _step(self, step_number: int) -> WorkingStep:
        reduction = self._reductions[step_number]
        term = reduction.term
        if isinstance(term, Pivot) and reduction.opens:
            return self._pivot_opening(step_number, term)
        name = _("the system") if term is _unwrapped(self._root) else self._names[term]
        members = listed(map(self._name, term.children), 8)
        if isinstance(term, Pivot):
            title = _("Total probability over {pivot}", pivot=self._name(term.children[0]))
        elif isinstance(term, Vote):
            title = _("{k} of {n}: {members}", k=term.k, n=len(term.children), members=members)
        elif isinstance(term, Decision):
            title = _("Decision diagram: {members}", members=members)
        elif isinstance(term, Series):
            title = _("In series: {members}", members=members)
        else:
            title = _("In parallel: {members}", members=members)
        sides = []
        for write in (self._symbol, self._number):
            formula = gate_formula(term, [write(child) for child in term.children])
            if formula:
                sides.append(formula)
        parts: list[DocumentPart] = []
        if not sides:
            parts.append(Paragraph(_in_words(term)))
        parts.append(Equation([self._symbol(term), *sides, self._number(term)]))
        if term is _unwrapped(self._root):
            P, Q = self._values[term]
            parts.append(
                Equation([MathSymbol("Q"), one_minus(MathSymbol("P")), probability_formula(Q, P)])
            )
        if term is not _unwrapped(reduction.scene):
            parts += self._figures(step_number, [("", reduction.scene)], term)
        return WorkingStep(f"{title} → {name}", parts, reduction.depth, _block_ids(term))

    def _pivot_opening(self, step_number: int, pivot: Pivot) -> WorkingStep:
        element, shorted, opened = pivot.children
        name = self._name(element)
        formula = gate_formula(pivot, [self._symbol(child) for child in pivot.children])
        assert formula
        branches = [
            (_("{name} shorted: it works", name=name), shorted),
            (_("{name} opened: it has failed", name=name), opened),
        ]
        parts = [Paragraph(_pivot_reason(pivot, name)), *self._figures(step_number, branches)]
        parts.append(Equation([self._symbol(pivot), formula]))
        options = {
            element_key(member): self._name(member)
            for member in pivot.elements
            if member not in self._irrelevant
        }
        choice = PivotChoice(
            subproblem_key(pivot.elements), options, element_key(element), pivot.chosen
        )
        title = _("Pivot on {name}", name=name)
        return WorkingStep(
            title, parts, self._reductions[step_number].depth, _block_ids(element), choice
        )

    def _figures(
        self, step_number: int, scenes: list[tuple[str, Term]], marked: Term | None = None
    ) -> list[DocumentPart]:
        def caption(term: Term) -> tuple[str, str] | None:
            if term in self._irrelevant:
                return ", ".join(sorted(_block_ids(term))), " "
            if (
                isinstance(term, Item)
                or self._step_number.get(term, step_number + 1) <= step_number
            ):
                value = self._values[term]
                return self._names[term], f"p = {format_probability(*value, 4)}"
            return None

        if self._summarised:
            return []
        drawn = []
        for title, scene in scenes:
            picture = sketch(scene, caption, marked)
            if picture:
                drawn.append((title, picture))
        if not drawn:
            return []
        return [PictureRow(drawn, small=True)]


def _reductions(root: Term) -> Iterator[_Reduction]:
    """Yield members before their group, and for a pivot its elements, its opening, its branches."""
    seen: set[Term] = set()
    pending: list[_Visit | _Reduction] = [_Visit(root, root, 0)]
    while pending:
        entry = pending.pop()
        if isinstance(entry, _Reduction):
            yield entry
            continue
        term, scene, depth = entry
        term = _unwrapped(term)
        if term in seen or not term.children:
            continue
        seen.add(term)
        pending.append(_Reduction(term, scene, depth, opens=False))
        members = term.children
        if isinstance(term, Pivot):
            pending += [_Visit(branch, branch, depth + 1) for branch in reversed(members[1:])]
            pending.append(_Reduction(term, scene, depth, opens=True))
            relevant = set(postorder(term, term.elements))
            members = tuple(element for element in term.elements if element in relevant)
        pending += [_Visit(member, scene, depth) for member in reversed(members)]


def _unwrapped(term: Term) -> Term:
    """Return the term within any subsystems that enclose it."""
    while isinstance(term, Assembly):
        term = term.children[0]
    return term


def _block_ids(term: Term) -> set[str]:
    return {id for item in items(term) for id in item.path}


def _pivot_reason(pivot: Pivot, name: str) -> str:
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


def _in_words(term: Term) -> str:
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
