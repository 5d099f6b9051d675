"""What the numbers of a column are: a rate or a mean life, its power of ten, its unit of time."""

import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from relgui.errors import InputError
from relgui.laws import Exponential
from relgui.laws.base import HUGE, TINY
from relgui.text.catalogue import _
from relgui.text.units import time_unit

_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86_400, "yr": 365 * 86_400}
_KEY = re.compile(r"1(?:e-(?P<rate>\d\d?))?/(?P<per>.+)|(?:1e(?P<mean>\d\d?))?(?P<of>[^\d/].*)")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class RateUnit:
    """A value counts the failures in 10^`power` units of `time`, or is a mean life in them."""

    time: str = "h"
    power: int = 0
    mean: bool = False

    @property
    def key(self) -> str:
        """The key is the unit as it is typed: 1/h, 1e-6/h, fit; h, 1e3h."""
        if self.mean:
            if self.power:
                return f"1e{self.power}{self.time}"
            return self.time
        if self == FIT:
            return "fit"
        if self.power:
            return f"1e-{self.power}/{self.time}"
        return f"1/{self.time}"

    @property
    def title(self) -> str:
        power, time = str(self.power).translate(_RAISED), time_unit(self.time)
        if self.mean:
            if self.power:
                time = f"10{power} {time}"
            return _("mean life, {unit}", unit=time)
        unit = f"1/{time}"
        if self.power:
            unit = f"10⁻{power} {unit}"
        if self == FIT:
            unit += " (FIT)"
        return _("rate, {unit}", unit=unit)

    @property
    def repair_title(self) -> str:
        time = time_unit(self.time)
        if self.power:
            time = f"10{str(self.power).translate(_RAISED)} {time}"
        if self.mean:
            return _("MTTR, {unit}", unit=time)
        return _("repair rate, {unit}", unit=f"1/{time}")

    @property
    def hours(self) -> float:
        """This is the length of 10^`power` units of time. A cycle or a km counts as an hour."""
        return float(10**self.power * _SECONDS.get(self.time, 3600) / 3600)

    def time_for(self, wanted: str) -> str:
        """Return the wanted unit of time if this one converts to it, or else this one's own."""
        if self.time in _SECONDS and wanted in _SECONDS:
            return wanted
        return self.time

    def law(self, value: float, time: str) -> Exponential:
        """Return the exponential law of a value, in the form given if there is such a form.

        `time` is a unit that this one converts to.
        """
        ratio = Fraction(_SECONDS.get(self.time, 1), _SECONDS.get(time, 1))

        def scaled(power: int, factor: Fraction) -> float:
            exact = Decimal(repr(value)).scaleb(power) * factor.numerator / factor.denominator
            if exact and not TINY <= abs(exact) <= HUGE:
                text = _("“{text}” is too large or too small to calculate with.", text=value)
                raise InputError(text)
            return float(exact)

        if self.mean:
            law = Exponential(mean=scaled(self.power, ratio))
        elif self == FIT and time == "h":
            law = Exponential(fit=value)
        elif self.power == 6:
            law = Exponential(per_million=scaled(0, 1 / ratio))
        else:
            law = Exponential(rate=scaled(-self.power, 1 / ratio))
        if validation_errors := law.validation_errors():
            raise InputError(validation_errors[0])
        return law

    def hourly_rate(self, value: float) -> float:
        if self.mean:
            return 1 / (value * self.hours)
        return value / self.hours

    def converted(self, value: float, unit: "RateUnit") -> float:
        """Return the same rate or mean life as a value in another unit."""
        if self == unit or not 1e-100 < value < 1e100:
            return value
        scaled_rate = self.hourly_rate(value) * unit.hours
        return 1 / scaled_rate if unit.mean else scaled_rate

    def is_plausible_for(self, values: Sequence[float], stated: bool) -> bool:
        """Tell whether parts could have these values. An assumed unit has less leeway."""
        given = [value for value in values if 1e-100 < value < 1e100]
        if not given:
            return True
        rates = [self.hourly_rate(value) for value in given]
        if stated:
            return max(rates) > 1e-11 and statistics.median(rates) < 0.03
        return 1e-11 < max(rates) < 0.01 and statistics.median(rates) <= 1e-3


FIT = RateUnit(power=9)
USUAL_UNITS = (
    RateUnit(), RateUnit(power=5), RateUnit(power=6), FIT, RateUnit("yr"), RateUnit("yr", 2),
    RateUnit(mean=True), RateUnit(power=3, mean=True), RateUnit("yr", mean=True),
)  # fmt: skip
REPAIR_UNITS = (
    RateUnit(mean=True), RateUnit("min", mean=True), RateUnit("d", mean=True),
    RateUnit("yr", mean=True), RateUnit(), RateUnit("d"), RateUnit("yr"),
)  # fmt: skip


def unit_from(key: str, times: Sequence[str]) -> RateUnit:
    """`times` are the units of time that may be named."""
    if key.lower() == "fit":
        return FIT
    match = _KEY.fullmatch(key)
    if not match or (match["per"] or match["of"]) not in times:
        keys = ", ".join(unit.key for unit in USUAL_UNITS)
        raise InputError(_("“{text}” is not a unit. Type it like: {units}.", text=key, units=keys))
    power = int(match["rate"] or match["mean"] or 0)
    return RateUnit(match["per"] or match["of"], power, bool(match["of"]))
