"""The working of a project, as the parts that the window shows."""

from contextlib import nullcontext
from unittest.mock import patch

import relgui
from relgui.analysis.calculation import results_of
from relgui.analysis.downtime import asked_long_run
from relgui.report.document.equation import Equation
from relgui.report.working import reduction_steps
from relgui.report.working.solution_steps import working_steps
from relgui.studies.registry import study_named
from relgui.studies.study import StudySubject


def solution_parts(model, figures=True):
    analysis = relgui.analyze(model)
    with nullcontext() if figures else patch.object(reduction_steps, "sketch", return_value=None):
        steps = working_steps(analysis, asked_long_run(analysis))
    return [part for step in steps for part in step.parts]


def all_parts(model):
    """Return the parts of the views Solution, States and Repair."""
    subject = StudySubject(model, results_of(model))
    names = ["working", "state_graphs"]
    if subject.results.repair:
        names.append("repair")
    names = [name for name in names if not study_named(name).unsolved(subject)]
    steps = (step for name in names for step in study_named(name).answer(subject))
    return [part for step in steps for part in step.parts]


def equation_texts(parts):
    return [part.text() for part in parts if isinstance(part, Equation)]
