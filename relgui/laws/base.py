"""What every failure law offers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from relgui.text.catalogue import _
from relgui.text.numbers import format_exact
from relgui.text.units import rate_unit

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Parameter:
    key: str
    title: str
    symbol: str
    high: float = math.inf
    per_time: bool = False

    def unit(self, time_unit: str) -> str:
        return rate_unit(time_unit) if self.per_time else ""

    def fault(self, value: float) -> str | None:
        if 0 <= value <= self.high:
            return None
        shown = {"symbol": self.symbol, "value": format_exact(value)}
        if math.isinf(self.high):
            return _("{symbol} = {value} is below 0.", **shown)
        return _("{symbol} = {value} is outside 0…{high}.", high=format_exact(self.high), **shown)


class Law(Struct, frozen=True, tag_field="law", forbid_unknown_fields=True, omit_defaults=True):
    title: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]]
    ages: ClassVar[bool] = True

    def probabilities(self, t: Array) -> tuple[Array, Array]:
        """P(t) and Q(t), each to full relative precision."""
        raise NotImplementedError

    def density(self, t: Array, P: Array) -> Array:
        """f(t) = −dP/dt, given this law's own P(t)."""
        raise NotImplementedError

    def typical_life(self) -> float | None:
        """A time near which failures happen, or None where P never changes."""
        raise NotImplementedError

    def given(self) -> Iterator[tuple[Parameter, float]]:
        """The parameters in the form that they were typed in."""
        for parameter in self.parameters:
            value = getattr(self, parameter.key)
            if value is not None:
                yield parameter, value

    def faults(self) -> list[str]:
        return [fault for p, value in self.given() if (fault := p.fault(value))]

    def describe(self, time_unit: str) -> str:
        return "; ".join(
            f"{p.symbol} = {format_exact(value)} {p.unit(time_unit)}".strip()
            for p, value in self.given()
        )
