"""A basic event's expression as a law."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from xml.etree.ElementTree import Element

import numpy as np

from relgui.formats.open_psa.definitions import PARAMETER, Definition, FaultTreeModel
from relgui.laws import Exponential, Fixed, Weibull
from relgui.text.catalogue import _

MAX_DEPTH = 100
MISSION_TIME = "system-mission-time"

_ARITHMETIC: dict[str, Callable[..., float]] = {
    "neg": lambda x: -x,
    "add": lambda *xs: math.fsum(xs),
    "sub": lambda *xs: reduce(operator.sub, xs),
    "mul": lambda *xs: math.prod(xs),
    "div": lambda *xs: reduce(operator.truediv, xs),
    "pow": math.pow,
    "exp": math.exp,
    "log": lambda x: math.log(x),
    "sqrt": math.sqrt,
}
_ARGUMENTS = {"exponential": 2, "Weibull": 4}
# Some programs convert these to hours, and some take them for a remark.
_OTHER_UNITS = ("years", "years-1", "fit")

Law = Exponential | Weibull | Fixed
# None is the mission time.
_Value = float | Law | None


class ExpressionReader:
    def __init__(self, definitions: FaultTreeModel) -> None:
        self._definitions = definitions
        self._values: dict[Definition, _Value] = {}

    def law(self, event: Definition) -> Law | None:
        if event.body is None:
            return None
        value = self._defined(event, 0)
        if isinstance(value, Law):
            return value
        return _checked(Fixed(q=_number(value, event)), event)

    def _defined(self, owner: Definition, depth: int) -> _Value:
        if owner not in self._values:
            if (body := owner.body) is None:
                owner.refuse(_("it has no formula."))
            _check_unit(owner.element, owner)
            self._values[owner] = self._value(body, owner, depth)
        return self._values[owner]

    def _value(self, element: Element, owner: Definition, depth: int) -> _Value:
        tag = element.tag
        _check_unit(element, owner)
        if depth > MAX_DEPTH:
            owner.refuse(_("it refers to itself, or is nested more than {n} deep.", n=MAX_DEPTH))
        if tag == MISSION_TIME:
            return None
        if tag == PARAMETER:
            return self._defined(self._definitions.find(element, owner), depth + 1)
        if tag in ("float", "int"):
            return _calculated(lambda: float(element.get("value", "")), tag, owner)
        if tag not in _ARITHMETIC and tag not in _ARGUMENTS:
            owner.refuse(_("the expression <{tag}> has no law here.", tag=tag))
        values = [self._value(child, owner, depth + 1) for child in element]
        if not values or len(values) != _ARGUMENTS.get(tag, len(values)):
            owner.refuse(_("<{tag}> has the wrong number of arguments.", tag=tag))
        if tag in _ARGUMENTS:
            return _law([_number(value, owner) for value in values[:-1]], values[-1], owner)
        numbers = [_number(value, owner) for value in values]
        return _calculated(lambda: _ARITHMETIC[tag](*numbers), tag, owner)


def _law(parameters: list[float], time: _Value, owner: Definition) -> _Value:
    """At a time of its own, and not the mission's, a law is just a probability."""
    if len(parameters) == 1:
        law, shift = _checked(Exponential(parameters[0]), owner), 0.0
    else:
        scale, shape, shift = parameters
        law = _checked(Weibull(shape, scale), owner)
    if time is not None:
        age = max(0.0, _number(time, owner) - shift)
        with np.errstate(over="ignore"):
            Q = law.value(np.array([age]))[1]
        return Q.item()
    if shift:
        owner.refuse(_("a Weibull law with a time shift has no law here."))
    return law


def _number(value: _Value, owner: Definition) -> float:
    if not isinstance(value, float):
        owner.refuse(_("the mission time may only be the time of <exponential> or <Weibull>."))
    return value


def _calculated(calculate: Callable[[], float], tag: str, owner: Definition) -> float:
    try:
        value = calculate()
    except (ArithmeticError, TypeError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        owner.refuse(_("<{tag}> does not give a number.", tag=tag))
    return value


def _checked(law: Law, owner: Definition) -> Law:
    if validation_errors := law.validation_errors():
        owner.refuse(validation_errors[0])
    return law


def _check_unit(element: Element, owner: Definition) -> None:
    if (unit := element.get("unit")) in _OTHER_UNITS:
        owner.refuse(_("programs differ over the unit “{unit}”. Give it in hours.", unit=unit))
