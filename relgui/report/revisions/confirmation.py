"""The confirmation of the required P in two revisions, in words."""

from collections.abc import Iterator

from relgui.analysis.revisions.comparison import RevisionComparison
from relgui.analysis.revisions.confirmation import RevisionConfirmation
from relgui.report.results.data_sources import confidence_text, source_notes
from relgui.report.revisions.wording import notes_of_both
from relgui.text.catalogue import _
from relgui.text.numbers import NO_VALUE, format_exact, format_probability


def confirmation_change(comparison: RevisionComparison) -> Iterator[str]:
    """Yield a sentence for each way of confirming whose outcome has changed."""
    old, new = comparison.before.confirmation, comparison.after.confirmation
    if (before := _bayesian_text(old)) != (after := _bayesian_text(new)):
        yield f"{_('Confirmation')}: {before} → {after}."
    if old and new and old.bound and new.bound and old.bound_confirms != new.bound_confirms:
        before, after = _outcome(old.bound_confirms), _outcome(new.bound_confirms)
        yield f"{_('Confirmation by the trials alone')}: {before} → {after}."


def confirmation_kept(comparison: RevisionComparison) -> Iterator[str]:
    old, new = comparison.before.confirmation, comparison.after.confirmation
    if new and _bayesian_text(old) == _bayesian_text(new):
        yield _("Confirmation: {outcome}, as before.", outcome=_bayesian_text(new))


def confirmation_cells(found: RevisionConfirmation) -> Iterator[tuple[str, str]]:
    yield _("Confidence required"), format_exact(found.required)
    if found.bayesian:
        yield _("Confidence reached, by Bayes's rule"), confidence_text(*found.bayesian.reached)
    yield _("Confirmation"), _bayesian_outcome(found)
    if bound := found.bound:
        P = format_probability(1 - bound.greatest_Q, bound.greatest_Q)
        sign = "≈ " if len(bound.blocks) > 1 else ""
        yield _("Lower bound of P, by the trials alone"), sign + P
        yield _("Confirmation by the trials alone"), _outcome(found.bound_confirms)


def confirmation_notes(comparison: RevisionComparison) -> Iterator[str]:
    sides = comparison.before, comparison.after
    is_set = any(each.project.confidence for each in sides)
    if is_set and any(each.confirmation and not each.project.confidence for each in sides):
        yield _("Only one revision sets a confidence. Both are judged at it.")
    found = (each.confirmation and each.confirmation.bayesian for each in sides)
    old, new = (list(source_notes(each.data)) if each else [] for each in found)
    yield from notes_of_both(old, new)


def _bayesian_text(found: RevisionConfirmation | None) -> str:
    if not found:
        return NO_VALUE
    if not found.bayesian:
        return _bayesian_outcome(found)
    return _(
        "{outcome} (confidence {reached})",
        outcome=_bayesian_outcome(found),
        reached=confidence_text(*found.bayesian.reached),
    )


def _bayesian_outcome(found: RevisionConfirmation) -> str:
    return _outcome(found.is_confirmed) if found.bayesian else _("nothing to confirm it from")


def _outcome(is_confirmed: bool | None) -> str:
    return {True: _("confirmed"), False: _("not confirmed"), None: _("cannot tell")}[is_confirmed]
