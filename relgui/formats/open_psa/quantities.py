"""The values of expressions, with their units and their spread, and the arithmetic on them."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple
from xml.etree.ElementTree import Element

from relgui.errors import InputError
from relgui.text.catalogue import _

HOURS_A_YEAR = 8760
# Each unit has a power of time, and a value in hours.
_UNITS: dict[str, tuple[int, float]] = {
    "hours": (1, 1),
    "hours-1": (-1, 1),
    "years": (1, HOURS_A_YEAR),
    "years-1": (-1, 1 / HOURS_A_YEAR),
    "fit": (-1, 1e-9),
    **dict.fromkeys(("bool", "int", "float", "demands"), (0, 1)),
}
_PLAIN_FUNCTIONS = (
    "acos", "asin", "atan", "cos", "cosh", "sin", "sinh", "tan", "tanh", "exp", "log10", "sqrt",
    "ceil", "floor", "pow",
)  # fmt: skip
FUNCTIONS: dict[str, Callable[..., float]] = {
    "pi": lambda: math.pi,
    "neg": operator.neg,
    "abs": abs,
    "add": lambda x, *xs: math.fsum([x, *xs]),
    "sub": lambda *xs: reduce(operator.sub, xs),
    "mul": lambda x, *xs: math.prod(xs, start=x),
    "div": lambda *xs: reduce(operator.truediv, xs),
    "mod": math.fmod,
    "log": lambda x: math.log(x),
    "min": lambda *xs: min(xs),
    "max": lambda *xs: max(xs),
    "mean": lambda *xs: math.fsum(xs) / len(xs),
    "not": operator.not_,
    "and": lambda *xs: all(xs),
    "or": lambda *xs: any(xs),
    "eq": operator.eq,
    "df": operator.ne,
    "lt": operator.lt,
    "gt": operator.gt,
    "leq": operator.le,
    "geq": operator.ge,
    **{name: getattr(math, name) for name in _PLAIN_FUNCTIONS},
}
_KEEP_UNIT = ("neg", "abs", "add", "sub", "min", "max", "mean")
_COMPARISONS = ("eq", "df", "lt", "gt", "leq", "geq")


class ExpressionValue(NamedTuple):
    """This quantity is `value` hours to the power `time_power`, as far as the file names units.

    With `of_mission` it is that multiple of the mission time. `converted` names a unit other than
    hours that has gone into it. It rests on the random `deviates`, which give it the
    `relative_variance`. That is None where it is not known.
    """

    value: float
    time_power: int = 0
    converted: str = ""
    of_mission: bool = False
    deviates: frozenset[Element] = frozenset()
    relative_variance: float | None = 0
    is_lognormal: bool = True


MISSION = ExpressionValue(1, time_power=1, of_mission=True)


def in_unit(quantity: ExpressionValue, unit: str) -> ExpressionValue:
    """Give the quantity the unit that the file states for it. Nothing is converted twice."""
    if unit not in _UNITS:
        units = ", ".join(_UNITS)
        raise InputError(_("“{unit}” is none of the units {units}.", unit=unit[:40], units=units))
    power, hours = _UNITS[unit]
    if not power:
        return quantity
    if quantity.converted:
        if power != quantity.time_power:
            raise _unclear_unit(quantity.converted)
        return quantity
    if hours == 1:
        return quantity._replace(time_power=power)
    if quantity is MISSION and power == 1:
        return MISSION._replace(converted=unit)
    if quantity.time_power:
        raise _unclear_unit(unit)
    value = as_typed(quantity.value * hours)
    return quantity._replace(value=value, time_power=power, converted=unit)


def require_units(quantities: Sequence[ExpressionValue], time_powers: Sequence[int]) -> None:
    """A bare number is in hours, but beside years or FIT it might be in those."""
    if unit := converted_unit(quantities):
        for quantity, power in zip(quantities, time_powers):
            if quantity.value and quantity.time_power != power:
                raise _unclear_unit(unit)


def converted_unit(quantities: Sequence[ExpressionValue]) -> str:
    for quantity in quantities:
        if quantity.converted:
            return quantity.converted
    return ""


def common_time_power(quantities: Sequence[ExpressionValue]) -> int:
    power = max((quantity.time_power for quantity in quantities), key=abs, default=0)
    require_units(quantities, [power] * len(quantities))
    return power


def deviates_in(quantities: Sequence[ExpressionValue]) -> frozenset[Element]:
    return frozenset().union(*(quantity.deviates for quantity in quantities))


def require_constant(quantities: Sequence[ExpressionValue]) -> None:
    if any(quantity.of_mission for quantity in quantities):
        raise InputError(
            _("the mission time may only be the time of a law, or be scaled by a number there.")
        )


def applied(tag: str, arguments: Sequence[ExpressionValue]) -> ExpressionValue:
    """Return the function of the arguments, with each deviate at its mean."""
    varying = [index for index, each in enumerate(arguments) if each.of_mission]
    if not ((tag == "mul" and len(varying) == 1) or (tag == "div" and varying == [0])):
        require_constant(arguments)
    value = calculated(lambda: float(FUNCTIONS[tag](*(each.value for each in arguments))), tag)
    power, deviates = _time_power(tag, arguments), deviates_in(arguments)
    result = ExpressionValue(
        as_typed(value), power, converted_unit(arguments), bool(varying), deviates
    )
    if not deviates:
        return result
    return result._replace(
        relative_variance=_relative_variance(tag, arguments, result),
        is_lognormal=tag in ("mul", "div") and all(each.is_lognormal for each in arguments),
    )


def as_typed(value: float) -> float:
    """Return the short decimal that the value misses only by rounding: 0.3 for 0.1 + 0.2."""
    short = float(f"{value:.12g}")
    return short if abs(short - value) <= 2 * math.ulp(value) else value


def calculated(calculate: Callable[[], float], tag: str) -> float:
    try:
        value = calculate()
    except TypeError:
        raise InputError(_("<{tag}> has the wrong number of arguments.", tag=tag)) from None
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise InputError(_("<{tag}> does not give a number.", tag=tag))
    return value


def _time_power(tag: str, arguments: Sequence[ExpressionValue]) -> int:
    if tag in ("mul", "div"):
        signs = [1] + [1 if tag == "mul" else -1] * (len(arguments) - 1)
        if unit := converted_unit(arguments):
            _refuse_own_conversion(unit, arguments, signs)
        return sum(sign * each.time_power for sign, each in zip(signs, arguments))
    if tag in _KEEP_UNIT:
        return common_time_power(arguments)
    if tag in _COMPARISONS:
        common_time_power(arguments)
    else:
        require_units(arguments, [0] * len(arguments))
    return 0


def _refuse_own_conversion(
    unit: str, arguments: Sequence[ExpressionValue], signs: list[int]
) -> None:
    """A file for a program that ignores units may divide by 8760 itself."""
    logarithms = [
        sign * math.log(each.value)
        for sign, each in zip(signs, arguments)
        if each.value > 0 and not each.time_power and not each.converted
    ]
    conversion = abs(math.log(_UNITS[unit][1]))
    if any(abs(abs(each) - conversion) < 0.01 for each in (*logarithms, sum(logarithms))):
        raise InputError(
            _("it seems to convert “{unit}” to hours itself. Then remove that unit.", unit=unit)
        )


def _relative_variance(
    tag: str, arguments: Sequence[ExpressionValue], result: ExpressionValue
) -> float | None:
    """For independent terms, variances add in a sum, and the values 1 + v multiply in a product."""
    spreads = [each.relative_variance for each in arguments if each.relative_variance is not None]
    is_independent = sum(len(each.deviates) for each in arguments) == len(result.deviates)
    if len(spreads) < len(arguments) or not is_independent:
        return None
    if tag == "mul" or (tag == "div" and not any(spreads[1:])):
        return reduce(lambda a, b: a + b + a * b, spreads)
    if tag in ("add", "sub") and result.value:
        shares = [each.value / result.value for each in arguments]
        return sum(spread * share * share for spread, share in zip(spreads, shares))
    return None


def _unclear_unit(unit: str) -> InputError:
    return InputError(
        _(
            "beside a value in “{unit}”, each time and rate needs a unit of its own, and the "
            "units must fit together.",
            unit=unit,
        )
    )
