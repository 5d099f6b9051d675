"""Exact confidence bounds. Each is one-sided, at the confidence that is given."""

from bisect import bisect_left

from scipy.special import betainc, betaincinv, gammaincinv

from relgui.estimation.evidence import MAX_TRIALS
from relgui.text.numbers import complement


def failure_chance_bounds(trials: int, failures: int, confidence: float) -> tuple[float, float]:
    """Clopper and Pearson's, on q: that keeps its digits where P is near 1."""
    passes = trials - failures
    low = betaincinv(failures, passes + 1, complement(confidence)) if failures else 0
    high = betaincinv(failures + 1, passes, confidence) if passes else 1
    return float(low), float(high)


def rate_bounds(
    time: float, failures: int, by_time: bool, confidence: float
) -> tuple[float, float]:
    """χ²(2r)/2T; a test that was stopped by time has 2r + 2 degrees of freedom in the upper."""
    low = gammaincinv(failures, complement(confidence)) if failures else 0
    return float(low) / time, float(gammaincinv(failures + by_time, confidence)) / time


def trials_needed(required: float, confidence: float, failures: int = 0) -> int | None:
    """The fewest that show P ≥ required if no more than so many fail; None past the limit.

    With no failure it is ⌈ln(1 − γ)/ln P⌉.
    """

    def enough(trials: int) -> bool:
        return betainc(failures + 1, trials - failures, complement(required)) >= confidence * (
            1 - 1e-14
        )

    trials = bisect_left(range(MAX_TRIALS), True, failures + 1, key=enough)
    return trials if trials < MAX_TRIALS else None
