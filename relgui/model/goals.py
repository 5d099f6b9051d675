"""A goal says which value an index should have, and what is varied until it has."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Literal

from msgspec.structs import replace

from relgui.errors import InputError
from relgui.model.records import Id, Record, Text
from relgui.text.arithmetic import NAME, computed, evaluate, multiplied, substituted
from relgui.text.numbers import parse_number

# In a goal, this name stands for the value that the index has before anything is varied.
TODAY = "today"

IndexKey = Literal[
    "P", "Q", "f", "hazard", "mttf", "gamma_life", "availability", "downtime_hours_per_year",
    "mean_up_time", "mean_down_time", "failure_frequency", "A", "U", "mean_availability",
    "mean_unavailability", "expected_failures", "P_with_repair", "Q_with_repair",
    "mttf_with_repair", "interval_reliability", "readiness", "mean_output",
]  # fmt: skip
TIME_INDICES = ("mttf", "gamma_life", "mean_up_time", "mean_down_time", "mttf_with_repair")
RATE_INDICES = ("f", "hazard", "failure_frequency")


class GoalSeek(Record, frozen=True):
    """One thing is varied until the `index` has the value of `goal`, which is an expression.

    That is a parameter, one factor on the failure rates of some blocks, or the number of units of a
    block or a group. `of` names the parameter or the blocks.
    """

    vary: Literal["parameter", "rates", "units"]
    of: tuple[Id, ...]
    index: IndexKey
    goal: Text

    @property
    def is_relative(self) -> bool:
        return any(name == TODAY for name in _names_in(self.goal))

    def wanted(self, parameters: Mapping[str, float], today: float) -> float:
        return evaluate(self.goal, {**parameters, TODAY: today})


def with_name_changed(seek: GoalSeek, old: str, new: str) -> GoalSeek:
    """Return the goal as it reads after a parameter is renamed."""
    if seek.vary == "parameter" and seek.of == (old,):
        seek = replace(seek, of=(new,))
    if old == TODAY:
        return seek
    return replace(seek, goal=substituted(seek.goal, old, new))


def goal_in_other_unit(seek: GoalSeek, ratio: Fraction, parameters: Mapping[str, float]) -> str:
    """Return the goal as it reads after every time is multiplied by `ratio`."""
    if seek.index in RATE_INDICES:
        ratio = 1 / ratio
    elif seek.index not in TIME_INDICES:
        return seek.goal
    try:
        if not seek.is_relative:
            return goal_text(multiplied(_as_number(seek.goal, parameters), ratio, parameters))
        if is_proportional(seek, parameters):
            return seek.goal
    except InputError:  # it has no value in either unit, which the study will say
        return seek.goal
    return f"({substituted(seek.goal, TODAY, f'({TODAY}/({ratio}))')})*({ratio})"


def is_proportional(seek: GoalSeek, parameters: Mapping[str, float]) -> bool:
    """Say whether the goal is a multiple of today's value."""
    shares = [seek.wanted(parameters, today) / today for today in (0.25, 1, 1024)]
    return max(shares) - min(shares) <= 1e-12 * abs(shares[0])


def goal_text(value: float) -> str:
    """Return a number as a goal holds it: its expression, if it has one."""
    return getattr(value, "expression", repr(float(value)).removesuffix(".0"))


def _as_number(text: str, parameters: Mapping[str, float]) -> float:
    try:
        return parse_number(text)
    except InputError:
        return computed(evaluate(text, parameters), text)


def _names_in(expression: str) -> list[str]:
    return NAME.findall(expression)
