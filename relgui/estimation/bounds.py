"""These confidence bounds are exact. Each is one-sided, at the confidence that is given."""

from bisect import bisect_left
from typing import NamedTuple

from relgui.estimation.evidence import MAX_TRIALS
from relgui.text.numbers import complement


class ConfidenceBounds(NamedTuple):
    low: float
    high: float


def failure_probability_bounds(trials: int, failures: int, confidence: float) -> ConfidenceBounds:
    """Return Clopper and Pearson's bounds on q, for independent trials with one and the same q.

    They are on q because q keeps its digits where P is near 1.
    """
    from scipy.special import betaincinv

    passes = trials - failures
    low, high = 0.0, 1.0
    if failures:
        low = float(betaincinv(failures, passes + 1, complement(confidence)))
    if passes:
        high = float(betaincinv(failures + 1, passes, confidence))
    return ConfidenceBounds(low, high)


def rate_bounds(time: float, failures: int, by_time: bool, confidence: float) -> ConfidenceBounds:
    """Return the bounds χ²(2r)/2T on a constant rate, from r failures in a total time T.

    If the test was stopped by time, the upper bound has 2r + 2 degrees of freedom.
    """
    from scipy.special import gammaincinv

    low = 0.0
    if failures:
        low = float(gammaincinv(failures, complement(confidence)))
    upper_shape = failures + 1 if by_time else failures
    high = float(gammaincinv(upper_shape, confidence))
    return ConfidenceBounds(low / time, high / time)


def trials_needed(required: float, confidence: float, failures: int = 0) -> int | None:
    """Return the fewest trials that show P ≥ required if no more than `failures` of them fail.

    With no failure that is ⌈ln(1 − γ)/ln P⌉. The result is None if it would reach `MAX_TRIALS`.
    """
    from scipy.special import betainc

    def enough(trials: int) -> bool:
        achieved = betainc(failures + 1, trials - failures, complement(required))
        return achieved >= confidence * (1 - 1e-14)

    trials = bisect_left(range(MAX_TRIALS), True, failures + 1, key=enough)
    return trials if trials < MAX_TRIALS else None
