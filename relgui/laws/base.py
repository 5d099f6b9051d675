"""What every failure law offers. A law is its cumulative hazard H(t) = −ln P(t) and its hazard H′(t)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from relgui.text.arithmetic import worked_out
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact
from relgui.text.units import time_unit

Array = NDArray[np.float64]
Value = tuple[Array, Array, Array | None]

# Bounds on a time or a rate that leave room for every product and power of it.
TINY, HUGE = 1e-30, 1e30


class Errors(NamedTuple):
    """How far P (and so Q) and f may be from the truth, at each time."""

    P: Array
    f: Array


class LifeDistribution:
    """Anything that has a P(t): a law, a block with its duty and its count, a standby group."""

    __slots__ = ()

    def cumulative_hazard(self, t: Array) -> Array:
        raise NotImplementedError

    def hazard(self, t: Array) -> Array:
        raise NotImplementedError

    def time_scales(self) -> list[float]:
        """Times between which P does its falling; none where it never changes."""
        raise NotImplementedError

    def value(self, t: Array, density: bool = False) -> Value:
        """P and Q, each to full relative precision, and f if it is wanted."""
        log_P = self.cumulative_hazard(t)
        np.negative(log_P, out=log_P)
        P = np.exp(log_P)
        f = np.where(P > 0, self.hazard(t), 0) * P if density else None
        return P, np.abs(np.expm1(log_P, out=log_P), out=log_P), f

    @property
    def constant_rate(self) -> float | None:
        return None

    @property
    def ages(self) -> bool:
        return True

    @property
    def error(self) -> float:
        """A bound on the error of P, where it is an approximation."""
        return 0

    def errors(self, t: Array) -> Errors:
        return Errors(np.zeros_like(t), np.zeros_like(t))


@dataclass(frozen=True)
class Parameter:
    """`unit` may hold {t}, the project's unit of time."""

    key: str
    symbol: str
    unit_pattern: str = ""
    low: float = 0
    high: float = math.inf

    def unit(self, unit_of_time: str) -> str:
        return self.unit_pattern.format(t=time_unit(unit_of_time))

    def fault(self, value: float) -> str | None:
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
        """The inverse of H, by bisection in ln t where a law has no closed form."""
        low, high = np.full_like(cumulative_hazard, -700), np.full_like(cumulative_hazard, 700)
        for _step in range(58):
            middle = (low + high) / 2
            early = self.cumulative_hazard(np.exp(middle)) < cumulative_hazard
            low, high = np.where(early, middle, low), np.where(early, high, middle)
        return np.where(high < 700, np.exp(high) * (cumulative_hazard > 0), np.inf)

    def time_scales(self) -> list[float]:
        return [t for t in self.time_at(np.array([1.0, 800.0])).tolist() if 0 < t < math.inf]

    def given(self) -> Iterator[tuple[Parameter, float]]:
        """The parameters in the form that they were typed in."""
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
            ways = "; ".join(" + ".join(p.key for p in form) for form in self.forms.values())
            return [_("Give exactly one of: {ways}.", ways=ways)]
        return [fault for parameter, value in given if (fault := parameter.fault(value))]

    def describe(self, unit_of_time: str) -> str:
        values = (
            f"{p.symbol} = {worked_out(v)} {p.unit(unit_of_time)}".strip() for p, v in self.given()
        )
        return f"{_(self.title)}, {'; '.join(values)}"


def cumulative_hazard_of(P: Array, Q: Array) -> Array:
    """−ln P, from whichever of P and Q has the digits."""
    with np.errstate(divide="ignore"):
        return np.where(Q < 0.5, -np.log1p(-np.minimum(Q, 0.5)), -np.log(P))
