"""All the studies, in the order of their tabs. Each is imported when it is first wanted."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from relgui.text.catalogue import N_

if TYPE_CHECKING:
    from relgui.studies.study import Study

# The name of each study's module in this package, and the title of its tab.
STUDY_TITLES = {
    "curves": N_("Plots"),
    "indices": N_("Table"),
    "working": N_("Solution"),
    "paths_and_cuts": N_("Paths and cuts"),
    "importance": N_("Importance"),
    "allocation": N_("Allocation"),
    "redundancy": N_("Redundancy"),
    "optimisation": N_("Optimiser"),
    "spares": N_("Spares"),
    "state_graphs": N_("States"),
    "repair": N_("Repair"),
    "simulation": N_("Simulation"),
    "subsystems": N_("Subsystems"),
    "survivability": N_("Survivability"),
    "sweep": N_("Parameters"),
}


def study_named(name: str) -> "Study[Any]":
    return import_module(f"{__package__}.{name}").STUDY


def all_studies() -> "list[Study[Any]]":
    return [study_named(name) for name in STUDY_TITLES]
