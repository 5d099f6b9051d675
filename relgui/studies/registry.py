"""All the studies, in the order of their views. Each is imported when it is first wanted."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from relgui.estimation.evidence import Evidence, pooled_trials
from relgui.model.project import Project
from relgui.text.catalogue import N_

if TYPE_CHECKING:
    from relgui.studies.study import Study

Purpose = Literal["results", "working", "improve", "data"]


class StudyEntry(NamedTuple):
    """The window lists a study under its `purpose`, for the projects to which it `applies`.

    The search finds it by its `textbook_names`, which “;” parts, even while it does not apply. It
    then opens the study's `set_up`: the title of a feature under “Add…”, or a kind of evidence.
    """

    title: str
    purpose: Purpose
    applies: Callable[[Project], bool] = lambda project: True
    textbook_names: str = ""
    set_up: str | type[Evidence] | None = None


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
    has_trials = any(pooled_trials(holder.evidence) for holder in project.evidenced)
    return has_trials or project.has_design_estimates or project.confidence is not None


def _has_subsystems(project: Project) -> bool:
    return bool(project.diagram_uses) and not project.phases


# Each key is the name of a module in this package.
STUDIES = {
    "curves": StudyEntry(
        N_("Plots"),
        "results",
        textbook_names=N_("Reliability function; Failure density; Hazard rate"),
    ),
    "indices": StudyEntry(
        N_("Table"), "results", textbook_names=N_("Mean time to failure, MTTF; Gamma-percent life")
    ),
    "safety": StudyEntry(
        N_("On demand"),
        "results",
        lambda project: project.is_safety_function,
        textbook_names=N_("Probability of failure on demand, PFDavg; SIL"),
        set_up="Proof test",
    ),
    "shorts": StudyEntry(
        N_("Shorts"),
        "results",
        lambda project: project.has_shorts,
        textbook_names=N_("Two failure modes; Open and short circuits"),
        set_up="Shorts",
    ),
    "importance": StudyEntry(
        N_("Importance"),
        "results",
        _is_ranked,
        textbook_names=N_("Birnbaum importance; Criticality; RAW and RRW"),
    ),
    "paths_and_cuts": StudyEntry(
        N_("Paths and cuts"),
        "results",
        _is_one_structure,
        textbook_names=N_("Minimal path sets; Minimal cut sets"),
    ),
    "random_mission": StudyEntry(
        N_("Random mission"),
        "results",
        lambda project: project.mission_length is not None,
        textbook_names=N_("Mission of random length; Random mission time"),
        set_up="Mission of random length",
    ),
    "repair": StudyEntry(
        N_("Repair"),
        "results",
        _has_repair,
        textbook_names=N_("Availability; Operational readiness; MTBF and MDT"),
        set_up="Repair",
    ),
    "output": StudyEntry(
        N_("Output"),
        "results",
        lambda project: project.has_capacities,
        textbook_names=N_("Throughput; Production availability; Effectiveness"),
        set_up="Capacity",
    ),
    "lifecycle": StudyEntry(
        N_("Life cycle"),
        "results",
        _has_life_cycle,
        textbook_names=N_("Discrete-event simulation; Life-cycle cost"),
    ),
    "subsystems": StudyEntry(
        N_("Subsystems"), "results", _has_subsystems, textbook_names=N_("Reliability of subsystems")
    ),
    "survivability": StudyEntry(
        N_("Survivability"),
        "results",
        _is_independent,
        textbook_names=N_("Structural survivability; Loss of k elements"),
    ),
    "mixed_damage": StudyEntry(
        N_("Mixed damage"),
        "results",
        lambda project: project.damage is not None,
        textbook_names=N_("Network survivability under mixed damage"),
        set_up="Mixed damage",
    ),
    "uncertainty": StudyEntry(
        N_("Uncertainty"),
        "results",
        lambda project: project.has_uncertain_data,
        textbook_names=N_(
            "Uncertainty analysis; Propagation of uncertainty; Uncertainty importance"
        ),
        set_up="Error factor",
    ),
    "confirmation": StudyEntry(
        N_("Confirmation"),
        "results",
        _can_be_confirmed,
        textbook_names=N_(
            "Bayesian confirmation of reliability; Reliability demonstration; "
            "Lindström–Madden bound; Lindstrom-Madden method; "
            "Lower confidence bound for a series system"
        ),
        set_up="Design estimate",
    ),
    "bounds": StudyEntry(
        N_("Bounds"),
        "results",
        lambda project: project.has_bounds,
        textbook_names=N_(
            "Least and greatest failure rates; Interval estimate of reliability; "
            "Bounds for an ageing (IFR) law with a known mean; Barlow–Proschan bounds"
        ),
        set_up="Least and greatest rates",
    ),
    "working": StudyEntry(
        N_("Solution"),
        "working",
        textbook_names=N_("Series-parallel reduction; Pivotal decomposition"),
    ),
    "state_graphs": StudyEntry(
        N_("States"), "working", textbook_names=N_("Markov model; Kolmogorov equations")
    ),
    "simulation": StudyEntry(
        N_("Simulation"),
        "working",
        _is_one_structure,
        textbook_names=N_("Monte Carlo method; Statistical trials"),
    ),
    "seek": StudyEntry(N_("Goal seek"), "improve", textbook_names=N_("Inverse problem")),
    "variants": StudyEntry(N_("Variants"), "improve", textbook_names=N_("Trade study")),
    "paying_target": StudyEntry(
        N_("Target that pays"),
        "improve",
        lambda project: project.economics is not None,
        textbook_names=N_("Economically optimal reliability; Least total cost"),
    ),
    "allocation": StudyEntry(
        N_("Allocation"),
        "improve",
        _is_independent,
        textbook_names=N_("Reliability apportionment; ARINC and AGREE methods"),
    ),
    "redundancy": StudyEntry(
        N_("Redundancy"),
        "improve",
        _is_independent,
        textbook_names=N_("System and component redundancy"),
    ),
    "optimisation": StudyEntry(
        N_("Optimiser"),
        "improve",
        _can_be_optimised,
        textbook_names=N_("Optimal redundancy allocation"),
    ),
    "spares": StudyEntry(N_("Spares"), "improve", textbook_names=N_("Spare parts provisioning")),
    "replacement": StudyEntry(
        N_("Replacement"),
        "improve",
        _has_replacement,
        textbook_names=N_("Age replacement; Optimal preventive maintenance"),
    ),
    "phases": StudyEntry(
        N_("Phases"),
        "data",
        lambda project: bool(project.phases),
        textbook_names=N_("Phased mission"),
        set_up="Phases",
    ),
    "sweep": StudyEntry(
        N_("Parameters"), "data", textbook_names=N_("Sensitivity analysis; Parameter sweep")
    ),
}


def study_named(name: str) -> "Study[Any]":
    return import_module(f"{__package__}.{name}").STUDY


def all_studies() -> "list[Study[Any]]":
    return [study_named(name) for name in STUDIES]
