"""The kernel knows a few laws in closed form, and takes any other from a table of ln H by ln t."""

import math
from functools import lru_cache

import numpy as np

from relgui.laws import Constant, Fixed, Lognormal, Rayleigh, Weibull
from relgui.laws.base import Array, Law
from relgui.lifecycle.layout import (
    CONSTANT,
    EXPONENTIAL,
    FIXED,
    LAW,
    LOGNORMAL,
    NONE,
    TABULATED,
    WEIBULL,
    Records,
    records,
)
from relgui.progress import checkpoint

# A table gives H to this share of itself, which no number of runs would reveal.
TABLE_ERROR = 1e-5

_LEAST_HAZARD, _GREATEST_HAZARD = 1e-18, 1e9
_FINEST_STEP = 1e-9  # in ln t


class LawTables:
    def __init__(self) -> None:
        self._numbers: dict[tuple[Law, bool], int] = {}
        self._rows: list[tuple[float, float, int, int, int]] = []
        self._knots = [np.empty((2, 0))]
        self._knot_count = 0

    def number_of(self, law: Law | None, is_life: bool) -> int:
        """A life is drawn from any age on, and a duration only from 0."""
        if law is None:
            return NONE
        if (law, is_life) not in self._numbers:
            self._numbers[law, is_life] = len(self._rows)
            self._rows.append(self._row(law, is_life))
        return self._numbers[law, is_life]

    def arrays(self) -> tuple[Records, Array]:
        laws = records(LAW, len(self._rows))
        laws[:] = self._rows
        return laws, np.ascontiguousarray(np.hstack(self._knots))

    def _row(self, law: Law, is_life: bool) -> tuple[float, float, int, int, int]:
        if isinstance(law, Fixed):
            return law.failure_probability, 0, FIXED, 0, 0
        if (rate := law.constant_rate) is not None:
            return 1 / rate if rate else math.inf, 1, EXPONENTIAL, 0, 0
        if isinstance(law, Weibull):
            return law.scale, law.shape, WEIBULL, 0, 0
        if isinstance(law, Rayleigh):
            return law.sigma * math.sqrt(2), 2, WEIBULL, 0, 0
        if isinstance(law, Constant):
            return law.time, 0, CONSTANT, 0, 0
        if isinstance(law, Lognormal) and not is_life:
            return math.exp(law.mu), law.sigma, LOGNORMAL, 0, 0
        knots, first = table_of(law), self._knot_count
        self._knots.append(knots)
        self._knot_count += knots.shape[1]
        return 0, 0, TABULATED, first, knots.shape[1]


@lru_cache(maxsize=256)
def table_of(law: Law) -> Array:
    """Return rows of ln t and ln H. Steps are halved until a straight line is good enough."""

    def log_hazard(log_times: Array) -> Array:
        with np.errstate(all="ignore"):
            H = np.nan_to_num(law.cumulative_hazard(np.exp(log_times)), nan=_GREATEST_HAZARD)
        return np.log(H.clip(_LEAST_HAZARD, _GREATEST_HAZARD))

    with np.errstate(all="ignore"):
        scales = np.log(np.clip(law.time_scales() or [1], 1e-250, 1e250))
    x = np.unique(np.r_[np.linspace(-690, 690, 70), np.add.outer(scales, np.arange(-8, 4)).ravel()])
    y = log_hazard(x)
    starts, ends = np.array([x[:-1], y[:-1]]), np.array([x[1:], y[1:]])
    knots = [np.array([x, y])]
    while starts.size:
        checkpoint()
        # Two inner points are tried, since a curve that is symmetric passes through the middle.
        lines = [starts + share * (ends - starts) for share in (0.5, 0.21)]
        middles, others = (np.array([line[0], log_hazard(line[0])]) for line in lines)
        misfit = np.maximum(abs(middles[1] - lines[0][1]), abs(others[1] - lines[1][1]))
        rough = (misfit > TABLE_ERROR) & (ends[0] - starts[0] > _FINEST_STEP)
        knots.append(middles[:, rough])
        starts = np.hstack([starts[:, rough], knots[-1]])
        ends = np.hstack([knots[-1], ends[:, rough]])
    table = np.hstack(knots)
    table = table[:, table[0].argsort()]
    table[1] = np.maximum.accumulate(table[1])
    return table
