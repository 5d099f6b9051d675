"""All the studies, in the order of their views. Each is imported when it is first wanted."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from relgui.estimation.evidence import Trials
from relgui.model.project import Project
from relgui.text.catalogue import N_

if TYPE_CHECKING:
    from relgui.studies.study import Study

Purpose = Literal["results", "working", "improve", "data"]


class StudyEntry(NamedTuple):
    """The window lists a study under its `purpose`, for the projects to which it `applies`."""

    title: str
    purpose: Purpose
    applies: Callable[[Project], bool] = lambda project: True


def _has_repair(project: Project) -> bool:
    return not project.has_proof_tests and any(element.repair for element in project.elements)


def _has_life_cycle(project: Project) -> bool:
    is_set_up = project.lifecycle or project.has_maintenance or project.has_capacities
    return bool(is_set_up) or any(element.repair for element in project.elements)


def _has_replacement(project: Project) -> bool:
    return any(block.replacement for block in project.blocks)


def _is_one_structure(project: Project) -> bool:
    return project.is_one_structure


def _is_ranked(project: Project) -> bool:
    """The view on demand has its own ranking."""
    return project.is_one_structure and not project.asks_safety


def _is_independent(project: Project) -> bool:
    return _can_be_optimised(project) and not project.has_shorts


def _can_be_optimised(project: Project) -> bool:
    return not project.has_dependence and not project.has_proof_tests


def _can_be_confirmed(project: Project) -> bool:
    has_trials = any(isinstance(holder.evidence, Trials) for holder in project.evidenced)
    return has_trials or project.has_design_estimates or project.confidence is not None


def _has_subsystems(project: Project) -> bool:
    return bool(project.diagram_uses) and not project.phases


# Each key is the name of a module in this package.
STUDIES = {
    "curves": StudyEntry(N_("Plots"), "results"),
    "indices": StudyEntry(N_("Table"), "results"),
    "safety": StudyEntry(N_("On demand"), "results", lambda project: project.is_safety_function),
    "shorts": StudyEntry(N_("Shorts"), "results", lambda project: project.has_shorts),
    "importance": StudyEntry(N_("Importance"), "results", _is_ranked),
    "paths_and_cuts": StudyEntry(N_("Paths and cuts"), "results", _is_one_structure),
    "repair": StudyEntry(N_("Repair"), "results", _has_repair),
    "output": StudyEntry(N_("Output"), "results", lambda project: project.has_capacities),
    "lifecycle": StudyEntry(N_("Life cycle"), "results", _has_life_cycle),
    "subsystems": StudyEntry(N_("Subsystems"), "results", _has_subsystems),
    "survivability": StudyEntry(N_("Survivability"), "results", _is_independent),
    "uncertainty": StudyEntry(N_("Uncertainty"), "results", lambda p: p.has_uncertain_data),
    "confirmation": StudyEntry(N_("Confirmation"), "results", _can_be_confirmed),
    "bounds": StudyEntry(N_("Bounds"), "results", lambda project: project.has_bounds),
    "working": StudyEntry(N_("Solution"), "working"),
    "state_graphs": StudyEntry(N_("States"), "working"),
    "simulation": StudyEntry(N_("Simulation"), "working", _is_one_structure),
    "seek": StudyEntry(N_("Goal seek"), "improve"),
    "variants": StudyEntry(N_("Variants"), "improve"),
    "allocation": StudyEntry(N_("Allocation"), "improve", _is_independent),
    "redundancy": StudyEntry(N_("Redundancy"), "improve", _is_independent),
    "optimisation": StudyEntry(N_("Optimiser"), "improve", _can_be_optimised),
    "spares": StudyEntry(N_("Spares"), "improve"),
    "replacement": StudyEntry(N_("Replacement"), "improve", _has_replacement),
    "phases": StudyEntry(N_("Phases"), "data", lambda project: bool(project.phases)),
    "sweep": StudyEntry(N_("Parameters"), "data"),
}


def study_named(name: str) -> "Study[Any]":
    return import_module(f"{__package__}.{name}").STUDY


def all_studies() -> "list[Study[Any]]":
    return [study_named(name) for name in STUDIES]
