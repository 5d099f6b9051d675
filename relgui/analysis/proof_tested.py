"""One unit's failures stay hidden until a proof test finds them, so its U(t) is a sawtooth.

At the moment of a test, U is the value just before it.
"""

import math
from functools import lru_cache

import numpy as np

from relgui.analysis.elements import unit_of
from relgui.analysis.repaired_element import FailureFlow, block_flow
from relgui.errors import InputError
from relgui.laws.base import Array, LifeDistribution
from relgui.model.dependence import MAX_TESTS, ProofTest
from relgui.model.project import Block
from relgui.progress import checkpoint
from relgui.text.catalogue import _
from relgui.text.numbers import complement

# The work for an ageing law grows as the square of the number of tests.
MAX_AGEING_TESTS = 1000


def moments_of_tests(test: ProofTest, until: float) -> Array:
    """Return the times of the tests before `until`. One at t = 0 would find nothing."""
    count = (until - test.first_time) / test.interval
    if count > MAX_TESTS:
        raise InputError(_("A block may have up to {n} proof tests in that time.", n=MAX_TESTS))
    times = test.first_time + test.interval * np.arange(max(0, int(np.ceil(count))))
    return times[(times > 0) & (times < until * (1 - 1e-12))]


class ProofCycles:
    """Each of some times falls `elapsed` after the start of the `cycle` between two tests."""

    def __init__(self, test: ProofTest, t: Array) -> None:
        self.t = t
        self.starts = np.r_[0, moments_of_tests(test, t.max(initial=0))]
        self.cycle = (np.searchsorted(self.starts * (1 + 1e-12), t) - 1).clip(0)
        self.elapsed = t - self.starts[self.cycle]


def tested_flow(block: Block, cycles: ProofCycles) -> FailureFlow:
    """The units of a block are independent, and are all tested at the same moments."""
    assert block.proof_test
    life, test = unit_of(block), block.proof_test
    if life.constant_rate is None:
        return block_flow(block, _ageing_flow(life, test.coverage, cycles))
    repair_rate = block.repair.constant_rate if block.repair else None
    model = _ConstantRates(life.constant_rate, repair_rate, test)
    sound, in_repair, never_found = _states_after_tests(
        life.constant_rate, repair_rate, test, len(cycles.starts)
    )
    missed = never_found[cycles.cycle]
    sound, in_repair, lost = model.later(
        sound[cycles.cycle], in_repair[cycles.cycle], cycles.elapsed
    )
    return block_flow(
        block, FailureFlow(sound, in_repair + missed + lost, model.outage_rate * sound)
    )


class _ConstantRates:
    """Just after a test, a unit is sound, in repair, or failed for good.

    With no law of repair, whatever is found is renewed at once.
    """

    def __init__(self, rate: float, repair_rate: float | None, test: ProofTest) -> None:
        self._undiagnosed = complement(test.diagnosed) * rate
        self._diagnosed = test.diagnosed * rate if repair_rate else 0.0
        self._repair_rate, self._coverage = repair_rate or 0.0, test.coverage
        self.outage_rate = self._undiagnosed + self._diagnosed

    def later(self, sound: Array, in_repair: Array, elapsed: Array) -> tuple[Array, Array, Array]:
        """Return the first two probabilities after a time without a test, and what they lost.

        They exchange at the rates λ_D and μ, and leak at λ_U. Their matrix has the eigenvalues
        −slow and −fast.
        """
        leak, down, up = self._undiagnosed, self._diagnosed, self._repair_rate
        if not up:
            return np.exp(-leak * elapsed) * sound, in_repair, -np.expm1(-leak * elapsed) * sound
        gap = math.sqrt((leak - up) ** 2 + down * (down + 2 * leak + 2 * up))
        fast = (leak + down + up + gap) / 2
        slow = leak * up / fast
        decay, integral = np.exp(-slow * elapsed), _integral_of_decay(slow, elapsed)
        # This is (exp(−slow·t) − exp(−fast·t))/(fast − slow), also where the two are equal.
        between = decay * _integral_of_decay(gap, elapsed)
        into_sound = up * in_repair + (slow - leak - down) * sound
        into_repair = down * sound + (slow - up) * in_repair
        return (
            decay * sound + between * into_sound,
            np.maximum(decay * in_repair + between * into_repair, 0),
            leak * (integral * sound + (integral - between) / fast * into_sound),
        )

    def after_test(self, states: Array, elapsed: float) -> Array:
        """Return the states after this time and the test that ends it."""
        sound, in_repair, lost = self.later(states[0], states[1], np.array([elapsed], float))
        found, never_found = self._coverage * lost, states[2] + complement(self._coverage) * lost
        if self._repair_rate:
            return np.array([sound, in_repair + found, never_found])
        return np.array([sound + found, in_repair, never_found])


def _integral_of_decay(rate: float, t: Array) -> Array:
    if not rate:
        return t
    return np.expm1(-rate * t) * (-1 / rate)


@lru_cache(maxsize=1024)
def _states_after_tests(rate: float, repair: float | None, test: ProofTest, count: int) -> Array:
    """Return a column for t = 0, and one for the moment after each test."""
    model, new = _ConstantRates(rate, repair, test), np.eye(3, 1)
    step = model.after_test(np.eye(3), test.interval)
    states = model.after_test(new, test.first_time or test.interval)
    while states.shape[1] < count:  # each round doubles the number of tests
        states, step = np.hstack([states, step @ states]), step @ step
    return np.hstack([new, states])


def _ageing_flow(life: LifeDistribution, coverage: float, cycles: ProofCycles) -> FailureFlow:
    """A test renews only a failed unit, so U sums over the test at which it was last renewed."""
    starts, cycle, t = cycles.starts, cycles.cycle, cycles.t
    if len(starts) > MAX_AGEING_TESTS + 1:
        text = _("A block that ages may have up to {n} proof tests.", n=MAX_AGEING_TESTS)
        raise InputError(text)
    renewals = np.eye(1, len(starts))[0]
    A, U, w = np.zeros((3, len(t)))
    for k, start in enumerate(starts):
        checkpoint()
        failed_by_test = life.value(starts[k:] - start).Q
        renewals[k + 1 :] += renewals[k] * coverage * np.diff(failed_by_test)
        later = cycle >= k
        P, Q, f = life.value(t[later] - start, True)
        assert f is not None
        A[later] += renewals[k] * P
        U[later] += renewals[k] * (Q - coverage * failed_by_test[cycle[later] - k])
        w[later] += renewals[k] * f
    return FailureFlow(A, U.clip(0), w)
