"""A goal, and a variant's own parameters, are read here as people type them."""

import re

from relgui.errors import InputError
from relgui.model.goals import RATE_INDICES, TIME_INDICES, TODAY, IndexKey, goal_text
from relgui.model.parameters import values_of
from relgui.model.project import NamedValue, Project
from relgui.text.arithmetic import NAME, as_typed, parse_value, substituted, with_names
from relgui.text.availability import parse_availability
from relgui.text.catalogue import _
from relgui.text.numbers import localised, parse_number
from relgui.text.quantities import parse_rate, parse_time, with_time_unit

_RUSSIAN_TODAY = "исходное"
_TIMES = re.compile(r"[×xх*]\s*(?P<after>[\d.,]+)|(?P<before>[\d.,]+)\s*(?:[×xх]|times|раза?)")


def parse_goal(project: Project, index: IndexKey, text: str) -> str:
    """Read 0.99, 99.9 %, 2 years, 1.5*today or 1.5×, and return it as plain arithmetic."""
    names = values_of(project.parameters)
    text = text.strip()
    if _RUSSIAN_TODAY not in names:
        text = substituted(text, _RUSSIAN_TODAY, TODAY)
    used = set(NAME.findall(text))
    if (times := _TIMES.fullmatch(text)) and not used & names.keys():
        return f"{goal_text(parse_number(times['after'] or times['before']))}*{TODAY}"
    if TODAY in used:
        with with_names({**names, TODAY: 0.37}):  # any value will show a slip in the arithmetic
            return goal_text(parse_value(text))
    with with_names(names), with_time_unit(project.time_unit):
        if index in TIME_INDICES:
            return goal_text(parse_time(text))
        if index in RATE_INDICES:
            return goal_text(parse_rate(text))
        if index in ("availability", "mean_availability") or text.endswith("%"):
            return goal_text(parse_availability(text))
        return goal_text(parse_value(text))


def goal_as_typed(goal: str) -> str:
    return substituted(localised(goal), TODAY, _("today"))


def parse_own_parameters(project: Project, text: str) -> list[NamedValue]:
    """Read “L = 2e-4; n = 6”. As in the project, a value may use the parameters before its own."""
    names = [parameter.name for parameter in project.parameters]
    own: dict[str, NamedValue] = {}
    for entry in filter(str.strip, text.split(";")):
        name, equals, value = (part.strip() for part in entry.partition("="))
        if not equals:
            raise InputError(_("Type it like L = 2e-4; n = 6."))
        if name not in names:
            raise InputError(_("The project has no parameter “{name}”.", name=name))
        with with_names(values_of(project.parameters[: names.index(name)])):
            own[name] = NamedValue(name, parse_value(value))
    return list(own.values())


def own_parameters_text(parameters: tuple[NamedValue, ...]) -> str:
    return "; ".join(f"{own.name} = {as_typed(own.value)}" for own in parameters)
