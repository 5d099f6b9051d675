"""What the changes between two revisions do to the answer, together and each on its own.

A change's effect is I(A with that change alone) − I(A), where I is the leading index. That needs no
order of the changes. The effects sum to I(B) − I(A) only but for a remainder, their interaction.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, get_args

from msgspec.structs import replace

from relgui.analysis.calculation import calculate, results_of
from relgui.analysis.index_values import IndexValue
from relgui.analysis.results import Results
from relgui.analysis.revisions.changes import (
    ChangeKind,
    RevisionChange,
    RevisionChanges,
    find_changes,
)
from relgui.analysis.revisions.confirmation import RevisionConfirmation, confirmation_of
from relgui.errors import InputError
from relgui.model.goals import IndexKey
from relgui.model.parameters import with_parameters
from relgui.model.project import Project, Question
from relgui.progress import checkpoint

# Past this many changes, those of one kind are tried together.
MAX_SEPARATE_CHANGES = 40

LEADING_INDICES: dict[Question, IndexKey] = {
    "mission": "Q",
    "availability": "downtime_hours_per_year",
    "safety": "mean_unavailability",
}

_ROUNDING = 1e-11  # of an index


class ChangeEffect(NamedTuple):
    """With only these `changes`, the index is `value`; or None, if they need others with them."""

    changes: Sequence[RevisionChange]
    value: IndexValue | None


@dataclass(frozen=True)
class SolvedRevision:
    """`results` are those of its own question, and of the other revision's if that differs."""

    project: Project
    results: dict[Question, Results]
    confirmation: RevisionConfirmation | None

    @property
    def own(self) -> Results:
        return self.results[self.project.asked]

    def index(self, question: Question) -> IndexValue | None:
        return leading_value(self.results[question], question)


@dataclass(frozen=True)
class RevisionComparison:
    """The question is the later revision's. There are no `effects` unless both have its answer."""

    before: SolvedRevision
    after: SolvedRevision
    found: RevisionChanges
    effects: list[ChangeEffect] = field(default_factory=list)
    complete: bool = False

    @property
    def question(self) -> Question:
        return self.after.project.asked

    @property
    def total(self) -> IndexValue | None:
        return self.shift_to(self.after.index(self.question))

    @property
    def interaction(self) -> IndexValue | None:
        """This is what the separate effects leave of the total."""
        shifts = [shift for each in self.effects if (shift := self.shift_to(each.value))]
        total, start = self.total, self.before.index(self.question)
        if not self.effects or not total or not start:
            return None
        return _cleared(
            total.value - math.fsum(shift.value for shift in shifts),
            total.error + math.fsum(shift.error for shift in shifts),
            start.value + math.fsum(abs(shift.value) for shift in shifts),
        )

    def shift_to(self, value: IndexValue | None) -> IndexValue | None:
        """Return by how much a value exceeds the earlier revision's, with the errors of both."""
        start = self.before.index(self.question)
        if not start or not value:
            return None
        if value == start:
            return IndexValue(0)
        if start.value > 0.5 and start.complement is not None and value.complement is not None:
            shift, scale = start.complement - value.complement, start.complement
        else:
            shift, scale = value.value - start.value, start.value
        return _cleared(shift, value.error + start.error, scale)


def compare_revisions(before: Project, after: Project) -> Iterator[RevisionComparison]:
    """Yield the changes with the two answers, and then the `complete` comparison."""
    found, questions = find_changes(before, after), (before.asked, after.asked)
    earlier, later = _solved(before, after, questions), _solved(after, before, questions)
    comparison = RevisionComparison(earlier, later, found)
    yield comparison
    effects = list(_effects(comparison)) if comparison.total else []
    yield RevisionComparison(earlier, later, found, effects, complete=True)


def leading_value(results: Results, question: Question) -> IndexValue | None:
    if question == "safety" and (safety := results.asked_safety):
        return IndexValue(safety.pfd, safety.error)
    if question == "availability" and results.long_run:
        return IndexValue(results.long_run.downtime)
    if question == "mission" and (indices := results.indices):
        return IndexValue(indices.Q, indices.error, indices.P)
    return None


def _solved(project: Project, other: Project, questions: Sequence[Question]) -> SolvedRevision:
    results = {}
    for question in dict.fromkeys(questions):
        results[question] = results_of(replace(project, question=question, baseline=(), failed=()))
    return SolvedRevision(project, results, confirmation_of(results[project.asked], other))


def _effects(comparison: RevisionComparison) -> Iterator[ChangeEffect]:
    changes = [change for change in comparison.found.changes if change.made_in]
    groups = [[change] for change in changes]
    if len(changes) > MAX_SEPARATE_CHANGES:
        groups = [[each for each in changes if each.kind == kind] for kind in get_args(ChangeKind)]
        groups = [group for group in groups if group]
    if len(groups) == 1:
        yield ChangeEffect(groups[0], comparison.after.index(comparison.question))
        return
    for done, group in enumerate(groups):
        checkpoint(done / len(groups))
        yield ChangeEffect(group, _value_with(comparison, group))


def _value_with(
    comparison: RevisionComparison, changes: Sequence[RevisionChange]
) -> IndexValue | None:
    """A parameter that is new changes nothing until it is used, so it is always at hand."""
    question, design = comparison.question, comparison.found.before
    for change in changes:
        assert change.made_in
        design = change.made_in(design)
    own = {parameter.name for parameter in design.parameters}
    new = [each for each in comparison.after.project.parameters if each.name not in own]
    design = replace(design, question=question, baseline=(), variants=(), failed=())
    try:
        if design.parameters or new:
            design = with_parameters(design, [*design.parameters, *new])
        first_results = next(calculate(design, comparison.before.results[question]))
    except InputError:
        return None
    return leading_value(first_results, question)


def _cleared(shift: float, error: float, scale: float) -> IndexValue:
    """Another order of the same sums changes the last bits, which is no effect."""
    return IndexValue(0 if abs(shift) <= _ROUNDING * scale else shift, error)
