"""These laws are made from a project's own by common causes and phases. No file holds them."""

from typing import ClassVar

import numpy as np

from relgui.laws.base import Array, Law, LifeDistribution, Parameter
from relgui.text.catalogue import N_


class DerivedLaw(Law, frozen=True):
    """Such a law has no parameters of its own to type or to print."""

    formula: ClassVar[str] = ""
    forms: ClassVar[dict[str, tuple[Parameter, ...]]] = {}


class ShockLife(DerivedLaw, frozen=True):
    """H(t) = β·min Hᵢ(t), over the lives of the members' units."""

    units: tuple[LifeDistribution, ...]
    beta: float

    title: ClassVar[str] = N_("β of the least cumulative hazard among the members")

    def cumulative_hazard(self, t: Array) -> Array:
        cumulative: Array = np.array([unit.cumulative_hazard(t) for unit in self.units])
        return self.beta * cumulative.min(axis=0)

    def hazard(self, t: Array) -> Array:
        hazards = np.array([unit.hazard(t) for unit in self.units])
        cumulative = np.array([unit.cumulative_hazard(t) for unit in self.units])
        # Of members that are level, as all are at t = 0, the one that rises slowest is the best.
        return self.beta * np.where(cumulative == cumulative.min(axis=0), hazards, np.inf).min(0)

    def time_scales(self) -> list[float]:
        scales = [t for unit in self.units for t in unit.time_scales()]
        return [*scales, *super().time_scales()]


class LifeWithoutShocks(DerivedLaw, frozen=True):
    """H(t) is that of the `unit`, less that of the shocks which strike it."""

    unit: LifeDistribution
    shocks: tuple[LifeDistribution, ...]

    title: ClassVar[str] = N_("its own, less the common cause")

    def cumulative_hazard(self, t: Array) -> Array:
        shared = sum(shock.cumulative_hazard(t) for shock in self.shocks)
        return _remainder(self.unit.cumulative_hazard(t), shared)

    def hazard(self, t: Array) -> Array:
        return _remainder(self.unit.hazard(t), sum(shock.hazard(t) for shock in self.shocks))

    def time_scales(self) -> list[float]:
        return [*self.unit.time_scales(), *super().time_scales()]


def _remainder(whole: Array, part: Array | float) -> Array:
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(whole), whole, np.maximum(whole - part, 0))


class LifeInPhases(DerivedLaw, frozen=True):
    """From `starts[j]` on, the unit's hazard is multiplied by `loads[j]`. Its age is the time."""

    unit: LifeDistribution
    starts: tuple[float, ...]
    loads: tuple[float, ...]

    title: ClassVar[str] = N_("its own, under the loads of the phases")

    def cumulative_hazard(self, t: Array) -> Array:
        total = np.zeros_like(t)
        for start, end, load in zip(self.starts, (*self.starts[1:], np.inf), self.loads):
            if load:
                before = self.unit.cumulative_hazard(np.array([float(start)])).item()
                after = self.unit.cumulative_hazard(t.clip(start, end))
                total += np.where(t > start, load * _remainder(after, before), 0)
        return total

    def hazard(self, t: Array) -> Array:
        loads = np.array(self.loads)[np.searchsorted(self.starts[1:], t)]
        return np.where(loads > 0, self.unit.hazard(t), 0) * loads

    def time_scales(self) -> list[float]:
        return [*self.unit.time_scales(), *self.starts[1:], *super().time_scales()]
