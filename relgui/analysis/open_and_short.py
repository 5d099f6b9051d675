"""A unit may fail open, and never conduct, or short, and conduct for good.

The system is open when the units that are not open leave no way, and shorted when the shorted
units alone make one. Each is the same structure function, of other probabilities.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from relgui.analysis.elements import unit_of
from relgui.analysis.system_life import SystemLife
from relgui.laws.base import Array, cumulative_hazard_of
from relgui.laws.k_out_of_n import of_identical_units
from relgui.model.project import Block
from relgui.structure.terms import Item
from relgui.text.numbers import complement
from relgui.value import PlainValue, ReliabilityValue

# Below this share of the chance to conduct, P as a difference has lost too many digits.
_LEAST_SHARE = 1e-4
_MAX_NODES = 32


class UnitStates(NamedTuple):
    """A unit is sound, open or shorted. `f` is the density of its failures of both kinds."""

    sound: Array
    open: Array
    short: Array
    f: Array
    short_share: float

    def conducting(self) -> PlainValue:
        return self.sound + self.short, self.open, complement(self.short_share) * self.f

    def shorted(self) -> PlainValue:
        """The third entry is the rate at which the chance of a short rises."""
        return self.short, self.sound + self.open, self.short_share * self.f


class FailureModes(NamedTuple):
    Q_open: Array
    Q_short: Array


class OpenAndShortLife(SystemLife):
    """P = 1 − Q_open − Q_short. An element without a share of shorts only fails open."""

    def modes(self, t: Array, copies: Mapping[str, Array] | None = None) -> FailureModes:
        with np.errstate(all="ignore"):
            conducting = self._system(t, UnitStates.conducting, copies=copies)
            shorted = self._system(t, UnitStates.shorted, copies=copies)
        return FailureModes(conducting.Q, shorted.P)

    def with_copies(self, time: float, copies: Mapping[str, Array]) -> FailureModes:
        """Return the two Q for many designs, in which these elements have copies in parallel."""
        designs = len(next(iter(copies.values())))
        return self.modes(np.full(designs, float(time)), copies)

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        conducting = self._system(t, UnitStates.conducting, density)
        shorted = self._system(t, UnitStates.shorted, density)
        P = conducting.P - shorted.P
        doubtful = P < _LEAST_SHARE * conducting.P
        if doubtful.any():
            P[doubtful] = self._without_subtraction(t[doubtful])
        f = None
        if conducting.f is not None and shorted.f is not None:
            f = conducting.f + shorted.f
        return ReliabilityValue(P, conducting.Q + shorted.P, f)

    def hazard(self, t: Array) -> Array:
        """It is asked for only where P underflows, and is not known there."""
        return np.full_like(t, np.nan)

    def unit_states(self, id: str, t: Array, density: bool = False) -> UnitStates:
        """Return the states of one unit of a block that has shorts, or else of the element."""
        element, share, life = self.elements[id], 0.0, self.member(id)
        if isinstance(element, Block) and element.short_share:
            share, life = element.short_share, unit_of(element)
        p, q, f = life.value(t, density)
        return UnitStates(p, complement(share) * q, share * q, 0 * t if f is None else f, share)

    def _system(
        self,
        t: Array,
        of_unit: Callable[[UnitStates], PlainValue],
        density: bool = False,
        copies: Mapping[str, Array] | None = None,
    ) -> ReliabilityValue:
        def leaf(item: Item) -> PlainValue:
            element, states = self.elements[item.id], self.unit_states(item.id, t, density)
            P, Q, f = of_unit(states)
            if isinstance(element, Block) and states.short_share:
                P, Q, f = of_identical_units(P, Q, f, element.count, element.needed)
            if copies and item.id in copies:
                none_conducts = -copies[item.id] * cumulative_hazard_of(Q, P)
                P, Q = -np.expm1(none_conducts), np.exp(none_conducts)
            return P, Q, f if density else None

        return self._circuit.evaluate(leaf, len(t), density)

    def _without_subtraction(self, t: Array) -> Array:
        """Return P as the integral of the structure's slope, from “shorted” to “conducting”.

        The slope is a polynomial whose degree is below the number of units, so Gauss's rule is
        exact for up to 64 of them. For more, it is used where few sound units are left to matter.
        """
        units = sum(getattr(self.elements[i.id], "count", 1) for i in self._circuit.items)
        nodes, weights = np.polynomial.legendre.leggauss(min(units // 2 + 1, _MAX_NODES))
        share = np.tile((nodes + 1) / 2, len(t))

        def between(unit: UnitStates) -> PlainValue:
            return unit.short + share * unit.sound, unit.open + (1 - share) * unit.sound, unit.sound

        slopes = self._system(t.repeat(len(nodes)), between, density=True).f
        assert slopes is not None
        return slopes.reshape(len(t), -1) @ weights / 2
