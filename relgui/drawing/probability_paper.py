"""Failure times on the paper of a fitted law, where that law is a straight line."""

import math

import numpy as np

from relgui.drawing.geometry import Rect
from relgui.drawing.shapes import VALUE_SIZE, Disc, Frame, Label, LineSegment, Picture, Shape
from relgui.laws.base import Array, Law
from relgui.text.numbers import format_number

_PAPER = Rect(0, 0, 420, 230)
_MAX_POINTS = 200
_PERCENTS = (
    50,
    10,
    90,
    1,
    99,
    0.1,
    99.9,
    0.01,
    1e-3,
    1e-4,
    30,
    70,
    3,
    20,
    5,
    80,
    95,
    2,
    0.3,
    40,
    60,
)


def probability_plot(law: Law, times: Array, Q: Array, logarithmic: bool, x_label: str) -> Picture:
    """Plot each time against the law's quantile at its empirical Q.

    Times that follow the law lie on the diagonal. The upright axis is marked in Q.
    """

    def scaled(t: Array) -> Array:
        if logarithmic:
            return np.log10(np.maximum(t, 1e-300))
        return t

    def quantiles(probabilities: Array) -> Array:
        with np.errstate(all="ignore"):
            return scaled(law.time_at(-np.log1p(-probabilities)))

    shown = np.unique(np.linspace(0, len(times) - 1, _MAX_POINTS).round().astype(int))
    xs, ys = scaled(times[shown]), quantiles(Q[shown])
    low, high = min(xs.min(), ys.min()), max(xs.max(), ys.max())
    margin = 0.06 * (high - low) or 0.5  # a single time still gets some paper around it
    low, high = low - margin, high + margin

    def across(value: float) -> float:
        return _PAPER.width * (value - low) / (high - low)

    def up(value: float) -> float:
        return _PAPER.height * (high - value) / (high - low)

    foot = _PAPER.bottom
    shapes: list[Shape] = [Frame(_PAPER), LineSegment((0, foot), (_PAPER.right, 0))]
    shapes += [Disc((across(x), up(y)), 3, False) for x, y in zip(xs.tolist(), ys.tolist())]
    levels = {up(y): p for p, y in zip(_PERCENTS, quantiles(np.array(_PERCENTS) / 100).tolist())}
    for y in _spaced_marks(levels, foot, 18):
        shapes += (
            LineSegment((-4, y), (0, y)),
            Label((-24, y), format_number(levels[y]), VALUE_SIZE, 38),
        )
    marks = {across(float(scaled(np.array(t)))): t for t in _round_times(low, high, logarithmic)}
    for x in _spaced_marks(marks, _PAPER.right, 56):
        shapes += (
            LineSegment((x, foot), (x, foot + 4)),
            Label((x, foot + 13), format_number(marks[x]), VALUE_SIZE, 54),
        )
    shapes.append(Label((-20, -12), "Q, %", VALUE_SIZE, 48))
    shapes.append(Label((_PAPER.right - 40, foot + 29), x_label, VALUE_SIZE, 100))
    return Picture(shapes, Rect(-48, -22, _PAPER.right + 28, foot + 38))


def _round_times(low: float, high: float, logarithmic: bool) -> list[float]:
    """Return the times at which the axis may be marked, the roundest first."""
    if logarithmic and high - low > 0.7:
        decades = range(max(-300, math.floor(low)), min(300, math.ceil(high)) + 1)
        return [m * 10.0**n for m in (1, 5, 2, 3) for n in decades]
    if logarithmic:
        low, high = 10**low, 10**high
    else:
        low = max(0, low)
    step = 10.0 ** math.floor(math.log10((high - low) / 3))
    counts = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [n * step for m in (10, 5, 2, 1) for n in counts if n % m == 0]


def _spaced_marks(wanted: dict[float, float], end: float, gap: float) -> list[float]:
    """Return the places that are on the paper and clear of those that come earlier."""
    kept: list[float] = []
    for place in wanted:
        if 0 <= place <= end and all(abs(place - other) >= gap for other in kept):
            kept.append(place)
    return kept
