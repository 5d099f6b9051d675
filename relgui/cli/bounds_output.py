"""What `calc` prints past the exact limit."""

from collections.abc import Sequence
from typing import Any

from relgui.analysis.reliability_bounds import ReliabilityBounds
from relgui.analysis.results import Results
from relgui.cli.output import print_json, print_text
from relgui.formats.rbd import model_hash
from relgui.model.problems import find_problems
from relgui.model.project import Project
from relgui.report.results.bounds import (
    bounds_headline,
    bounds_notes,
    bounds_sentence,
    bounds_table,
)
from relgui.report.results.verdict import verdicts
from relgui.report.writers.plain_text import aligned_text
from relgui.text.catalogue import _


def print_bounds(project: Project, why: str, times: Sequence[float], as_json: bool) -> None:
    """`why` is the exact method's refusal. The keys of exact results hold null."""
    bounds = ReliabilityBounds(project)
    curves = bounds.at(times) if times else bounds.at_mission
    sentence = bounds_sentence(project, "; ".join(bounds_headline(bounds)))
    notes = [why, *bounds_notes(bounds), *(problem.message for problem in find_problems(project))]
    if as_json:
        values: dict[str, Any] = {key: row.tolist() for key, row in curves._asdict().items()}
        values |= dict.fromkeys(("P", "Q", "f", "hazard"), [None] * len(curves.times))
        values |= dict.fromkeys(("mttf", "gamma_life", "error"))
        values |= {"gamma": project.gamma, "model_hash": model_hash(project)}
        print_json(project, values, [sentence, *notes])
        return
    parts = ["\n".join([sentence, *verdicts(Results(project, [], bounds=bounds))])]
    if times:
        parts.append(aligned_text(bounds_table(project, curves)))
    notes.append(_("For an estimate, run: relgui simulate FILE"))
    print_text(parts, [*notes, _("Hash of the model: {hash}.", hash=model_hash(project))])
