"""Each group is replaced by a quasi-element, and what does not reduce is pivoted on.

The same steps serve P at the mission time and the steady availability K.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, partial

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.downtime import LongRun
from relgui.analysis.probabilities import Probabilities
from relgui.analysis.solved_structure import element_key, subproblem_key
from relgui.drawing.sketch import sketch
from relgui.model.distinct_names import item_name, item_number
from relgui.model.project import Block
from relgui.report.document.equation import Equation
from relgui.report.document.formula import Formula, MathSymbol, one_minus
from relgui.report.document.parts import (
    DocumentPart,
    Paragraph,
    PictureRow,
    PivotChoice,
    WorkingStep,
)
from relgui.report.working.block_steps import block_letter
from relgui.report.working.element_steps import ids_of
from relgui.report.working.gate_formulas import (
    MAX_MEMBERS,
    EqualMembers,
    binomial_sum,
    gate_formula,
)
from relgui.report.working.reduction_plan import Reduction, ReductionPlan, unwrapped
from relgui.report.working.reduction_words import in_words, pivot_reason, vote_table
from relgui.report.working.substitution import (
    LEAST_SHOWN_Q,
    Substitution,
    complement_formula,
    probability_formula,
)
from relgui.report.working.symbols import (
    availability_symbol,
    equated,
    reliability_symbol,
    unavailability_symbol,
)
from relgui.structure.terms import (
    Assembly,
    Decision,
    Item,
    Parallel,
    Pivot,
    Series,
    Term,
    Vote,
    items,
)
from relgui.text.catalogue import _
from relgui.text.lists import listed
from relgui.text.markup import reference
from relgui.text.numbers import format_probability
from relgui.value import PlainValue

MAX_STEPS = 60
SUMMARY_STEPS = 15

_MAX_NAMED = 6
_MAX_DRAWN_MEMBERS = 8


def item_symbol(analysis: Analysis, item: Item) -> MathSymbol:
    element = analysis.element_of(item)
    letter = block_letter(element) if isinstance(element, Block) else "P"
    return MathSymbol(letter, item_number(analysis.project, item.path))


class ReductionSteps:
    """With a `long_run` the steps are of K, and otherwise of P at the mission time."""

    def __init__(
        self, analysis: Analysis, long_run: LongRun | None = None, with_figures: bool = True
    ) -> None:
        self._analysis, self._long_run = analysis, long_run
        self._plan = plan = ReductionPlan(analysis, with_repair=bool(long_run))
        self._root, self._reductions = plan.root, plan.reductions
        self.is_summarised = len(self._reductions) > MAX_STEPS
        self._with_figures = with_figures and not self.is_summarised
        self._step_number = {
            term: i
            for i, reduction in enumerate(self._reductions)
            if not reduction.opens
            for term in (reduction.term, *reduction.twins)
        }
        self._values = analysis.solved_structure.circuit.values(self._leaf, 1, plan.order)
        # Elements that a pivot shows to be irrelevant are drawn, but never worked out.
        pivots = (reduction.term for reduction in self._reductions if reduction.opens)
        self._irrelevant = {
            member
            for pivot in pivots
            if isinstance(pivot, Pivot)
            for member in pivot.elements
            if member not in self._values
        }

    def steps(self) -> Iterator[WorkingStep]:
        step_numbers = range(len(self._reductions))
        if self.is_summarised:
            step_numbers = step_numbers[-SUMMARY_STEPS:]
            yield self._summary()
        yield from map(self._step, step_numbers)
        if not self._reductions:
            own = self._own_symbol(self._root)
            parts = [Equation([self._symbol(self._root), own, self._number(self._root)])]
            yield WorkingStep(_("The system"), [*parts, self._complement()])

    def _leaf(self, item: Item) -> PlainValue:
        if self._long_run:
            state = self._long_run.elements[item.id]
            return np.array([float(state.P)]), np.array([float(state.Q)]), None
        return self._analysis.item_value(
            item, np.array([float(self._analysis.project.mission_time)])
        )

    def _value(self, term: Term) -> Probabilities:
        P, Q, _f = self._values[term]
        return Probabilities(min(float(P[0]), 1), min(float(Q[0]), 1))

    @cached_property
    def _subsystems(self) -> dict[Term, Assembly]:
        """A subsystem lends its name to its group, unless a pivot has fixed a block in it."""
        terms = self._analysis.solved_structure.structure.terms.values()
        drawn = {term.path: term for term in terms if isinstance(term, Assembly)}
        return {
            unwrapped(term): term
            for term in self._plan.order
            if isinstance(term, Assembly)
            and unwrapped(term) in self._step_number
            and len(items(term)) == len(items(drawn[term.path]))
        }

    @cached_property
    def _quasi_elements(self) -> dict[Term, str]:
        """Name the groups E1, E2…, with a longer prefix if a block is called so already."""
        prefix, nodes = _("E"), self._analysis.project.node_by_id.values()
        taken = {name for node in nodes for name in (node.id, node.name)}
        while any(name.startswith(prefix) and name[len(prefix) :].isdigit() for name in taken):
            prefix += prefix[0]
        groups = (
            term
            for term in self._step_number
            if term not in self._subsystems and term is not self._root
        )
        return {term: f"{prefix}{n}" for n, term in enumerate(groups, 1)}

    def _name(self, term: Term) -> str:
        term = unwrapped(term)
        named = self._subsystems.get(term, term)
        if isinstance(named, Item | Assembly):
            return item_name(self._analysis.project, named.path)
        if not term.children:
            return _("a wire")
        if term is self._root:
            return _("the system")
        return self._quasi_elements.get(term) or self._block_names(term)

    def _block_names(self, term: Term) -> str:
        return listed(map(self._name, items(term)), _MAX_NAMED)

    def _symbol(self, term: Term) -> Formula:
        if term is self._root:
            return availability_symbol() if self._long_run else reliability_symbol()
        return self._own_symbol(term)

    def _own_symbol(self, term: Term) -> Formula:
        named = self._subsystems.get(term, term)
        if isinstance(named, Item) and not self._long_run:
            return item_symbol(self._analysis, named)
        if isinstance(named, Item | Assembly):
            index = item_number(self._analysis.project, named.path)
        elif term.children:
            index = self._quasi_elements[term]
        else:
            return self._number(term)
        return availability_symbol(index) if self._long_run else reliability_symbol(index)

    def _number(self, term: Term, power: int = 1) -> Formula:
        return probability_formula(*self._value(term), power)

    def _summary(self) -> WorkingStep:
        kinds = Counter(type(each.term) for each in self._reductions if not each.opens)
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

    def _step(self, step_number: int) -> WorkingStep:
        reduction = self._reductions[step_number]
        term = reduction.term
        if isinstance(term, Pivot) and reduction.opens:
            return self._pivot_opening(step_number, term)
        groups = [term, *reduction.twins]
        names = equated([self._symbol(group) for group in groups])
        blocks = ids_of([item for group in groups for item in items(group)])
        if reduction.same_as:
            title = _(
                "The same as {name}: {members}",
                name=self._name(reduction.same_as),
                members=self._block_names(term),
            )
            equation = Equation([*names, self._symbol(reduction.same_as), self._number(term)])
            return WorkingStep(f"{title} → {self._name(term)}", [equation], reduction.depth, blocks)
        parts: list[DocumentPart] = []
        if self._is_worth_drawing(reduction):
            caption = _("The group that becomes {name}", name=self._name(term))
            lead = _("With its quasi-elements, the group looks as in Figure {n}.")
            if term is self._root:
                caption = _("The equivalent diagram")
                lead = _("The diagram has come down to that of Figure {n}.")
            parts += self._figure(step_number - 1, [("", term)], lead, caption)
        if reduction.twins:
            parts.append(Paragraph(self._twins_text(reduction.twins)))
        parts += self._gate_parts(term, names)
        if term is self._root:
            parts.append(self._complement())
        return WorkingStep(self._title(term), parts, reduction.depth, blocks)

    def _title(self, term: Term) -> str:
        members = listed(map(self._name, term.children), _MAX_NAMED)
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
        if term in self._quasi_elements:
            return f"{title} → " + _("quasi-element {name}", name=self._name(term))
        return f"{title} → {self._name(term)}"

    def _twins_text(self, twins: Sequence[Term]) -> str:
        entries = (f"{self._block_names(twin)} → {self._name(twin)}" for twin in twins)
        return _("Identical to it: {groups}.", groups=listed(entries, 4, "; "))

    def _gate_parts(self, gate: Term, names: list[Formula]) -> Iterator[DocumentPart]:
        numbers, sets = Substitution(), self._plan.equal_members(gate)
        by_failures = 0 < self._value(gate).Q < LEAST_SHOWN_Q
        members = [
            EqualMembers(
                numbers.let(self._symbol(first), self._number(first, 1 + len(others))),
                1 + len(others),
            )
            for first, *others in sets[: MAX_MEMBERS + 1]
        ]
        formula = gate_formula(gate, members, by_failures)
        if formula is None:
            yield Paragraph(in_words(gate))
            if isinstance(gate, Vote):
                yield from vote_table(gate, self._name, self._value)
            yield Equation([*names, self._number(gate)])
            return
        if isinstance(gate, Vote) and len(members) == 1 and 1 < gate.k < members[0].number:
            names = [*names, binomial_sum(members[0], gate.k, by_failures)]
        yield numbers.equation(names, formula, self._number(gate))

    def _complement(self) -> Equation:
        numbers = Substitution()
        works = numbers.let(self._symbol(self._root), self._number(self._root))
        name = unavailability_symbol() if self._long_run else MathSymbol("Q")
        value = complement_formula(*self._value(self._root))
        return numbers.equation([name], one_minus(works), value)

    def _pivot_opening(self, step_number: int, pivot: Pivot) -> WorkingStep:
        element, shorted, opened = pivot.children
        name, depth = self._name(element), self._reductions[step_number].depth
        members = [EqualMembers(self._symbol(unwrapped(child)), 1) for child in pivot.children]
        formula = gate_formula(pivot, members)
        assert formula
        parts: list[DocumentPart] = []
        if depth == 0 and any(unwrapped(member).children for member in pivot.elements):
            caption = _("The part that does not reduce; its pivot is shaded")
            lead = _("What is left to reduce is shown in Figure {n}.")
            parts += self._figure(step_number, [("", pivot)], lead, caption, element)
        branches = [
            (_("{name} shorted: it works", name=name), shorted),
            (_("{name} opened: it has failed", name=name), opened),
        ]
        causes = {cause.id for cause in self._analysis.project.common_causes}
        if isinstance(element, Item) and element.id in causes:
            branches = [(_("The shock has not come"), shorted), (_("The shock has come"), opened)]
        title, lead = _("Pivot on {name}", name=name), _("Its two cases are in Figure {n}.")
        reason = pivot_reason(pivot, name)
        parts += self._figure(step_number, branches, lead, title, before=reason)
        if all(unwrapped(branch).children for branch in (shorted, opened)):
            cases = {"shorted": self._name(shorted), "opened": self._name(opened)}
            text = _(
                "They are reduced to {shorted} and {opened}, and by total probability:", **cases
            )
            parts.append(Paragraph(text))
        parts.append(Equation([self._symbol(pivot), formula]))
        options = {
            element_key(member): self._name(member)
            for member in pivot.elements
            if member not in self._irrelevant
        }
        choice = PivotChoice(
            subproblem_key(pivot.elements), options, element_key(element), pivot.chosen
        )
        return WorkingStep(title, parts, depth, ids_of(items(element)), choice)

    def _is_worth_drawing(self, reduction: Reduction) -> bool:
        """A group is redrawn if quasi-elements have changed its look, and it is no plain pair.

        The branches of a pivot have been drawn where it opened.
        """
        term, size = reduction.term, len(reduction.term.children)
        if reduction.depth or isinstance(term, Pivot | Decision) or size > _MAX_DRAWN_MEMBERS:
            return False
        if not any(unwrapped(member).children for member in term.children):
            return False
        return size > 2 or term is self._root

    def _figure(
        self,
        done: int,
        scenes: list[tuple[str, Term]],
        lead: str,
        caption: str,
        marked: Term | None = None,
        before: str = "",
    ) -> Iterator[DocumentPart]:
        """Draw the scenes as they are after the step `done`. `lead` refers to the figure as {n}."""
        drawn = []
        for title, scene in scenes if self._with_figures else ():
            if picture := sketch(scene, partial(self._box_caption, done), marked):
                drawn.append((title, picture))
        label = f"reduction {done} {len(scenes)} {marked is None}"
        if drawn:
            yield Paragraph(f"{before} {lead.format(n=reference(label))}".strip())
            yield PictureRow(drawn, small=True, caption=caption, label=label)
        elif before:
            yield Paragraph(before)

    def _box_caption(self, done: int, term: Term) -> tuple[str, str] | None:
        if term in self._irrelevant:
            return self._block_names(term), " "
        if not isinstance(term, Item) and self._step_number.get(term, done + 1) > done:
            return None
        letter = "p"
        if self._long_run:
            letter = availability_symbol().base + availability_symbol().index
        return self._name(term), f"{letter} = {format_probability(*self._value(term), 4)}"
