"""How a mission in phases is lost: in which phase, and at its start or in its course."""

from functools import partial
from typing import NamedTuple

import numpy as np

from relgui.analysis.analysis import Analysis
from relgui.analysis.phased_life import PhasedLife
from relgui.structure.circuit import Circuit
from relgui.structure.decision import pivot_gain
from relgui.structure.pivot import solve


class PhaseResult(NamedTuple):
    """P and Q are the mission's, at the `end` of the phase.

    `lost_at_start` is the chance that failures which did no harm before end the mission as the
    phase begins.
    """

    end: float
    P: float
    Q: float
    lost_at_start: float
    lost_within: float


def phase_results(analysis: Analysis) -> list[PhaseResult]:
    system, ends = analysis.system, analysis.project.phase_ends
    assert isinstance(system, PhasedLife)
    results: list[PhaseResult] = []
    P_before, Q_before = 1.0, 0.0
    for phase, (start, end) in enumerate(zip([0, *ends], ends)):
        with np.errstate(all="ignore"):
            P, Q, _f = system.in_phase(phase, np.array([start, end], float))
        at_start, within = pivot_gain(P, Q, np.array([P_before, P[0]]), np.array([Q_before, Q[0]]))
        if at_start < 1e-13 * min(P[0], Q[0]):  # it is only rounding
            at_start = 0
        P_before, Q_before = float(P[1]), float(Q[1])
        results.append(PhaseResult(end, P_before, Q_before, float(at_start), float(within)))
    return results


def Q_of_phases_alone(analysis: Analysis) -> list[float]:
    """Return the Q of each phase's diagram at its end, whatever the phases before it needed."""
    found = []
    for root, end in zip(analysis.solved_structure.structure.phases, analysis.project.phase_ends):
        value_at_end = partial(analysis.item_value, t=np.array([end]))
        found.append(Circuit(solve(root)).evaluate(value_at_end, 1).Q.item())
    return found
