"""A basic event's expression as a law."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from relgui.formats.open_psa.definitions import PARAMETER, Definition, FaultTreeModel
from relgui.laws import Exponential, Fixed, Weibull
from relgui.model.dependence import ProofTest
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


class MaintainedLife(NamedTuple):
    """This is what <periodic-test> and <GLM> give."""

    life: Law | None
    repair: Exponential | None = None
    proof_test: ProofTest | None = None


# None is the mission time.
_Value = float | Law | MaintainedLife | None


class ExpressionReader:
    def __init__(self, definitions: FaultTreeModel) -> None:
        self._definitions = definitions
        self._values: dict[Definition, _Value] = {}

    def data(self, event: Definition) -> MaintainedLife:
        if event.body is None:
            return MaintainedLife(None)
        value = self._defined(event, 0)
        if isinstance(value, MaintainedLife):
            return value
        if isinstance(value, Law):
            return MaintainedLife(value)
        return MaintainedLife(_checked(Fixed(q=_number(value, event)), event))

    def number(self, owner: Definition) -> float:
        return _number(self._defined(owner, 0), owner)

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
        if tag in ("periodic-test", "GLM") and len(element):
            *values, time = (self._value(child, owner, depth + 1) for child in element)
            if time is not None:
                owner.refuse(_("the time of <{tag}> must be the mission time.", tag=tag))
            return _maintained(tag, [_number(value, owner) for value in values], owner)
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


def _maintained(tag: str, numbers: list[float], owner: Definition) -> MaintainedLife:
    repair, test = None, None
    match tag, numbers:
        case "periodic-test", [rate, interval, first]:
            test = ProofTest(interval, first)
        case "periodic-test", [rate, repair_rate, interval, first]:
            repair, test = Exponential(repair_rate), ProofTest(interval, first)
        case "GLM", [0, rate, repair_rate]:
            repair = Exponential(repair_rate)
        case _:
            text = _("<periodic-test> is read with 4 or 5 arguments, and <GLM> if its first is 0.")
            owner.refuse(text)
    if test and test.first == test.interval:
        test = ProofTest(test.interval)
    return MaintainedLife(_checked(Exponential(rate), owner), repair, test)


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
