"""The inputs that design work reads from blocks, groups and subsystems."""

from dataclasses import dataclass

from relgui.laws.base import HUGE, TINY, Parameter
from relgui.text.catalogue import N_, _


@dataclass(frozen=True)
class Input:
    title: str
    low: float = 0
    high: float = HUGE

    def fault(self, value: float) -> str | None:
        return Parameter("", _(self.title), "", self.low, self.high).fault(value)


RESOURCES = ("cost", "mass", "volume")

INPUTS = {
    "cost": Input(N_("Cost")),
    "mass": Input(N_("Mass")),
    "volume": Input(N_("Volume")),
    "parts": Input(N_("Parts"), TINY),
    "prototype": Input(N_("Prototype's P"), TINY, 1),
    "ratings": Input(N_("Four ratings"), 1, 10),
    "importance": Input(N_("Importance ω"), TINY, 1),
    "working_time": Input(N_("Working time"), TINY),
}
