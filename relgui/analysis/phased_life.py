"""The life of a system whose structure changes from one phase of its mission to the next."""

from collections.abc import Callable

import numpy as np

from relgui.analysis.error_bounds import ErrorShift
from relgui.analysis.solved_structure import SolvedStructure
from relgui.analysis.system_life import SystemLife
from relgui.laws.base import Array
from relgui.model.project import Project
from relgui.structure.decision import pivot_gain
from relgui.structure.phases import Stage
from relgui.structure.terms import Item
from relgui.value import PlainValue, ReliabilityValue


class PhasedLife(SystemLife):
    """P(t) is the chance that every phase has succeeded up to t.

    At a boundary it is that of the phase which ends there. The last phase never ends.
    """

    def __init__(self, solved: SolvedStructure, project: Project, shift: ErrorShift | None) -> None:
        super().__init__(solved.circuit, project, shift)
        self._solved = solved
        self._ends = project.phase_ends

    def _shifted(self, shift: ErrorShift) -> SystemLife:
        return PhasedLife(self._solved, self._project, shift)

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        rows = np.zeros((3, len(t)))
        current = np.searchsorted(self._ends[:-1], t)
        for phase in np.unique(current).tolist():
            within = current == phase
            P, Q, f = self.in_phase(phase, t[within], density)
            rows[:2, within] = P, Q
            if f is not None:
                rows[2, within] = f
        return ReliabilityValue(rows[0], rows[1], rows[2] if density else None)

    def in_phase(self, phase: int, t: Array, density: bool = False) -> ReliabilityValue:
        """Return the value at times within a phase, which here includes the moment of its start."""
        circuit = self._solved.missions[phase]
        return circuit.evaluate(self._stage_values(phase, t, density), len(t), density)

    def _stage_values(self, phase: int, t: Array, density: bool) -> Callable[[Item], PlainValue]:
        def stage_value(stage: Item) -> PlainValue:
            assert isinstance(stage, Stage)
            life, is_current = self.member(stage.id), stage.last == phase
            until = t if is_current else np.array([self._ends[stage.last]])
            P, Q, f = life.value(until, density)
            if stage.first:
                reached, lost, _f = life.value(np.array([self._ends[stage.first - 1]]))
                if reached.item():
                    P, Q = np.minimum(P / reached, 1), pivot_gain(P, Q, reached, lost) / reached
                    f = None if f is None else f / reached
            if is_current:
                return P, Q, f
            return P.repeat(len(t)), Q.repeat(len(t)), np.zeros_like(t) if density else None

        return stage_value

    def hazard(self, t: Array) -> Array:
        """It is asked for only where P underflows, and is not known there."""
        return np.full_like(t, np.nan)
