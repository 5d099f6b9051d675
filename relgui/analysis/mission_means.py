"""Over a mission of length T, the mean availability is (1/T)∫A dt and the failures are ∫w dt.

The system's w(t) is Σ (∂A/∂Aᵢ)·wᵢ, as its items are independent.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from relgui.analysis.quadrature import integrate_in_log_time
from relgui.analysis.repaired_element import FailureFlow, RepairedMember
from relgui.errors import InputError
from relgui.laws.base import Array
from relgui.progress import checkpoint
from relgui.structure.circuit import Circuit
from relgui.structure.terms import Item
from relgui.value import PlainValue

_LOG_TIMES = np.array([-32.0, -22, -15, -10, -7, -4, -2, 0])  # of t/T
_COLUMNS = 1024
_GRID_POWERS = range(10, 19)
_MAX_GRID_CELLS = 10_000_000
_WANTED_ERROR = 1e-5
_MAX_ERROR = 0.01


class RepairedSystem(NamedTuple):
    """`members` holds each item of the `circuit` by its id."""

    circuit: Circuit
    members: Mapping[str, RepairedMember]
    mission: float


class MissionMeans(NamedTuple):
    """`error` is that of the availability and the unavailability. Errors are 0 where exact."""

    availability: float
    unavailability: float
    failures: float
    error: float = 0
    failures_error: float = 0


def mission_means(system: RepairedSystem) -> MissionMeans | None:
    """Return the means from all sound at t = 0, or None if their integrals do not settle."""
    if not system.mission:
        A, U = _at_time(system, 0).tolist()
        return MissionMeans(A, U, 0)
    if any(each.needs_grid for each in system.members.values()):
        return _on_finer_grids(system)
    try:
        return _by_quadrature(system)
    except InputError:
        return _on_finer_grids(system)


def _at_time(system: RepairedSystem, time: float) -> Array:
    def leaf(item: Item) -> PlainValue:
        A, U, _error = system.members[item.id].availability(np.array([float(time)]))
        return A, U, None

    A, U, _f = system.circuit.evaluate(leaf, 1)
    return np.r_[A, U]


def _by_quadrature(system: RepairedSystem) -> MissionMeans:
    def integrands(t: Array) -> Array:
        flows = {id: member.flow(t) for id, member in system.members.items()}
        return t * _system_flow(system.circuit, flows, len(t))

    mission = system.mission
    times = mission * np.exp(_LOG_TIMES)
    # Nothing is repaired as early as the first time, so the failures up to it are the rise of U.
    first, start = _at_time(system, times[0]), _at_time(system, 0)
    head = np.r_[first * times[0], max(0, first[1] - start[1])]
    up, down, failures = integrate_in_log_time(integrands, times, head).tolist()
    return MissionMeans(up / (up + down), down / (up + down), failures)


def _on_finer_grids(system: RepairedSystem) -> MissionMeans | None:
    """The step is halved until the means settle. The error is twice their last changes."""
    mission = system.mission
    # Cycles of nearly equal length make U swing, and a coarse grid would blur that away.
    cycles = [cycle for member in system.members.values() for cycle in member.cycles]
    longest_step = min(
        (
            cycle.deviation / 2
            for cycle in cycles
            if mission * cycle.deviation**2 < 100 * cycle.mean**3
        ),
        default=mission,
    )
    found: list[Array] = []
    errors, grid = np.full(3, np.inf), np.empty(0)
    for power in _GRID_POWERS:
        if len(found) > 2 and 2**power * len(system.members) > _MAX_GRID_CELLS:
            break
        if mission / 2**power > longest_step:
            continue
        grid = np.linspace(0, mission, 2**power + 1)
        found.append(_on_grid(system, grid, 0))
        if len(found) > 2:
            errors = 2 * np.maximum(abs(found[-1] - found[-2]), abs(found[-2] - found[-3]) / 4)
            if (errors <= _WANTED_ERROR * found[-1]).all():
                break
    if not found or not (errors <= _MAX_ERROR * found[-1]).all():
        return None
    means = found[-1]
    errors += 1e-9 * means
    if any(member.is_numerical for member in system.members.values()):
        lower, upper = (_on_grid(system, grid, shift) for shift in (-1, 1))
        errors += np.maximum(abs(lower - means), abs(upper - means))
    A, U, failures = means.tolist()
    return MissionMeans(A, U, failures, float(errors[1]), float(errors[2]))


def _on_grid(system: RepairedSystem, grid: Array, shift: float) -> Array:
    """Return the means of A and U, and the integral of w, by the trapezoid rule."""
    flows = {}
    for id, member in system.members.items():
        checkpoint()
        flows[id] = member.flow_on_grid(grid, shift)
    rows = _system_flow(system.circuit, flows, len(grid))
    return (rows[:, 1:] + rows[:, :-1]).mean(axis=1) / 2 * [1, 1, grid[-1]]


def _system_flow(circuit: Circuit, flows: Mapping[str, FailureFlow], columns: int) -> Array:
    """Return the system's A, U and w as rows."""

    def within(batch: slice) -> Array:
        (A, U, _f), slopes = circuit.significance(
            lambda item: (flows[item.id].A[batch], flows[item.id].U[batch], None),
            batch.stop - batch.start,
        )
        w = sum(slope * flows[item.id].w[batch] for item, slope in slopes.items())
        return np.array([A, U, w])

    starts = range(0, columns, _COLUMNS)
    return np.hstack([within(slice(start, min(start + _COLUMNS, columns))) for start in starts])
