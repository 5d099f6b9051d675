"""Sliding standby has several places that share identical cold spares. The laws may be any.

While spares last, each place is a renewal process of its own. The group works as long as the
failures of all the places together have each been met by a changeover.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from relgui.laws.base import ApproximationErrors, Array, LifeDistribution, cumulative_hazard_of
from relgui.model.project import Standby
from relgui.progress import checkpoint
from relgui.renewal.convolution import MAX_ERROR, life_of, may_be_endless
from relgui.renewal.densities import density_of, density_of_sum
from relgui.renewal.distribution import IntegratedDensity
from relgui.renewal.log_curve import TooRoughError
from relgui.value import ReliabilityValue

MAX_SLIDING_SPARES = 100


class _PlaceKind(NamedTuple):
    """These places begin alike. In each, failure n + 1 comes at `failure_times[n]`."""

    places: int
    failure_times: Sequence[IntegratedDensity]


class _FailureCounts(NamedTuple):
    """Row n is the chance of exactly n failures so far; the last row, of more than the spares.

    `outflow` is the density with which each row but the last passes to the next.
    """

    chances: Array
    outflow: Array


def convolve_sliding(group: Standby) -> "SlidingGroup | None":
    """Return the group's life if its spares are cold and identical, and None otherwise.

    The result is also None if the work or the error would be too large, or if the group outlives
    an empty place, for then the ages in the other places matter.
    """
    if group.needed < group.places:
        return None
    spares = sum(unit.count for unit in group.spares)
    laws = {life_of(unit) for unit in group.spares}
    if len(laws) != 1 or spares > MAX_SLIDING_SPARES or any(unit.idle for unit in group.spares):
        return None
    first_laws = dict.fromkeys(life_of(unit) for unit in group.active)
    if len(first_laws) * spares > MAX_SLIDING_SPARES:
        return None
    kinds, endless = [], may_be_endless(group)
    try:
        spare = density_of(laws.pop())
        for first in first_laws:
            densities = [density_of(first)]
            for _ in range(spares):
                densities.append(density_of_sum(densities[-1], spare))
            places = sum(unit.count for unit in group.active if unit.life == first)
            kinds.append(
                _PlaceKind(places, [IntegratedDensity(density, endless) for density in densities])
            )
    except TooRoughError:
        return None
    life = SlidingGroup(group, kinds)
    if life.error <= MAX_ERROR * group.places:
        return life
    return None


class SlidingGroup(LifeDistribution):
    def __init__(self, group: Standby, kinds: Sequence[_PlaceKind]) -> None:
        from scipy.special import bdtr

        self._kinds = kinds
        spares = len(kinds[0].failure_times) - 1
        failures = np.arange(spares + 1)
        # The chance that the group has met n failures, and that failure n + 1 is the one too many.
        if group.switching == "shared":
            self._met = group.switch**failures
            self._fatal = group.switch_fails * self._met
            self._fatal[-1] = self._met[-1]
        else:
            self._met = bdtr(spares - failures, spares, group.switch_fails)
            good = np.diff(bdtr(failures, spares, group.switch), prepend=0)
            self._fatal = np.where(self._met > 0.5, good, -np.diff(self._met, append=0))
        self._unmet = np.r_[0, self._fatal.cumsum()]

    @property
    def error(self) -> float:
        return sum(
            kind.places * max(time.error for time in kind.failure_times) for kind in self._kinds
        )

    def errors(self, t: Array) -> ApproximationErrors:
        """The group only gets worse when every failure comes sooner, and the other way round."""
        time_errors = [[time.errors(t) for time in kind.failure_times] for kind in self._kinds]
        values = self._values(t)
        P, Q, f = self._from_failure_times(values)
        P_error, f_error = np.zeros_like(t), np.zeros_like(t)
        for sign in (-1, 1):
            shifted = [
                rows
                + np.array([(-sign * error.P, sign * error.P, sign * error.f) for error in errors])
                for rows, errors in zip(values, time_errors)
            ]
            other_P, other_Q, other_f = self._from_failure_times([rows.clip(0) for rows in shifted])
            P_error = np.maximum(P_error, np.where(P < Q, abs(other_P - P), abs(other_Q - Q)))
            f_error += abs(other_f - f)
        return ApproximationErrors(P_error, np.nan_to_num(f_error + self.error * f, nan=0))

    def time_scales(self) -> list[float]:
        return [
            t for kind in self._kinds for time in kind.failure_times for t in time.time_scales()
        ]

    def value(self, t: Array, density: bool = False) -> ReliabilityValue:
        P, Q, f = self._from_failure_times(self._values(t))
        return ReliabilityValue(P, Q, f if density else None)

    def cumulative_hazard(self, t: Array) -> Array:
        P, Q, _f = self.value(t)
        return cumulative_hazard_of(P, Q)

    def hazard(self, t: Array) -> Array:
        P, _Q, f = self._from_failure_times(self._values(t))
        return np.where(P > 1e-50, f / P, np.nan)

    def _values(self, t: Array) -> list[Array]:
        """Return, for each kind of place, P, Q and f of each of its failure times."""
        return [
            np.array([time.value(t, True) for time in kind.failure_times]) for kind in self._kinds
        ]

    def _from_failure_times(self, values: Sequence[Array]) -> tuple[Array, Array, Array]:
        """Return the group's P, Q and f, from the distribution of the failures in all places."""
        counts_by_kind = [
            _in_places(_in_one_place(*rows.transpose(1, 0, 2)), kind.places)
            for kind, rows in zip(self._kinds, values)
        ]
        total = reduce(_sum_of_counts, counts_by_kind)
        f = np.where(self._fatal[:, None] > 0, total.outflow, 0)
        return self._met @ total.chances[:-1], self._unmet @ total.chances, self._fatal @ f


def _in_one_place(P: Array, Q: Array, f: Array) -> _FailureCounts:
    """Exactly n failures means that the n-th has come and the next has not."""
    between = np.where(Q[:-1] < 0.5, Q[:-1] - Q[1:], P[1:] - P[:-1]).clip(0)
    return _FailureCounts(np.vstack([P[:1], between, Q[-1:]]), f)


def _in_places(one: _FailureCounts, places: int) -> _FailureCounts:
    if places == 1:
        return one
    half = _in_places(one, places // 2)
    twice = _sum_of_counts(half, half)
    if places % 2:
        return _sum_of_counts(twice, one)
    return twice


def _sum_of_counts(first: _FailureCounts, second: _FailureCounts) -> _FailureCounts:
    """Return the distribution of the failures in two independent sets of places together."""
    checkpoint()
    chances, outflow = np.zeros_like(first.chances), np.zeros_like(first.outflow)
    at_least = second.chances[::-1].cumsum(axis=0)[::-1]
    rows = len(outflow)
    for n in range(rows):
        chances[n:-1] += first.chances[n] * second.chances[: rows - n]
        outflow[n:] += first.outflow[n] * second.chances[: rows - n]
        outflow[n:] += first.chances[n] * second.outflow[: rows - n]
    chances[-1] = (first.chances * at_least[::-1]).sum(axis=0)
    return _FailureCounts(chances, outflow)
