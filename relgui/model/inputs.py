"""Allocation and optimisation read these inputs from blocks, groups and subsystems."""

from dataclasses import dataclass

from relgui.laws.base import HUGE, TINY, Parameter
from relgui.text.catalogue import N_, _


@dataclass(frozen=True)
class DesignInput:
    title: str
    low: float = 0
    high: float = HUGE

    def fault(self, value: float) -> str | None:
        return Parameter("", _(self.title), "", self.low, self.high).fault(value)


RESOURCES = ("cost", "mass", "volume")

INPUTS = {
    "cost": DesignInput(N_("Cost")),
    "mass": DesignInput(N_("Mass")),
    "volume": DesignInput(N_("Volume")),
    "parts": DesignInput(N_("Parts"), TINY),
    "prototype": DesignInput(N_("Prototype's P"), TINY, 1),
    "ratings": DesignInput(N_("Four ratings"), 1, 10),
    "importance": DesignInput(N_("Importance ω"), TINY, 1),
    "working_time": DesignInput(N_("Working time"), TINY),
}
