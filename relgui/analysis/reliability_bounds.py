"""Where the structure is too complex to solve, P and Q are enclosed between proven bounds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relgui.analysis.collector import collector_paused
from relgui.analysis.curves import Curves, as_times
from relgui.analysis.elements import reliability_of
from relgui.analysis.error_bounds import ErrorShift
from relgui.analysis.independent_form import independent_form
from relgui.analysis.system_life import SystemLife
from relgui.laws.base import Array
from relgui.model.project import Project
from relgui.structure.bounds import bounding_structure
from relgui.structure.build import StructureFunction
from relgui.structure.circuit import Circuit
from relgui.structure.decision import refuse_too_large
from relgui.structure.terms import Item, items
from relgui.value import PlainValue

# Each bound is moved outwards by this share, which is more than the rounding of its sums.
_ROUNDING = 1e-11


class BoundedCurves(NamedTuple):
    """P lies from `P_low` to `P_high` at each time, and Q from `Q_low` to `Q_high`."""

    times: Array
    P_low: Array
    P_high: Array
    Q_low: Array
    Q_high: Array


class ReliabilityBounds:
    """These hold at every time, without repair. They are made to be closest at the mission time.

    The project has no blocking problem. It is refused if it has phases or shorts, if it asks
    another question than the mission, or if nothing can be said. `has_numerical_groups` says that
    a group's own error is allowed for.
    """

    def __init__(self, project: Project) -> None:
        if not project.is_one_structure or project.asked != "mission":
            refuse_too_large()
        self.project = project
        form, time = independent_form(project), as_times(project.mission_time)
        elements = {element.id: element for element in form.elements}

        def leaf(item: Item) -> PlainValue:
            return reliability_of(elements[item.id]).value(time)

        with collector_paused(), np.errstate(all="ignore"):
            system = StructureFunction(form).system
            lower = Circuit(bounding_structure(system, leaf, is_upper=False))
            upper = Circuit(bounding_structure(system, leaf, is_upper=True))
        if not lower.items and not upper.items:
            refuse_too_large()
        self._worse = SystemLife(lower, form, ErrorShift.LOWER_P)
        self._better = SystemLife(upper, form, ErrorShift.HIGHER_P)
        self.has_numerical_groups = any(reliability_of(elements[i.id]).error for i in items(system))
        self.at_mission = self.at(time)

    def at(self, times: ArrayLike) -> BoundedCurves:
        t = as_times(times)
        worse, better = Curves(t, self._worse), Curves(t, self._better)
        # A structure that surely works, or surely fails, has no rounding.
        down, up = 1 - _ROUNDING, 1 + _ROUNDING
        return BoundedCurves(
            t,
            P_low=np.where(worse.Q > 0, worse.P * down, worse.P),
            P_high=np.minimum(better.P * up, 1),
            Q_low=np.where(better.P > 0, better.Q * down, better.Q),
            Q_high=np.minimum(worse.Q * up, 1),
        )
