"""Every failure law is given by its cumulative hazard H(t) = −ln P(t) and its hazard H′(t)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from msgspec import Struct

from relgui.text.arithmetic import parse_value, worked_out
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact
from relgui.text.quantities import parse_rate, parse_time
from relgui.text.units import time_unit
from relgui.value import Array as Array
from relgui.value import ReliabilityValue

# Bounds on a time or a rate that leave room for every product and power of it.
TINY, HUGE = 1e-30, 1e30


class ApproximationErrors(NamedTuple):
    """These bound how far P (and so Q) and f may be from the truth, at each time."""

    P: Array
    f: Array


class LifeDistribution:
    """This is anything that has a P(t): a law, a whole block, or a standby group."""

    __slots__ = ()

    def cumulative_hazard(self, t: Array) -> Array:
        raise NotImplementedError

    def hazard(self, t: Array) -> Array:
        raise NotImplementedError

    def time_scales(self) -> list[float]:
        """Return times between which P falls. The list is empty if P never changes."""
        raise NotImplementedError

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        """Return P = exp(−H) and Q, each to full relative precision, and f if it is wanted."""
        log_P = self.cumulative_hazard(t)
        np.negative(log_P, out=log_P)
        P = np.exp(log_P)
        f = None
        if density:
            f = np.where(P > 0, self.hazard(t), 0) * P
        Q = np.abs(np.expm1(log_P, out=log_P), out=log_P)
        return ReliabilityValue(P, Q, f)

    @property
    def constant_rate(self) -> float | None:
        """This is λ if P(t) = exp(−λt), and None otherwise."""
        return None

    @property
    def ages(self) -> bool:
        """This is false for a fixed probability, which has no moment of failure."""
        return True

    @property
    def error(self) -> float:
        """This bounds the error of P at any time. It is 0 where P is exact."""
        return 0

    def errors(self, t: Array) -> ApproximationErrors:
        return ApproximationErrors(np.zeros_like(t), np.zeros_like(t))


@dataclass(frozen=True)
class Parameter:
    """A parameter is a number that users type, which must lie in `low`…`high`.

    `unit_pattern` may hold {t}, which stands for the project's unit of time. A rate counts the
    failures in `per` such units.
    """

    key: str
    symbol: str
    unit_pattern: str = ""
    low: float = 0
    high: float = math.inf
    per: int = 1

    @property
    def is_time(self) -> bool:
        return self.unit_pattern == "{t}"

    @property
    def is_rate(self) -> bool:
        return self.unit_pattern == "1/{t}"

    def parse(self, text: str) -> float:
        """Read a value, which may have its own unit if it is a time or a rate."""
        if self.is_time:
            return parse_time(text)
        if self.is_rate or self.per > 1:
            return parse_rate(text, self.per)
        return parse_value(text)

    def unit(self, unit_of_time: str) -> str:
        return self.unit_pattern.format(t=time_unit(unit_of_time))

    def fault(self, value: float) -> str | None:
        """Return the message for a value that is out of range, and None for a valid one."""
        if self.low <= value <= self.high:
            return None
        shown = {"symbol": self.symbol, "value": format_exact(value), "low": format_exact(self.low)}
        if math.isinf(self.high):
            return _("{symbol} = {value} is below {low}.", **shown)
        return _(
            "{symbol} = {value} is outside {low}…{high}.", high=format_exact(self.high), **shown
        )


def duration(key: str, symbol: str) -> Parameter:
    return Parameter(key, symbol, "{t}", TINY, HUGE)


class Law(
    Struct,
    LifeDistribution,
    frozen=True,
    tag_field="law",
    forbid_unknown_fields=True,
    omit_defaults=True,
):
    title: ClassVar[str]
    formula: ClassVar[str]
    # Each way of typing the law in, by its title.
    forms: ClassVar[dict[str, tuple[Parameter, ...]]]

    def time_at(self, cumulative_hazard: Array) -> Array:
        """Return the time at which H reaches each value.

        This default, for laws without a closed form, bisects in ln t.
        """
        low, high = np.full_like(cumulative_hazard, -700), np.full_like(cumulative_hazard, 700)
        for _step in range(58):
            middle = (low + high) / 2
            early = self.cumulative_hazard(np.exp(middle)) < cumulative_hazard
            low, high = np.where(early, middle, low), np.where(early, high, middle)
        return np.where(high < 700, np.where(cumulative_hazard > 0, np.exp(high), 0), np.inf)

    def time_scales(self) -> list[float]:
        return [t for t in self.time_at(np.array([1.0, 800.0])).tolist() if 0 < t < math.inf]

    def mean_time(self) -> float | None:
        """Return the mean ∫P(t)dt of a valid law, or None if it has no closed form."""
        rate = self.constant_rate
        if rate is None:
            return None
        return 1 / rate if rate else math.inf

    def given(self) -> Iterator[tuple[Parameter, float]]:
        """Yield each parameter with its value, in the form that the law was typed in."""
        for parameters in self.forms.values():
            for parameter in parameters:
                value = getattr(self, parameter.key)
                if value is not None:
                    yield parameter, value

    def validation_errors(self) -> list[str]:
        given = list(self.given())
        if tuple([parameter for parameter, _value in given]) not in self.forms.values():
            if not given:
                return [_("No data yet. Give it a failure rate or a probability.")]
            ways = "; ".join(
                " + ".join(parameter.key for parameter in form) for form in self.forms.values()
            )
            return [_("Give exactly one of: {ways}.", ways=ways)]
        messages = [parameter.fault(value) for parameter, value in given]
        return [message for message in messages if message]

    def describe(self, unit_of_time: str) -> str:
        values = (
            f"{parameter.symbol} = {worked_out(value)} {parameter.unit(unit_of_time)}".strip()
            for parameter, value in self.given()
        )
        return f"{_(self.title)}, {'; '.join(values)}"


def cumulative_hazard_of(P: Array, Q: Array) -> Array:
    """Return −ln P, from whichever of P and Q has the digits."""
    with np.errstate(divide="ignore"):
        return np.where(Q < 0.5, -np.log1p(-np.minimum(Q, 0.5)), -np.log(P))
