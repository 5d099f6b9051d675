"""The numbered list of changes, each with its effect, and what must be said beside it."""

from collections.abc import Iterator
from typing import NamedTuple

from relgui.analysis.revisions.changes import ChangeKind, RevisionChange
from relgui.analysis.revisions.comparison import (
    MAX_SEPARATE_CHANGES,
    ChangeEffect,
    RevisionComparison,
)
from relgui.model.parameters import equal_with_expressions
from relgui.model.project import Junction
from relgui.report.revisions.answers import index_title, shift_text
from relgui.report.revisions.confirmation import confirmation_change
from relgui.report.revisions.wording import ChangeWording, WordedDifference
from relgui.text.catalogue import N_, _
from relgui.text.lists import listed
from relgui.text.units import time_unit

KIND_TITLES: dict[ChangeKind, str] = {
    "structure": N_("Changes of structure"),
    "data": N_("Changes of data"),
    "settings": N_("Changes of settings"),
    "texts": N_("Changes of names and texts"),
}


class ListedChange(NamedTuple):
    """It has an `effect` if it was tried on its own."""

    number: int
    change: RevisionChange
    lines: list[WordedDifference]
    effect: ChangeEffect | None


def listed_changes(comparison: RevisionComparison) -> list[ListedChange]:
    wording = ChangeWording(comparison.before.project, comparison.found)
    effects = {id(each.changes[0]): each for each in comparison.effects if len(each.changes) == 1}
    changes = [
        each for kind in KIND_TITLES for each in comparison.found.changes if each.kind == kind
    ]
    return [
        ListedChange(number, change, wording.lines(change), effects.get(id(change)))
        for number, change in enumerate(changes, 1)
    ]


def effect_text(comparison: RevisionComparison, effect: ChangeEffect) -> str:
    if shift := comparison.shift_to(effect.value):
        if not shift.value and not shift.error and any(confirmation_change(comparison)):
            return _("none on {index}", index=index_title(comparison.question))
        return shift_text(comparison, shift)
    return _("not on its own")


def effect_notes(comparison: RevisionComparison) -> Iterator[str]:
    """Say what an effect is, and what the effects leave of the whole difference."""
    effects, total, interaction = comparison.effects, comparison.total, comparison.interaction
    if not total or not interaction:
        return
    yield _(
        "An effect is what that change alone, made in the earlier revision, does to the index "
        "“{index}”. A change that has none may still alter other results.",
        index=index_title(comparison.question),
    )
    if together := [each for each in effects if len(each.changes) > 1]:
        yield _("Past {n} changes, those of one kind are tried together.", n=MAX_SEPARATE_CHANGES)
        for each in together:
            yield f"{_(KIND_TITLES[each.changes[0].kind])}: {effect_text(comparison, each)}."
    if len(effects) == 1:
        return
    shifts = {"total": shift_text(comparison, total), "rest": shift_text(comparison, interaction)}
    if not all(each.value for each in effects):
        yield _(
            "All the changes together: {total}. Some give no answer without the others; these, and "
            "the interaction of all, account for: {rest}.",
            **shifts,
        )
    elif abs(interaction.value) > interaction.error:
        yield _(
            "All the changes together: {total}. They interact, so this differs from the sum of "
            "their effects by {rest}.",
            **shifts,
        )
    elif total.value:
        yield _("All the changes together: {total}, which is the sum of their effects.", **shifts)


def reading_notes(comparison: RevisionComparison) -> Iterator[str]:
    """Say what differs without being a change of the design."""
    saved, found = comparison.before.project, comparison.found
    if equal_with_expressions(saved, found.after):
        yield _("The two revisions are the same.")
        return
    if not found.changes:
        yield _("Structure, data, settings and texts are the same.")
    if saved.asked != comparison.question:
        yield _("The question has changed. Both revisions are compared on the later one.")
    if saved.time_unit != found.before.time_unit:
        unit = time_unit(found.before.time_unit)
        yield _("The earlier revision's data are converted to the unit “{unit}”.", unit=unit)
    if renumbered := renumbered_blocks(comparison):
        pairs = listed(f"{old} → {new}" for old, new in renumbered.items())
        yield _("Matched under other ids: {ids}.", ids=pairs)
    if not equal_with_expressions(found.before, found.after):
        yield _(
            "Not listed, as they change no design: positions, colours, the order in the file, "
            "and junctions and wires that leave every connection as it was."
        )


def renumbered_blocks(comparison: RevisionComparison) -> dict[str, str]:
    before, after = comparison.before.project, comparison.after.project
    return {
        old: new
        for old, new in comparison.found.renumbering.nodes.items()
        if old != new and new in after.ids and not isinstance(before.node_by_id.get(old), Junction)
    }
