"""The comparison of two revisions, for other programs. Values are as the file holds them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import msgspec

from relgui.analysis.index_values import IndexValue
from relgui.analysis.revisions.comparison import LEADING_INDICES, RevisionComparison, SolvedRevision
from relgui.analysis.revisions.confirmation import RevisionConfirmation
from relgui.analysis.revisions.differences import Difference, Member
from relgui.formats.expressions import expression_record
from relgui.formats.rbd import model_hash
from relgui.model.project import Question
from relgui.report.results.verdict import checked_targets
from relgui.report.revisions.change_list import ListedChange, listed_changes, renumbered_blocks
from relgui.report.revisions.document import RevisionFiles
from relgui.report.revisions.simulated import simulated_pair

if TYPE_CHECKING:
    from relgui.lifecycle.results import LifeCycleResults


def comparison_json(comparison: RevisionComparison, files: RevisionFiles) -> dict[str, Any]:
    question, (old, new) = comparison.question, simulated_pair(comparison)
    return {
        "index": LEADING_INDICES[question],
        "before": _revision_json(comparison.before, question, files.before) | _simulated_json(old),
        "after": _revision_json(comparison.after, question, files.after) | _simulated_json(new),
        **_with_error("effect", comparison.total),
        **_with_error("interaction", comparison.interaction),
        "changes": [_change_json(comparison, each) for each in listed_changes(comparison)],
        "renumbered": renumbered_blocks(comparison),
    }


def _revision_json(revision: SolvedRevision, question: Question, file: str) -> dict[str, Any]:
    return {
        "file": file,
        "model_hash": model_hash(revision.project),
        "question": revision.project.asked,
        **_with_error("value", revision.index(question)),
        "targets": [each._asdict() for each in checked_targets(revision.own)],
        "confirmation": revision.confirmation and _confirmation_json(revision.confirmation),
    }


def _confirmation_json(found: RevisionConfirmation) -> dict[str, Any]:
    bayesian, bound = found.bayesian, found.bound
    return {
        "confidence": found.required,
        "confidence_reached": bayesian and bayesian.reached.value,
        "error": bayesian and bayesian.reached.error,
        "confirmed": found.is_confirmed,
        "series_bound": bound and 1 - bound.greatest_Q,
        "series_bound_confirms": found.bound_confirms,
    }


def _simulated_json(results: LifeCycleResults | None) -> dict[str, Any]:
    interval = None
    if results and (lost := results.unavailability).is_told:
        interval = {"value": lost.value, "low": lost.low, "high": lost.high}
    return {"simulated_unavailability": interval}


def _change_json(comparison: RevisionComparison, listed: ListedChange) -> dict[str, Any]:
    return {
        "number": listed.number,
        "kind": listed.change.kind,
        "lines": [line._asdict() for line in listed.lines],
        "differences": [_difference_json(each) for each in listed.change.differences],
        **_with_error("effect", comparison.shift_to(listed.effect and listed.effect.value)),
    }


def _difference_json(difference: Difference) -> dict[str, Any]:
    path, *values = difference
    if path == ("links",):
        values = [
            [
                {"from": source.id, "to": target.id, "diagram": source.diagram or target.diagram}
                for source, target in side
            ]
            for side in values
        ]
    before, after = msgspec.to_builtins(values, enc_hook=expression_record)
    keys = [step.key if isinstance(step, Member) else step for step in path]
    return {"path": keys, "before": before, "after": after}


def _with_error(key: str, found: IndexValue | None) -> dict[str, float | None]:
    return {key: found and float(found.value), f"{key}_error": found and float(found.error)}
