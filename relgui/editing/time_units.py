"""A project is converted to another unit of time, which leaves every probability as it was."""

import math
from fractions import Fraction
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict, replace

from relgui.errors import InputError
from relgui.estimation.evidence import (
    FailureTimes,
    Grouped,
    Hours,
    LevelCrossing,
    Strength,
    Trials,
    TrialsWithAddition,
)
from relgui.laws import Exponential, Lognormal
from relgui.laws.base import Law
from relgui.model.dependence import Phase, ProofTest
from relgui.model.design_settings import Spares
from relgui.model.goals import GoalSeek, goal_in_other_unit
from relgui.model.maintenance import Replacement, Store, Team
from relgui.model.parameters import values_of
from relgui.model.project import Block, Project, Standby, Steps, Subsystem
from relgui.text.arithmetic import ComputedNumber, extended, multiplied
from relgui.text.catalogue import _
from relgui.text.quantities import units_in
from relgui.text.units import time_unit

# A law declares its own times and rates. A sweep's range is that of a parameter, which is kept.
_TIMES: dict[type, tuple[str, ...]] = {
    Project: ("mission_time", "target_mttf", "age"),
    Steps: ("start", "stop", "step"),
    Spares: ("period",),
    Block: ("working_time", "window"),
    Standby: ("working_time",),
    Subsystem: ("working_time",),
    ProofTest: ("interval", "first"),
    Replacement: ("age", "interval", "first", "time"),
    Phase: ("duration",),
    Trials: ("duration",),
    TrialsWithAddition: ("duration",),
    Hours: ("time",),
    FailureTimes: ("failures", "suspensions", "bound_at"),
    Grouped: ("bound_at",),
}
_RATES: dict[type, tuple[str, ...]] = {
    Project: ("downtime_cost",),
    Block: ("storage_rate",),
    Team: ("cost",),
    Store: ("cost",),
}


def converted_to(project: Project, unit: str) -> Project:
    """Return the project with every time and rate in another unit.

    A parameter has no unit, so it keeps its value, and each expression gains the factor.
    """
    ratio = units_in(project.time_unit, unit)
    if ratio is None:
        raise InputError(
            _(
                "“{unit}” does not convert to the project's unit, “{own}”.",
                unit=time_unit(unit),
                own=time_unit(project.time_unit),
            )
        )
    if ratio == 1:
        return project
    return replace(_UnitConverter(project, unit, ratio).converted(project), time_unit=unit)


class _UnitConverter:
    """Times are multiplied by `ratio`, and rates are divided by it."""

    def __init__(self, project: Project, unit: str, ratio: Fraction) -> None:
        self._unit, self._ratio = unit, ratio
        self._names = values_of(project.parameters)
        self._old_mission = project.mission_time
        self._new_mission = float(multiplied(project.mission_time, ratio, self._names))

    def converted(self, value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(self.converted, value))
        if not isinstance(value, Struct) or isinstance(value, Strength):  # stresses are no times
            return value
        fields = {key: self.converted(member) for key, member in asdict(value).items()}
        for key in _TIMES.get(type(value), ()):
            fields[key] = self._times(fields[key])
        for key in _RATES.get(type(value), ()):
            fields[key] = multiplied(fields[key], 1 / self._ratio, self._names)
        if isinstance(value, Law):
            fields |= self._law_fields(value)
        elif isinstance(value, Block) and value.rate_range:
            rates = (multiplied(rate, 1 / self._ratio, self._names) for rate in value.rate_range)
            fields["rate_range"] = tuple(rates)
        elif isinstance(value, GoalSeek):
            fields["goal"] = goal_in_other_unit(value, self._ratio, self._names)
        elif isinstance(value, LevelCrossing):
            fields["speed_deviation"] = multiplied(value.speed_deviation, 1 / self._ratio, {})
        elif isinstance(value, Grouped):
            fields["inspections"] = tuple((self._times(t), n) for t, n in value.inspections)
        if all(member is getattr(value, key) for key, member in fields.items()):
            return value
        return replace(value, **fields)

    def _times(self, value: Any) -> Any:
        if value is None:
            return None
        if isinstance(value, tuple):
            return tuple(map(self._times, value))
        if value == self._old_mission and not isinstance(value, ComputedNumber):
            return self._new_mission  # so that they stay equal to the last digit
        return multiplied(value, self._ratio, self._names)

    def _law_fields(self, law: Law) -> dict[str, float | None]:
        if isinstance(law, Lognormal):
            return {"mu": self._shifted_logarithm(law.mu)}
        hours = units_in(self._unit, "h")
        if isinstance(law, Exponential) and law.fit is not None and hours and hours != 1:
            return {"fit": None, "rate": multiplied(law.fit, hours / 10**9, self._names)}
        fields: dict[str, float | None] = {}
        for parameter, value in law.given():
            if parameter.is_time:
                fields[parameter.key] = self._times(value)
            elif parameter.is_rate:
                fields[parameter.key] = multiplied(value, 1 / self._ratio, self._names)
        return fields

    def _shifted_logarithm(self, mu: float) -> float:
        """The mean of ln t grows by ln `ratio`."""
        if not isinstance(mu, ComputedNumber):
            shifted = mu + math.log(self._ratio)
            short = round(shifted, 10)  # the way back gives the number that was typed
            return short if abs(short - shifted) < 2e-14 else shifted
        logarithm = f"ln({max(self._ratio, 1 / self._ratio)})"
        if self._ratio > 1:
            return extended(mu, f"+{logarithm}", f"-{logarithm}", self._names)
        return extended(mu, f"-{logarithm}", f"+{logarithm}", self._names)
