"""The comparison of two revisions as a document, for the window, a terminal and the sheet."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from relgui.analysis.revisions.comparison import RevisionComparison
from relgui.formats.rbd import model_hash
from relgui.report.document.parts import DocumentPart, Heading, Paragraph, Table
from relgui.report.results.safety import band_caveat
from relgui.report.revisions.answers import answer_box, answers_table
from relgui.report.revisions.change_list import (
    KIND_TITLES,
    ListedChange,
    effect_notes,
    effect_text,
    listed_changes,
    reading_notes,
)
from relgui.report.revisions.confirmation import confirmation_notes
from relgui.report.revisions.diagrams import changed_diagrams
from relgui.report.revisions.simulated import simulated_notes
from relgui.report.writers.plain_text import console_texts
from relgui.text.catalogue import _
from relgui.text.numbers import NO_VALUE


class RevisionFiles(NamedTuple):
    """These say where the two revisions come from."""

    before: str
    after: str


def comparison_parts(comparison: RevisionComparison, files: RevisionFiles) -> list[DocumentPart]:
    changes = listed_changes(comparison)
    parts = list(_opening(comparison, files))
    if changes:
        parts.append(Heading(_("What changed")))
    for kind, title in KIND_TITLES.items():
        if own := [each for each in changes if each.change.kind == kind]:
            parts.append(_changes_table(comparison, own, _(title)))
    parts += map(Paragraph, comparison_notes(comparison))
    if figures := list(changed_diagrams(comparison)):
        key = _("Red was removed, green is new, and yellow has other data.")
        parts += Heading(_("Diagrams")), Paragraph(key), *figures
    return parts


def comparison_texts(comparison: RevisionComparison, files: RevisionFiles) -> Iterator[str]:
    """A table of changes is too wide for a terminal, so they are written one under another."""
    yield from console_texts(_opening(comparison, files))
    changes = listed_changes(comparison)
    for kind, title in KIND_TITLES.items():
        if own := [each for each in changes if each.change.kind == kind]:
            lines = (line for each in own for line in _console_lines(comparison, each))
            yield "\n".join([_(title), *lines])


def comparison_notes(comparison: RevisionComparison) -> list[str]:
    notes = [*effect_notes(comparison), *reading_notes(comparison)]
    notes += [*simulated_notes(comparison), *confirmation_notes(comparison)]
    if comparison.question == "safety":
        notes.append(band_caveat())
    old, new = (
        [problem.message for problem in each.own.problems if each.own.analysis]
        for each in (comparison.before, comparison.after)
    )
    return notes + [_("New warning: {message}", message=text) for text in new if text not in old]


def _opening(comparison: RevisionComparison, files: RevisionFiles) -> Iterator[DocumentPart]:
    yield answer_box(comparison)
    projects = comparison.before.project, comparison.after.project
    rows = [[_("File"), *files], [_("Hash of the model"), *map(model_hash, projects)]]
    if any(each.sheet.revision for each in projects):
        rows.insert(1, [_("Revision"), *(each.sheet.revision or NO_VALUE for each in projects)])
    yield Table(["", _("Before"), _("After")], rows, 3, caption=_("The revisions compared"))
    if (answers := answers_table(comparison)).rows:
        yield answers


def _changes_table(
    comparison: RevisionComparison, changes: Sequence[ListedChange], title: str
) -> Table:
    header, rows = [_("No."), _("What"), _("Before"), _("After"), _("Effect")], []
    for number, _change, (first, *others), effect in changes:
        rows.append([str(number), *first, effect_text(comparison, effect) if effect else ""])
        rows += (["", *line, ""] for line in others)
    if not any(each.effect for each in changes):
        header, rows = header[:-1], [row[:-1] for row in rows]
    return Table(header, rows, first_number=4, caption=title)


def _console_lines(comparison: RevisionComparison, listed: ListedChange) -> Iterator[str]:
    start = f"{listed.number:>3}. "
    for subject, before, after in listed.lines:
        yield start + " ".join(subject.split())
        start = " " * len(start)
        for sign, value in (("-", before), ("+", after)):
            if value != NO_VALUE:
                yield f"{start}  {sign} {' '.join(value.split())}"
    if listed.effect:
        yield f"{start}{_('Effect')}: {effect_text(comparison, listed.effect)}"
