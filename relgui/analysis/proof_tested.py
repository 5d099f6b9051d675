"""One unit's failures stay hidden until a proof test finds them, so its U(t) is a sawtooth.

At the moment of a test, U is the value just before it.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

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


def tested_flow(block: Block, t: Array) -> FailureFlow:
    """The units of a block are independent, and are all tested at the same moments."""
    assert block.proof_test
    life, test = unit_of(block), block.proof_test
    starts = np.r_[0, moments_of_tests(test, t.max(initial=0))]
    cycle = (np.searchsorted(starts * (1 + 1e-12), t) - 1).clip(0)
    if life.constant_rate is None:
        unit = _ageing_flow(life, test.coverage, starts, cycle, t)
    else:
        repair_rate = block.repair.constant_rate if block.repair else None
        model = _ConstantRates(life.constant_rate, repair_rate, test)
        at_starts = _states_after_tests(life.constant_rate, repair_rate, test, len(starts))
        sound, in_repair, hidden, never_found = model.later(at_starts[:, cycle], t - starts[cycle])
        unit = FailureFlow(sound, in_repair + hidden + never_found, model.outage_rate * sound)
    return block_flow(block, unit)


class _ConstantRates:
    """A unit is sound, in repair, failed until the next test, or failed for good.

    With no law of repair, whatever is found is renewed at once.
    """

    def __init__(self, rate: float, repair_rate: float | None, test: ProofTest) -> None:
        self._undiagnosed = complement(test.diagnosed) * rate
        self._diagnosed = test.diagnosed * rate if repair_rate else 0.0
        self._repair_rate, self._coverage = repair_rate or 0.0, test.coverage
        self.outage_rate = self._undiagnosed + self._diagnosed

    def later(self, states: Array, elapsed: Array) -> Array:
        """Return the four probabilities after a time without a test.

        The first two states exchange at the rates λ_D and μ, and leak at λ_U. Their matrix has the
        eigenvalues −slow and −fast.
        """
        sound, in_repair, hidden, never_found = states
        leak, down, up = self._undiagnosed, self._diagnosed, self._repair_rate
        if not up:
            lost = -np.expm1(-leak * elapsed) * sound
            sound = np.exp(-leak * elapsed) * sound
        else:
            gap = np.sqrt((leak - up) ** 2 + down * (down + 2 * leak + 2 * up))
            fast = (leak + down + up + gap) / 2
            slow = leak * up / fast
            decay = np.exp(-slow * elapsed)
            # This is (exp(−slow·t) − exp(−fast·t))/(fast − slow), also where the two are equal.
            between = decay * _integral_of_decay(gap, elapsed)
            into_sound = up * in_repair + (slow - leak - down) * sound
            into_repair = down * sound + (slow - up) * in_repair
            first = _integral_of_decay(slow, elapsed)
            lost = leak * (first * sound + (first - between) / fast * into_sound)
            sound = decay * sound + between * into_sound
            in_repair = np.maximum(decay * in_repair + between * into_repair, 0)
        found, missed = self._coverage * lost, complement(self._coverage) * lost
        return np.array([sound, in_repair, hidden + found, never_found + missed])

    def tested(self, states: Array) -> Array:
        sound, in_repair, hidden, never_found = states
        if self._repair_rate:
            return np.array([sound, in_repair + hidden, 0 * hidden, never_found])
        return np.array([sound + hidden, in_repair, 0 * hidden, never_found])


def _integral_of_decay(rate: float, t: Array) -> Array:
    if not rate:
        return t
    return -np.expm1(-rate * t) / rate


@lru_cache(maxsize=1024)
def _states_after_tests(rate: float, repair: float | None, test: ProofTest, count: int) -> Array:
    """Return a column for t = 0, and one for the moment after each test."""
    model, new = _ConstantRates(rate, repair, test), np.eye(4, 1)
    step = model.tested(model.later(np.eye(4), np.full(4, float(test.interval))))
    states = model.tested(model.later(new, np.array([float(test.first_time or test.interval)])))
    while states.shape[1] < count:  # each round doubles the number of tests
        states, step = np.hstack([states, step @ states]), step @ step
    return np.hstack([new, states])


def _ageing_flow(
    life: LifeDistribution, coverage: float, starts: Array, cycle: NDArray[np.intp], t: Array
) -> FailureFlow:
    """A test renews only a failed unit, so U sums over the test at which it was last renewed."""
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
