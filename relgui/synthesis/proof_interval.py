"""The longest intervals between proof tests that meet a target PFDavg."""

import math
from typing import NamedTuple

from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.safety import SafetyAnalysis
from relgui.model.dependence import ProofTest
from relgui.model.edits import with_nodes

# No block is tested more often than this within the mission.
MAX_SOUGHT_TESTS = 1000
_DIGITS = 4


class LongestInterval(NamedTuple):
    """Every interval is multiplied by `factor`, and then gives `pfd`.

    The factor is infinite if no test is needed. If the target `is_missed`, it is the least tried.
    """

    factor: float
    pfd: float
    is_missed: bool = False


def scaled(test: ProofTest, factor: float) -> ProofTest:
    first = None if test.first is None else test.first * factor
    return replace(test, interval=test.interval * factor, first=first)


def longest_interval(safety: SafetyAnalysis, target: float) -> LongestInterval:
    """Stretch all the intervals alike, so that staggered tests stay staggered."""
    from scipy.optimize import brentq

    analysis = safety.analysis
    tests = {block.id: block.proof_test for block in safety.tested if block.proof_test}
    mission = analysis.project.mission_time

    def pfd(factor: float) -> float:
        blocks = [
            replace(each, proof_test=scaled(tests[each.id], factor)) for each in safety.tested
        ]
        other = SafetyAnalysis(
            Analysis(with_nodes(analysis.project, blocks), analysis.solved_structure)
        )
        return other.pfd + other.error

    longest = mission / min(test.first_time or test.interval for test in tests.values())
    if (untested := pfd(longest)) <= target:
        return LongestInterval(math.inf, untested)
    shortest = mission / MAX_SOUGHT_TESTS / min(test.interval for test in tests.values())
    high, low = longest, min(1, longest / 2)
    while (found := pfd(low)) > target:
        if low <= shortest * 1.001:
            return LongestInterval(low, found, is_missed=True)
        high, low = low, max(low / 4, shortest * 1.0005)
    root = brentq(lambda factor: pfd(factor) - target, low, high, rtol=1e-6)
    step = 10.0 ** (math.floor(math.log10(root)) - _DIGITS + 1)
    for steps in range(math.floor(root / step), 0, -1)[:10]:
        factor = float(f"{steps * step:.{_DIGITS}g}")
        if (found := pfd(factor)) <= target:
            return LongestInterval(factor, found)
    return LongestInterval(low, pfd(low))
