"""A root is narrowed within its bracket by Chandrupatla's method.

SciPy has such methods, but importing them takes longer than all the rest of a command.
"""

from collections.abc import Callable

Sample = tuple[float, float]


def bracketed_root(
    function: Callable[[float], float], first: Sample, second: Sample, tolerance: float
) -> float:
    """Return where the function changes sign between two samples (x, y). A y may be infinite.

    Each step interpolates x as a parabola in y where the last three samples allow it, and
    otherwise halves the bracket.
    """
    (newest, y_newest), (opposite, y_opposite) = first, second
    share = 0.5
    while y_newest and y_opposite and abs(opposite - newest) > 2 * tolerance:
        least = tolerance / abs(opposite - newest)
        x = newest + min(max(share, least), 1 - least) * (opposite - newest)
        y = function(x)
        if (y > 0) == (y_newest > 0):
            dropped = newest, y_newest
        else:
            dropped = opposite, y_opposite
            opposite, y_opposite = newest, y_newest
        newest, y_newest = x, y
        share = _share_of_bracket((newest, y_newest), (opposite, y_opposite), dropped)
    if abs(y_newest) < abs(y_opposite):
        return newest
    return opposite


def _share_of_bracket(newest: Sample, opposite: Sample, dropped: Sample) -> float:
    """Return how far from the newest sample towards the opposite one the root seems to lie."""
    (a, y_a), (b, y_b), (c, y_c) = newest, opposite, dropped
    if y_c == y_b:
        return 0.5
    run, rise = (a - b) / (c - b), (y_a - y_b) / (y_c - y_b)
    is_monotone = rise * rise < run and (1 - rise) * (1 - rise) < 1 - run
    if not is_monotone:
        return 0.5
    weight_of_b = y_a / (y_b - y_a) * y_c / (y_b - y_c)
    weight_of_c = y_a / (y_c - y_a) * y_b / (y_c - y_b)
    return weight_of_b + weight_of_c * (c - a) / (b - a)
