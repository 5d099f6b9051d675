"""Each index that `calc` gives can be had on its own, by its key, with no work for the others."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.maintenance.output import mean_output
from relgui.analysis.repair import RepairAnalysis, annual_downtime, require_repair
from relgui.analysis.safety import SafetyAnalysis
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.model.goals import IndexKey
from relgui.text.catalogue import N_, _


class IndexValue(NamedTuple):
    """A probability also has its `complement`, 1 − value, with its own digits."""

    value: float
    error: float = 0
    complement: float | None = None


class IndexDefinition(NamedTuple):
    """An index is `monotone` if better blocks never make it worse."""

    title: str
    read: Callable[[Analysis], IndexValue | None]
    higher_is_better: bool = True
    monotone: bool = True
    with_repair: bool = True


def index_value(analysis: Analysis, key: IndexKey) -> IndexValue:
    """Return the index at the mission time, or refuse if the design has none."""
    index = INDICES[key]
    if index.with_repair and key != "mean_output" and not analysis.project.is_safety_function:
        require_repair(analysis)
    with np.errstate(all="ignore"):
        found = index.read(analysis)
    if found is None or math.isnan(found.value) or not math.isfinite(found.error):
        raise InputError(_("“{index}” has no value for this design.", index=_(index.title)))
    return found


def _mission(analysis: Analysis) -> Array:
    return np.array([float(analysis.project.mission_time)])


def _number(value: float | None, error: float = 0) -> IndexValue | None:
    if value is None:
        return None
    return IndexValue(float(value), float(error))


def _probability(found: tuple[Array, Array, Array] | None) -> IndexValue | None:
    if found is None:
        return None
    value, complement, error = (row.item() for row in found)
    return IndexValue(value, error, complement)


def _opposite(
    read: Callable[[Analysis], IndexValue | None],
) -> Callable[[Analysis], IndexValue | None]:
    def read_complement(analysis: Analysis) -> IndexValue | None:
        found = read(analysis)
        if found is None or found.complement is None:
            return None
        return IndexValue(found.complement, found.error, found.value)

    return read_complement


def _reliability(analysis: Analysis) -> IndexValue | None:
    curves = analysis.curves(_mission(analysis))
    return _probability((curves.P, curves.Q, curves.errors.P))


def _density(analysis: Analysis) -> IndexValue | None:
    curves = analysis.curves(_mission(analysis))
    return _number(curves.f.item(), curves.errors.f.item())


def _hazard(analysis: Analysis) -> IndexValue | None:
    curves = analysis.curves(_mission(analysis))
    return _number(curves.hazard.item(), curves.errors.hazard.item())


def _mttf(analysis: Analysis) -> IndexValue | None:
    return _number(analysis.mttf, analysis.mttf_error)


def _gamma_life(analysis: Analysis) -> IndexValue | None:
    gamma = analysis.project.gamma
    return _number(analysis.gamma_life(gamma), analysis.gamma_life_error(gamma))


def _steady(field: str) -> Callable[[Analysis], IndexValue | None]:
    return lambda analysis: _number(getattr(RepairAnalysis(analysis).indices, field))


def _steady_availability(analysis: Analysis) -> IndexValue | None:
    availability = RepairAnalysis(analysis).indices.availability
    return availability and IndexValue(availability.P, 0, availability.Q)


def _downtime(analysis: Analysis) -> IndexValue | None:
    return _number(annual_downtime(RepairAnalysis(analysis).indices))


def _readiness(analysis: Analysis) -> IndexValue | None:
    indices = RepairAnalysis(analysis).indices
    readiness = indices.readiness
    return readiness and IndexValue(readiness.P, indices.readiness_error, readiness.Q)


def _point_availability(analysis: Analysis) -> IndexValue | None:
    if analysis.project.is_safety_function:
        return _probability(SafetyAnalysis(analysis).availability(_mission(analysis)))
    return _probability(RepairAnalysis(analysis).availability(_mission(analysis)))


def _mean_availability(analysis: Analysis) -> IndexValue | None:
    if analysis.project.is_safety_function:
        safety = SafetyAnalysis(analysis)
        return IndexValue(1 - safety.pfd, safety.error, safety.pfd)
    means = RepairAnalysis(analysis).over_mission
    return means and IndexValue(means.availability, means.error, means.unavailability)


def _expected_failures(analysis: Analysis) -> IndexValue | None:
    if analysis.project.is_safety_function:
        return _number(SafetyAnalysis(analysis).expected_failures)
    means = RepairAnalysis(analysis).over_mission
    return means and IndexValue(means.failures, means.failures_error)


def _reliability_with_repair(analysis: Analysis) -> IndexValue | None:
    return _probability(RepairAnalysis(analysis).reliability(_mission(analysis)))


def _mttf_with_repair(analysis: Analysis) -> IndexValue | None:
    mean = RepairAnalysis(analysis).until_failure.mean_time
    return mean and IndexValue(mean.value, mean.error)


def _interval_reliability(analysis: Analysis) -> IndexValue | None:
    return _probability(RepairAnalysis(analysis).interval_reliability)


def _mean_output(analysis: Analysis) -> IndexValue | None:
    if not analysis.project.has_capacities:
        return None
    output = mean_output(analysis)
    return IndexValue(output.mean, 0, output.shortfall)


INDICES: dict[IndexKey, IndexDefinition] = {
    "P": IndexDefinition(N_("Reliability, P"), _reliability, with_repair=False),
    "Q": IndexDefinition(
        N_("Failure probability, Q"),
        _opposite(_reliability),
        higher_is_better=False,
        with_repair=False,
    ),
    "mttf": IndexDefinition(N_("Mean time to failure, MTTF"), _mttf, with_repair=False),
    "gamma_life": IndexDefinition(N_("γ-percent life"), _gamma_life, with_repair=False),
    "hazard": IndexDefinition(
        N_("Failure rate, λ"), _hazard, higher_is_better=False, monotone=False, with_repair=False
    ),
    "f": IndexDefinition(
        N_("Failure density, f"),
        _density,
        higher_is_better=False,
        monotone=False,
        with_repair=False,
    ),
    "availability": IndexDefinition(N_("Steady availability, K"), _steady_availability),
    "downtime_hours_per_year": IndexDefinition(
        N_("Downtime in a year"), _downtime, higher_is_better=False
    ),
    "mean_up_time": IndexDefinition(N_("System MTBF"), _steady("mean_up_time"), monotone=False),
    "mean_down_time": IndexDefinition(
        N_("System MDT"), _steady("mean_down_time"), higher_is_better=False, monotone=False
    ),
    "failure_frequency": IndexDefinition(
        N_("Failure frequency"), _steady("frequency"), higher_is_better=False, monotone=False
    ),
    "A": IndexDefinition(N_("Availability A(t)"), _point_availability),
    "U": IndexDefinition(
        N_("Unavailability U(t)"), _opposite(_point_availability), higher_is_better=False
    ),
    "mean_availability": IndexDefinition(N_("Mean availability"), _mean_availability),
    "mean_unavailability": IndexDefinition(
        N_("Mean unavailability, PFDavg"), _opposite(_mean_availability), higher_is_better=False
    ),
    "expected_failures": IndexDefinition(
        N_("Expected failures"), _expected_failures, higher_is_better=False, monotone=False
    ),
    "P_with_repair": IndexDefinition(N_("P(t) with repair"), _reliability_with_repair),
    "Q_with_repair": IndexDefinition(
        N_("Q(t) with repair"), _opposite(_reliability_with_repair), higher_is_better=False
    ),
    "mttf_with_repair": IndexDefinition(
        N_("Mean time to first failure, with repair"), _mttf_with_repair
    ),
    "interval_reliability": IndexDefinition(N_("Interval reliability"), _interval_reliability),
    "readiness": IndexDefinition(N_("Operational readiness"), _readiness),
    "mean_output": IndexDefinition(N_("Mean output"), _mean_output),
}
