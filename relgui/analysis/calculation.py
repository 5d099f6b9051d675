"""Results are calculated in stages, so that a window can show P before the rest."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from msgspec import structs

from relgui.analysis.analysis import Analysis
from relgui.analysis.downtime import asked_long_run, forgotten_repairs
from relgui.analysis.reliability_bounds import ReliabilityBounds
from relgui.analysis.repair import repair_of
from relgui.analysis.results import (
    Results,
    add_output,
    add_variants,
    all_indices,
    offer_simulation,
    point_indices,
    solved_structure_for,
    subsystem_states,
    subsystem_values,
)
from relgui.analysis.safety import never_found, safety_of
from relgui.analysis.simulation import simulate
from relgui.errors import InputError, TooComplexError
from relgui.model.edits import unplaced
from relgui.model.parameters import equal_with_expressions
from relgui.model.problems import Problem, find_problems
from relgui.model.project import Project
from relgui.model.sheet_settings import Sheet


def calculate(project: Project, last: Results | None = None) -> Iterator[Results]:
    """Yield ever fuller results, up to the `complete` ones. What holds of `last` is reused."""
    if (
        last
        and last.complete
        and equal_with_expressions(_inputs_only(last.project), _inputs_only(project))
    ):
        yield replace(last, project=project)
        return
    results = Results(project, find_problems(project))
    if any(problem.blocking for problem in results.problems):
        yield replace(results, complete=True)
        return
    try:
        analysis = Analysis(project, solved_structure_for(project, last.analysis if last else None))
        results.safety = safety_of(analysis)
    except TooComplexError as error:
        results.too_complex = True
        results.problems = [Problem(str(error), setting="simulation"), *results.problems]
        yield replace(results)
        with suppress(TooComplexError):
            results.bounds = ReliabilityBounds(project)
    except InputError as error:  # a combination that no method solves
        yield replace(results, problems=[Problem(str(error)), *results.problems], complete=True)
        return
    else:
        results.analysis = analysis
        results.problems = results.problems + analysis.idle_blocks(results.problems)
        results.problems += forgotten_repairs(analysis)
        if results.asked_safety:
            results.problems += never_found(analysis)
        results.long_run = asked_long_run(analysis)
        results.indices = point_indices(analysis)
        yield replace(results)
        results.subsystems = subsystem_values(analysis)
        if results.long_run:
            results.subsystem_states = subsystem_states(results.long_run)
        if safety := results.asked_safety:
            results.subsystem_pfd = safety.by_subsystem
        results.indices = all_indices(analysis)
        results.repair = repair_of(analysis)
        add_output(results, analysis)
        offer_simulation(results, analysis)
        add_variants(results, analysis, last)
    if project.simulation and project.is_one_structure:
        yield replace(results)
        results.estimate = simulate(project, project.mission_time, project.simulation)
    yield replace(results, complete=True)


def results_of(project: Project) -> Results:
    *_stages, results = calculate(project)
    return results


def _inputs_only(project: Project) -> Project:
    """Return the project without what has no bearing on its results."""
    return structs.replace(project, diagrams=unplaced(project.diagrams), task="", sheet=Sheet())
