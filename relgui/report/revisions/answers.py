"""The answers of two revisions side by side, and how far a change moves the leading index."""

import dataclasses
from collections.abc import Iterator

from msgspec.structs import replace

from relgui.analysis.index_values import IndexValue
from relgui.analysis.results import Results
from relgui.analysis.revisions.comparison import RevisionComparison, SolvedRevision
from relgui.model.project import Question
from relgui.report.document.parts import AnswerBox, Table
from relgui.report.lifecycle.summary import life_cycle_findings, simulated_answer
from relgui.report.results.design_downtime import downtime_heading
from relgui.report.results.downtime import why_no_availability
from relgui.report.results.safety import safety_cells
from relgui.report.results.tables import (
    depends_on_time,
    estimate_text,
    mission_text,
    number_cell,
    written_out,
)
from relgui.report.results.verdict import checked_targets, verdicts
from relgui.report.revisions.confirmation import (
    confirmation_cells,
    confirmation_change,
    confirmation_kept,
)
from relgui.report.revisions.simulated import (
    simulated_cells,
    simulated_headline,
    simulated_pair,
)
from relgui.text.availability import format_availability
from relgui.text.catalogue import _
from relgui.text.numbers import NO_VALUE, format_number
from relgui.text.units import format_time


def index_title(question: Question) -> str:
    return {"mission": "Q", "availability": downtime_heading(), "safety": "PFDavg"}[question]


def answer_box(comparison: RevisionComparison) -> AnswerBox:
    before, after = comparison.before, comparison.after
    old, new = _verdicts(before), _verdicts(after)
    lines = [_("In both revisions: {text}", text=text) for text in new if text in old]
    lines += [_("Before: {text}", text=text) for text in old if text not in new]
    lines += [_("After: {text}", text=text) for text in new if text not in old]
    if reason := _why_unanswered(before, comparison.question):
        lines.append(_("Before: {text}", text=reason))
    if reason := _why_unanswered(after, comparison.question):
        lines.append(_("After: {text}", text=reason))
    headline = " ".join([_headline(comparison), *confirmation_change(comparison)])
    return AnswerBox(headline, [*lines, *confirmation_kept(comparison)])


def _verdicts(revision: SolvedRevision) -> list[str]:
    """The confirmation has sentences of its own here."""
    results = revision.own
    found = verdicts(
        dataclasses.replace(results, project=replace(results.project, confidence=None))
    )
    if simulated_answer(results):
        return [_("{verdict} The answer is simulated.", verdict=text) for text in found]
    return list(found)


def _headline(comparison: RevisionComparison) -> str:
    question, total = comparison.question, comparison.total
    old, new = comparison.before.index(question), comparison.after.index(question)
    title = index_title(question)
    if not old or not new or not total:
        return simulated_headline(comparison) or _("The answers cannot be compared.")
    before, after = _told_apart(old, new) if total.value else [number_cell(*old[:2], 4)] * 2
    if not total.value and not total.error:
        return _("{index}: {value}, as before.", index=title, value=after)
    if abs(total.value) <= total.error:
        judgement = _("the same within the error")
    else:
        judgement = _("worse") if total.value > 0 else _("better")
    return f"{title}: {before} → {after}, {judgement}."


def _told_apart(old: IndexValue, new: IndexValue) -> list[str]:
    """Four figures, or as many more as show that the two differ."""
    digits = 4
    while digits < 12 and format_number(old.value, digits) == format_number(new.value, digits):
        digits += 1
    return [number_cell(each.value, each.error, digits) for each in (old, new)]


def _why_unanswered(revision: SolvedRevision, question: Question) -> str:
    results = revision.results[question]
    if revision.index(question):
        return ""
    if simulated := simulated_answer(results):
        return " ".join(life_cycle_findings(simulated))
    if results.estimate and not results.analysis:
        return estimate_text(results.estimate)
    if not results.analysis:
        return results.problems[0].message.splitlines()[0]
    return why_no_availability(results) or _("With proof tests there is no steady availability.")


def shift_text(comparison: RevisionComparison, shift: IndexValue) -> str:
    """Write “−1.2e-3 (−34 %)”. The share is of the earlier revision's value."""
    if abs(shift.value) <= 2 * shift.error and shift.error:
        return f"≤ ±{format_number(1.05 * (abs(shift.value) + shift.error), 2)}"
    if not shift.value:
        return _("none")
    sign, size = "+" if shift.value > 0 else "−", abs(shift.value)
    text = sign + number_cell(size, shift.error, 4)
    start = comparison.before.index(comparison.question)
    if start and start.value and shift.error < size / 1000:
        text += f" ({sign}{format_number(100 * size / start.value, 3)}\N{NO-BREAK SPACE}%)"
    return text


def answers_table(comparison: RevisionComparison) -> Table:
    sides = comparison.before, comparison.after
    groups = (
        [dict(_exact_cells(each)) for each in sides],
        [
            dict(simulated_cells(comparison, each)) if each else {}
            for each in simulated_pair(comparison)
        ],
        [dict(_verdict_cells(each)) for each in sides],
    )
    rows = [
        [title, old.get(title, NO_VALUE), new.get(title, NO_VALUE)]
        for old, new in groups
        for title in new | old
    ]
    return Table(
        [_("Index"), _("Before"), _("After")], rows, caption=_("The answer"), label="answers"
    )


def _exact_cells(revision: SolvedRevision) -> Iterator[tuple[str, str]]:
    for question, results in revision.results.items():
        if revision.index(question):
            yield from _index_cells(results, question)


def _verdict_cells(revision: SolvedRevision) -> Iterator[tuple[str, str]]:
    for target, met in checked_targets(revision.own):
        yield target, {True: _("met"), False: _("not met"), None: _("cannot tell")}[met]
    if revision.confirmation:
        yield from confirmation_cells(revision.confirmation)


def _index_cells(results: Results, question: Question) -> Iterator[tuple[str, str]]:
    project, unit = results.project, results.project.time_unit
    if question != "availability" and depends_on_time(project):
        yield _("Mission time"), mission_text(project)
    if question == "safety":
        yield from safety_cells(results.safety).items()
    elif long_run := results.long_run:
        yield _("Steady availability, K"), format_availability(long_run.K, long_run.U)
        yield downtime_heading(), format_number(long_run.downtime, 4)
        if long_run.indices.mean_up_time is not None:
            yield _("System MTBF"), format_time(long_run.indices.mean_up_time, unit)
        if long_run.indices.mean_down_time is not None:
            yield _("System MDT"), format_time(long_run.indices.mean_down_time, unit, 4)
    elif own := results.indices:
        yield _("Reliability, P"), written_out(own.P, own.Q, own.error)
        yield _("Failure probability, Q"), number_cell(own.Q, own.error, 4)
        if own.mttf is not None:
            life = format_time(number_cell(own.mttf, own.mttf_error, 6), unit)
            yield _("Mean time to failure, MTTF"), life
