"""A basic event's expression as a law, with its repair, its tests and its spread."""

import math
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from relgui.errors import InputError
from relgui.formats.open_psa.definitions import PARAMETER, Definition, ModelDefinitions
from relgui.formats.open_psa.deviates import DEVIATES, LOGNORMAL, moments_of
from relgui.formats.open_psa.quantities import (
    FUNCTIONS,
    MISSION,
    ExpressionValue,
    applied,
    as_typed,
    calculated,
    common_time_power,
    converted_unit,
    deviates_in,
    in_unit,
    require_constant,
    require_units,
)
from relgui.laws import Exponential, Fixed, Weibull
from relgui.laws.base import Law
from relgui.model.dependence import ProofTest
from relgui.model.dependence_errors import FIRST_TEST, INTERVAL
from relgui.text.catalogue import _

MAX_DEPTH = 100
MISSION_TIME = "system-mission-time"

# The power of time in each argument of a law, by the number of its arguments.
_LAWS: dict[str, dict[int, tuple[int, ...]]] = {
    "exponential": {2: (-1, 1)},
    "Weibull": {4: (1, 0, 1, 1)},
    "GLM": {4: (0, -1, -1, 1)},
    "periodic-test": {
        4: (-1, 1, 1, 1),
        5: (-1, -1, 1, 1, 1),
        11: (-1, -1, -1, 1, 1, 0, 1, 0, 0, 0, 1),
    },
}
_CHOICES = ("ite", "switch")
_KNOWN = {*_LAWS, *FUNCTIONS, *DEVIATES, *_CHOICES}


class EventData(NamedTuple):
    """The `life` begins after `delay`. Beside it, the event has the chance `on_demand` at once.

    The hazard is in proportion to `scale`. The other `arguments` have no place for a spread.
    """

    life: Exponential | Weibull | Fixed | None = None
    repair: Exponential | None = None
    proof_test: ProofTest | None = None
    delay: float = 0
    on_demand: ExpressionValue | None = None
    scale: ExpressionValue | None = None
    arguments: Sequence[ExpressionValue] = ()


class _PlacedError(InputError):
    """This error already names its definition."""


_Value = ExpressionValue | EventData


class ExpressionReader:
    def __init__(self, definitions: ModelDefinitions) -> None:
        self._definitions = definitions
        self._values: dict[Definition, _Value] = {}
        self._probabilities: dict[str, EventData] = {}

    def data(self, event: Definition) -> EventData:
        if (body := event.body) is None:
            return EventData()
        # Large trees are mostly of bare probabilities, and often of the same few.
        text = body.get("value", "")
        is_bare = body.tag == "float" and len(body.attrib) == len(event.element.attrib) == 1
        if is_bare and text in self._probabilities:
            return self._probabilities[text]
        data = self._defined(event, body, 0)
        if isinstance(data, ExpressionValue):
            try:
                data = probability(data)
            except InputError as error:
                event.refuse(str(error))
        if is_bare:
            self._probabilities[text] = data
        return data

    def number(self, owner: Definition) -> ExpressionValue:
        value = self._defined(owner, owner.body, 0)
        if isinstance(value, EventData) or value.of_mission:
            owner.refuse(_("it must be a number."))
        return value

    def _defined(self, owner: Definition, body: Element | None, depth: int) -> _Value:
        try:
            if body is None:
                raise InputError(_("it has no formula."))
            return _with_unit(self._value(body, owner, depth), owner.element)
        except _PlacedError:
            raise
        except InputError as error:
            raise _PlacedError(f"{owner.title}: {error}") from None

    def _value(self, element: Element, owner: Definition, depth: int) -> _Value:
        if depth > MAX_DEPTH:
            text = _("it refers to itself, or is nested more than {n} deep.", n=MAX_DEPTH)
            raise InputError(text)
        return _with_unit(self._bare_value(element, owner, depth), element)

    def _bare_value(self, element: Element, owner: Definition, depth: int) -> _Value:
        tag, text = element.tag, element.get("value", "")
        if tag in ("float", "int"):
            return ExpressionValue(calculated(lambda: float(text), tag))
        if tag in ("bool", "constant") and text in ("true", "false"):
            return ExpressionValue(float(text == "true"))
        if tag == MISSION_TIME:
            return MISSION
        if tag == PARAMETER:
            return self._parameter(element, owner, depth)
        if tag not in _KNOWN:
            raise InputError(_("the expression <{tag}> has no law here.", tag=tag))
        values = [self._value(child, owner, depth + 1) for child in _arguments(element)]
        if tag in _CHOICES:
            return _chosen(tag, values)
        quantities = _quantities(values)
        if tag in _LAWS:
            return _law(tag, quantities)
        if tag in DEVIATES:
            return _deviate(element, quantities)
        return applied(tag, quantities)

    def _parameter(self, reference: Element, user: Definition, depth: int) -> _Value:
        try:
            parameter = self._definitions.find(reference, user)
            body = parameter.body
        except InputError as error:
            raise _PlacedError(str(error)) from None
        if parameter not in self._values:
            self._values[parameter] = self._defined(parameter, body, depth + 1)
        return self._values[parameter]


def probability(q: ExpressionValue) -> EventData:
    if q.of_mission or q.converted:
        require_constant([q])
        require_units([q], [0])
    life = Fixed(q=q.value)
    if not 0 <= q.value <= 1:
        _check(life)
    return EventData(life, scale=q)


def _arguments(element: Element) -> list[Element]:
    """A histogram's bins and a switch's cases each wrap two arguments."""
    arguments = []
    for child in element:
        if child.tag in ("bin", "case") and len(child) == 2:
            arguments += list(child)
        else:
            arguments.append(child)
    return arguments


def _with_unit(value: _Value, element: Element) -> _Value:
    if (unit := element.get("unit")) and isinstance(value, ExpressionValue):
        return in_unit(value, unit)
    return value


def _quantities(values: Sequence[_Value]) -> list[ExpressionValue]:
    quantities = [value for value in values if isinstance(value, ExpressionValue)]
    if len(quantities) < len(values):
        raise InputError(_("a law in time cannot be an argument of another expression."))
    return quantities


def _chosen(tag: str, values: Sequence[_Value]) -> _Value:
    """The values are conditions, each followed by its result, and then the default."""
    if len(values) % 2 == 0 or (tag == "ite" and len(values) != 3):
        raise InputError(_("<{tag}> has the wrong number of arguments.", tag=tag))
    conditions = _quantities(values[:-1:2])
    require_constant(conditions)
    if deviates_in(conditions):
        raise InputError(_("the condition of <{tag}> must not be random.", tag=tag))
    results = (result for condition, result in zip(conditions, values[1::2]) if condition.value)
    return next(results, values[-1])


def _deviate(element: Element, arguments: list[ExpressionValue]) -> ExpressionValue:
    require_constant(arguments)
    tag = element.tag
    try:
        mean, variance = moments_of(tag, [argument.value for argument in arguments])
    except (ArithmeticError, ValueError):
        raise InputError(_("the arguments of <{tag}> give no distribution.", tag=tag)) from None
    spread: float | None = None
    if mean and not deviates_in(arguments):
        spread = variance / mean / mean
    return ExpressionValue(
        calculated(lambda: as_typed(mean), tag),
        _time_power_of_deviate(tag, arguments),
        converted_unit(arguments),
        deviates=deviates_in(arguments) | {element},
        relative_variance=spread,
        is_lognormal=tag == LOGNORMAL,
    )


def _time_power_of_deviate(tag: str, arguments: list[ExpressionValue]) -> int:
    """Only some arguments are in the unit of the result. Shapes and weights have none."""
    if tag == "histogram":
        return common_time_power([arguments[0], *arguments[1::2]])
    if tag == "gamma-deviate":
        return arguments[1].time_power
    if tag == LOGNORMAL and len(arguments) == 3:
        return arguments[0].time_power
    if tag in (LOGNORMAL, "beta-deviate"):
        require_units(arguments, (0, 0))
    return common_time_power(arguments)


def _law(tag: str, arguments: list[ExpressionValue]) -> _Value:
    if len(arguments) not in _LAWS[tag]:
        raise InputError(_("<{tag}> has the wrong number of arguments.", tag=tag))
    require_units(arguments, _LAWS[tag][len(arguments)])
    *parameters, time = arguments
    require_constant(parameters)
    if any(argument.value < 0 for argument in arguments) or (time.of_mission and not time.value):
        raise InputError(_("<{tag}> has an argument that is out of its range.", tag=tag))
    if tag == "exponential":
        return _exponential(parameters[0], time)
    if tag == "Weibull":
        return _weibull(parameters, time)
    if tag == "GLM" and not time.of_mission:
        return _at_own_time(_repaired_unavailability(*(a.value for a in arguments)), arguments)
    if not time.of_mission or time.value != 1:
        raise InputError(_("the time of <{tag}> must be the mission time.", tag=tag))
    if tag == "GLM":
        return _repaired(*parameters)
    return _tested(parameters)


def _exponential(rate: ExpressionValue, time: ExpressionValue) -> _Value:
    """At k times the mission time, the rate is kλ. At a time of its own, it is a probability."""
    hazard = applied("mul", [rate._replace(converted=""), time._replace(converted="")])
    hazard = hazard._replace(time_power=0, converted=converted_unit([rate, time]))
    if time.of_mission:
        return EventData(Exponential(hazard.value), scale=hazard)
    return hazard._replace(value=-math.expm1(-hazard.value))


def _weibull(parameters: list[ExpressionValue], time: ExpressionValue) -> _Value:
    scale, shape, shift = (parameter.value for parameter in parameters)
    _check(Weibull(shape, scale))
    if time.of_mission:
        life = Weibull(shape, scale / time.value)
        _check(life)
        return EventData(life, delay=shift / time.value, arguments=[*parameters, time])
    try:
        hazard = (max(0, time.value - shift) / scale) ** shape
    except OverflowError:
        hazard = math.inf
    return _at_own_time(-math.expm1(-hazard), [*parameters, time])


def _at_own_time(q: float, arguments: list[ExpressionValue]) -> ExpressionValue:
    deviates = deviates_in(arguments)
    spread = None if deviates else 0
    return ExpressionValue(
        q, 0, converted_unit(arguments), deviates=deviates, relative_variance=spread
    )


def _repaired_unavailability(on_demand: float, rate: float, repair_rate: float, t: float) -> float:
    """U = γ·exp(−(λ + μ)t) + λ/(λ + μ)·(1 − exp(−(λ + μ)t))."""
    total = rate + repair_rate
    if not total:
        return on_demand
    return on_demand * math.exp(-total * t) - rate / total * math.expm1(-total * t)


def _repaired(
    on_demand: ExpressionValue, rate: ExpressionValue, repair_rate: ExpressionValue
) -> EventData:
    data = EventData(Exponential(rate.value), scale=rate, arguments=[repair_rate])
    if on_demand.value and repair_rate.value:
        raise InputError(
            _(
                "<GLM> with both a failure on demand and repair starts failed with the chance γ, "
                "but a repaired block starts sound. Set γ to 0, or make it an event of its own."
            )
        )
    if on_demand.value:
        probability(on_demand)
        return data._replace(on_demand=on_demand)
    return data._replace(repair=_repair(repair_rate.value))


def _tested(parameters: list[ExpressionValue]) -> EventData:
    repair = None
    match [parameter.value for parameter in parameters]:
        case [rate, interval, first]:
            pass
        case [rate, mu, interval, first] | [rate, _, mu, interval, first, 0, 0, _, 1, 0] if mu:
            repair = _repair(mu)
        case _:
            raise InputError(
                _("<periodic-test> is read only with instant, perfect tests, and μ above 0.")
            )
    if fault := INTERVAL.fault(interval) or FIRST_TEST.fault(first):
        raise InputError(_("Proof test: {fault}", fault=fault))
    test = ProofTest(interval) if first == interval else ProofTest(interval, first)
    return EventData(Exponential(rate), repair, test, scale=parameters[0], arguments=parameters[1:])


def _repair(rate: float) -> Exponential | None:
    return Exponential(rate) if rate else None


def _check(law: Law) -> None:
    if validation_errors := law.validation_errors():
        raise InputError(validation_errors[0])
