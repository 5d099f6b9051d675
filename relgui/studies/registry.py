"""All the studies, in the order of their views. Each is imported when it is first wanted."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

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
    return any(element.repair for element in project.elements)


def _has_subsystems(project: Project) -> bool:
    return len(project.diagrams) > 1


# Each key is the name of a module in this package.
STUDIES = {
    "curves": StudyEntry(N_("Plots"), "results"),
    "indices": StudyEntry(N_("Table"), "results"),
    "importance": StudyEntry(N_("Importance"), "results"),
    "paths_and_cuts": StudyEntry(N_("Paths and cuts"), "results"),
    "repair": StudyEntry(N_("Repair"), "results", _has_repair),
    "subsystems": StudyEntry(N_("Subsystems"), "results", _has_subsystems),
    "survivability": StudyEntry(N_("Survivability"), "results"),
    "working": StudyEntry(N_("Solution"), "working"),
    "state_graphs": StudyEntry(N_("States"), "working"),
    "simulation": StudyEntry(N_("Simulation"), "working"),
    "seek": StudyEntry(N_("Goal seek"), "improve"),
    "variants": StudyEntry(N_("Variants"), "improve"),
    "allocation": StudyEntry(N_("Allocation"), "improve"),
    "redundancy": StudyEntry(N_("Redundancy"), "improve"),
    "optimisation": StudyEntry(N_("Optimiser"), "improve"),
    "spares": StudyEntry(N_("Spares"), "improve"),
    "sweep": StudyEntry(N_("Parameters"), "data"),
}


def study_named(name: str) -> "Study[Any]":
    return import_module(f"{__package__}.{name}").STUDY


def all_studies() -> "list[Study[Any]]":
    return [study_named(name) for name in STUDIES]
