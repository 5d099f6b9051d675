"""Random lives and durations are drawn here.

Each unit has streams of its own, so it meets the same luck in every variant of a design.
"""

import math

import numpy as np

from relgui.lifecycle.kernel.compiler import compiled, inlined
from relgui.lifecycle.layout import (
    CONSTANT,
    EXPONENTIAL,
    FIXED,
    LOGNORMAL,
    WEIBULL,
    Records,
)

# These are the constants of the generator SplitMix64, of Steele, Lea and Flood.
_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_FACTOR, _SECOND_FACTOR = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


@inlined
def scrambled(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_FACTOR
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_FACTOR
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(streams: Records, stream: int) -> float:
    """Return a number between 0 and 1, and never either of them."""
    streams[stream] += _STEP
    return (float(np.int64(scrambled(streams[stream]) >> np.uint64(12))) + 0.5) * 2.0**-52


@inlined
def duration(law: Records, knots: Records, streams: Records, stream: int) -> float:
    if law.kind == CONSTANT:
        return law.scale
    if law.kind == LOGNORMAL:
        return law.scale * math.exp(law.shape * _normal(streams, stream))
    return time_at(law, knots, -math.log(uniform(streams, stream)))


@inlined
def _normal(streams: Records, stream: int) -> float:
    """This is Marsaglia's polar method."""
    while True:
        x, y = 2 * uniform(streams, stream) - 1, 2 * uniform(streams, stream) - 1
        square = x * x + y * y
        if square < 1:
            return x * math.sqrt(-2 * math.log(square) / square)


@inlined
def remaining_life(law: Records, knots: Records, age: float, hazard: float) -> float:
    """Return the time in which a unit of this age gathers this much cumulative hazard."""
    if age == 0 or law.kind == EXPONENTIAL:
        return time_at(law, knots, hazard)
    return max(time_at(law, knots, cumulative_hazard(law, knots, age) + hazard) - age, 0.0)


@inlined
def time_at(law: Records, knots: Records, hazard: float) -> float:
    if law.kind == EXPONENTIAL:
        return law.scale * hazard
    if law.kind == WEIBULL:
        return law.scale * math.exp(math.log(hazard) / law.shape)
    if law.kind == FIXED:
        return 0.0 if -math.expm1(-hazard) < law.scale else math.inf
    return _interpolated(law, knots, 1, hazard)


@compiled
def cumulative_hazard(law: Records, knots: Records, age: float) -> float:
    if age == 0:
        return 0.0
    if law.kind == EXPONENTIAL:
        return age / law.scale
    if law.kind == WEIBULL:
        return (age / law.scale) ** law.shape
    return _interpolated(law, knots, 0, age)


@compiled
def equivalent_age(old: Records, new: Records, knots: Records, age: float) -> float:
    """Return the age at which the new law has the cumulative hazard of the old."""
    hazard = cumulative_hazard(old, knots, age)
    if not hazard > 0 or math.isinf(new.scale):
        return 0.0
    return time_at(new, knots, hazard)


@compiled
def _interpolated(law: Records, knots: Records, known: int, value: float) -> float:
    """The knots' two rows are ln t and ln H, with straight lines between them and beyond them."""
    logarithm, sought = math.log(value), 1 - known
    low, high = law.first_knot, law.first_knot + law.knot_count - 1
    while high - low > 1:
        middle = (low + high) // 2
        if knots[known, middle] < logarithm:
            low = middle
        else:
            high = middle
    share = (logarithm - knots[known, low]) / (knots[known, high] - knots[known, low])
    return np.exp(knots[sought, low] + share * (knots[sought, high] - knots[sought, low]))
