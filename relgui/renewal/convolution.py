"""A standby group with one place and any laws is solved by numerical convolution.

Let g(u) be the density of the time at which a spare is called. If it is sound and is switched in,
it goes on from the age a(u) at which its working law has used up as much as waiting has. So it
fails at t with density s·∫g(u)·f(a(u) + t − u)du, and that is when the next spare is called.
Identical cold spares simply add their lives, so n of them take about 2·log₂n convolutions.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from relgui.laws.base import Array, Law
from relgui.laws.composite import simple_laws
from relgui.model.project import Standby, Unit
from relgui.renewal.ages import equivalent_age
from relgui.renewal.densities import (
    Density,
    density_of,
    density_of_mixture,
    density_of_sequence,
    density_of_sum,
    log_convolution,
)
from relgui.renewal.distribution import IntegratedDensity
from relgui.renewal.log_curve import LOG_ZERO, TooRoughError

MAX_ERROR = 1e-5
MAX_WAITING_SPARES = 200

_NEGLIGIBLE_CHANCE = 1e-130


@dataclass(frozen=True)
class Delay:
    """A delay is 0 with the probability `at_once`, and otherwise has `weight` × `density`."""

    at_once: float
    weight: float = 0
    density: Density | None = None

    def log_density(self, log_time: Array) -> Array:
        if self.density is None or not self.weight:
            return np.full_like(log_time, LOG_ZERO)
        return math.log(self.weight) + self.density.curve(log_time)


class SpareOutcome(NamedTuple):
    """After some spares, either the next is called, or a shared switch fails the group.

    Each delay is the time at which that happens.
    """

    calls_next: Delay
    switch_fails: Delay


def convolve(group: Standby) -> IntegratedDensity | None:
    """Return the group's life, or None if that would take too long or be too inexact."""
    if sum(unit.count for unit in group.spares if unit.idle) > MAX_WAITING_SPARES:
        return None
    try:
        life = IntegratedDensity(_group_density(group), may_be_endless(group))
    except TooRoughError:
        return None
    if life.error <= MAX_ERROR:
        return life
    return None


def may_be_endless(group: Standby) -> bool:
    laws = (law for unit in group.units for law in simple_laws(life_of(unit)))
    return any(law.constant_rate == 0 for law in laws)


def life_of(unit: Unit) -> Law:
    assert unit.life
    return unit.life


def _group_density(group: Standby) -> Density:
    densities = {law: density_of(law) for law in {life_of(unit) for unit in group.units}}
    so_far = SpareOutcome(Delay(0, 1, densities[life_of(group.active[0])]), Delay(0))
    for unit, count in _runs_of_spares(group):
        life = densities[life_of(unit)]
        if unit.idle:
            for _ in range(count):
                so_far = _after_waiting_spare(group, unit, life, so_far)
        elif 0 < group.switch < 1 and life.is_one_sharp_peak:
            so_far = _after_sharp_spares(group, count, life, so_far)
        else:
            so_far = _in_turn(so_far, _repeated(_cold_spare(group, life), count))
    total = _one_of_delays(*so_far)
    assert total.density
    if total.weight == 1:
        return total.density
    return density_of_mixture(total.log_density, [total.density])


def _runs_of_spares(group: Standby) -> Iterator[tuple[Unit, int]]:
    """Yield each run of identical spares, as its first unit and their number."""
    for _laws, units in groupby(group.spares, lambda unit: (unit.life, unit.idle)):
        run = list(units)
        yield run[0], sum(unit.count for unit in run)


def _cold_spare(group: Standby, life: Density) -> SpareOutcome:
    if group.switching == "shared":
        return SpareOutcome(Delay(0, group.switch, life), Delay(group.switch_fails))
    return SpareOutcome(Delay(group.switch_fails, group.switch, life), Delay(0))


def _repeated(spare: SpareOutcome, count: int) -> SpareOutcome:
    """Return the outcome of `count` identical spares in turn, by repeated doubling."""
    if count == 1:
        return spare
    half = _repeated(spare, count // 2)
    twice = _in_turn(half, half)
    if count % 2:
        return _in_turn(twice, spare)
    return twice


def _in_turn(first: SpareOutcome, second: SpareOutcome) -> SpareOutcome:
    fails_later = _sum_of_delays(first.calls_next, second.switch_fails)
    return SpareOutcome(
        _sum_of_delays(first.calls_next, second.calls_next),
        _one_of_delays(first.switch_fails, fails_later),
    )


def _sum_of_delays(first: Delay, second: Delay) -> Delay:
    """Return the sum of two independent delays."""
    at_once = first.at_once * second.at_once
    if first.density is None or not first.weight:
        return Delay(at_once, first.at_once * second.weight, second.density)
    if second.density is None or not second.weight:
        return Delay(at_once, second.at_once * first.weight, first.density)
    before, after, weight = first.density, second.density, first.weight * second.weight
    if not first.at_once and not second.at_once:
        return Delay(0, weight, density_of_sum(before, after))

    def log_density(log_time: Array) -> Array:
        both = np.log(weight) + log_convolution(before.curve, after.curve, log_time)
        first_alone = np.log(second.at_once) + first.log_density(log_time)
        second_alone = np.log(first.at_once) + second.log_density(log_time)
        return np.logaddexp.reduce([both, first_alone, second_alone])

    return Delay(at_once, 1, density_of_sequence(log_density, before, after, each_alone=True))


def _one_of_delays(*delays: Delay) -> Delay:
    """Return the time of whichever happens, of some events that exclude each other."""
    at_once = sum(delay.at_once for delay in delays)
    later = [delay for delay in delays if delay.density and delay.weight]
    if not later:
        return Delay(at_once)
    if len(later) == 1:
        return replace(later[0], at_once=at_once)

    def log_density(log_time: Array) -> Array:
        return np.logaddexp.reduce([delay.log_density(log_time) for delay in later])

    return Delay(
        at_once,
        1,
        density_of_mixture(log_density, [delay.density for delay in later if delay.density]),
    )


def _after_sharp_spares(
    group: Standby, count: int, life: Density, so_far: SpareOutcome
) -> SpareOutcome:
    """Each number of changeovers makes a peak of its own. They are far cheaper to find apart."""
    switch, fails = group.switch, group.switch_fails
    shared = group.switching == "shared"
    if shared:
        chances = [switch**used * fails for used in range(count)] + [switch**count]
    else:
        chances = [math.comb(count, n) * switch**n * fails ** (count - n) for n in range(count + 1)]
    ends, end = [], so_far.calls_next
    for used, chance in enumerate(chances):
        if used and math.fsum(chances[used:]) > _NEGLIGIBLE_CHANCE:
            end = _sum_of_delays(end, Delay(0, 1, life))
        elif used:
            end = Delay(0)
        ends.append(replace(end, weight=end.weight * chance))
    if shared:
        return SpareOutcome(ends[-1], _one_of_delays(so_far.switch_fails, *ends[:-1]))
    return SpareOutcome(_one_of_delays(*ends), so_far.switch_fails)


def _after_waiting_spare(
    group: Standby, unit: Unit, life: Density, so_far: SpareOutcome
) -> SpareOutcome:
    """A warm or hot spare may have failed while it waited, and is worn if it has not."""
    idle = unit.idle
    assert idle
    called = so_far.calls_next
    if called.density is None or not called.weight:
        return so_far
    before, shared = called.density, group.switching == "shared"

    def log_age(log_waited: Array) -> Array:
        return np.log(equivalent_age(unit, np.exp(log_waited)))

    def changeover_fails(log_time: Array) -> Array:
        log_sound = -idle.cumulative_hazard(np.exp(log_time))
        return called.log_density(log_time) + log_sound + np.log(group.switch_fails)

    def calls_next(log_time: Array) -> Array:
        worked = log_convolution(before.curve, life.curve, log_time, log_age)
        worked += np.log(called.weight * group.switch)
        log_has_failed = np.log(-np.expm1(-idle.cumulative_hazard(np.exp(log_time))))
        either = np.logaddexp(worked, called.log_density(log_time) + log_has_failed)
        if shared:
            return either
        return np.logaddexp(either, changeover_fails(log_time))

    switch_fails = so_far.switch_fails
    if shared and group.switch < 1:
        switch_fails = _one_of_delays(
            switch_fails, Delay(0, 1, density_of_mixture(changeover_fails, [before]))
        )
    density = density_of_sequence(calls_next, before, life, each_alone=True)
    return SpareOutcome(Delay(0, 1, density), switch_fails)
